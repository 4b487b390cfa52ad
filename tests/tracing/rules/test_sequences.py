"""Lists whose length depends on the input, and places in a list that do."""

import contextlib
import itertools
from collections import deque

import pytest
from tracing import assert_refused, assert_traces, cases, numbers, some

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.logic.network import values_on

ENDS = (None, -7, -2, -1, 0, 1, 3, 7)


def changed(change, kind=list, source=some):
    """A function that makes a sequence, changes it, and returns it with what the change gave."""

    def function(a, b):
        values = kind(source(a))
        return change(values, (b & 15) - 7), list(values)

    return function


def stored(key, new):
    def change(values, k):
        values[key(k)] = new(k)

    return change


def deleted(key):
    def change(values, k):
        del values[key(k)]

    return change


CHANGES = {
    "pop first": lambda values, k: values.pop(0),
    "pop last": lambda values, k: values.pop(),
    "pop at": lambda values, k: values.pop(k),
    "insert at": lambda values, k: values.insert(k, 99),
    "insert second": lambda values, k: values.insert(1, k),
    "remove": lambda values, k: values.remove(k),
    "index from": lambda values, k: values.index(values[-1], k),
    "read at": lambda values, k: values[k],
    "read from the end": lambda values, k: (values[-1], values[-2]),
    "store at": stored(lambda k: k, lambda k: 99),
    "store a slice": stored(lambda k: slice(k, k + 2), lambda k: [7, 8, 9]),
    "store a plain slice": stored(lambda k: slice(1, -1), lambda k: [k]),
    "store every other": stored(lambda k: slice(None, None, 2), lambda k: [k, k]),
    "delete at": deleted(lambda k: k),
    "delete up to": deleted(lambda k: slice(k)),
    "delete the first two": deleted(lambda k: slice(2)),
    "delete every other": deleted(lambda k: slice(k, None, 2)),
    "slice from": lambda values, k: values[k:],
    "slice between": lambda values, k: values[k : 4 - k],
    "slice backwards": lambda values, k: values[k::-2],
    "slice by a step": lambda values, k: values[:: k // 3],
    "repeat": lambda values, k: values[:1] * k,
    "order": lambda values, k: (values < [k, 3], values[1:] >= values),
    "unpack": lambda values, k: (lambda first, second, *rest: (second, rest))(*values),
}


@pytest.mark.parametrize("source", [numbers, some])
@pytest.mark.parametrize("name", CHANGES)
@pytest.mark.sweep(quick=6)
def test_lists(name, source):
    assert_traces(changed(CHANGES[name], source=source), catches=True)


@pytest.mark.parametrize(
    "change",
    [
        lambda values, k: values.popleft(),
        lambda values, k: values.rotate(k),
        lambda values, k: values.rotate(),
        lambda values, k: values.remove(k),
        lambda values, k: values.extendleft([k, 1]),
        lambda values, k: list(deque(values, 2)),
        lambda values, k: values.insert(k, 5),
    ],
)
@pytest.mark.sweep(quick=3)
def test_deques(change):
    assert_traces(changed(change, deque), catches=True)


@pytest.mark.parametrize("step", [None, -1, 2, -2])
@pytest.mark.parametrize("start", ENDS)
@pytest.mark.sweep(quick=2)
def test_plain_slices_of_a_list_with_gaps_and_certain_ends(start, step):
    def function(a, b):
        values = [b, 1, *some(a & 0xFFF), 2, b]
        return [values[start:stop:step] for stop in ENDS]

    assert_traces(function)


def breadth_first(a, b):
    waiting, seen = [0], [0]
    while waiting:
        node = waiting.pop(0)
        for other in range(4):
            if a >> 4 * node + other & 1 and other not in seen:
                seen.append(other)
                waiting.append(other)
    return seen


def quicksort(values):
    if len(values) < 2:
        return values
    first, *rest = values
    return [*quicksort([v for v in rest if v < first]), first, *quicksort([v for v in rest if v >= first])]


def merge_sort(values):
    if len(values) < 2:
        return values
    left, right, merged = merge_sort(values[: len(values) // 2]), merge_sort(values[len(values) // 2 :]), []
    while left and right:
        merged.append((left if left[0] <= right[0] else right).pop(0))
    return merged + left + right


def pancakes(a, b):
    values = numbers(a, 4)
    for end in (4, 3, 2):
        top = values.index(max(values[:end]))
        values[: top + 1] = values[: top + 1][::-1]
        values[:end] = values[:end][::-1]
    return values


def counting_sort(a, b):
    values = [number & 7 for number in numbers(a, 4)]
    counts = [0] * (max(values) + 1)
    for value in values:
        counts[value] += 1
    return counts


def growing_as_it_is_read(a, b):
    waiting = [a & 3]
    for value in waiting:
        if value:
            waiting.append(value - 1)
    return waiting


def shortened_as_it_is_read(a, b):
    values, seen = some(a), []
    values.sort()
    for place, value in enumerate(values):
        seen.append(value)
        if value & 1:
            values.pop(place)
    return seen, values


def extended_by_what_it_lacks(a, b):
    values = [b & 15]
    values.extend(value for value in numbers(a) if value not in values)
    with contextlib.suppress(ZeroDivisionError):
        values += (16 // value for value in numbers(b, 3))
    return values


def matched(a, b):
    match some(a):
        case []:
            return 0
        case [only]:
            return only
        case [first, *_, last]:
            return first - last


@cases(
    breadth_first,
    pancakes,
    counting_sort,
    growing_as_it_is_read,
    shortened_as_it_is_read,
    extended_by_what_it_lacks,
    matched,
    lambda a, b: quicksort(numbers(a, 4)),
    lambda a, b: merge_sort(numbers(a, 4)),
    lambda a, b: list(itertools.permutations(some(a & 0xFFF))),
    lambda a, b: list(range(0, 12, (a & 3) + 1)),
    lambda a, b: "abcdefgh"[a % 9 : b % 11],
)
@pytest.mark.sweep(quick=2)
def test_algorithms(function):
    assert_traces(function)


def test_a_result_whose_length_is_always_the_same():
    def partitioned(values):
        return [value for value in values if value & 1] + [value for value in values if not value & 1]

    for function in (partitioned, quicksort):
        oracle = tsaikuo_oracle(function, bits=9, shape={"values": 3}, effort=0)
        assert len(oracle.registers()) == 1 + 3


def test_a_result_whose_length_is_not_is_told_to_be_padded():
    with pytest.raises(TsaiKuoError, match=r"Pad it and cut it: `\(list\(values\) \+ \[0\] \* n\)\[:n\]`"):
        tsaikuo_oracle(lambda a: some(a), bits=32)
    assert tsaikuo_oracle(lambda a: (list(some(a)) + [0] * 5)[:5], bits=32)(0x4321) == (1, 2, 3, 0, 0)


def test_a_size_without_a_bound_is_refused():
    assert_refused(lambda a, b: [0] * a, "Bound it with min")


def test_a_list_with_gaps_is_indexed_on_the_work_wires_that_were_enough():
    def function(a, b):
        values = some(a)
        return values[b & 3] if b & 3 < len(values) else 0

    network = (oracle := tsaikuo_oracle(function, bits=20, effort=0))._route.network
    rows = [(a, b) for a in (0, 0x12345, 0x48C14, 0x90807, 0xFFFFF) for b in range(4)]
    assert values_on(network.lean, [a << 20 | b for a, b in rows]) == [function(*row) for row in rows]
    assert oracle.min_work_wires <= 17
