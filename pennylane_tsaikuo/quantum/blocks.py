"""Reads PennyLane operations back into circuits, seeing through adjoint, control and power."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pennylane as qml
from pennylane.ops.op_math import Adjoint, Conditional, Controlled, Pow

from ..circuit import Circuit, Gate, Rotation, controlled, moved
from ..limits import check_gate_count
from ..logic.columns import mask_of
from .gates import Operation
from .operations import TsaiKuoOracle, TsaiKuoPhase

_PLAIN = {"PauliX": Circuit(1, (Gate(0, 0, 1),)), "SWAP": Circuit(2, (Gate(1, 0, 2), Gate(2, 0, 1), Gate(1, 0, 2)))}


@dataclass(frozen=True)
class Block:
    """A circuit, or a rotation with its angle, on labelled wires. Only an oracle has a `title`."""

    body: Circuit | Rotation
    wires: tuple[Hashable, ...]
    zeroed: tuple[Hashable, ...] = ()
    borrowed: tuple[Hashable, ...] = ()
    angle: Any = None
    title: str | None = None
    has_mcx: bool = False

    @property
    def is_bare(self) -> bool:
        """True for a user's own gate without work wires."""
        return self.title is None and not self.zeroed and not self.borrowed

    @property
    def needs_lowering(self) -> bool:
        """False for a user's own X, CNOT and SWAP gates."""
        return self.title is not None or self.has_mcx


def read_block(op: Operation) -> Block | None:
    """The block that an operation stands for, if it is an oracle or a controlled X or SWAP."""
    if isinstance(op, TsaiKuoOracle | TsaiKuoPhase):
        given = op.hyperparameters
        body = given["circuit"] if isinstance(op, TsaiKuoOracle) else given["rotation"]
        own, work = op.wires.labels[: body.num_wires], op.wires.labels[body.num_wires :]
        zeroed, borrowed = (work, ()) if given["zeroed"] else ((), work)
        return Block(body, own, zeroed, borrowed, op.data[0] if op.data else None, given["title"])
    if op.name in _PLAIN:
        return Block(_PLAIN[op.name], op.wires.labels)
    if not isinstance(op, Adjoint | Controlled | Pow) or (block := read_block(op.base)) is None:
        return None
    if isinstance(op, Controlled):
        return _controlled(block, op)
    z = op.z if isinstance(op, Pow) else -1
    if isinstance(block.body, Rotation):
        return replace(block, angle=block.angle * z)
    if qml.math.is_abstract(z) or qml.math.ndim(z) or z != int(z):
        return None
    check_gate_count(len(block.body.gates) * abs(int(z)))
    return replace(block, body=Circuit(len(block.wires), block.body.gates[:: -1 if z < 0 else 1] * abs(int(z))))


def _controlled(block: Block, op: Any) -> Block:
    own, wires = len(block.wires), (*op.control_wires, *block.wires)
    ones = mask_of(len(wires) - 1 - index for index, value in enumerate(op.control_values) if value)
    zeros = ((1 << len(wires)) - (1 << own)) ^ ones
    body: Circuit | Rotation
    if isinstance(block.body, Circuit):
        body = Circuit(len(wires), tuple(controlled(block.body.gates, ones, zeros)))
    else:
        body = Rotation(len(wires), tuple(((a | ones, b | zeros), weight) for (a, b), weight in block.body.terms))
    zeroed, borrowed = block.zeroed, block.borrowed
    if op.work_wire_type == "zeroed":
        zeroed += op.work_wires.labels
    else:
        borrowed += op.work_wires.labels
    zeroed = tuple(wire for wire in dict.fromkeys(zeroed) if wire not in wires)
    borrowed = tuple(wire for wire in dict.fromkeys(borrowed) if wire not in wires + zeroed)
    return replace(block, body=body, wires=wires, zeroed=zeroed, borrowed=borrowed, has_mcx=op.name != "CNOT")


def runs(ops: Iterable[Operation]) -> Iterator[tuple[list[Operation], Block | None]]:
    """The operations in order with their blocks. Bare gates in a row are joined into one block."""
    run: list[tuple[Operation, Block]] = []
    for op in ops:
        block = read_block(op)
        if block and block.is_bare:
            run.append((op, block))
            continue
        if run:
            yield _joined(run)
            run = []
        yield [op], block
    if run:
        yield _joined(run)


def _joined(run: list[tuple[Operation, Block]]) -> tuple[list[Operation], Block]:
    wires = tuple(dict.fromkeys(wire for _, block in run for wire in block.wires))
    bits = {wire: bit for bit, wire in enumerate(reversed(wires))}
    gates = []
    for _, block in run:
        assert isinstance(block.body, Circuit)
        gates += moved(block.body.gates, [bits[wire] for wire in reversed(block.wires)])
    return [op for op, _ in run], Block(
        Circuit(len(wires), tuple(gates)), wires, has_mcx=any(block.has_mcx for _, block in run)
    )


def holds(value: Any, wanted: Callable[[Operation], bool]) -> bool:
    """True if a wanted operation is in `value`, however deep in wrappers and templates."""
    if isinstance(value, qml.operation.Operator):
        inner = [getattr(value, "base", None), getattr(value, "operands", ()), *value.hyperparameters.values()]
        return wanted(value) or any(holds(part, wanted) for part in {id(part): part for part in inner}.values())
    return isinstance(value, list | tuple) and any(holds(member, wanted) for member in value)


def opened(op: Operation, rewrite: Callable[[Sequence[Operation]], list[Operation]]) -> list[Operation]:
    """The operation's parts, rewritten. One that has none stays as it is."""
    if isinstance(op, Conditional):
        return [Conditional(op.meas_val, part) for part in rewrite([op.base])]
    return rewrite(op.decomposition()) if op.has_decomposition else [op]


def idle_wires(tape: Any, block: Block) -> tuple[Hashable, ...]:
    """The tape's other wires, to be borrowed. An allocated wire may not exist at that moment."""
    taken = {*block.wires, *block.zeroed, *block.borrowed}
    return tuple(wire for wire in tape.wires if wire not in taken and not isinstance(wire, qml.allocation.DynamicWire))


def with_operations(tape: Any, ops: list[Operation]) -> tuple[list[Any], Callable[[Any], Any]]:
    """A transform's result: a copy of the tape with other operations, on the same wires in the same order."""
    before = [wire for wire in tape.wires if not isinstance(wire, qml.allocation.DynamicWire)]
    acted_on = {wire for op in tape.operations for wire in op.wires}
    after = dict.fromkeys(wire for op in ops for wire in op.wires)
    marks = [wire for wire in before if wire in acted_on and wire not in after]
    place = len(ops)
    order = [*after, *marks]
    # A device without wires of its own orders any labels but 0 to n - 1 by first use.
    if set(order) != set(range(len(order))) and order != before[: len(order)]:
        marks, place = before, int(bool(ops) and isinstance(ops[0], qml.operation.StatePrepBase))
    with qml.QueuingManager.stop_recording():
        ops = [*ops[:place], *(qml.Identity([wire]) for wire in marks), *ops[place:]]
    result = tape.copy(operations=ops)
    if len(tape.trainable_params) < len(tape.get_parameters(trainable_only=False)):
        result.trainable_params = qml.math.get_trainable_indices(result.get_parameters(trainable_only=False))
    return [result], _only_result


def _only_result(results: Any) -> Any:
    return results[0]
