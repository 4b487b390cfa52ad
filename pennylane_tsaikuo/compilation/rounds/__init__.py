"""Long computations on a narrow state, such as ciphers and hashes, with their steps in place."""
