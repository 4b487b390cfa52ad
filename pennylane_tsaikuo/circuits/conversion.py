"""Between a program's steps and the paper's masks.

>>> print(as_circuit(Program(3, 0, (Step(FLIP, 2, (0, 3)),))))
T(100,010,001)
"""

from collections.abc import Iterable

from ..limits import MAX_MASK_BITS, TooLong
from .circuit import Circuit, Gate, controls_of
from .program import FLIP, SIGN, Program, Step


def as_circuit(program: Program) -> Circuit:
    """A program of plain flips as masks, on all the wires."""
    top, steps = program.width - 1, program.steps
    if len(steps) * program.width > MAX_MASK_BITS:
        raise TooLong(
            f"As masks, {len(steps):,} gates on {program.width:,} wires would take too much memory. "
            'Use costs(), to_qasm(), or decompose_oracles(to="mcx").'
        )
    gates = []
    for step in steps:
        masks = [0, 0]
        for control in step.controls:
            masks[control & 1] |= 1 << top - (control >> 1)
        gates.append(Gate(masks[0], masks[1], 1 << top - step.target if step.target >= 0 else 0))
    return Circuit(program.width, tuple(gates))


def steps_of(gates: Iterable[Gate], width: int) -> list[Step]:
    """The inverse of `as_circuit`."""
    return [
        Step(
            FLIP,
            width - gate.I.bit_length() if gate.I else SIGN,
            tuple(2 * wire + 1 - value for wire, value in controls_of(gate, width)),
        )
        for gate in gates
    ]
