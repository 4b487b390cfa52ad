"""Signs, turns and flips of an XOR of cubes, by factoring.

The cubes are split on their most frequent literal, again and again. Each part is made the cheapest way:
part by part, as a product of its common cube and the quotient, or as one small parity network.

abcd ^ abce is abc(d ^ e), which costs little more than one cube:

>>> planner, cubes = Planner(7, coarse=False), [(0b01111, 0), (0b10111, 0)]
>>> planner.unfactored("flip", cubes), planner.plan("flip", cubes).cnots
(20, 12)
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from ...bits.columns import bits_of
from ...bits.cubes import Cube, length, support
from ...circuits.elementary import Ops, on_each, within
from ..diagonals.parity_networks import flip_network, network, turn_network
from ..diagonals.phase_polynomials import count_parities, polynomials, summed_terms
from . import multi_controlled
from .commutators import commutator, flip_of_product, turn_of_product

Cubes = tuple[Cube, ...]

CNOTS_PER_PARITY = 1.2
_NETWORK_WIDTH = 7
_MAX_FACTORED = 3000
_REMEMBERED = 1 << 15


class Plan(NamedTuple):
    """An estimate of the CNOTs, and the function that builds the gates on a target (unused by a sign)."""

    cnots: float
    build: Callable[[int], Ops]


class Planner:
    """Plans on `width` wires, borrowing any that a part does not use. `coarse` keeps to Clifford+T."""

    def __init__(self, width: int, coarse: bool) -> None:
        self.width, self.coarse = width, coarse
        self._plan = lru_cache(_REMEMBERED)(self._search)
        self._split = lru_cache(_REMEMBERED)(_split)

    def plan(self, kind: str, cubes: Iterable[Cube]) -> Plan:
        """The cheapest plan found for a "sign", a "turn" or a "flip"."""
        ordered = tuple(sorted(cubes))
        if len(ordered) > _MAX_FACTORED or not ordered:
            return Plan(
                self.unfactored(kind, ordered),
                lambda target: [op for cube in ordered for op in self._single(kind, cube).build(target)],
            )
        return self._plan(kind, ordered)

    def unfactored(self, kind: str, cubes: Iterable[Cube]) -> float:
        """The cost of making each cube by itself."""
        return sum(self._recipe(kind, size).cnots * count for size, count in Counter(map(length, cubes)).items())

    def _recipe(self, kind: str, size: int) -> multi_controlled.Recipe:
        if kind == "sign":
            return multi_controlled.sign(size, self.width - size, self.coarse)
        return (multi_controlled.flip if kind == "flip" else multi_controlled.turn)(
            size, self.width - size - 1, self.coarse
        )

    def _idle(self, used: int) -> list[int]:
        return list(bits_of(((1 << self.width) - 1) & ~used))

    def _single(self, kind: str, cube: Cube) -> Plan:
        recipe, used = self._recipe(kind, length(cube)), cube[0] | cube[1]

        def build(target: int) -> Ops:
            rest = [self._idle(used)] if kind == "sign" else [target, self._idle(used | 1 << target)]
            return within(on_each("x", cube[1]), recipe.build(list(bits_of(used)), *rest))

        return Plan(recipe.cnots, build)

    def _search(self, kind: str, cubes: Cubes) -> Plan:
        if len(cubes) == 1:
            return self._single(kind, cubes[0])
        common, quotient, parts = self._split(cubes)
        first, second = (self._plan(kind, part) for part in parts)
        plans = [Plan(first.cnots + second.cnots, lambda target: first.build(target) + second.build(target))]
        if length(common):
            plans += [self._product(kind, (common,), quotient), self._product(kind, quotient, (common,))]
        if kind == "turn" and not self.coarse and support(cubes).bit_count() + 2 <= self.width and length(common):
            plans.append(self._turn_by_sign(common, quotient))
        if length(common) <= 2 and support(cubes).bit_count() <= _NETWORK_WIDTH:
            plans += self._networks(kind, cubes, min(plan.cnots for plan in plans))
        return min(plans, key=lambda plan: plan.cnots)

    def _product(self, kind: str, a: Cubes, b: Cubes) -> Plan:
        outer, inner = self._plan("turn" if kind == "turn" else "flip", a), self._plan("turn", b)
        if kind == "flip":
            return Plan(2 * outer.cnots + inner.cnots, lambda t: flip_of_product(outer.build(t), inner.build(t), t))
        cnots = 2 * outer.cnots + 2 * inner.cnots
        if kind == "turn":
            return Plan(cnots, lambda t: turn_of_product(outer.build(t), inner.build(t), t))
        if not (idle := self._idle(support(a + b))):
            return Plan(math.inf, outer.build)
        return Plan(cnots, lambda _: commutator(outer.build(idle[0]), inner.build(idle[0])))

    def _turn_by_sign(self, common: Cube, quotient: Cubes) -> Plan:
        """The exact sign of target * common * quotient, which flips on the quotient rather than turning."""
        outer = self._plan("flip", quotient)

        def build(target: int) -> Ops:
            borrowed = self._idle(support([common, *quotient]) | 1 << target)[0]
            inner = self._single("turn", (common[0] | 1 << target, common[1]))
            return commutator(outer.build(borrowed), inner.build(borrowed))

        return Plan(2 * outer.cnots + 2 * self._recipe("turn", length(common) + 1).cnots, build)

    def _networks(self, kind: str, cubes: Cubes, most: float) -> list[Plan]:
        if most <= len(cubes) + 2 or (self.coarse and max(map(length, cubes)) > (3 if kind == "sign" else 2)):
            return []

        def build(target: int) -> Ops:
            hub = 0 if kind == "sign" else 1 << target
            terms = summed_terms(cubes, hub) if self.coarse else polynomials(cubes, hub, False, math.inf)[0].terms
            if kind == "sign":
                return network(terms)
            return (flip_network if kind == "flip" else turn_network)(terms, target)

        parities = count_parities(cubes, kind != "sign", self.coarse)
        return [Plan(CNOTS_PER_PARITY * parities + (kind != "flip"), build)]


planner_for = lru_cache(maxsize=2)(Planner)
"""A planner that remembers its plans from one circuit to the next."""


def _split(cubes: Cubes) -> tuple[Cube, Cubes, tuple[Cubes, Cubes]]:
    """The common cube, the quotient, and the cubes with and without the most frequent other literal."""
    all_ones = all_zeros = -1
    for ones, zeros in cubes:
        all_ones, all_zeros = all_ones & ones, all_zeros & zeros
    quotient = tuple((ones ^ all_ones, zeros ^ all_zeros) for ones, zeros in cubes)
    counts = Counter((side, wire) for cube in quotient for side in (0, 1) for wire in bits_of(cube[side]))
    side, wire = max(counts, key=counts.__getitem__)
    holding = tuple(cube for cube in cubes if cube[side] >> wire & 1)
    return ((all_ones, all_zeros), quotient, (holding, tuple(cube for cube in cubes if not cube[side] >> wire & 1)))
