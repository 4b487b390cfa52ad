"""Boolean functions as packed tables, and the ways to make them."""
