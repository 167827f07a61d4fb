"""Make filing folders: a synthetic sample, or next year's from this year's."""
