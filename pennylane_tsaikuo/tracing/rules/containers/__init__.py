"""Lists, tuples, sets and dicts whose members, keys and length may depend on the input."""
