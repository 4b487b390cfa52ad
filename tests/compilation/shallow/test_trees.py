"""Shallow networks, and the adders that are built from them."""

import itertools
import random

import pytest
from benches import assert_acts
from networks import ROWS, grown, results

from pennylane_tsaikuo.circuits.counting import toffoli_depth
from pennylane_tsaikuo.compilation.blocks.adders import add, xor_sum
from pennylane_tsaikuo.compilation.blocks.bench import Bench, bits_on, row_of
from pennylane_tsaikuo.compilation.parities import ONE, ZERO, on
from pennylane_tsaikuo.compilation.shallow.trees import Trees
from pennylane_tsaikuo.logic.builder import Builder


@pytest.mark.parametrize("is_small", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_the_network_is_equal(seed, is_small):
    rng = random.Random(seed)
    builder, known = grown(seed, 30)
    chain = rng.choice(list(known))
    for _ in range(12):
        chain = rng.choice([builder.and_, builder.or_, builder.xor])(
            chain, rng.choice(list(known)) ^ rng.getrandbits(1)
        )
    terms = [(rng.choice(list(known)), rng.randint(-40, 40)) for _ in range(seed)]
    literals = [chain, *builder.sum(seed, terms, 7), *list(known)[-2:]]
    after = (trees := Trees(5, is_small)).copy(builder.nodes, literals)
    assert all(results(trees.builder.nodes, 5, after, row) == results(builder.nodes, 5, literals, row) for row in ROWS)


@pytest.mark.parametrize(("is_small", "most"), [(False, 8), (True, 13)])
def test_a_sum_of_two_rows_is_logarithmic(is_small, most):
    builder, trees = Builder(256), Trees(256, is_small)
    bits = builder.sum(0, [(bit, 1 << place % 128) for place, bit in enumerate(builder.inputs)], 129)
    assert max(map(trees.level, trees.copy(builder.nodes, bits))) <= most


def test_so_are_many_rows_conjunctions_and_chains():
    builder, trees, chain = Builder(256), Trees(256), 1
    for place, bit in enumerate(builder.inputs):
        chain = (builder.and_ if place % 3 else builder.or_)(chain, bit)
    total = builder.sum(0, [(bit, 1 << place % 16) for place, bit in enumerate(builder.inputs)], 20)
    chain, every, *total = map(trees.level, trees.copy(builder.nodes, [chain, builder.all_(builder.inputs), *total]))
    assert chain <= 9 and every == 8 and max(total) <= 13


def shallow_bench(own):
    bench = Bench([], own, 10_000)
    bench.is_shallow = True
    return bench


@pytest.mark.parametrize(("carry", "control"), list(itertools.product([ZERO, ONE, on(20)], [ONE, on(21, 1)])))
@pytest.mark.parametrize("is_constant", [False, True])
def test_adding_in_place(is_constant, carry, control):
    bench, rng = shallow_bench(22), random.Random(0)
    add(bench, range(10), row_of(717, 10) if is_constant else bits_on(range(10, 20)), carry, control)

    def image(state):
        first, given = ((sum(state >> wire & 1 for wire in bit.wires) + bit.negated) % 2 for bit in (carry, control))
        return state & ~1023 | (state + given * ((717 if is_constant else state >> 10) + first)) & 1023

    assert_acts(bench.steps, [1023 | 1 << 10, *(rng.getrandbits(22) for _ in range(25))], image)
    assert toffoli_depth(bench.steps) <= 2 * 5 + 1 and bench.free == 10_000 - 22


def test_a_comparison_on_every_input():
    bench = shallow_bench(9)
    xor_sum(bench, {4: 8}, bits_on(range(4)), bits_on(range(4, 8)))
    assert_acts(bench.steps, range(512), lambda state: state ^ ((state & 15) + (state >> 4 & 15) > 15) << 8)
    assert toffoli_depth(bench.steps) == 3
