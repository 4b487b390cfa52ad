"""The rules for builtins and for the standard types."""
