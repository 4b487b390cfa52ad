"""The user's values, and the bits that stand for them: domains, lists and signs.

>>> colours = Parameter("colour", 2, ("red", "green", "blue"), (2,))
>>> colours.encode(["blue", "green"]), colours.decode(0b10_11)
(9, ('blue', None))
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import TsaiKuoError, brief
from ..limits import MAX_EXAMPLES
from .registers import Gap, Register, Registers, nearest_valid, split

RETURNS = ("unsigned", "signed", "real")


@dataclass(frozen=True)
class Parameter:
    """One argument: `width` bits for each entry, entries first to last.

    A range of step 1 is stored as its value modulo 2^width, and any other domain by index.
    """

    name: str
    width: int
    domain: range | tuple[Any, ...] | None = None
    shape: tuple[int, ...] = ()

    @property
    def count(self) -> int:
        """The number of entries."""
        return math.prod(self.shape)

    @property
    def size(self) -> int:
        """The number of values that one entry has."""
        if isinstance(self.domain, range):
            return (self.domain[-1] - self.domain[0]) // self.domain.step + 1
        return 1 << self.width if self.domain is None else len(self.domain)

    @property
    def first_code(self) -> int:
        """The code of the domain's first value. The others follow, wrapping round."""
        return self.domain.start % (1 << self.width) if isinstance(self.domain, range) and self.domain.step == 1 else 0

    def codes(self, joined: Any) -> list[Any]:
        """Each entry's code."""
        mask = (1 << self.width) - 1
        return [joined >> self.width * index & mask for index in reversed(range(self.count))]

    def index(self, code: Any) -> Any:
        """A code's place in the domain, which is `size` or more for a code outside it."""
        return code - self.first_code & (1 << self.width) - 1

    def nested(self, entries: list[Any], kind: type = list) -> Any:
        """The entries in the argument's shape."""
        for length in reversed(self.shape):
            entries = [kind(entries[start : start + length]) for start in range(0, len(entries), length)]
        return entries[0]

    def decode(self, joined: int, kind: type = tuple) -> Any:
        """The argument, with None for a code outside the domain."""
        entries = self.codes(joined)
        if (domain := self.domain) is not None:
            size = self.size
            entries = [domain[index] if index < size else None for index in map(self.index, entries)]
        return self.nested(entries, kind)

    def encode(self, value: Any) -> int:
        """The inverse of `decode`, refusing what does not fit."""
        entries = [value]
        for length in self.shape:
            if not all(
                isinstance(row, Sequence | np.ndarray) and np.shape(row[:0]) and len(row) == length for row in entries
            ):
                raise TsaiKuoError(
                    f"{self.name}={brief(value)} has the wrong shape. Give a list of shape {self.shape}."
                )
            entries = [entry for row in entries for entry in row]
        joined = 0
        for entry in entries:
            joined = joined << self.width | self._code(entry)
        return joined

    def _code(self, value: Any) -> int:
        is_whole = isinstance(value, int | np.integer | np.bool_)
        if self.domain is None:
            if is_whole and 0 <= int(value) < 1 << self.width:
                return int(value)
            raise TsaiKuoError(
                f"{self.name}={brief(value)} does not fit in {self.width} bits. "
                f"Give an int from 0 to {brief(2**self.width - 1)}, or name other values in domain=."
            )
        try:
            if is_whole or not isinstance(self.domain, range):
                return (self.domain.index(int(value) if is_whole else value) + self.first_code) % (1 << self.width)
        except ValueError:
            pass
        raise TsaiKuoError(f"{self.name}={brief(value)} is outside its domain. Give one of {brief(self.domain)}.")


@dataclass(frozen=True)
class Interface:
    """What a function takes, and how its result is read."""

    parameters: tuple[Parameter, ...]
    returns: str = "unsigned"

    @classmethod
    def of_bits(cls, registers: Registers, returns: str = "unsigned") -> "Interface":
        """Plain unsigned arguments."""
        return cls(tuple(Parameter(*register) for register in registers), returns)

    @cached_property
    def registers(self) -> Registers:
        """Each argument's bits."""
        return tuple(Register(given.name, given.width * given.count) for given in self.parameters)

    @property
    def count(self) -> int:
        """The number of inputs. A code outside a domain is none."""
        return math.prod(given.size**given.count for given in self.parameters)

    @property
    def is_plain(self) -> bool:
        """True if each argument is just its bits."""
        return all(given.domain is None and not given.shape for given in self.parameters)

    @cached_property
    def gaps(self) -> tuple[Gap, ...]:
        """The entries that have codes outside their domain."""
        found, low = [], 0
        for given in reversed(self.parameters):
            if given.size < 1 << given.width:
                lows = range(low, low + given.width * given.count, given.width)
                found += [Gap(start, given.width, given.first_code, given.size) for start in lows]
            low += given.width * given.count
        return tuple(found)

    def is_valid(self, row: Any) -> Any:
        """Whether every code in a row, or in each of an array of rows, is in its domain."""
        valid = True
        for gap in self.gaps:
            valid = valid & (gap.place(row) < gap.size)
        return valid

    def nearest_valid(self, row: int) -> int:
        """The row with each code outside its domain wrapped round into it."""
        return nearest_valid(row, self.gaps)

    def decode(self, row: int, kind: type = tuple) -> tuple[Any, ...]:
        """The arguments on a row. `kind` is what a list becomes."""
        return tuple(given.decode(code, kind) for given, code in zip(self.parameters, split(row, self.registers)))

    def encode(self, args: Sequence[Any], keywords: Mapping[str, Any]) -> int:
        """The inverse of `decode`."""
        names = [given.name for given in self.parameters]
        values = [*args, *(keywords[name] for name in names[len(args) :] if name in keywords)]
        last = self.parameters[-1]
        if last.shape and not keywords and len(values) - len(names) + 1 == last.shape[0] > 1:
            # The entries of a last list may be spread out, as those of *args are.
            values[len(names) - 1 :] = [values[len(names) - 1 :]]
        elif not len(values) == len(args) + len(keywords) == len(names):
            raise TsaiKuoError(
                f"The arguments do not match ({', '.join(names)}). Give one value for each, or give wires=."
            )
        row = 0
        for given, value in zip(self.parameters, values):
            row = row << given.width * given.count | given.encode(value)
        return row

    def rows_of(self, examples: Any) -> tuple[int, ...]:
        """The option `examples`, as rows."""
        if examples is None:
            return ()
        if isinstance(examples, str | Mapping) or not isinstance(examples, Iterable):
            raise TsaiKuoError(f"examples={brief(examples)} is no list. Give tuples of arguments, as in [(3, 5)].")
        rows = []
        for index, example in enumerate(examples):
            is_alone = len(self.parameters) == 1 and not (type(example) is tuple and len(example) == 1)
            try:
                if index >= MAX_EXAMPLES:
                    raise TsaiKuoError(f"That is past the limit of {MAX_EXAMPLES:,} examples. Give fewer.")
                if not (is_alone or isinstance(example, tuple | list | np.ndarray)):
                    raise TsaiKuoError("Give each example as a tuple of the arguments, as in examples=[(3, 5)].")
                rows.append(self.encode([example] if is_alone else list(example), {}))
            except TsaiKuoError as error:
                cause = str(error).replace(", or give wires=", "")
                raise TsaiKuoError(f"examples[{index}] is {brief(example)}. {cause}") from None
        return tuple(dict.fromkeys(rows))

    def describe(self, row: int) -> str:
        """A row as its user knows it, such as "a=3, b=5"."""
        return ", ".join(
            f"{given.name}={_shown(value)}" for given, value in zip(self.parameters, self.decode(row, list))
        )

    def bit_names(self) -> Iterator[str]:
        """A name for each input bit: `a[2]` is a bit, `pick[0]` an entry of one bit, and `colour[0][1]` both."""
        for given in self.parameters:
            for place in np.ndindex(given.shape):
                entry = given.name + "".join(f"[{index}]" for index in place)
                yield from (entry if given.width == 1 else f"{entry}[{bit}]" for bit in reversed(range(given.width)))

    def fields(self, joined: int, outputs: Registers) -> tuple[int, ...]:
        """Each result in the output bits."""
        values = split(joined, outputs)
        if self.returns != "signed":
            return values
        return tuple(value - (value >> width - 1 << width) for value, (_, width) in zip(values, outputs))


def _shown(value: Any) -> str:
    """In full, so that it can be pasted. Python refuses to write a very long int in decimal."""
    return hex(value) if type(value) is int and value.bit_length() > 4096 else repr(value)
