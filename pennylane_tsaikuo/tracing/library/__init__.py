"""Builtins and standard modules as plain Python, which is traced like the user's own."""
