"""What a function is, once it is no longer Python: a table or a network."""
