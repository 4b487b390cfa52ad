"""Iterators whose place depends on the input, and the builtins that make them."""

import itertools

import pytest
from traces import assert_applies, gapped, kept
from tracing import cases

from pennylane_tsaikuo.logic.nodes import FALSE
from pennylane_tsaikuo.tracing.rules.iterating.members import listed
from pennylane_tsaikuo.tracing.rules.iterating.streams import drain, each_member, pull, pulled, walk_over
from pennylane_tsaikuo.tracing.state.values import entry
from pennylane_tsaikuo.tracing.symbolic import Untraceable


def test_each_member_is_taken_where_it_is_there(trace):
    members, where = gapped(trace), []
    each_member(iter(members), lambda value: where.append(trace.literal_of(trace.path)), 4)
    assert where == [entry(held)[0] for held in members] and not trace.loops


def test_a_pull_takes_the_first_that_is_there_and_leaves_the_rest(trace):
    walk = walk_over(gapped(trace))
    first, second = [pull(walk)], [pull(walk)]
    trace.assert_is((first, second, listed(walk)), lambda a, b: (kept(a, b)[:1], kept(a, b)[1:2], kept(a, b)[2:]))
    assert entry(pull(walk))[0] == FALSE


def test_a_pull_on_one_side_moves_it_there_alone(trace):
    walk = walk_over([1, 2, 3])
    trace.branch(trace.bits[0], lambda: pull(walk))
    trace.assert_is(listed(walk), lambda a, b: [1, 2, 3][a & 1 :])


def test_members_that_are_pulled_are_closed_up(trace):
    members = list(pulled(walk_over(gapped(trace))))
    trace.assert_is(members, kept)
    assert len(members) == 4 and trace.is_closed(members)


def test_a_taker_may_advance_the_iterator_itself(trace):
    walk, seen = walk_over([1, 2, 3, 4, 5]), []
    walk.is_kept = True
    drain(walk, lambda value: seen.append((value, pull(walk))))
    assert seen[:2] == [(1, 2), (3, 4)] and seen[2][0] == 5 and len(seen) == 3


def test_one_that_nothing_keeps_cannot_be_used_twice(trace):
    walk, seen = walk_over([1, 2]), []
    drain(walk, seen.append)
    with pytest.raises(Untraceable, match="a second time"):
        drain(walk, seen.append)
    assert seen == [1, 2]


def in_pairs(a, b):
    members = iter(kept(a, b))
    return list(zip(members, members))


def zip_takes_one_more_from_the_first(a, b):
    first = iter(range(5))
    return list(zip(first, range(b))), list(first)


def what_a_break_leaves(a, b):
    members = iter(kept(a, b))
    for value in members:
        if value & 1:
            break
    return list(members)


def a_list_is_read_late(a, b):
    values = [1, 2]
    backwards, numbered = reversed(values), enumerate(values)
    values[0] = a
    return list(backwards), list(numbered)


@cases(
    lambda a, b: (list(range(b, a)), list(range(a, b, -2)), len(range(a)), list(range(a - 3))),
    lambda a, b: (list(enumerate(kept(a, b), b)), list(enumerate(range(b)))),
    lambda a, b: list(enumerate(value for value in kept(a, b) if value != 7)),
    lambda a, b: (list(reversed(kept(a, b))), list(reversed(range(b)))),
    lambda a, b: (list(zip(kept(a, b), "xyz", range(b + 1))), list(zip())),
    lambda a, b: list(zip(kept(a, b), range(b), strict=True)),
    lambda a, b: next(iter(range(b, a))),
    lambda a, b: next((value for value in kept(a, b) if value < 3), None),
    lambda a, b: list(itertools.combinations(kept(a, b), 2)),
    lambda a, b: list(itertools.product(kept(a, b)[:2], range(b), repeat=1)),
    lambda a, b: list(itertools.permutations((a, b, 3))),
    in_pairs,
    zip_takes_one_more_from_the_first,
    what_a_break_leaves,
    a_list_is_read_late,
)
def test_against_python_on_every_input(function):
    assert_applies(function)
