"""A transform changes no result, and nothing that we emit is mishandled by PennyLane."""

import random
import warnings

import numpy as np
import pennylane as qml
import pytest
from reference import apply, transformed
from wide import run_flips

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, fast_simulation, grover, resynthesize, tsaikuo_oracle
from pennylane_tsaikuo.quantum.hooks import default_qubit

every = tsaikuo_oracle(lambda a, b, c, d: a & b & c & d)
cut = tsaikuo_oracle(lambda a, b, c: (a ^ b) + (b ^ c))
TRANSFORMS = [decompose_oracles, fast_simulation, resynthesize]


def run(ops, measurements, transform=None, wires=None):
    tape = qml.tape.QuantumScript(ops, measurements)
    return qml.execute(transform(tape)[0] if transform else [tape], qml.device("default.qubit", wires=wires))[0]


@pytest.mark.parametrize("to", ["mcx", "cnot", "clifford_t", "controlled_u", "temporary_and"])
def test_the_work_wires_of_grovers_operator_are_borrowed(to):
    ops = [*map(qml.H, range(4)), qml.X(4), qml.H(4)]
    ops += [every(wires=range(5)), qml.GroverOperator(range(4), work_wires=[4])] * 3 + [qml.Identity(5)]
    assert run(ops, [qml.probs(range(4))], lambda tape: decompose_oracles(tape, to=to))[15] == pytest.approx(
        0.961, abs=1e-3
    )


def by_pennylanes_rules(ops):
    for op in ops:
        if len(op.wires) <= 3 and op.name != "TsaiKuoOracle":
            yield op
        else:
            yield from by_pennylanes_rules(op.decomposition())


@pytest.mark.parametrize("controls", [19, 20, 37, 64])
@pytest.mark.parametrize(
    ("helpers", "kind"),
    [(1, "borrowed"), (2, "borrowed"), (5, "borrowed"), (70, "borrowed"), (1, "zeroed"), (2, "zeroed"), (70, "zeroed")],
)
@pytest.mark.sweep(quick=7)
def test_long_gates_are_right_under_pennylanes_own_rules(controls, helpers, kind):
    oracle = tsaikuo_oracle(lambda x: x == 2**controls - 1, bits=controls, method="trace", effort=0)
    wires, work = range(controls + 1), range(controls + 1, controls + 1 + helpers)
    own = qml.MultiControlledX(wires, work_wires=work, work_wire_type=kind)
    ops = transformed(decompose_oracles, [own], to="mcx")
    if kind == "zeroed" or not oracle.min_work_wires:
        ops += [oracle(wires=wires, work_wires=work, work_wire_type=kind)] * 2
    rng = random.Random(0)
    rows = [
        [int(wire != off) for wire in range(controls)] + [0] + [rng.getrandbits(kind == "borrowed") for _ in work]
        for off in [None, *range(controls)] * 4
    ]
    ends, _ = run_flips(by_pennylanes_rules(ops), rows)
    assert ends == [[*row[:controls], int(all(row[:controls])), *row[controls + 1 :]] for row in rows]


def test_a_tables_long_gate_keeps_its_target():
    oracle = tsaikuo_oracle(lambda x: x == 2**20 - 1, bits=20, vectorized=True, effort=0)
    ops = transformed(
        qml.decompose, [oracle(wires=range(21), work_wires=[21, 22])], gate_set={"X", "CNOT", "Toffoli", "I"}
    )
    row = [int(bit) for bit in "11101111111111111111011"]
    assert run_flips(ops, [row])[0] == [row]


@pytest.mark.parametrize("transform", [lambda qnode: qnode, decompose_oracles, fast_simulation])
@pytest.mark.parametrize("controls", [0, 1, 2])
@pytest.mark.sweep(quick=4)
def test_the_metric_tensor_of_an_angle_is_the_variance(transform, controls, graph):
    wires = range(3 + controls)
    layer = [qml.RY(angle, wire) for angle, wire in zip([0.3, 0.4, 0.8, 1.9, 2.2], wires)]

    @qml.qnode(qml.device("default.qubit", wires=len(wires) + 1))
    def circuit(angle):
        for gate in layer:
            qml.apply(gate)
        op = cut.phase(angle, wires=range(3))
        if controls:
            qml.ctrl(op, wires[3:], [1, 0][:controls])
        return qml.expval(qml.X(0))

    chances = abs(apply(layer, np.eye(2 ** len(wires))[0], wires)) ** 2
    values = np.kron(np.array(cut.table), [[1], [0, 1], [0, 0, 1, 0]][controls])
    variance = chances @ values**2 - (chances @ values) ** 2
    assert controls or variance == pytest.approx(0.254, abs=1e-3)
    for metric in (qml.metric_tensor, qml.adjoint_metric_tensor):
        assert metric(transform(circuit))(qml.numpy.array(0.5)) == pytest.approx(variance)


@pytest.mark.parametrize("function", [lambda a, b: a + b, lambda a, b: a & b, lambda a, b: 2])
@pytest.mark.parametrize("wires", [[0, 1], [2, 1], [1, 2]])
@pytest.mark.sweep(quick=2)
def test_the_metric_tensor_among_other_trained_gates(function, wires):
    @qml.qnode(qml.device("default.qubit", wires=4))
    def circuit(angles):
        for wire in range(3):
            qml.RY(angles[wire], wire)
        tsaikuo_oracle(function).phase(angles[3], wires=wires)
        for wire in range(3):
            qml.RX(angles[4], wire)
        return qml.expval(qml.Z(0))

    angles = qml.numpy.array([0.3, 1.1, 2.0, 0.5, 0.7])
    np.testing.assert_allclose(
        qml.metric_tensor(circuit)(angles), qml.adjoint_metric_tensor(circuit)(angles), atol=1e-9
    )


@pytest.mark.parametrize("work", [None, [10, 11]])
def test_a_round_of_a_search_stays_two_steps(work):
    oracle = tsaikuo_oracle(lambda x: x == 5, bits=10, effort=0)
    tape = qml.tape.make_qscript(lambda: (grover(oracle, rounds=3, work_wires=work), qml.probs(range(10))))()
    [fast], _ = fast_simulation(tape)
    assert len(fast.operations) == len(tape.operations) == 10 + 2 * 3


def test_the_adjoint_metric_tensor_passes_through_an_oracle():
    @qml.qnode(qml.device("default.qubit"))
    def circuit(angles):
        qml.RY(angles[0], 0)
        qml.ctrl(tsaikuo_oracle(lambda a: not a)(wires=[1, 2]), 0)
        qml.RY(angles[1], 2)
        return qml.expval(qml.Z(2))

    angles = qml.numpy.array([0.4, 0.9])
    np.testing.assert_allclose(
        qml.adjoint_metric_tensor(circuit)(angles), qml.metric_tensor(circuit, aux_wire=3)(angles), atol=1e-9
    )


def test_the_matrix_under_fast_simulation_has_a_gradient_and_a_batch():
    matrix = qml.matrix(fast_simulation(lambda angle: cut.phase(angle, wires=range(3))), wire_order=range(3))
    assert qml.grad(lambda angle: qml.math.imag(matrix(angle)[2, 2]))(qml.numpy.array(0.3)) == pytest.approx(
        2 * np.cos(0.6)
    )
    np.testing.assert_allclose(matrix(np.array([0.1, 0.2]))[:, 2, 2], np.exp([0.2j, 0.4j]))


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize(
    ("make", "others"),
    [
        (lambda: [qml.X(5), every(wires=[0, 1, 2, 3, 5])], [qml.expval(qml.Z(4))]),
        (lambda: [qml.X(0), qml.MultiControlledX(range(5), work_wires=[5])], []),
        (lambda: [qml.X(1), qml.MultiControlledX([3, 2, 1, 0], [0, 0, 1], work_wires=[9])], []),
        (lambda: [qml.H(0), qml.GroverOperator(range(4), work_wires=[4])], []),
        (lambda: [qml.X("b"), every(wires=["e", "d", "c", "b", "a"], work_wires=["w"], work_wire_type="zeroed")], []),
    ],
)
def test_measurements_without_wires_keep_their_meaning(transform, make, others):
    measurements = [qml.probs(), qml.state(), *others]
    for before, after in zip(run(make(), measurements), run(make(), measurements, transform)):
        np.testing.assert_allclose(after, before, atol=1e-9, strict=True)


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_trainable_parameters_that_were_set_by_hand(transform):
    def tape(angles):
        ops = [qml.RY(angles[0], 0), qml.RY(angles[1], 1), every(wires=range(5)), cut.phase(angles[2], wires=range(3))]
        return qml.tape.QuantumScript([*ops, qml.RX(angles[3], 1)], [qml.expval(qml.Z(1))], trainable_params=[1, 2])

    [first], [second] = (transform(tape(angles))[0] for angles in ([0.1, 0.2, 0.3, 0.4], [0.1, 0.7, 0.9, 0.4]))
    pairs = zip(*(result.get_parameters(trainable_only=False) for result in (first, second)))
    assert first.trainable_params == [index for index, (a, b) in enumerate(pairs) if a != b] != []


def test_a_measured_wire_is_not_borrowed():
    @decompose_oracles
    @qml.qnode(qml.device("default.qubit", wires=6))
    def circuit():
        qml.BasisState(15, range(4))
        qml.H(5)
        qml.cond(qml.measure(5), every)(wires=range(5))
        return qml.probs(4)

    np.testing.assert_allclose(circuit(), [0.5, 0.5])


def test_an_unsigned_angle_is_undone():
    op = qml.adjoint(cut.phase(np.uint8(3), wires=range(3)), lazy=False)
    np.testing.assert_allclose(qml.matrix(op), np.diag(np.exp(-3j * np.array(cut.table))), atol=1e-9)


def test_too_many_rounds_are_refused():
    with pytest.raises(TsaiKuoError, match="limit is 100,000"):
        qml.tape.make_qscript(grover)(every, range(4), rounds=10**12)[-1].decomposition()


@pytest.mark.parametrize("method", ["backprop", "adjoint"])
def test_a_plain_qnode_takes_wide_oracles_in_one_step(method, monkeypatch):
    monkeypatch.setattr(qml.MultiControlledX, "__init__", None)
    wide = tsaikuo_oracle(lambda x: x % 1000 == 7, bits=14, vectorized=True, effort=0)

    @qml.qnode(qml.device("default.qubit"), diff_method=method)
    def circuit(angle):
        grover(wide, rounds=2)
        qml.RY(angle, 14)
        qml.ctrl(qml.adjoint(wide(wires=[*range(14), 15])), 14)
        return qml.expval(qml.Z(15))

    success = np.sin(5 * np.arcsin(np.sqrt(17 / 2**14))) ** 2
    assert qml.grad(circuit)(qml.numpy.array(0.6)) == pytest.approx(-success * np.sin(0.6))


def test_simulating_work_wires_warns_once():
    default_qubit._warn_of_work_wires.cache_clear()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(2):
            run([every(wires=range(5), work_wires=range(5, 17), work_wire_type="zeroed")], [qml.probs(4)])
    assert ["fast_simulation" in str(warning.message) for warning in caught] == [True]
