"""Finds reversible gates V such that V, fewer cubes, V undone is cheaper than the cubes.

Two cubes with a common part C propose a move that makes them one:

    C.t ^ C.A            t ^= A
    C.A ^ C.(A negated)  CNOTs from one literal of A onto the others
    C.s.a ^ C.!s.b       a ^= b, then b ^= s.a

The moves with the most to gain are tried on all cubes. Cubes that a move would split may stay outside it,
so the result is a tree of conjugations. Each step takes O(n^2) for n cubes, up to a few hundred.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...bits.columns import bits_of
from ...bits.cubes import Cube, length
from ...circuits.circuit import Gate
from .minimise import affordable
from .rewriting import Esop

Move = tuple[Gate, ...]

MAX_CONJUGATED = 5000
MAX_CONJUGATED_WIDTH = 62
_MAX_PAIRED = 260
_PAIRS_READ = 80
_MOVES_TRIED = 5


@dataclass
class Conjugator:
    """`free` masks the variables that may be rewritten; each cube holds one of the others, or none does.

    A cube costs `cube_weights[literals]`, and a gate of V twice `gate_weights[controls]`. `noise` shakes
    the choice of move, `moves_left` bounds their number, and `steps` of rewriting follow each.
    """

    free: int
    cube_weights: Sequence[float]
    gate_weights: Sequence[float]
    rng: random.Random
    noise: float = 0.0
    moves_left: int = 60
    steps: int = 4

    def gates(self, cubes: Iterable[Cube]) -> list[Gate]:
        """The tree as a list of gates, with each cube as a sign."""
        gates, left = self._solve(list(cubes))
        return gates + [Gate(*cube, 0) for cube in left]

    def _solve(self, cubes: list[Cube]) -> tuple[list[Gate], list[Cube]]:
        gates: list[Gate] = []
        while self.moves_left and (best := self._best_move(cubes)):
            self.moves_left -= 1
            move, inside, outside = best
            inside.anneal(affordable(self.steps, len(inside.terms)) // 2, self.rng)
            inner, left = self._solve(list(inside.terms))
            changed = sum({gate.I for gate in move})
            gates += [*move, *inner, *(Gate(*cube, 0) for cube in left if (cube[0] | cube[1]) & changed), *move[::-1]]
            cubes = list(self._merged(outside + [cube for cube in left if not (cube[0] | cube[1]) & changed]).terms)
        return gates, cubes

    def _merged(self, cubes: Iterable[Cube]) -> Esop:
        return Esop(((cube, 1) for cube in cubes), self.free, self.cube_weights)

    def _weight(self, cubes: Iterable[Cube]) -> float:
        return sum(self.cube_weights[length(cube)] for cube in cubes)

    def _price(self, move: Move) -> float:
        return 2 * sum(self.gate_weights[gate.controls.bit_count()] for gate in move)

    def _best_move(self, cubes: list[Cube]) -> tuple[Move, Esop, list[Cube]] | None:
        proposers: dict[Move, set[Cube]] = defaultdict(set)
        promise: dict[Move, float] = defaultdict(float)
        for first, second in self._pairs(cubes if len(cubes) <= _MAX_PAIRED else sorted(cubes)[-_MAX_PAIRED:]):
            move = self._move_for(first, second)
            if not proposers[move] & {first, second}:
                proposers[move] |= {first, second}
                promise[move] += self.cube_weights[max(length(first), length(second))]
        ranked = sorted(promise, key=lambda move: (self._price(move) - promise[move]) * self._shake())
        before = self._weight(cubes)
        # Small steps on a long ESOP would take too long to get anywhere.
        best, most = None, before / 8 if len(cubes) > _MAX_PAIRED else 0.0
        for move in ranked[: _MOVES_TRIED if len(cubes) <= _MAX_PAIRED else 2]:
            inside, outside = self._apply(move, cubes, proposers[move])
            gain = (before - inside.cost - self._weight(outside) - self._price(move)) * self._shake()
            if gain > most + 1e-6:
                best, most = (move, inside, outside), gain
        return best

    def _shake(self) -> float:
        return 1 + self.noise * self.rng.random()

    def _pairs(self, cubes: list[Cube]) -> list[tuple[Cube, Cube]]:
        """The pairs that some move joins, the most promising first. The first cube has no more literals."""
        if len(cubes) < 2:
            return []
        ones, zeros = np.array(cubes).T
        held = ones | zeros
        opposed = np.bitwise_count(ones[:, None] & zeros | zeros[:, None] & ones).astype(np.int64)
        own = np.bitwise_count(held[:, None] & ~held).astype(np.int64)
        factors = (opposed == 0) & (own == 1) & (own.T > 0)
        fans = (opposed > 0) & (own == own.T) & (own <= 1) & (opposed + own > 1)
        first, second = np.nonzero(factors | fans)
        gate_weights = np.array(self.gate_weights)
        controls = np.where(factors, own.T, 2 * own)[first, second]
        price = gate_weights[controls] + gate_weights[1] * np.where(factors, 0, opposed - 1 + own)[first, second]
        gain = np.array(self.cube_weights)[np.bitwise_count(held[second])] - 2 * price
        order = np.argsort(-gain, kind="stable")[:_PAIRS_READ]
        return [(cubes[i], cubes[j]) for i, j in zip(first[order].tolist(), second[order].tolist())]

    def _move_for(self, first: Cube, second: Cube) -> Move:
        opposed = first[0] & second[1] | first[1] & second[0]
        own, other = (
            (first[0] | first[1]) & ~(second[0] | second[1]),
            (second[0] | second[1]) & ~(first[0] | first[1]),
        )
        if not opposed:
            return (Gate(second[0] & other, second[1] & other, own),)
        places = list(bits_of(opposed))
        pivot = 1 << places[0 if first < second else -1]
        fan = tuple(Gate(pivot, 0, 1 << place) for place in places if 1 << place != pivot)
        if not own:
            return fan
        selected = pivot | own
        return (
            *fan,
            Gate(second[0] & other, second[1] & other, own),
            Gate(first[0] & selected, first[1] & selected, other),
        )

    def _apply(self, move: Move, cubes: list[Cube], proposers: set[Cube]) -> tuple[Esop, list[Cube]]:
        """The cubes as they are inside the move, and those that are better left outside."""
        changed = sum({gate.I for gate in move})
        images = {cube: self._image(cube, move) if (cube[0] | cube[1]) & changed else [cube] for cube in cubes}
        split = [cube for cube in cubes if len(images[cube]) > 1 and cube not in proposers]
        inside = self._merged(
            part for cube in cubes if len(images[cube]) == 1 or cube in proposers for part in images[cube]
        )
        if inside.try_adding(((part, 1) for cube in split for part in images[cube]), self._weight(split)):
            return inside, []
        outside = [
            cube for cube in split if not inside.try_adding(((part, 1) for part in images[cube]), self._weight([cube]))
        ]
        return inside, outside

    def _image(self, cube: Cube, move: Move) -> list[Cube]:
        parts = [cube]
        for when_one, when_zero, target in move:
            moved = []
            for ones, zeros in parts:
                if not (ones | zeros) & target or ones & when_zero or zeros & when_one:
                    moved.append((ones, zeros))
                elif when_one & ~ones or when_zero & ~zeros:
                    moved += [(ones, zeros), (ones & ~target | when_one, zeros & ~target | when_zero)]
                else:
                    moved.append((ones ^ target, zeros ^ target))
            parts = moved
        return parts if len(parts) <= 2 else list(self._merged(parts).terms)
