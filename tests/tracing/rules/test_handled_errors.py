"""What a handler sees: the error itself, and what the step had done before it raised. One value alone raises."""

import array
import contextlib
import heapq
import itertools
import math
import struct
import sys
import traceback
from collections import Counter, deque

import pytest
from tracing import assert_refused, assert_traces, cases

RARE = 0x9E377
RARE_ROWS = [(RARE, 0), (RARE, 5)]


@cases(
    lambda a, b: sum(next(value for value in [k] if a != RARE) for k in range(3)),
    lambda a, b: [next(value for value in [k] if a != RARE) for k in range(3)],
    lambda a, b: len({([a] if a == RARE else a): 1}),
    lambda a, b: ([a] if a == RARE else a) in {1, 2},
    lambda a, b: ({a} if a == RARE else a) in {1, 2},
    lambda a, b: (1, [a] if a == RARE else a) in {b: 2},
    lambda a, b: {1: 2}.get((1, [a] if a == RARE else a)),
    lambda a, b: len({(1, {b: 1} if a == RARE else a)}),
    lambda a, b: {1: [a]}.items() <= {1: [b]}.items(),
)
def test_the_kind_of_error(function):
    assert_traces(function, RARE_ROWS, catches=True, step=9)


@pytest.mark.parametrize(
    ("make", "fill"),
    [
        (set, set.update),
        (lambda: {6, 2}, set.difference_update),
        (deque, deque.extend),
        (deque, deque.extendleft),
        (Counter, Counter.update),
        (Counter, Counter.subtract),
        (lambda: array.array("B", [1]), lambda held, values: held.extend(values)),
    ],
)
def test_what_was_added_before_an_error_stays(make, fill):
    def function(a, b):
        held = make()
        with contextlib.suppress(ZeroDivisionError):
            fill(held, (6 // value for value in [1, int(a != RARE), 3]))
        return held

    assert_traces(function, RARE_ROWS, step=9)


def test_the_fields_that_were_packed_before_an_error_stay():
    def function(a, b):
        data = bytearray([9] * 4)
        with contextlib.suppress(struct.error):
            struct.pack_into("BBB", data, 0, b & 255, 255 + (a == RARE), 7)
        return data

    assert_traces(function, RARE_ROWS, step=9)


def handled_by(look, step):
    def function(a, b):
        try:
            step(a ^ RARE)
        except (ArithmeticError, LookupError, ValueError) as error:
            return look(error)
        return b

    return function


def own_error(number):
    if not number:
        raise ValueError("its own words")


@pytest.mark.parametrize(
    "step",
    [lambda n: 5 // n, lambda n: 5 % n, lambda n: 1 << (n > 0) - 1, lambda n: ([1] * (n > 0)).pop(), own_error],
)
def test_wording_that_is_known(step):
    assert_traces(handled_by(str, step), RARE_ROWS, step=9)


@pytest.mark.parametrize(
    "look",
    [
        lambda error: len(str(error)),
        lambda error: "list" in f"{error}",
        lambda error: len(error.args[0]),
        lambda error: error.__context__ is None,
        lambda error: sys.exc_info()[0] is None,
        lambda error: "Index" in traceback.format_exc(),
    ],
)
def test_what_is_not_known_of_an_error_decides_nothing(look):
    assert_refused(handled_by(look, lambda number: [1][number == 0]), "Test the error's type")
    assert_traces(handled_by(lambda error: print(look(error)), lambda n: [1][n == 0]), RARE_ROWS, step=9)


def test_the_words_of_a_step_inside_a_model_decide_nothing():
    assert_refused(handled_by(str, lambda number: heapq.heappop([number] * (number > 0))), "Test the error's type")


def test_an_error_from_a_table_that_differs_from_row_to_row():
    step = lambda number: math.factorial(int("xy1"[min(number, 2)]))  # noqa: E731
    assert_refused(handled_by(lambda error: "x" in str(error), step), "Test the error's type")


def test_a_traceback_decides_nothing():
    class Watching:
        def __enter__(self):
            return self

        def __exit__(self, kind, error, traceback):
            return traceback is not None

    def function(a, b):
        with Watching():
            return 5 // (a ^ RARE)
        return b

    assert_refused(function, "Test the error's type")


@pytest.mark.parametrize("make", [map, filter, lambda step, values: itertools.accumulate(values, lambda _, v: step(v))])
def test_a_builtin_iterator_after_an_error(make):
    def function(a, b):
        values = make(lambda value: 6 // value, [1, int(a != RARE), 3])
        with contextlib.suppress(ZeroDivisionError):
            list(values)
        return next(values, None)

    assert_refused(function, "after an error. Write that step as a loop")


def test_an_end_inside_map():
    def function(a, b, *default):
        try:
            return sum(map(lambda k: next((value for value in [k] if a != RARE), *default), [1, 2]))  # noqa: C417
        except StopIteration:
            return 8

    assert_refused(function, "Give `next` a default")
    assert_traces(lambda a, b: function(a, b, 0), RARE_ROWS, step=9)


@pytest.mark.parametrize(
    ("make", "change"),
    [(lambda: {1: 1, 2: 2}, dict.pop), (lambda: {1, 2}, set.discard), (lambda: deque([1, 2]), deque.append)],
)
def test_a_collection_that_changes_its_length_in_a_loop(make, change):
    def function(a, b, through=lambda held: held):
        held = make()
        try:
            for value in through(held):
                if a == RARE:
                    change(held, value)
        except RuntimeError:
            return None
        return held

    assert_refused(function, "Go through a copy")
    assert_traces(lambda a, b: function(a, b, list), RARE_ROWS, step=9)


def test_a_deque_that_is_stored_in_by_its_loop():
    def function(a, b):
        held, total = deque([1, 2]), 0
        for value in held:
            total += value
            if a == RARE:
                held[1] = b
        return total

    assert_traces(function, RARE_ROWS, step=9)
