"""Merging CNOTs keeps the matrix, with its global phase."""

import numpy as np
import pytest
from reference import count_kind, is_clifford_t, random_ops, unitary

from pennylane_tsaikuo.lowering.cleanup.cnot_merging import merge_cnots

CX, REVERSED = ("cx", 1, 0), ("cx", 0, 1)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("coarse", [False, True])
def test_random_gates(seed, coarse):
    ops = random_ops(seed, 2 + seed % 2, 60, (0.25, -0.25, 0.5, 1.0))
    merged = merge_cnots(ops, coarse)
    assert np.allclose(unitary(merged, 3), unitary(ops, 3))
    assert count_kind(merged) <= count_kind(ops)
    assert is_clifford_t(merged) or not coarse


@pytest.mark.parametrize(
    ("ops", "fine", "coarse"),
    [
        ([CX, ("x", 0, 0), CX], 0, 0),
        ([CX, ("p", 1, 1.0), ("cx", 2, 0), CX], 1, 1),
        ([CX, ("h", 0, 0), ("h", 1, 0), REVERSED], 0, 0),
        ([CX, ("p", 1, 0.5), CX], 1, 2),
        ([CX, ("p", 1, 0.25), CX], 2, 2),
        ([CX, ("t", 1, 1.0), CX], 2, 2),
        ([CX, ("cx", 2, 1), CX], 3, 3),
    ],
    ids=["an X", "a Z and a third wire", "turned round", "an S", "a T", "a trained phase", "the target is read"],
)
def test_what_stands_between_two_cnots(ops, fine, coarse):
    for is_coarse, count in ((False, fine), (True, coarse)):
        merged = merge_cnots(ops, is_coarse)
        assert count_kind(merged) == count
        assert np.allclose(unitary(merged, 3, 0.4), unitary(ops, 3, 0.4))
