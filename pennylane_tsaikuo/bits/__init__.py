"""Boolean functions and vectors packed into ints and arrays, and the algebra on them."""
