"""Short walks through points of a hypercube: the order in which one wire visits its parities.

A step costs one CNOT for each bit in which two points differ, so this is a travelling salesman's problem, met with
the Gray code and with nearest neighbours. A whole square takes one CNOT a point:

>>> order = tour([0b00, 0b01, 0b10, 0b11], closed=True)
>>> order, tour_length(order, closed=True)
([0, 1, 3, 2], 4)
"""

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from ...bits.columns import bits_of

# Past this many points the Gray order is taken as it is.
_SEARCHED = 1100


def tour(points: Collection[int], closed: bool) -> list[int]:
    """The points in a short order. A closed tour starts at 0, which must be among them, and returns there.

    The better of the Gray order and nearest neighbour. O(n^2).
    """
    order = sorted(points, key=_gray_rank)
    if len(order) <= 2 or len(order) > _SEARCHED or tour_length(order, closed) <= len(order) - 1 + closed:
        return order
    distance = _distances(order, closed)
    starts = [list(range(len(distance))), _nearest_neighbour(distance)]
    cycle = min(starts, key=lambda cycle: int(distance[cycle, np.roll(cycle, -1)].sum()))
    return [order[index] for index in cycle] if closed else [order[index - 1] for index in cycle[1:]]


def tour_length(order: list[int], closed: bool) -> int:
    """The CNOTs that a walk takes."""
    return sum((a ^ b).bit_count() for a, b in pairwise(order + order[:1] if closed else order))


def _gray_rank(point: int) -> int:
    shift = 1
    while point >> shift:
        point ^= point >> shift
        shift *= 2
    return point


def _distances(points: list[int], closed: bool) -> np.ndarray:
    """An open walk is a cycle through one more point, put first, that is next to all others."""
    mask = 0
    for point in points:
        mask |= point
    bits = np.array([[point >> bit & 1 for bit in bits_of(mask)] for point in points], np.float32)
    differing = bits @ (1 - bits.T)
    distance = (differing + differing.T).astype(np.int16)
    return distance if closed else np.pad(distance, (1, 0), constant_values=1)


def _nearest_neighbour(distance: np.ndarray) -> list[int]:
    """Ties go to the point with the fewest neighbours left, which would otherwise be stranded."""
    adjacent = (distance == 1).astype(np.int32)
    penalty = adjacent.sum(axis=0)
    scaled = distance.astype(np.int32) << 12
    cycle = [0]
    for _ in range(len(distance) - 1):
        penalty -= adjacent[cycle[-1]]
        penalty[cycle[-1]] = 1 << 28
        cycle.append(int((scaled[cycle[-1]] + penalty).argmin()))
    return cycle
