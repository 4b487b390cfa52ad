"""A network as units of work, each in the region of what needs it.

An XOR that is read once is no unit: its reader takes the parity as it is. An AND that is read once joins the AND or
the XOR that reads it. What only one condition of a conjunction needs, or one term of a sum, forms a region inside
that of its reader, and can be computed and cleared by itself. The regions are the graph's dominator tree.

>>> from pennylane_tsaikuo import Network
>>> network = Network.from_expression("(a | b) & (c ^ d) & e")
>>> [len(unit.operands) for unit in Graph(network.nodes, 5, network.results).units.values()]
[2, 3]
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...logic.calls import Action
from ...logic.nodes import AND, CALL, INPUT, SUM, TABLE, XOR, Bit, Node, Sum, factors_of, operands, readers_in

# Regions nest no deeper than this, which bounds the recursion.
_MAX_DEPTH = 10
_MIN_CONTROLLED = 3


class Form(NamedTuple):
    """The XOR of some nodes, perhaps negated."""

    nodes: tuple[int, ...]
    negated: int


@dataclass(eq=False)
class Region:
    """Units in the order in which they are computed."""

    outer: "Region | None"
    depth: int
    units: list["Unit"] = field(default_factory=list)

    def all_units(self) -> Iterator["Unit"]:
        """Those of the regions inside it too."""
        for unit in self.units:
            yield unit
            for region in dict.fromkeys(unit.regions):
                yield from region.all_units() if region else ()


@dataclass(eq=False)
class Unit:
    """The work for one node, by its kind:

    AND    the conjunction of the operands
    XOR    the first operand, XORed with the AND of each pair of the others
    SUM    `constant` + the operands by their `weights`; `results` has the node of each bit that is read
    TABLE  a lookup of `columns` by the operands; `results` likewise
    CALL   the `action` on the operands; `results` likewise

    A term of a sum that is in `controls` counts only where another operand holds, which has the weight 0.

    `regions` has, for each operand, the region of what it alone needs.
    """

    node: int
    kind: int
    operands: list[Form]
    constant: int = 0
    weights: Sequence[int] = ()
    width: int = 0
    columns: Sequence[int] = ()
    results: dict[int, int] = field(default_factory=dict)
    regions: list[Region | None] = field(default_factory=list)
    is_doubled: bool = False
    action: Action | None = None
    controls: dict[int, int] = field(default_factory=dict)

    @property
    def defines(self) -> Collection[int]:
        """The nodes that it gives values."""
        return self.results.values() if self.kind in (SUM, TABLE, CALL) else (self.node,)

    @property
    def is_linear(self) -> bool:
        """True for a plain XOR."""
        return self.kind == XOR and len(self.operands) == 1


class Graph:
    """The units that some literals need. `doubled` are the sums whose lowest bit is always 0.

    With `flat`, no XOR is merged into its reader, so that each can be a step of a circuit in place. With
    `controls`, ANDs that share a factor stay inside their sum, for a controlled adder.
    """

    def __init__(
        self,
        nodes: Sequence[Node],
        num_inputs: int,
        literals: Sequence[int],
        doubled: Collection[int] = (),
        flat: bool = False,
        controls: bool = False,
    ) -> None:
        self.num_inputs, self._nodes, self._flat, self._controls = num_inputs, nodes, flat, controls
        self._readers = readers_in(nodes, literals)
        self.units: dict[int, Unit] = {}
        self.maker: dict[int, Unit] = {}
        self._wanted: set[int] = set()
        self.outputs = Unit(len(nodes), INPUT, [self._form(literal) for literal in literals])
        results: dict[int, dict[int, int]] = {}
        for index in range(len(nodes) - 1, num_inputs, -1):
            if index in self._wanted and isinstance(node := nodes[index], Bit):
                self._wanted.add(node.whole)
                results.setdefault(node.whole, {})[node.place] = index
            elif index in self._wanted:
                unit = self.units[index] = self._unit(index)
                unit.results, unit.is_doubled = results.get(index, {}), index in doubled
                self.maker |= dict.fromkeys(unit.defines, unit)
        self.units = dict(reversed(self.units.items()))
        self.uses = uses_in([*self.units.values(), self.outputs])
        self.root = self._arranged()

    def _is_private(self, index: int, kind: int) -> bool:
        return self._nodes[index].kind == kind and self._readers[index] == 1

    def _leaves(self, index: int) -> list[int]:
        """The nodes that an XOR joins, seeing through those XORs that nothing else reads."""
        found: set[int] = set()
        waiting = list(operands(self._nodes[index]))
        while waiting:
            if self._is_private(leaf := waiting.pop(), XOR) and not self._flat:
                waiting += operands(self._nodes[leaf])
            else:
                found ^= {leaf}
        return sorted(found)

    def _is_pair(self, index: int) -> bool:
        """An AND of just two, which can land on its reader's wire."""
        literals = factors_of(self._nodes[index])
        return self._is_private(index, AND) and not any(not x & 1 and self._is_private(x >> 1, AND) for x in literals)

    def _form(self, literal: int) -> Form:
        nodes = [literal >> 1] * (literal > 1)
        if self._is_private(literal >> 1, XOR) and not self._flat:
            leaves = self._leaves(literal >> 1)
            nodes = nodes if any(map(self._is_pair, leaves)) else leaves
        self._wanted.update(nodes)
        return Form(tuple(nodes), literal & 1)

    def _unit(self, index: int) -> Unit:
        node = self._nodes[index]
        if node.kind == SUM:
            return self._sum(index, node)
        if node.kind == CALL:
            return Unit(index, CALL, [self._form(literal) for literal in node.literals], action=node.action)
        if node.kind == TABLE:
            return Unit(index, TABLE, [self._form(literal) for literal in node.literals], columns=node.columns)
        if node.kind == XOR:
            leaves = self._leaves(index)
            pairs = [leaf for leaf in leaves if self._is_pair(leaf)]
            plain = tuple(sorted(set(leaves).difference(pairs)))
            self._wanted.update(plain)
            factors = [self._form(literal) for pair in pairs for literal in factors_of(self._nodes[pair])]
            return Unit(index, XOR, [Form(plain, 0), *factors])
        literals: set[int] = set()
        waiting = list(factors_of(node))
        while waiting:
            if not (literal := waiting.pop()) & 1 and self._is_private(literal >> 1, AND):
                waiting += factors_of(self._nodes[literal >> 1])
            else:
                literals.add(literal)
        return Unit(index, AND, [self._form(literal) for literal in sorted(literals)])

    def _sum(self, index: int, node: Sum) -> Unit:
        pairs = {
            term: factors_of(self._nodes[term]) for term, _ in node.terms if self._controls and self._is_pair(term)
        }
        counts = Counter(literal for pair in pairs.values() for literal in pair)
        literals, controls, places = [], {}, dict[int, int]()
        for place, (term, _) in enumerate(node.terms):
            bit, control = sorted(pairs.get(term, (0, 0)), key=lambda literal: (counts[literal], literal))
            if counts[control] >= _MIN_CONTROLLED:
                controls[place] = places.setdefault(control, len(node.terms) + len(places))
            literals.append(bit if place in controls else 2 * term)
        forms, weights = list(map(self._form, [*literals, *places])), [weight for _, weight in node.terms]
        return Unit(index, SUM, forms, node.constant, weights + [0] * len(places), node.width, controls=controls)

    def _arranged(self) -> Region:
        root = Region(None, 0)
        homes: dict[Unit, Region] = {self.outputs: root}
        for unit in (self.outputs, *reversed(self.units.values())):
            home = homes[unit]
            inner: dict[int, Region] = {}
            for form in unit.operands:
                makers = [self.maker[node] for node in form.nodes if node in self.maker]
                region = None
                if makers and unit.kind in (AND, SUM, INPUT) and home.depth < _MAX_DEPTH:
                    last = max(maker.node for maker in makers)
                    region = inner[last] = inner.get(last) or Region(home, home.depth + 1)
                unit.regions.append(region)
                for maker in makers:
                    homes[maker] = _common(homes.get(maker), region or home)
        for unit in self.units.values():
            homes[unit].units.append(unit)
        for unit in (*self.units.values(), self.outputs):
            unit.regions = [region if region and region.units else None for region in unit.regions]
        return root


def _common(first: Region | None, second: Region) -> Region:
    while first is not None and first is not second:
        if first.depth > second.depth:
            first = first.outer
        else:
            second = second.outer or second
    return second


def uses_in(units: Iterable[Unit]) -> Counter[int]:
    """How often the units read each node."""
    return Counter(node for unit in units for form in unit.operands for node in form.nodes)


def needs_of(forms: Iterable[Form], regions: Iterable[Region | None]) -> Counter[int]:
    """How often each node is read in computing some operands with their regions."""
    uses = uses_in(unit for region in dict.fromkeys(regions) if region for unit in region.all_units())
    uses.update(node for form in forms for node in form.nodes)
    return uses
