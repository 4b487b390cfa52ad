"""Rows on which something rare happens: a branch is taken, or a test comes out the other way.

Random rows never meet such a condition, so a SAT solver is asked for one. The bits that the condition does not read
are then taken from other rows, since the solver leaves them at 0, where most faults hide.

>>> builder = Builder(8)
>>> finder = RowFinder(builder, Solver(builder.nodes, 8), [0b00001010])
>>> finder.find([builder.all_(builder.inputs[:4])])
>>> [f"{row:08b}" for row in finder.found]
['11110000', '11111010']
"""

import random
from collections.abc import Sequence

from ...logic.builder import Builder
from ...logic.nodes import cone, evaluate, on_columns
from ...logic.samples import columns_of
from ...logic.solver import Solver, Verdict

MAX_QUESTIONED_SIZE = 40_000
_MAX_QUESTIONS = 64
# The solver's propagations for all questions, and its conflicts for one.
_FREE_STEPS, _STEPS_PER_NODE, _CONFLICTS = 100_000, 20, 300
_VARIANTS = 2
_EDGE_STEPS, _EDGE_PARTS = 500_000, 64


class RowFinder:
    """`found` are the solver's rows, and `covering` the fewest of the sample's that show all that it shows."""

    def __init__(self, builder: Builder, solver: Solver, sample: Sequence[int]) -> None:
        self._builder, self._solver, self._sample = builder, solver, sample
        self._rng = random.Random(0)
        self.found: dict[int, None] = {}
        self.covering: dict[int, None] = {}
        self.verdicts: dict[int, int | Verdict] = {}

    def find(self, wanted: Sequence[int]) -> None:
        """Looks for a row on which each literal holds. The first matter most; of the rest a spread is tried."""
        builder, solver, sample = self._builder, self._solver, self._sample
        missed, covered = [], 0
        for literal, column in zip(wanted, self._columns(wanted, sample)):
            if not column:
                missed.append(literal)
            elif not column & covered:
                place = (column & -column).bit_length() - 1
                covered, self.covering[sample[place]] = covered | 1 << place, None
            if column:
                self.verdicts[literal] = sample[(column & -column).bit_length() - 1]
        if builder.size > MAX_QUESTIONED_SIZE:
            return
        missed = list(dict.fromkeys(missed))
        missed = missed[:2] + missed[2 :: len(missed) // _MAX_QUESTIONS + 1]
        for number, literal in enumerate(missed):
            if number in (0, 2):
                end = solver.steps + _FREE_STEPS + _STEPS_PER_NODE * builder.size
            if solver.steps < end and literal not in self.verdicts:
                self.verdicts[literal] = row = solver.find(literal, _CONFLICTS, end - solver.steps)
                if isinstance(row, int):
                    self._add(row, literal, missed)

    def edges(self, literal: int) -> list[int]:
        """Neighbouring rows on which a rare literal differs. A bound that is off by one shows there."""
        row, builder = self.verdicts.get(literal), self._builder
        if not isinstance(row, int) or row not in self.found or len(builder.inputs) * builder.size > _EDGE_STEPS:
            return []
        return [edge for far in (min(self._sample), max(self._sample)) for edge in self._edge(literal, row, far)]

    def _columns(self, literals: Sequence[int], rows: Sequence[int]) -> list[int]:
        builder = self._builder
        return evaluate(builder.nodes, columns_of(rows, len(builder.inputs)), literals, on_columns(len(rows)))

    def _add(self, row: int, literal: int, missed: list[int]) -> None:
        m = len(self._builder.inputs)
        read = sum(1 << m - node for node in cone(self._builder.nodes, [literal >> 1]) if 0 < node <= m)
        others = self._rng.sample(self._sample, min(_VARIANTS, len(self._sample)))
        self.found |= dict.fromkeys([row, *(row & read | other & ~read for other in others)])
        self.verdicts |= {other: row for other, holds in zip(missed, self._columns(missed, [row])) if holds}

    def _edge(self, literal: int, inside: int, outside: int) -> tuple[int, int]:
        while abs(outside - inside) > 1:
            rows = [inside + (outside - inside) * part // _EDGE_PARTS for part in range(_EDGE_PARTS + 1)]
            [column] = self._columns([literal], rows)
            first = (~column & column + 1).bit_length() - 1
            inside, outside = rows[first - 1], rows[first]
        return inside, outside
