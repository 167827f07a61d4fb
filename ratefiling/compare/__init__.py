"""Two calculated filings in, a page of what changed out."""
