"""A column is one boolean function packed in an int: bit r of it is the value on row r.

Variables are named by their bit in the row number, so variable 0 is the last input.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray

_CACHED_VARIABLES = 18


def bits_of(mask: int) -> Iterator[int]:
    """The positions of the set bits, lowest first.

    >>> list(bits_of(0b1010))
    [1, 3]
    """
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(bits: Iterable[int]) -> int:
    """The int with these distinct bits set."""
    return sum(1 << bit for bit in bits)


def scatter(value: int, places: Sequence[int]) -> int:
    """Moves bit i of `value` to bit `places[i]`."""
    return mask_of(places[bit] for bit in bits_of(value))


def gather(value: int, places: Sequence[int]) -> int:
    """Moves bit `places[i]` of `value` to bit i."""
    return sum((value >> place & 1) << bit for bit, place in enumerate(places))


def all_rows(width: int) -> int:
    """The column that is 1 on all 2^width rows."""
    return (1 << (1 << width)) - 1


def variable(bit: int, width: int) -> int:
    """The column of one variable."""
    return _cached_variable(bit, width) if width <= _CACHED_VARIABLES else _variable(bit, width)


def _variable(bit: int, width: int) -> int:
    column = all_rows(bit) << (1 << bit)
    for doubled in range(bit + 1, width):
        column |= column << (1 << doubled)
    return column


_cached_variable = cache(_variable)


def cofactors(column: int, bit: int, width: int) -> tuple[int, int]:
    """The function with the variable at 0 and at 1, both on the rows where it is 0."""
    high = column & variable(bit, width)
    return column ^ high, high >> (1 << bit)


def algebraic_normal_form(column: int, width: int) -> int:
    """Bit M of the result tells whether monomial M is in the function. Its own inverse."""
    for bit in range(width):
        column ^= (column << (1 << bit)) & variable(bit, width)
    return column


def degree(column: int, width: int) -> int:
    """The most variables in one monomial; 0 for a constant."""
    monomials = np.flatnonzero(unpack(algebraic_normal_form(column, width), 1 << width))
    return int(np.bitwise_count(monomials).max(initial=0))


def pack(values: Array) -> int:
    """The column of an array of 0s and 1s."""
    return int.from_bytes(np.packbits(values, bitorder="little").tobytes(), "little")


def unpack(column: int, rows: int) -> Array:
    """A column's first `rows` values, as bytes."""
    packed = np.frombuffer(column.to_bytes((rows + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=rows, bitorder="little")


def unpack_bits(columns: Sequence[int], rows: int) -> Array:
    """The integers whose bit i is column i; an array of Python ints past 63 columns."""
    values = np.zeros(rows, np.int64 if len(columns) < 64 else object)
    for bit, column in enumerate(columns):
        if column:
            values |= unpack(column, rows).astype(values.dtype) << bit
    return values


def reorder(column: int, order: Sequence[int]) -> int:
    """The function whose variable i is this one's variable `order[i]`."""
    width = len(order)
    if list(order) == list(range(width)):
        return column
    cube = unpack(column, 1 << width).reshape((2,) * width)
    return pack(cube.transpose([width - 1 - bit for bit in reversed(order)]).ravel())
