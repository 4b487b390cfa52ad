"""What an oracle's circuit costs, and what is proven about it."""

from functools import cached_property

from .limits import TooLong
from .lowering.cost import cost
from .synthesis.bounds import simple_bound
from .synthesis.problem import PAPER_COST, Bound, Problem
from .synthesis.search import Found


class Report:
    """`optimal` and `lower_bound` speak of `cost`: the objective, or the paper's cost for its own method."""

    def __init__(self, problem: Problem, found: Found) -> None:
        self._problem, self._found = problem, found

    @property
    def method(self) -> str:
        """The method that found the circuit."""
        return self._found.method

    @property
    def gates(self) -> int:
        """The number of multi-controlled X gates."""
        return len(self._found.circuit.gates)

    @property
    def toffolis(self) -> int:
        """The Toffolis, at 2k - 3 for a gate with k controls."""
        return cost(self._found.circuit, "toffolis")

    @cached_property
    def cnots(self) -> int:
        """The CNOTs after `decompose_oracles(to="cnot")`, on the oracle's own wires. Counted on first use."""
        return cost(self._found.circuit, "cnots")

    @property
    def cost(self) -> str:
        """The cost that `optimal` and `lower_bound` refer to."""
        return self._bound.cost

    @property
    def lower_bound(self) -> int:
        """A cost that no circuit on these wires goes below."""
        return self._bound.least

    @property
    def optimal(self) -> bool:
        """True only if the circuit's cost equals a proven lower bound."""
        return getattr(self, "gates" if self.cost == PAPER_COST else self.cost) == self.lower_bound

    @cached_property
    def _bound(self) -> Bound:
        return self._found.bound or Bound(self._problem.objective, simple_bound(self._problem))

    def __repr__(self) -> str:
        size = f"{self.gates} gates on {self._problem.width} wires by {self.method!r}"
        try:
            proof = "optimal" if self.optimal else f"not proven optimal, lower bound {self.lower_bound}"
            return f"{size}, {self.cnots} CNOTs; {proof} ({self.cost})"
        except TooLong as error:
            return f"{size}. {error}"
