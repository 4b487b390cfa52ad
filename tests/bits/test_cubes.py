"""Cubes, against the rows that they match."""

import operator
import random

import pytest
from reference import column_of_cubes, random_masks

from pennylane_tsaikuo.bits import cubes


def some_cubes(seed, width, count):
    return [gate[:2] for gate in random_masks(random.Random(seed), width, count)]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("width", [7, 10])
def test_the_xor_of_cubes(seed, width):
    given = some_cubes(seed, width, 10 * seed)
    assert cubes.cover(given, width) == column_of_cubes(given, width)


@pytest.mark.parametrize("width", [3, 10])
def test_the_or_of_cubes(width):
    given = some_cubes(0, width, 9)
    matched = {row for row in range(2**width) for ones, zeros in given if row & ones == ones and not row & zeros}
    assert cubes.cover(given, width, operator.or_) == sum(1 << row for row in matched)


def test_support_and_length():
    given = [(0b1001, 0b0100), (0, 0), (0, 1 << 70)]
    assert cubes.support(given) == 0b1101 | 1 << 70
    assert list(map(cubes.length, given)) == [3, 0, 1]


@pytest.mark.parametrize(
    ("given", "places", "narrowed"),
    [
        ([(0b0100, 0b1000)], [2, 3], [(0b01, 0b10)]),
        ([(0b100010, 0b001000)], [1, 3, 5], [(0b101, 0b010)]),
        ([(0, 0)], [], [(0, 0)]),
    ],
)
def test_narrowing_renames_the_variables(given, places, narrowed):
    assert cubes.narrow(given, places) == narrowed
