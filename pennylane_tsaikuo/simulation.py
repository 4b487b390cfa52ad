"""Bit-parallel simulation: each wire holds a column, so a gate acts on all rows at once."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np

from .limits import MAX_INPUTS
from .logic.columns import Array, all_rows, bits_of, pack, unpack, variable
from .logic.cubes import Cube, cover, support

# From this many gates on one target, tabulating their XOR once beats applying each.
_LONG_RUN = 24


class Simulation:
    """Runs gates on every value of `width` wires, which sit above `below` wires that start at 0.

    `columns[bit]` is a wire's value on each row, and `signs` marks the rows that are negated.
    """

    def __init__(self, width: int, below: int = 0) -> None:
        self.columns = [0] * below + [variable(bit, width) for bit in range(width)]
        self.signs = 0
        self.everything = all_rows(width)
        self._width, self._below = width, below
        self._start = list(self.columns)

    def run(self, gates: Iterable[tuple[int, int, int]]) -> "Simulation":
        """Applies the gates in order."""
        for target, run in groupby(gates, itemgetter(2)):
            column = self.evaluate([gate[:2] for gate in run])
            if target:
                self.columns[target.bit_length() - 1] ^= column
            else:
                self.signs ^= column
        return self

    def images(self) -> Array:
        """The state that each row has reached."""
        rows = 1 << self._width
        images = np.arange(rows) << self._below
        for low in range(0, len(self.columns), 8):
            changes = [now ^ start for now, start in zip(self.columns[low : low + 8], self._start[low:])]
            if any(changes):
                byte = sum(unpack(change, rows) << bit for bit, change in enumerate(changes) if change)
                images ^= np.left_shift(byte, low, dtype=np.int64)
        return images

    def evaluate(self, cubes: list[Cube]) -> int:
        """The XOR of the cubes on the wires' present values."""
        mask = support(cubes)
        if len(cubes) >= _LONG_RUN or self._width > 16:
            below = self._below
            if not mask & ((1 << below) - 1) and all(self.columns[b] is self._start[b] for b in bits_of(mask)):
                return cover([(ones >> below, zeros >> below) for ones, zeros in cubes], self._width)
            if len(cubes) >= _LONG_RUN and mask.bit_length() <= min(MAX_INPUTS, self._width + 6):
                return self._look_up(cover(cubes, mask.bit_length()), mask)
        result = 0
        for ones, zeros in cubes:
            column = self.everything
            for bit in bits_of(ones):
                column &= self.columns[bit]
            for bit in bits_of(zeros):
                column ^= column & self.columns[bit]
            result ^= column
        return result

    def _look_up(self, function: int, mask: int) -> int:
        states = np.zeros(1 << self._width, np.uint32)
        for bit in bits_of(mask):
            states |= unpack(self.columns[bit], len(states)).astype(np.uint32) << bit
        return pack(unpack(function, 1 << mask.bit_length())[states])


def added_columns(gates: Sequence[tuple[int, int, int]], width: int, below: int) -> list[int] | None:
    """What the gates XOR onto the `below` lowest wires, whatever those hold; None if they do anything else.

    No gate may read two of those wires, or read one and write elsewhere. The circuit is then affine in
    them, so starting them at 0 and at each unit vector settles every start.
    """
    from_zero = Simulation(width, below).run(gates).columns
    if any(column != variable(bit, width) for bit, column in enumerate(from_zero[below:])):
        return None
    for bit in bits_of(support(gate[:2] for gate in gates) & ((1 << below) - 1)):
        flip = 0, 0, 1 << bit
        if Simulation(width, below).run([flip, *gates, flip]).columns != from_zero:
            return None
    return from_zero[:below]
