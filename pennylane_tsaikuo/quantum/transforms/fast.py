"""The transform `fast_simulation`."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import pennylane as qml

from ..blocks import holds, is_oracle, opened, read_block
from ..gates import Operation
from ..operations import TsaiKuoDiffusion, TsaiKuoOracle, TsaiKuoPhase
from .tapes import TapeWires, rewritten


@qml.transform
def fast_simulation(tape: Any) -> Any:
    """Leaves out the zeroed work wires that only oracles touch, so that default.qubit need not simulate them.

    It also makes `qml.GroverOperator` one step at any width, as each oracle is anyway. Results are unchanged. Where
    a measurement names no wires, and so means all of them, none is left out.
    """
    wires = TapeWires(tape)
    dropped: set[Hashable] = set()
    kept: set[Hashable] = set(wires.acted_on if wires.are_fixed else wires.measured)

    def rewrite(ops: Sequence[Operation]) -> list[Operation]:
        result = []
        for op in ops:
            if isinstance(op, qml.GroverOperator):
                op = TsaiKuoDiffusion(wires=op.wires, count=len(op.wires))
            elif isinstance(op, TsaiKuoDiffusion):
                count = op.hyperparameters["count"]
                dropped.update(op.wires[count:] if op.hyperparameters["zeroed"] else ())
                op = TsaiKuoDiffusion(wires=op.wires[:count], count=count)
            elif is_oracle(op) and (block := read_block(op, with_helpers=False)):
                if needs_none := not (block.body.is_traced and wires.are_fixed):
                    dropped.update(block.zeroed)
                op = (replace(block, zeroed=()) if needs_none else block).as_operation()
            elif holds(op, lambda inner: isinstance(inner, TsaiKuoOracle | TsaiKuoPhase | TsaiKuoDiffusion)):
                result += opened(op, rewrite)
                continue
            result.append(op)
        dropped.difference_update(kept)
        return result

    return rewritten(tape, wires, rewrite, dropped)
