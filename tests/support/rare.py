"""Predicates whose solutions no sample meets."""

import random
from typing import NamedTuple

from pennylane_tsaikuo import tsaikuo_oracle

K = 0x9E3779B97F4A7C15
WEIGHTS = [random.Random(k).getrandbits(30) for k in range(28)]
CHOSEN = [random.Random(-k - 99).getrandbits(1) for k in range(28)]
TOTAL = sum(weight * bit for weight, bit in zip(WEIGHTS, CHOSEN))


def mixed(x):
    """A 32-bit hash. It adds its input back in, so that no solver can run it backwards."""
    state = (x ^ x >> 16) * 0x21F0AAAD & 0xFFFFFFFF
    state = (state ^ state >> 13) * 0x735A2D97 + x & 0xFFFFFFFF
    return state ^ state >> 15


DIGEST = mixed(0x5EC2E7A1)


class Case(NamedTuple):
    function: object
    options: dict
    solution: tuple

    def oracle(self, **more):
        return tsaikuo_oracle(self.function, **{"effort": 0} | self.options | more)


CASES = {
    "equality": Case(lambda x: x == K, {"bits": 64}, (K,)),
    "hash": Case(lambda x: mixed(x) == DIGEST, {"bits": 32}, (0x5EC2E7A1,)),
    "subset sum": Case(lambda x: sum(w * bit for w, bit in zip(WEIGHTS, x)) == TOTAL, {"shape": {"x": 28}}, (CHOSEN,)),
}
