"""The last pass over the steps."""

import random

import pytest
from networks import after

from pennylane_tsaikuo.circuits.program import FLIP, LOOSE, UNDO, Program, Step
from pennylane_tsaikuo.compilation.tidying import tidied, without_unused_wires

PRODUCT = Step(FLIP, 2, (0, 2), LOOSE)
MIRROR = PRODUCT.with_flags(LOOSE | UNDO)


@pytest.mark.parametrize("seed", range(5))
def test_tidying_keeps_the_permutation(seed):
    rng = random.Random(seed)
    steps = [Step(FLIP, target, (2 * control,), LOOSE) for control in (0, 1) for target in (2, 3, 4)]
    steps += [Step(FLIP, 2, (6, 9))] + [
        Step(FLIP, t, (2 * c,), LOOSE) for t, c in (rng.sample(range(3), 2) for _ in range(30))
    ]
    shorter = tidied(steps, 5).steps
    assert len(shorter) < len(steps) and all(after(shorter, state) == after(steps, state) for state in range(32))


@pytest.mark.parametrize(
    ("steps", "left"),
    [
        ([PRODUCT, Step(FLIP, 3, (0,)), MIRROR], 1),
        ([PRODUCT, Step(FLIP, 3, (4,)), MIRROR], 3),
        ([PRODUCT, Step(FLIP, 0, (6,)), MIRROR], 3),
        ([PRODUCT, PRODUCT], 2),
        ([PRODUCT, PRODUCT.with_flags(UNDO)], 2),
    ],
    ids=["a control is read", "the target is read", "a control is written", "no mirror", "one is exact"],
)
def test_a_pair_goes_only_if_its_phases_cancel_too(steps, left):
    assert len(tidied(steps, 4).steps) == left


def test_two_wires_that_go_into_many_are_joined_first():
    steps = [Step(FLIP, target, (2 * control,), LOOSE) for control in (0, 1) for target in range(2, 8)]
    assert len(tidied(steps, 8).steps) == 8


def test_work_wires_are_numbered_without_gaps():
    program = tidied([Step(FLIP, 9, (0,)), Step(FLIP, 5, (18,))], 2)
    assert (program.work, program.steps) == (2, (Step(FLIP, 3, (0,)), Step(FLIP, 2, (6,))))


def test_a_work_wire_that_no_step_names_is_left_out_and_every_step_stays():
    steps = Step(FLIP, 4, (0, 3)), Step(FLIP, 2, (8,)), Step(FLIP, 2, (8,))
    short = without_unused_wires(Program(2, 4, steps))
    assert (short.work, short.steps) == (2, (Step(FLIP, 3, (0, 3)), Step(FLIP, 2, (6,)), Step(FLIP, 2, (6,))))
    assert without_unused_wires(short) is short
