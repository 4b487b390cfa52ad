"""Conditional swaps."""

import itertools

import pytest
from networks import ROWS, grown, results
from wide import assert_replaces, bits_of, gates_of, run_flips

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.compilation.rewriting.swaps import with_swaps


def by_statement(c, a, b):
    if c:
        a, b = b, a
    return a, b


def by_mask(c, a, b):
    difference = (a ^ b) & -c
    return a ^ difference, b ^ difference


SPELLINGS = [
    by_statement,
    by_mask,
    lambda c, a, b: (a, b) if c else (b, a),
    lambda c, a, b: ([a, b][c], [b, a][c]),
    lambda c, a, b: (a ^ c * (a ^ b), b ^ c * (a ^ b)),
]


@pytest.mark.parametrize("seed", range(25))
def test_the_network_is_equal(seed):
    builder, known = grown(seed)
    c, a, b = list(known)[-3:]
    literals = [*known, builder.mux(c, a, b), builder.mux(c, b, a), builder.mux(c ^ 1, a ^ 1, b)]
    nodes, after = with_swaps(builder.nodes, 5, literals)
    assert all(results(nodes, 5, after, row) == results(builder.nodes, 5, literals, row) for row in ROWS)


@pytest.mark.parametrize("function", SPELLINGS)
def test_a_swap_is_one_toffoli_a_bit(function):
    oracle = tsaikuo_oracle(function, bits={"a": 3, "b": 3}, preserve=["c"], method="trace", effort=0)
    assert oracle.costs(0).measured_toffolis == 3
    assert_replaces(oracle, function, [1, 3, 3], list(itertools.product(range(2), range(8), range(8))))


@pytest.mark.parametrize(
    "function", [lambda a, b: (min(a, b), max(a, b), a > b), lambda a, b: (b, a, True) if b <= a else (a, b, False)]
)
def test_a_comparator_keeps_one_flag(function):
    oracle = tsaikuo_oracle(function, bits=4, preserve=0, method="trace", effort=0)
    assert oracle.num_wires == 9 and oracle.costs(4).measured_toffolis <= 8
    pairs = list(itertools.product(range(16), repeat=2))
    ends, _ = run_flips(gates_of(oracle, 4), [bits_of(pair, [4, 4]) + [0] * 5 for pair in pairs])
    assert [oracle.decode_outputs(end[:9]) for end in ends] == list(itertools.starmap(function, pairs))
    assert not any(any(end[9:]) for end in ends)
