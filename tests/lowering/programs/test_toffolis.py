"""Long gates as Toffolis on each supply of wires."""

import pytest
from networks import random_flips, toffolis_in, with_sign

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.checking.program_to_flips import toffolis_of
from pennylane_tsaikuo.circuits.counting import is_paid
from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, SIGN, UNDO, Program, Step
from pennylane_tsaikuo.lowering.programs.toffolis import as_toffolis


def toffolis(steps, own, work, borrowed):
    """They have been run on every state in which the work wires are 0."""
    made = [part for parts in as_toffolis(Program(own, work, tuple(steps)), borrowed) for part in parts]
    assert all(len(part.controls) + (part.target != SIGN) <= 3 for part in made)
    for low in range(2**own):
        for state in range(low, 2 ** (own + work + borrowed), 2 ** (own + work)):
            assert with_sign(made, state) == with_sign(steps, state)
    return made


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("work", "borrowed"), [(0, 1), (1, 0), (3, 0), (1, 2)])
def test_random_steps(seed, work, borrowed):
    assert toffolis_in(toffolis(random_flips(seed, 6, 8, most=5), 6, work, borrowed))


@pytest.mark.parametrize(("work", "borrowed", "most"), [(3, 0, 7), (0, 3, 12), (0, 1, 16), (1, 0, 10)])
def test_the_count_for_five_controls(work, borrowed, most):
    assert toffolis_in(toffolis([Step(FLIP, 5, (0, 3, 4, 7, 8))], 6, work, borrowed)) <= most


def test_a_work_wire_is_seen_to_be_0_again():
    product = Step(FLIP, 3, (0, 2))
    made = toffolis([product, Step(FLIP, 2, (6,)), product], 3, 1, 0)
    assert [step.flags for step in made] == [CLEAN, 0, CLEAN | UNDO]


def test_a_work_wire_whose_controls_have_changed_is_not():
    product = Step(FLIP, 3, (0, 2))
    assert toffolis([product, Step(FLIP, 0, (4,)), product], 3, 1, 0)[-1].flags == 0


def test_a_gate_on_every_wire_is_refused():
    with pytest.raises(TsaiKuoError, match="needs a spare wire"):
        as_toffolis(Program(4, 0, (Step(FLIP, 3, (0, 2, 4)),)), 0)


@pytest.mark.parametrize("controls", [3, 4, 9, 300])
@pytest.mark.parametrize("work", [1, 2, 5, 300])
def test_each_clean_wire_saves_a_toffoli_and_the_gates_are_proved(controls, work):
    step = Step(FLIP, controls, tuple(2 * wire + wire % 2 for wire in range(controls)))
    paid = sum(map(is_paid, toffolis_of(Program(controls + 1, work, (step,)), 0)))
    assert paid == max(controls - 1, 2 * controls - 3 - work)
