"""Runs a program on bits of any algebra: on columns to simulate many rows, or on literals to prove."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from .logic.columns import bits_of
from .logic.nodes import Algebra, add_up
from .program import ADD, CLEAN, LOOKUP, SIGN, TURN, UNDO, Addition, Program, Step


class Run:
    """A program's wires after it has run on bits of some algebra. `claims` should all be 0."""

    def __init__(self, program: Program, start: Sequence[int], algebra: Algebra) -> None:
        self.wires = [*start, *[0] * (program.width - len(start))]
        self.sign = 0
        self.turns: list[tuple[int, float]] = []
        self.claims: list[int] = []
        self._algebra = algebra
        self._added: dict[Any, list[int]] = {}
        for step in program.steps:
            self.apply(step)

    def apply(self, step: Step) -> None:
        """Runs one more step."""
        (kind, target, controls, flags, data), wires, (and_, xor, one) = step, self.wires, self._algebra
        if kind in (ADD, TURN):
            (self._add if kind == ADD else self._turn)(data, flags)
            return
        values = [xor(wires[control >> 1], one) if control & 1 else wires[control >> 1] for control in controls]
        if kind == LOOKUP:
            cubes = (
                [xor(values[k], one) if zeros >> k & 1 else values[k] for k in bits_of(ones | zeros)]
                for ones, zeros in data
            )
            change = reduce(xor, (reduce(and_, cube, one) for cube in cubes), 0)
        else:
            if data:
                values[1] = xor(values[1], self.parity(data))
            change = reduce(and_, values) if values else one
        if target == SIGN:
            self.sign = xor(self.sign, change)
            return
        before, wires[target] = wires[target], xor(wires[target], change)
        if flags & CLEAN and (claim := wires[target] if flags & UNDO else before):
            self.claims.append(claim)

    def parity(self, wires: Sequence[int]) -> int:
        """The XOR of some wires."""
        return reduce(self._algebra.xor, (self.wires[wire] for wire in wires), 0)

    def sum_of(self, before: list[int], terms: Any, addition: Addition, flags: int) -> list[int]:
        """The register's bits after an addition of these (bit, weight) terms."""
        sign = -1 if flags & UNDO else 1
        # Taking away what was just added needs no solver to see.
        after = self._added.pop((tuple(before), terms, addition.constant, -sign), None)
        if after is None:
            own = [(bit, 1 << place) for place, bit in enumerate(before)]
            signed = [(bit, sign * weight) for bit, weight in terms]
            after = add_up(sign * addition.constant, own + signed, len(before), self._algebra)
            self._added[tuple(after), terms, addition.constant, sign] = before
        return after

    def _add(self, addition: Addition, flags: int) -> None:
        before = [self.wires[wire] for wire in addition.register]
        terms = tuple((self.parity(wires), weight) for wires, weight in addition.addends)
        for wire, old, new in zip(addition.register, before, self.sum_of(before, terms, addition, flags)):
            self.wires[wire] = new
            if wire in addition.zero and (claim := new if flags & UNDO else old):
                self.claims.append(claim)

    def _turn(self, spectrum: Any, flags: int) -> None:
        self.turns += [(self.parity(wires), -weight if flags & UNDO else weight) for wires, weight in spectrum]
