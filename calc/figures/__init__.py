"""The traced number: its operations, formats and replay. This package knows no insurance."""
