"""The one place that counts the Toffolis and the T gates of multi-controlled gates."""

from collections.abc import Iterable

from .circuit import Gate
from .program import CLEAN, UNDO, Step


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


def measured_t_in(steps: Iterable[Step]) -> int:
    """The sum over gates of at most two controls."""
    return sum(measured_t_for(step.flags) for step in steps if len(step.controls) + (step.target >= 0) == 3)
