"""Cancels and merges CNOTs on the same two wires, seeing through one-qubit gates.

A CNOT has an axis on each wire: Z on its control and X on its target. We follow each wire's axes through
the one-qubit gates. Gates whose axes are parallel on every shared wire commute. Two that meet cancel if
both axes are parallel, and become one if they are parallel on one wire and at right angles on the other.

It takes one pass in each direction. A phase on the control does not keep two CNOTs apart:

>>> merge_cnots([("cx", 1, 0), ("p", 0, 0.25), ("cx", 1, 0)], coarse=True)
[('p', 0, 0.25)]
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...circuits.elementary import GLOBAL, Op, Ops, count_cnots, inverse

Axis = tuple[float, float, float]

_MAX_MERGED = 60_000
_TOLERANCE = 1e-11


@dataclass
class _Run:
    """Gates in a row that commute on one wire. `latest` has, by partner wire, a gate's place and axis."""

    axis: Axis
    size: int = 0
    latest: dict[int, tuple[int, Axis]] = field(default_factory=dict)


@dataclass
class _Wire:
    """The present X, Y and Z in terms of the first ones, and the runs so far."""

    x: Axis = (1.0, 0.0, 0.0)
    y: Axis = (0.0, 1.0, 0.0)
    z: Axis = (0.0, 0.0, 1.0)
    runs: list[_Run] = field(default_factory=list)

    def local(self, axis: Axis) -> Axis:
        return _dot(axis, self.x), _dot(axis, self.y), _dot(axis, self.z)

    def join(self, axis: Axis, partner: int, place: int) -> None:
        if not self.runs or not _parallel(self.runs[-1].axis, axis):
            self.runs.append(_Run(axis))
        self.runs[-1].latest[partner] = place, axis
        self.runs[-1].size += 1

    def movable(self, partner: int) -> tuple[int, Axis] | None:
        return self.runs[-1].latest.get(partner) if self.runs else None

    def leave(self, partner: int) -> None:
        del self.runs[-1].latest[partner]
        self.runs[-1].size -= 1
        if not self.runs[-1].size:
            self.runs.pop()


def merge_cnots(ops: Sequence[Op], coarse: bool) -> Ops:
    """The same unitary with no more CNOTs. With `coarse`, pairs only cancel, so that no new angle appears."""
    if len(ops) > _MAX_MERGED:
        return list(ops)
    forward = _Pass(coarse).run(ops)
    backward = _Pass(coarse).run(inverse(forward))
    return inverse(backward) if count_cnots(backward) < count_cnots(forward) else forward


class _Pass:
    def __init__(self, coarse: bool) -> None:
        self._coarse = coarse
        self._wires: dict[int, _Wire] = defaultdict(_Wire)
        self._kept: list[Op | None] = []

    def run(self, ops: Sequence[Op]) -> Ops:
        self._push(ops)
        return [op for op in self._kept if op]

    def _push(self, ops: Sequence[Op]) -> None:
        for op in ops:
            kind, index, argument = op
            wire = self._wires[index]
            if kind == "cx":
                if self._absorbed(argument, index):
                    continue
                self._wires[argument].join(self._wires[argument].z, index, len(self._kept))
                wire.join(wire.x, argument, len(self._kept))
            elif kind == "h":
                wire.x, wire.y, wire.z = wire.z, _negated(wire.y), wire.x
            elif kind == "x":
                wire.y, wire.z = _negated(wire.y), _negated(wire.z)
            elif kind == "t":
                wire.join(wire.z, GLOBAL, len(self._kept))
            else:
                c, s = math.cos(argument * math.pi), math.sin(argument * math.pi)
                (x0, x1, x2), (y0, y1, y2) = wire.x, wire.y
                wire.x = c * x0 - s * y0, c * x1 - s * y1, c * x2 - s * y2
                wire.y = s * x0 + c * y0, s * x1 + c * y1, s * x2 + c * y2
            self._kept.append(op)

    def _absorbed(self, control: int, target: int) -> bool:
        """Replaces a new CNOT and an earlier one by their product, if that is cheaper."""
        top, bottom = self._wires[control], self._wires[target]
        above, below = top.movable(target), bottom.movable(control)
        if not above or not below or above[0] != below[0]:
            return False
        on_control, on_target = top.local(above[1]), bottom.local(below[1])
        product = self._product(control, on_control, target, on_target)
        if product is None:
            # Between Hadamards the CNOT runs the other way.
            product = self._product(target, _after_h(on_target), control, _after_h(on_control))
            if product is None:
                return False
            hadamards: Ops = [("h", control, 0), ("h", target, 0)]
            product = hadamards + product + hadamards
        self._kept[above[0]] = None
        top.leave(target)
        bottom.leave(control)
        self._push(product)
        return True

    def _product(self, control: int, on_control: Axis, target: int, on_target: Axis) -> Ops | None:
        if not _parallel(on_control, (0, 0, 1)):
            return None
        is_open = on_control[2] < 0
        if _parallel(on_target, (1, 0, 0)):
            negated = on_target[0] < 0
            ops: Ops = [("p", control, 1.0)] * negated + [("x", target, 0)] * is_open
            return ops + [("p", GLOBAL, 1.0)] * (negated and is_open)
        if self._coarse or abs(on_target[0]) > _TOLERANCE:
            return None
        angle = math.atan2(on_target[1], on_target[2]) / math.pi

        def reflection(angle: float, middle: Op) -> Ops:
            return [("h", target, 0), ("p", target, angle), middle, ("p", target, -angle), ("h", target, 0)]

        ops = reflection(angle, ("x", target, 0)) if is_open else []
        return [*ops, *reflection(angle - 0.5, ("cx", target, control)), ("p", control, 0.5)]


def _dot(a: Axis, b: Axis) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _parallel(a: Axis, b: Axis) -> bool:
    side = 1 if _dot(a, b) > 0 else -1
    return abs(a[0] - side * b[0]) + abs(a[1] - side * b[1]) + abs(a[2] - side * b[2]) < _TOLERANCE


def _negated(axis: Axis) -> Axis:
    return -axis[0], -axis[1], -axis[2]


def _after_h(axis: Axis) -> Axis:
    return axis[2], -axis[1], axis[0]
