"""The proof by parts: stray phases must meet their mirrors, and claims of a 0 must hold."""

import pytest

from pennylane_tsaikuo.checking import program_to_flips
from pennylane_tsaikuo.checking.program_to_gates import check_by_parts
from pennylane_tsaikuo.circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOKUP,
    LOOSE,
    SIGN,
    UNDO,
    Addend,
    Addition,
    Program,
    Step,
    plain_steps,
)
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.lowering.programs.step_by_step import lower_program

PRODUCT, COPY = Step(FLIP, 2, (0, 2), LOOSE), Step(FLIP, 3, (4,))
MIRROR = PRODUCT.with_flags(LOOSE | UNDO)
ADDITION = Addition((0, 1, 2), 3, (Addend((3, 4), 6),))
OPENS = Step(ADD, SIGN, (), addition=ADDITION._replace(is_continued=True))
CLOSES = Step(ADD, SIGN, (), addition=ADDITION._replace(continues=True))


def checked(*steps, work=0, **zeros):
    program = Program(5 - work, work, steps, **zeros)
    return check_by_parts(lower_program(program, False), program, False, 0)


def test_right_programs_are_proved():
    assert checked(PRODUCT, COPY, MIRROR).how == "proved"
    assert checked(OPENS, Step(FLIP, 3, (8,)), CLOSES).how == "proved"
    assert checked(Step(FLIP, 4, (0, 2), CLEAN), starts_at_zero=(4,)).rows == 16


@pytest.mark.parametrize(
    "steps",
    [
        (PRODUCT, COPY),
        (PRODUCT, COPY, PRODUCT),
        (PRODUCT, Step(FLIP, 0, (6,)), MIRROR),
        (PRODUCT, COPY, Step(FLIP, 2, (2, 0), LOOSE | UNDO)),
        (Step(FLIP, 2, (0, 2), CLEAN),),
        (OPENS,),
        (CLOSES,),
        (OPENS, COPY, CLOSES),
    ],
    ids=["no mirror", "no undoing", "other values", "other gates", "no 0", "left open", "never opened", "read open"],
)
def test_steps_whose_gates_are_right_alone_and_wrong_together(steps):
    with pytest.raises(InternalFault):
        checked(*steps)


def test_the_gates_must_be_just_the_parts():
    program = Program(4, 0, (PRODUCT, COPY, MIRROR))
    ops = lower_program(program, False)
    for wrong in ([], ops[:-1], [*ops, ("p", -1, 1.0)], ops[1:] + ops[:1]):
        with pytest.raises(InternalFault):
            check_by_parts(wrong, program, False, 0)


@pytest.mark.parametrize(
    "step",
    [
        Step(FLIP, 0, (3, 4), spread=(3, 4)),
        Step(LOOKUP, 4, (0, 3, 4), cubes=((1, 2), (4, 0))),
        Step(ADD, SIGN, (), addition=ADDITION),
        Step(ADD, SIGN, (), UNDO, addition=ADDITION),
    ],
    ids=["spread", "lookup", "addition", "subtraction"],
)
def test_plain_flips_with_any_one_left_out_are_refused(step, monkeypatch):
    parts = list(plain_steps(step))
    assert program_to_flips.flips_of_step(step) == parts
    for place in range(len(parts)):
        monkeypatch.setattr(program_to_flips, "plain_steps", lambda _, k=place: parts[:k] + parts[k + 1 :])
        with pytest.raises(InternalFault):
            program_to_flips.flips_of_step(step)


def test_toffolis_that_take_an_own_wire_for_0_are_refused(monkeypatch):
    long, first = Step(FLIP, 3, (0, 2, 4)), Step(FLIP, 4, (0, 2), CLEAN)
    ladder = [first, Step(FLIP, 3, (8, 4)), first.with_flags(CLEAN | UNDO)]
    monkeypatch.setattr(program_to_flips, "as_toffolis", lambda *_: [ladder])
    assert program_to_flips.toffolis_of(Program(4, 1, (long,)), 0) == ladder
    with pytest.raises(InternalFault):
        program_to_flips.toffolis_of(Program(5, 0, (long,)), 0)
