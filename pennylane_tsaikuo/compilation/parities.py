"""A value as a parity of wires, and the gates that read such values."""

import abc
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from ..bits.columns import bits_of


class Parity(NamedTuple):
    """The XOR of some wires, perhaps negated."""

    wires: frozenset[int]
    negated: int = 0

    def plus(self, other: "Parity") -> "Parity":
        """The XOR of the two."""
        return Parity(self.wires ^ other.wires, self.negated ^ other.negated)

    def but(self, negated: int) -> "Parity":
        """Negated once more, if `negated`."""
        return Parity(self.wires, self.negated ^ negated) if negated else self

    @property
    def wire(self) -> int:
        """Its only wire."""
        [wire] = self.wires
        return wire


ZERO, ONE = Parity(frozenset()), Parity(frozenset(), 1)


def on(wire: int, negated: int = 0) -> Parity:
    """The value of one wire."""
    return Parity(frozenset((wire,)), negated)


def parity_of(parts: Sequence[Parity], mask: int) -> Parity:
    """The XOR of the parts that a mask picks."""
    return reduce(Parity.plus, (parts[place] for place in bits_of(mask)), ZERO)


class Emitter(abc.ABC):
    """Whatever collects steps."""

    @abc.abstractmethod
    def emit(self, target: int, controls: tuple[int, ...], spread: tuple[int, ...] = (), flags: int = 0) -> None:
        """Adds a flip."""

    def add_into(self, target: int, parity: Parity) -> None:
        """target ^= the parity."""
        for wire in parity.wires:
            self.emit(target, (2 * wire,))
        if parity.negated:
            self.emit(target, ())

    def flip(self, target: int, factors: Iterable[Parity], flags: int = 0) -> None:
        """target ^= the AND of the factors, which are left as they were."""
        waiting = sorted(factors, key=lambda factor: len(factor.wires))
        fixed: dict[int, int] = {}
        gathering: list[tuple[int, Parity]] = []
        spread: tuple[int, ...] = ()
        for index, (wires, negated) in enumerate(waiting):
            # Where the gate acts, the controls so far are constants.
            for wire in [wire for wire in wires if wire in fixed]:
                wires, negated = wires - {wire}, negated ^ fixed[wire]
            if not wires:
                if negated:
                    continue
                break
            first, *others = wires
            fixed[first] = 1 - negated
            if len(fixed) == 2 and index == len(waiting) - 1:
                spread = tuple(others)
            elif others:
                gathering.append((first, rest := Parity(frozenset(others))))
                self.add_into(first, rest)
                waiting[index + 1 :] = [p.plus(rest) if first in p.wires else p for p in waiting[index + 1 :]]
        else:
            self.emit(target, tuple(2 * wire + 1 - value for wire, value in fixed.items()), spread, flags=flags)
        for first, rest in reversed(gathering):
            self.add_into(first, rest)
