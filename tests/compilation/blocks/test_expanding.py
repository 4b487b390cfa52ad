"""From a plan of blocks to its programs."""

from itertools import pairwise

import pytest
from networks import after

from pennylane_tsaikuo.circuits.program import ADD, BLOCK, FLIP, SIGN, Addend, Addition, Block, Program, Step, undone
from pennylane_tsaikuo.compilation.blocks.bench import bits_on
from pennylane_tsaikuo.compilation.blocks.expanding import Plan
from pennylane_tsaikuo.compilation.measured import measured_toffolis


def adding(width, constant):
    """The upper register takes the constant and three times the lower one."""
    addends = tuple(Addend((wire,), 3 << wire) for wire in range(width))
    addition = Addition(tuple(range(width, 2 * width)), constant, addends, frozenset(), False, False)
    return Program(2 * width, 0, (Step(ADD, SIGN, (), addition=addition),))


@pytest.mark.parametrize("constant", [0, 11])
def test_every_rung_does_what_the_plan_says(constant):
    plan = Plan(adding(4, constant))
    for rung in plan.rungs():
        program = plan.program(rung)
        assert program.work <= rung.supply and {step.kind for step in program.steps} == {FLIP}
        for state in range(256):
            assert after(program.steps, state) == (state + (3 * (state & 15) + constant << 4)) % 256


def test_each_rung_is_wider_and_cheaper_and_its_price_is_near_its_count():
    plan = Plan(adding(16, 12345))
    rungs = plan.rungs()
    assert len(rungs) > 3 and rungs[0].work == 0
    for narrow, wide in pairwise(rungs):
        assert narrow.work < wide.work and narrow.toffolis > wide.toffolis
    for rung in rungs:
        assert measured_toffolis(plan.program(rung), rung.supply) == pytest.approx(rung.toffolis, rel=0.3)


def noting(seen):
    """Wire 2 takes the AND of wires 0 and 1, by way of a free wire."""

    def build(bench):
        seen.append((bench.is_sketch, bench.free))
        with bench.within(lambda: bench.product(bits_on([0, 1]))) as both:
            bench.add_into(2, both)

    return Step(BLOCK, SIGN, (), block=Block(build, frozenset([0, 1]), (2,)))


@pytest.mark.parametrize(("is_held", "work"), [(False, 1), (True, 2)])
def test_a_work_wire_serves_a_block_only_while_it_is_0(is_held, work):
    copy = Step(FLIP, 3, (0,))
    steps = (copy, noting([]), copy) if is_held else (copy, copy, noting([]))
    plan = Plan(Program(3, 1, steps))
    program = plan.program(plan.rungs()[0])
    assert program.work == work
    assert [after(program.steps, state) for state in range(8)] == [0, 1, 2, 7, 4, 5, 6, 3]


def test_a_block_and_its_mirror_get_only_the_wires_that_are_free_for_both():
    seen = []
    step, copy = noting(seen), Step(FLIP, 3, (4,))
    plan = Plan(Program(3, 1, (step, copy, *undone([step]), step, copy, *undone([step]))))
    program = plan.program(plan.rungs()[0])
    assert program.work == 2 and [free for is_sketch, free in seen if not is_sketch] == [1]
    assert [after(program.steps, state) for state in range(8)] == list(range(8))
