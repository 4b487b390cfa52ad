"""Ciphers that are drawn from the usual parts, through the front door, with their one known key."""

import random

import pytest
from ciphers import rotated
from sboxes import PRESENT, disguised_inversion, shuffled
from wide import assert_computes

from pennylane_tsaikuo import tsaikuo_oracle

TABLES = [PRESENT, shuffled(7, 4), shuffled(7, 3), disguised_inversion(5), [x * x % 13 for x in range(16)]]


def boxed(word, choice):
    table = TABLES[choice % len(TABLES)]
    width = len(table).bit_length() - 1
    return word & -(1 << width) | table[word & (1 << width) - 1]


PARTS = [
    lambda a, b, c, k: (a + b) % 4096,
    lambda a, b, c, k: (a - rotated(b, k, 12) + c + k) % 4096,
    lambda a, b, c, k: a ^ rotated(b, k, 12),
    lambda a, b, c, k: a ^ rotated(a, k, 12) ^ rotated(a, 1, 12) ^ k,
    lambda a, b, c, k: a ^ b & rotated(c, k, 12),
    lambda a, b, c, k: (a + (b & c | ~b & rotated(c, k, 12))) % 4096,
    lambda a, b, c, k: (a + (a & b ^ a & c ^ b & c)) % 4096,
    lambda a, b, c, k: boxed(rotated(a, k, 12), k),
    lambda a, b, c, k: boxed(a ^ b, k),
    lambda a, b, c, k: a ^ boxed((b + c) % 4096, k),
    lambda a, b, c, k: a * (2 * k + 1) % 4096,
]


def drawn(seed):
    rng = random.Random(seed)
    steps = [(rng.choice(PARTS), rng.sample(range(4), 3), rng.randrange(1, 12)) for _ in range(rng.randint(3, 6))]

    def encrypt(key):
        words = [key >> 24, key >> 12 & 4095, key & 4095, 0xABC]
        for _ in range(4):
            for part, (a, b, c), k in steps:
                words[a] = part(words[a], words[b], words[c], k)
            words = words[1:] + words[:1]
        return words[0], words[1], words[3]

    return encrypt, rng.getrandbits(36)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_the_key_alone_is_marked_on_every_budget(seed):
    encrypt, key = drawn(seed)
    secret = encrypt(key)

    def fits(x):
        return encrypt(x) == secret

    near = [[key], *([key ^ 1 << place] for place in range(36))]
    for objective, spares in (("cnots", (0, 30, 3000)), ("depth", (9000,))):
        oracle = tsaikuo_oracle(fits, bits=36, objective=objective, effort=0)
        for spare in spares:
            assert_computes(oracle, fits, 36, oracle.min_work_wires + spare, True, "temporary_and", 8, near)


@pytest.mark.parametrize("seed", range(12, 14))
@pytest.mark.slow
def test_all_its_outputs(seed):
    encrypt, _ = drawn(seed)
    oracle = tsaikuo_oracle(encrypt, bits=36, xor=bool(seed % 2), effort=0)
    for spare in (0, 60):
        assert_computes(oracle, encrypt, 36, oracle.min_work_wires + spare, to="temporary_and", count=20)
