"""What a circuit is, at each level from the paper's gates to elementary ones, and how it is simulated."""
