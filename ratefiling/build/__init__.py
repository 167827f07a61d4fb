"""What to make and when: a filing folder in, a folder of outputs out."""
