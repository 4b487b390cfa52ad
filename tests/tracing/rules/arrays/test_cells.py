"""Arrays on every input of two small words, with their dtypes, against NumPy; and the remedy of each refusal."""

from types import SimpleNamespace

import numpy as np
import pytest
from traces import assert_applies
from tracing import cases

from pennylane_tsaikuo.tracing.symbolic import Untraceable

TABLE = np.arange(12, dtype=np.int16).reshape(4, 3) - 5


def shown(*arrays):
    return [(np.asarray(array).tolist(), np.asarray(array).dtype.name) for array in arrays]


@cases(
    lambda a, b: shown(np.array([a, b]), np.array([a > 3, True]), np.array([[a], [b > 1]])),
    lambda a, b: shown(np.array([np.uint8(a), np.int8(b)]), np.array([np.uint8(a), True]), np.array(a)),
    lambda a, b: shown(np.array([a if b & 1 else a > 2, False])),
    lambda a, b: shown(np.array([a - 2], np.uint8)),
    lambda a, b: shown(np.array([[a, b], [1]]) if a else 0),
    lambda a, b: shown(np.zeros_like(np.array([a, b], np.int8)), np.ones_like(np.array([a > b]))),
    lambda a, b: shown(np.array([a, b]).astype(np.uint8) - np.uint8(3), np.asarray((a, 9), bool)),
    lambda a, b: shown(np.array([], int) + a, np.fromiter((a, b), np.uint16)),
)
def test_how_one_is_made(function):
    assert_applies(function)


@cases(
    lambda a, b: shown(np.array([a, b], np.uint8) * 50, np.array([a], np.int8) + np.uint8(b)),
    lambda a, b: shown(np.array([a, b], np.uint8) + 300 if a else 0),
    lambda a, b: shown(np.add(a, b), np.subtract(np.uint8(b), a), np.negative(a), np.square(a > b)),
    lambda a, b: shown(np.logical_xor([a, 0], b), np.logical_not(np.array([a, b])), np.array([a > 1]) + (b > 1)),
    lambda a, b: shown(np.maximum(np.array([a], np.uint8), np.int8(b - 2)), np.minimum(a, b)),
    lambda a, b: shown(np.where(a > b, a, np.int8(b)), np.where([a & 1, 0], [b, 1], False)),
    lambda a, b: shown(abs(np.array([a - 4, -b])), np.array([a]) << np.array([[b], [1]])),
)
def test_member_by_member(function):
    assert_applies(function)


def stored_in_a_cell(a, b):
    grid = np.zeros((2, 4), np.uint8)
    grid[a & 1, b] = a
    grid[:, a >> 1] = grid[:, a >> 1] + np.uint8(1)
    return shown(grid)


def an_update_must_fit_its_dtype(a, b):
    flags = np.array([a > 1, b > 1])
    if b == 3:
        flags += np.array([a, 1])
    flags ^= True
    return shown(flags)


@cases(
    lambda a, b: shown(TABLE[b], TABLE[-1 - b, 1:], TABLE[:, b % 3], TABLE[b, a]),
    lambda a, b: shown(TABLE[[b, a >> 1]], np.array([a, b, 7])[np.array([2, 0])]),
    lambda a, b: shown(np.tile([a, b], 2), np.repeat(np.array([a, b]), [1, 2]), np.delete(np.array([a, b, 3]), 1)),
    lambda a, b: shown(np.rot90(np.array([[a, b], [1, 2]])), np.array([[a, b], [1, 2]]).diagonal()),
    lambda a, b: shown(np.hstack([np.array([a], np.uint8), np.array([b - 1], np.int8)])),
    lambda a, b: (bool(np.array([a])), np.array([[b]]).item(), a in TABLE[b], np.array([[a, b]]).ndim),
    stored_in_a_cell,
    an_update_must_fit_its_dtype,
)
def test_reading_and_storing(function):
    assert_applies(function)


@cases(
    lambda a, b: shown(np.array([a, b], np.uint8).sum(), np.array([a > 1, b > 1]).sum(), np.prod([a, b, 3])),
    lambda a, b: shown(np.array([[a, b], [2, 2]], np.int8).min(axis=0), np.any([[a, 0], [0, b]], axis=-1)),
    lambda a, b: shown(np.argmax([b, a, b]), np.argmin([a, b, a]), np.cumsum(np.array([a, b, 250], np.uint8))),
    lambda a, b: shown(np.array([a, b, 1]) @ TABLE.T, np.dot([a > 1, True], [b > 1, False])),
    lambda a, b: shown(np.array([a, b]) @ TABLE if b else 0),
)
def test_reductions_have_numpys_types(function):
    assert_applies(function)


def stores_through_a_row(a, b):
    grid = np.zeros((4, 2), int)
    grid[b][0] = a


def stores_through_a_mask(a, b):
    values = np.array([a, b])
    values[values > 2] = 0


@pytest.mark.parametrize(
    ("function", "remedy"),
    [
        (lambda a, b: np.array([a, None]), "not numbers. Use a list"),
        (lambda a, b: np.asarray(SimpleNamespace(held=a)), "not numbers. Use a list"),
        (lambda a, b: np.array([a << 63]), "Give it a dtype"),
        (lambda a, b: np.array([a], complex), "An array of complex128"),
        (lambda a, b: np.array(range(a)), "Pad it and cut it"),
        (lambda a, b: TABLE[a > b], r"Write int\(...\) round it"),
        (lambda a, b: np.array([a, b])[np.array([a, b]) > 1], "Multiply by the mask"),
        (stores_through_a_row, r"Write a\[i, j\] = value"),
        (stores_through_a_mask, "Use np.where"),
    ],
)
def test_refusals(trace, function, remedy):
    with pytest.raises(Untraceable, match=remedy):
        trace.call(function, trace.a, trace.b)
