"""What a trace knows of its literals without a search, and what a symbolic value refuses to code that is run."""

import operator

import numpy as np
import pytest

from pennylane_tsaikuo.logic.nodes import FALSE, TRUE
from pennylane_tsaikuo.tracing.state.values import Maybe, Text
from pennylane_tsaikuo.tracing.symbolic import Untraceable


def test_an_and_is_free_where_one_side_implies_the_other(trace):
    x, y = trace.bits[:2]
    size = len(trace.builder.nodes)
    assert [trace.both(x, other) for other in (x, TRUE, FALSE)] == [x, x, FALSE] and not trace.implies(x, y)
    trace.implied.add((x, y))
    assert trace.both(x, y) == trace.both(y, x) == x and len(trace.builder.nodes) == size
    assert trace.both(x, y ^ 1) >> 1 == size


def test_a_list_is_closed_if_no_member_is_there_without_those_before_it(trace):
    members = [1, Maybe(trace.bits[0], 2), Maybe(trace.bits[1], 3)]
    assert trace.is_closed(members[:2]) and not trace.is_closed(members) and not trace.is_closed(members[1::-1])
    trace.note_closed(members)
    assert trace.is_closed(members)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (bool, "code that cannot be traced"),
        (operator.index, "code that cannot be traced"),
        (lambda value: value == 3, "code that cannot be traced"),
        (lambda value: 3 - value, "code that cannot be traced"),
        (lambda value: np.uint8(1) + value, "code that cannot be traced"),
        (lambda value: {value}, "It hashes a value"),
        (lambda value: f"{value}", "It makes text of a value"),
    ],
)
def test_no_use_of_one_passes_for_a_plain_value_or_can_be_caught(trace, use, message):
    def careless():
        try:
            return use(trace.a)
        except Exception:
            return "swallowed"

    with pytest.raises(Untraceable, match=message):
        careless()


def test_outside_a_trace_it_shows_no_class_of_ours():
    assert repr(Text(["a"])) == "<a value that depends on the input>" and not hasattr(Text([]), "bit_count")
