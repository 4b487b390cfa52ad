"""S-boxes, made from their definitions."""

import random

PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
CHI = [x ^ ~(x >> 1 | x << 4) & (x >> 2 | x << 3) & 31 for x in range(32)]


def field_product(a, b, modulus):
    product = 0
    while b:
        product, a, b = product ^ a * (b & 1), min(a << 1, a << 1 ^ modulus), b >> 1
    return product


def random_affine(rng, width):
    while True:
        values = [rng.getrandbits(width)]
        for _ in range(width):
            change = rng.getrandbits(width)
            values += [value ^ change for value in values]
        if len(set(values)) == 2**width:
            return values


def inverses(modulus):
    return [next((b for b in range(256) if field_product(a, b, modulus) == 1), 0) for a in range(256)]


def disguised_inversion(seed, modulus=0x1F5):
    rng, table = random.Random(seed), inverses(modulus)
    before, after = random_affine(rng, 8), random_affine(rng, 8)
    return [after[table[x]] for x in before]


def shuffled(seed, width):
    return random.Random(seed).sample(range(2**width), 2**width)


def columns_of(values, count):
    """Lowest bit first."""
    return tuple(sum((value >> bit & 1) << row for row, value in enumerate(values)) for bit in range(count))
