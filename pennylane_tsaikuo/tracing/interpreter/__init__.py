"""Python's syntax and object model, run on symbolic values."""
