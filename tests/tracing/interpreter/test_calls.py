"""Calls of the user's own functions: arguments, scopes, recursion and decorators."""

import functools
import operator

import pytest
from tracing import assert_refused, assert_traces, cases, numbers, some


def every_kind(first, second=2, /, third=3, *rest, fourth, fifth=5, **others):
    return first, second, third, rest, fourth, fifth, others


def binding(a, b):
    return every_kind(a, fourth=b), every_kind(*numbers(a), fourth=1, first=b), every_kind(1, **{"fourth": a, "z": b})


def a_default_is_made_once(a, b):
    def collect(value, into=[]):  # noqa: B006
        into.append(value)
        return len(into)

    if a > b:
        collect(a)
    return collect(b)


def an_argument_is_changed_in_place(a, b):
    def clip(items, most):
        for place, item in enumerate(items):
            if item > most:
                items[place] = most
                return place
        items = []
        return None

    items = numbers(a)
    return clip(items, b & 15), items


def counters_do_not_share_their_cells(a, b):
    def counter(count):
        def step(by):
            nonlocal count
            count += by
            return count

        return step

    first, second = counter(a), counter(b)
    if a & 1:
        first(b)
    return first(1), second(2), second(first(0))


def digit_sum(x):
    return x and (x & 15) + digit_sum(x >> 4)


def is_even_length(x):
    return True if x == 0 else is_odd_length(x >> 2)


def is_odd_length(x):
    return False if x == 0 else is_even_length(x >> 2)


def merge_sort(items):
    if len(items) < 2:
        return items
    left, right, merged = merge_sort(items[: len(items) // 2]), merge_sort(items[len(items) // 2 :]), []
    while left and right:
        merged.append((left if left[0] <= right[0] else right).pop(0))
    return merged + left + right


def masked(bits):
    def decorate(function):
        @functools.wraps(function)
        def wrapper(*args, **kwargs):
            return function(*args, **kwargs) % 2**bits

        return wrapper

    return decorate


@masked(12)
def mixed(a, by=3):
    return a * by + (a >> 7)


@functools.cache
def cached(a):
    return a ^ a >> 3


def decorated_inside(a, b):
    @masked(5)
    @masked(9)
    def total(*values):
        return sum(values)

    return total(a, b, 1)


@cases(
    binding,
    a_default_is_made_once,
    an_argument_is_changed_in_place,
    counters_do_not_share_their_cells,
    decorated_inside,
    lambda a, b: (digit_sum(a), is_even_length(b)),
    lambda a, b: merge_sort(numbers(a, 3)),
    lambda a, b: (mixed(a), mixed(by=5, a=b), cached(a) + cached(b)),
    lambda a, b: functools.partial(every_kind, a, fourth=0)(b, fourth=a & b),
    lambda a, b: functools.reduce(lambda total, x: 3 * total + x, some(a), b),
    lambda a, b: [operator.add, operator.xor, lambda x, y: x, mixed][b & 3](a, 5),
    lambda a, b: every_kind(0, *some(a), fourth=b)[1:3],
)
@pytest.mark.sweep(quick=5)
def test_against_python(function):
    assert_traces(function)


@cases(
    lambda a, b: a & 1 and every_kind(a),
    lambda a, b: a & 1 and mixed(a, 1, 2),
    lambda a, b: a & 1 and mixed(a, a=b),
    lambda a, b: a & 1 and digit_sum(y=b),
    lambda a, b: a & 1 and b(a),
)
@pytest.mark.sweep(quick=2)
def test_a_call_that_does_not_match_is_a_type_error(function):
    assert_traces(function, catches=True)


def test_a_cache_keeps_nothing_of_the_trace():
    assert_traces(lambda a, b: cached(a + b), step=16)
    assert type(cached(5)) is int


@pytest.mark.slow
def test_a_recursion_without_an_end_is_refused():
    def endless(x):
        return endless(x ^ 1) + 1

    assert_refused(lambda a, b: endless(a), "nest|recursion")
