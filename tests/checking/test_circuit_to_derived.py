"""Circuits that are made from others, each with a gate that acts once in 2^64."""

from dataclasses import replace

import pytest

from pennylane_tsaikuo.checking import circuit_to_derived as checks
from pennylane_tsaikuo.checking.runs.fingerprints import NamedRun, Names
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate, Rotation
from pennylane_tsaikuo.circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOSE,
    SIGN,
    TURN,
    Addend,
    Addition,
    Program,
    Step,
    raised,
    under_controls,
    undone,
)
from pennylane_tsaikuo.errors import InternalFault

FRAME = [Step(FLIP, 65, tuple(range(0, 64, 2)), LOOSE | CLEAN)]
CENTRE = [Step(FLIP, 64, (130, *range(64, 128, 2))), Step(TURN, SIGN, (), spectrum=(((64, 65), 0.5),))]
RARE = Program(65, 1, (*FRAME, *CENTRE, *undone(FRAME)))


def without_each_step(program):
    return [replace(program, steps=program.steps[:k] + program.steps[k + 1 :]) for k in range(len(program.steps))]


def assert_only_it_passes(check, made, *wrong):
    check(made)
    for other in wrong:
        with pytest.raises(InternalFault):
            check(other)


def test_names_see_a_gate_that_acts_once_in_2_to_the_64():
    names, rare = Names(), Step(FLIP, 64, tuple(range(0, 128, 2)))
    frame, start = [Step(FLIP, wire + 1, (2 * wire,)) for wire in range(63)], names.fresh(65)
    for centre, is_nothing in (([rare], False), ([rare, rare], True)):
        assert (NamedRun(Program(65, 0, (*frame, *centre, *undone(frame))), start, names).wires == start) == is_nothing


def test_names_see_a_sum_taken_away_again_only_if_its_addends_are_the_same():
    names, added = Names(), Step(ADD, SIGN, (), addition=Addition((0, 1, 2), 1, (Addend((3,), 5),)))
    start, change = names.fresh(4), Step(FLIP, 3, ())
    for between, is_nothing in (([], True), ([change], False)):
        run = NamedRun(Program(4, 0, (added, *between, *undone([added]), *between)), start, names)
        assert (run.wires == start) == is_nothing


def test_tidying():
    cnot = Step(FLIP, 1, (0,), LOOSE)
    source = replace(RARE, steps=(cnot, cnot, *RARE.steps))
    claims_more = replace(RARE, steps=(*FRAME, CENTRE[0].with_flags(CLEAN), *RARE.steps[2:]))
    assert_only_it_passes(lambda made: checks.check_tidied(made, source), RARE, claims_more, *without_each_step(RARE))


@pytest.mark.parametrize("power", [-2, -1, 3])
def test_a_power(power):
    made = raised(RARE, power)
    wrong = raised(RARE, power + 1), raised(RARE, -power), *without_each_step(made)
    assert_only_it_passes(lambda made: checks.check_power(made, RARE, power), made, *wrong)


def test_controls():
    made = under_controls(RARE, [1, 0])
    wrong = under_controls(RARE, [1, 1]), under_controls(RARE, [0, 0]), *without_each_step(made)
    one_control = replace(
        made, steps=tuple(step._replace(controls=tuple(c for c in step.controls if c != 3)) for step in made.steps)
    )
    assert_only_it_passes(lambda made: checks.check_controlled(made, RARE, [1, 0]), made, one_control, *wrong)


def test_controls_on_a_tables_circuit():
    frame, centre = Gate(0b100, 0, 0b010), Gate(0b010, 0, 0b001)
    source, controlled = Circuit(3, (frame, centre, frame)), Gate(0b1010, 0, 0b001)
    wrong = [(frame, centre, frame), (frame, controlled), (Gate(0b1100, 0, 0b010), controlled, frame)]
    assert_only_it_passes(
        lambda gates: checks.check_controlled_circuit(Circuit(4, gates), source, [1]),
        (frame, controlled, frame),
        *wrong,
    )


def test_controls_on_a_tables_rotation():
    source = Rotation(2, (((1, 2), 3),))
    wrong = Rotation(3, (((5, 2), 3),)), Rotation(3, (((1, 6), 2),)), Rotation(4, (((1, 6), 3),))
    assert_only_it_passes(
        lambda made: checks.check_controlled_rotation(made, source, [0]), Rotation(3, (((1, 6), 3),)), *wrong
    )
