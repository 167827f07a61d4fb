"""The speed and memory goals, and the plain recipe that they are measured against."""
