"""The one list of functions that every method and every lowering must get right: (values, output bits)."""

import random

from pennylane_tsaikuo import DONT_CARE


def _random(m, n, seed, blanks=0.0):
    rng = random.Random(seed)
    return [DONT_CARE if rng.random() < blanks else rng.getrandbits(n) for _ in range(2**m)], n


def shuffled(m, seed):
    return random.Random(seed).sample(range(2**m), 2**m)


PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
GIFT = [1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14]
HWB4 = [(x >> x.bit_count() | x << (4 - x.bit_count())) & 15 for x in range(16)]
FOUR_49 = [15, 1, 12, 3, 5, 6, 8, 7, 0, 10, 13, 9, 2, 4, 14, 11]

EXAMPLES = {
    "zero": ([0, 0], 1),
    "one": ([1, 1, 1, 1], 1),
    "not": ([1, 0], 1),
    "and": ([0, 0, 0, 1], 1),
    "swap": ([0, 2, 1, 3], 2),
    "all blank": ([DONT_CARE] * 4, 1),
    "full adder": ([x.bit_count() for x in range(8)], 2),
    "majority5": ([int(x.bit_count() > 2) for x in range(32)], 1),
    "one marked": ([int(x == 21) for x in range(32)], 1),
    "less than": ([int(x >> 3 < x & 7) for x in range(64)], 1),
    "multiply": ([(x >> 2) * (x & 3) for x in range(16)], 4),
    "increment": ([(x + 1) % 32 for x in range(32)], 5),
    "double mod 5": ([0, 2, 4, 1, 3, DONT_CARE, DONT_CARE, DONT_CARE], 3),
    "present": (PRESENT, 4),
    "shuffle": (shuffled(4, 1), 4),
    "random": _random(6, 1, 2),
    "random with blanks": _random(4, 2, 3, blanks=0.3),
}
