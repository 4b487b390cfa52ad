"""The user's values, and the bits that stand for them."""
