"""The kernels by which default.qubit applies an oracle, against the gates of its decomposition."""

import numpy as np
import pennylane as qml
import pytest
from pennylane.devices.qubit import apply_operation
from reference import apply, random_state

from pennylane_tsaikuo import TruthTable, tsaikuo_oracle
from pennylane_tsaikuo.quantum.operations import TsaiKuoDiffusion, TsaiKuoOracle

VALUES = [3, 0, 5, 1, 6, 2, 7, 4]
PERMUTATION = tsaikuo_oracle(TruthTable.from_values(VALUES), preserve=0, effort=0)
VOTE = tsaikuo_oracle("00010111", effort=0)
COST = tsaikuo_oracle(TruthTable.from_values([0, 3, 1, 1]), effort=0)
OPERATIONS = {
    "a permutation": lambda: PERMUTATION(wires=[3, 0, 2]),
    "a sign": lambda: VOTE.phase(wires=[4, 1, 0]),
    "an angle": lambda: COST.phase(0.3, wires=[2, 1]),
    "a reflection": lambda: TsaiKuoDiffusion(wires=[3, 1, 0], count=3),
    "with a borrowed wire": lambda: VOTE(wires=[2, 0, 3, 1], work_wires=[4], work_wire_type="borrowed"),
    "an adjoint": lambda: qml.adjoint(PERMUTATION(wires=[1, 2, 0])),
    "a power": lambda: qml.pow(PERMUTATION(wires=[1, 4, 0]), 3),
    "open controls": lambda: qml.ctrl(PERMUTATION(wires=[1, 2, 0]), [4, 3], [0, 1]),
    "an adjoint reflection": lambda: qml.adjoint(TsaiKuoDiffusion(wires=[0, 4], count=2)),
}


def by_gates(op, state):
    return apply(op.decomposition(), state, range(5)).reshape((2,) * 5)


@pytest.mark.parametrize("make", OPERATIONS.values(), ids=OPERATIONS)
def test_one_state_and_a_batch(make):
    op, states = make(), np.array([random_state(5, seed).reshape((2,) * 5) for seed in (0, 1)])
    wanted = [by_gates(op, state) for state in states]
    np.testing.assert_allclose(apply_operation(op, states[0]), wanted[0], atol=1e-9)
    np.testing.assert_allclose(apply_operation(op, states, is_state_batched=True), wanted, atol=1e-9)


def test_a_permutation_sends_each_state_to_its_value():
    for row, value in enumerate(VALUES):
        state = apply_operation(PERMUTATION(wires=range(3)), np.eye(8)[row].reshape(2, 2, 2))
        assert state.ravel().tolist() == np.eye(8)[value].tolist()


def test_a_batch_of_angles_makes_a_batch_of_states():
    angles, state = np.array([0.1, -2.0, 0.7]), random_state(2)
    found = apply_operation(COST.phase(angles, wires=[0, 1]), state.reshape(2, 2))
    np.testing.assert_allclose(found.reshape(3, 4), np.exp(1j * np.outer(angles, [0, 3, 1, 1])) * state)


def test_other_wrapped_gates_go_the_usual_way():
    op, state = qml.adjoint(qml.ctrl(qml.RX(0.4, 2), [0, 4])), random_state(5).reshape((2,) * 5)
    np.testing.assert_allclose(apply_operation(op, state).ravel(), apply([op], state, range(5)))


def test_the_device_keeps_an_oracle_whole():
    tape = qml.tape.QuantumScript([PERMUTATION(wires=range(3)), COST.phase(0.2, wires=[0, 1])], [qml.probs([0])])
    [prepared], _ = qml.device("default.qubit").preprocess_transforms()([tape])
    assert prepared.operations == tape.operations


def test_controls_are_built_into_one_oracle():
    first, built, last = qml.ctrl(PERMUTATION(wires=range(3)), ["on", "off"], [1, 0]).decomposition()
    assert first == last == qml.X("off") and isinstance(built, TsaiKuoOracle)
    assert built.wires.tolist() == ["on", "off", 0, 1, 2]
    assert qml.ctrl(qml.SWAP([0, 1]), [2, 3]).decomposition()[0].name != built.name
