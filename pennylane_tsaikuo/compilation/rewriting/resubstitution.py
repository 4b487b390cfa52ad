"""Fewer ANDs, by linear algebra on small windows (after Testa et al. 2019 and 2020).

Each node is tabulated over a few nodes below it. If `few_ands.py` can make that table from nodes that exist anyway,
for less than the gates that only this node needs, those gates go. This finds the XORs, multiplexers and carries
that a netlist of ANDs hides. Later passes also take changes that gain nothing, which open the way for others.
About half a millisecond a node.

>>> from pennylane_tsaikuo import Network
>>> majority = Network.from_expression("a & b | a & c | b & c")
>>> nodes, _ = with_fewer_ands(majority.nodes, 3, majority.results)
>>> sum(node.kind == AND for node in majority.nodes), sum(node.kind == AND for node in nodes)
(5, 1)
"""

from collections.abc import Sequence
from typing import Literal

from ...bits.columns import all_rows, bits_of, variable
from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, BIT, SUM, TABLE, XOR, Binary, Node, operands
from .few_ands import AND_WORTH, Recipe, cheapest_recipe, worth_of

# The nodes that all passes together may visit.
_VISITS = 24_000
_WINDOWS = (3, 5, 8)
_MAX_DIVISORS = 48
_MAX_READERS = 32
_MAX_PASSES = 8
# A pass that saves less than this share of the ANDs is the last.
_MIN_SAVING = 0.005


def with_fewer_ands(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network."""
    best = form = tuple(nodes), list(literals)
    visits = _VISITS
    for number in range(_MAX_PASSES):
        before = _ands(best[0])
        if (visits := visits - len(form[0]) + m) < 0 or not before:
            break
        rewriter = _Rewriter(*form, takes_ties=number > 0)
        for index in range(m + 1, len(form[0])):
            rewriter.improve(index)
        form = rewriter.result(m, form[1])
        best = form if _ands(form[0]) < before else best
        if number and before - _ands(form[0]) <= _MIN_SAVING * before:
            break
    return best


def _ands(nodes: Sequence[Node]) -> int:
    return sum(node.kind == AND for node in nodes)


class _Rewriter:
    def __init__(self, nodes: Sequence[Node], literals: Sequence[int], takes_ties: bool) -> None:
        self._nodes, self._takes_ties = list(nodes), takes_ties
        self._replaced: dict[int, int] = {}
        self._gates = {index: node for index, node in enumerate(nodes) if isinstance(node, Binary)}
        self._count = [0] * len(nodes)
        self._readers: list[list[int]] = [[] for _ in nodes]
        for index in range(len(nodes)):
            self._link(index)
        for literal in literals:
            self._count[literal >> 1] += 1

    def _link(self, index: int) -> None:
        for operand in operands(self._nodes[index]):
            self._count[operand] += 1
            self._readers[operand].append(index)

    def _resolved(self, literal: int) -> int:
        while literal >> 1 in self._replaced:
            literal = self._replaced[literal >> 1] ^ literal & 1
        return literal

    def improve(self, root: int) -> None:
        """Takes the best change that any window offers. The leaf that adds the fewest new ones is opened first."""
        if not self._count[root] or root not in self._gates:
            return
        gates, leaves, seen = self._gates, [root], {0, root}
        inside: list[int] = []
        changes = []
        for size in _WINDOWS:
            opened = len(inside)
            while len(inside) < _MAX_DIVISORS:
                options = [
                    ((gate.first >> 1 not in seen) + (gate.second >> 1 not in seen), -leaf)
                    for leaf in leaves
                    if (gate := gates.get(leaf))
                ]
                if not options or len(leaves) - 1 + (best := min(options))[0] > size:
                    break
                leaves.remove(leaf := -best[1])
                inside.append(leaf)
                leaves += (new := sorted({gates[leaf].first >> 1, gates[leaf].second >> 1} - seen))
                seen.update(new)
            if len(inside) > opened and (change := self._change(root, leaves, inside)):
                changes.append(change)
        if changes:
            self._replace(root, *max(changes, key=lambda change: change[0])[1:])

    def _freed(self, root: int, inside: Sequence[int]) -> list[int]:
        """The nodes in the window that only the root needs."""
        lost: dict[int, int] = {}
        freed = [root]
        for index in freed:
            for operand in operands(self._gates[index]):
                lost[operand] = lost.get(operand, 0) + 1
                if lost[operand] == self._count[operand] and operand in inside:
                    freed.append(operand)
        return freed

    def _change(self, root: int, leaves: list[int], inside: list[int]) -> tuple[int, list[int], Recipe] | None:
        """The gain, the divisors and the recipe."""
        gates, freed = self._gates, self._freed(root, inside)
        if not (ands := sum(gates[index].kind == AND for index in freed)):
            return None
        one = all_rows(len(leaves))
        tables = {0: 0} | {leaf: variable(place, len(leaves)) for place, leaf in enumerate(leaves)}

        def table(index: int) -> int:
            if index not in tables:
                kind, a, b = gates[index]
                first, second = table(a >> 1) ^ one * (a & 1), table(b >> 1) ^ one * (b & 1)
                tables[index] = first & second if kind == AND else first ^ second
            return tables[index]

        divisors = self._with_neighbours([index for index in (*leaves, *inside) if index not in freed], freed)
        # The nodes just under the freed ones are the likeliest parts of the answer.
        near = {operand for index in freed for operand in operands(gates[index])}
        divisors.sort(key=lambda index: index not in near)
        most = ands - (not self._takes_ties or ands == 1)
        places = tuple(map(divisors.index, leaves))
        recipe = cheapest_recipe(table(root), tuple(map(table, divisors)), places, len(leaves), most)
        if recipe is None or (gain := (AND_WORTH - 1) * ands + len(freed) - worth_of(recipe)) < (not self._takes_ties):
            return None
        return gain, divisors, recipe

    def _with_neighbours(self, divisors: list[int], freed: Sequence[int]) -> list[int]:
        """Adds the nodes outside the window that read only nodes in it."""
        known, gates = {0, *divisors}, self._gates
        for index in divisors:
            for reader in self._readers[index][-_MAX_READERS:]:
                gate = gates.get(reader)
                if (
                    gate
                    and gate.first >> 1 in known
                    and gate.second >> 1 in known
                    and reader not in known
                    and reader not in freed
                ):
                    known.add(reader)
                    divisors.append(reader)
            if len(divisors) >= _MAX_DIVISORS:
                break
        return divisors

    def _add(self, kind: Literal[1, 2], a: int, b: int) -> int:
        self._nodes.append(self._gates.setdefault(index := len(self._nodes), Binary(kind, a, b)))
        self._count.append(0)
        self._readers.append([])
        self._link(index)
        return 2 * index

    def _replace(self, root: int, divisors: Sequence[int], recipe: Recipe) -> None:
        literals = [1, *(2 * index for index in divisors)]

        def parity(mask: int) -> int:
            result = 0
            for literal in map(literals.__getitem__, bits_of(mask)):
                result = result ^ literal if min(result, literal) <= 1 else self._add(XOR, result, literal)
            return result

        for first, second in zip(recipe[::2], recipe[1::2]):
            literals.append(self._add(AND, parity(first), parity(second)))
        literal = self._replaced[root] = parity(recipe[-1])
        self._count[literal >> 1] += self._count[root]
        self._readers[literal >> 1] += self._readers[root]
        for reader in self._readers[root]:
            if gate := self._gates.get(reader):
                self._gates[reader] = Binary(gate.kind, self._resolved(gate.first), self._resolved(gate.second))
        self._count[root] = 0
        dead = [root]
        for index in dead:
            for operand in operands(self._gates.pop(index)):
                self._count[operand] -= 1
                if not self._count[operand] and operand in self._gates:
                    dead.append(operand)

    def result(self, m: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
        builder = Builder(m)
        new: dict[int, int] = dict(enumerate([0, *builder.inputs]))
        results: dict[int, list[int]] = {}

        def copied(literal: int) -> int:
            literal = self._resolved(literal)
            return new[literal >> 1] ^ literal & 1

        # A node may now read one that came after it, so each is copied once its operands have been.
        for root in range(m + 1, len(self._nodes)):
            waiting = [self._resolved(2 * root) >> 1]
            while waiting and self._count[waiting[0]]:
                node = self._nodes[index := waiting[-1]]
                missing = [x for operand in operands(node) if (x := self._resolved(2 * operand) >> 1) not in new]
                if index not in new and missing:
                    waiting += missing
                    continue
                if waiting.pop() in new:
                    continue
                new[index] = 0
                if isinstance(node, Binary):
                    new[index] = (builder.and_ if node.kind == AND else builder.xor)(
                        copied(node.first), copied(node.second)
                    )
                elif node.kind == BIT:
                    new[index] = results[node.whole][node.place]
                elif node.kind == SUM:
                    terms = [(copied(2 * term), weight) for term, weight in node.terms]
                    results[index] = builder.sum(node.constant, terms, node.width)
                elif node.kind == TABLE:
                    results[index] = builder.table([copied(literal) for literal in node.literals], node.columns)
        return pruned(builder.nodes, m, [copied(literal) for literal in literals])
