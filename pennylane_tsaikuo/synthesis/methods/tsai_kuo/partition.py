"""Section 3.4, Steps II to IV: the cheapest set of disjoint cycles that covers every state.

Two bounds are added to the paper's search. A set of uncovered states is not entered again at a higher
cost. And each state gets a price such that no cycle costs less than its states' prices (the dual of the
linear relaxation), so the prices of the uncovered states bound what is still to pay.
"""

import math

import numpy as np

from ....bits.columns import Array

_ROUNDING = 1e-6


class OutOfSteps(Exception):
    """The search used up its budget, and proved nothing."""


def cheapest_partition(incidence: Array, costs: Array, ceiling: int, steps: float = math.inf) -> list[int] | None:
    """The cycles of a cheapest partition, or None if there is none of at most `ceiling`.

    Step II: `incidence[j, i]` tells whether cycle j holds state i; it is the paper's A, transposed.
    """
    search = _Search(incidence, costs, ceiling + 1, steps)
    search.branch(np.argsort(costs, kind="stable"), np.ones(incidence.shape[1], bool), [])
    return search.best


def reduce(incidence: Array, unmarked: Array, uncovered: Array) -> tuple[Array, Array, list[int]] | None:
    """Step III, until nothing changes: the cycles still unmarked, the states uncovered, the cycles included."""
    included = []
    while uncovered.any():
        coverage = incidence[unmarked].sum(axis=0)
        # (i) A state on no cycle: there is no solution.
        if (coverage[uncovered] == 0).any():
            return None
        # (ii) A state on one cycle: that cycle is included.
        lonely = np.flatnonzero(uncovered & (coverage == 1))
        if not len(lonely):
            break
        included.append(int(unmarked[incidence[unmarked, lonely[0]]][0]))
        unmarked, uncovered = _include(incidence, included[-1], unmarked, uncovered)
    return unmarked, uncovered, included


def _include(incidence: Array, cycle: int, unmarked: Array, uncovered: Array) -> tuple[Array, Array]:
    # (iii) Every cycle that meets an included one is excluded.
    return unmarked[~(incidence[unmarked] @ incidence[cycle])], uncovered & ~incidence[cycle]


class _Search:
    """Step IV. `least` is the paper's M."""

    def __init__(self, incidence: Array, costs: Array, least: int, steps: float) -> None:
        self.incidence, self.costs, self.least, self.steps = incidence, costs, least, steps
        self.best: list[int] | None = None
        self.entered: dict[bytes, int] = {}
        self.prices = _prices(incidence, costs)
        self.surcharges = costs - incidence @ self.prices

    def branch(self, unmarked: Array, uncovered: Array, chosen: list[int]) -> None:
        self.steps -= 1
        if self.steps < 0:
            raise OutOfSteps
        if (reduced := reduce(self.incidence, unmarked[self._can_win(unmarked, uncovered, chosen)], uncovered)) is None:
            return
        unmarked, uncovered, included = reduced
        chosen = chosen + included
        spent = int(self.costs[chosen].sum())
        if spent >= self.entered.get(uncovered.tobytes(), math.inf):
            return
        self.entered[uncovered.tobytes()] = spent
        if not uncovered.any():
            if spent < self.least:
                self.least, self.best = spent, chosen
            return
        # Some cycle must hold the first uncovered state, so only those are tried.
        for cycle in unmarked[self.incidence[unmarked, uncovered.argmax()]].tolist():
            if self._can_win(cycle, uncovered, chosen):
                self.branch(*_include(self.incidence, cycle, unmarked, uncovered), [*chosen, cycle])

    def _can_win(self, cycles: Array | int, uncovered: Array, chosen: list[int]) -> Array:
        floor = self.costs[chosen].sum() + self.prices[uncovered].sum()
        return floor + self.surcharges[cycles] <= self.least - 1 + _ROUNDING


def _prices(incidence: Array, costs: Array) -> Array:
    """The solver sees only the cycles that its last answer overpriced, which keeps the programs small."""
    from scipy.optimize import linprog

    count = incidence.shape[1]
    reach = float(costs.max()) + 1
    prices = np.full(count, reach)
    active = np.zeros(len(costs), bool)
    for _ in range(40):
        excess = incidence @ prices - costs
        if excess.max() <= _ROUNDING / count:
            break
        active[np.argsort(-excess / incidence.sum(axis=1))[: 8 * count]] = True
        prices = linprog(-np.ones(count), A_ub=incidence[active], b_ub=costs[active], bounds=(-reach, reach)).x
    # Whatever the solver's tolerance, after this no cycle is overpriced.
    return prices - max(float((incidence @ prices - costs).max()), 0.0)
