"""Splits rows in two so that given pairs are parted: the step of a Young-subgroup decomposition.

Each row has at most one partner on each side, so the pairs form paths and even cycles. Each of those has
two colourings, and that freedom is spent on making the stages simple.

Four rows, paired (0 1)(2 3) on one side and (1 2)(3 0) on the other, form one cycle:

>>> colours, components = two_colour(np.array([1, 0, 3, 2]), np.array([3, 2, 1, 0]))
>>> colours.tolist()
[0, 1, 0, 1]
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ....bits.columns import Array, pack, unpack


def partners(keys: Array) -> Array:
    """For each row the other row with its key, or itself. No key comes three times."""
    order = np.argsort(keys, kind="stable")
    equal = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    result = np.arange(len(keys))
    result[order[equal]], result[order[equal + 1]] = order[equal + 1], order[equal]
    return result


def two_colour(left: Array, right: Array) -> tuple[Array, Array]:
    """A colour for each row that differs from both its partners', and the number of its component."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    # Node 2r + c stands for row r having colour c.
    rows = np.arange(len(left))
    ends = np.stack([2 * partner + (partner != rows) for partner in (left, right)], axis=1)
    heads = np.concatenate([ends, ends ^ 1], axis=1).ravel()
    graph = csr_array((np.ones(len(heads)), heads, np.arange(0, len(heads) + 1, 2)), shape=(2 * len(rows),) * 2)
    labels = connected_components(graph, directed=False)[1].reshape(-1, 2)
    _, first, components = np.unique(labels.min(axis=1), return_index=True, return_inverse=True)
    colours = (labels[:, 0] != labels[first[components], 0]).astype(np.int64)
    return colours, np.argsort(np.argsort(first))[components]


def nearest_colouring(colours: Array, components: Array, goal: Array) -> Array:
    """The colouring that differs from `goal` on the fewest rows."""
    excess = np.bincount(components, 2 * (colours ^ goal) - 1)
    return colours ^ (excess > 0)[components]


def simplest_colouring(colours: Array, components: Array, sides: Sequence[tuple[Array, Array]], width: int) -> Array:
    """The colouring that clears the most monomials of high degree from the stages, by Gaussian elimination.

    A side is (points, bits): its stage is colour ^ bits at each row's point, and free at other points.
    """
    size = 1 << width
    count = int(components.max()) + 1

    word, moves = 0, [1 << component for component in range(count)]
    free = []
    for side, (points, bits) in enumerate(sides):
        # A function's monomials are the XOR of those of its points.
        monomials = [spread << count for spread in _point_monomials(width, len(sides), side)]
        for point, value in dict(zip(points.tolist(), (colours ^ bits).tolist())).items():
            word ^= monomials[point] * value
        for point, component in set(zip(points.tolist(), components.tolist())):
            moves[component] ^= monomials[point]
        free += [monomials[point] for point in sorted(set(range(size)).difference(points.tolist()))]
    basis: dict[int, int] = {}
    for move in free + moves:
        while move.bit_length() in basis:
            move ^= basis[move.bit_length()]
        if move.bit_length() > count:
            basis[move.bit_length()] = move
    for top in sorted(basis, reverse=True):
        if word >> (top - 1) & 1:
            word ^= basis[top]
    return colours ^ unpack(word & ((1 << count) - 1), count)[components]


@cache
def _by_degree(width: int) -> Array:
    return np.argsort(np.bitwise_count(np.arange(1 << width)), kind="stable")


@cache
def _point_monomials(width: int, sides: int, side: int) -> list[int]:
    points = np.arange(1 << width)[:, None]
    monomials = np.zeros((1 << width, 1 << width, sides), np.uint8)
    monomials[:, :, -1 - side] = _by_degree(width) & points == points
    return [pack(row.ravel()) for row in monomials]
