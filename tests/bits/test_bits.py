"""Columns, cubes, linear algebra and spectra, against their definitions."""

import random

import numpy as np
import pytest
from reference import column_of_cubes, random_masks

from pennylane_tsaikuo.bits import columns, cubes, linear, spectra

seeds = pytest.mark.parametrize("seed", range(6))


@seeds
def test_columns(seed):
    rng, width = random.Random(seed), seed + 1
    column, order, rows = rng.getrandbits(2**width), rng.sample(range(width), width), range(2**width)
    form = columns.algebraic_normal_form(column, width)
    assert column_of_cubes([(monomial, 0) for monomial in rows if form >> monomial & 1], width) == column
    moved = [sum((row >> new & 1) << old for new, old in enumerate(order)) for row in rows]
    assert columns.reorder(column, order) == sum((column >> moved[row] & 1) << row for row in rows)
    assert columns.pack(columns.unpack(column, 2**width)) == column


@seeds
def test_the_cover_of_cubes(seed):
    given = [gate[:2] for gate in random_masks(random.Random(seed), 7, 10 * seed)]
    assert cubes.cover(given, 7) == column_of_cubes(given, 7)


@seeds
def test_a_cnot_circuit_makes_its_parities(seed):
    rng, width = random.Random(seed), seed + 2
    wanted, made = [1 << wire for wire in range(width)], [1 << wire for wire in range(width)]
    for control, target in (rng.sample(range(width), 2) for _ in range(40)):
        wanted[target] ^= wanted[control]
    for control, target in linear.cnot_circuit(wanted):
        made[target] ^= made[control]
    assert made == wanted


def test_spectra():
    values = np.random.default_rng(0).integers(-9, 9, 32)
    signs = np.array([[(-1) ** (a & b).bit_count() for a in range(32)] for b in range(32)])
    subsets = np.array([[a & b == a for a in range(32)] for b in range(32)])
    assert (spectra.walsh(values) == signs @ values).all() and (spectra.subset_sums(values) == subsets @ values).all()
    assert (spectra.polynomial(subsets @ values) == values).all()
