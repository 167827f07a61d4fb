"""What a reviewer asks of a filing: its summary, its sensitivity, its weak points, what changed."""
