"""A small permutation on its inputs' own wires, wherever those are and however they are negated."""

import random

import pytest
from networks import after, number, toffolis_in, value_of
from sboxes import PRESENT, columns_of, shuffled

from pennylane_tsaikuo.compilation.arithmetic import lookups
from pennylane_tsaikuo.compilation.blocks.bench import Bench
from pennylane_tsaikuo.compilation.parities import on


def permuted(table, seed, searches=False):
    width, rng, bench = len(table).bit_length() - 1, random.Random(seed), Bench([], 7, 7)
    inputs = [on(wire, rng.getrandbits(1)) for wire in rng.sample(range(7), width)]
    return inputs, lookups.permute(bench, columns_of(table, width), inputs, searches), bench.steps


@pytest.mark.parametrize("table", [shuffled(0, 2), shuffled(0, 3), PRESENT, shuffled(0, 5)], ids=len)
@pytest.mark.parametrize("seed", range(3))
def test_on_every_state(table, seed):
    inputs, wires, steps = permuted(table, seed)
    others = 127 - sum(1 << bit.wire for bit in inputs)
    for state in range(128):
        end, x = after(steps, state), number([value_of(bit, state) for bit in inputs])
        assert number([end >> wire & 1 for wire in wires]) == table[x] and end & others == state & others


def test_the_uses_of_one_box_share_one_search():
    lookups._permutation.cache_clear()
    for key in range(5):
        turned = [PRESENT[(x << 1 & 15 | x >> 3) ^ key] ^ 3 * key for x in range(16)]
        assert toffolis_in(permuted(turned, key, searches=True)[2]) == 4
    assert lookups._permutation.cache_info().misses == 1
