"""A traced oracle behaves in PennyLane as a tabulated one does, on work wires that are given or allocated."""

import pickle
import warnings

import numpy as np
import pennylane as qml
import pytest
from reference import random_state, transformed

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, fast_simulation, grover, grover_rounds, tsaikuo_oracle


def crowded(x):
    return (x & 3) * (x >> 2) + x.bit_count() > 4


marks = tsaikuo_oracle(crowded, bits=4, method="trace", effort=0)
shift = tsaikuo_oracle(lambda x: (5 * x + 3) % 16, bits=4, preserve=0, method="trace", effort=0)
energy = tsaikuo_oracle(lambda x: min(x, 6) * (x > 2), bits=4, method="trace", effort=0)
X = np.arange(16)
KINDS = {
    "in place": (shift, np.eye(16)[:, (5 * X + 3) % 16]),
    "signs": (marks.phase, np.diag([(-1) ** crowded(x) for x in range(16)])),
    "angle": (lambda **wires: energy.phase(0.4, **wires), np.diag(np.exp(0.4j * np.minimum(X, 6) * (X > 2)))),
}
WRAPPERS = [
    (lambda op: op, lambda u: np.kron(np.eye(4), u)),
    (qml.adjoint, lambda u: np.kron(np.eye(4), u.conj().T)),
    (lambda op: qml.pow(op, 2), lambda u: np.kron(np.eye(4), u @ u)),
    (
        lambda op: qml.ctrl(qml.adjoint(op), [0, 1], [1, 0]),
        lambda u: np.kron(np.diag([0, 0, 1, 0]), u.conj().T) + np.kron(np.diag([1, 1, 0, 1]), np.eye(16)),
    ),
]


@pytest.mark.parametrize("allocated", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sweep(quick=4)
def test_wrappers_on_work_wires(kind, allocated, graph):
    make, matrix = KINDS[kind]
    state, work = random_state(6), {} if allocated else {"work_wires": range(6, 12), "work_wire_type": "zeroed"}
    for number, (wrap, wrap_matrix) in enumerate(WRAPPERS):

        def circuit(wrap=wrap):
            qml.StatePrep(state, range(6))
            wrap(make(wires=range(2, 6), **work))
            return qml.state()

        expected = np.kron(wrap_matrix(matrix) @ state, np.eye(64)[0])
        transform = [decompose_oracles, fast_simulation][number // 2 == allocated]
        for device, change in [
            ("default.qubit", lambda qnode: qnode),
            ("lightning.qubit", lambda qnode: qnode),
            ("lightning.qubit", transform),
        ]:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                np.testing.assert_allclose(
                    change(qml.QNode(circuit, qml.device(device, wires=12)))(), expected, atol=1e-9
                )


@pytest.mark.parametrize("kind", KINDS)
def test_equality_pickling_and_the_estimator(kind):
    make = KINDS[kind][0]
    op = make(wires=range(4), work_wires=range(4, 10), work_wire_type="zeroed")
    assert op == pickle.loads(pickle.dumps(op)) != op.adjoint() and hash(op) == hash(pickle.loads(pickle.dumps(op)))
    for given in (op, make(wires=range(4))):
        assert qml.estimator.estimate(lambda given=given: qml.apply(given))().total_gates > 0


def test_work_wires_are_allocated_only_if_none_are_named():
    assert marks.min_work_wires > 0
    names = [op.name for op in transformed(decompose_oracles, [marks.phase(wires=range(4))])]
    assert (names[0], names[-1]) == ("Allocate", "Deallocate")


def fits(x):
    return sum((3 * k + 1) * (x >> k & 1) for k in range(12)) == 100


@pytest.mark.parametrize("method", ["auto", "trace"])
def test_a_search_on_many_work_wires_simulates_without_them(method):
    oracle = tsaikuo_oracle(fits, bits=12, method=method, effort=0)
    solutions = np.array([fits(x) for x in range(2**12)])

    @qml.qnode(qml.device("default.qubit"))
    def search():
        grover(oracle, work_wires=range(12, 107), solutions=int(solutions.sum()))
        return qml.probs(wires=range(12))

    rounds = grover_rounds(oracle, solutions=int(solutions.sum()))
    success = np.sin((2 * rounds + 1) * np.arcsin(np.sqrt(solutions.mean()))) ** 2
    assert fast_simulation(search)() @ solutions == pytest.approx(success)


@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit"])
def test_a_search_on_work_wires_gate_by_gate(device, graph):
    oracle = tsaikuo_oracle(lambda a, b: a + b == 14, bits=3, method="trace", effort=0)

    @qml.qnode(qml.device(device, wires=9))
    def search():
        grover(oracle, oracle.registers(work_wires=2), solutions=1)
        return qml.probs(wires=range(6))

    assert [qnode()[63] for qnode in (search, decompose_oracles(search))] == pytest.approx([0.9966] * 2, abs=1e-4)


def test_rounds_without_a_table():
    wide = tsaikuo_oracle(lambda x: x == 5, bits=2200, effort=0)
    assert grover_rounds(wide, solutions=4) / 2**1099 == pytest.approx(np.pi / 4)
    for call in (lambda: grover_rounds(wide), lambda: grover(wide)):
        with pytest.raises(TsaiKuoError, match="solutions="):
            call()
