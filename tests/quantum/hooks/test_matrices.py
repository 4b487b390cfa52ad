"""The matrix of gates on allocated wires, against the same gates on plain wires."""

import numpy as np
import pennylane as qml
import pytest
from pennylane.allocation import Allocate, Deallocate

from pennylane_tsaikuo.quantum.emitting import WorkWire

OWN = ["a", "b", "c"]


def marked(first, second, angle=0.4):
    ands = [qml.Toffoli(["a", "b", first]), qml.MultiControlledX([first, "c", second], control_values=[1, 0])]
    return [*ands, qml.RZ(angle, second), qml.CNOT([first, "c"]), qml.CNOT([first, "c"]), *ands[::-1]]


def through_a_superposition(first, second):
    into = [qml.H(first), qml.CNOT([first, second]), qml.T(second), qml.CNOT(["b", second])]
    return [*into, qml.CRY(0.9, ["a", "c"]), *map(qml.adjoint, into[::-1]), qml.GlobalPhase(0.2, "a")]


def left_dirty(first, second):
    return [qml.CNOT(["a", first]), qml.CRX(1.0, ["b", second]), qml.H("c")]


def matrix(make, *more):
    wires = [WorkWire(), WorkWire()]
    ops = [qml.RY(0.3, "b"), Allocate(wires, restored=True), *make(*wires, *more), Deallocate(wires), qml.S("a")]
    return qml.matrix(qml.tape.QuantumScript(ops), OWN)


def on_plain_wires(make, *more):
    ops = [qml.RY(0.3, "b"), *make(0, 1, *more), qml.S("a")]
    return qml.matrix(qml.tape.QuantumScript(ops), [*OWN, 0, 1])[..., ::4, ::4]


@pytest.mark.parametrize("make", [marked, through_a_superposition, left_dirty])
def test_it_is_the_block_where_the_work_wires_are_0(make):
    np.testing.assert_allclose(matrix(make), on_plain_wires(make), atol=1e-12)


def test_a_batch_of_angles():
    angles = np.array([0.0, 0.5, 2.0])
    np.testing.assert_allclose(matrix(marked, angles), on_plain_wires(marked, angles), atol=1e-12)


def test_a_trained_angle_has_its_gradient_even_at_0():
    ours, plain = (
        qml.grad(lambda angle, way=way: qml.math.real(way(marked, angle)[6, 6]))(qml.numpy.array(0.0))
        for way in (matrix, on_plain_wires)
    )
    assert ours == pytest.approx(plain) and abs(plain) > 0.1


def test_sixty_work_wires_cost_no_more_than_their_gates():
    wires = [WorkWire() for _ in range(60)]
    copies = [qml.CNOT(pair) for pair in zip(["a", *wires], wires)]
    ops = [Allocate(wires, restored=True), *copies, qml.CZ([wires[-1], "b"]), *copies[::-1], Deallocate(wires)]
    np.testing.assert_allclose(qml.matrix(qml.tape.QuantumScript(ops), ["a", "b"]), np.diag([1, 1, 1, -1]))
