"""A cube is a product of literals: the variables that must be 1, and those that must be 0."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from .columns import all_rows, bits_of, gather, variable

Cube = tuple[int, int]

_LEAF_WIDTH = 8


def support(cubes: Iterable[Cube]) -> int:
    """The mask of the variables that the cubes mention."""
    mask = 0
    for ones, zeros in cubes:
        mask |= ones | zeros
    return mask


def length(cube: Cube) -> int:
    """The number of literals."""
    return (cube[0] | cube[1]).bit_count()


def narrow(cubes: Iterable[Cube], places: Sequence[int]) -> list[Cube]:
    """The cubes with variable `places[i]` renamed i; `places` ascends and covers their support."""
    if places and places[-1] - places[0] == len(places) - 1:
        return [(ones >> places[0], zeros >> places[0]) for ones, zeros in cubes]
    return [(gather(ones, places), gather(zeros, places)) for ones, zeros in cubes]


def cover(cubes: Sequence[Cube], width: int, combine: Callable[[int, int], int] = operator.xor) -> int:
    """The column of the cubes' XOR, or of their OR. Splitting on the top variable keeps operands short."""
    if width <= _LEAF_WIDTH:
        column, kept = 0, (1 << width) - 1
        for ones, zeros in cubes:
            column = combine(column, _leaf(ones & kept, zeros & kept, width))
        return column
    if not cubes:
        return 0
    top = 1 << (width - 1)
    both = cover([cube for cube in cubes if not (cube[0] | cube[1]) & top], width - 1, combine)
    low = cover([cube for cube in cubes if cube[1] & top], width - 1, combine)
    high = cover([cube for cube in cubes if cube[0] & top], width - 1, combine)
    return combine(low, both) | combine(high, both) << top


@cache
def _leaf(ones: int, zeros: int, width: int) -> int:
    column = all_rows(width)
    for bit in bits_of(ones):
        column &= variable(bit, width)
    for bit in bits_of(zeros):
        column &= ~variable(bit, width)
    return column
