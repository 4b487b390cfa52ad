"""The tables of handlers, the order in which a call tries them, and the hints that a model may ask for."""

import math
import operator

import pytest
from traces import PAIRS, gapped, kept

from pennylane_tsaikuo.logic.nodes import FALSE, TRUE
from pennylane_tsaikuo.tracing.dispatch import hints
from pennylane_tsaikuo.tracing.dispatch.handlers import (
    ALWAYS,
    FALLBACKS,
    HANDLERS,
    STAND_INS,
    apply,
    equal,
    for_each_option,
    handles,
    models,
    truth,
)
from pennylane_tsaikuo.tracing.state.paths import PathEnded
from pennylane_tsaikuo.tracing.state.values import Choice, Maybe, Unknown
from pennylane_tsaikuo.tracing.symbolic import Untraceable


@pytest.fixture
def erf():
    """A builtin that has no handler of its own."""
    tables = HANDLERS, ALWAYS, FALLBACKS, STAND_INS
    assert not any(math.erf in table for table in tables)
    yield math.erf
    for table in tables:
        table.pop(math.erf, None)


def test_a_call_without_a_handler_is_run_on_each_value(trace, erf):
    assert apply(erf, 1) == erf(1)
    trace.assert_is(apply(erf, trace.b), lambda a, b: erf(b))


def test_handlers_are_tried_in_turn_and_only_on_what_is_symbolic(trace, erf):
    handles(erf)(lambda first, second: "takes two")
    handles(erf)(lambda value: "a" if value is trace.a else NotImplemented)
    handles(erf, named=True)(lambda function, value: function.__name__)
    assert (apply(erf, trace.a), apply(erf, trace.b), apply(erf, 0)) == ("a", "erf", 0.0)


def test_one_that_is_always_asked_sees_plain_calls_and_whole_choices(trace, erf):
    handles(erf, always=True)(lambda value: type(value).__name__)
    assert (apply(erf, 0), apply(erf, Choice([(2, 1), (3, None)]))) == ("int", "Choice")


def test_a_last_one_comes_after_the_table(trace, erf, monkeypatch):
    handles(erf, last=True)(lambda value: "too wide")
    trace.assert_is(apply(erf, trace.a), lambda a, b: erf(a))
    monkeypatch.setattr("pennylane_tsaikuo.tracing.dispatch.narrow.MAX_NARROW_BITS", 2)
    assert apply(erf, trace.a) == "too wide"


def test_a_stand_in_waits_for_the_second_trace(trace, erf):
    handles(erf, stands_in=True)(lambda value: "stands in")
    assert apply(erf, 0) == 0.0 and trace.could_stand_in
    trace.has_stand_ins = True
    assert apply(erf, 0) == "stands in"


def test_a_model_is_traced_and_stays_a_plain_function(trace, erf):
    @models(erf)
    def model(value):
        return -value if value > 4 else value

    trace.assert_is(apply(erf, trace.a), lambda a, b: model(a))


def test_a_choice_is_taken_apart_and_an_error_belongs_to_its_option(trace):
    choice = Choice([(trace.bits[0], "abc"), (trace.bits[0] ^ 1, None)])
    trace.assert_is(apply(len, choice), lambda a, b: len("abc" if a & 1 else None))


def test_what_was_not_worked_out_is_passed_on_but_decides_nothing(trace):
    unknown = Unknown("It is not known.", ("file", 7))
    assert apply(operator.add, unknown, trace.a).reason == apply(str, unknown).reason == unknown.reason
    with pytest.raises(Untraceable, match="It is not known"):
        truth(unknown)
    assert trace.place == ("file", 7)


def test_truth_is_a_literal(trace):
    assert [truth(value) for value in (True, 0, "a", [], None)] == [TRUE, FALSE, TRUE, FALSE, FALSE]
    assert trace.rows_of(truth(trace.b)) == [(a, b) for a, b in PAIRS if b]
    assert truth([Maybe(trace.bits[1], 0)]) == trace.bits[1]


def test_a_member_equals_itself_even_if_it_is_no_number(trace):
    nan = float("nan")
    assert (equal(nan, nan), equal(nan, float("nan"))) == (TRUE, FALSE)
    assert trace.rows_of(equal(trace.a, trace.b)) == [(k, k) for k in range(4)]


def test_each_option_is_acted_on_within_its_own_path(trace):
    x, y = trace.bits[:2]
    options = [(x, "odd"), (trace.builder.and_(x ^ 1, y), (1,)), (trace.builder.and_(x ^ 1, y ^ 1), [])]
    rows = []
    value = for_each_option(
        Choice(options), lambda one: rows.append(trace.rows_of(trace.literal_of(trace.path))) or len(one)
    )
    assert rows == [trace.rows_of(present) for present, _ in options] and for_each_option("plain", len) == 5
    trace.assert_is(value, lambda a, b: 3 if a & 1 else a >> 1 & 1)


def test_what_is_known_and_how_wide(trace):
    assert [apply(hints.is_known, value) for value in (3, [1, "a"], trace.a, (trace.b,))] == [True, True, False, False]
    assert [apply(hints.widest, value) for value in (trace.a, apply(operator.mul, trace.b, -9), 1000)] == [3, 5, 10]


@pytest.mark.parametrize(("alphabet", "least"), [("01", 0), ("xyz", 1), ("01234", 3)])
def test_digits_are_those_of_the_plain_hint(trace, alphabet, least):
    digits = apply(hints.digits_of, trace.a, alphabet, least)
    trace.assert_is(digits, lambda a, b: hints.digits_of(a, alphabet, least))
    assert hints.digits_of(7, alphabet, least) == {"01": "111", "xyz": "zy", "01234": "012"}[alphabet]
    assert set(apply(hints.alphabet_of, digits)) == set(alphabet)


def test_the_shortest_list_has_no_room_for_lengths_that_cannot_be(trace):
    bit = trace.bits[0]
    assert len(apply(hints.shortest, [Maybe(bit, 1), Maybe(bit ^ 1, 2), 3])) == 2
    trace.assert_is(apply(hints.shortest, gapped(trace)), kept)


def test_a_refusal_counts_only_where_an_input_comes(trace):
    with pytest.raises(Untraceable, match="Do it otherwise"):
        apply(hints.refuse, "Do it otherwise.")
    x, y = trace.bits[:2]
    trace.path = trace.path.where(x).where(y).where(trace.builder.xor(x, y))
    with pytest.raises(PathEnded):
        apply(hints.refuse, "Do it otherwise.")
