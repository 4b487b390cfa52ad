"""What a method is given, and what it gives back."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..circuits.circuit import Gate
from ..circuits.embedding import Embedding, Layout, transformation_table
from ..logic.table import TruthTable


@dataclass(frozen=True)
class Problem:
    """A circuit to find. No layout means a phase oracle."""

    table: TruthTable
    layout: Layout | None
    objective: str

    @property
    def width(self) -> int:
        """The number of wires."""
        return self.layout.num_wires if self.layout else self.table.num_inputs

    @property
    def has_room_to_xor(self) -> bool:
        """True if the inputs can stay while the outputs are XORed onto wires of their own."""
        return not self.layout or self.width == self.table.num_inputs + self.table.num_outputs

    @property
    def in_place(self) -> bool:
        """True if only the rows whose added wires are 0 matter: the paper's contract."""
        return self.layout is not None and not self.layout.xor

    def embedding(self, settle_blanks: bool = False) -> Embedding:
        """The rows that a permutation must meet. An XOR oracle has all 2^t, and its don't-cares read 0."""
        assert self.layout is not None
        if not self.layout.xor:
            return transformation_table(self.table, self.layout, settle_blanks)
        states = np.arange(1 << self.width)
        images = states ^ np.asarray(self.table)[states >> self.table.num_outputs]
        return Embedding(states, images, np.full_like(states, len(states) - 1))


class Attempt(NamedTuple):
    """One independent try. Round 0 is a single fast pass; an effort of e runs rounds 0 to e."""

    round: int
    number: int
    seed: int

    def rng(self) -> random.Random:
        """The attempt's own random numbers."""
        return random.Random(f"{self.seed} {self.round} {self.number}")


class Bound(NamedTuple):
    """A proof that nothing costs less than `least`. `cost` is an objective, or `PAPER_COST`."""

    cost: str
    least: int


PAPER_COST = "the paper's cost"


class Candidate(NamedTuple):
    """A circuit that a method proposes, not yet checked."""

    gates: list[Gate]
    bound: Bound | None = None


class Method(NamedTuple):
    """`attempts(problem, round)` says how many times `run` is worth calling in a round.

    `refusal(problem)` says why the method cannot take a problem at all, or gives None.
    """

    run: Callable[[Problem, Attempt], list[Candidate]]
    attempts: Callable[[Problem, int], int]
    refusal: Callable[[Problem], str | None]
