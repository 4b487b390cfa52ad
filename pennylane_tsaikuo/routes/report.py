"""What an oracle's circuit costs, what is proven about it, and how it was checked."""

from functools import cached_property
from typing import Any, NamedTuple

from ..checking.established import EVERY_INPUT, Check
from ..circuits.program import Program
from ..limits import TooLong
from ..lowering.objectives import cost
from ..lowering.programs.step_by_step import tally
from ..synthesis.bounds import simple_bound
from ..synthesis.problem import PAPER_COST, Bound, Problem
from ..synthesis.search import Found
from .bodies.from_table import TableCircuit
from .bodies.from_trace import TracedCircuit
from .bodies.repertoire import Repertoire


class Checked(NamedTuple):
    """For each link, `how` it was established and on how many `rows`. A table stands in for the network."""

    network: Check
    """From Python to the network."""
    circuit: Check
    """From the network to the multi-controlled gates."""
    gates: Check
    """From those to CNOTs and rotations."""

    def __repr__(self) -> str:
        links = ("Python to network", "network to circuit", "circuit to elementary gates")
        return "\n".join(f"{link}: {check}" for link, check in zip(links, self))


class Report:
    """`optimal` and `lower_bound` speak of `cost`: the objective, or the paper's cost for its own method."""

    _route: Any = None

    def __init__(self, problem: Problem, found: Found, route: Any = None) -> None:
        self._problem, self._found, self._route = problem, found, route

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
        """The CNOTs after `decompose_oracles(to="cnot")`, on the least work wires. Counted on first use."""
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

    @property
    def checked(self) -> Checked:
        """What was established about each link from the function to the elementary gates."""
        every = Check(EVERY_INPUT, len(self._problem.table))
        first = self._route.first_check if self._route else every
        return Checked(first, every, TableCircuit(self._found.circuit).lowered(0, 0, "cnot").check)

    @property
    def trace(self) -> str:
        """ "used" if a traced circuit can compete on zeroed work wires, and otherwise why none can."""
        return self._route.why_not_traced() or "used" if self._route else "There is no function to trace."

    @cached_property
    def _bound(self) -> Bound:
        return self._found.bound or Bound(self._problem.objective, simple_bound(self._problem))

    @property
    def _size(self) -> str:
        return f"{self._problem.width} wires"

    def __repr__(self) -> str:
        size = f"{self.gates} gates on {self._size} by {self.method!r}"
        dropped = f". The trace was dropped: {self._route.traced}" if self._route and self._route.is_dropped else ""
        try:
            proof = "optimal" if self.optimal else f"not proven optimal, lower bound {self.lower_bound}"
            return f"{size}, {self.cnots} CNOTs; {proof} ({self.cost}){dropped}"
        except TooLong as error:
            return f"{size}. {error}"


class TracedReport(Report):
    """The same for an oracle without a table, on its least work wires. No bound is proven for those."""

    def __init__(self, repertoire: Repertoire, objective: str, first_check: Check) -> None:
        self._repertoire, self._first_check = repertoire, first_check
        self._bound = Bound(objective, 0)

    @cached_property
    def _plain(self) -> Program:
        return self._repertoire.program(0, "toffolis")

    @property
    def method(self) -> str:
        return "trace"

    @property
    def gates(self) -> int:
        return int(tally(self._plain).gates)

    @property
    def toffolis(self) -> int:
        return int(tally(self._plain).toffolis)

    @cached_property
    def cnots(self) -> int:
        return int(tally(self._repertoire.program(0, "cnots")).cnots)

    @property
    def checked(self) -> Checked:
        compilation = self._repertoire.compilation
        program = compilation.best(compilation.least, "cnots").program
        gates = TracedCircuit(program).lowered(program.work, 0, "cnot").check
        return Checked(self._first_check, compilation.check(program), gates)

    @property
    def trace(self) -> str:
        return "used"

    @property
    def _size(self) -> str:
        return f"{self._plain.own} wires and {self._plain.work} work wires"
