"""Butterfly transforms over the last axis of an array of 2^n values, each in O(n 2^n)."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from .columns import Array

# Up to here one matrix product is quicker than the butterflies.
_MAX_MATRIX = 128


def _halves(values: Array) -> Iterator[tuple[Array, Array]]:
    for bit in range(values.shape[-1].bit_length() - 1):
        view = values.reshape(-1, 2, 1 << bit)
        yield view[:, 0], view[:, 1]


@cache
def _hadamard(size: int) -> Array:
    return 1 - 2 * (np.bitwise_count(np.arange(size)[:, None] & np.arange(size)) & 1).astype(np.int64)


def walsh(values: Array) -> Array:
    """Entry S is the sum of values[x] * (-1)^(S.x)."""
    if values.shape[-1] <= _MAX_MATRIX:
        return values @ _hadamard(values.shape[-1])
    result = np.array(values, order="C")
    for low, high in _halves(result):
        low += high
        high *= -2
        high += low
    return result


def subset_sums(values: Array) -> Array:
    """Entry x is the sum of values[M] over the subsets M of x: a polynomial's values."""
    result = np.array(values, order="C")
    for low, high in _halves(result):
        high += low
    return result


def polynomial(values: Array) -> Array:
    """The coefficients of the integer polynomial with these values; the inverse of `subset_sums`."""
    result = np.array(values, order="C")
    for low, high in _halves(result):
        high -= low
    return result
