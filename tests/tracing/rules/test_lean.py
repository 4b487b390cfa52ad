"""Calls on a few bits that a lean trace looks up."""

import heapq
import itertools

import pytest

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.logic.network import values_on


@pytest.mark.parametrize(
    ("call", "enough"),
    [
        (lambda xs: len([1] * xs[0]), 1),
        (lambda xs: list(dict.fromkeys(xs))[-1], 12),
        (lambda xs: len(set(xs) ^ {1}), 5),
        (lambda xs: sum(key for key, _ in itertools.groupby(xs)), 12),
        (lambda xs: sum(heapq.merge(xs[:2], xs[2:])), 3),
        (lambda xs: xs.index(xs[3], 1), 2),
        (lambda xs: max(xs, key=xs.count), 17),
    ],
)
@pytest.mark.sweep(quick=2)
def test_the_work_wires_that_were_enough(call, enough):
    def function(a):
        return call([a >> 2 * place & 3 for place in range(4)]) == a >> 16

    oracle = tsaikuo_oracle(function, bits=24, method="trace", effort=0)
    rows = [row | call([row >> 2 * k & 3 for k in range(4)]) + (row % 3 == 0) << 16 for row in range(256)]
    assert values_on(oracle._route.network.lean, rows) == list(map(function, rows))
    assert oracle.min_work_wires <= enough
