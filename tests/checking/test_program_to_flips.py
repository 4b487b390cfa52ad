"""Each kind of step as plain flips and as Toffolis, on every state; and a spoilt expansion is refused."""

import pytest
from networks import with_sign

from pennylane_tsaikuo.checking import program_to_flips
from pennylane_tsaikuo.checking.established import EVERY_INPUT, PROVED, SAMPLED, Check, on_rows
from pennylane_tsaikuo.checking.program_to_flips import flips_of, flips_of_step, toffolis_of
from pennylane_tsaikuo.circuits.program import ADD, FLIP, LOOKUP, SIGN, TURN, UNDO, Addend, Addition, Program, Step
from pennylane_tsaikuo.errors import InternalFault

SUM = Addition((0, 1, 2), 5, (Addend((3,), 3), Addend((3, 4), -2), Addend((5,), 7)))
STEPS = {
    "spread": Step(FLIP, 0, (2, 5), spread=(3, 4)),
    "lookup": Step(LOOKUP, 5, (0, 3, 4), cubes=((0b011, 0b100), (0, 0b001), (0b110, 0))),
    "addition": Step(ADD, SIGN, (), addition=SUM),
    "subtraction": Step(ADD, SIGN, (), UNDO, addition=SUM),
}
each_kind = pytest.mark.parametrize("step", STEPS.values(), ids=STEPS)


@each_kind
def test_flips_do_what_their_step_does(step):
    flips = flips_of(Program(6, 0, (step,)))
    assert all(flip.kind == FLIP and not flip.spread for flip in flips)
    assert all(with_sign(flips, state) == with_sign([step], state) for state in range(64))


@each_kind
@pytest.mark.parametrize("fault", ["first lost", "last lost", "control negated", "one more"])
def test_spoilt_flips_are_refused(step, fault, monkeypatch):
    flips = flips_of_step(step)
    place = max(range(len(flips)), key=lambda index: len(flips[index].controls))
    *controls, last = flips[place].controls
    negated = [*flips[:place], flips[place]._replace(controls=(*controls, last ^ 1)), *flips[place + 1 :]]
    spoilt = {"first lost": flips[1:], "last lost": flips[:-1], "control negated": negated}
    monkeypatch.setattr(program_to_flips, "plain_steps", lambda _: spoilt.get(fault, [*flips, Step(FLIP, 2, ())]))
    with pytest.raises(InternalFault, match="multi-controlled gates failed"):
        flips_of_step(step)


def test_a_turn_and_a_plain_flip_stay_as_they_are():
    steps = Step(TURN, SIGN, (), spectrum=(((0,), 0.5),)), Step(FLIP, 1, (0, 5))
    assert flips_of(Program(3, 0, steps)) == list(steps)


@pytest.mark.parametrize(("work", "borrowed"), [(3, 0), (1, 0), (0, 1), (0, 3), (1, 2)])
@pytest.mark.parametrize("target", [5, SIGN])
def test_toffolis_on_zeroed_and_on_borrowed_wires(work, borrowed, target):
    step = Step(FLIP, target, (0, 3, 4, 7, 8))
    toffolis = toffolis_of(Program(6, work, (step,)), borrowed)
    assert all(len(part.controls) + (part.target != SIGN) <= 3 for part in toffolis)
    for state in (own | held << 6 + work for own in range(64) for held in {0, 2**borrowed - 1, 1 % 2**borrowed}):
        assert with_sign(toffolis, state) == with_sign([step], state)


@pytest.mark.parametrize("lost", [0, 2, -1])
def test_toffolis_that_lack_one_are_refused(lost, monkeypatch):
    program = Program(6, 3, (Step(FLIP, 5, (0, 3, 4, 7, 8)),))
    parts = toffolis_of(program, 0)
    del parts[lost]
    monkeypatch.setattr(program_to_flips, "as_toffolis", lambda *_: [parts])
    with pytest.raises(InternalFault, match="Toffolis failed"):
        toffolis_of(program, 0)


def test_a_gate_that_is_too_long_is_no_toffoli(monkeypatch):
    step = Step(FLIP, 3, (0, 2, 4))
    monkeypatch.setattr(program_to_flips, "as_toffolis", lambda *_: [[step]])
    with pytest.raises(InternalFault, match="Toffolis failed"):
        toffolis_of(Program(4, 1, (step,)), 0)


def test_a_sample_is_called_a_sample():
    assert (on_rows(255, 256).how, on_rows(256, 256).how) == (SAMPLED, EVERY_INPUT)
    assert str(on_rows(1200, 2**40, "two are examples")) == "sampled (1,200 inputs; two are examples)"
    assert str(Check(PROVED, 2**80)) == "proved (2^80 inputs)"
