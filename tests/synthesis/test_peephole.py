"""Simplifying a circuit keeps its permutation."""

import random

import numpy as np
import pytest
from networks import random_gates
from reference import images_of_masks, unitary_of_masks

from pennylane_tsaikuo.circuits.circuit import Circuit, Gate
from pennylane_tsaikuo.synthesis.equivalents import equivalents
from pennylane_tsaikuo.synthesis.peephole import affine_gates, simplify

seeds = pytest.mark.parametrize("seed", range(6))


@seeds
def test_the_peephole_keeps_the_permutation(seed):
    gates = random_gates(seed, 3, 25)
    shorter = simplify(gates)
    assert len(shorter) < len(gates) and np.array_equal(unitary_of_masks(shorter, 3), unitary_of_masks(gates, 3))


def test_gates_that_differ_in_one_control_become_one_across_a_third():
    between = Gate(0b0001, 0, 0b1000)
    assert set(simplify([Gate(0b0011, 0, 0b0100), between, Gate(0b0001, 0b0010, 0b0100)])) == {between, Gate(1, 0, 4)}


def test_a_circuit_and_its_mirror_leave_nothing():
    gates = random_gates(0, 6, 30)
    assert simplify(gates + gates[::-1]) == []


@seeds
def test_affine_gates(seed):
    rng, rows = random.Random(seed), [1, 2, 4, 8]
    for control, target in (rng.sample(range(4), 2) for _ in range(12)):
        rows[target] ^= rows[control]
    wanted = [sum((row & state).bit_count() % 2 << wire for wire, row in enumerate(rows)) ^ seed for state in range(16)]
    assert images_of_masks(affine_gates(rows, seed), 4) == wanted


@pytest.mark.parametrize("width", [3, 5])
def test_every_equivalent_has_the_same_permutation(width):
    gates = random_gates(width, width, 10)
    found = equivalents(Circuit(width, tuple(gates)), 0, 0)
    assert found and all(images_of_masks(other.gates, width) == images_of_masks(gates, width) for other in found)
