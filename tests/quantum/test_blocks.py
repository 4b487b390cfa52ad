"""PennyLane's operations read back into circuits."""

import numpy as np
import pennylane as qml
import pytest
from reference import unitary_of_masks

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.quantum.blocks import holds, is_oracle, read_block, runs

ORACLE = tsaikuo_oracle([1, 2, 3, 0], preserve=0, effort=0)


def assert_same_matrix(block, ops):
    wanted = qml.matrix(qml.tape.QuantumScript(ops), wire_order=block.wires)
    assert np.allclose(unitary_of_masks(block.circuit.gates, len(block.wires)), wanted)


@pytest.mark.parametrize(
    "op",
    [
        qml.X("a"),
        qml.CZ([1, 0]),
        qml.CSWAP([2, 0, 1]),
        qml.MultiControlledX([3, 1, 0, 2], control_values=[0, 1, 0]),
        qml.ctrl(qml.ctrl(qml.Z(0), 1, False), [2, 3], [True, False]),
        qml.pow(qml.Toffoli([0, 1, 2]), 3),
        qml.adjoint(qml.ctrl(ORACLE(wires=[1, 0]), 2, False)),
    ],
    ids=lambda op: op.name,
)
def test_a_block_has_its_operations_matrix(op):
    assert_same_matrix(read_block(op), [op])


@pytest.mark.parametrize("op", [qml.H(0), qml.CRX(0.1, [0, 1]), qml.pow(qml.X(0), 0.5)], ids=lambda op: op.name)
def test_any_other_gate_has_no_block(op):
    assert read_block(op) is None


def test_wrappers_multiply_an_angle():
    phase = tsaikuo_oracle([0, 3], effort=0).phase(0.5, wires=[0])
    assert read_block(qml.adjoint(qml.pow(phase, 0.5))).angle == -0.25


def test_a_controls_work_wires_are_kept_by_kind():
    op = qml.ctrl(ORACLE(wires=[0, 1], work_wires=[2]), 3, work_wires=[4], work_wire_type="zeroed")
    block, plain = read_block(op), read_block(op, with_helpers=False)
    assert (block.wires, block.zeroed, block.borrowed, plain.zeroed) == ((3, 0, 1), (4,), (2,), ())


def test_bare_gates_in_a_row_are_one_block():
    ops = [qml.CNOT(["a", 1]), qml.SWAP([1, 0]), qml.Z(0), qml.X(0), qml.Toffoli([0, 1, "a"]), ORACLE(wires=[0, 1])]
    found = list(runs(ops))
    assert [(len(run), block is not None) for run, block in found] == [(2, True), (1, False), (2, True), (1, True)]
    assert_same_matrix(found[0][1], ops[:2])


def test_a_flip_between_hadamards_is_joined_as_a_sign():
    ops = [qml.CNOT([0, 1]), qml.H(2), qml.Toffoli([0, 1, 2]), qml.CNOT([1, 2]), qml.H(2), qml.Z(0)]
    [(run, block)] = runs(ops, with_signs=True)
    assert run == ops
    assert_same_matrix(block, ops)
    assert len(list(runs(ops[:4], with_signs=True))) == 3


def test_an_oracle_is_found_at_any_depth():
    op = ORACLE(wires=[0, 1])
    nested = qml.adjoint(qml.prod(qml.H(0), qml.Select([qml.X(0), op], control=[2])))
    assert holds([nested], is_oracle) and not is_oracle(nested)
    assert not holds([qml.adjoint(qml.prod(qml.H(0), qml.X(1)))], is_oracle)
