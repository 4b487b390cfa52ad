"""Reads PennyLane operations back into circuits, seeing through adjoint, control and power."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pennylane as qml
from pennylane.ops.op_math import Adjoint, Conditional, Controlled, Pow

from ..circuits.circuit import Circuit, Gate, moved
from ..routes.bodies.body import Body
from ..routes.bodies.from_table import TableCircuit
from .gates import Operation
from .operations import TsaiKuoOracle, TsaiKuoPhase

_PLAIN = {
    "PauliX": Circuit(1, (Gate(0, 0, 1),)),
    "PauliZ": Circuit(1, (Gate(1, 0, 0),)),
    "SWAP": Circuit(2, (Gate(1, 0, 2), Gate(2, 0, 1), Gate(1, 0, 2))),
}


@dataclass(frozen=True)
class Block:
    """A body on labelled wires. Only a phase has an `angle`, and only an oracle a `title`."""

    body: Body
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
    def circuit(self) -> Circuit:
        """The gates of a block that is no oracle."""
        assert self.body.masks is not None
        return self.body.masks

    @property
    def needs_lowering(self) -> bool:
        """False for a user's own X, CNOT, SWAP and Z gates, and controlled Z."""
        return self.title is not None or self.has_mcx

    @property
    def has_signs(self) -> bool:
        """True for a circuit that is no plain permutation."""
        return self.body.masks is not None and not all(gate.I for gate in self.circuit.gates)

    def under(self, wires: Iterable[Hashable], values: Sequence[Any]) -> "Block":
        """The same where some more wires hold these values."""
        return replace(self, body=with_controls(self.body, values), wires=(*wires, *self.wires))

    def as_operation(self) -> Operation:
        """An oracle's block as one operation, which has work wires of one kind only."""
        wires, zeroed = [*self.wires, *(self.zeroed or self.borrowed)], bool(self.zeroed)
        if self.angle is None:
            return TsaiKuoOracle(wires=wires, circuit=self.body, title=self.title or "", zeroed=zeroed)
        return TsaiKuoPhase(self.angle, wires=wires, rotation=self.body, title=self.title or "", zeroed=zeroed)


def is_oracle(op: Operation) -> bool:
    """True for one of our two operations, perhaps under adjoints, controls and powers."""
    while isinstance(op, Adjoint | Controlled | Pow):
        op = op.base
    return isinstance(op, TsaiKuoOracle | TsaiKuoPhase)


def read_block(op: Operation, with_helpers: bool = True) -> Block | None:
    """The block that an operation stands for, if it is an oracle or a controlled X, Z or SWAP.

    The work wires of a control are not among an operation's wires. Without `with_helpers` they are left out.
    """
    if isinstance(op, TsaiKuoOracle | TsaiKuoPhase):
        given = op.hyperparameters
        body = given["circuit"] if isinstance(op, TsaiKuoOracle) else given["rotation"]
        own, work = op.wires.labels[: body.num_wires], op.wires.labels[body.num_wires :]
        zeroed, borrowed = (work, ()) if given["zeroed"] else ((), work)
        return Block(body, own, zeroed, borrowed, op.data[0] if op.data else None, given["title"])
    if op.name in _PLAIN:
        return Block(TableCircuit(_PLAIN[op.name]), op.wires.labels)
    if not isinstance(op, Adjoint | Controlled | Pow) or (block := read_block(op.base, with_helpers)) is None:
        return None
    if isinstance(op, Controlled):
        return _controlled(block, op, op.work_wires.labels if with_helpers else ())
    z = op.z if isinstance(op, Pow) else -1
    if block.angle is not None:
        return replace(block, angle=block.angle * z)
    if qml.math.is_abstract(z) or qml.math.ndim(z) or z != int(z):
        return None
    return replace(block, body=block.body.raised(int(z)))


def with_controls(body: Body, values: Sequence[Any]) -> Body:
    """The body after some new first wires, acting where those hold these values."""
    return body.controlled([int(bool(value)) for value in values])


def _controlled(block: Block, op: Any, helpers: tuple[Hashable, ...]) -> Block:
    wires, zeroed, borrowed = (*op.control_wires, *block.wires), block.zeroed, block.borrowed
    if helpers:
        zeroed, borrowed = (
            (zeroed + helpers, borrowed) if op.work_wire_type == "zeroed" else (zeroed, borrowed + helpers)
        )
        zeroed = tuple(wire for wire in dict.fromkeys(zeroed) if wire not in wires)
        borrowed = tuple(wire for wire in dict.fromkeys(borrowed) if wire not in wires + zeroed)
    has_mcx = op.name != "CNOT" and not block.has_signs
    return replace(block.under(op.control_wires, op.control_values), zeroed=zeroed, borrowed=borrowed, has_mcx=has_mcx)


Run = tuple[list[Operation], Block | None]


def runs(ops: Iterable[Operation], with_signs: bool = False) -> Iterator[Run]:
    """The operations in order with their blocks. Bare gates in a row are joined into one block.

    `with_signs` joins Z gates too, and X gates between Hadamards on their target, so that the gates on both sides
    of such a centre are seen to undo each other.
    """
    pieces = [([op], read_block(op)) for op in ops]
    run: list[tuple[list[Operation], Block]] = []
    for part, block in _turned_to_signs(pieces) if with_signs else pieces:
        if block and block.is_bare and (with_signs or not block.has_signs):
            run.append((part, block))
            continue
        if run:
            yield _joined(run)
            run = []
        yield part, block if block is None or not block.is_bare else None
    if run:
        yield _joined(run)


def _turned_to_signs(pieces: Sequence[Run]) -> Iterator[Run]:
    index = 0
    while index < len(pieces):
        [op], _ = pieces[index]
        end = index + 1
        while op.name == "Hadamard" and end < len(pieces) and _is_flip_of(pieces[end][1], op.wires[0]):
            end += 1
        if (
            index + 1 < end < len(pieces)
            and pieces[end][0][0].name == "Hadamard"
            and pieces[end][0][0].wires == op.wires
        ):
            signs = [(part, _as_sign(block)) for part, block in pieces[index + 1 : end] if block]
            part, block = _joined(signs)
            yield [op, *part, *pieces[end][0]], block
            index = end + 1
        else:
            yield pieces[index]
            index += 1


def _is_flip_of(block: Block | None, wire: Hashable) -> bool:
    if block is None or not block.is_bare:
        return False
    return block.wires[-1] == wire and [gate.I for gate in block.circuit.gates] == [1]


def _as_sign(block: Block) -> Block:
    [(ones, zeros, target)] = block.circuit.gates
    return replace(block, body=TableCircuit(Circuit(len(block.wires), (Gate(ones | target, zeros, 0),))))


def _joined(run: list[tuple[list[Operation], Block]]) -> tuple[list[Operation], Block]:
    wires = tuple(dict.fromkeys(wire for _, block in run for wire in block.wires))
    bits = {wire: bit for bit, wire in enumerate(reversed(wires))}
    gates = []
    for _, block in run:
        gates += moved(block.circuit.gates, [bits[wire] for wire in reversed(block.wires)])
    return [op for part, _ in run for op in part], Block(
        TableCircuit(Circuit(len(wires), tuple(gates))), wires, has_mcx=any(block.has_mcx for _, block in run)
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
        bookkeeping = qml.allocation.Allocate | qml.allocation.Deallocate
        return [
            part if isinstance(part, bookkeeping) else Conditional(op.meas_val, part) for part in rewrite([op.base])
        ]
    return rewrite(op.decomposition()) if op.has_decomposition else [op]
