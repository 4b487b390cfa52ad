"""Oracles that allocate their work wires, in the parts of PennyLane that take no allocation by themselves."""

import numpy as np
import pennylane as qml
import pytest
from reference import random_state, transformed

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, fast_simulation, tsaikuo_oracle
from pennylane_tsaikuo.compilation.planning import Planner

less = tsaikuo_oracle(lambda a, b: a % 3 < b, bits=2, method="trace")
LESS = np.eye(32)[[row ^ ((row >> 3) % 3 < row >> 1 & 3) for row in range(32)]]
cost = tsaikuo_oracle(lambda a, b: max(a, b) + 2 * (a * b > 9), bits=3, method="trace", effort=0)
COST = np.array([max(a, b) + 2 * (a * b > 9) for a in range(8) for b in range(8)])


def test_they_do_allocate():
    for op in (less(wires=range(5)), cost.phase(0.3, wires=range(6))):
        assert "Allocate" in [gate.name for gate in op.decomposition()]


@pytest.mark.parametrize("label", [np.int64(5), np.uint8(5)])
@pytest.mark.parametrize("name", ["default.qubit", "lightning.qubit", "default.mixed"])
@pytest.mark.parametrize("lowers", [False, True])
def test_a_work_wire_avoids_every_label(label, name, lowers):
    @qml.qnode(qml.device(name))
    def circuit():
        qml.X(label)
        for wire in range(4):
            qml.H(wire)
        less(wires=range(5))
        return qml.probs(wires=[0, 1, 2, 3, 4, label])

    wanted = np.kron(LESS @ np.tile([1 / 16, 0], 16), [0, 1])
    assert np.allclose((decompose_oracles(circuit) if lowers else circuit)(), wanted)


def test_matrices(graph):
    op, order = less(wires=range(5)), range(5)
    assert np.allclose(qml.matrix(op), LESS)
    assert np.allclose(qml.matrix(qml.adjoint(op)), LESS)
    assert np.allclose(qml.matrix(qml.pow(op, 2)), np.eye(32))
    assert np.allclose(qml.matrix(lambda: less(wires=order), wire_order=order)(), LESS)
    assert np.allclose(qml.matrix(qml.ctrl(op, "c", 0)), np.kron(np.diag([1, 0]), LESS) + np.diag([0] * 32 + [1] * 32))
    assert np.allclose(qml.matrix(qml.prod(op, qml.H(0)), order), LESS @ qml.matrix(qml.H(0), order))
    assert np.allclose(qml.matrix(op, ["idle", *order]), np.kron(np.eye(2), LESS))


@pytest.mark.parametrize("to", ["mcx", "cnot", "controlled_u", "clifford_t", "temporary_and"])
def test_matrices_of_lowered_gates(to):
    gates = transformed(decompose_oracles, [less(wires=range(5))], to=to)
    assert np.allclose(qml.matrix(gates, wire_order=range(5)), LESS)


def test_a_matrix_does_not_grow_with_the_work_wires(monkeypatch):
    def function(a, b):
        return (a * 0x9E3779B1 + b * 0x85EBCA77) % 2**32 > 2**31

    monkeypatch.setattr(Planner, "usual", lambda self: [])
    oracle = tsaikuo_oracle(function, bits=4, method="trace", effort=0)
    assert oracle.min_work_wires > 16
    signs = [(-1) ** function(a, b) for a in range(16) for b in range(16)]
    assert np.allclose(qml.matrix(oracle.phase(wires=range(8))), np.diag(signs))


@pytest.mark.slow
def test_the_matrix_of_a_phase_is_differentiated_and_batched():
    def matrix(angle):
        return qml.matrix(cost.phase(angle, wires=range(6)))

    assert np.allclose(matrix(np.array([0.3, 2.0])), [np.diag(np.exp(1j * angle * COST)) for angle in (0.3, 2.0)])
    slope = qml.grad(lambda angle: qml.math.imag(matrix(angle)[45, 45]))(qml.numpy.array(0.0))
    assert np.isclose(slope, COST[45])


@pytest.mark.parametrize("wires", [None, qml.wires.Wires(range(6))])
def test_openqasm(wires):
    qasm2, states = (pytest.importorskip(f"qiskit.{part}") for part in ("qasm2", "quantum_info"))
    tape = qml.tape.QuantumScript([*map(qml.H, range(4)), less(wires=range(5))])
    text = qml.to_openqasm(tape, wires=wires, measure_all=False)
    circuit = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    assert np.allclose(states.Statevector(circuit.reverse_bits()).data, np.kron(LESS @ np.tile([1 / 4, 0], 16), [1, 0]))
    with pytest.raises(TsaiKuoError, match="too few of the 5 wires"):
        qml.to_openqasm(tape, wires=qml.wires.Wires(range(5)))


def test_a_full_device_names_the_remedy():
    with pytest.raises(TsaiKuoError, match="work_wire_type"):
        qml.QNode(lambda: (less(wires=range(5)), qml.probs(4))[1], qml.device("default.mixed", wires=5))()


@pytest.mark.parametrize("is_named", [False, True])
@pytest.mark.parametrize("width", [None, 16])
@pytest.mark.sweep(quick=1)
def test_adjoint_differentiation(is_named, width):
    state, work = random_state(6).ravel(), {"work_wires": range(6, 16), "work_wire_type": "zeroed"} if is_named else {}

    @fast_simulation
    @qml.qnode(qml.device("default.qubit", wires=width), diff_method="adjoint")
    def circuit(angle):
        qml.StatePrep(state, range(6))
        cost.phase(angle, wires=range(6), **work)
        return qml.expval(qml.X(0))

    def wanted(angle):
        turned = state * np.exp(1j * angle * COST)
        return np.vdot(turned, np.roll(turned, 32)).real

    assert np.isclose(qml.grad(circuit)(qml.numpy.array(0.3)), (wanted(0.3 + 1e-6) - wanted(0.3 - 1e-6)) / 2e-6)


def test_adjoint_differentiation_never_widens_a_result():
    @qml.qnode(qml.device("default.qubit"), diff_method="adjoint")
    def circuit(angle):
        cost.phase(angle, wires=range(6))
        return qml.probs()

    with pytest.raises(TsaiKuoError, match="Name its wires"):
        qml.jacobian(circuit)(qml.numpy.array(0.3))


@pytest.mark.parametrize("wrap", [lambda op: op, qml.adjoint, lambda op: qml.pow(op, 3)])
def test_the_estimator_counts_allocated_wires(wrap):
    oracle = tsaikuo_oracle(lambda a, b: a * b > 20, bits=3, method="trace", effort=0)
    named = {"work_wires": range(7, 7 + oracle.min_work_wires), "work_wire_type": "zeroed"}
    found, wanted = (
        qml.estimator.estimate(lambda given=given: wrap(oracle(wires=range(7), **given)))() for given in ({}, named)
    )
    assert found.total_wires == wanted.total_wires >= 7 + oracle.min_work_wires > 7
    assert found.gate_counts == wanted.gate_counts


@pytest.mark.parametrize("to", ["mcx", "cnot", "clifford_t"])
@pytest.mark.sweep(quick=1)
def test_an_embedded_oracle_does_nothing_where_its_control_is_off(to):
    oracle = tsaikuo_oracle(lambda a, b: a + b, bits=2, method="trace", xor=False, preserve=4)
    own = range(oracle.num_wires)
    gates = transformed(decompose_oracles, [qml.ctrl(oracle(wires=own), "c")], to=to)
    half = 2**oracle.num_wires
    assert np.allclose(qml.matrix(gates, wire_order=["c", *own])[:half, :half], np.eye(half))


@pytest.mark.parametrize("to", ["mcx", "cnot", "clifford_t"])
@pytest.mark.parametrize("preserve", [2, "all"])
@pytest.mark.sweep(quick=1)
def test_selecting_an_embedded_oracle_and_undoing_it(to, preserve):
    oracle = tsaikuo_oracle(lambda a, b: a + b, bits=2, method="trace", xor=False, preserve=preserve)
    own = range(oracle.num_wires)
    op = oracle(wires=own)
    gates = transformed(decompose_oracles, [qml.Select([op, op], "c"), qml.adjoint(op)], to=to)
    starts = np.s_[:, :: 1 << len(oracle.layout.zeroed)]
    assert np.allclose(qml.matrix(gates, wire_order=["c", *own])[starts], np.eye(2 << oracle.num_wires)[starts])
