"""The bit-parallel simulator. It runs steps, or the paper's gates, on bits of any algebra.

Where each wire holds a column, a gate acts on all rows at once. Where it holds a literal or a name, the run is a proof.

>>> EveryState(3).run([(0b110, 0, 0b001)]).images().tolist()  # a Toffoli
[0, 1, 2, 3, 4, 5, 7, 6]
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import groupby
from operator import itemgetter
from typing import Any, Self

import numpy as np

from ..bits.columns import Array, bits_of, pack, unpack, variable
from ..bits.cubes import Cube, cover, support
from ..limits import MAX_INPUTS
from ..logic.nodes import Algebra, add_up, on_columns
from .program import ADD, CLEAN, LOOKUP, SIGN, TURN, UNDO, Addition, Program, Step

# From this many gates on one target, tabulating their XOR once beats applying each.
_LONG_RUN = 24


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
        kind, target, controls, flags, spread, addition, cubes, spectrum, _ = step
        wires, (and_, xor, one) = self.wires, self._algebra
        if kind == ADD:
            self._add(addition, flags)
            return
        if kind == TURN:
            self.turns += [(self.parity(parity), -weight if flags & UNDO else weight) for parity, weight in spectrum]
            return
        values = [xor(wires[control >> 1], one) if control & 1 else wires[control >> 1] for control in controls]
        if kind == LOOKUP:
            change = self.xor_of(cubes, values)
        else:
            if spread:
                values[1] = xor(values[1], self.parity(spread))
            change = reduce(and_, values) if values else one
        if target == SIGN:
            self.sign = xor(self.sign, change)
            return
        before, wires[target] = wires[target], xor(wires[target], change)
        if flags & CLEAN and (claim := wires[target] if flags & UNDO else before):
            self.claims.append(claim)

    def run(self, gates: Iterable[tuple[int, int, int]]) -> Self:
        """Runs some of the paper's gates. Bit i of their masks is `wires[i]`."""
        xor = self._algebra.xor
        for target, group in groupby(gates, itemgetter(2)):
            change = self.xor_of([gate[:2] for gate in group], self.wires)
            if target:
                self.wires[target.bit_length() - 1] = xor(self.wires[target.bit_length() - 1], change)
            else:
                self.sign = xor(self.sign, change)
        return self

    def xor_of(self, cubes: Sequence[Cube], values: Sequence[int]) -> int:
        """The XOR of some cubes, whose bit i is `values[i]`."""
        (and_, xor, one), result = self._algebra, 0
        for ones, zeros in cubes:
            product = one
            for bit in bits_of(ones | zeros):
                product = and_(product, xor(values[bit], one) if zeros >> bit & 1 else values[bit])
            result = xor(result, product)
        return result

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


class EveryState(Run):
    """A run on every value of `width` wires, which sit above `below` wires that start at 0."""

    def __init__(self, width: int, below: int = 0) -> None:
        self.start = [0] * below + [variable(bit, width) for bit in range(width)]
        self._width, self._below = width, below
        super().__init__(Program(width + below, 0, ()), self.start, on_columns(1 << width))

    def images(self) -> Array:
        """The state that each row has reached."""
        rows = 1 << self._width
        images = np.arange(rows) << self._below
        for low in range(0, len(self.wires), 8):
            changes = [now ^ start for now, start in zip(self.wires[low : low + 8], self.start[low:])]
            if any(changes):
                byte = sum(unpack(change, rows) << bit for bit, change in enumerate(changes) if change)
                images ^= np.left_shift(byte, low, dtype=np.int64)
        return images

    def xor_of(self, cubes: Sequence[Cube], values: Sequence[int]) -> int:
        """Many cubes, or cubes on many rows, are quicker to tabulate than to multiply out."""
        if values is self.wires and (len(cubes) >= _LONG_RUN or self._width > 16):
            mask, below = support(cubes), self._below
            if not mask & ((1 << below) - 1) and all(values[bit] is self.start[bit] for bit in bits_of(mask)):
                return cover([(ones >> below, zeros >> below) for ones, zeros in cubes], self._width)
            if len(cubes) >= _LONG_RUN and mask.bit_length() <= min(MAX_INPUTS, self._width + 6):
                return self._look_up(cover(cubes, mask.bit_length()), mask)
        return super().xor_of(cubes, values)

    def _look_up(self, function: int, mask: int) -> int:
        states = np.zeros(1 << self._width, np.uint32)
        for bit in bits_of(mask):
            states |= unpack(self.wires[bit], len(states)).astype(np.uint32) << bit
        return pack(unpack(function, 1 << mask.bit_length())[states])


def added_columns(gates: Sequence[tuple[int, int, int]], width: int, below: int) -> list[int] | None:
    """What the gates XOR onto the `below` lowest wires, whatever those hold; None if they do anything else.

    No gate may read two of those wires, or read one and write elsewhere. The circuit is then affine in
    them, so starting them at 0 and at each unit vector settles every start.
    """
    from_zero = EveryState(width, below).run(gates).wires
    if any(column != variable(bit, width) for bit, column in enumerate(from_zero[below:])):
        return None
    for bit in bits_of(support(gate[:2] for gate in gates) & ((1 << below) - 1)):
        flip = 0, 0, 1 << bit
        if EveryState(width, below).run([flip, *gates, flip]).wires != from_zero:
            return None
    return from_zero[:below]
