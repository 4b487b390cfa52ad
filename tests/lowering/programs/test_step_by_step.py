"""A program's elementary gates, and the tally that counts them without making them."""

import math

import numpy as np
import pytest
from networks import random_flips, unitary_of_steps
from reference import count_kind, is_clifford_t, unitary

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOKUP,
    LOOSE,
    SIGN,
    TURN,
    Addend,
    Addition,
    Program,
    Step,
    undone,
)
from pennylane_tsaikuo.lowering.programs.step_by_step import lower_program, tally

FRAMES = {
    "none": [],
    "a Toffoli": [Step(FLIP, 2, (1, 2), LOOSE)],
    "a spread control": [Step(FLIP, 2, (0, 3), LOOSE, (3, 4))],
    "a long gate": [Step(FLIP, 2, (0, 3, 6, 9), LOOSE)],
    "a lookup": [Step(LOOKUP, 2, (0, 3, 6), LOOSE, cubes=((3, 4), (0, 5)))],
    "an addition": [Step(ADD, SIGN, (), LOOSE, addition=Addition((0, 1, 2), 3, (Addend((3, 4), 5),)))],
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
@pytest.mark.parametrize("coarse", [False, True])
def test_loose_steps_and_their_mirrors_are_exact_together(frame, coarse):
    centre = [Step(FLIP, 5, (4, 7)), Step(FLIP, SIGN, (4, 3), spread=(0,))]
    program = Program(6, 0, (*frame, *centre, *undone(frame), *random_flips(len(frame), 6, 5)))
    ops = lower_program(program, coarse)
    assert np.allclose(unitary(ops, 6), unitary_of_steps(program.steps, 6))
    if coarse:
        assert is_clifford_t(ops)
        assert sum(kind == "p" and wire >= 0 and angle % 0.5 > 0 for kind, wire, angle in ops) == tally(program).t
    else:
        assert count_kind(ops) == tally(program).cnots


def test_an_and_onto_0_is_exact_in_three_cnots():
    step = Step(FLIP, 2, (0, 3), CLEAN)
    ops = lower_program(Program(3, 0, (step,)), True)
    assert count_kind(ops) == 3
    assert np.allclose(unitary(ops, 3)[:, :4], unitary_of_steps([step], 3)[:, :4])


def test_a_turn_and_its_undoing():
    turn = Step(TURN, SIGN, (), spectrum=(((), 1.5), ((0, 2), -0.5), ((1,), 2.0)))
    values = np.array([1.5 - 0.5 * (-1) ** (s ^ s >> 2) + 2 * (-1) ** (s >> 1) for s in range(8)])
    for steps, angle in (([turn], 0.3), (undone([turn]), -0.3)):
        ops = lower_program(Program(3, 0, tuple(steps)), False)
        assert np.allclose(unitary(ops, 3, 0.3), np.diag(np.exp(1j * angle * values)))


def test_a_gate_on_every_wire_needs_one_to_borrow_for_clifford_t():
    program = Program(4, 0, (Step(FLIP, 3, (0, 2, 4)),))
    assert tally(program).t == math.inf > tally(program, 1).t
    with pytest.raises(TsaiKuoError, match="pass one more in work_wires"):
        lower_program(program, True)
    assert np.allclose(unitary(lower_program(program, True, 1), 5), unitary_of_steps(program.steps, 5))
