"""A program's circuit of Toffolis and ANDs, and its count on each supply."""

import math

import pytest
from networks import random_flips, with_sign

from pennylane_tsaikuo.circuits.counting import is_paid, toffoli_depth
from pennylane_tsaikuo.circuits.program import FLIP, Program, Step
from pennylane_tsaikuo.compilation.measured import (
    measured_steps,
    measured_supplies,
    measured_toffolis,
    measured_work,
    shallowest_steps,
)


@pytest.mark.parametrize("seed", range(12))
def test_the_count_is_that_of_the_gates_and_never_rises_with_the_wires(seed):
    program, counts = Program(6, 0, tuple(random_flips(seed, 6, 14, most=4))), []
    for zeroed in (0, 1, 2, 5):
        steps = measured_steps(program, zeroed, 0)
        counts.append(sum(map(is_paid, steps)))
        assert counts[-1] == measured_toffolis(program, zeroed)
        assert max(step.target for step in steps) < 6 + measured_work(program, zeroed) <= 6 + zeroed
        assert all(with_sign(steps, state) == with_sign(program.steps, state) for state in range(64))
    assert counts == sorted(counts, reverse=True)


def long_gate(controls):
    return Program(controls + 1, 0, (Step(FLIP, controls, tuple(range(0, 2 * controls, 2))),))


def test_a_gate_on_every_wire_has_no_circuit_until_it_may_borrow_one():
    program = long_gate(4)
    assert measured_toffolis(program, 0) == math.inf and shallowest_steps(program, 0) is None
    steps = measured_steps(program, 0, 1)
    assert all(with_sign(steps, state) == with_sign(program.steps, state) for state in range(64))


def test_a_long_gate_falls_to_one_toffoli_a_control_and_its_supplies_say_where():
    program = long_gate(12)
    counts = {zeroed: measured_toffolis(program, zeroed) for zeroed in range(1, 20)}
    falls = {zeroed for zeroed in range(2, 20) if counts[zeroed] < counts[zeroed - 1]}
    assert (counts[1], counts[19]) == (2 * 12 - 4, 11) and falls <= set(measured_supplies(program))


def test_spare_wires_put_gates_side_by_side():
    gates = [Step(FLIP, start + 3, (2 * start, 2 * start + 2, 2 * start + 4)) for start in (0, 4, 8)]
    program = Program(12, 0, tuple(gates))
    steps = measured_steps(program, 6, 0, is_shallow=True)
    assert toffoli_depth(steps) == 2 < toffoli_depth(measured_steps(program, 1, 0, is_shallow=True))
    assert all(with_sign(steps, state) == with_sign(gates, state) for state in range(0, 4096, 7))
