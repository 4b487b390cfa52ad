"""Lookups in which some rows are never reached, and so may hold whatever is cheapest."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...bits.columns import all_rows, variable
from ...logic.samples import columns_of
from ..symbolic import context
from .values import IMPOSSIBLE


def table_bits(literals: Sequence[int], numbers: Sequence[int | None], width: int) -> list[int]:
    """The low bits, lowest first, of `numbers[row]`, where literal i is bit i of the row. None is never reached."""
    # Such a row repeats the one without its top bit, which tends to leave that bit unread.
    filled: list[int] = []
    least = min(number for number in numbers if number is not None)
    for row, number in enumerate(numbers):
        filled.append(number if number is not None else filled[row ^ 1 << row.bit_length() - 1] if row else least)
    columns = columns_of([number % (1 << width) for number in filled], width)[::-1] if width else []
    if None in numbers:
        [cared], count = columns_of([int(number is not None) for number in numbers], 1), len(literals)
        plain = [variable(bit, count) ^ negation for bit in range(count) for negation in (0, all_rows(count))]
        simple = {column & cared: column for column in (*plain, 0, all_rows(count))}
        columns = [simple.get(column & cared, column) for column in columns]
    return context().builder.table(literals, columns)


def without_unread(literals: Sequence[int], texts: Sequence[Any]) -> tuple[list[int], list[Any]]:
    """The same table, without each literal that changes no text on the rows that are reached.

    >>> without_unread([2, 4], ["a", "a", "b", IMPOSSIBLE])
    ([4], ['a', 'b'])
    """
    labels = {IMPOSSIBLE: 0}
    rows, kept = np.array([labels.setdefault(text, len(labels)) for text in texts]), list(literals)
    for place in reversed(range(len(kept))):
        low, high = np.moveaxis(rows.reshape(-1, 2, 1 << place), 1, 0)
        if not np.any((low != high) & (low > 0) & (high > 0)):
            rows = np.maximum(low, high).ravel()
            del kept[place]
    return kept, list(map(list(labels).__getitem__, rows.tolist()))
