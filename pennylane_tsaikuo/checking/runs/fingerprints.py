"""Runs a program on all inputs at once, by naming its values rather than working them out.

Each input, and each AND of two values, gets a random number of 192 bits, and the XOR of two values is the XOR of
their numbers (Zobrist 1970). Values with the same number are equal on every input, but for a chance of 2^-192 a
pair. So a gate that is undone is seen to be undone, however rare the inputs on which it acts. The time is linear.

>>> names = Names()
>>> toffoli = Step(FLIP, 2, (0, 2))
>>> start = names.fresh(3)
>>> NamedRun(Program(3, 0, (toffoli, Step(FLIP, 0, (4,)), Step(FLIP, 0, (4,)), toffoli)), start, names).wires == start
True
"""

import math
import operator
import random
from collections.abc import Sequence
from typing import Any

from ...circuits.program import CLEAN, FLIP, UNDO, Addition, Program, Step  # noqa: F401  For the example.
from ...circuits.simulator import Run
from ...logic.nodes import Algebra

_BITS = 192
ONE = 1


class Names:
    """The numbers of the values met so far."""

    def __init__(self) -> None:
        self._random = random.Random(0).getrandbits
        self._products: dict[tuple[int, int], int] = {}
        self.sums: dict[Any, list[int]] = {}
        self.algebra = Algebra(self.and_, operator.xor, ONE)

    def fresh(self, count: int) -> list[int]:
        """Values of which nothing is known."""
        return [self._random(_BITS) for _ in range(count)]

    def and_(self, a: int, b: int) -> int:
        """a and b."""
        if a > b:
            a, b = b, a
        if a <= ONE or a ^ b <= ONE:
            return b if a in (ONE, b) else 0
        if (product := self._products.get((a, b))) is None:
            product = self._products[a, b] = self._random(_BITS)
        return product


class NamedRun(Run):
    """Here a sum's bits are new values too, and taking it away again gives back the old ones."""

    def __init__(self, program: Program, start: Sequence[int], names: Names) -> None:
        self._names = names
        super().__init__(program, start, names.algebra)

    def sum_of(self, before: list[int], terms: Any, addition: Addition, flags: int) -> list[int]:
        sums, key = self._names.sums, (terms, addition.constant)
        if (after := sums.get((key, flags & UNDO, *before))) is None:
            after = sums[(key, flags & UNDO, *before)] = self._names.fresh(len(before))
            sums[(key, flags & UNDO ^ UNDO, *after)] = before
        return after

    @property
    def phase(self) -> dict[int, float]:
        """The weight of the angle on each value's sign, without those that cancel."""
        totals: dict[int, list[float]] = {}
        for value, weight in self.turns:
            totals.setdefault(value & ~ONE, []).append(-weight if value & ONE else weight)
        return {value: total for value, weights in totals.items() if (total := math.fsum(weights))}


class TrustingRun(NamedRun):
    """A wire that a step claims to be 0 is taken to be. The claims are still noted, for the check that made them."""

    def apply(self, step: Step) -> None:
        if not step.flags & CLEAN or step.target < 0:
            super().apply(step)
            for wire in step.addition.zero if step.flags & UNDO else ():
                self.wires[wire] = 0
            return
        before = self.wires[step.target]
        super().apply(step)
        self.wires[step.target] = 0 if step.flags & UNDO else self.wires[step.target] ^ before
