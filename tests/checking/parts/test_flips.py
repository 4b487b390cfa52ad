"""The provers of one step, on gates that are written out here."""

import random

import numpy as np
import pytest
from reference import random_ops, unitary

from pennylane_tsaikuo.checking.parts.diagrams import Diagrams, TooLarge
from pennylane_tsaikuo.checking.parts.flips import prove_flip
from pennylane_tsaikuo.checking.parts.product_states import ProductState, TooEntangled
from pennylane_tsaikuo.checking.parts.wide_gates import action_of
from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, LOOSE, Step
from pennylane_tsaikuo.errors import InternalFault

both_provers = pytest.mark.parametrize("width", [3, 12], ids=["by its matrix", "by its paths"])


def margolus(first, second, target):
    half = [("h", target, 0), ("p", target, 0.25), ("cx", target, first), ("p", target, -0.25)]
    return [*half, ("cx", target, second), *backwards(half)]


def backwards(ops):
    return [(kind, wire, -by if kind == "p" else by) for kind, wire, by in reversed(ops)]


@both_provers
def test_a_toffoli_up_to_a_phase(width):
    loose, ops = Step(FLIP, 2, (0, 2), LOOSE), margolus(0, 1, 2)
    proof = prove_flip(loose, tuple(ops), width)
    assert proof.stray is not None and not proof.is_sampled
    for step, wrong in [(loose.with_flags(0), ops), *((loose, ops[:k] + ops[k + 1 :]) for k in range(len(ops)))]:
        with pytest.raises(InternalFault):
            prove_flip(step, tuple(wrong), width)


@both_provers
def test_an_and_is_exact_only_onto_0(width):
    ops = (*margolus(0, 1, 2), ("p", 2, -0.5))
    assert prove_flip(Step(FLIP, 2, (0, 2), CLEAN), ops, width).stray is None
    with pytest.raises(InternalFault):
        prove_flip(Step(FLIP, 2, (0, 2)), ops, width)


@both_provers
def test_a_global_phase_is_no_exact_gate_and_depends_on_no_wire(width):
    ops = ("cx", 1, 0), ("p", -1, 0.5)
    assert prove_flip(Step(FLIP, 1, (0,), LOOSE), ops, width).stray == ()
    with pytest.raises(InternalFault):
        prove_flip(Step(FLIP, 1, (0,)), ops, width)


def test_the_paths_of_a_sign_on_60_wires():
    ladder = [op for k in range(59) for op in margolus(60 + k - 1 if k else 0, k + 1, 60 + k)]
    found = action_of([*ladder, ("p", 118, 1.0), *backwards(ladder)], 119, range(60, 119))
    every = 1
    for wire in found.start[:60]:
        every = found.diagrams.and_(every, wire)
    assert (found.wires, found.phase[0], any(found.phase[1:])) == (found.start, every, False)


def test_gates_that_leave_a_superposition_have_no_paths():
    with pytest.raises(TooLarge):
        action_of([("h", 0, 0), ("cx", 1, 0)], 2, ())


@pytest.mark.parametrize("state", range(8))
def test_a_product_state_ends_where_the_matrix_says(state):
    ops = margolus(0, 1, 2) + margolus(2, 0, 1)
    run = ProductState([state >> wire & 1 for wire in range(3)], 10_000)
    run.run(ops, 0.0)
    bits, amplitude = run.outcome()
    assert np.isclose(unitary(ops, 3)[sum(bit << wire for wire, bit in enumerate(bits)), state], amplitude)
    assert np.isclose(abs(amplitude), 1)


@pytest.mark.parametrize("seed", range(8))
def test_entangled_wires_come_apart_again(seed):
    ops, run = random_ops(seed, 5, 60), ProductState([1, 0, 1, 1, 0])
    run.run([*ops, ("p", -1, 0.5), *backwards(ops)])
    assert run.outcome() == ([1, 0, 1, 1, 0], pytest.approx(1j))


def test_a_superposition_is_no_outcome_and_a_large_one_is_given_up():
    (run := ProductState([0, 0])).run([("h", 0, 0), ("cx", 1, 0)])
    assert run.outcome() is None
    with pytest.raises(TooEntangled):
        ProductState([0] * 12, spare=500).run(random_ops(0, 12, 400))


@pytest.mark.parametrize("seed", range(4))
def test_diagrams_are_equal_just_where_functions_are(seed):
    rng, diagrams = random.Random(seed), Diagrams(10**6)
    known = [(diagrams.variable(bit), sum((row >> bit & 1) << row for row in range(16))) for bit in range(4)]
    for _ in range(200):
        (a, x), (b, y) = rng.choices(known, k=2)
        known.append((diagrams.and_(a, b ^ 1), x & ~y) if rng.random() < 0.4 else (diagrams.xor(a, b), x ^ y))
    assert len(set(known)) == len(dict(known)) == len({column for _, column in known}) < len(known)


def test_a_diagram_knows_its_variables_and_its_budget():
    diagrams = Diagrams(4)
    a, b, c = map(diagrams.variable, range(3))
    assert diagrams.support([diagrams.xor(diagrams.xor(a, c), a), b ^ 1]) == {1, 2}
    with pytest.raises(TooLarge):
        diagrams.and_(diagrams.xor(diagrams.xor(a, b), c), diagrams.and_(b, c))
