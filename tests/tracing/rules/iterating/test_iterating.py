"""Iterators, and the builtins that make one value of a collection."""

import math

import pytest
from tracing import assert_traces, cases, numbers, some


def an_iterator_is_used_up(a, b):
    items = iter(numbers(a))
    found = any(x > b & 15 for x in items)
    return found, list(items), list(items)


def one_iterator_zipped_with_itself(a, b):
    items = iter([*some(a), b])
    return list(zip(items, items))


def advancing_under_a_condition(a, b):
    items = enumerate(numbers(a), 1)
    if b & 1:
        next(items)
    for place, x in items:
        if x & 1:
            return place, next(items, None)
    return None


def membership_uses_up_an_iterator(a, b):
    items = map(abs, numbers(a))
    return b & 15 in items, sum(items)


@cases(
    an_iterator_is_used_up,
    one_iterator_zipped_with_itself,
    advancing_under_a_condition,
    membership_uses_up_an_iterator,
    lambda a, b: (list(enumerate(some(a), b)), list(reversed(some(b)))),
    lambda a, b: list(zip(some(a), some(b), "abcd")),
    lambda a, b: (list(map(max, some(a), numbers(b))), list(filter(None, numbers(a & b)))),
    lambda a, b: (list(range(a & 7)), list(range(a & 7, b & 7, 2)), list(range(b & 7, 0, -3))),
    lambda a, b: (len(range(a & 31, b & 31)), 10 in range(a & 31, b & 31)),
    lambda a, b: list(reversed(range(a & 3, 5))),
)
@pytest.mark.sweep(quick=4)
def test_iterators(function):
    assert_traces(function)


@cases(
    lambda a, b: (sum(some(a)), sum(some(a), b), sum(([x] for x in some(a)), [b])),
    lambda a, b: (all(numbers(a)), any(x > 13 for x in some(b)), all(x & 1 for x in some(a))),
    lambda a, b: (max(some(a), default=-1), min(a, b, 500), max((a & 3, b), (b & 3, a))),
    lambda a, b: max(enumerate(numbers(a)), key=lambda pair: pair[1] >> 2),
    lambda a, b: min(range(5), key=numbers(a).__getitem__),
    lambda a, b: (sorted(some(a)), sorted(numbers(b, 3), reverse=True)),
    lambda a, b: sorted(numbers(a, 4), key=lambda x: x & 1, reverse=b > a),
    lambda a, b: (math.prod(numbers(a, 3)), math.prod(some(b & 4095), start=2)),
)
@pytest.mark.sweep(quick=3)
def test_reductions(function):
    assert_traces(function)


@cases(
    lambda a, b: max(some(a & b)),
    lambda a, b: next(x for x in numbers(a) if x > 12),
    lambda a, b: list(zip(some(a), some(b), strict=True)),
    lambda a, b: list(range(0, 4, (a & 3) - 1)),
    lambda a, b: sum([a & 255, None if b & 1 else b]),
)
@pytest.mark.sweep(quick=2)
def test_the_kind_of_error(function):
    assert_traces(function, catches=True)
