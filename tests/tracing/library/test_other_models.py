"""The models of sequences, heaps, numbers and iterators, run as ordinary Python beside the real things."""

import bisect
import functools
import heapq
import itertools
import math
import operator
from collections import deque

import pytest
from tracing import same_outcome

from pennylane_tsaikuo.tracing.library import heaps, iterators, numbers, sequences

ENDS = [None, *range(-6, 7)]
LISTS = [list(row) for length in range(6) for row in itertools.product(range(3), repeat=length)]


def on_a_copy(function, kind=list):
    """What a call gives, and what it leaves in its first argument."""

    def call(values, *args):
        values = kind(values)
        return function(values, *args), list(values)

    return call


@pytest.mark.parametrize("items", ["", "abcd", b"abcde", [1, 2, 3], (1,)])
def test_slices(items):
    for ends in itertools.product(ENDS, ENDS, [None, 1, 2, -1, -3]):
        same_outcome(sequences.sliced, operator.getitem, items, slice(*ends))


@pytest.mark.parametrize("step", [None, 2, -1])
def test_changing_a_slice(step):
    for start, stop in itertools.product(ENDS, repeat=2):
        key = slice(start, stop, step)
        same_outcome(on_a_copy(sequences.store_slice), on_a_copy(operator.setitem), range(4), key, "xy")
        same_outcome(on_a_copy(sequences._delete), on_a_copy(operator.delitem), range(4), key)


@pytest.mark.parametrize("length", [0, 1, 4])
def test_changing_one_place(length):
    for index in ENDS[1:]:
        same_outcome(on_a_copy(sequences._pop), on_a_copy(list.pop), range(length), index)
        same_outcome(on_a_copy(sequences._insert), on_a_copy(list.insert), range(length), index, "x")
        same_outcome(on_a_copy(sequences._remove), on_a_copy(list.remove), [*range(length)] * 2, index)
        same_outcome(on_a_copy(sequences._rotate, deque), on_a_copy(deque.rotate, deque), range(length), index)
        same_outcome(sequences._index_within, list.index, [*range(length)] * 2, 0, index, 6)


@pytest.mark.parametrize(
    ("model", "real", "args"),
    [
        (heaps._heapify, heapq.heapify, ()),
        (heaps._pop, heapq.heappop, ()),
        (heaps._push, heapq.heappush, (1.0,)),
        (heaps._replace, heapq.heapreplace, (1.0,)),
        (heaps._push_and_pop, heapq.heappushpop, (1.0,)),
    ],
)
def test_heaps_also_where_the_list_is_none(model, real, args):
    for values in LISTS:
        same_outcome(
            lambda *given: repr(on_a_copy(model)(*given)), lambda *given: repr(on_a_copy(real)(*given)), values, *args
        )


@pytest.mark.parametrize("real", [bisect.bisect_left, bisect.bisect_right])
def test_bisection_also_where_the_list_is_not_sorted(real):
    for values, wanted, ends in itertools.product(LISTS, range(3), [[-1], [0], [2], [0, -1], [0, -2], [1, 2]]):
        same_outcome(lambda *args: heaps._bisect(real, *args), real, values, wanted, *ends)


@pytest.mark.parametrize("compare", [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt])
def test_a_key_from_a_comparison(compare):
    def compared(make, a, b):
        key = make(lambda x, y: x % 2 - y % 2)
        return compare(key(a), key(b) if b else b)

    for a, b in itertools.product(range(4), repeat=2):
        same_outcome(functools.partial(compared, heaps._key), functools.partial(compared, functools.cmp_to_key), a, b)


def test_merging():
    def merged(*lists, **options):
        return heaps.merged(lists, **options)

    for first, second, reverse in itertools.product(LISTS[:40], LISTS[:13], [False, True]):
        same_outcome(merged, heapq.merge, first, [1.0 * value for value in second], reverse=reverse)


def test_roots_and_rounding():
    for number in [*range(-2, 300), *(2**bits + step for bits in (31, 32, 64) for step in (-1, 0))]:
        same_outcome(numbers._isqrt, math.isqrt, number)
        for digits in (None, 1, -1, -2):
            same_outcome(numbers._round, round, 50 - number, digits)
        for real in (math.comb, math.perm):
            same_outcome(lambda n, real=real: numbers._choices(real, n, 3), lambda n, real=real: real(n, 3), number)


def test_divisors_and_inverses():
    for a, b in itertools.product(range(-9, 70), repeat=2):
        same_outcome(numbers._gcd, math.gcd, a, b)
        same_outcome(numbers._lcm, math.lcm, a, b, 6)
        for exponent in (-1, -2):
            same_outcome(numbers._negative_power, pow, a, exponent, b)


def test_primes():
    composites = {a * b for a in range(2, 1500) for b in range(a, 3000 // a + 1)}
    assert [n for n in range(3000) if numbers._is_prime(n)] == [n for n in range(2, 3000) if n not in composites]
    # The second passes the test for each base up to 37.
    assert numbers._is_prime(2**61 - 1) and not numbers._is_prime(318665857834031151167461)


@pytest.mark.parametrize(
    ("model", "real", "arguments"),
    [
        (iterators._accumulate, itertools.accumulate, lambda values: [values, operator.sub]),
        (iterators._pairwise, itertools.pairwise, lambda values: [values]),
        (iterators._takewhile, itertools.takewhile, lambda values: [bool, values]),
        (iterators._dropwhile, itertools.dropwhile, lambda values: [bool, values]),
        (iterators._filterfalse, itertools.filterfalse, lambda values: [None, values]),
        (iterators._compress, itertools.compress, lambda values: ["abcd", values]),
        (iterators._zip_longest, itertools.zip_longest, lambda values: [values, "ab", values[1:]]),
        (
            iterators._islice,
            itertools.islice,
            lambda values: ["abcdef", *[value or None for value in values[:3] or [0]]],
        ),
        (iterators._repeat, itertools.repeat, lambda values: ["a", len(values) - 1]),
    ],
)
def test_iterators(model, real, arguments):
    for values in LISTS[:121]:
        same_outcome(model, real, *arguments(values))


def test_a_window_takes_no_more_than_pythons():
    for ends in itertools.product(range(4), range(4), (1, 2)):
        ours, theirs = iter(range(9)), iter(range(9))
        assert (list(iterators._islice(ours, *ends)), next(ours)) == (
            list(itertools.islice(theirs, *ends)),
            next(theirs),
        )


def test_groups_and_cycles():
    for values in LISTS[:121]:
        ways = iterators.whole_groups(zip(values, values)), iterators.groups_in_turn(values, None)
        found, other, wanted = ([(k, list(group)) for k, group in way] for way in (*ways, itertools.groupby(values)))
        assert other == wanted
        assert found == wanted
        assert list(itertools.islice(iterators._cycle(values), 9)) == list(itertools.islice(itertools.cycle(values), 9))
