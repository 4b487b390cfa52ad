"""Proves a circuit that is tidied, under controls, undone or repeated, from the circuit that it was made of.

With its controls as they should be, it must run just as that one does. With any of them otherwise, it must do
nothing at all: to any state, so that it may count on none of the oracle's own wires being 0.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..circuits.circuit import Circuit, Gate, Rotation
from ..circuits.program import ADD, LOOSE, Program, undone
from ..errors import internal_fault
from .program_to_flips import flips_of_step
from .runs.fingerprints import NamedRun, Names, TrustingRun


def check_tidied(made: Program, source: Program) -> None:
    """Raises unless the two do the same to their own wires, and `made` counts on no more wires being 0."""
    names = Names()
    start = [0 if wire in made.starts_at_zero else value for wire, value in enumerate(names.fresh(source.own))]
    run, wanted = NamedRun(made, start, names), NamedRun(source, start, names)
    for one in (run, wanted):
        one.wires[source.own :] = filter(None, one.wires[source.own :])
    if not (_are_alike(run, wanted) and set(run.claims) <= set(wanted.claims)):
        raise internal_fault("The circuit of a function was changed by its last tidying")


def check_remembered(made: Program, source: Program) -> None:
    """The same for a program of Toffolis in which some ANDs are kept and copied."""
    names = Names()
    start = names.fresh(source.own)
    run, wanted = TrustingRun(made, start, names), TrustingRun(source, start, names)
    for one in (run, wanted):
        one.wires[source.own :] = sorted(filter(None, one.wires[source.own :]))
    if not (_are_alike(run, wanted) and set(run.claims) <= set(wanted.claims)):
        raise internal_fault("A circuit's Toffolis failed their check")


def check_power(made: Program, source: Program, power: int) -> None:
    """Raises unless `made` is the source so many times over."""
    names = Names()
    start = [0 if wire in source.starts_at_zero else value for wire, value in enumerate(names.fresh(source.own))]
    forward = NamedRun(replace(source, steps=source.steps * abs(power)), start, names)
    run = NamedRun(made, start if power > 0 else forward.wires, names)
    if power > 0:
        is_right = _are_alike(run, forward)
    else:
        undoing = {value: -weight for value, weight in run.phase.items()}
        is_right = run.wires == start + [0] * source.work and (run.sign, undoing) == (forward.sign, forward.phase)
    zeros = (source.starts_at_zero, source.ends_at_zero)[:: 1 if power >= 0 else -1]
    if not (is_right and set(run.claims) <= set(forward.claims) and (made.starts_at_zero, made.ends_at_zero) == zeros):
        raise internal_fault("A circuit's adjoint or power failed its check")


def check_controlled(made: Program, source: Program, values: Sequence[int]) -> None:
    """Raises unless `made` is the source, where its first wires hold these values."""
    names, count = Names(), len(values)
    # Rotations that take a control become counters.
    steps = (
        part
        for step in source.steps
        for part in (flips_of_step(step) if step.kind == ADD and not step.flags & LOOSE else [step])
    )
    plain, tested = replace(source, steps=tuple(steps)), made
    if source.ends_at_zero:
        plain, tested = (replace(program, steps=tuple(undone(program.steps))) for program in (plain, made))
    free = names.fresh(source.own)
    start = [0 if wire in {*source.starts_at_zero, *source.ends_at_zero} else value for wire, value in enumerate(free)]
    on, wanted = NamedRun(tested, [*values, *start], names), NamedRun(plain, start, names)
    is_right = on.wires[:count] == list(values) and set(on.claims) <= set(wanted.claims)
    del on.wires[:count]
    is_right = is_right and _are_alike(on, wanted)
    for wire, value in enumerate(values):
        controls = names.fresh(count)
        controls[wire] = 1 - value
        off = NamedRun(made, controls + free, names)
        is_right = (
            is_right and off.wires == controls + free + [0] * made.work and not (off.sign or off.claims or off.phase)
        )
    if not is_right:
        raise internal_fault("A controlled circuit failed its check")


def _are_alike(run: NamedRun, other: NamedRun) -> bool:
    first, second = run.phase, other.phase
    is_close = first.keys() == second.keys() and all(
        math.isclose(first[key], second[key], rel_tol=1e-12) for key in first
    )
    return is_close and (run.wires, run.sign) == (other.wires, other.sign)


def check_controlled_circuit(made: Circuit, source: Circuit, values: Sequence[int]) -> None:
    """The same for a table's circuit. The gates that got no controls must undo each other."""
    low, added = (1 << source.num_wires) - 1, _added(made.num_wires, source.num_wires, values)
    is_right = tuple(Gate(gate.S & low, gate.R & low, gate.I) for gate in made.gates) == source.gates
    unpaired: list[Gate] = []
    for gate in made.gates:
        if (gate.S & ~low, gate.R & ~low) != added:
            is_right = is_right and not gate.controls & ~low
            unpaired[-1:] = [] if unpaired[-1:] == [gate] else [*unpaired[-1:], gate]
    if not is_right or unpaired:
        raise internal_fault("A controlled circuit failed its check")


def check_controlled_rotation(made: Rotation, source: Rotation, values: Sequence[int]) -> None:
    """The same for a table's phase with an angle."""
    ones, zeros = _added(made.num_wires, source.num_wires, values)
    if made.terms != tuple(((a | ones, b | zeros), weight) for (a, b), weight in source.terms):
        raise internal_fault("A controlled circuit failed its check")


def _added(width: int, below: int, values: Sequence[int]) -> tuple[int, int]:
    if width != below + len(values):
        raise internal_fault("A controlled circuit failed its check")
    ones = int("0" + "".join(map(str, values)), 2) << below
    return ones, (1 << width) - (1 << below) ^ ones
