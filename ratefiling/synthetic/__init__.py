"""A made-up filing: `sample` writes it, and `review` knows what is left of it."""
