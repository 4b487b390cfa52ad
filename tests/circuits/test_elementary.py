"""Elementary gates as tuples, against their matrices."""

import numpy as np
import pytest
from reference import random_ops, random_state, unitary

from pennylane_tsaikuo.circuits import elementary
from pennylane_tsaikuo.circuits.elementary import GLOBAL

seeds = pytest.mark.parametrize("seed", range(4))
RARER = [("t", 1, 2.0), ("t", GLOBAL, 0.5), ("p", GLOBAL, 0.2)]


@seeds
def test_running(seed):
    ops, state = [*random_ops(seed, 3, 20), ("cp", 2, (0, 0.4)), *RARER], random_state(3)
    assert np.allclose(elementary.run(ops, state, 0.7), unitary(ops, 3, 0.7) @ state)
    assert np.array_equal(state, random_state(3))


@seeds
def test_the_inverse(seed):
    ops = random_ops(seed, 3, 20) + RARER
    assert np.allclose(unitary(elementary.inverse(ops), 3, 0.7), unitary(ops, 3, 0.7).conj().T)


def test_two_wire_phases():
    assert np.allclose(unitary(elementary.controlled_phase(0, 1, 0.3), 2), np.diag([1, 1, 1, np.exp(0.3j * np.pi)]))
    assert np.allclose(unitary(elementary.cz(0, 1), 2), np.diag([1, 1, 1, -1]))


def test_moving_leaves_angles_and_the_global_phase():
    ops = [("cx", 0, 1), ("p", 1, 1), ("p", GLOBAL, 0.5)]
    assert elementary.on_wires(ops, [7, 4]) == [("cx", 7, 4), ("p", 4, 1), ("p", GLOBAL, 0.5)]


def test_counting():
    ops = [("p", 0, angle) for angle in (0.25, -0.75, 0.5, 1, 0.3)] + [("p", GLOBAL, 0.25), ("cx", 0, 1)]
    assert (elementary.count_t(ops), elementary.count_cnots(ops)) == (3, 1)
