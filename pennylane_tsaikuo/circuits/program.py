"""A circuit of any width, as steps that name their wires, and say what the compiler knows about them.

A `Circuit` holds a mask for each gate, which on thousands of wires is quadratic. Here a wire goes by its position:
the oracle's own wires first, then the work wires. A control is twice its wire, plus 1 if it waits for 0.

>>> wires_in(Step(FLIP, 2, (0, 3)))  # flips wire 2 where wire 0 is 1 and wire 1 is 0
[0, 1, 2]
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ..bits.columns import bits_of
from ..bits.cubes import Cube
from ..errors import TsaiKuoError
from ..limits import check_gate_count
from ..logic.nodes import signed_digits

FLIP, ADD, LOOKUP, TURN, BLOCK = range(5)
SIGN = -1
"""The target of a step that negates the state."""

LOOSE, UNDO, CLEAN = 1, 2, 4
"""Flags. A loose step may be off by a phase, since a later one undoes it. A clean step's target starts at 0, or
for one that undoes, ends at 0."""

GIVES_UP, JOINED = 8, 32
"""Flags for `checking/runs/forcing.py`, which change no gate. A step that joins the conditions of a conjunction has
JOINED times its node. GIVES_UP, or twice that, says that its first or second control's wire then counts as known."""


class Addend(NamedTuple):
    """weight * the parity of some wires."""

    wires: tuple[int, ...]
    weight: int


class Addition(NamedTuple):
    """register += constant + the addends, modulo its size. The register's wires are given lowest first.

    Those in `zero` start at 0. One that `continues` an addition, or `is_continued`, shares its Fourier basis.
    """

    register: tuple[int, ...]
    constant: int
    addends: tuple[Addend, ...]
    zero: frozenset[int] = frozenset()
    continues: bool = False
    is_continued: bool = False


Spectrum = tuple[tuple[tuple[int, ...], float], ...]
"""(wires, weight) pairs, which stand for the sum of weight * (-1)^(the parity of those wires)."""


@dataclass(frozen=True, eq=False)
class Block:
    """`build` puts its gates on a bench (`compilation/blocks/`). Only the wires in `writes` end up changed."""

    build: Callable[[Any], Any]
    reads: frozenset[int]
    writes: tuple[int, ...]


_NO_ADDITION = Addition((), 0, ())


class Step(NamedTuple):
    """Each kind has one of the last five fields, and leaves the others empty.

    FLIP    target ^= the AND of the controls. With two controls, the wires in `spread` are XORed into the second.
    ADD     carries out the `addition`.
    LOOKUP  target ^= the XOR of the `cubes`, whose bit i is control i.
    TURN    is a phase of the angle times the `spectrum`.
    BLOCK   stands only in a plan, for gates that are still to be chosen.
    """

    kind: int
    target: int
    controls: tuple[int, ...]
    flags: int = 0
    spread: tuple[int, ...] = ()
    addition: Addition = _NO_ADDITION
    cubes: tuple[Cube, ...] = ()
    spectrum: Spectrum = ()
    block: Block | None = None

    def with_flags(self, flags: int) -> "Step":
        """The same step with other flags. It is several times quicker than `_replace`."""
        kind, target, controls, _, spread, addition, cubes, spectrum, block = self
        return tuple.__new__(Step, (kind, target, controls, flags, spread, addition, cubes, spectrum, block))

    def acts_as(self, other: "Step") -> bool:
        """True if the two differ in nothing but their flags."""
        return self[:3] == other[:3] and self[4:] == other[4:]


@dataclass(frozen=True, eq=False)
class Program:
    """Steps on `own` wires, and on `work` more that start and end at 0.

    It may be right only where some of its own wires start at 0; or, if it undoes such a program, end there.
    If it `is_trusting`, it clears some wire by arithmetic, which holds only on inputs within their domains.
    """

    own: int
    work: int
    steps: tuple[Step, ...]
    starts_at_zero: tuple[int, ...] = ()
    ends_at_zero: tuple[int, ...] = ()
    is_trusting: bool = False

    @property
    def width(self) -> int:
        """All its wires."""
        return self.own + self.work


def undone(steps: Iterable[Step]) -> list[Step]:
    """The steps that undo these."""
    return [step.with_flags(step.flags ^ UNDO) for step in steps][::-1]


def wires_in(step: Step) -> list[int]:
    """Every wire that a step reads or writes."""
    if step.kind == ADD:
        return [*step.addition.register, *(wire for addend in step.addition.addends for wire in addend.wires)]
    if step.kind == TURN:
        return [wire for parity, _ in step.spectrum for wire in parity]
    return [control >> 1 for control in step.controls] + [step.target] * (step.target >= 0) + list(step.spread)


def moved(step: Step, places: Sequence[int] | dict[int, int]) -> Step:
    """The step with wire i at `places[i]`."""

    def placed(wires: Iterable[int]) -> tuple[int, ...]:
        return tuple([places[wire] for wire in wires])

    if step.kind == ADD:
        old = step.addition
        addends = tuple(Addend(placed(wires), weight) for wires, weight in old.addends)
        new = old._replace(register=placed(old.register), addends=addends, zero=frozenset(placed(old.zero)))
        return step._replace(addition=new)
    if step.kind == TURN:
        return step._replace(spectrum=tuple((placed(parity), weight) for parity, weight in step.spectrum))
    controls = tuple([2 * places[control >> 1] + (control & 1) for control in step.controls])
    target = places[step.target] if step.target >= 0 else SIGN
    return Step(step.kind, target, controls, step.flags, step.spread and placed(step.spread), cubes=step.cubes)


def plain_steps(step: Step) -> Iterator[Step]:
    """A step as flips with nothing but their controls. A `TURN` stays as it is."""
    kind, target, controls, flags = step.kind, step.target, step.controls, step.flags
    if kind == TURN or (kind == FLIP and not step.spread):
        yield step
        return
    kept = flags & LOOSE
    if kind == FLIP:
        spread = [Step(FLIP, controls[1] >> 1, (2 * wire,), LOOSE) for wire in step.spread]
        yield from (*spread, Step(FLIP, target, controls, flags), *spread[::-1])
        return
    if kind == LOOKUP:
        cubes = ([controls[k] ^ zeros >> k & 1 for k in bits_of(ones | zeros)] for ones, zeros in step.cubes)
        steps = [Step(FLIP, target, tuple(cube), kept) for cube in cubes]
    else:
        steps = list(_increments(step.addition, kept))
    yield from undone(steps) if flags & UNDO else steps


def _increments(addition: Addition, flags: int) -> Iterator[Step]:
    """Each digit of each weight counts the register up or down, from its own place."""
    register = addition.register
    for wires, weight in ((), addition.constant), *addition.addends:
        gathered = [Step(FLIP, wires[0], (2 * wire,), LOOSE) for wire in wires[1:]]
        yield from gathered
        for place, is_subtracted in signed_digits(weight, len(register)):
            carries = [2 * wire for wire in wires[:1]] + [2 * wire + is_subtracted for wire in register[place:]]
            for top in reversed(range(place, len(register))):
                yield Step(FLIP, register[top], tuple(carries[: top - place + bool(wires)]), flags)
        yield from gathered[::-1]


def raised(program: Program, power: int) -> Program:
    """The program so many times over, or undone. A repeat meets no wire at 0, so no step may count on one."""
    check_gate_count(len(program.steps) * abs(power))
    zeros = program.starts_at_zero, program.ends_at_zero
    steps = undone(program.steps) if power < 0 else program.steps
    if abs(power) > 1 and any(zeros):
        raise TsaiKuoError(
            "This oracle is right only where its added wires start at 0, so it has no powers. Use an XOR oracle."
        )
    starts, ends = zeros[:: -1 if power < 0 else 1]
    return replace(program, steps=tuple(steps) * abs(power), starts_at_zero=starts, ends_at_zero=ends)


def under_controls(program: Program, values: Sequence[int]) -> Program:
    """The program after some new first wires, acting where those hold these values.

    Loose steps cancel among themselves, so only the others need the controls. Where the controls do not hold, the
    oracle's own wires may hold anything, so no step counts on one of those being 0.
    """
    count = len(values)
    added = tuple(2 * wire + 1 - value for wire, value in enumerate(values))
    places = range(count, count + program.width)
    steps = []
    for step in (moved(step, places) for step in program.steps):
        if 0 <= step.target < count + program.own:
            step = step.with_flags(step.flags & ~CLEAN)
        if step.flags & LOOSE:
            steps.append(step)
        elif step.kind == TURN:
            terms = step.spectrum
            for wire, value in enumerate(values):
                halves = [(parity, weight / 2) for parity, weight in terms]
                terms = (*halves, *(((wire, *parity), -half if value else half) for parity, half in halves))
            steps.append(step._replace(spectrum=terms))
        else:
            steps += [
                part if part.flags & LOOSE else part._replace(controls=added + part.controls)
                for part in plain_steps(step)
            ]
    starts, ends = (tuple(wire + count for wire in wires) for wires in (program.starts_at_zero, program.ends_at_zero))
    return Program(program.own + count, program.work, tuple(steps), starts, ends, program.is_trusting)
