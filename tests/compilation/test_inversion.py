"""A bijection in place from its two halves; and a strategy that notes what was read."""

from dataclasses import replace

import pytest
from networks import after, as_network

from pennylane_tsaikuo.circuits.embedding import layout_on
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.compilation import inversion
from pennylane_tsaikuo.compilation.compiler import Compilation
from pennylane_tsaikuo.compilation.inversion import halves_of, joined
from pennylane_tsaikuo.compilation.strategy import CHOICES, Strategy, Watched
from pennylane_tsaikuo.logic.builder import Builder

BOXES = [[6, 4, 0, 5, 7, 2, 1, 3], [1, 2, 3, 4, 5, 6, 7, 0]]


def looked_up(values):
    """The first input picks a box for the other three."""
    builder = Builder(4)
    columns = [sum((value >> place & 1) << row for row, value in enumerate(values)) for place in (2, 1, 0)]
    return as_network(builder, builder.table(builder.inputs[::-1], columns))


@pytest.fixture(scope="module")
def job():
    back = looked_up([box.index(value) for box in BOXES for value in range(8)])
    network = replace(looked_up(BOXES[0] + BOXES[1]), inverse=back)
    return Job(network, Action.IN_PLACE, layout_on(4, 4, 3, [0], False))


@pytest.fixture(scope="module")
def halves(job):
    return [Compilation(half, 0, False).candidates for half in halves_of(job)]


def test_each_half_is_written_onto_zeros(job):
    forward, backward = halves_of(job)
    assert forward.action is backward.action is Action.WRITE and forward.own == backward.own == 7
    assert forward.network.inverse is None and backward.network is job.network.inverse


def test_on_every_input_with_a_work_wire_for_each_bit_that_is_replaced(job, halves):
    found = list(joined(job, *halves))
    assert found
    for whole, forward, backward in found:
        assert whole.program.work == 3 + max(forward.program.work, backward.program.work)
        assert whole.tally.toffolis == forward.tally.toffolis + backward.tally.toffolis
        for row in range(16):
            start, end = (int(f"{value:04b}"[::-1], 2) for value in (row, row & 8 | BOXES[row >> 3][row & 7]))
            assert after(whole.program.steps, start) == end


def test_no_circuit_comes_of_a_half_that_has_none_or_of_two_that_are_too_long(job, halves, monkeypatch):
    assert not list(joined(job, halves[0], []))
    monkeypatch.setattr(inversion, "MAX_GATES", 1)
    assert not list(joined(job, *halves))


def test_a_strategy_starts_from_the_first_value_of_each_choice():
    assert {name: getattr(Strategy(), name) for name in CHOICES} == {name: ways[0] for name, ways in CHOICES.items()}


def test_only_the_choices_that_are_read_are_noted():
    watched = Watched(Strategy(chunk=6, conjunctions="direct"))
    assert watched.keeps_long_gates and not watched.blocks and watched.read == {}
    assert (watched.chunk, watched.apart) == (6, False) and watched.read == {"chunk": 6, "apart": False}
