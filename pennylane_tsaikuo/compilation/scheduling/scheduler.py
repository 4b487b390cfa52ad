"""Computes a graph's units in order, in place where an operand is not needed again (Bennett 1973, 1989).

Garbage stays until the enclosing scope is undone, so nothing is computed twice unless the strategy asks for fewer
wires. Then a long region stops at checkpoints, where it copies out what is still needed and undoes the rest.
With k checkpoints on each of d levels, a chain of n steps takes about kd + n / (k + 1)^d steps' wires, at 2^d the cost.
"""

from collections import Counter
from collections.abc import Sequence

from ...logic.nodes import AND, CALL, SUM, TABLE
from ..arithmetic.calls import compute_call
from ..arithmetic.lookups import compute_lookup
from ..arithmetic.sums import compute_sum, construction_for
from ..parities import Parity, on
from ..strategy import Strategy
from .conjunctions import conjunction
from .graph import Region, Unit, uses_in
from .machine import Machine

_MIN_UNITS_TO_CHECKPOINT = 6


class Scheduler:
    """Runs units on a machine. `outputs` has a (wire, negated) for each node whose only use is to be XORed there."""

    def __init__(self, machine: Machine, strategy: Strategy) -> None:
        self.machine, self.strategy = machine, strategy
        self.outputs: dict[int, tuple[int, int]] = {}
        self._depth = 0

    def region(self, region: Region | None) -> None:
        """Defines what a region computes."""
        self._run(region.units if region else [], 0)

    def _run(self, units: list[Unit], level: int) -> None:
        is_long = len(units) >= _MIN_UNITS_TO_CHECKPOINT and (not level or level < self.strategy.levels)
        *segments, last = _segments(units, 1 + (self.strategy.checkpoints if is_long else 0))
        for segment in segments:
            self._checkpointed(segment, level + 1)
        if segments and level + 1 < self.strategy.levels:
            self._run(last, level + 1)
            return
        for unit in last:
            if unit.kind == SUM and construction_for(unit, self.strategy, len(unit.results)) == "cleared":
                self._checkpointed([unit])
            else:
                self.unit(unit)

    def _checkpointed(self, units: list[Unit], level: int = 0) -> None:
        machine = self.machine
        uses = uses_in(Region(None, 0, units).all_units())
        kept = {node: machine.allocate() for unit in units for node in unit.defines if machine.uses[node] > uses[node]}
        outputs, self.outputs = self.outputs, {}
        with machine.scope(uses + Counter(kept.keys())):
            is_nested = 0 < level < self.strategy.levels
            if is_nested:
                self._run(units, level)
            for unit in units:
                if not is_nested:
                    self.unit(unit)
                for node in unit.defines:
                    if node in kept:
                        machine.emit_value(machine.take_node(node), kept[node])
        self.outputs = outputs
        machine.retire(uses)
        for node, wire in kept.items():
            machine.uses[node] -= uses[node]
            machine.define(node, machine.hold(on(wire)))
            self._deliver([node])

    def unit(self, unit: Unit) -> None:
        """Defines one unit's nodes."""
        machine = self.machine
        for node in (node for form in unit.operands for node in form.nodes if node in machine.values):
            # A parity may have gained a host since it was made.
            machine.values[node] = machine.gathered(machine.values[node])
        if unit.kind in (SUM, TABLE, CALL):
            outputs = {place: self.outputs[node] for place, node in unit.results.items() if node in self.outputs}
            if unit.kind == SUM:
                is_delivered = compute_sum(machine, unit, self.strategy, self._inner, outputs)
            elif unit.kind == TABLE:
                is_delivered = compute_lookup(machine, unit, self.strategy, outputs)
            else:
                is_delivered = compute_call(machine, unit, outputs)
            for place in outputs if is_delivered else ():
                del self.outputs[unit.results[place]]
        elif unit.kind == AND:
            machine.define(unit.node, conjunction(machine, unit, self.strategy, self._inner, self._depth))
        else:
            machine.define(unit.node, self._xor(unit))
        self._deliver(list(unit.defines))

    def _inner(self, region: Region | None) -> None:
        if region:
            outputs, self.outputs = self.outputs, {}
            self._depth += 1
            self.region(region)
            self._depth -= 1
            self.outputs = outputs

    def _deliver(self, nodes: Sequence[int]) -> None:
        for node in nodes:
            if node in self.outputs:
                wire, negated = self.outputs.pop(node)
                takes_long = self.strategy.keeps_long_gates
                self.machine.emit_value(self.machine.take_node(node).but(negated), wire, 0, takes_long)

    def _xor(self, unit: Unit) -> Parity:
        machine = self.machine
        parity, *factors = [machine.take(form) for form in unit.operands]
        factors = [machine.gathered(factor) for factor in factors]
        host = machine.host(parity)
        if factors:
            host = machine.allocate() if host is None else host
            for index in range(0, len(factors), 2):
                machine.flip(host, factors[index : index + 2])
            machine.release(parity, *factors)
            parity = machine.hold(Parity(parity.wires | {host}, parity.negated))
        is_read_again = machine.uses.get(unit.node, 0) > 1
        if host is not None or (is_read_again and len(parity.wires) > 1 and len(parity.wires) > self.strategy.parities):
            return machine.settle(parity)
        return parity


def _segments(units: list[Unit], count: int) -> list[list[Unit]]:
    """`count` runs that leave about equal amounts of garbage."""
    if count == 1:
        return [units]
    sizes = [_garbage(unit) for unit in units]
    total, done = sum(sizes) + 1, 0
    segments: list[list[Unit]] = [[] for _ in range(count)]
    for unit, size in zip(units, sizes):
        segments[done * count // total].append(unit)
        done += size
    return [segment for segment in segments if segment]


def _garbage(unit: Unit) -> int:
    inner = sum(_garbage(other) for region in dict.fromkeys(unit.regions) if region for other in region.units)
    return inner + (len(unit.operands) + 1) // 2 * (not unit.is_linear) + len(unit.results)
