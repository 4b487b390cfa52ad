"""Fusing one-qubit gates keeps the matrix, with its global phase."""

import numpy as np
import pennylane as qml
import pytest
from reference import count_kind, random_ops, unitary

from pennylane_tsaikuo.lowering.cleanup.one_qubit_fusion import as_rotations, fuse_phases

seeds = pytest.mark.parametrize("seed", range(8))


@seeds
def test_fusing_phases(seed):
    ops = random_ops(seed, 3, 80)
    fused = fuse_phases(ops)
    assert len(fused) < len(ops) and count_kind(fused) == count_kind(ops)
    assert np.allclose(unitary(fused, 3), unitary(ops, 3))


def test_pairs_cancel_from_the_inside_out():
    half = [("h", 0, 0), ("p", 0, 0.25), ("x", 0, 0)]
    assert fuse_phases([*half, ("x", 0, 0), ("p", 0, 1.75), ("h", 0, 0)]) == []


def test_a_phase_does_not_pass_a_target():
    ops = [("p", 1, 0.25), ("cx", 1, 0), ("p", 1, 0.25)]
    assert fuse_phases(ops) == ops


def matrix_of_rotations(ops):
    gates = {
        "cx": lambda wire, control: qml.CNOT([control, wire]),
        "rz": lambda wire, angle: qml.RZ(angle, wire),
        "ry": lambda wire, angle: qml.RY(angle, wire),
        "p": lambda wire, angle: qml.GlobalPhase(-np.pi * angle),
    }
    tape = qml.tape.QuantumScript([qml.I(0), *(gates[kind](wire, argument) for kind, wire, argument in ops)])
    return qml.matrix(tape, wire_order=[1, 0])


@seeds
def test_each_run_is_three_rotations(seed):
    ops = random_ops(seed, 2, 25)
    rotations = list(as_rotations(ops))
    assert len(rotations) <= 7 * count_kind(ops) + 7
    assert np.allclose(matrix_of_rotations(rotations), unitary(ops, 2))


@pytest.mark.parametrize(
    ("ops", "kinds"),
    [([("h", 0, 0)] * 2, []), ([("p", 0, 0.3)] * 3, ["rz", "p"]), ([("x", 0, 0)], ["ry", "rz", "p"])],
)
def test_a_plain_run_takes_fewer(ops, kinds):
    rotations = list(as_rotations(ops))
    assert [op[0] for op in rotations] == kinds
    assert np.allclose(matrix_of_rotations(rotations), unitary(ops, 2))
