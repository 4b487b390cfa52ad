"""An oracle behaves like one of PennyLane's own templates."""

import copy
import pickle
import warnings

import numpy as np
import pennylane as qml
import pytest
from reference import assert_diagonal, assert_same_action, count, random_state, transformed

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, fast_simulation, grover, tsaikuo_oracle


@tsaikuo_oracle(bits=3, preserve=0)
def shift(x):
    return (x + 3) % 8


@tsaikuo_oracle(bits=3)
def marked(x):
    return x in (0, 5, 6)


@tsaikuo_oracle(bits=3)
def energy(x):
    return x * x % 7


SHIFT = np.eye(8)[:, (np.arange(8) + 3) % 8]
SIGNS = np.diag([-1, 1, 1, 1, 1, -1, -1, 1])
PHASES = np.diag(np.exp(0.4j * (np.arange(8) ** 2 % 7)))
KINDS = {
    "in place": (shift, SHIFT),
    "signs": (marked.phase, SIGNS),
    "angle": (lambda **wires: energy.phase(0.4, **wires), PHASES),
}
WRAPPERS = {
    "plain": (lambda op: op, lambda u: np.kron(np.eye(2), u)),
    "adjoint": (qml.adjoint, lambda u: np.kron(np.eye(2), u.conj().T)),
    "cubed": (lambda op: qml.pow(op, 3), lambda u: np.kron(np.eye(2), u @ u @ u)),
    "inverse": (lambda op: qml.pow(op, -1), lambda u: np.kron(np.eye(2), u.conj().T)),
    "controlled": (lambda op: qml.ctrl(op, "c", 0), lambda u: np.kron(np.diag([1, 0]), u) + np.diag([0] * 8 + [1] * 8)),
}
TRANSFORMS = [lambda qnode: qnode, fast_simulation, decompose_oracles]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("work", [{}, {"work_wires": [7]}, {"work_wires": ["w"], "work_wire_type": "zeroed"}])
def test_assert_valid(kind, work, graph):
    qml.ops.functions.assert_valid(KINDS[kind][0](wires=[2, 0, 1], **work))


@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit", "default.mixed"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sweep(quick=6)
def test_wrappers_on_every_device_with_any_labels(kind, device, graph):
    make, matrix = KINDS[kind]
    wires, state = ["c", "z", 7, "a"], random_state(4)
    for wrap, wrap_matrix in WRAPPERS.values():

        def circuit(wrap=wrap):
            qml.StatePrep(state, wires)
            wrap(make(wires=wires[1:]))
            return qml.state()

        expected = wrap_matrix(matrix) @ state
        for transform in TRANSFORMS:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                got = transform(qml.QNode(circuit, qml.device(device, wires=wires)))()
            np.testing.assert_allclose(
                got, np.outer(expected, expected.conj()) if got.ndim == 2 else expected, atol=1e-9
            )


@pytest.mark.parametrize("wires", [range(4), ["d", "c", "b", "a"], [5, 9, 2, 7]])
@pytest.mark.parametrize("transform", TRANSFORMS)
def test_unused_wires_stay(wires, transform):
    oracle = tsaikuo_oracle(lambda a, b, c: not c)

    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        oracle(wires=wires)
        return qml.state()

    np.testing.assert_allclose(transform(circuit)(), np.eye(16)[1], atol=1e-9)


def test_equality_hashing_pickling_and_mapping():
    first, second = (tsaikuo_oracle(lambda x, k=k: x == k, bits=14, effort=0) for k in (8000, 8001))
    for make in (lambda oracle: oracle.phase(wires=range(14)), lambda oracle: oracle.phase(0.2, wires=range(14))):
        op = make(first)
        assert op == make(first) == pickle.loads(pickle.dumps(op)) == copy.deepcopy(op) != make(second)
        assert hash(op) == hash(make(pickle.loads(pickle.dumps(first)))) != hash(make(second))
    mapped = shift(wires=[0, 1, 2], work_wires=[3]).map_wires({0: "a", 3: "w"})
    assert mapped == shift(wires=["a", 1, 2], work_wires=["w"])


def test_two_oracles_never_share_a_cached_result_or_cancel():
    first, second = (tsaikuo_oracle(lambda x, k=k: x == k, bits=2) for k in (0, 1))
    tapes = [qml.tape.QuantumScript([oracle(wires=range(3))], [qml.expval(qml.Z(2))]) for oracle in (first, second)]
    assert qml.execute(tapes, qml.device("default.qubit"), cache=True) == (-1, 1)
    assert len(transformed(qml.transforms.cancel_inverses, [first(wires=range(3)), second(wires=range(3))])) == 2


def test_drawings_show_the_name():
    def circuit():
        shift(wires=range(3))
        energy.phase(0.5, wires=range(3))

    assert "shift" in qml.draw(circuit)() and "energy(0.50)" in qml.draw(circuit)()
    assert repr(shift(wires=range(3))) == "shift(wires=[0, 1, 2])"
    pytest.importorskip("matplotlib").use("Agg")
    assert {"shift", "energy"} <= {text.get_text() for text in qml.draw_mpl(circuit)()[1].texts}


def test_specs_and_the_estimator_count_the_real_gates():
    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        marked(wires=range(4))
        return qml.state()

    assert qml.specs(decompose_oracles(circuit))()["resources"].gate_types["CNOT"] == marked.report.cnots
    parts = marked(wires=range(4)).decomposition()
    by_hand = qml.estimator.estimate(lambda: [qml.apply(part) for part in parts])()
    assert qml.estimator.estimate(circuit)().gate_counts == by_hand.gate_counts != {}


@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit", "default.mixed"])
def test_grover_on_every_device(device, graph):
    @qml.qnode(qml.device(device, wires=3))
    def circuit():
        grover(tsaikuo_oracle("00000100"), range(3))
        return qml.probs()

    for transform in TRANSFORMS:
        assert transform(circuit)()[5] == pytest.approx(0.9453125)


def test_amplitude_amplification(graph):
    one = tsaikuo_oracle(lambda x: x == 5, bits=3)

    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        for wire in range(3):
            qml.Hadamard(wire)
        start = qml.prod(*(qml.Hadamard(wire) for wire in range(3)))
        qml.AmplitudeAmplification(start, one.phase(wires=range(3)), iters=2)
        return qml.probs(wires=range(3))

    for transform in TRANSFORMS:
        assert transform(circuit)()[5] == pytest.approx(0.9453125)


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_an_oracle_conditioned_on_a_measurement(transform):
    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        qml.Hadamard(3)
        qml.cond(qml.measure(3), shift)(wires=[0, 1, 2])
        return qml.probs(wires=range(3))

    np.testing.assert_allclose(transform(circuit)(), [0.5, 0, 0, 0.5, 0, 0, 0, 0], atol=1e-9)


@pytest.mark.parametrize(
    "function",
    [lambda x: 0, lambda x: 3, lambda x: x, lambda x: x == 37, lambda x: x != 5, lambda x: x * x % 11],
)
@pytest.mark.sweep(quick=2)
def test_the_phase_with_an_angle_is_exact(function):
    oracle = tsaikuo_oracle(function, bits=7)
    values = np.array([function(x) for x in range(128)])
    plain = oracle.phase(-1.3, wires=range(7)).decomposition()
    assert_diagonal(plain, np.exp(-1.3j * values))
    for kind in ("borrowed", "zeroed"):
        helped = transformed(decompose_oracles, [oracle.phase(-1.3, range(7), [7], kind)])
        assert_same_action(helped, plain, range(8), kind == "zeroed")
        assert count(helped) <= count(plain) <= 126


def test_a_cost_layer_costs_two_cnots_an_edge_at_most():
    cut = tsaikuo_oracle(lambda x: ((x ^ (x >> 1 | x << 9)) % 1024).bit_count(), bits=10)
    assert count(cut.phase(0.1, wires=range(10)).decomposition()) <= 20


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit"])
def test_angles_broadcast(transform, device):
    state, angles = random_state(3), np.array([0.1, 0.7, 2.0])

    @qml.qnode(qml.device(device, wires=3))
    def circuit():
        qml.StatePrep(state, range(3))
        energy.phase(angles, wires=range(3))
        energy.phase(0.5, wires=range(3))
        shift(wires=range(3))
        marked.phase(wires=range(3))
        return qml.state()

    expected = np.exp(1j * np.outer(angles + 0.5, np.arange(8) ** 2 % 7)) * state @ SHIFT.T @ SIGNS
    np.testing.assert_allclose(transform(circuit)(), expected, atol=1e-9)


def test_the_observable_has_the_functions_values():
    for oracle in (energy, tsaikuo_oracle([2] * 8), tsaikuo_oracle([0] * 8)):
        matrix = qml.matrix(oracle.observable(["x", "y", "z"]), wire_order=["x", "y", "z"])
        np.testing.assert_allclose(matrix, np.diag(list(oracle.table)), atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: marked(wires=range(3)), r"4 wires.*got 3.*range\(4\)"),
        (lambda: marked.phase(wires=range(4)), r"3 wires.*got 4"),
        (lambda: marked.phase(range(3)), "wires"),
        (lambda: marked([0, 1, 2, 3]), "Write wires="),
        (lambda: marked(wires=[0, 0, 1, 2]), "distinct"),
        (lambda: marked(wires=range(4), work_wires=[3]), "own wires"),
        (lambda: marked(wires=range(4), work_wire_type="clean"), "zeroed"),
        (lambda: marked.phase("pi", wires=range(3)), "real number"),
        (lambda: marked.phase(1j, wires=range(3)), "real number"),
        (lambda: energy.phase(wires=range(3)), "angle"),
    ],
)
def test_wrong_calls_are_explained(call, message):
    with pytest.raises(TsaiKuoError, match=message):
        call()
