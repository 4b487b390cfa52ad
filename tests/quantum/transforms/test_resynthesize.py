import random

import numpy as np
import pennylane as qml
import pytest
from reference import count, images, transformed

from pennylane_tsaikuo import decompose_oracles, resynthesize


def cnots(ops):
    lowered = transformed(decompose_oracles, ops)
    return count(lowered) + 3 * count(lowered, "SWAP")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.sweep(quick=1)
def test_random_runs_stay_equal_and_never_get_dearer(seed):
    rng = random.Random(seed)
    width = (3, 4, 5, 6, 12)[seed % 5]
    kinds = [(qml.X, 1), (qml.CNOT, 2), (qml.SWAP, 2), (qml.Toffoli, 3), (qml.CSWAP, 3), (qml.MultiControlledX, 3)]
    ops = [kind(rng.sample(range(width), size)) for kind, size in rng.choices(kinds, k=12)]
    result = transformed(resynthesize, ops)
    assert images(result, range(width)).tolist() == images(ops, range(width)).tolist()
    assert cnots(result) <= cnots(ops)


def test_a_table_written_row_by_row_gets_much_cheaper():
    rows = [[x >> bit & 1 for bit in range(6)] for x in range(64) if x >> 3 < x & 7]
    ops = [qml.MultiControlledX(range(7), row) for row in rows]
    result = transformed(resynthesize, ops)
    assert images(result, range(7)).tolist() == images(ops, range(7)).tolist()
    assert cnots(result) < 0.75 * cnots(ops)


def test_everything_else_is_left_alone():
    def circuit(angles):
        qml.RY(angles[0], "b")
        qml.Toffoli(["b", "c", "a"])
        qml.Toffoli(["c", "b", "a"])
        qml.CRX(angles[1], ["b", "d"])
        qml.CNOT(["d", "b"])
        return qml.probs()

    plain = qml.QNode(circuit, qml.device("default.qubit"))
    angles = qml.numpy.array([0.3, 0.9])
    tape = qml.workflow.construct_tape(resynthesize(plain))(angles)
    assert [op.name for op in tape.operations if op.name != "Identity"] == ["RY", "CRX", "CNOT"]
    np.testing.assert_allclose(resynthesize(plain)(angles), plain(angles))
    np.testing.assert_allclose(qml.jacobian(resynthesize(plain))(angles), qml.jacobian(plain)(angles))
