"""The provers by themselves, on gates that are written out here."""

import random

import numpy as np
import pytest
from reference import unitary

from pennylane_tsaikuo.checking.fingerprints import NamedRun, Names
from pennylane_tsaikuo.checking.parts.diagrams import Diagrams
from pennylane_tsaikuo.checking.parts.flips import prove_flip
from pennylane_tsaikuo.checking.parts.product_states import ProductState
from pennylane_tsaikuo.checking.parts.rotations import prove_turn
from pennylane_tsaikuo.circuits.program import FLIP, LOOSE, Program, Step, undone
from pennylane_tsaikuo.errors import InternalFault


def margolus(first, second, target):
    half = [("h", target, 0), ("p", target, 0.25), ("cx", target, first), ("p", target, -0.25)]
    return [*half, ("cx", target, second), *backwards(half)]


def backwards(ops):
    return [(kind, wire, -by if kind == "p" else by) for kind, wire, by in reversed(ops)]


@pytest.mark.parametrize("width", [3, 12], ids=["by its matrix", "by its paths"])
def test_a_toffoli_up_to_a_phase(width):
    loose, ops = Step(FLIP, 2, (0, 2), LOOSE), margolus(0, 1, 2)
    proof = prove_flip(loose, tuple(ops), width)
    assert proof.stray is not None and not proof.is_sampled
    for step, wrong in [(loose.with_flags(0), ops), *((loose, ops[:k] + ops[k + 1 :]) for k in range(len(ops)))]:
        with pytest.raises(InternalFault):
            prove_flip(step, tuple(wrong), width)


def test_a_turn():
    spectrum, ops = (((0, 1), 0.5),), [("t", -1, 0.5), ("cx", 1, 0), ("t", 1, -1.0), ("cx", 1, 0)]
    assert np.allclose(unitary(ops, 2, 0.3), np.diag(np.exp(0.15j * np.array([1, -1, -1, 1]))))
    prove_turn(spectrum, ops)
    for place in range(len(ops)):
        with pytest.raises(InternalFault):
            prove_turn(spectrum, ops[:place] + ops[place + 1 :])


@pytest.mark.parametrize("state", range(8))
def test_a_product_state_ends_where_the_matrix_says(state):
    ops = margolus(0, 1, 2) + margolus(2, 0, 1)
    run = ProductState([state >> wire & 1 for wire in range(3)], 10_000)
    run.run(ops, 0.0)
    bits, amplitude = run.outcome()
    assert np.isclose(unitary(ops, 3)[sum(bit << wire for wire, bit in enumerate(bits)), state], amplitude)
    assert np.isclose(abs(amplitude), 1)


@pytest.mark.parametrize("seed", range(4))
def test_diagrams_are_equal_just_where_functions_are(seed):
    rng, diagrams = random.Random(seed), Diagrams(10**6)
    known = [(diagrams.variable(bit), sum((row >> bit & 1) << row for row in range(16))) for bit in range(4)]
    for _ in range(200):
        (a, x), (b, y) = rng.choices(known, k=2)
        known.append((diagrams.and_(a, b ^ 1), x & ~y) if rng.random() < 0.4 else (diagrams.xor(a, b), x ^ y))
    assert len(set(known)) == len(dict(known)) == len({column for _, column in known}) < len(known)


def test_names_see_a_gate_that_acts_once_in_2_to_the_64():
    names, rare = Names(), Step(FLIP, 64, tuple(range(0, 128, 2)))
    frame, start = [Step(FLIP, wire + 1, (2 * wire,)) for wire in range(63)], names.fresh(65)
    for centre, is_nothing in (([rare], False), ([rare, rare], True)):
        assert (NamedRun(Program(65, 0, (*frame, *centre, *undone(frame))), start, names).wires == start) == is_nothing
