"""Linear algebra over GF(2), against brute force."""

import random
from functools import reduce

import pytest

from pennylane_tsaikuo.bits import linear

seeds = pytest.mark.parametrize("seed", range(6))


def span(vectors):
    return reduce(lambda found, vector: found | {old ^ vector for old in found}, vectors, {0})


def made_by(cnots, width):
    rows = [1 << wire for wire in range(width)]
    for control, target in cnots:
        rows[target] ^= rows[control]
    return rows


@seeds
def test_there_is_a_dependency_for_each_vector_past_the_rank(seed):
    rng = random.Random(seed)
    vectors = [rng.getrandbits(5) for _ in range(4 + seed)]
    found = list(linear.dependencies(vectors))
    assert len(span(vectors)) == 2 ** (len(vectors) - len(found))
    assert len(span(found)) == 2 ** len(found)
    assert all(linear.combine(vectors, used) == 0 for used in found)


def test_a_zero_vector_depends_on_nothing_else():
    assert list(linear.dependencies([5, 0, 5])) == [0b010, 0b101]


@seeds
def test_transposing(seed):
    rows = [random.Random(seed + index).getrandbits(7) for index in range(3)]
    columns = linear.transpose(rows, 7)
    assert all(rows[i] >> j & 1 == columns[j] >> i & 1 for i in range(3) for j in range(7))
    assert linear.transpose(columns, 3) == rows


@seeds
def test_a_cnot_circuit_makes_its_parities(seed):
    rng, width = random.Random(seed), seed + 2
    wanted = made_by([rng.sample(range(width), 2) for _ in range(40)], width)
    assert made_by(linear.cnot_circuit(wanted), width) == wanted


@pytest.mark.parametrize(
    ("rows", "count"),
    [([1, 2, 4], 0), ([2, 1], 3), ([1, 3, 7, 15, 31], 4), ([1, 3, 6, 12, 24], 4)],
    ids=["identity", "swap", "prefix sums", "differences"],
)
def test_a_plain_map_gets_its_shortest_circuit(rows, count):
    assert len(linear.cnot_circuit(rows)) == count
