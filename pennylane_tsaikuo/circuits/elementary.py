"""Elementary gates as plain tuples (kind, wire, argument). Angles are in units of pi.

    ("cx", target, control)            ("h", wire, 0)        ("x", wire, 0)
    ("p", wire, angle)                 a phase on the states where the wire is 1
    ("t", wire, weight)                the same, of `weight` times a trainable angle
    ("cp", wire, (control, angle))     a phase where both are 1; only in the paper's gate set

A phase on the wire `GLOBAL` falls on every state.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..bits.columns import Array, bits_of

Op = tuple[str, int, Any]
Ops = list[Op]

GLOBAL = -1


def controlled_phase(wire: int, control: int, angle: float) -> Ops:
    """A "cp" gate as CNOTs and phases."""
    half = angle / 2
    return [("p", wire, half), ("p", control, half), ("cx", wire, control), ("p", wire, -half), ("cx", wire, control)]


def inverse(ops: Sequence[Op]) -> Ops:
    """The gates that undo these."""
    return [(op[0], op[1], -op[2]) if op[0] in ("p", "t") else op for op in reversed(ops)]


def within(outer: Sequence[Op], inner: Iterable[Op]) -> Ops:
    """`outer`, then `inner`, then `outer` undone."""
    return [*outer, *inner, *inverse(outer)]


def on_each(kind: str, mask: int) -> Ops:
    """An H or an X on each wire of a mask."""
    return [(kind, wire, 0) for wire in bits_of(mask)]


def on_wires(ops: Iterable[Op], wires: Sequence[int]) -> Ops:
    """The gates with wire i moved to `wires[i]`."""
    return [
        (kind, GLOBAL if wire == GLOBAL else wires[wire], wires[argument] if kind == "cx" else argument)
        for kind, wire, argument in ops
    ]


def cz(first: int, second: int) -> Ops:
    """A controlled Z."""
    return [("h", second, 0), ("cx", second, first), ("h", second, 0)]


def count_cnots(ops: Iterable[Op]) -> int:
    """The number of CNOTs."""
    return [op[0] for op in ops].count("cx")


def count_t(ops: Iterable[Op]) -> int:
    """The number of phase gates that are not Clifford."""
    return sum(kind == "p" and wire != GLOBAL and angle % 0.5 != 0 for kind, wire, angle in ops)


def run(ops: Iterable[Op], state: Array, trainable: float = 0.0) -> Array:
    """The state vector after the gates."""
    state = state.astype(complex)
    index = np.arange(len(state))
    for kind, wire, argument in ops:
        if kind == "cx":
            state = state[index ^ (index >> argument & 1) << wire]
        elif kind == "x":
            state = state[index ^ 1 << wire]
        elif kind == "h":
            halves = state.reshape(-1, 2, 1 << wire)
            halves *= math.sqrt(0.5)
            halves[:, 0], halves[:, 1] = halves[:, 0] + halves[:, 1], halves[:, 0] - halves[:, 1]
        elif kind == "cp":
            state[index >> wire & index >> argument[0] & 1 == 1] *= cmath.exp(1j * math.pi * argument[1])
        else:
            where = state if wire == GLOBAL else state.reshape(-1, 2, 1 << wire)[:, 1]
            where *= cmath.exp(1j * argument * (trainable if kind == "t" else math.pi))
    return state
