"""The image of a traced value on some rows, and its comparison with Python's value, in value and in type."""

import ast
import copy
from collections import OrderedDict, deque

import numpy as np
import pytest
from words import words_of

from pennylane_tsaikuo.checking.witness.values_on_rows import Rows, is_same, shown
from pennylane_tsaikuo.tracing.state.numbers import add_reals, as_real, select_numbers
from pennylane_tsaikuo.tracing.state.records import UNSEEN, Recorder
from pennylane_tsaikuo.tracing.state.values import Choice, Maybe, Narrow, Text
from pennylane_tsaikuo.tracing.words.word import Word, add, scale

NODE = ast.Constant(0)


class Pair:
    def __init__(self, first, second):
        self.first, self.second = first, second


def on_rows(make):
    """What `make` gives for a word of three bits, on its eight values."""
    with words_of(3) as (builder, word):
        image = Recorder().image(NODE, make(word, word.bits()))
    rows = Rows(builder, range(8))
    # The first input is a row's top bit, and the word's lowest.
    return [rows.value(image, int(f"{x:03b}"[::-1], 2)) for x in range(8)]


PAIRS = {
    "a sum": (lambda word, bits: add(scale(word, -3), word), lambda x: -2 * x),
    "a wide sum": (lambda word, bits: scale(word, 2**70 + 1), lambda x: x * (2**70 + 1)),
    "a NumPy integer": (lambda word, bits: word.as_kind(np.uint8), np.uint8),
    "either type": (lambda word, bits: select_numbers(bits[0], word, False), lambda x: x if x & 1 else False),
    "a float": (lambda word, bits: add_reals(as_real(word), as_real(0.25), -1), lambda x: x - 0.25),
    "a table": (lambda word, bits: Narrow(bits[:2], [None, "a", 2.5, ()]), lambda x: [None, "a", 2.5, ()][x & 3]),
    "a choice": (lambda word, bits: Choice([(bits[0], [word]), (bits[0] ^ 1, None)]), lambda x: [x] if x & 1 else None),
    "gaps": (lambda word, bits: [Maybe(bits[1], word), 9], lambda x: [x, 9] if x & 2 else [9]),
    "a text": (lambda word, bits: Text(["n", Maybe(bits[2], "o")]), lambda x: "no" if x & 4 else "n"),
    "nested": (lambda word, bits: {"x": (word, deque([word]))}, lambda x: {"x": (x, deque([x]))}),
    "an object": (lambda word, bits: Pair(word, [1]), lambda x: Pair(x, [1])),
}


@pytest.mark.parametrize(("traced", "pythons"), PAIRS.values(), ids=PAIRS)
def test_an_image_is_pythons_value_on_its_own_row_and_on_no_row_with_another(traced, pythons):
    for x, value in enumerate(on_rows(traced)):
        for other in range(8):
            assert is_same(value, pythons(other)) == (shown(pythons(x)) == shown(pythons(other)))


def test_a_number_outside_its_bounds_is_wrong():
    found = on_rows(lambda word, bits: Word(None, tuple(bits), 0, 5))
    assert found == [0, 1, 2, 3, 4, 5, None, None]


DISTINCT = [1, True, 1.0, np.int64(1), "1", [1], (1,), [True], [[1]], [1, 1], {1}, frozenset({1}), {1: 1}, {1: True}]
DISTINCT += [deque([1]), OrderedDict({1: 1}), {1: 1, 2: 1}, {2: 1, 1: 1}, bytearray(b"\1"), b"\1", None, Pair(1, 1)]
DISTINCT += [Pair(1, 2), np.array([1]), np.array([1], np.uint8), np.array([[1]]), slice(1), float("nan")]


@pytest.mark.parametrize("index", range(len(DISTINCT)), ids=[shown(value) for value in DISTINCT])
def test_values_that_python_calls_equal_are_told_apart(index):
    [value, *_] = on_rows(lambda word, bits: DISTINCT[index])
    assert [k for k, other in enumerate(copy.deepcopy(DISTINCT)) if is_same(value, other)] == [index]


def test_an_image_is_not_reached_by_later_changes():
    with words_of(1) as (builder, _):
        image = Recorder().image(NODE, held := [[1], {"a": 2}])
    held[0].append(3)
    value = Rows(builder, [0]).value(image, 0)
    assert is_same(value, [[1], {"a": 2}]) and not is_same(value, held)


def test_a_large_value_is_seen_at_first_and_then_now_and_again():
    recorder, large = Recorder(), list(range(600))
    with words_of(1):
        seen = [recorder.image(NODE, large) is not UNSEEN for _ in range(1000)]
    assert seen[0] and 15 < sum(seen) < 30 and any(seen[-60:])


def test_a_long_value_is_shown_in_part():
    assert shown([(1, "a"), {2: None}]) == "[(1, 'a'), dict((2, None))]"
    assert shown(list(range(99))).endswith("14, 15, ...]")
