"""Steps and elementary gates as PennyLane's, and the check that reads them back."""

import numpy as np
import pennylane as qml
import pytest
from networks import random_flips, unitary_of_steps
from reference import apply, random_ops, random_state, unitary

from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, SIGN, UNDO, Step
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.quantum.check_emitted import check_flips, check_rotations
from pennylane_tsaikuo.quantum.gates import clifford_t_gates, mcx_gates, rotation_gates, toffoli_gates

seeds = pytest.mark.parametrize("seed", range(3))
LABELS = ["a", 7, ("c",), 0]


def assert_makes(gates, matrix):
    assert np.allclose(apply(gates, random_state(4), LABELS[::-1]), matrix @ random_state(4))


def assert_needs_each(check, gates):
    check(gates)
    for place in range(len(gates)):
        with pytest.raises(InternalFault):
            check(gates[:place] + gates[place + 1 :])


@seeds
@pytest.mark.parametrize(("make", "most"), [(mcx_gates, 3), (toffoli_gates, 2)])
def test_flips_and_signs(seed, make, most):
    steps = [*random_flips(seed, 4, 12, most), Step(FLIP, SIGN, ()), Step(FLIP, SIGN, (1, 5))]
    gates = make(steps, LABELS)
    assert_makes(gates, unitary_of_steps(steps, 4))
    assert_needs_each(lambda given: check_flips(given, steps, LABELS), gates)


def test_signs_on_one_wire_share_their_hadamards():
    gates = mcx_gates([Step(FLIP, SIGN, (2 * wire, 6)) for wire in range(3)], LABELS)
    assert [gate.name for gate in gates] == ["Hadamard", *["MultiControlledX"] * 3, "Hadamard"]


def test_a_temporary_and_stands_only_where_the_target_is_clean():
    steps = [Step(FLIP, 2, (0, 3), flags) for flags in (CLEAN, 0, 0, CLEAN | UNDO)]
    gates = toffoli_gates(steps, LABELS)
    assert [gate.name for gate in gates if len(gate.wires) == 3] == [
        "TemporaryAND",
        "Toffoli",
        "Toffoli",
        "Adjoint(TemporaryAND)",
    ]
    check_flips(gates, steps, LABELS)
    for flags in (0, CLEAN | UNDO):
        with pytest.raises(InternalFault):
            check_flips(gates[:1], [steps[0].with_flags(flags)], LABELS)


def test_a_gate_gets_one_borrowed_wire_or_all_the_zeroed_ones_that_it_can_use():
    steps, labels = [Step(FLIP, 5, (0, 2, 4, 6, 8))], range(10)
    [borrowing], [zeroed] = mcx_gates(steps, labels, labels), mcx_gates(steps, labels, labels[6:], True)
    assert (list(borrowing.work_wires), list(zeroed.work_wires)) == ([6], [6, 7, 8])
    check_flips([zeroed], steps, labels, labels[6:])
    with pytest.raises(InternalFault):
        check_flips([zeroed], steps, labels, labels[7:])


@seeds
def test_rotations_with_an_angle(seed):
    ops = [*random_ops(seed, 4, 20), ("t", 1, 2.0), ("cp", 0, (3, 0.25)), ("t", -1, 0.5), *random_ops(seed + 9, 4, 9)]
    gates = rotation_gates(ops, LABELS, 0.3)
    assert_makes(gates, unitary(ops, 4, 0.3))
    assert_needs_each(lambda given: check_rotations(given, ops, LABELS, 0.3), gates)


@seeds
def test_clifford_t(seed):
    ops = [*random_ops(seed, 4, 30, [k / 4 for k in range(-3, 8)]), ("p", -1, 0.25)]
    gates = clifford_t_gates(ops, LABELS)
    assert_makes(gates, unitary(ops, 4))
    assert_needs_each(lambda given: check_rotations(given, ops, LABELS), gates)


def test_a_foreign_gate_is_refused():
    with pytest.raises(InternalFault):
        check_flips([qml.CZ([7, 0])], [Step(FLIP, SIGN, (2, 6))], LABELS)
    with pytest.raises(InternalFault):
        check_rotations([qml.RX(0.0, 0)], [], LABELS)


def test_a_constant_function_keeps_its_angle_in_the_circuit():
    angles = np.array([0.1, 0.2])
    assert qml.tape.QuantumScript(rotation_gates([], LABELS, angles)).batch_size == 2
