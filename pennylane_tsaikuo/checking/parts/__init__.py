"""Exact proofs of the elementary gates of one step."""
