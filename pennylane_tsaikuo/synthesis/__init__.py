"""Table to circuit. Each method is one file with one signature; `search` runs them."""
