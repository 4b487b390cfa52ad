"""Diagonals as angles on parities."""

import numpy as np
import pytest
from reference import diagonal_of_terms, random_cubes, unitary_of_masks

from pennylane_tsaikuo.bits.spectra import walsh
from pennylane_tsaikuo.lowering.diagonals.phase_polynomials import (
    count_parities,
    cube_terms,
    polynomials,
    spectrum_terms,
)
from pennylane_tsaikuo.lowering.diagonals.reed_muller import sparsify

seeds = pytest.mark.parametrize("seed", range(5))


@pytest.mark.parametrize("cube", [(0, 0), (0b101, 0), (0, 0b011), (0b010, 0b101)])
def test_a_phase_on_one_cube(cube):
    matches = np.array([state & cube[0] == cube[0] and not state & cube[1] for state in range(8)])
    assert np.allclose(diagonal_of_terms(cube_terms(cube, 0.3), 3), np.diag(np.exp(0.3j * np.pi * matches)))


@pytest.mark.parametrize("hub", [0, 0b0010])
def test_terms_from_a_spectrum_on_some_wires(hub):
    values = np.array([3, -1, 0, 7])
    wanted = [values[state >> 3 | 2 * (state & 1)] * (state & hub == hub) for state in range(16)]
    terms = spectrum_terms(walsh(values), 0.1, [3, 0], hub)
    assert np.allclose(diagonal_of_terms(terms, 4), np.diag(np.exp(0.1j * np.pi * np.array(wanted))))


@seeds
@pytest.mark.parametrize("hub", [0, 64])
def test_phase_polynomials(seed, hub):
    cubes = random_cubes(seed, 6, 3 + seed)
    ways = polynomials(cubes, hub, True, 1000)
    for terms, rest in ways:
        made = diagonal_of_terms(terms, 7) @ unitary_of_masks([(ones | hub, zeros, 0) for ones, zeros in rest], 7)
        assert np.allclose(made, unitary_of_masks([(ones | hub, zeros, 0) for ones, zeros in cubes], 7))
    assert ways


def test_counting_parities_without_building_them():
    apart = [(0b000111, 0), (0, 0b111000)]
    assert [count_parities(apart, has_hub, summed=True) for has_hub in (False, True)] == [8, 14]


@seeds
def test_sparsifying_changes_the_function_by_whole_turns_alone(seed):
    rng, wanted = np.random.default_rng(seed), np.bitwise_count(np.arange(64)) > 1
    values = rng.integers(0, 2, 64)
    values[0] ^= values.sum() & 1
    before = walsh(values)
    sparser = sparsify(before, 2, 32, wanted)
    assert np.array_equal(walsh(sparser) / 64 % 2, values)
    assert np.count_nonzero(sparser[wanted] % 32) < np.count_nonzero(before[wanted] % 32)
