"""Questions about a filing's results: findings, sensitivity, and change by cause."""
