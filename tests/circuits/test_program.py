"""Steps undone, moved, repeated and controlled, against one state at a time."""

import pytest
from networks import after, random_flips, with_sign

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.circuits.conversion import as_circuit
from pennylane_tsaikuo.circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOKUP,
    LOOSE,
    SIGN,
    TURN,
    UNDO,
    Addend,
    Addition,
    Program,
    Step,
    moved,
    raised,
    under_controls,
    undone,
    wires_in,
)

EACH_KIND = [
    Step(FLIP, 0, (3, 4), spread=(3,)),
    Step(LOOKUP, 3, (0, 3, 4), cubes=((1, 2), (4, 0))),
    Step(ADD, SIGN, (), addition=Addition((2, 0), 1, (Addend((1, 3), 3),))),
    *random_flips(0, 4, 6),
]


def test_undoing_gives_back_every_state():
    assert all(with_sign([*EACH_KIND, *undone(EACH_KIND)], state) == (state, 0) for state in range(16))


def test_a_step_names_every_wire_that_it_uses():
    assert [sorted(wires_in(step)) for step in EACH_KIND[:3]] == [[0, 1, 2, 3]] * 3
    assert wires_in(Step(TURN, SIGN, (), spectrum=(((), 1.0), ((5, 2), 0.5)))) == [5, 2]


def test_moving_renames_the_wires():
    places = [6, 0, 3, 1]

    def placed(state):
        return sum((state >> wire & 1) << place for wire, place in enumerate(places))

    for state in range(16):
        image, sign = with_sign(EACH_KIND, state)
        assert with_sign([moved(step, places) for step in EACH_KIND], placed(state)) == (placed(image), sign)


def test_steps_act_alike_whatever_their_flags():
    step = EACH_KIND[0]
    assert step.with_flags(UNDO) == step._replace(flags=UNDO)
    assert step.acts_as(step.with_flags(LOOSE)) and not step.acts_as(step._replace(spread=()))


def test_a_power_and_its_inverse():
    program = Program(4, 0, tuple(EACH_KIND))
    for state in range(16):
        twice = after(EACH_KIND, after(EACH_KIND, state))
        assert (after(raised(program, 2).steps, state), after(raised(program, -2).steps, twice)) == (twice, state)


def test_a_program_that_counts_on_zeros_has_an_adjoint_and_no_power():
    program = Program(3, 0, (Step(FLIP, 2, (0, 2), CLEAN),), starts_at_zero=(2,))
    assert (raised(program, -1).starts_at_zero, raised(program, -1).ends_at_zero) == ((), (2,))
    with pytest.raises(TsaiKuoError, match="has no powers"):
        raised(program, 2)


@pytest.mark.parametrize("values", [(1,), (0,), (1, 0)])
def test_under_controls(values):
    frame = [Step(FLIP, 4, (0, 2), LOOSE | CLEAN)]
    steps = [*frame, Step(FLIP, 2, (8,)), *undone(frame), *EACH_KIND]
    made, count = under_controls(Program(4, 1, tuple(steps)), values), len(values)
    assert (made.own, made.work, len(made.steps[0].controls)) == (4 + count, 1, 2)
    for state in range(16 << count):
        controls = state % 2**count
        is_on = [controls >> wire & 1 for wire in range(count)] == list(values)
        image, sign = with_sign(steps * is_on, state >> count)
        assert with_sign(made.steps, state) == (image << count | controls, sign)


def test_under_controls_no_own_wire_is_taken_to_be_0():
    program = Program(3, 0, (Step(FLIP, 2, (0, 2), CLEAN),), starts_at_zero=(2,))
    assert under_controls(program, [1]).steps == (Step(FLIP, 3, (0, 2, 4)),)


def test_masks_for_a_huge_program_are_refused():
    with pytest.raises(TsaiKuoError, match="too much memory"):
        as_circuit(Program(10**7, 0, (Step(FLIP, 0, ()),) * 500))
