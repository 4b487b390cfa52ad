"""The transform `resynthesize`."""

from collections.abc import Sequence
from typing import Any

import pennylane as qml

from ...circuits.circuit import Circuit
from ...circuits.conversion import steps_of
from ...circuits.elementary import count_cnots
from ...errors import whole_number
from ...lowering.lower import lower
from ...synthesis.equivalents import equivalents
from ..blocks import Block, runs
from ..gates import Operation, plain_gates
from .tapes import TapeWires, rewritten


@qml.transform
def resynthesize(tape: Any, effort: int = 1, seed: int = 0) -> Any:
    """Replaces each run of X, CNOT, Toffoli, SWAP and multi-controlled X gates where a cheaper equal one is found.

    Cheaper means fewer CNOTs after `decompose_oracles`, or as many and fewer gates. Other gates, parameters
    and measurements are left alone.

    >>> tape = qml.tape.QuantumScript([qml.Toffoli([0, 1, 2]), qml.X(1), qml.Toffoli([0, 1, 2]), qml.X(1)])
    >>> [shorter], _ = resynthesize(tape)
    >>> shorter.operations
    [CNOT(wires=[0, 2]), I(1)]
    """
    effort, seed = whole_number(effort, "effort"), whole_number(seed, "seed")
    wires = TapeWires(tape)

    def rewrite(given: Sequence[Operation]) -> list[Operation]:
        ops = []
        for run, block in runs(given):
            if block and block.is_bare and len(run) > 1:
                others = [_plain_gates(circuit, block) for circuit in equivalents(block.circuit, effort, seed)]
                run = min([run, *others], key=lambda gates: _cost(gates, wires))
            ops += run
        return ops

    return rewritten(tape, wires, rewrite)


def _plain_gates(circuit: Circuit, block: Block) -> list[Operation]:
    ops = []
    for _, positions, values, _ in plain_gates(steps_of(circuit.gates, circuit.num_wires)):
        wires = [block.wires[position] for position in positions]
        if all(values) and len(values) <= 2:
            ops.append((qml.PauliX, qml.CNOT, qml.Toffoli)[len(values)](wires))
        else:
            ops.append(qml.MultiControlledX(wires, control_values=list(values)))
    return ops


def _cost(gates: list[Operation], wires: TapeWires) -> tuple[int, int]:
    """Read back from the gates themselves, so that it is just what `decompose_oracles` will give."""
    for _, block in runs(gates):
        assert block
        if not block.needs_lowering:
            return sum(bool(gate.S) for gate in block.circuit.gates), len(gates)
        return count_cnots(lower(block.circuit, 0, len(wires.idle(block.wires)))), len(gates)
    return 0, 0
