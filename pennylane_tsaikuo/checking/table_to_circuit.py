"""Checks a circuit against its table on every specified row. Nothing is handed out unchecked."""

import numpy as np

from ..bits.columns import Array, bits_of, variable
from ..circuits.circuit import Circuit, Rotation
from ..circuits.embedding import Layout
from ..circuits.simulator import EveryState, added_columns
from ..limits import MAX_INPUTS
from ..logic.table import TruthTable, cares
from ..values.registers import Registers, describe_row


def find_fault(circuit: Circuit, table: TruthTable, layout: Layout | None) -> str | None:
    """Says what is wrong, with a counterexample, or returns None. No layout means a phase oracle."""
    t = layout.num_wires if layout else table.num_inputs
    if layout is None and table.num_outputs > 1:
        return "a phase oracle has one output"
    if circuit.num_wires != t:
        return f"it has {circuit.num_wires} wires, not {t}"
    for ones, zeros, target in circuit.gates:
        overlap = ones & zeros or target & (ones | zeros) or target & (target - 1)
        if overlap or (ones | zeros | target) >> t or (layout and not target):
            return f"T({ones:b},{zeros:b},{target:b}) is not a gate on its {t} wires"
    m = table.num_inputs
    run = EveryState(m, t - m).run(circuit.gates)
    for wire in layout.preserved if layout else range(m):
        if wrong := run.wires[t - 1 - wire] ^ variable(m - 1 - wire, m):
            return f"it changes input wire {wire} on {_first_row(wrong, table)}"
    results = [run.wires[t - 1 - wire] for wire in layout.outputs] if layout else [run.sign]
    for output, (result, column, care) in enumerate(zip(results, table.columns, cares(table))):
        if wrong := (result ^ column) & care:
            return f"output bit {output} is wrong on {_first_row(wrong, table)}"
    if layout and layout.xor and not _adds_to_every_y(circuit, run, m):
        return "it is not y ^ f(x) when the output wires start at a y other than 0"
    return None


def find_rotation_fault(rotation: Rotation, values: Array, inputs: Registers) -> str | None:
    """The same for exp(i * angle * f): the weights that a row collects must add up to its value."""
    wrong = np.flatnonzero(rotation.values() != values)
    return f"the phase is wrong on {describe_row(int(wrong[0]), inputs)}" if len(wrong) else None


def _first_row(wrong: int, table: TruthTable) -> str:
    return describe_row(next(bits_of(wrong)), table.inputs)


def _adds_to_every_y(circuit: Circuit, from_zero: EveryState, m: int) -> bool:
    t = circuit.num_wires
    n = t - m
    outputs = (1 << n) - 1
    readers = [gate for gate in circuit.gates if (gate.S | gate.R) & outputs]
    if all(gate.I & outputs and (gate.controls & outputs).bit_count() == 1 for gate in readers):
        return not readers or added_columns(circuit.gates, m, n) is not None
    if t > MAX_INPUTS:
        return False
    states = np.arange(1 << t)
    from_zero_images = from_zero.images()
    return bool((circuit.permutation() == from_zero_images[states >> n] ^ (states & outputs)).all())
