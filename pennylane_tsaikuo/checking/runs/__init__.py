"""Ways to run a program that see what a sample of inputs would miss."""
