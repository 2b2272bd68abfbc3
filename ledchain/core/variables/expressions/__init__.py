"""A small checked subset of Python's expressions, and text with expressions in it."""
