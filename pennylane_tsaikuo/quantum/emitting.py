"""The PennyLane gates of a body, for each target of `decompose_oracles`."""

from collections.abc import Hashable
from typing import Any

import pennylane as qml

from ..checking.circuit_to_gates import generic_angle
from ..routes.bodies.body import Body
from ..runtime.python_settings import without_collector
from .check_emitted import check_flips, check_rotations
from .gates import Labels, Operation, clifford_t_gates, mcx_gates, rotation_gates, toffoli_gates


class WorkWire(qml.allocation.DynamicWire):
    """A wire that an oracle allocates."""


def missing_wires(body: Body, zeroed: int) -> int:
    """How many work wires must be allocated."""
    return body.least if zeroed < body.least else 0


@without_collector()
def gates_of(body: Body, to: str, own: Labels, zeroed: Labels, borrowed: Labels, angle: Any = None) -> list[Operation]:
    """With too few zeroed wires, the gates stand between `qml.allocate` and its end."""
    if count := missing_wires(body, len(zeroed)):
        start = qml.allocation.Allocate([WorkWire() for _ in range(count)], restored=True)
        inner = gates_of(body, to, own, list(start.wires), [*zeroed, *borrowed], angle)
        return [start, *inner, qml.allocation.Deallocate(start.wires)]
    labels: list[Hashable] = [*own, *zeroed, *borrowed]
    to = "cnot" if angle is not None else to
    circuit = body.chosen(len(zeroed), to)
    if to == "mcx":
        steps, unused = circuit.flips(), range(len(own) + circuit.work, len(own) + len(zeroed))
        gates = mcx_gates(steps, labels, unused or circuit.borrowable(len(own), len(labels)), bool(unused))
        check_flips(gates, steps, labels, unused)
        return gates
    if to == "temporary_and":
        steps = circuit.toffolis(len(zeroed), len(borrowed))
        check_flips(gates := toffoli_gates(steps, labels), steps, labels)
        return gates
    found = circuit.lowered(len(zeroed), len(borrowed), to)
    ops, by_wire = found.ops, [labels[position] for position in found.positions]
    gates = clifford_t_gates(ops, by_wire) if to == "clifford_t" else rotation_gates(ops, by_wire, angle)
    if not found.is_read_back:
        # A trained angle may be no number yet, so those gates are made once more with one that is.
        probe = 0.0 if angle is None else generic_angle([weight for kind, _, weight in ops if kind == "t"])
        check_rotations(gates if angle is None else rotation_gates(ops, by_wire, probe), ops, by_wire, probe)
        found.is_read_back = True
    return gates
