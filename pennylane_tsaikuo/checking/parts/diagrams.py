"""Boolean functions as binary decision diagrams (Bryant 1986), so that equal functions are equal numbers.

A function is a literal: twice its node, plus 1 if it is negated. The last variable is on top.

>>> diagrams = Diagrams(100)
>>> a, b = diagrams.variable(0), diagrams.variable(1)
>>> diagrams.xor(diagrams.and_(a, b), diagrams.and_(a, b ^ 1)) == a
True
"""

from collections.abc import Iterable

from ...logic.nodes import Algebra


class TooLarge(Exception):
    """The proof would take more than its budget."""


class Diagrams:
    """`budget` is the number of pairs of nodes that may be combined."""

    def __init__(self, budget: int) -> None:
        self._nodes: list[tuple[int, int, int]] = [(-1, 0, 0)]
        self._known: dict[tuple[int, int, int], int] = {}
        self._ands: dict[tuple[int, int], int] = {}
        self._xors: dict[tuple[int, int], int] = {}
        self._budget = budget
        self.algebra = Algebra(self.and_, self.xor, 1)

    def variable(self, index: int) -> int:
        """One variable."""
        return self._node(index, 0, 1)

    def and_(self, a: int, b: int) -> int:
        """a and b."""
        if a > b:
            a, b = b, a
        if a <= 1 or a ^ b <= 1:
            return b if a in (1, b) else 0
        if (found := self._ands.get((a, b))) is None:
            top, a_low, a_high, b_low, b_high = self._split(a, b)
            found = self._ands[a, b] = self._node(top, self.and_(a_low, b_low), self.and_(a_high, b_high))
        return found

    def xor(self, a: int, b: int) -> int:
        """a ^ b."""
        negated = (a ^ b) & 1
        a, b = (a & ~1, b & ~1) if a < b else (b & ~1, a & ~1)
        if not a or a == b:
            return a ^ b ^ negated
        if (found := self._xors.get((a, b))) is None:
            top, a_low, a_high, b_low, b_high = self._split(a, b)
            found = self._xors[a, b] = self._node(top, self.xor(a_low, b_low), self.xor(a_high, b_high))
        return found ^ negated

    def support(self, functions: Iterable[int]) -> set[int]:
        """The variables on which some functions depend."""
        seen, waiting = {0}, [function >> 1 for function in functions]
        while waiting:
            if (node := waiting.pop()) not in seen:
                seen.add(node)
                waiting += [part >> 1 for part in self._nodes[node][1:]]
        return {self._nodes[node][0] for node in seen - {0}}

    def _split(self, a: int, b: int) -> tuple[int, int, int, int, int]:
        self._budget -= 1
        if self._budget < 0:
            raise TooLarge
        (a_top, a_low, a_high), (b_top, b_low, b_high) = self._nodes[a >> 1], self._nodes[b >> 1]
        if a_top > b_top:
            return a_top, a_low ^ a & 1, a_high ^ a & 1, b, b
        if b_top > a_top:
            return b_top, a, a, b_low ^ b & 1, b_high ^ b & 1
        return a_top, a_low ^ a & 1, a_high ^ a & 1, b_low ^ b & 1, b_high ^ b & 1

    def _node(self, top: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = top, low & ~1, high ^ low & 1
        if (found := self._known.get(key)) is None:
            found = self._known[key] = 2 * len(self._nodes)
            self._nodes.append(key)
        return found | low & 1
