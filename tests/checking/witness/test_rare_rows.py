"""Rows on which something rare happens."""

import random

from pennylane_tsaikuo.checking.witness.rare_rows import RowFinder
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.solver import Solver, Verdict

SAMPLE = [0, *sorted(random.Random(k).getrandbits(64) for k in range(20)), 2**64 - 1]


def equals(builder, bits, value):
    return builder.all_(bit ^ (~value >> place & 1) for place, bit in enumerate(bits[::-1]))


def finder_for(builder, *wanted):
    finder = RowFinder(builder, Solver(builder.nodes, 64, needed=False), SAMPLE)
    finder.find(wanted)
    return finder


def test_what_the_sample_shows_needs_no_solver_and_few_rows():
    builder = Builder(64)
    finder = finder_for(builder, *builder.inputs)
    assert not finder.found and len(finder.covering) < 8
    assert all(any(row >> bit & 1 for row in finder.covering) for bit in range(64))


def test_the_bits_that_a_condition_does_not_read_are_varied():
    builder = Builder(64)
    finder = finder_for(builder, equals(builder, builder.inputs[:40], 0x9E3779B97F))
    assert {row >> 24 for row in finder.found} == {0x9E3779B97F}
    assert len(finder.found) == 3


def test_what_cannot_happen_is_told_apart():
    builder = Builder(64)
    never = builder.and_(equals(builder, builder.inputs, 5), equals(builder, builder.inputs[1:], 6))
    assert finder_for(builder, never).verdicts == {never: Verdict.NEVER}


def test_both_ends_of_a_narrow_window_are_found():
    builder, start = Builder(64), 0x9E3779B97F4A << 16
    inside = equals(builder, builder.inputs[:48], start >> 16)
    assert finder_for(builder, inside).edges(inside) == [start, start - 1, start + 2**16 - 1, start + 2**16]
