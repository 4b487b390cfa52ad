"""A call that needs a plain argument is made once for each case of it."""

import operator

import pytest
from traces import gapped, kept

from pennylane_tsaikuo.tracing.dispatch.handlers import apply
from pennylane_tsaikuo.tracing.rules import splitting
from pennylane_tsaikuo.tracing.rules.splitting import by_cases
from pennylane_tsaikuo.tracing.state.values import Bytes, Narrow, Span, Text, has_gaps


@pytest.fixture
def calls(monkeypatch):
    """The arguments of each call of `noted`, which gives its last."""
    found = []

    def intercepted(function, *args, **kwargs):
        if function != "noted":
            return apply(function, *args, **kwargs)
        found.append((*(list(arg) if type(arg) is list else arg for arg in args), *kwargs.values()))
        return found[-1][-1]

    monkeypatch.setattr(splitting, "apply", intercepted)
    return found


def test_a_number_by_its_values_also_by_keyword(trace, calls):
    trace.assert_is(by_cases("noted", ["text"], {"count": trace.b}), lambda a, b: b)
    assert calls == [("text", count) for count in range(4)]


def test_only_the_values_that_it_can_have_on_the_path(trace, calls):
    wide = apply(operator.mul, trace.a, 100)
    trace.path = trace.path.where(trace.bits[2] ^ 1).where(trace.bits[1] ^ 1)
    by_cases("noted", ["text", wide], {})
    assert (calls[0][1], calls[-1][1]) == (0, 100)


def test_a_number_of_many_values_and_plain_arithmetic_are_not_split(trace, calls):
    assert by_cases("noted", ["text", apply(operator.mul, trace.a, 100)], {}) is NotImplemented
    assert by_cases("noted", [2, trace.b], {}) is NotImplemented and not calls


@pytest.mark.parametrize("kind", [list, tuple])
def test_a_sequence_by_its_lengths_before_any_number(trace, calls, kind):
    trace.assert_is(by_cases("noted", [trace.b, kind(gapped(trace))], {}), lambda a, b: kind(kept(a, b)))
    assert [len(members) for _, members in calls] == [1, 2, 3, 4]
    assert all(number is trace.b and not has_gaps(members) for number, members in calls)


def test_a_slice_and_a_range_by_one_end_at_a_time(trace, calls):
    by_cases("noted", [slice(trace.a, None, trace.b), 0], {})
    assert [(key.start is trace.a, key.step) for key, _ in calls] == [(True, step) for step in range(4)]
    calls.clear()
    by_cases("noted", [Span(1, trace.b, 1), 0], {})
    assert [span for span, _ in calls] == [range(1, stop) for stop in range(4)]


def test_a_table_of_texts_or_of_bytes_is_spelt_out(trace, calls):
    for rows in (["", "ab", "c", "abc"], [b"", b"ab", b"c", b"abc"]):
        trace.assert_is(by_cases("noted", [Narrow(trace.bits[3:], rows)], {}), lambda a, b, rows=rows: rows[b])
    assert [type(value) for (value,) in calls] == [Text, Bytes, Bytes, Bytes, Bytes]


def test_a_table_of_other_things_by_its_distinct_rows(trace, calls):
    by_cases("noted", [Narrow(trace.bits[3:], [None, len, None, abs]), 0], {})
    assert [value for value, _ in calls] == [None, len, abs]


def test_a_name_that_is_put_together_by_its_spellings(trace, calls):
    name = Text(["x", Narrow(trace.bits[:1], ["1", "2"])])
    assert by_cases("noted", [name], {}) is NotImplemented
    by_cases("noted", [None, name], {})
    assert [spelling for _, spelling in calls] == ["x1", "x2"]
