"""The paper's elementary gates: one-qubit rotations and two-qubit controlled-U (Barenco et al. 1995).

Each gate is lowered by itself, so the count is the paper's: a constant for each T(S,R,I) gate.

A Toffoli is three controlled phases and two CNOTs, between Hadamards:

>>> from pennylane_tsaikuo.circuits.circuit import Gate
>>> [op[0] for op in lower_to_controlled_u(Circuit(3, (Gate(0b110, 0, 0b001),)), 3)]
['h', 'cp', 'cx', 'cp', 'cx', 'cp', 'h']
"""

from ...bits.columns import bits_of
from ...circuits.circuit import Circuit
from ...circuits.elementary import Ops, on_each, within
from ...limits import check_cnot_count
from ..controls import multi_controlled

# Lemma 7.1 takes 2^(k+1) - 3 gates, so on more controls the CNOT circuits take its place.
_MAX_GRAY_CONTROLS = 4


def lower_to_controlled_u(circuit: Circuit, width: int) -> Ops:
    """The circuit, exactly, on `width` wires."""
    sizes = [(gate.controls | gate.I).bit_count() for gate in circuit.gates]
    check_cnot_count(int(sum(multi_controlled.sign(size, width - size, False).cnots for size in sizes)))
    ops: Ops = []
    for ones, zeros, target in circuit.gates:
        wires = [*bits_of(ones | zeros), *bits_of(target)]
        if 3 <= len(wires) <= _MAX_GRAY_CONTROLS + 1:
            sign = _gray_code(wires[:-1], wires[-1])
        else:
            spare = [wire for wire in range(width) if wire not in wires]
            sign = multi_controlled.sign(len(wires), len(spare), False).build(wires, spare)
        ops += within(on_each("x", zeros) + on_each("h", target), sign)
    return ops


def _gray_code(controls: list[int], target: int) -> Ops:
    """A root of Z, or its inverse, controlled by each parity of the controls in turn."""
    root = 2.0 ** (1 - len(controls))
    ops: Ops = []
    for step in range(1, 1 << len(controls)):
        top, changed = step.bit_length() - 1, (step & -step).bit_length() - 1
        if step > 1:
            ops.append(("cx", controls[top], controls[min(changed, top - 1)]))
        ops.append(("cp", target, (controls[top], root if step & 1 else -root)))
    return ops
