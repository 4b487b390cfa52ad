"""The structure that lowering finds in a circuit."""

import numpy as np
import pytest
from networks import random_gates
from reference import unitary, unitary_of_masks

from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.lowering.strategies.uncompute_pairs import find_stages, hadamard_view, trace

seeds = pytest.mark.parametrize("seed", range(6))
PRODUCT, COPY = Gate(0b0011, 0, 0b0100), Gate(0b0100, 0, 0b1000)


@seeds
def test_stages_are_the_same_circuit(seed):
    frame = random_gates(seed, 4, 6)
    gates = frame + random_gates(seed + 9, 4, 6, signs=True) + frame[::-1]
    staged = [(*cube, stage.target) for stage in find_stages(gates, 4) for cube in stage.cubes]
    assert np.array_equal(unitary_of_masks(staged, 4), unitary_of_masks(gates, 4))


def test_a_gate_joins_a_stage_across_those_that_commute():
    gates = [Gate(0b0001, 0, 0b0100), Gate(0b0011, 0, 0b1000), Gate(0b0010, 0, 0b0100)]
    assert [len(stage.cubes) for stage in find_stages(gates, 4)] == [2, 1]


def test_a_gate_is_undone_only_on_the_same_values():
    assert trace([PRODUCT, COPY, PRODUCT], 4) == ({0: 2}, 0b1000)
    changed = [PRODUCT, COPY, Gate(0b1000, 0, 0b0001), PRODUCT]
    assert trace(changed, 4) == ({}, 0b1101)
    assert not any(stage.paired for stage in find_stages(changed, 4))


def test_between_hadamards_an_xor_oracle_is_a_sign():
    gates = [PRODUCT, Gate(0b0100, 0b0001, 0b1000), PRODUCT]
    turned, view = hadamard_view(gates, 4)
    hadamard = unitary([("h", 3, 0)], 4)
    assert turned == 0b1000 and [gate.I for gate in view] == [4, 0, 4]
    assert np.allclose(hadamard @ unitary_of_masks(view, 4) @ hadamard, unitary_of_masks(gates, 4))


def test_a_circuit_that_multiplies_its_outputs_has_no_such_view():
    assert hadamard_view([Gate(0b011, 0, 0b100), Gate(0b110, 0, 0b001), Gate(0b101, 0, 0b010)], 3) is None
