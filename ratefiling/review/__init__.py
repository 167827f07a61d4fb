"""What is said of a calculated filing: its reconciliation, its traces and the data received."""
