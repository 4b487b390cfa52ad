"""The transform `decompose_oracles`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pennylane as qml

from ...errors import TsaiKuoError, one_of
from ...routes.bodies.body import METRICS
from ..blocks import Block, holds, opened, read_block, runs
from ..emitting import gates_of
from ..gates import Operation
from ..operations import TsaiKuoDiffusion, all_but_zero
from .tapes import TapeWires, rewritten

_REFLECTIONS = qml.GroverOperator | TsaiKuoDiffusion
# From this many controls on, PennyLane 0.45 decomposes a gate with two or more borrowed wires wrongly.
_MISHANDLED_CONTROLS = 20


@qml.transform
def decompose_oracles(tape: Any, to: str = "cnot") -> Any:
    """Decomposes oracles, multi-controlled X gates and Grover diffusion, exactly and with the global phase.

    It reaches them inside adjoint, control and templates, and leaves other gates alone. It borrows any wire that
    the circuit has and the oracle does not use, and adds none but those that a traced oracle allocates.

    Args:
        tape: A QNode, a quantum function or a tape.
        to: "mcx" for `qml.MultiControlledX`; "controlled_u" for the paper's rotations and two-qubit
            controlled gates; "cnot" for CNOTs and rotations; "clifford_t"; or "temporary_and" for Toffolis and
            `qml.TemporaryAND`.

    >>> toffoli = qml.tape.QuantumScript([qml.Toffoli([0, 1, 2])])
    >>> [lowered], _ = decompose_oracles(toffoli, to="clifford_t")
    >>> names = [op.name for op in lowered.operations]
    >>> names.count("CNOT"), names.count("T")
    (6, 7)
    """
    one_of(to, "to", METRICS)
    wires = TapeWires(tape)

    def rewrite(ops: Sequence[Operation], nested: bool = True) -> list[Operation]:
        result = []
        for run, block in runs(ops, with_signs=True):
            op = run[0]
            if block and block.needs_lowering:
                result += run if to == "mcx" and _is_safe_mcx(block) else _lowered(block, wires, to)
            elif block and not (nested and block.has_signs and any(len(gate.wires) > 2 for gate in run)):
                result += run
            elif block:
                result += _lowered(block, wires, to)
            elif isinstance(op, _REFLECTIONS):
                result += _reflection(op, wires, to)
            elif holds(op, _is_wanted) or (nested and len(op.wires) > 2):
                result += opened(op, rewrite)
            else:
                result.append(op)
        return result

    return rewritten(tape, wires, partial(rewrite, nested=False))


def _is_wanted(op: Operation) -> bool:
    block = read_block(op)
    return isinstance(op, _REFLECTIONS) or (block is not None and block.needs_lowering)


def _is_safe_mcx(block: Block) -> bool:
    return block.title is None and (len(block.borrowed) < 2 or len(block.wires) <= _MISHANDLED_CONTROLS)


def _lowered(block: Block, wires: TapeWires, to: str) -> list[Operation]:
    if block.angle is not None and to in ("clifford_t", "temporary_and"):
        raise TsaiKuoError(
            f'{block.title}.phase(angle) has no exact Clifford+T circuit. Use to="cnot" and then '
            "qml.clifford_t_decomposition to approximate it, or leave out the angle for (-1)^f."
        )
    zeroed, borrowed = ([wire for wire in given if wires.may_use(wire)] for given in (block.zeroed, block.borrowed))
    borrowed += wires.idle([*block.wires, *zeroed, *borrowed]) if to != "mcx" else ()
    return gates_of(block.body, to, block.wires, zeroed, borrowed, block.angle)


def _reflection(op: Any, wires: TapeWires, to: str) -> list[Operation]:
    """The work wires of PennyLane's own are borrowed."""
    given = op.hyperparameters
    count = given.get("count", len(op.wires))
    own, work = op.wires.labels[:count], (*op.wires.labels[count:], *given.get("work_wires", ()))
    block = Block(all_but_zero(count), own, *((work, ()) if given.get("zeroed") else ((), work)))
    before, after = ([qml.Hadamard([wire]) for wire in own] for _ in range(2))
    return before + _lowered(block, wires, to) + after
