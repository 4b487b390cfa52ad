"""Values as parities of wires, and scopes that undo themselves."""

import itertools

import pytest
from networks import after, toffolis_in, value_of, with_sign

from pennylane_tsaikuo.circuits.program import CLEAN, LOOSE, SIGN, UNDO
from pennylane_tsaikuo.compilation.parities import Parity, on
from pennylane_tsaikuo.compilation.scheduling.graph import Form
from pennylane_tsaikuo.compilation.scheduling.machine import Machine
from pennylane_tsaikuo.compilation.strategy import Infeasible

PARITIES = [Parity(frozenset(wires), negated) for wires in ((), (0,), (0, 1), (1, 2), (0, 1, 2)) for negated in (0, 1)]


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_flip_by_parities_that_overlap(count):
    for factors in itertools.combinations_with_replacement(PARITIES, count):
        machine = Machine(4, 0, {})
        machine.flip(3, factors)
        for state in range(16):
            assert after(machine.steps, state) == state ^ 8 * all(value_of(factor, state) for factor in factors)


def test_a_wire_is_a_host_once_nothing_else_will_read_it():
    machine = Machine(2, 2, {1: 2, 2: 1})
    assert not machine.would_have_host(Form((1,), 0))
    both = machine.take(Form((1, 2), 1))
    assert (both, machine.host(both)) == (Parity(frozenset({0, 1}), 1), 1)
    assert (machine.settle(both), machine.width) == (on(1, 1), 2)
    assert machine.take_node(1) == on(0)


def test_a_value_without_a_host_settles_on_a_new_wire():
    machine = Machine(2, 2, {1: 2, 2: 2})
    both = machine.take(Form((1, 2), 0))
    assert machine.gathered(both) == both
    assert machine.settle(both) == on(2)
    assert [after(machine.steps, state) for state in range(4)] == [0, 5, 6, 3]


def test_the_lowest_free_wire_is_taken_again():
    machine = Machine(1, 0, {})
    wires = [machine.allocate() for _ in range(3)]
    machine.free(wires[2])
    machine.free(wires[0])
    assert (machine.allocate(), machine.allocate(), machine.allocate(), machine.width) == (1, 3, 4, 5)


@pytest.mark.parametrize("target", [3, SIGN])
def test_a_scope_leaves_its_effect_alone(target):
    machine = Machine(4, 3, uses := {1: 1, 2: 1, 3: 1})
    with machine.scope(uses):
        both = machine.product([machine.take_node(1), machine.take_node(2).but(1)])
        machine.emit_value(machine.product([both, machine.take_node(3)]), target)
    assert [step.flags for step in machine.steps] == [LOOSE | CLEAN, 0, LOOSE | CLEAN | UNDO]
    for state in range(16):
        holds = state & 7 == 0b101
        assert with_sign(machine.steps, state) == ((state, holds) if target == SIGN else (state ^ 8 * holds, 0))


def test_an_inner_scope_frees_its_wires_and_is_undone_by_the_outer_one():
    machine = Machine(4, 3, {1: 2, 2: 2, 3: 2})
    with machine.scope({1: 2, 2: 2, 3: 2}):
        kept = []
        for negated in (0, 1):
            kept.append(machine.allocate())
            with machine.scope(uses := {1: 1, 2: 1, 3: 1}):
                both = machine.product([machine.take_node(1).but(negated), machine.take_node(2)])
                machine.emit_value(machine.product([both, machine.take_node(3)]), kept[-1])
            machine.retire(uses)
        machine.emit_value(machine.hold(Parity(frozenset(kept))), 3)
    assert (len({step.target for step in machine.steps}), toffolis_in(machine.steps)) == (4, 12)
    assert all(after(machine.steps, state) == state ^ 8 * (state & 6 == 6) for state in range(16))


def test_too_many_steps_end_the_strategy():
    machine = Machine(2, 0, {}, most_steps=3)
    with pytest.raises(Infeasible), machine.scope({}):
        machine.add_into(0, on(1, 1))
