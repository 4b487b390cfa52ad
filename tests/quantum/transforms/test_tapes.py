"""What a transform must leave as it was, under rewrites that are written out here."""

import numpy as np
import pennylane as qml
import pytest

from pennylane_tsaikuo.quantum.emitting import WorkWire
from pennylane_tsaikuo.quantum.transforms.tapes import TapeWires, rewritten

Tape = qml.tape.QuantumScript


def rewrite(tape, change, dropped=()):
    [made], finish = rewritten(tape, TapeWires(tape), change, dropped)
    assert finish(["only"]) == "only"
    return made


def without_swaps(ops):
    return [op for op in ops if op.name != "SWAP"]


@pytest.mark.parametrize(
    ("measurement", "are_fixed"),
    [(qml.state(), True), (qml.probs(), True), (qml.probs([0]), False), (qml.expval(qml.Z(5)), False)],
)
def test_a_measurement_that_names_no_wires_fixes_them(measurement, are_fixed):
    wires = TapeWires(Tape([qml.CNOT([0, 1])], [measurement]))
    assert wires.are_fixed == are_fixed and wires.may_use("new") != are_fixed
    assert wires.may_use(1) and wires.may_use(WorkWire())


def test_a_snapshot_counts_as_a_measurement():
    assert TapeWires(Tape([qml.X(0), qml.Snapshot()], [qml.probs([0])])).are_fixed
    assert "seen" in TapeWires(Tape([qml.Snapshot(measurement=qml.probs(["seen"]))], [qml.probs([0])])).measured


def test_idle_wires_are_those_of_gates_and_measurements_that_were_not_read_on_the_way():
    def circuit():
        qml.Toffoli(["a", "b", "c"])
        qml.X(WorkWire())
        qml.measure("b")
        return qml.probs(["d"])

    assert TapeWires(qml.tape.make_qscript(circuit)()).idle(["a"]) == ("c", "d")


def test_a_wire_that_loses_its_last_gate_stays_unless_it_is_dropped():
    tape = Tape([qml.X(0), qml.SWAP([1, 2])], [qml.probs([0])])
    assert rewrite(tape, without_swaps).wires.tolist() == [0, 1, 2]
    assert rewrite(tape, without_swaps, dropped={2}).wires.tolist() == [0, 1]


@pytest.mark.parametrize("labels", [[0, 1, 2], [2, 0, 1], ["b", "a", "c"], [7, 3, 5]])
def test_the_state_keeps_its_order_of_wires(labels):
    a, b, c = labels
    tape = Tape([qml.SWAP([a, b]), qml.H(c), qml.RX(0.4, b)], [qml.state()])
    before, after = qml.execute([tape, rewrite(tape, without_swaps)], qml.device("default.qubit"))
    np.testing.assert_allclose(after, before)


def test_a_prepared_state_stays_first():
    tape = Tape([qml.BasisState(np.array([1]), ["a"]), qml.SWAP(["b", "c"]), qml.X("d")], [qml.state()])
    made = rewrite(tape, without_swaps)
    assert made.operations[0].name == "BasisState" and made.wires.tolist() == list("abcd")


def halved(ops):
    """Each rotation becomes a fixed one, and two that follow it."""
    return [new for op in ops for new in (qml.RY(0.1, 0), *[type(op)(op.data[0] / 2, op.wires)] * 2)]


@pytest.mark.parametrize(("given", "wanted"), [([0], [1, 2]), ([1], [4, 5]), ([], []), ([0, 2], [1, 2, 6])])
def test_parameters_that_come_from_trainable_ones_are_trainable(given, wanted):
    tape = Tape([qml.RX(0.3, 0), qml.RZ(0.5, 0)], [qml.expval(qml.Hermitian(np.eye(2), 0))], trainable_params=given)
    assert rewrite(tape, halved).trainable_params == wanted


def test_a_framework_marks_its_own_trainable_parameters():
    tape = Tape([qml.RX(0.3, 0), qml.RZ(qml.numpy.array(0.5), 0)], [qml.probs([0])], trainable_params=[1])
    assert rewrite(tape, halved).trainable_params == [4, 5]
