"""Each kind of pattern in a `match`."""

import enum
from dataclasses import dataclass

import pytest
from tracing import assert_traces, cases, numbers, some


class Op(enum.IntEnum):
    ADD, SWAP = 1, 2


@dataclass
class Point:
    x: int
    y: int


def values_and_guards(a, b):
    match a & 7:
        case 0 | 7:
            return b
        case Op.ADD:
            return a + b
        case 3 | 4 as low if b & 1:
            return -low
        case other if other > 4:
            return other
    return None


def singletons(a, b):
    match [None, True, 1, 0][a & 3] if b & 1 else a > b:
        case None:
            return 5
        case True:
            return 6
        case False:
            return 7
        case _:
            return 8


def nested_sequences(a, b):
    match a & 1, [b & 3, (a >> 18, b)]:
        case 0, [0, _]:
            return 1
        case _, [first, (1 | 2, last)] if first:
            return first + last
        case 1, [*_, (top, _)]:
            return top
    return -1


def sequences_of_any_length(a, b):
    match some(a):
        case []:
            return b
        case [only]:
            return only
        case [first, *middle, last] if first < last:
            return middle
        case [_, *rest]:
            return rest


def a_failed_guard_keeps_its_names(a, b):
    first = -1
    match numbers(a, 2):
        case [first, second] if first > second:
            return 0
    return first


def classes_and_mappings(a, b):
    match Point(a & 3, b & 3) if a > b else {"x": a & 1, "y": b}:
        case Point(0, y) | Point(x=y, y=0):
            return y
        case Point():
            return 9
        case {"x": 1, **rest}:
            return rest
        case {"y": int(y)}:
            return y


@cases(
    values_and_guards,
    singletons,
    nested_sequences,
    sequences_of_any_length,
    a_failed_guard_keeps_its_names,
    classes_and_mappings,
)
@pytest.mark.sweep(quick=3)
def test_against_python(function):
    assert_traces(function)
