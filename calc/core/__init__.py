"""Figures, the operations on them, and the exhibits that show them."""
