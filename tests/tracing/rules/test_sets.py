"""Sets whose members depend on the input."""

import pytest
from tracing import assert_traces, cases, numbers, repeats, some

PRIMES = frozenset({2, 3, 5, 7, 11, 13})


def first_repeat(a, b):
    seen = set()
    for place, x in enumerate(repeats(a, b)):
        if x in seen:
            return place, len(seen)
        seen.add(x)
    return None, len(seen)


def toggling(a, b):
    odd = {9}
    for x in numbers(a, 3):
        if x in odd:
            odd.remove(x)
        else:
            odd.add(x)
    odd.discard(b & 15)
    return odd


def changing_an_alias(a, b):
    members = alias = set(numbers(a, 3))
    kept = members.copy()
    members |= {b & 15}
    members -= PRIMES
    if a & 1:
        members.clear()
    return alias, kept


def updating(a, b):
    members = set(range(6))
    members.update(some(a), [b & 7])
    members.difference_update(numbers(b, 2))
    return members


@cases(
    first_repeat,
    toggling,
    changing_an_alias,
    updating,
    lambda a, b: (len(set(repeats(a, b))), len({a, b, 9}), bool(set(some(a)))),
    lambda a, b: (a & 15 in PRIMES, a in {0, 9, 2**20 - 1}, a not in {b, b + 1}),
    lambda a, b: (set(numbers(a, 3)) & set(numbers(b, 3)), set(numbers(a, 3)) ^ PRIMES),
    lambda a, b: (set(numbers(a, 2)) <= set(numbers(b)), {a & 1, b & 1} < {0, 1}, PRIMES.isdisjoint(numbers(a))),
    lambda a, b: ({a, b} == {b, 9}, frozenset(numbers(a, 2)) == set(numbers(b, 2))),
    lambda a, b: (sum(set(numbers(a))), max({a, b}), min(set(some(a)), default=None)),
    lambda a, b: len({(x & 1, x >> 3) for x in numbers(a)}),
)
@pytest.mark.sweep(quick=4)
def test_against_python(function):
    assert_traces(function)


@cases(lambda a, b: {a, 9}.remove(b), lambda a, b: a & 1 and len({[a]}))
def test_the_kind_of_error(function):
    assert_traces(function, catches=True)
