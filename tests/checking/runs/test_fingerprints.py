"""Runs on named values: what is undone is seen to be, and what is not, is not."""

import pytest
from networks import random_flips

from pennylane_tsaikuo.checking.runs.fingerprints import ONE, NamedRun, Names, TrustingRun
from pennylane_tsaikuo.circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    SIGN,
    TURN,
    UNDO,
    Addend,
    Addition,
    Program,
    Step,
    undone,
)

PLUS = Step(ADD, SIGN, (), addition=Addition((0, 1, 2), 3, (Addend((3,), 5), Addend((3, 4), -2))))


def run(steps, own, work=0, kind=NamedRun):
    names = Names()
    start = names.fresh(own)
    return kind(Program(own, work, tuple(steps)), start, names), start


def test_the_laws_of_and_that_need_no_new_name():
    names = Names()
    a, b = names.fresh(2)
    assert (names.and_(a, 0), names.and_(ONE, a), names.and_(a, a), names.and_(a, a ^ ONE)) == (0, a, a, 0)
    assert names.and_(a, b) == names.and_(b, a) not in (0, ONE, a, b, a ^ b, names.and_(a ^ ONE, b))


@pytest.mark.parametrize("seed", range(8))
def test_steps_and_their_mirror_leave_every_name(seed):
    steps = random_flips(seed, 6, 30)
    ended, start = run([*steps, *undone(steps)], 6)
    assert ended.wires == start and not ended.sign


@pytest.mark.parametrize("left_out", range(0, 20, 3))
def test_a_mirror_that_lacks_a_step_does_not(left_out):
    steps = random_flips(1, 6, 20)
    ended, start = run([*steps, *undone(steps[:left_out] + steps[left_out + 1 :])], 6)
    assert ended.wires != start or ended.sign


def test_a_gate_that_acts_on_one_input_in_2_to_the_64_is_seen():
    rare = Step(FLIP, 64, tuple(range(0, 128, 2)))
    once, start = run([rare], 65)
    assert once.wires[64] != start[64] and run([rare, rare], 65)[0].wires == start


def test_a_sum_is_taken_away_again_from_either_side():
    for steps in ([PLUS, *undone([PLUS])], [*undone([PLUS]), PLUS]):
        ended, start = run(steps, 5)
        assert ended.wires == start
    assert not set(run([PLUS], 5)[0].wires[:3]) & set(start)


@pytest.mark.parametrize("change", [Step(FLIP, 3, ()), Step(FLIP, 4, (6,)), Step(FLIP, 1, (8,))])
def test_a_sum_is_not_taken_away_once_a_term_or_the_register_has_changed(change):
    ended, start = run([PLUS, change, *undone([PLUS]), change], 5)
    assert ended.wires[:3] != start[:3]


def test_turns_on_a_value_and_on_its_negation_cancel():
    turn, negate = Step(TURN, SIGN, (), spectrum=(((0, 1), 0.5),)), Step(FLIP, 0, ())
    assert run([turn, negate, turn], 2)[0].phase == {}
    twice, (a, b) = run([turn, turn], 2)
    assert twice.phase == {(a ^ b) & ~ONE: -1.0 if (a ^ b) & ONE else 1.0}


def test_a_claim_is_noted_by_both_and_believed_by_one():
    # The wire is cleared by another spelling of its AND, which names cannot recognise.
    steps = [Step(FLIP, 2, (0, 2), CLEAN), Step(FLIP, 1, (0,)), Step(FLIP, 2, (0, 3), CLEAN | UNDO)]
    (doubting, _), (trusting, _) = (run(steps, 2, 1, kind) for kind in (NamedRun, TrustingRun))
    assert doubting.wires[2] and not trusting.wires[2]
    assert any(doubting.claims) and any(trusting.claims)
