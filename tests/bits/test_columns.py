"""Columns, against their definitions row by row."""

import random

import numpy as np
import pytest
from reference import column_of_cubes

from pennylane_tsaikuo.bits import columns

seeds = pytest.mark.parametrize("seed", range(6))


@pytest.mark.parametrize("bits", [[], [0], [1, 5, 6], [3, 64, 200]])
def test_a_mask_and_its_bits(bits):
    mask = columns.mask_of(bits)
    assert f"{mask:b}".count("1") == len(bits)
    assert list(columns.bits_of(mask)) == bits


def test_gathering_undoes_scattering():
    places = [7, 0, 70, 3]
    assert columns.scatter(0b0110, places) == 1 | 1 << 70
    for value in range(16):
        others = 0b110 | 1 << 69
        assert columns.gather(columns.scatter(value, places) | others, places) == value


@pytest.mark.parametrize("width", [1, 4, 7])
def test_a_variable_is_its_bit_of_the_row(width):
    for bit in range(width):
        assert columns.variable(bit, width) == sum((row >> bit & 1) << row for row in range(2**width))
    assert columns.all_rows(width) == 2**2**width - 1


def test_a_variable_too_wide_to_be_cached():
    column = columns.variable(17, 19)
    assert [column >> row & 1 for row in (0, 2**17 - 1, 2**17, 2**18, 2**19 - 1)] == [0, 0, 1, 0, 1]
    assert column.bit_count() == 2**18


@seeds
def test_cofactors(seed):
    rng = random.Random(seed)
    column, bit = rng.getrandbits(32), seed % 5
    low, high = columns.cofactors(column, bit, 5)
    for row in range(32):
        wanted = (0, 0) if row >> bit & 1 else (column >> row & 1, column >> (row | 1 << bit) & 1)
        assert (low >> row & 1, high >> row & 1) == wanted


@seeds
def test_the_algebraic_normal_form(seed):
    width = seed + 1
    column = random.Random(seed).getrandbits(2**width)
    form = columns.algebraic_normal_form(column, width)
    monomials = [monomial for monomial in range(2**width) if form >> monomial & 1]
    assert column_of_cubes([(monomial, 0) for monomial in monomials], width) == column
    assert columns.algebraic_normal_form(form, width) == column
    assert columns.degree(column, width) == max(map(int.bit_count, monomials), default=0)


@seeds
def test_reordering_the_variables(seed):
    rng, width = random.Random(seed), seed + 1
    column, order, rows = rng.getrandbits(2**width), rng.sample(range(width), width), range(2**width)
    moved = [sum((row >> new & 1) << old for new, old in enumerate(order)) for row in rows]
    assert columns.reorder(column, order) == sum((column >> moved[row] & 1) << row for row in rows)


@pytest.mark.parametrize("rows", [1, 7, 8, 9, 100])
def test_packing(rows):
    column = random.Random(rows).getrandbits(rows)
    values = columns.unpack(column, rows)
    assert values.tolist() == [column >> row & 1 for row in range(rows)]
    assert columns.pack(values) == columns.pack(values.astype(bool)) == column


@pytest.mark.parametrize("width", [1, 63, 64, 130])
def test_numbers_of_any_width_come_out_whole(width):
    numbers = [2**width - 1, 0, 1 << width - 1, random.Random(width).getrandbits(width)]
    planes = [sum((value >> bit & 1) << row for row, value in enumerate(numbers)) for bit in range(width)]
    found = columns.unpack_bits(planes, 4)
    assert found.tolist() == numbers
    assert (found.dtype == np.int64) == (width < 64)
