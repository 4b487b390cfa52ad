"""Plans for an XOR of cubes, against matrices."""

import numpy as np
import pytest
from reference import is_clifford_t, random_cubes, unitary, unitary_of_masks

from pennylane_tsaikuo.lowering.controls.cube_factoring import Planner

pytestmark = [pytest.mark.parametrize("seed", range(4)), pytest.mark.parametrize("coarse", [False, True])]


def with_common_part(seed):
    return [(ones | 8, zeros | 16 * (seed % 2)) for ones, zeros in random_cubes(seed, 3, 2 + seed)]


def test_a_sign(seed, coarse):
    cubes = with_common_part(seed)
    ops = Planner(6, coarse).plan("sign", cubes).build(0)
    assert np.allclose(unitary(ops, 6), unitary_of_masks([(*cube, 0) for cube in cubes], 6))
    assert is_clifford_t(ops) or not coarse


def test_a_flip(seed, coarse):
    cubes = with_common_part(seed)
    ops = Planner(6, coarse).plan("flip", cubes).build(5)
    assert np.allclose(abs(unitary(ops, 6)), unitary_of_masks([(*cube, 32) for cube in cubes], 6))


def test_a_turn(seed, coarse):
    cubes = with_common_part(seed)
    ops = Planner(7, coarse).plan("turn", cubes).build(5)
    stray = np.diag(unitary(ops, 7) @ unitary_of_masks([(ones | 32, zeros, 0) for ones, zeros in cubes], 7))
    assert np.allclose(abs(stray), 1) and np.allclose(stray, np.tile(stray[:32], 4))


def test_factoring_pays_where_the_cubes_share_a_long_part(seed, coarse):
    planner = Planner(16, coarse)
    cubes = [(ones | 0xFF0, zeros) for ones, zeros in random_cubes(seed, 4, 8)]
    assert planner.plan("flip", cubes).cnots < planner.unfactored("flip", cubes) / 2
