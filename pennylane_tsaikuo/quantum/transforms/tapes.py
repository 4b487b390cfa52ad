"""What every transform must leave as it was: a tape's wires, their order, and its trainable parameters."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import pennylane as qml
from pennylane.ops import MidMeasure
from pennylane.ops.functions import bind_new_parameters

from ..gates import Operation

Rewrite = Callable[[Sequence[Operation]], list[Operation]]


class TapeWires:
    """A device without wires of its own takes those that gates act on. So where a measurement names no wires, and
    thus means all of them, a transform may neither add a wire nor drop one nor change their order.
    """

    def __init__(self, tape: Any) -> None:
        self.acted_on = _wires_of(tape.operations)
        snapshots = [op.hyperparameters["measurement"] for op in tape.operations if isinstance(op, qml.Snapshot)]
        self.are_fixed = any(not len(m.wires) and m.mv is None for m in (*tape.measurements, *snapshots))
        self.measured = _wires_of(tape.measurements) | _wires_of(snapshots)
        # A wire that is used after its measurement makes the device find another to keep the result on.
        read = _wires_of(op for op in tape.operations if isinstance(op, MidMeasure))
        self._idle = [wire for wire in self.acted_on | self.measured if wire not in read and self.may_use(wire)]

    def may_use(self, wire: Hashable) -> bool:
        """Whether a gate may act on a wire."""
        return not self.are_fixed or wire in self.acted_on or isinstance(wire, qml.allocation.DynamicWire)

    def idle(self, taken: Collection[Hashable]) -> tuple[Hashable, ...]:
        """The other wires, to be borrowed."""
        taken = set(taken)
        return tuple(wire for wire in self._idle if wire not in taken)


def _wires_of(things: Iterable[Any]) -> dict[Hashable, None]:
    """In order of first use. An allocated wire may not exist at any other moment, and is left out."""
    wires = dict.fromkeys(chain.from_iterable(thing.wires.labels for thing in things))
    return {wire: None for wire in wires if not isinstance(wire, qml.allocation.DynamicWire)}


def rewritten(
    tape: Any, wires: TapeWires, rewrite: Rewrite, dropped: Collection[Hashable] = ()
) -> tuple[list[Any], Any]:
    """A transform's result. A wire that no gate acts on any more gets an Identity, unless it is `dropped`."""
    with qml.QueuingManager.stop_recording():
        ops = rewrite(tape.operations)
        after = _wires_of(ops)
        marks, place = [wire for wire in wires.acted_on if wire not in after and wire not in dropped], len(ops)
        order, before = [*after, *marks], [wire for wire in wires.acted_on if wire not in dropped]
        helpers = [
            wire for op in tape.operations for wire in getattr(op, "work_wires", ()) if wire not in wires.acted_on
        ]
        is_sorted = _is_sorted(order, wires.measured, ())
        was_sorted = _is_sorted(before, wires.measured, helpers)
        if not (is_sorted and was_sorted) and order != before and (wires.are_fixed or not is_sorted):
            marks, place = before, int(bool(ops) and isinstance(ops[0], qml.operation.StatePrepBase))
        added = [qml.Identity([wire]) for wire in marks]
        if wires.are_fixed and is_sorted != was_sorted and len(before) > 1:
            # Work wires that no gate acts on decide too whether the device sorts the wires.
            added.append(qml.ctrl(qml.Identity(before[:1]), before[1:2], work_wires=list(dict.fromkeys(helpers))))
        result = tape.copy(operations=[*ops[:place], *added, *ops[place:]])
        _keep_trainable(tape, result, rewrite)
    return [result], _only_result


def _is_sorted(acted_on: Sequence[Hashable], measured: Iterable[Hashable], helpers: Iterable[Hashable]) -> bool:
    """Whether a device takes the labels as they are, and not in order of first use."""
    seen: set[Hashable] = set()
    for group in (acted_on, measured, helpers):
        seen.update(group)
        if seen != set(range(len(seen))):
            return False
    return True


def _keep_trainable(tape: Any, result: Any, rewrite: Rewrite) -> None:
    """The new parameters that come from trainable ones are those that move when these do."""
    given, trainable = tape.get_parameters(trainable_only=False), list(tape.trainable_params)
    if len(trainable) == len(given):
        return
    new = result.get_parameters(trainable_only=False)
    if set(trainable) == qml.math.get_trainable_indices(given):
        result.trainable_params = qml.math.get_trainable_indices(new)
        return
    moved, index = [], 0
    for op in tape.operations:
        data = [value + 1 if index + offset in trainable else value for offset, value in enumerate(op.data)]
        is_moved = any(index + offset in trainable for offset in range(len(op.data)))
        moved.append(bind_new_parameters(op, data) if is_moved else op)
        index += len(op.data)
    others = [value for op in rewrite(moved) for value in op.data]
    changed = [k for k, (old, other) in enumerate(zip(new, others)) if _differ(old, other)]
    result.trainable_params = changed + [k - index + len(others) for k in trainable if k >= index]


def _differ(first: Any, second: Any) -> bool:
    if first is second or qml.math.is_abstract(first):
        return first is not second
    return not qml.math.allclose(first, second, rtol=0, atol=0)


def _only_result(results: Any) -> Any:
    return results[0]
