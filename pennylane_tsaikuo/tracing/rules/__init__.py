"""What builtins and operators do to symbolic values. All that can be said in plain Python is in `library/`."""
