"""What a trace holds: its paths, the heap, symbolic values, and how two of them merge."""
