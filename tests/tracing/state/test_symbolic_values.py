"""Which values need the trace, which can change, and how members carry their conditions."""

import dataclasses
import enum
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from traces import PAIRS, gapped

from pennylane_tsaikuo.logic.nodes import TRUE
from pennylane_tsaikuo.tracing.state.tables import table_bits, without_unread
from pennylane_tsaikuo.tracing.state.values import (
    IMPOSSIBLE,
    UNORDERED_KEY,
    Bag,
    Key,
    Maybe,
    Narrow,
    View,
    entry,
    has_gaps,
    is_fixed,
    is_ranked,
    is_symbolic,
    is_unordered,
    member,
    pairs_of,
    ranked,
    unbagged,
)
from pennylane_tsaikuo.tracing.symbolic import Untraceable


@dataclasses.dataclass
class Compared:
    held: object


class Bare:
    def __init__(self, held):
        self.held = held


HOLDERS = {
    "list": lambda x: [0, x],
    "nested tuple": lambda x: ((), (1, [x])),
    "deque": lambda x: deque([x]),
    "value of a dict": lambda x: {"k": x},
    "slice": lambda x: slice(None, x),
    "object that compares": Compared,
}


@pytest.mark.parametrize("holder", HOLDERS.values(), ids=HOLDERS)
def test_a_holder_is_symbolic_if_its_equality_depends_on_a_word(trace, holder):
    assert is_symbolic(holder(trace.a)) and not is_symbolic(holder(3))


def test_an_object_that_is_equal_only_to_itself_is_not(trace):
    assert not is_symbolic(Bare(trace.a))


def test_a_list_that_holds_itself_ends_the_walk():
    loop = [1]
    loop.append(loop)
    assert not is_symbolic(loop)


def test_what_cannot_change():
    fixed = [
        1,
        "a",
        b"b",
        None,
        range(3),
        0.5,
        np.uint8(1),
        Fraction(1, 3),
        Decimal(2),
        enum.Enum("E", "A").A,
        (1, ("a",)),
    ]
    assert all(map(is_fixed, fixed)) and not any(map(is_fixed, [[], {}, bytearray(), (1, []), np.zeros(1), Bare(1)]))


def test_a_table_knows_its_texts_and_whether_it_can_change():
    texts, mixed = Narrow([2, 4], ["a", "bc", IMPOSSIBLE, ""]), Narrow([2], ["a", []])
    assert (texts.text_lengths, texts.is_fixed) == ({0, 1, 2}, True)
    assert (mixed.text_lengths, mixed.is_fixed) == (set(), False)


def test_a_member_that_is_always_there_is_itself(trace):
    assert member(TRUE, "x") == "x" and entry("x") == (TRUE, "x") and not has_gaps(["x"])
    assert entry(member(6, "x")) == (6, "x") and has_gaps(gapped(trace))
    assert len({Maybe(6, "x"), Maybe(6, "x")}) == 2


def test_what_has_no_known_order(trace):
    bag, holder = Bag([Maybe(2, "p"), "q"]), {UNORDERED_KEY: Maybe(0, None), 1: 2}
    assert all(map(is_unordered, [{Maybe(2, 1), 3}, [0, bag], holder, View(holder, "keys")]))
    assert not any(map(is_unordered, [{Maybe(2, 1)}, {1, 2}, gapped(trace), {1: Maybe(2, 1)}]))
    assert unbagged([0, bag, 1]) == [0, *bag.members, 1]
    with pytest.raises(Untraceable, match="sorted"):
        entry(bag)


def test_the_pairs_of_a_dict_carry_their_values_conditions_and_ranks(trace):
    holder = {"k": 1, Key(trace.a): Maybe(trace.bits[3], trace.b)}
    trace.assert_is(pairs_of(holder), lambda a, b: [("k", 1), (a, b)][: 1 + b % 2])
    with_ranks = ranked(holder)
    assert is_ranked(with_ranks) and not is_ranked(holder) and ranked(with_ranks) is with_ranks
    assert [(pair.present, pair.rank) for pair in pairs_of(with_ranks)] == [(TRUE, 0), (trace.bits[3], 1)]


def test_a_tables_bits_are_right_wherever_it_is_reached(trace):
    numbers = [5, None, -1, 2, None, 7, 0, 3]
    bits = table_bits(trace.bits[:3], numbers, 3)
    for a, b in PAIRS:
        assert numbers[a] is None or [trace.holds(bit, a, b) for bit in bits] == [numbers[a] >> k & 1 for k in range(3)]


def test_rows_that_are_not_reached_are_filled_so_as_to_need_no_gate(trace):
    low, middle, top = literals = trace.bits[:3]
    assert table_bits(literals, [2, 3, None, 1, 6, None, 4, None], 3) == [low, middle ^ 1, top]


@pytest.mark.parametrize(
    ("texts", "literals", "left"),
    [("aabbaabb", [4], "ab"), ("a.b..c.d", [4, 8], "abcd"), ("a.a..a..", [], "a"), ("abbaabba", [2, 4], "abba")],
)
def test_a_literal_that_changes_no_text_is_dropped(texts, literals, left):
    found, rows = without_unread([2, 4, 8], [IMPOSSIBLE if one == "." else one for one in texts])
    assert len(found) == len(literals) and sorted(rows) == sorted(left)
    for row, one in enumerate(texts):
        assert one in (".", rows[sum((row >> literal // 4 & 1) << place for place, literal in enumerate(found))])
