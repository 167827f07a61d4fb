"""Exhibits arrange the method's figures: labels, formats, order and notes, chapter by chapter."""
