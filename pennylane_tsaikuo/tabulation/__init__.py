"""From a Python function to its table, by calling it on every input."""
