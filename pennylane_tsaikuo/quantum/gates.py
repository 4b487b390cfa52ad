"""Turns steps and elementary gates into PennyLane's."""

import copy
import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import pennylane as qml

from ..circuits.elementary import GLOBAL, Op
from ..circuits.program import CLEAN, UNDO, Step
from ..lowering.cleanup.one_qubit_fusion import as_rotations

Operation: TypeAlias = qml.operation.Operator
Labels = Sequence[Hashable]

_LOOK_AHEAD = 16
_EIGHTHS = [(), (qml.T,), (qml.S,), (qml.S, qml.T), (qml.Z,), (qml.Z, qml.T), (qml.Z, qml.S), (qml.Z, qml.S, qml.T)]


class Plain(NamedTuple):
    """A gate's class, the positions of its wires, its control values, and its step's flags."""

    kind: Any
    positions: tuple[int, ...]
    values: tuple[int, ...] = ()
    flags: int = 0


def plain_gates(steps: Sequence[Step]) -> Iterator[Plain]:
    """Flips as MultiControlledX and X. A sign is such a gate between Hadamards on one of its wires."""
    # The control whose wire is between Hadamards now; a run of signs that hold it shares them.
    turned = None
    for index, step in enumerate(steps):
        target, controls, flags = step.target, step.controls, step.flags
        if target >= 0 or turned not in controls:
            yield from _turn(turned)[::-1]
            turned = None if target >= 0 else _lasting_control(steps[index : index + _LOOK_AHEAD])
            yield from _turn(turned)
        if turned is not None:
            target, controls, flags = turned >> 1, tuple(control for control in controls if control != turned), 0
        if target < 0:
            yield Plain(qml.GlobalPhase, ())
        elif controls:
            values = tuple(1 - (control & 1) for control in controls)
            yield Plain(qml.MultiControlledX, (*(control >> 1 for control in controls), target), values, flags)
        else:
            yield Plain(qml.PauliX, (target,))
    yield from _turn(turned)[::-1]


def _turn(control: int | None) -> list[Plain]:
    return [] if control is None else [Plain(kind, (control >> 1,)) for kind in (qml.X, qml.H)[1 - (control & 1) :]]


def _lasting_control(steps: Sequence[Step]) -> int | None:
    common = set(steps[0].controls)
    for step in steps[1:]:
        if step.target >= 0 or common.isdisjoint(step.controls):
            break
        common.intersection_update(step.controls)
    return max(common, key=lambda control: (not control & 1, control), default=None)


def helpers_for(gate: Plain, spare: Sequence[int], zeroed: bool) -> list[int]:
    """The spare positions to hand a gate as its work wires.

    PennyLane 0.45 decomposes 20 or more controls wrongly on two or more borrowed wires, and `qml.ctrl` may add
    controls to any gate. So a gate gets one borrowed wire at most, which costs no more under PennyLane's rules.
    """
    count = len(gate.values) - 2
    if count <= 0:
        return []
    return list(spare[:count]) if zeroed else [wire for wire in spare[: count + 4] if wire not in gate.positions][:1]


class _Maker:
    """Makes gates by wire position. A gate that came before is copied, which is several times quicker."""

    def __init__(self, labels: Labels) -> None:
        self._labels = labels
        self._made: dict[Any, Operation] = {}

    def __call__(self, kind: Any, positions: tuple[int, ...], *data: float, **options: Any) -> Operation:
        if kind in (qml.CNOT, qml.Toffoli):
            return self._controlled(kind, positions)
        if (gate := self._made.get(key := (kind, positions, data, *options.values()))) is not None:
            return copy.copy(gate)
        gate = self._made[key] = kind(*data, wires=[self._labels[position] for position in positions], **options)
        return gate

    def _controlled(self, kind: Any, positions: tuple[int, ...]) -> Operation:
        """These are most of all gates, and the slowest to make. One with the same target needs only other controls."""
        labels = [self._labels[position] for position in positions]
        if (model := self._made.get(key := (kind, positions[-1]))) is None:
            model = self._made[key] = kind(wires=labels)
        gate = copy.copy(model)
        gate.hyperparameters["control_wires"] = qml.wires.Wires(labels[:-1])
        return gate

    def without_controls(self, gate: Plain) -> Operation:
        return self(gate.kind, gate.positions, *[math.pi] * (not gate.positions))


def mcx_gates(
    steps: Sequence[Step], labels: Labels, spare: Sequence[int] = (), zeroed: bool = False
) -> list[Operation]:
    """The gates of `plain_gates`. `spare` positions may help the long ones."""
    ops, make = [], _Maker(labels)
    for gate in plain_gates(steps):
        if not gate.values:
            ops.append(make.without_controls(gate))
        elif helpers := tuple(labels[position] for position in helpers_for(gate, spare, zeroed)):
            kind = "zeroed" if zeroed else "borrowed"
            ops.append(
                make(gate.kind, gate.positions, control_values=gate.values, work_wires=helpers, work_wire_type=kind)
            )
        else:
            ops.append(make(gate.kind, gate.positions, control_values=gate.values))
    return ops


def toffoli_gates(steps: Sequence[Step], labels: Labels) -> list[Operation]:
    """Steps of up to two controls as X, CNOT, Toffoli, Hadamard, and `qml.TemporaryAND` where the target is clean."""
    ops, make = [], _Maker(labels)
    for gate in plain_gates(steps):
        _, positions, values, flags = gate
        if not values:
            ops.append(make.without_controls(gate))
        elif len(values) == 2 and flags & CLEAN:
            elbow = make(qml.TemporaryAND, positions, control_values=values)
            ops.append(qml.adjoint(elbow) if flags & UNDO else elbow)
        else:
            opened = [(position,) for position, value in zip(positions, values) if not value]
            ops += [make(qml.X, position) for position in opened]
            ops.append(make((qml.CNOT, qml.Toffoli)[len(values) - 1], positions))
            ops += [make(qml.X, position) for position in opened]
    return ops


def rotation_gates(ops: Iterable[Op], labels: Labels, angle: Any = None) -> list[Operation]:
    """CNOTs, controlled phases and rotations of one parameter each, which every gradient method takes.

    The angle goes to RZ gates, since PennyLane's metric tensor mishandles a PhaseShift.
    """
    gates, make = [], _Maker(labels)
    everywhere = 0.0
    trained: list[int] = []
    for kind, wire, argument in as_rotations(ops):
        if kind == "cx":
            gates.append(make(qml.CNOT, (argument, wire)))
        elif kind == "cp":
            gates.append(make(qml.ControlledPhaseShift, (argument[0], wire), argument[1] * math.pi))
        elif kind == "p":
            gates.append(qml.GlobalPhase(-argument * math.pi))
        elif kind != "t":
            gates.append(make(qml.RZ if kind == "rz" else qml.RY, (wire,), argument))
        elif wire == GLOBAL:
            everywhere += argument
        else:
            trained.append(len(gates))
            gates.append(qml.RZ(angle * argument, [labels[wire]]))
            everywhere += argument / 2
    # A constant function gets it even at weight 0, to keep the angle's batch and gradient.
    if angle is not None and (everywhere or not trained):
        _insert_global_phase(gates, trained, angle * -everywhere, labels[0])
    return gates


def _insert_global_phase(gates: list[Operation], trained: list[int], angle: Any, any_wire: Hashable) -> None:
    """Between two trained rotations of one wire: PennyLane's metric tensor is wrong unless it has a layer alone."""
    for first, second in pairwise(trained):
        if gates[first].wires == gates[second].wires:
            gates.insert(second, qml.GlobalPhase(angle, wires=gates[first].wires))
            return
    place = trained[-1] if trained else len(gates)
    half, wires = (gates[place].data[0] / 2, gates[place].wires) if trained else (angle * 0, [any_wire])
    gates[place : place + 1] = [qml.RZ(half, wires), qml.GlobalPhase(angle, wires=wires), qml.RZ(half, wires)]


def clifford_t_gates(ops: Iterable[Op], labels: Labels) -> list[Operation]:
    """H, X, Z, S, T, CNOT and a global phase, for gates whose angles are multiples of pi/4."""
    gates, make = [], _Maker(labels)
    overall = 0.0
    for kind, wire, argument in ops:
        if kind == "cx":
            gates.append(make(qml.CNOT, (argument, wire)))
        elif kind != "p":
            gates.append(make(qml.Hadamard if kind == "h" else qml.PauliX, (wire,)))
        elif wire == GLOBAL:
            overall += argument
        else:
            gates += [make(gate, (wire,)) for gate in _EIGHTHS[round(4 * argument) % 8]]
    return gates + ([qml.GlobalPhase(-overall * math.pi)] if overall % 2 else [])
