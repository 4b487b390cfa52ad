"""Tidies the one-qubit gates between CNOTs, in one pass.

Phases on a wire add up, and any run of gates is three rotations by Euler's angles. Two T gates are an S:

>>> fuse_phases([("p", 0, 0.25), ("cx", 1, 0), ("p", 0, 0.25)])
[('cx', 1, 0), ('p', 0, 0.5)]
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from ...circuits.elementary import GLOBAL, Op, Ops

Matrix = tuple[complex, complex, complex, complex]

_NEGLIGIBLE = 1e-13
_ROOT_HALF = math.sqrt(0.5)


def fuse_phases(ops: Iterable[Op]) -> Ops:
    """Joins phases on one wire, also across its use as a control, and drops pairs of H and of X."""
    kept: list[Op | None] = []
    # For each wire, the places of its gates since it was last a target.
    recent: dict[int, list[int]] = defaultdict(list)
    for op in ops:
        kind, wire, argument = op
        places = recent[wire]
        if kind == "p":
            depth = len(places)
            while depth and (earlier := kept[places[depth - 1]]) and earlier[0] == "cx":
                depth -= 1
            if depth and (earlier := kept[places[depth - 1]]) and earlier[0] == "p":
                kept[places.pop(depth - 1)] = None
                op = kind, wire, (argument + earlier[2]) % 2
            if op[2] % 2 == 0:
                continue
        elif kind in ("h", "x") and places and kept[places[-1]] == op:
            kept[places.pop()] = None
            continue
        if kind == "cx":
            places.clear()
            places = recent[argument]
        places.append(len(kept))
        kept.append(op)
    return [op for op in kept if op]


def as_rotations(ops: Iterable[Op]) -> Iterator[Op]:
    """Each run of one-qubit gates as at most ("rz", wire, radians), ("ry", ...), ("rz", ...).

    A trainable phase stays ("t", wire, weight). The last gate is the global phase, ("p", GLOBAL, angle).
    """
    waiting: dict[int, Matrix] = {}
    phases = []

    def flush(wire: int) -> Iterator[Op]:
        if matrix := waiting.pop(wire, None):
            overall, *angles = _euler_angles(matrix)
            phases.append(overall / math.pi)
            yield from ((kind, wire, a) for kind, a in zip(("rz", "ry", "rz"), angles) if abs(a) > _NEGLIGIBLE)

    for op in ops:
        kind, wire, argument = op
        if kind in ("cx", "cp", "t"):
            yield from flush(wire)
            if kind != "t":
                yield from flush(argument if kind == "cx" else argument[0])
            yield op
        elif wire == GLOBAL:
            phases.append(argument)
        else:
            a, b, c, d = waiting.get(wire, (1, 0, 0, 1))
            if kind == "p":
                factor = cmath.exp(1j * math.pi * (argument % 2))
                waiting[wire] = a, b, c * factor, d * factor
            elif kind == "x":
                waiting[wire] = c, d, a, b
            else:
                waiting[wire] = ((a + c) * _ROOT_HALF, (b + d) * _ROOT_HALF, (a - c) * _ROOT_HALF, (b - d) * _ROOT_HALF)
    for wire in list(waiting):
        yield from flush(wire)
    if abs(total := math.remainder(math.fsum(phases), 2)) > _NEGLIGIBLE:
        yield "p", GLOBAL, total


def _euler_angles(matrix: Matrix) -> tuple[float, float, float, float]:
    """The global phase, then the angles of RZ, RY and RZ in the order in which they act."""
    a, b, c, d = matrix
    overall = cmath.phase(a * d - b * c) / 2
    unphased = cmath.exp(-1j * overall)
    total, difference = 2 * cmath.phase(d * unphased), 2 * cmath.phase(c * unphased)
    if abs(c) < _NEGLIGIBLE:
        return overall, total, 0.0, 0.0
    if abs(d) < _NEGLIGIBLE:
        return overall, 0.0, math.pi, difference
    return overall, (total - difference) / 2, 2 * math.atan2(abs(c), abs(d)), (total + difference) / 2
