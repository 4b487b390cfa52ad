"""NumPy arrays of traced numbers, against NumPy."""

import numpy as np
import pytest
from tracing import assert_traces, cases, numbers

WEIGHTS = np.array([3, -1, 4, 1, -5])
MATRIX = np.array([[1, 0, 1, 1], [0, 2, 1, 0], [7, 1, 0, -1]])
SBOX = np.array([12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], np.uint8)


def vector(a, kind=np.int64):
    return np.array(numbers(a), kind)


def grid(a):
    return np.array(numbers(a, 4)).reshape(2, 2)


def plain(*values):
    return [np.asarray(value).tolist() for value in values]


def storing_by_a_computed_index(a, b):
    counts = np.zeros(4, int)
    for x in numbers(a):
        counts[x & 3] += b & 7
    return plain(counts)


def storing_slices_and_rows(a, b):
    items, square = vector(a), grid(b)
    if a > b:
        items[1:3] = b & 15
        square[0] = items[:2]
    square[1, a & 1] = 99
    return plain(items, square)


def a_view_shares_its_members_and_a_copy_does_not(a, b):
    square = grid(a)
    column, kept = square[:, 1], square.copy()
    column += b & 7
    return plain(square, kept)


def storing_wraps_to_the_dtype(a, b):
    items = vector(a, np.uint8)
    items *= np.uint8(37)
    items -= vector(b, np.uint8)
    return plain(items)


@cases(
    lambda a, b: plain(vector(a) * WEIGHTS + vector(b), -vector(a) >> 1, ~vector(b, np.uint8)),
    lambda a, b: plain(vector(a) > vector(b), (vector(a) == 1) | (vector(b) < 8), vector(a) % 3),
    lambda a, b: plain(grid(a) + np.array([b & 1, 5]), grid(a) * np.array([[2], [b & 3]])),
    lambda a, b: plain(np.where(vector(a) > 7, vector(b), -1), np.minimum(vector(a), 6), np.square(vector(b))),
    lambda a, b: plain(vector(a, np.int8) * np.int8(30), (vector(a) * 77).astype(np.uint8), vector(b).astype(bool)),
    lambda a, b: plain((a >> np.arange(8)) & 1, np.bitwise_count(vector(b, np.uint8))),
    lambda a, b: plain(np.fromiter((x ^ 5 for x in numbers(a)), np.uint8), np.asarray([a > b, True])),
)
@pytest.mark.sweep(quick=3)
def test_elementwise(function):
    assert_traces(function, step=2)


@cases(
    lambda a, b: plain(SBOX[a & 15], SBOX[vector(b)], MATRIX[a % 3], MATRIX[1, b & 3], vector(a)[b & 3]),
    lambda a, b: plain(vector(a)[::-2], vector(a)[[4, 0, 0]], grid(b).T, grid(b)[:, 0], grid(a).ravel()),
    lambda a, b: plain(np.roll(vector(a), 2), np.flip(vector(b)), np.concatenate([vector(a), WEIGHTS[:1]])),
    lambda a, b: plain(np.stack([vector(a), vector(b)]), np.vstack([grid(a), grid(b)])),
    lambda a, b: (len(grid(a)), grid(a).shape, vector(a).size, b & 15 in vector(a), [int(x) for x in vector(b)]),
    storing_by_a_computed_index,
    storing_slices_and_rows,
    a_view_shares_its_members_and_a_copy_does_not,
    storing_wraps_to_the_dtype,
)
@pytest.mark.sweep(quick=4)
def test_members(function):
    assert_traces(function, step=2)


@cases(
    lambda a, b: plain(vector(a).sum(), np.sum(grid(b), axis=0), grid(b).max(axis=1), np.min(vector(a))),
    lambda a, b: plain(vector(a).any(), np.all(vector(a) >= vector(b)), np.count_nonzero(vector(a) & 3)),
    lambda a, b: plain(vector(a).argmax(), np.argmin(vector(b)), np.cumsum(vector(a))),
    lambda a, b: plain(np.sort(vector(a)), vector(b)[:4].mean() > 7),
    lambda a, b: plain(vector(a) @ WEIGHTS, MATRIX @ vector(b)[:4] % 2, grid(a).dot(grid(b))),
)
@pytest.mark.sweep(quick=2)
def test_reductions(function):
    assert_traces(function, step=2)


@cases(
    lambda a, b: plain(WEIGHTS[a & 7]),
    lambda a, b: plain(vector(b)[(a & 15) - 8]),
    lambda a, b: plain(np.array([a & 511], np.uint8)),
    lambda a, b: a & 1 and plain(vector(a) + grid(b)),
)
@pytest.mark.sweep(quick=2)
def test_the_kind_of_error(function):
    assert_traces(function, catches=True, step=2)
