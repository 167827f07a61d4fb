"""The indicated change in rate level."""
