"""The one place that counts the Toffolis and the T gates of multi-controlled gates."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from .circuit import Gate
from .program import CLEAN, UNDO, Step, wires_in


def toffolis_for(controls: int) -> int:
    """A flip with k controls takes 2k - 3 Toffolis, given zeroed wires. A sign on k + 1 wires takes as many.

    >>> [toffolis_for(controls) for controls in range(5)]
    [0, 0, 1, 3, 5]
    """
    return max(2 * controls - 3, 0)


def toffolis_in(gates: Iterable[Gate]) -> int:
    """The sum over some of the paper's gates."""
    return sum(toffolis_for(gate.controls.bit_count() - (not gate.I)) for gate in gates)


def measured_t_for(flags: int) -> int:
    """The T gates of one Toffoli, if one that clears its target is a measurement (Gidney 2018)."""
    return (0 if flags & UNDO else 4) if flags & CLEAN else 7


def is_paid(step: Step) -> bool:
    """True for a Toffoli or an AND, but not for one that clears its target, which a measurement can do."""
    if step.target < 0:
        return len(step.controls) == 3
    return len(step.controls) == 2 and ~step.flags & (CLEAN | UNDO) != 0


def depth_in(ops: Iterable[tuple[str, int, Any]]) -> int:
    """The longest chain of CNOTs and rotations."""
    depths: dict[int, int] = defaultdict(int)
    for kind, wire, argument in ops:
        if kind == "cx":
            depths[wire] = depths[argument] = max(depths[wire], depths[argument]) + 1
        elif kind != "p":
            depths[wire] += 1
    return max(depths.values(), default=0)


def toffoli_depth(steps: Iterable[Step]) -> int:
    """The most paid gates on any path through steps of at most three wires."""
    depths: dict[int, int] = defaultdict(int)
    for step in steps:
        wires = wires_in(step)
        depth = max([depths[wire] for wire in wires], default=0) + is_paid(step)
        for wire in wires:
            depths[wire] = depth
    return max(depths.values(), default=0)
