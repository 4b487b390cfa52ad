"""Finds the S-boxes of a network in which they are spelt as gates.

From an AND, two kinds of cut are tried: the operands of the ANDs that share an operand with it, as in Keccak's rows;
and the places where its cone grows narrow again, as at the inputs of a tower of fields. All that a cut decides by
itself is a box if it is a permutation of the cut, or has many ANDs for its outputs.

>>> builder = Builder(3)
>>> a, b, c = builder.inputs
>>> chi = [builder.xor(x, builder.and_(y ^ 1, z)) for x, y, z in ((a, b, c), (b, c, a), (c, a, b))]
>>> [(box.inputs, len(box.recipe)) for box in boxes_in(builder.nodes, chi, range(len(builder.nodes)))]
[((1, 2, 3), 3)]
"""

import heapq
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...bits.columns import all_rows, unpack_bits, variable
from ...bits.linear import dependencies
from ...logic.builder import Builder  # noqa: F401  For the example.
from ...logic.nodes import AND, XOR, Binary, Node, operands
from .recipes import Recipe

_MIN_INPUTS, _MAX_INPUTS, _MIN_ANDS, _ANDS_PER_OUTPUT = 3, 8, 3, 3
_MAX_CUT, _MAX_GATES, _MAX_CUTS = 48, 800, 4
# The search stops once it has failed this many times more often than it has found a box, and a few times more.
_FAILURES_PER_BOX, _FREE_FAILURES = 8, 600


class Box(NamedTuple):
    """The `outputs` are the `columns` of the `inputs`, of which the first is a row's lowest bit. All are nodes."""

    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    columns: tuple[int, ...]
    recipe: Recipe = ()


def is_bijection(columns: Sequence[int], width: int) -> bool:
    """True if the columns give each row another value."""
    return len(columns) == width and len(set(unpack_bits(columns, 1 << width).tolist())) == 1 << width


def boxes_in(nodes: Sequence[Node], literals: Sequence[int], usable: Collection[int]) -> list[Box]:
    """Only the ANDs in `usable` may be in a box."""
    finder, found, failures = _Finder(nodes, literals, usable), list[Box](), 0
    for index in reversed(range(len(nodes))):
        if index in finder.ands and failures <= _FREE_FAILURES + _FAILURES_PER_BOX * len(found):
            box = next(filter(None, map(finder.box, finder.cuts(index))), None)
            found += [box] if box else []
            failures += index in finder.ands
    return found


class _Finder:
    def __init__(self, nodes: Sequence[Node], literals: Sequence[int], usable: Collection[int]) -> None:
        self._nodes, self._taken = nodes, set[int]()
        self.ands = {index for index in usable if nodes[index].kind == AND}
        self._readers: list[list[int]] = [[] for _ in nodes]
        for index, node in enumerate(nodes):
            for operand in operands(node):
                self._readers[operand].append(index)
        self._results = {literal >> 1 for literal in literals}

    def _is_gate(self, index: int) -> bool:
        return index in self.ands or (self._nodes[index].kind == XOR and index not in self._taken)

    def cuts(self, root: int) -> Iterator[list[int]]:
        leaves = list(operands(self._nodes[root]))
        for leaf in leaves:
            partners = {other for k in self._readers[leaf] if k in self.ands for other in operands(self._nodes[k])}
            leaves += partners.difference(leaves)
            if len(leaves) > _MAX_INPUTS:
                break
        else:
            yield sorted(leaves)
        waiting, seen, ended, is_falling, left = [-root], {root}, list[int](), False, _MAX_CUTS
        while waiting and len(waiting) <= _MAX_CUT and len(seen) <= _MAX_GATES and len(ended) < _MAX_INPUTS and left:
            if not self._is_gate(index := -heapq.heappop(waiting)):
                ended.append(index)
                continue
            new = set(operands(self._nodes[index])) - seen
            if len(new) == 2 and is_falling and len(waiting) + len(ended) < _MAX_INPUTS:
                left -= 1
                yield sorted([index, *ended, *(-other for other in waiting)])
            is_falling = not new or (is_falling and len(new) == 1)
            seen |= new
            for other in new:
                heapq.heappush(waiting, -other)
        if len(waiting) + len(ended) <= _MAX_INPUTS:
            yield sorted([*ended, *(-other for other in waiting)])

    def box(self, leaves: list[int]) -> Box | None:
        if len(leaves) < _MIN_INPUTS:
            return None
        one, inside, recipe = all_rows(len(leaves)), set[int](), []
        tables = {leaf: variable(place, len(leaves)) for place, leaf in enumerate(leaves)}
        order = list(leaves)
        for known in order:
            for index in self._readers[known]:
                node = self._nodes[index]
                if index in tables or not isinstance(node, Binary) or not self._is_gate(index):
                    continue
                if node.first >> 1 in tables and node.second >> 1 in tables:
                    a, b = (tables[literal >> 1] ^ one * (literal & 1) for literal in node[1:])
                    tables[index] = a & b if node.kind == AND else a ^ b
                    recipe += [(a, b)] * (node.kind == AND)
                    inside.update([index] * (node.kind == AND or not inside.isdisjoint(operands(node))))
                    order.append(index)
        if len(recipe) < _MIN_ANDS:
            return None
        outputs = self._outputs(inside, tables, one)
        columns = tuple(tables[index] for index in outputs)
        if not (is_bijection(columns, len(leaves)) or len(recipe) >= _ANDS_PER_OUTPUT * len(outputs)):
            return None
        self._taken |= inside
        self.ands -= inside
        return Box(tuple(leaves), tuple(outputs), columns, tuple(recipe))

    def _outputs(self, inside: set[int], tables: dict[int, int], one: int) -> list[int]:
        """The nodes that are read outside. An XOR that the others already span is left outside too."""
        while True:
            outputs = sorted(k for k in inside if k in self._results or not inside.issuperset(self._readers[k]))
            spanned = [outputs[used.bit_length() - 2] for used in dependencies([one, *map(tables.get, outputs)])]  # type: ignore[list-item]
            extra = [k for k in spanned if self._nodes[k].kind == XOR and inside.isdisjoint(self._readers[k])]
            if not extra:
                return outputs
            inside.remove(extra[-1])
