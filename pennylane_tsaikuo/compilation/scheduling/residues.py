"""Which nodes spell a number below a modulus. Only such a register can be changed in place, or added as it stands."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...logic.calls import Affine
from ...logic.nodes import AND
from ...values.registers import Gap
from ..blocks.calls import Run, change_affine
from .graph import Form, Graph, Unit
from .machine import Machine


class Residues:
    """Those are the inputs whose domains say so, and the results of modular operations. The graph is flat."""

    def __init__(self, graph: Graph, gaps: Sequence[Gap]) -> None:
        self._graph, self._bounds = graph, dict[int, tuple[list[int], int]]()
        for gap in gaps:
            literals = [2 * (graph.num_inputs - gap.low - place) for place in range(gap.width)]
            self._bounds[literals[0]] = literals, gap.first + gap.size
        for unit in graph.units.values():
            action = unit.action
            if isinstance(action, Affine) and not action.is_guarded and len(unit.results) == action.width:
                literals = [2 * unit.results[place] for place in range(action.width)]
                self._bounds[literals[0]] = literals, action.modulus

    def hosts(self, unit: Unit, free: set[int]) -> list[int] | None:
        """The nodes that a call can replace, lowest first."""
        action, literals = unit.action, list(map(_literal, unit.operands))
        if not isinstance(action, Affine):
            return None
        for register in [literals[: action.size]] if action.is_guarded else self._below(action, literals):
            is_free = len(register) == action.width and all(not bit & 1 and bit >> 1 in free for bit in register)
            if is_free and (found := action.around(literals, register)) and found[0].is_invertible:
                return [bit >> 1 for bit in register]
        return None

    def change(self, machine: Machine, unit: Unit, hosts: Sequence[int], wires: list[int]) -> None:
        """Emits the call as the present scope's effect."""
        assert isinstance(unit.action, Affine)
        found = unit.action.around(list(map(_literal, unit.operands)), [2 * node for node in hosts])
        assert found is not None
        action, literals = found
        bits = [machine.take(Form((bit >> 1,) * (bit > 1), bit & 1)) for bit in literals[action.size :]]
        build = partial(change_affine, action=action, bits=bits, register=wires, runs=self._runs(action, literals))
        with machine.effect():
            machine.add_block(build, bits, wires)

    def _runs(self, action: Affine, literals: list[int]) -> list[Run]:
        """The registers that are added or taken away whole."""
        runs: list[Run] = []
        for register in self._below(action, action.parts(literals)[2]):
            run = action.run_of(literals, register)
            if run and run[1] in (1, action.modulus - 1) and all(set(run[0]).isdisjoint(old) for old, _ in runs):
                runs.append((run[0], 1 if run[1] == 1 else -1))
        return runs

    def _below(self, action: Affine, literals: Sequence[int]) -> Iterator[list[int]]:
        """Also those that a condition leaves as they are or makes 0."""
        masked: dict[tuple[int, int], int] = {}
        for literal in literals:
            unit = self._graph.units.get(literal >> 1)
            if unit and unit.kind == AND and len(unit.operands) == 2 and not literal & 1:
                first, second = map(_literal, unit.operands)
                masked |= {(first, second): literal, (second, first): literal}
        for literal in literals:
            if literal in self._bounds and self._bounds[literal][1] <= action.modulus:
                yield self._bounds[literal][0]
        for condition, literal in masked:
            if literal in self._bounds and self._bounds[literal][1] <= action.modulus:
                yield [masked.get((condition, bit), 0) for bit in self._bounds[literal][0]]


def _literal(form: Form) -> int:
    return 2 * sum(form.nodes) + form.negated
