"""Members that may be missing get their positions; and the two ways to sort."""

import itertools
import operator

import pytest
from traces import gapped, kept

from pennylane_tsaikuo.logic.nodes import AND, TRUE
from pennylane_tsaikuo.tracing.dispatch.handlers import apply
from pennylane_tsaikuo.tracing.rules.iterating.positions import (
    _merge_exchange,
    by_length,
    certain,
    closed_up,
    count_of,
    sorted_rows,
    tightened,
    trimmed,
)
from pennylane_tsaikuo.tracing.state.values import Maybe, entry, has_gaps, member
from pennylane_tsaikuo.tracing.symbolic import Untraceable

both_manners = pytest.mark.parametrize("is_lean", [False, True])


def test_the_count_has_its_bounds(trace):
    count = count_of(gapped(trace))
    trace.assert_is(count, lambda a, b: len(kept(a, b)))
    assert (count.low, count.high) == (1, 4)


@both_manners
def test_closed_up_each_member_has_one_position(trace, is_lean):
    trace.manner.is_lean = is_lean
    closed = closed_up(gapped(trace))
    for place, held in enumerate(closed):
        trace.assert_is([held], lambda a, b, place=place: kept(a, b)[place : place + 1])
    assert entry(closed[0])[0] == TRUE and trace.is_closed(closed) and trace.manner.had_choice


def test_a_list_that_is_closed_or_whole_takes_no_gate(trace):
    closed, whole = closed_up(gapped(trace)), [trace.a, 1]
    size = len(trace.builder.nodes)
    trace.assert_is(closed_up(closed), kept)
    assert closed_up(whole) is whole and not any(node.kind == AND for node in trace.builder.nodes[size:])


def test_a_list_that_grows_reuses_what_was_closed(trace):
    members, before = gapped(trace), len(trace.builder.nodes)
    closed_up(members[:3])
    middle = len(trace.builder.nodes)
    closed_up([Maybe(*entry(held)) for held in members[:2]] + members[2:3])
    assert before < middle == len(trace.builder.nodes)


def test_trimming_goes_by_the_path(trace):
    members = gapped(trace)
    assert len(trimmed(members)) == 4
    trace.path = trace.path.where(trace.bits[0]).where(trace.bits[2] ^ 1)
    short = trimmed(members)
    assert len(short) == 3 and not has_gaps(short[:2]) and trace.read(short, 3, 2) == [5, 2, 7]


def test_members_that_take_turns_are_certain(trace):
    bit = trace.bits[0]
    members = certain([Maybe(bit, 1), trace.b, Maybe(bit ^ 1, 2)])
    assert not has_gaps(members)
    trace.assert_is(members, lambda a, b: [1, b] if a & 1 else [b, 2])
    with pytest.raises(Untraceable, match="Pad it and cut it"):
        certain(gapped(trace))


def test_an_action_for_each_length(trace):
    lengths = []
    value = by_length(gapped(trace), lambda members: lengths.append(len(members)) or members[len(members) // 2])
    trace.assert_is(value, lambda a, b: kept(a, b)[len(kept(a, b)) // 2])
    assert lengths == [1, 2, 3, 4]


def test_bounds_are_tightened_by_the_path_and_by_the_values(trace):
    difference = apply(operator.sub, trace.a, apply(operator.mul, trace.b, 3))
    assert tightened(difference) == (-9, 7)
    trace.path = trace.path.where(trace.bits[2]).where(trace.bits[3])
    assert tightened(difference) == (-5, 4)


@pytest.mark.parametrize(("count", "pairs"), [(0, 0), (1, 0), (2, 1), (3, 3), (5, 9), (8, 19), (10, 31)])
def test_batchers_network_sorts_every_list_of_bits(count, pairs):
    network = list(_merge_exchange(count))
    assert len(network) == pairs
    for bits in map(list, itertools.product((0, 1), repeat=count)):
        for low, high in network:
            bits[low], bits[high] = sorted((bits[low], bits[high]))
        assert bits == sorted(bits)


@both_manners
@pytest.mark.parametrize("order", [operator.lt, operator.gt])
def test_missing_members_are_sorted_to_the_end(trace, order, is_lean):
    trace.manner.is_lean = is_lean
    rows = sorted_rows([(*entry(held), entry(held)[1]) for held in gapped(trace)], order)
    found = [member(present, value) for present, value, _ in rows]
    trace.assert_is(found, lambda a, b: sorted(kept(a, b), reverse=order is operator.gt))
    assert trace.is_closed(found)


def test_a_sort_by_keys_is_stable(trace):
    keys = [trace.b, 1, apply(operator.rshift, trace.a, 1), 1, trace.b]
    rows = sorted_rows([(TRUE, place, key) for place, key in enumerate(keys)], operator.lt)
    trace.assert_is(
        [place for _, place, _ in rows], lambda a, b: sorted(range(5), key=[b, 1, a >> 1, 1, b].__getitem__)
    )
