"""Named integers side by side. The bit order is here: left to right, each with its top bit first."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import TsaiKuoError, brief


class Register(NamedTuple):
    """One argument or result."""

    name: str
    width: int


Registers = tuple[Register, ...]


class Gap(NamedTuple):
    """`width` bits of a row, from bit `low` up, of whose codes only `size` are used: from `first`, wrapping round."""

    low: int
    width: int
    first: int
    size: int

    def place(self, row: Any) -> Any:
        """The place of its code among those, which is `size` or more for any other."""
        return (row >> self.low) - self.first & (1 << self.width) - 1


def nearest_valid(row: int, gaps: Iterable[Gap]) -> int:
    """The row with each code that is not used wrapped round to one that is."""
    for gap in gaps:
        mask = (1 << gap.width) - 1
        row = row & ~(mask << gap.low) | (gap.place(row) % gap.size + gap.first & mask) << gap.low
    return row


def total_width(registers: Registers) -> int:
    """The bits of all registers together."""
    return sum(register.width for register in registers)


def split(joined: Any, registers: Registers) -> tuple[Any, ...]:
    """Each register's value in a row number, or in an array of them.

    >>> split(0b110_1, (Register("a", 3), Register("b", 1)))
    (6, 1)
    """
    values = []
    for register in reversed(registers):
        values.append(joined & ((1 << register.width) - 1))
        joined = joined >> register.width
    return tuple(reversed(values))


def describe_row(row: int, registers: Registers) -> str:
    """A row as its user knows it, such as "a=3, b=5"."""
    return ", ".join(f"{name}={value}" for (name, _), value in zip(registers, split(row, registers)))


def bit_names(registers: Registers) -> list[str]:
    """A name for each bit in wire order: `a[2]`, `a[1]`, `a[0]`, or plain `a` for a single bit."""
    return [name if width == 1 else f"{name}[{bit}]" for name, width in registers for bit in reversed(range(width))]


def to_bits(value: int, count: int) -> list[int]:
    """`value` on `count` wires."""
    return [value >> bit & 1 for bit in reversed(range(count))]


def from_bits(bits: Sequence[int]) -> int:
    """The inverse of `to_bits`."""
    return sum(bit << place for place, bit in enumerate(reversed(bits)))


def read_sample(sample: Any) -> list[int]:
    """The bits of one measurement: an array, a list, or a key of `qml.counts`."""
    bits = np.asarray(list(sample) if isinstance(sample, str) else sample)
    allowed = ("0", "1") if bits.dtype.kind == "U" else (0, 1)
    if not all(bit in allowed for bit in bits.ravel().tolist()):
        raise TsaiKuoError(f"{brief(sample)} is not a sample. Give 0s and 1s, as qml.sample(wires=...) does.")
    return [int(bit) for bit in bits.ravel().tolist()]
