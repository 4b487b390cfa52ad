"""The sum over paths, against the matrix of the same gates."""

import random

import numpy as np
import pytest
from reference import random_ops, unitary

from pennylane_tsaikuo.checking.parts.diagrams import TooLarge
from pennylane_tsaikuo.checking.parts.wide_gates import action_of
from pennylane_tsaikuo.circuits.elementary import GLOBAL


def loose_toffoli(a, b, target):
    """Margolus's gate: a Toffoli up to a phase, which is its own inverse."""
    turns = [("p", target, 0.25), ("cx", target, a), ("p", target, -0.25)]
    return [("h", target, 0), *turns, ("cx", target, b), *turns, ("h", target, 0)]


def inverse(ops):
    return [(kind, wire, -argument if kind == "p" else argument) for kind, wire, argument in reversed(ops)]


def in_the_other_basis(ops, wires):
    turns = [("h", wire, 0) for wire in wires]
    return [*turns, *ops, *turns]


def matrix_of(action, width, zero=()):
    """Each basis state is a conjunction of the variables, and a function holds on it if their AND is not 0."""
    diagrams, matrix = action.diagrams, np.zeros((2**width, 2**width), complex)
    for state in range(2**width):
        if any(state >> wire & 1 for wire in zero):
            continue
        row = 1
        for wire in set(range(width)).difference(zero):
            row = diagrams.and_(row, action.start[wire] ^ 1 ^ state >> wire & 1)
        image = sum(bool(diagrams.and_(row, held)) << wire for wire, held in enumerate(action.wires))
        turns = sum(bool(diagrams.and_(row, digit)) / 2**place for place, digit in enumerate(action.phase))
        matrix[image, state] = np.exp(1j * np.pi * turns)
    return matrix


def assert_follows(ops, width, zero=()):
    wanted = unitary(ops, width)
    wanted[:, [any(state >> wire & 1 for wire in zero) for state in range(2**width)]] = 0
    np.testing.assert_allclose(matrix_of(action_of(ops, width, zero), width, zero), wanted, atol=1e-9)


def random_pieces(seed, width):
    rng, ops = random.Random(seed), []
    for _ in range(6):
        a, b, c = rng.sample(range(width), 3)
        ops += rng.choice(
            [
                loose_toffoli(a, b, c),
                [("cx", a, b), ("p", a, rng.choice([0.25, -0.125, 1.0])), ("x", c, 0)],
                [("cp", a, (b, 0.5)), ("p", GLOBAL, 0.75)],
                in_the_other_basis([("cx", a, b)], [a, b]),
                in_the_other_basis([("cx", a, b), ("cx", b, c), ("p", c, 1.0)], [a, b, c]),
            ]
        )
    return ops


@pytest.mark.parametrize("seed", range(12))
def test_permutations_with_phases(seed):
    assert_follows(random_pieces(seed, 4), 4)


@pytest.mark.parametrize("zero", [(0,), (3,), (1, 2)])
def test_a_wire_at_0_has_no_variable(zero):
    assert_follows(ops := random_pieces(sum(zero), 4), 4, zero)
    assert [wire for wire, held in enumerate(action_of(ops, 4, zero).start) if not held] == list(zero)


@pytest.mark.parametrize("seed", range(6))
def test_any_gates_and_their_mirror_do_nothing(seed):
    ops = random_ops(seed, 3, 10, angles=(0.25, -0.5, 1.0))
    action = action_of([*ops, *inverse(ops)], 3, ())
    assert action.wires == action.start and not any(action.phase)


def test_two_patches_that_other_wires_have_acted_on_merge():
    first, second = (
        [("h", 0, 0), ("p", 0, 0.5), ("cx", 0, 2)],
        [("h", 1, 0), ("p", 1, 0.25), ("cx", 1, 3), ("cx", 1, 2)],
    )
    ops = [*first, *second, ("cx", 1, 0)]
    assert_follows([*ops, ("p", 2, 0.25), *inverse(ops), ("cx", 3, 0)], 4)


def test_a_ladder_on_81_wires_is_one_and():
    count = 41
    rungs = [loose_toffoli(0 if k == 1 else count + k - 2, k, count + k - 1) for k in range(1, count)]
    up = [op for rung in rungs for op in rung]
    action = action_of([*up, ("p", 2 * count - 2, 1.0), *inverse(up)], 2 * count - 1, range(count, 2 * count - 1))
    everywhere = 1
    for held in action.start[:count]:
        everywhere = action.diagrams.and_(everywhere, held)
    assert action.wires == action.start and action.phase[0] == everywhere and not any(action.phase[1:])


@pytest.mark.parametrize(
    ("ops", "width"),
    [
        ([("h", 0, 0)], 1),
        ([("h", 0, 0), ("p", 0, 0.25), ("h", 0, 0)], 1),
        ([("t", 0, 1.0)], 1),
        ([], 601),
        ([("h", 0, 0), *(("cx", wire, 0) for wire in range(1, 12))], 12),
    ],
    ids=["a superposition", "a partial turn", "a trained angle", "too many wires", "too large a patch"],
)
def test_what_it_cannot_follow_is_no_pass(ops, width):
    with pytest.raises(TooLarge):
        action_of(ops, width, ())
