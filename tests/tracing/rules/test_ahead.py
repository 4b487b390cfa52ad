"""Members that are made before Python would make them. On all but one value, nothing could tell."""

import contextlib
import heapq
import itertools
from collections import deque

import numpy as np
import pytest
from tracing import assert_refused, assert_traces, cases, numbers, some

RARE = 0x9E377
RARE_ROWS = [(RARE, b) for b in (0, 0x111, 0x231, 0x332, 0x9E377)]


def noting(values, log):
    for value in values:
        log.append(value)
        yield value


def shorter_than_a_generator(a, b):
    log = []
    total = sum(x * y for x, y in zip([1, 2, 3][: 3 - 2 * (a == RARE)], noting(numbers(b, 3), log)))
    return total, log


def shorter_than_one_that_leaves_out(a, b):
    count = 0

    def counted(value):
        nonlocal count
        count += 1
        return value & 1

    pairs = list(zip([1, 2, 3, 4][: 4 - 3 * (a == RARE)], (value for value in numbers(b, 3) if counted(value))))
    return pairs, count


def an_error_beyond_the_end(a, b):
    values = [b | 1, (a != RARE) * 3]
    try:
        return list(zip([5], (6 // value for value in values if value != 2)))
    except ZeroDivisionError:
        return None


def the_loop_changes_a_name(a, b):
    least, found = 0, []
    for place, value in zip(range(3), (value for value in numbers(b, 3) if value > least)):
        found.append(place + value)
        if a == RARE:
            least = value
    return found


def the_loop_changes_the_source(a, b):
    values, found = numbers(b, 3), []
    for place, value in zip(range(3), filter(None, values)):
        found.append(place + value)
        if a == RARE:
            values[2] = 9
    return found


def the_loop_changes_a_list_with_gaps(a, b):
    values, found = [*some(b & 0xFF), 1, 2], []
    for place, value in zip(range(4), values):
        found.append(place + value)
        if a == RARE:
            values[-1] = 9
    return found


def groups_left_early(a, b):
    log = []
    for _ in itertools.groupby(noting([b & 1, b >> 4 & 1, 2], log)):
        if a == RARE:
            break
    return log


def groups_of_an_iterator(a, b):
    values = iter([b & 1, b >> 4 & 1, 1, 2])
    key, group = next(itertools.groupby(values))
    return key, list(group) if a != RARE else [], next(values, None)


def groups_of_a_list_that_changes(a, b):
    values, keys = [b & 1, 2, 3, 4], []
    for key, _ in itertools.groupby(values):
        keys.append(key)
        if a == RARE:
            values[3] = 3
    return keys


@cases(
    shorter_than_a_generator,
    shorter_than_one_that_leaves_out,
    an_error_beyond_the_end,
    the_loop_changes_a_name,
    the_loop_changes_the_source,
    the_loop_changes_a_list_with_gaps,
    groups_left_early,
    groups_of_an_iterator,
    groups_of_a_list_that_changes,
)
def test_the_trace_keeps_pace_where_it_could_show(function):
    assert_traces(function, RARE_ROWS, step=3)


@pytest.mark.parametrize(
    ("make", "through"),
    [
        (lambda b: [*some(b & 0xFF), 5, 6], reversed),
        (lambda b: deque([b, 5, 6]), reversed),
        (lambda b: bytearray([b & 3, 5, 6]), reversed),
        (lambda b: np.array([b, 5, 6]), reversed),
        (lambda b: {-2: b, 2: 5}, lambda held: reversed(held.values())),
    ],
)
def test_a_loop_from_the_end_sees_what_it_stores(make, through):
    def function(a, b):
        held, seen = make(b), []
        for value in through(held):
            seen.append(int(value))
            if a == RARE:
                held[-2] = 9
        return seen

    assert_traces(function, RARE_ROWS, step=9)


def unpacked(values):
    first, second = values
    return first + second


@pytest.mark.parametrize(
    "read",
    [
        {256}.isdisjoint,
        {1, 255, 7}.issuperset,
        bytes,
        lambda values: set([value] if value > 255 else value for value in values),  # noqa: C401
        lambda values: unpacked(value for value in values if value != 255),
        lambda values: list(zip([1, 2][: 2 - (next(values) == 256)], zip(values, range(9)))),
    ],
)
def test_what_stops_early_reads_no_further(read):
    def function(a, b):
        log = []
        with contextlib.suppress(TypeError, ValueError):
            read(noting([255 + (a == RARE), 1, 7, 1], log))
        return log

    assert_traces(function, RARE_ROWS, step=9)


@pytest.mark.parametrize("through", [lambda values: heapq.merge(values, [2]), lambda values: itertools.tee(values)[0]])
def test_where_no_model_keeps_pace(through):
    def function(a, b, make=iter):
        log = []
        for _ in through(make(noting([1, 3, 5, 6], log))):
            if a == RARE:
                break
        return log

    assert_refused(function, "go through a list")
    assert_traces(lambda a, b: function(a, b, list), RARE_ROWS, step=9)
