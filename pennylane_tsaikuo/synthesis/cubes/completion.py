"""Gives don't-care rows the values that keep an ESOP short."""

import random

from ...bits.columns import all_rows, cofactors, reorder
from .kronecker import sizes

_MAX_WIDTH = 16


def complete(column: int, care: int, width: int, rng: random.Random | None = None, tries: int = 0) -> int:
    """A function that equals `column` on the `care` rows: the best of a few, more with `tries`."""
    everything = all_rows(width)
    if care == everything:
        return column
    column &= care
    order = list(range(width))
    found = []
    for _ in range(1 + tries):
        fewer, fewer_care = _drop_variables(column, care, order, width)
        if width > _MAX_WIDTH:
            return fewer
        back = sorted(range(width), key=order.__getitem__)
        found += [fewer, fewer | everything ^ fewer_care]
        found.append(reorder(_by_davio(reorder(fewer, order), reorder(fewer_care, order), width), back))
        if rng:
            rng.shuffle(order)
    cubes, literals = sizes(found, width)
    return found[int((cubes + literals).argmin())]


def _drop_variables(column: int, care: int, order: list[int], width: int) -> tuple[int, int]:
    """Makes the function independent of each variable that it can do without."""
    for bit in order:
        (low, high), (low_care, high_care) = cofactors(column, bit, width), cofactors(care, bit, width)
        if not (low ^ high) & low_care & high_care:
            column, care = low | high, low_care | high_care
            column, care = column | column << (1 << bit), care | care << (1 << bit)
    return column, care


def _by_davio(column: int, care: int, width: int) -> int:
    """f0 ^ f1 matters only where both are specified; then f0 is chosen to suit both halves."""
    if not column:
        return 0
    if column == care:
        return all_rows(width)
    if care == all_rows(width):
        return column
    half, mask = 1 << (width - 1), all_rows(width - 1)
    low, high, low_care, high_care = column & mask, column >> half, care & mask, care >> half
    both = low_care & high_care
    difference = _by_davio((low ^ high) & both, both, width - 1)
    low = _by_davio(low | (high ^ difference) & high_care, low_care | high_care, width - 1)
    return low | (low ^ difference) << half
