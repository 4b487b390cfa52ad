"""Additions by rotations, against their permutations."""

import random

import numpy as np
import pytest
from networks import unitary_of_steps
from reference import count_kind, unitary

from pennylane_tsaikuo.circuits.program import ADD, SIGN, Addend, Addition, Step
from pennylane_tsaikuo.lowering.programs.fourier_adder import add_by_rotations

seeds = pytest.mark.parametrize("seed", range(5))


def random_addition(seed):
    rng = random.Random(seed)
    addends = [Addend(tuple(rng.sample(range(4, 7), rng.randint(1, 3))), rng.randint(-16, 16)) for _ in range(seed)]
    return Addition((2, 0, 3, 1), rng.randrange(16), tuple(addends))


def wanted(*additions):
    return unitary_of_steps([Step(ADD, SIGN, (), addition=addition) for addition in additions], 7)


def test_the_fourier_adder():
    ops = add_by_rotations(Addition((0, 1, 2), 3, (Addend((3,), 5), Addend((3, 4), -2))), loose=False)
    images = [s & 24 | s + 3 + 5 * (s >> 3 & 1) - 2 * ((s >> 3 ^ s >> 4) & 1) & 7 for s in range(32)]
    assert np.allclose(unitary(ops, 5), np.eye(32)[:, images])


@seeds
def test_a_loose_addition_is_cheaper_and_right_but_for_phases(seed):
    addition = random_addition(seed)
    exact, loose = (add_by_rotations(addition, is_loose) for is_loose in (False, True))
    assert np.allclose(unitary(exact, 7), wanted(addition))
    assert np.allclose(abs(unitary(loose, 7)), wanted(addition))
    assert count_kind(loose) < count_kind(exact)


@seeds
def test_a_register_at_0_needs_no_first_transform(seed):
    addition = random_addition(seed)
    ops = add_by_rotations(addition._replace(zero=frozenset(range(4))), False)
    assert np.allclose(unitary(ops, 7)[:, ::16], wanted(addition)[:, ::16])
    assert count_kind(ops) < count_kind(add_by_rotations(addition, False))


@seeds
def test_two_additions_share_one_basis(seed):
    first, second = random_addition(seed), random_addition(seed + 1)
    halves = first._replace(is_continued=True), second._replace(continues=True)
    assert np.allclose(
        unitary([op for half in halves for op in add_by_rotations(half, False)], 7), wanted(first, second)
    )
