"""Analysis of experience: development, ultimate loss ratios and trend."""
