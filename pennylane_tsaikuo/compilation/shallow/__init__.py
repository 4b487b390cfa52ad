"""Circuits for `objective="depth"`."""
