"""The rows on which a function too wide for its table is compared: corners, then seeded rows of several kinds."""

import random
from collections.abc import Sequence

import numpy as np

from ..bits.columns import pack
from ..values.registers import Registers, total_width


def sample_rows(registers: Registers, count: int) -> list[int]:
    """`count` rows in rising order, or all if there are no more.

    Uniform rows seldom make two arguments equal, or one small, or a carry long. So most rows are of those kinds.

    >>> from pennylane_tsaikuo.values.registers import Register
    >>> rows = sample_rows((Register("a", 32), Register("b", 32)), 100)
    >>> rows[0], rows[-1] == 2**64 - 1, any(0 < row >> 32 == row % 2**32 < 2**31 for row in rows)
    (0, True, True)
    """
    m = total_width(registers)
    if count >> m:
        return list(range(1 << m))
    rng = random.Random(m)
    rows = {0, (1 << m) - 1}
    rows.update(1 << bit for bit in rng.sample(range(m), min(m, count // 8)))
    while len(rows) < count:
        style = rng.randrange(6)
        if style < 3:
            uniform, thinned = rng.getrandbits(m), rng.getrandbits(m) & rng.getrandbits(m)
            rows.add((uniform, uniform & thinned, uniform | thinned)[rng.randrange(3) if style else 0])
            continue
        row = value = 0
        for _, width in registers:
            value = _value(rng, width, value) & (1 << width) - 1
            row = row << width | value
        rows.add(row)
    return sorted(rows)


def neighbours(row: int, width: int, is_thorough: bool = True) -> list[int]:
    """The rows just above and below, and those with one bit changed: all up to 256 of them, or else just a few."""
    bits = random.Random(width).sample(range(width), min(width, 256 if is_thorough else 4))
    return [(row + 1) % (1 << width), (row - 1) % (1 << width), *(row ^ 1 << bit for bit in bits)]


def _value(rng: random.Random, width: int, last: int) -> int:
    style, place = rng.randrange(7), rng.randint(0, width)
    if style < 2:
        return rng.getrandbits(place if style else width)
    return (~rng.getrandbits(place), (1 << place) - rng.getrandbits(1), last, last ^ 1 << place, ~last + place % 2)[
        style - 2
    ]


def columns_of(rows: Sequence[int], width: int) -> list[int]:
    """For each bit of the rows, top bit first, its column."""
    size = (width + 7) // 8
    data = np.frombuffer(b"".join(row.to_bytes(size, "big") for row in rows), np.uint8).reshape(len(rows), size)
    return [pack(column) for column in np.unpackbits(data, axis=1).T[8 * size - width :]]


def rows_of(columns: Sequence[int], count: int) -> list[int]:
    """The inverse of `columns_of`."""
    size = (count + 7) // 8
    data = np.frombuffer(b"".join(column.to_bytes(size, "little") for column in columns), np.uint8)
    bits = np.unpackbits(data.reshape(len(columns), size), axis=1, count=count, bitorder="little")
    return [int.from_bytes(row.tobytes(), "big") >> -len(columns) % 8 for row in np.packbits(bits.T, axis=1)]
