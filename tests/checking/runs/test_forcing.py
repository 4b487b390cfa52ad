"""Forcing the conditions of a conjunction that holds on one input in 2^40."""

import pytest

from pennylane_tsaikuo.checking.runs.forcing import MIN_CONDITIONS, ForcedRun, Forcing, conjunctions
from pennylane_tsaikuo.circuits.program import FLIP, JOINED, SIGN, Program, Step
from pennylane_tsaikuo.logic.builder import Builder

COUNT = 40
PATTERN = 0x5A5A12349C


def equality(extra=lambda builder: []):
    builder = Builder(COUNT)
    result = builder.all_([*(bit ^ PATTERN >> k & 1 for k, bit in enumerate(builder.inputs)), *extra(builder)])
    return Forcing(builder.nodes, COUNT, conjunctions(builder.nodes, [result])), result >> 1


def sign_after(controls, forcing, node):
    program = Program(COUNT, 0, (Step(FLIP, SIGN, tuple(controls), JOINED * node),))
    run = ForcedRun(program, forcing.inputs, forcing)
    assert run.wires == forcing.inputs
    return run.sign


CONTROLS = [2 * wire + (PATTERN >> wire & 1) for wire in range(COUNT)]


def test_a_short_and_is_left_to_the_sample():
    for count in (MIN_CONDITIONS - 1, MIN_CONDITIONS):
        builder = Builder(count)
        found = conjunctions(builder.nodes, [builder.all_(builder.inputs)])
        assert [sorted(group) for group in found.values()] == [builder.inputs] * (count == MIN_CONDITIONS)


def test_an_or_is_the_conjunction_of_the_negations():
    builder = Builder(12)
    [group] = conjunctions(builder.nodes, [builder.any_(builder.inputs)]).values()
    assert sorted(group) == [bit ^ 1 for bit in builder.inputs]


def test_it_holds_on_half_the_rows():
    forcing, node = equality()
    assert forcing.values[node].bit_count() == forcing.count // 2 and not forcing.skipped


def test_the_right_gate_agrees_with_the_network():
    forcing, node = equality()
    assert sign_after(CONTROLS, forcing, node) == forcing.values[node]


@pytest.mark.parametrize("place", [0, 17, COUNT - 1])
def test_a_lost_or_a_negated_condition_does_not(place):
    forcing, node = equality()
    before, after = CONTROLS[:place], CONTROLS[place + 1 :]
    assert sign_after([*before, *after], forcing, node) != forcing.values[node]
    assert sign_after([*before, CONTROLS[place] ^ 1, *after], forcing, node) != forcing.values[node]


def test_a_gate_that_is_not_marked_as_the_conjunctions_own_is_not_helped():
    forcing, _ = equality()
    assert sign_after(CONTROLS, forcing, 0) == 0


@pytest.mark.parametrize("is_possible", [True, False])
def test_a_condition_that_is_the_xor_of_two_others(is_possible):
    # Inputs 0 and 1 must both be 1.
    forcing, node = equality(lambda builder: [builder.xor(*builder.inputs[:2]) ^ is_possible])
    assert (node in forcing.spans, forcing.skipped) == (is_possible, not is_possible)
