"""Compares every value on the way, and not only the result, with what CPython has at the same place."""
