"""Gates that read parities of wires, on every state."""

import random

import pytest
from networks import after, value_of

from pennylane_tsaikuo.circuits.program import FLIP, Step
from pennylane_tsaikuo.compilation.parities import ONE, ZERO, Emitter, Parity, on, parity_of


class Collector(Emitter):
    def __init__(self):
        self.steps = []

    def emit(self, target, controls, spread=(), flags=0):
        self.steps.append(Step(FLIP, target, controls, flags, spread))


def flipped(factors, target=5):
    (collector := Collector()).flip(target, factors)
    return collector.steps


def random_parity(rng):
    return Parity(frozenset(rng.sample(range(5), rng.randint(0, 3))), rng.getrandbits(1))


def test_a_parity_is_a_value_of_a_group():
    a, b = on(0, 1), on(0).plus(on(3))
    assert a.plus(b) == on(3, 1) and a.plus(a) == ZERO and a.plus(on(0)) == ONE == ZERO.but(1)
    assert a.but(0) is a and a.but(1) == on(0) and a.wire == 0
    assert [parity_of([a, b, ONE], mask) for mask in (0, 0b011, 0b111)] == [ZERO, on(3, 1), on(3)]


def test_adding_one_in_takes_a_cnot_a_wire():
    (collector := Collector()).add_into(4, parity := Parity(frozenset({0, 2, 3}), 1))
    assert sorted(len(step.controls) for step in collector.steps) == [0, 1, 1, 1]
    assert all(after(collector.steps, state) == state ^ value_of(parity, state) << 4 for state in range(32))


@pytest.mark.parametrize("count", range(5))
def test_the_and_of_parities_that_overlap_is_one_gate_and_leaves_them(count):
    rng = random.Random(count)
    for _ in range(12):
        steps = flipped(factors := [random_parity(rng) for _ in range(count)])
        assert sum(step.target == 5 for step in steps) <= 1
        assert all(len(step.controls) <= 1 for step in steps if step.target != 5)
        for state in range(64):
            assert after(steps, state) == state ^ all(value_of(factor, state) for factor in factors) << 5


def test_factors_that_contradict_each_other_take_no_gate():
    assert flipped([on(0), on(0, 1)]) == flipped([on(1), ZERO]) == flipped([on(0), on(1), on(0).plus(on(1))]) == []


def test_a_factor_that_follows_from_the_others_is_no_control():
    assert flipped([on(0), on(1), on(0).plus(on(1, 1)), ONE, on(0)]) == [Step(FLIP, 5, (0, 2))]


def test_the_second_of_two_factors_stays_spread():
    [step] = flipped([on(0, 1), Parity(frozenset({1, 2, 4}))])
    assert step.controls[0] == 1 and {step.controls[1] >> 1, *step.spread} == {1, 2, 4}
