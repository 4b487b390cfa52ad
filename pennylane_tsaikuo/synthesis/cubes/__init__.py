"""Short XORs of cubes (ESOPs), which several methods build on."""
