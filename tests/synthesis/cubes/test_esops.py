"""Each helper that shortens an ESOP, against the function that it must keep."""

import random

import numpy as np
import pytest
from reference import column_of_cubes, random_cubes, unitary_of_masks

from pennylane_tsaikuo.synthesis.cubes.completion import complete
from pennylane_tsaikuo.synthesis.cubes.conjugating import Conjugator
from pennylane_tsaikuo.synthesis.cubes.kronecker import expand, sizes
from pennylane_tsaikuo.synthesis.cubes.minimise import minimise
from pennylane_tsaikuo.synthesis.cubes.rewriting import Esop

seeds = pytest.mark.parametrize("seed", range(6))
WEIGHTS = [1 + size**2 for size in range(9)]


def column_of(function, width):
    return sum(int(function(row)) << row for row in range(2**width))


@seeds
def test_esops(seed):
    rng, width = random.Random(seed), seed + 1
    column, care = rng.getrandbits(2**width), rng.getrandbits(2**width)
    assert column_of_cubes(expand(column, width), width) == column
    assert complete(column, care, width, rng, 2) & care == column & care
    assert column_of_cubes(minimise(column, care, width, WEIGHTS, rng, 8), width) & care == column & care


@pytest.mark.parametrize(
    ("function", "count"),
    [(lambda x: 0, 0), (lambda x: x == 77, 1), (lambda x: x > 0, 2), (lambda x: x.bit_count() % 2, 8)],
    ids=["nothing", "one row", "any", "parity"],
)
def test_a_plain_function_expands_to_its_fewest_cubes(function, count):
    assert len(expand(column_of(function, 8), 8)) == count


def test_an_expansion_on_three_variables_is_the_shortest():
    cubes = {column_of_cubes([(ones, zeros)], 3) for ones in range(8) for zeros in range(8) if not ones & zeros}
    fewest = {0: 0}
    for count in (1, 2, 3):
        fewest = {column ^ cube: count for column in fewest for cube in cubes} | fewest
    assert {column: len(expand(column, 3)) for column in range(256)} == fewest


def test_the_sizes_are_those_of_the_expansions():
    columns = [random.Random(seed).getrandbits(64) for seed in range(5)]
    assert sizes(columns, 6)[0].tolist() == [len(expand(column, 6)) for column in columns]


def test_a_function_of_more_than_16_variables():
    cubes = [(1 << 17 | 5, 1 << 9), (0, 1 << 16 | 2)]
    rows = np.arange(2**18)
    values = sum((rows & ones == ones) & (rows & zeros == 0) for ones, zeros in cubes) & 1
    column = int.from_bytes(np.packbits(values.astype(np.uint8), bitorder="little").tobytes(), "little")
    found = expand(column, 18)
    assert len(found) <= 4
    assert np.array_equal(sum((rows & ones == ones) & (rows & zeros == 0) for ones, zeros in found) & 1, values)


def test_dont_cares_are_filled_to_find_a_short_function():
    rng = random.Random(0)
    column, care = column_of(lambda x: x & 5 == 5, 6), rng.getrandbits(64) | rng.getrandbits(64)
    assert minimise(column & care, care, 6, WEIGHTS, rng, 8) == [(5, 0)]


@seeds
def test_annealing_keeps_every_output_and_costs_no_more(seed):
    terms = [(cube, 1 + index % 3) for index, cube in enumerate(random_cubes(seed, 5, 25))]
    esop = Esop(terms, 31, WEIGHTS, sharing=1)
    before = esop.cost
    esop.anneal(300, random.Random(seed))
    assert esop.cost < before
    for output in (1, 2):
        old, new = ([cube for cube, outputs in given if outputs & output] for given in (terms, esop.terms.items()))
        assert column_of_cubes(new, 5) == column_of_cubes(old, 5)


def test_neighbouring_cubes_merge_as_they_are_added():
    assert Esop([((0b11, 0), 1), ((0b01, 0b10), 1)], 3, WEIGHTS).terms == {(0b01, 0): 1}


@seeds
def test_conjugation_keeps_the_signs(seed):
    rng = random.Random(seed)
    cubes = expand(rng.getrandbits(32), 5)
    gates = Conjugator(31, WEIGHTS, WEIGHTS, rng, noise=0.3).gates(cubes)
    assert np.array_equal(unitary_of_masks(gates, 5), unitary_of_masks([(*cube, 0) for cube in cubes], 5))


def test_conjugation_makes_an_equality_one_sign():
    cubes = expand(column_of(lambda x: x >> 3 == x & 7, 6), 6)
    gates = Conjugator(63, WEIGHTS, WEIGHTS, random.Random(0)).gates(cubes)
    assert sum(not gate.I for gate in gates) == 1 < len(cubes)
