"""Whole operations on words, which stand in a network's outline for the gates that would spell them out.

Each says what it gives on one row, whose bit i is the call's literal i. `compilation/blocks/` has their circuits.

>>> Affine(11, size=4, constant=1, factors=(3,)).value(0b1_0101)  # 5 * 3^1 % 11
4
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from ..bits.columns import bits_of

Item = TypeVar("Item")


@dataclass(frozen=True)
class Affine:
    """(x * constant * the chosen factors + offset + the chosen weights) % modulus.

    The literals are the `size` bits of x, one for each factor, and one for each weight. With no bits x is 1. If it
    `is_guarded`, an x that is not below the modulus is itself the result.
    """

    modulus: int
    size: int = 0
    constant: int = 0
    factors: tuple[int, ...] = ()
    offset: int = 0
    weights: tuple[int, ...] = ()
    is_guarded: bool = False

    @property
    def width(self) -> int:
        """The bits of its result."""
        return self.modulus.bit_length()

    @property
    def count(self) -> int:
        """The number of its literals."""
        return self.size + len(self.factors) + len(self.weights)

    @property
    def is_invertible(self) -> bool:
        """True if x can be had back from the result."""
        return all(math.gcd(factor, self.modulus) == 1 for factor in (self.constant, *self.factors))

    def parts(self, items: Sequence[Item]) -> tuple[Sequence[Item], Sequence[Item], Sequence[Item]]:
        """What belongs to x, to the factors and to the weights."""
        end = self.size + len(self.factors)
        return items[: self.size], items[self.size : end], items[end:]

    def value(self, row: int) -> int:
        """The result on a row."""
        x, chosen = row % (1 << self.size) if self.size else 1, row >> self.size
        if self.is_guarded and x >= self.modulus:
            return x
        x *= self.constant
        for place in bits_of(chosen % (1 << len(self.factors))):
            x = x * self.factors[place] % self.modulus
        return (x + self.offset + sum(self.weights[k] for k in bits_of(chosen >> len(self.factors)))) % self.modulus

    def unguarded(self) -> "Affine":
        """Without the guard, and with the offset as one more weight."""
        return replace(self, offset=0, weights=(*self.weights, *[self.offset] * bool(self.offset)), is_guarded=False)

    def run_of(self, literals: Sequence[int], register: Sequence[int]) -> tuple[list[int], int] | None:
        """Where a register's literals are among those of the weights, and by what they multiply its value."""
        places = {literal: place for place, literal in enumerate(self.parts(literals)[2])}
        if not register or len(set(register)) < len(register) or not places.keys() >= set(register):
            return None
        found = [places[literal] for literal in register]
        factor = self.weights[found[0]]
        is_run = all((self.weights[place] - (factor << k)) % self.modulus == 0 for k, place in enumerate(found))
        return (found, factor % self.modulus) if is_run else None

    def around(self, literals: Sequence[int], register: Sequence[int]) -> tuple["Affine", list[int]] | None:
        """The same call with a register as its x, if it can be written so."""
        if list(literals[: self.size]) == list(register):
            return self, list(literals)
        if self.constant or not (run := self.run_of(literals, register)):
            return None
        others = sorted(set(range(len(literals))).difference(run[0]))
        changed = replace(self, size=len(register), constant=run[1], weights=tuple(self.weights[k] for k in others))
        return changed, [*register, *(literals[k] for k in others)]


@dataclass(frozen=True)
class Euclid:
    """The binary algorithm on a number of `count` bits and an odd modulus. It gives v, and above it a sign.

    If they are coprime, the inverse is v / 2^steps where the sign is set, and the opposite elsewhere. For 0, v is 0.
    """

    modulus: int
    count: int

    @property
    def size(self) -> int:
        """The bits that hold either number."""
        return max(self.count, self.modulus.bit_length())

    @property
    def steps(self) -> int:
        """Each takes a bit from one of the two."""
        return self.count + self.modulus.bit_length() - 1

    @property
    def width(self) -> int:
        """The bits of its result."""
        return self.steps + 2

    def value(self, row: int) -> int:
        """All along, a * v + b * u is the modulus."""
        a, b, u, v, sign = row, self.modulus, 1, 0, 0
        for _ in range(self.steps):
            if a & 1:
                if a < b:
                    a, b, u, v, sign = b, a, v, u, sign ^ 1
                a, u = a - b, u + v
            a, v = a >> 1, v << 1
        return sign << self.steps + 1 | v


@dataclass(frozen=True)
class Bilinear:
    """ANDs of two parities, each XORed into some results. All three are given as masks."""

    count: int
    width: int
    firsts: tuple[int, ...]
    seconds: tuple[int, ...]
    results: tuple[int, ...]

    def value(self, row: int) -> int:
        """The result on a row."""
        total = 0
        for first, second, results in zip(self.firsts, self.seconds, self.results):
            total ^= results * ((row & first).bit_count() & (row & second).bit_count() & 1)
        return total


Action = Affine | Euclid | Bilinear
