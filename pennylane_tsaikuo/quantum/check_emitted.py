"""The last check: reads PennyLane's gates back, as the user gets them, and compares them with what was proved.

Flips are compared one by one, with X gates folded into the controls that they change. Rotations are compared
between each two CNOTs of a wire, by their matrices, and the phases that this leaves must add up to the global one.
"""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any

import pennylane as qml
from pennylane.ops.op_math import Adjoint

from ..circuits.elementary import GLOBAL, Op
from ..circuits.program import CLEAN, FLIP, SIGN, UNDO, Step
from ..errors import internal_fault
from .gates import Labels, Operation

_TOLERANCE = 1e-9
_ENDED: Any = ("ended", (), ())
_FIXED: dict[type, tuple[str, float]] = {
    qml.H: ("h", 0),
    qml.X: ("x", 0),
    qml.T: ("p", 0.25),
    qml.S: ("p", 0.5),
    qml.Z: ("p", 1),
}


def check_flips(gates: Sequence[Operation], steps: Sequence[Step], labels: Labels, zeroed: Sequence[int] = ()) -> None:
    """Raises unless the gates are the steps. They may take only the positions in `zeroed` for zeroed work wires."""
    read = _without_x(_as_steps(gates, {label: place for place, label in enumerate(labels)}, set(zeroed)))
    for found, wanted in zip_longest(read, _without_x(steps), fillvalue=_ENDED):
        # A gate may know less of its target than the step does, but no more.
        if found[:2] != wanted[:2] or (found[2] and found[2] != wanted[2]):
            raise _fault()


def _as_steps(gates: Iterable[Any], places: dict[Any, int], zeroed: set[int]) -> Iterator[Step]:
    turned: set[int] = set()
    for gate in gates:
        flags, gate = (CLEAN | UNDO, gate.base) if isinstance(gate, Adjoint) else (0, gate)
        kind, wires = type(gate), [places[label] for label in gate.wires.labels]
        if kind is qml.H:
            turned ^= set(wires)
            continue
        if kind is qml.GlobalPhase and abs(cmath.exp(1j * gate.data[0]) + 1) < _TOLERANCE:
            yield Step(FLIP, SIGN, ())
            continue
        if not wires:
            raise _fault()
        target, values = wires.pop(), [1, 1]
        if kind is qml.TemporaryAND or kind is qml.MultiControlledX:
            given = gate.hyperparameters
            values, flags = given["control_values"], flags or CLEAN * (kind is qml.TemporaryAND)
            helpers = {places[label] for label in given.get("work_wires", ())}
            if helpers & {*wires, target} or (helpers - zeroed and given["work_wire_type"] == "zeroed"):
                raise _fault()
        elif kind not in (qml.X, qml.CNOT, qml.Toffoli):
            raise _fault()
        controls = tuple([2 * wire + (not value) for wire, value in zip(wires, values)])
        if turned and (not turned.isdisjoint(wires) or (flags and target in turned)):
            raise _fault()
        yield Step(FLIP, SIGN, (*controls, 2 * target)) if target in turned else Step(FLIP, target, controls, flags)
    if turned:
        raise _fault()


def _without_x(steps: Iterable[Step]) -> Iterator[tuple[Any, ...]]:
    """Each other step as it is once all X gates have moved to the end, with its claim of a 0; and then those gates."""
    negated: set[int] = set()
    for step in steps:
        target, controls, flags = step.target, step.controls, step.flags
        if not controls and target >= 0:
            negated ^= {target}
        else:
            seen = [control ^ (control >> 1 in negated) for control in controls]
            yield target, sorted(seen), flags & CLEAN and (flags & UNDO, target in negated)
    yield None, negated, 0


def check_rotations(gates: Sequence[Operation], ops: Sequence[Op], labels: Labels, angle: float = 0.0) -> None:
    """Raises unless the gates are the ops, at one value of the angle."""
    places = {label: place for place, label in enumerate(labels)}
    wanted = ((("p", op[1], op[2] * angle / math.pi) if op[0] == "t" else op) for op in ops) if angle else ops
    phases = []
    for ours, theirs in zip_longest(_between_cnots(wanted), _between_cnots(_as_ops(gates, places)), fillvalue=_ENDED):
        if ours[:1] != theirs[:1]:
            raise _fault()
        for wire in ours[1].keys() | theirs[1].keys() if ours[0] is None else ():
            phases.append(_ratio(ours[1].get(wire, ()), theirs[1].get(wire, ()), wire == GLOBAL))
        if ours != theirs and ours[0] is not None:
            phases += _ratio(ours[1], theirs[1]), _ratio(ours[2], theirs[2])
    if abs(cmath.exp(1j * math.fsum(phases)) - 1) > 1000 * _TOLERANCE:
        raise _fault()


def _as_ops(gates: Iterable[Any], places: dict[Any, int]) -> Iterator[Op]:
    for gate in gates:
        kind, wires = type(gate), gate.wires.labels
        if kind is qml.CNOT:
            yield "cx", places[wires[1]], places[wires[0]]
        elif kind is qml.RZ or kind is qml.RY:
            yield "rz" if kind is qml.RZ else "ry", places[wires[0]], gate.data[0]
        elif kind in _FIXED:
            yield _FIXED[kind][0], places[wires[0]], _FIXED[kind][1]
        elif kind is qml.GlobalPhase:
            yield "p", GLOBAL, -gate.data[0] / math.pi
        elif kind is qml.ControlledPhaseShift:
            yield "cp", places[wires[1]], (places[wires[0]], round(gate.data[0] / math.pi, 12))
        else:
            raise _fault()


def _between_cnots(ops: Iterable[Op]) -> Iterator[tuple[Any, ...]]:
    """Each gate on two wires, with what each of them has met since the last; and then what is left on every wire."""
    waiting: dict[int, tuple[Any, ...]] = {}
    for op in ops:
        kind, wire, argument = op
        if kind == "cx" or kind == "cp":
            yield op, waiting.pop(wire, ()), waiting.pop(argument if kind == "cx" else argument[0], ())
        elif wire == GLOBAL:
            waiting[wire] = (waiting.get(wire, (0,))[0] + argument % 2,)
        else:
            waiting[wire] = (*waiting.get(wire, ()), kind, argument)
    yield None, waiting


@lru_cache(maxsize=1 << 14)
def _ratio(ours: tuple[Any, ...], theirs: tuple[Any, ...], is_global: bool = False) -> float:
    """The angle by which one run of gates on a wire differs from another. Raises if that is not all."""
    if is_global:
        return math.pi * (sum(ours) - sum(theirs))
    first, second = _matrix(ours), _matrix(theirs)
    factor = sum(a * b.conjugate() for a, b in zip(first, second)) / 2
    if any(abs(a - factor * b) > _TOLERANCE for a, b in zip(first, second)):
        raise _fault()
    return cmath.phase(factor)


def _matrix(run: Sequence[Any]) -> tuple[complex, ...]:
    matrix: tuple[complex, ...] = (1, 0, 0, 1)
    for kind, angle in zip(run[::2], run[1::2]):
        gate: tuple[complex, ...]
        if kind in ("h", "x"):
            gate = (0, 1, 1, 0) if kind == "x" else tuple(entry * math.sqrt(0.5) for entry in (1, 1, 1, -1))
        elif kind == "ry":
            gate = math.cos(angle / 2), -math.sin(angle / 2), math.sin(angle / 2), math.cos(angle / 2)
        elif kind == "rz":
            gate = cmath.exp(-0.5j * angle), 0, 0, cmath.exp(0.5j * angle)
        else:
            gate = 1, 0, 0, cmath.exp(1j * math.pi * (angle % 2))
        (a, b, c, d), (e, f, g, h) = gate, matrix
        matrix = a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
    return matrix


def _fault() -> Exception:
    return internal_fault("PennyLane's gates failed their check against the circuit")
