"""The values that are still needed, each as a parity of wires.

An XOR costs nothing here: it is one more row of a matrix whose columns are the wires. A value is *private* if no XOR of
the others gives it. CNOTs can then put it on a wire that no other value reads, and a step may overwrite it there.

>>> frontier = Frontier(2, 2)
>>> frontier.put(3, frontier.value(2).plus(frontier.value(4)))
>>> frontier.drop(2)
>>> frontier.isolate([3]), frontier.steps == [Step(FLIP, 1, (0,))]
({3}, True)
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from ...bits.columns import bits_of, mask_of
from ...bits.linear import Cnot, Span, dependencies
from ...circuits.program import CLEAN, FLIP, Step
from ..parities import Emitter, Parity, on
from .linear import onto_wires, private_rows


class Frontier(Emitter):
    """Inputs 1 to m start on wires 0 to m - 1. A negative wire stands for a result that has no place yet."""

    def __init__(self, own: int, num_inputs: int) -> None:
        self.steps: list[Step] = []
        self.width, self.zero = own, set[int]()
        self._free: list[int] = []
        self._rows: dict[int, set[int]] = {}
        self._negated: dict[int, int] = {}
        self.columns: dict[int, set[int]] = defaultdict(set)
        # The node that each wire was last made to hold. Ordered by it, every round has the same matrix.
        self._ages: dict[int, int] = {}
        for node in range(1, num_inputs + 1):
            self.put(node, on(node - 1))

    def __contains__(self, node: int) -> bool:
        return node in self._rows

    def value(self, literal: int) -> Parity:
        """Where a literal is now."""
        return Parity(frozenset(self._rows[literal >> 1]), self._negated[literal >> 1] ^ literal & 1)

    def put(self, node: int, parity: Parity) -> None:
        """One more value."""
        self._rows[node], self._negated[node] = set(parity.wires), parity.negated
        for wire in parity.wires:
            self.columns[wire].add(node)
        if len(parity.wires) == 1:
            self._ages[parity.wire] = node

    def drop(self, node: int) -> None:
        """A wire that no value reads any more is garbage."""
        for wire in self._rows.pop(node):
            self.columns[wire].remove(node)

    def take(self, count: int) -> list[int]:
        """Wires that are 0."""
        wires = [heapq.heappop(self._free) for _ in range(min(count, len(self._free)))]
        start, self.width = self.width, self.width + count - len(wires)
        wires += range(start, self.width)
        self.zero.update(wires)
        return wires

    def give(self, wires: Iterable[int]) -> None:
        """Takes back wires that are 0 again."""
        for wire in wires:
            self.zero.discard(wire)
            heapq.heappush(self._free, wire)

    def emit(self, target: int, controls: tuple[int, ...], spread: tuple[int, ...] = (), flags: int = 0) -> None:
        if target in self.zero:
            self.zero.remove(target)
            flags |= CLEAN
        self.steps.append(Step(FLIP, target, controls, flags, spread))

    def change(self, cnots: Sequence[Cnot]) -> None:
        """Makes the CNOTs. Every value stays what it was, on other wires."""
        self.steps += [Step(FLIP, target, (2 * control,)) for control, target in cnots]
        for control, target in cnots:
            self.columns[control] ^= self.columns[target]
            for node in self.columns[target]:
                self._rows[node] ^= {control}

    def rename(self, placeholder: int, wire: int) -> None:
        """The result is on a new wire; or it has been XORed onto one that the same values read."""
        for node in (column := self.columns.pop(placeholder, set())):
            self._rows[node].remove(placeholder)
            self._rows[node].add(wire)
        self.columns[wire] = column
        self._ages[wire] = -placeholder

    def _is_alone(self, node: int) -> bool:
        return len(row := self._rows[node]) == 1 and len(self.columns[min(row)]) == 1

    def isolate(self, wanted: Collection[int], least: int = 1) -> set[int]:
        """Those that are private, each now alone on its wire. With fewer than the `least`, no CNOT is made."""
        alone = set(filter(self._is_alone, wanted))
        nodes, wires = self._around(set(wanted) - alone)
        nodes.sort(key=lambda node: (len(self._rows[node]) > 1, node))
        places = {wire: place for place, wire in enumerate(wires)}
        masks = tuple(mask_of(places[wire] for wire in self._rows[node]) for node in nodes)
        basis, private = private_rows(masks)
        found = {nodes[place] for place in private}.intersection(wanted)
        if len(found | alone) < least:
            return set()
        if found:
            self.change([(wires[a], wires[b]) for a, b in onto_wires(tuple(masks[place] for place in basis))])
            self._ages |= {min(self._rows[nodes[place]]): nodes[place] for place in basis}
        return found | alone

    def gather(self, nodes: Sequence[int]) -> None:
        """Puts each on a wire, which other values may read too. One that the earlier ones span stays a parity."""
        used: set[int] = set()
        for node in nodes:
            if others := self._rows[node] - used:
                used.add(host := min(others, key=lambda wire: len(self.columns[wire])))
                if len(self._rows[node]) > 1:
                    self.change([(wire, host) for wire in sorted(self._rows[node] - {host})])

    def hosts_for(self, placeholders: Sequence[int]) -> list[int] | None:
        """Wires onto which these results can be XORed, since no value reads the one without the other."""
        readers = {node for wire in placeholders for node in self.columns[wire]}
        if len(placeholders) == 1:
            # Single ANDs are too many for an elimination each.
            row = min((self._rows[node] for node in readers), key=len, default=())
            return [wire for wire in sorted(row) if wire >= 0 and self.columns[wire] == readers][:1] or None
        nodes, wires = self._around(readers)
        places = {node: place for place, node in enumerate(nodes)}
        span = Span()
        for place, wire in enumerate(wires):
            span.add(mask_of(places[node] for node in self.columns[wire]), 1 << place)
        found = [span.reduced(mask_of(places[node] for node in self.columns[wire])) for wire in placeholders]
        sums = [used for _, used in found]
        if any(rest for rest, _ in found) or any(dependencies(sums)):
            return None
        hosts: list[int] = []
        for index in range(len(sums)):
            host = next(place for place in bits_of(sums[index]) if wires[place] not in hosts)
            others = sums[index] ^ 1 << host
            self.change([(wires[host], wires[place]) for place in bits_of(others)])
            sums = [used ^ others * (used >> host & 1) for used in sums]
            hosts.append(wires[host])
        return hosts

    def _around(self, start: set[int]) -> tuple[list[int], list[int]]:
        """The values and the wires that are linked with these values."""
        nodes, wires, waiting = set(start), set[int](), list(start)
        while waiting:
            for wire in self._rows[waiting.pop()] - wires:
                if wire >= 0:
                    wires.add(wire)
                    waiting += (new := self.columns[wire] - nodes)
                    nodes |= new
        return sorted(nodes), sorted(wires, key=lambda wire: (self._ages.get(wire, 0), wire))
