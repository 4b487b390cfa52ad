"""Asks a SAT solver for an input on which a literal of a network holds, or for a proof that there is none.

Each question has a budget of conflicts and propagations, never of time, so every machine gives the same answers.
Only the part of the network that a question needs is encoded (Tseitin 1968).

>>> builder = Builder(2)
>>> a, b = builder.inputs
>>> solver = Solver(builder.nodes, 2)
>>> solver.find(builder.and_(a, b ^ 1)), solver.find(builder.and_(builder.and_(a, b), builder.xor(a, b)))
(2, <Verdict.NEVER: 1>)
"""

import enum
from collections.abc import Sequence
from typing import Any

from .builder import Builder, TooManyNodes
from .nodes import AND, TRUE, Binary, Node, cone, extend

USUAL_CONFLICTS = 2000
_PROPAGATIONS_PER_CONFLICT = 600


class Verdict(enum.Enum):
    """The answers that are no input."""

    NEVER = enum.auto()
    UNKNOWN = enum.auto()


class Solver:
    """Questions about a list of nodes, which may still grow. `steps` counts the work done so far.

    Glucose looks at its budget only when it restarts, and may go a hundred times past it. MiniSat keeps to it, so
    that one takes the questions whose answer is not `needed` for a function to be traced.
    """

    def __init__(self, nodes: Sequence[Node], num_inputs: int, needed: bool = True) -> None:
        self._nodes, self._num_inputs, self._needed = nodes, num_inputs, needed
        self._gates = Builder(num_inputs)
        self._expanded: dict[int, Any] = dict(enumerate([0, *self._gates.inputs]))
        self._encoded = set(range(num_inputs + 1))
        self._sat: Any = None
        self.steps = 0

    def find(self, literal: int, conflicts: int = USUAL_CONFLICTS, steps: int | None = None) -> int | Verdict:
        """A row on which the literal holds, or why there is none. `steps` limits the propagations."""
        try:
            [gate] = extend(self._expanded, self._nodes, [literal], self._gates.algebra)
        except TooManyNodes:
            return Verdict.UNKNOWN
        if gate <= TRUE:
            return 0 if gate else Verdict.NEVER
        self._encode(gate >> 1)
        self._sat.conf_budget(conflicts)
        self._sat.prop_budget((steps or conflicts * _PROPAGATIONS_PER_CONFLICT) + len(self._encoded))
        # Otherwise the solver takes Ctrl-C for itself, and jumps out of its own code with the handler left in place.
        outcome = self._sat.solve_limited([_signed(gate)], expect_interrupt=True)
        self.steps = self._sat.accum_stats()["propagations"]
        if not outcome:
            return Verdict.UNKNOWN if outcome is None else Verdict.NEVER
        ones = (variable for variable in self._sat.get_model()[: self._num_inputs] if variable > 0)
        return sum(1 << self._num_inputs - variable for variable in ones)

    def _encode(self, root: int) -> None:
        if self._sat is None:
            from pysat.solvers import Glucose4, Minisat22

            self._sat = Glucose4() if self._needed else Minisat22()
        add = self._sat.add_clause
        for index in cone(self._gates.nodes, [root], self._encoded):
            self._encoded.add(index)
            node = self._gates.nodes[index]
            assert isinstance(node, Binary)
            a, b = _signed(node.first), _signed(node.second)
            if node.kind == AND:
                clauses = [[-index, a], [-index, b], [index, -a, -b]]
            else:
                clauses = [[-index, a, b], [-index, -a, -b], [index, -a, b], [index, a, -b]]
            for clause in clauses:
                add(clause)


def _signed(literal: int) -> int:
    return -(literal >> 1) if literal & 1 else literal >> 1
