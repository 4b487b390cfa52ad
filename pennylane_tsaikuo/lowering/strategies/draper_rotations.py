"""Lowers arithmetic modulo a power of two by rotations, as Draper's adder does.

Between Hadamards, a wire is flipped by a phase of pi * g(x), and only that phase modulo a whole turn counts.
In sums and odd multiples it is a weighted sum of what the lower wires hold before and after: a carry is
(inputs - outputs) / 2^i. So each wire opens, reads the lower wires, waits while they change, reads them again
and closes. The weights are solved for from the permutation, so the gates that gave it do not matter.

Source: Draper, "Addition on a quantum computer" (2000). O(width^2 * 2^width). For x + 1 on three wires:

>>> from pennylane_tsaikuo.circuits.elementary import count_cnots
>>> count_cnots(lower_by_rotations((0b01010101, 0b01100110, 0b01111000)))
7
"""

import operator
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ...bits.columns import Array, cofactors, unpack, variable
from ...circuits.elementary import Ops
from ..diagonals.parity_networks import network
from ..diagonals.phase_polynomials import cube_terms

MAX_FOURIER_WIDTH = 20
_SAMPLE = 1 << 12


@lru_cache(maxsize=16)
def lower_by_rotations(columns: tuple[int, ...]) -> Ops | None:
    """Gates for the permutation with these columns, or None if it is not of this kind."""
    width = len(columns)
    changes = [column ^ variable(wire, width) for wire, column in enumerate(columns)]
    reads = [{bit for bit in range(width) if operator.ne(*cofactors(change, bit, width))} for change in changes]
    lower: list[int] = []
    ops: Ops = []
    while ready := [wire for wire in range(width) if wire not in lower and reads[wire] <= set(lower)]:
        wire = min(ready, key=lambda wire: len(reads[wire]))
        if changes[wire]:
            moved = [other for other in lower if changes[other]]
            held = [variable(other, width) for other in lower] + [columns[other] for other in moved]
            values = np.array([np.ones(1 << width, np.uint8), *(unpack(column, 1 << width) for column in held)])
            if (weights := _solve(values.T, unpack(changes[wire], 1 << width))) is None:
                return None
            before, after = _reading(wire, lower, weights[1:]), _reading(wire, moved, weights[1 + len(lower) :])
            ops = [("h", wire, 0), ("p", wire, weights[0]), *before, *ops, *after, ("h", wire, 0)]
        lower.append(wire)
    return ops if len(lower) == width else None


def _reading(wire: int, others: Sequence[int], weights: Sequence[float]) -> Ops:
    ops: Ops = []
    for other, weight in zip(others, weights):
        ops += network(cube_terms((1 << wire | 1 << other, 0), weight))
    return ops


def _solve(values: Array, goal: Array) -> list[float] | None:
    """Weights with values @ weights = goal modulo 2, by integer row reduction of rows that fail so far."""
    count = values.shape[1]
    pivots: dict[int, list[int]] = {}
    weights = [Fraction(0)] * count
    sample = np.arange(0, len(goal), max(len(goal) // _SAMPLE - 1, 1))
    for _ in range(8 * count):
        wrong = sample[_misses(values[sample], weights, goal[sample])]
        if not len(wrong) and not len(wrong := _misses(values, weights, goal)):
            return [float(weight) for weight in weights]
        row = [*values[wrong[0]].tolist(), int(goal[wrong[0]])]
        for column in range(count):
            # Euclid's algorithm on two rows: dividing a row would lose what holds only modulo 2.
            while row[column] and column in pivots:
                times = pivots[column][column] // row[column]
                pivots[column], row = row, [a - times * b for a, b in zip(pivots[column], row)]
            if row[column]:
                pivots[column] = row
                break
        else:
            if row[-1] % 2:
                return None
        for column in sorted(pivots, reverse=True):
            *factors, total = pivots[column]
            rest = sum(factor * weight for factor, weight in zip(factors[column + 1 :], weights[column + 1 :]))
            weights[column] = Fraction(total - rest) % 2 / factors[column]
    return None


def _misses(values: Array, weights: list[Fraction], goal: Array) -> Array:
    total = 1.0 - goal
    for column, weight in zip(values.T, weights):
        if weight:
            total += float(weight) * column
    return np.flatnonzero(np.abs(total % 2 - 1) > 1e-9)
