"""Numbers packed into bytes, and the objects that hold such."""
