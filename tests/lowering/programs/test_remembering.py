"""Keeping ANDs on spare wires: the same circuit, and as few Toffolis as any choice of what to keep."""

import itertools

import pytest
from networks import random_flips, with_sign

from pennylane_tsaikuo.checking.circuit_to_derived import check_remembered
from pennylane_tsaikuo.circuits.counting import is_paid, toffoli_depth
from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, SIGN, UNDO, Program, Step, undone
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.lowering.programs.remembering import Memory


def nested(seed):
    """Mirrors within mirrors, with a work wire that comes and goes."""
    first, second, third = (random_flips(seed + k, 5, 8, most=2) for k in (0, 50, 99))
    product = Step(FLIP, 5, (0, 3), CLEAN)
    half = [*first, product, Step(FLIP, 4, (10, 4)), *undone([product]), *second, third[0], *undone(second)]
    return Program(5, 1, (*half, *third, *undone(half)))


@pytest.mark.parametrize("seed", range(6))
def test_each_supply_gives_the_same_circuit_at_its_stated_count(seed):
    program, counts = nested(seed), []
    memory = Memory(program)
    for work in range(1, memory.supplies[-1] + 2):
        steps = memory.steps(work)
        assert all(with_sign(steps, state) == with_sign(program.steps, state) for state in range(32))
        assert max(step.target for step in steps) < 5 + memory.work_used(work) <= 5 + work
        counts.append(sum(map(is_paid, steps)))
        assert counts[-1] == memory.toffolis(work)
    assert counts == sorted(counts, reverse=True) and counts[-1] == counts[-2] < sum(map(is_paid, program.steps))


@pytest.mark.parametrize("order", ["abcabc", "abccba", "abacbcab", "aabcacbb"])
@pytest.mark.parametrize("work", [1, 2])
def test_no_other_choice_keeps_more(order, work):
    steps = tuple(Step(FLIP, 4, (0, 2 * " abc".index(letter))) for letter in order)
    gaps = [
        (start, order.index(letter, start + 1)) for start, letter in enumerate(order) if letter in order[start + 1 :]
    ]
    most = max(
        size
        for size in range(len(gaps) + 1)
        for kept in itertools.combinations(gaps, size)
        if all(sum(start <= place < end for start, end in kept) <= work for place in range(len(order)))
    )
    assert Memory(Program(5, 0, steps)).toffolis(work) == len(order) - most


def test_an_and_of_other_values_is_not_taken_for_the_same():
    product = Step(FLIP, 2, (0, 2))
    assert Memory(Program(3, 0, (product, Step(FLIP, 0, (4,)), product))).toffolis(5) == 2


def test_the_check_misses_no_step():
    program = nested(0)
    steps = Memory(program).steps(3)
    check_remembered(Program(5, 3, tuple(steps)), program)
    for place in (place for place, step in enumerate(steps) if step.target >= 0 and step.flags != CLEAN | UNDO):
        with pytest.raises(InternalFault):
            check_remembered(Program(5, 3, (*steps[:place], *steps[place + 1 :])), program)


def test_depth_runs_through_free_gates():
    first, second = Step(FLIP, 2, (0, 2), CLEAN), Step(FLIP, SIGN, (6, 8, 10))
    assert toffoli_depth([first, second, *undone([first])]) == 1
    assert toffoli_depth([first, Step(FLIP, 3, (4,)), second]) == 2
