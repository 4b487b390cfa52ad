"""Proves a program's elementary gates by parts, in linear time and with no need of a rare input.

1. The gates of each distinct step are proved once (`parts/`), up to a stray phase if the step is loose.
2. The whole must be those parts, in order.
3. Each stray phase must be undone by the same gates backwards, on the same values; and a part that is right only on
   a wire at 0 must meet one. Both are seen by naming the values (`runs/fingerprints.py`). Where arithmetic clears a
   wire, that is taken from the program, whose own check has covered it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..circuits.elementary import GLOBAL, Op
from ..circuits.program import ADD, CLEAN, FLIP, LOOSE, TURN, UNDO, Program, Step, moved, wires_in
from ..lowering.programs.step_by_step import step_gates
from .established import PROVED, SAMPLED, Check, wrong_gates
from .parts.flips import SAMPLED_ROWS, prove_flip
from .parts.rotations import prove_addition, prove_turn
from .program_to_flips import flips_of_step
from .runs.fingerprints import NamedRun, Names, TrustingRun

Stray = tuple[Any, Sequence[int]] | None
"""What tells one stray phase from another, and the wires that it depends on."""


def check_by_parts(ops: Sequence[Op], program: Program, coarse: bool, borrowed: int) -> Check:
    """Raises unless the gates are the program, with the global phase."""
    steps = [
        part for step in program.steps for part in (flips_of_step(step) if coarse and step.kind == ADD else [step])
    ]
    prover, place = _Prover(program.width + borrowed, coarse), 0
    strays: list[Stray] = []
    for step in steps:
        gates, stray = prover.part(step)
        if ops[place : place + len(gates)] != gates:
            raise wrong_gates()
        place += len(gates)
        strays.append(stray)
    if place != len(ops):
        raise wrong_gates()
    _check_mirrors(replace(program, work=program.work + borrowed, steps=tuple(steps)), strays, borrowed)
    _check_bases(steps)
    if prover.sampled:
        note = (
            f"all steps are proved but {len(prover.sampled):,} long ones, which were run where they act and beside that"
        )
        return Check(SAMPLED, SAMPLED_ROWS, note)
    return Check(PROVED, 1 << program.own - len(program.starts_at_zero + program.ends_at_zero), "by parts")


class _Prover:
    """Keeps each step's proved gates, for its mirror and its repeats."""

    def __init__(self, width: int, coarse: bool) -> None:
        self._width, self._coarse = width, coarse
        self._parts: dict[Step, tuple[list[Op], Stray]] = {}
        self._shapes: dict[Any, int] = {}
        self.sampled: set[Step] = set()

    def part(self, step: Step) -> tuple[list[Op], Stray]:
        target, controls, flags = step.target, step.controls, step.flags
        if step.kind == FLIP and len(controls) == 1 and target >= 0 and not step.spread:
            gates: list[Op] = [("cx", target, controls[0] >> 1), *[("x", target, 0)] * (controls[0] & 1)]
            return gates[::-1] if flags & UNDO else gates, None
        forward = step.with_flags(flags & (LOOSE | CLEAN))
        if (found := self._parts.get(forward)) is None:
            gates = step_gates(forward, self._width, self._coarse)
            found = self._parts[forward] = gates, self._proved(forward, gates)
        if not flags & UNDO:
            return found
        return [
            (name, wire, -by) if name in "pt" else (name, wire, by) for name, wire, by in reversed(found[0])
        ], found[1]

    def _proved(self, step: Step, gates: list[Op]) -> Stray:
        if step.kind == TURN:
            prove_turn(step.spectrum, gates)
            return None
        if step.kind == ADD:
            if not prove_addition(step.addition, gates):
                return None
            if not step.flags & LOOSE:
                raise wrong_gates()
            return step.addition, wires_in(step)
        places = {wire: place for place, wire in enumerate(wires_in(step))}
        places[GLOBAL], local = GLOBAL, []
        for name, wire, by in gates:
            control = places.setdefault(by, len(places) - 1) if name == "cx" else by
            local.append((name, places.setdefault(wire, len(places) - 1), control))
        del places[GLOBAL]
        shape = tuple(local)
        proof = prove_flip(moved(step, places), shape, len(places))
        self.sampled.update([step] * proof.is_sampled)
        wires = list(places)
        return (
            None
            if proof.stray is None
            else (self._shapes.setdefault(shape, len(self._shapes)), [wires[k] for k in proof.stray])
        )


def _check_mirrors(program: Program, strays: list[Stray], borrowed: int) -> None:
    names = Names()
    zeros = {*program.starts_at_zero, *program.ends_at_zero, *range(program.own, program.width - borrowed)}
    start = [0 if wire in zeros else value for wire, value in enumerate(names.fresh(program.width))]
    pairs = list(zip(program.steps, strays))
    if program.ends_at_zero:
        # Only its ends are known, so it is run from there.
        pairs = [(step.with_flags(step.flags ^ UNDO), stray) for step, stray in reversed(pairs)]
    run = (TrustingRun if program.is_trusting else NamedRun)(replace(program, steps=()), start, names)
    wires, waiting = run.wires, Counter[Any]()
    for step, stray in pairs:
        if program.is_trusting and step.flags & (CLEAN | UNDO) == CLEAN and step.target >= 0:
            wires[step.target] = 0
        if stray and not step.flags & UNDO:
            waiting[stray[0], *[wires[wire] for wire in stray[1]]] += 1
        run.apply(step)
        if stray and step.flags & UNDO:
            waiting[stray[0], *[wires[wire] for wire in stray[1]]] -= 1
    if any(waiting.values()) or (run.claims and not program.is_trusting):
        raise wrong_gates()


def _check_bases(steps: Sequence[Step]) -> None:
    """While an addition goes on, its register is in the Fourier basis, and nothing else may touch it."""
    opened: dict[int, tuple[int, ...]] = {}
    for step in steps:
        if step.kind == ADD:
            register, ends = step.addition.register, (step.addition.continues, step.addition.is_continued)
            was_open, stays_open = ends[::-1] if step.flags & UNDO else ends
            if any(opened.pop(wire, None) != (register if was_open else None) for wire in register):
                raise wrong_gates()
            if not opened.keys().isdisjoint(wires_in(step)):
                raise wrong_gates()
            opened |= dict.fromkeys(register * stays_open, register)
        elif opened and not opened.keys().isdisjoint(wires_in(step)):
            raise wrong_gates()
    if opened:
        raise wrong_gates()
