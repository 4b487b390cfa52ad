"""The gates of one box, made once for all its uses.

Action: the columns are XORed onto some wires, written onto wires at 0, or put in the places of the inputs.
Cost: the box's ANDs. In place, four bits take what synthesis finds, on no other wire. More are written onto zeros, and
the inputs cleared by the inverse table (Bennett 1973), whose ANDs are free where they complete an input.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...bits.columns import pack, unpack_bits
from ...circuits.program import Step, wires_in
from ..arithmetic.lookups import permute
from ..blocks.bench import Bench, bits_on
from ..blocks.boxes import write_box
from ..boxes.recipes import Recipe

SPARE_WIRES = 96
_MAX_SYNTHESISED = 4
# Each negation of the inputs is tried, and that takes 4^width steps.
_MAX_NORMALISED = 8


class Gates(NamedTuple):
    """Steps on the inputs, then the targets, then other wires at 0. Column i ends on `ends[i]`."""

    steps: Sequence[Step]
    width: int
    ends: Sequence[int]
    is_trusting: bool = False


@lru_cache(maxsize=4096)
def without_negations(columns: tuple[int, ...], width: int) -> tuple[tuple[int, ...], int, int]:
    """The least table under negations, and the masks of the inputs and of the outputs that are negated for it."""
    values, rows = unpack_bits(columns, 1 << width), np.arange(1 << width)
    masks = rows.tolist() if width <= _MAX_NORMALISED else [0]
    mask = min(masks, key=lambda mask: (values[rows ^ mask] ^ values[mask]).tolist())
    return _columns_of(values[rows ^ mask] ^ values[mask], len(columns)), mask, int(values[mask])


def _columns_of(values: np.ndarray, count: int) -> tuple[int, ...]:
    return tuple(pack((values >> place & 1).astype(np.uint8)) for place in range(count))


@lru_cache(maxsize=1024)
def beside(columns: tuple[int, ...], width: int, recipe: Recipe, is_zero: bool) -> Gates:
    """Onto other wires."""
    targets = range(width, width + len(columns))
    bench = Bench([], targets.stop, targets.stop + SPARE_WIRES, zero=targets if is_zero else ())
    write_box(bench, targets, bits_on(range(width)), columns, recipe)
    return _gates(bench, targets.stop, targets)


@lru_cache(maxsize=1024)
def in_place(columns: tuple[int, ...], recipe: Recipe) -> Gates:
    """For a bijection."""
    width = len(columns)
    inputs, targets = range(width), range(width, 2 * width)
    bench = Bench([], 2 * width, 2 * width + SPARE_WIRES, zero=targets)
    if width <= _MAX_SYNTHESISED:
        return _gates(bench, width, permute(bench, columns, bits_on(inputs), True))
    write_box(bench, targets, bits_on(inputs), columns, recipe)
    inverse = _columns_of(np.argsort(unpack_bits(columns, 1 << width)), width)
    bench.clear(inputs, lambda: write_box(bench, inputs, bits_on(targets), inverse))
    return _gates(bench, 2 * width, targets)


def _gates(bench: Bench, least: int, ends: Sequence[int]) -> Gates:
    width = max([least, *(wire + 1 for step in bench.steps for wire in wires_in(step))])
    return Gates(bench.steps, width, ends, bench.is_trusting)
