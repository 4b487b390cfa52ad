"""An ESOP with several outputs, shortened by exorlink rewriting (Song and Perkowski) under annealing.

Two cubes that differ in one place are one cube. Two that differ in k places can be written as k others,
which may then merge with the rest. The set of outputs counts as one more place.
"""

import random
from collections.abc import Iterable, Sequence

from ...bits.columns import bits_of
from ...bits.cubes import Cube

Term = tuple[Cube, int]
"""A cube, and the mask of the outputs that it belongs to."""


class Esop:
    """Terms that are kept merged. A term costs `weights[literals]`, and `sharing` for each further output.

    Only the variables in the mask `free` are rewritten.
    """

    def __init__(self, terms: Iterable[Term], free: int, weights: Sequence[float], sharing: float = 0) -> None:
        self.terms: dict[Cube, int] = {}
        self.cost = 0.0
        self._free, self._weights, self._sharing = free, weights, sharing
        self._bits = [1 << bit for bit in bits_of(free)]
        self._log: list[Term] = []
        for cube, outputs in terms:
            self.add(cube, outputs)
            self._log.clear()

    def add(self, cube: Cube, outputs: int) -> None:
        """XORs in a term."""
        get = self.terms.get
        while True:
            if present := get(cube):
                self._toggle(cube, present)
                if not (outputs := outputs ^ present):
                    return
            ones, zeros = cube
            for bit in self._bits:
                if ones & bit:
                    first, second = (ones ^ bit, zeros), (ones ^ bit, zeros | bit)
                elif zeros & bit:
                    first, second = (ones, zeros ^ bit), (ones | bit, zeros ^ bit)
                else:
                    first, second = (ones | bit, zeros), (ones, zeros | bit)
                if get(first) == outputs:
                    self._toggle(first, outputs)
                    cube = second
                    break
                if get(second) == outputs:
                    self._toggle(second, outputs)
                    cube = first
                    break
            else:
                self._toggle(cube, outputs)
                return

    def try_adding(self, terms: Iterable[Term], slack: float = 0, removing: Iterable[Cube] = ()) -> bool:
        """Makes a change, and takes it back if it costs more than `slack`."""
        before = self.cost
        self._log.clear()
        for cube in removing:
            self._toggle(cube, self.terms[cube])
        for cube, outputs in terms:
            self.add(cube, outputs)
        if self.cost <= before + slack:
            return True
        for cube, outputs in self._log[::-1]:
            self._toggle(cube, outputs)
        return False

    def anneal(self, steps: int, rng: random.Random) -> None:
        """Rewrites random pairs, and ends with the cheapest terms seen."""
        best, least = dict(self.terms), self.cost
        frozen = ~self._free
        for step in range(steps):
            if len(self.terms) < 2:
                break
            terms = list(self.terms.items())
            (ones, zeros), outputs = first = terms[int(rng.random() * len(terms))]
            reach = 3 if rng.random() < 0.3 else 2
            near = [
                term
                for term in terms
                if 0 < (differing := ones ^ term[0][0] | zeros ^ term[0][1]).bit_count() <= reach - (term[1] != outputs)
                and not differing & frozen
            ]
            if not near:
                continue
            second = near[int(rng.random() * len(near))]
            # A step uphill may add about one cube at first, and nothing at the end.
            slack = 1.5 * self.cost / len(terms) * (1 - step / steps) * rng.random() ** 4
            if self.try_adding(_exorlink(first, second, rng), slack, (first[0], second[0])) and self.cost < least:
                best, least = dict(self.terms), self.cost
        self.terms, self.cost = best, least

    def _toggle(self, cube: Cube, outputs: int) -> None:
        cost = self._weights[(cube[0] | cube[1]).bit_count()] + self._sharing * (outputs.bit_count() - 1)
        if self.terms.pop(cube, 0):
            self.cost -= cost
        else:
            self.terms[cube] = outputs
            self.cost += cost
        self._log.append((cube, outputs))


def _exorlink(first: Term, second: Term, rng: random.Random) -> list[Term]:
    """Walks from one term to the other a place at a time; each step's two ends XOR to one term."""
    ((ones, zeros), outputs), ((goal_ones, goal_zeros), goal_outputs) = first, second
    places = [1 << bit for bit in bits_of(ones ^ goal_ones | zeros ^ goal_zeros)] + [0] * (outputs != goal_outputs)
    rng.shuffle(places)
    terms = []
    for bit in places:
        if bit:
            terms.append(
                ((ones & ~bit | bit & ~(ones | goal_ones), zeros & ~bit | bit & ~(zeros | goal_zeros)), outputs)
            )
            ones, zeros = ones & ~bit | goal_ones & bit, zeros & ~bit | goal_zeros & bit
        else:
            terms.append(((ones, zeros), outputs ^ goal_outputs))
            outputs = goal_outputs
    return terms
