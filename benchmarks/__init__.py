"""The speed and memory goals, and the peer that they are measured against."""
