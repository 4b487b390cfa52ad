"""Builds a network node by node. Equal nodes are shared, and constants are folded in as they arrive.

>>> builder = Builder(2)
>>> a, b = builder.inputs
>>> builder.xor(builder.xor(a, b), b) == a, builder.and_(a, a ^ 1), builder.mux(a, b, b ^ 1) == builder.xor(a, b) ^ 1
(True, 0, True)
"""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import reduce

from ..bits.columns import all_rows, cofactors, variable
from ..errors import TsaiKuoError
from ..limits import MAX_NODES
from .calls import Action
from .nodes import (
    AND,
    BIT,
    CALL,
    FALSE,
    INPUT,
    SUM,
    TABLE,
    TRUE,
    XOR,
    Algebra,
    Binary,
    Bit,
    Call,
    Input,
    Node,
    Sum,
    Table,
    cone,
    heap_of,
    look_up,
    on_columns,
)

# A lookup on so few bits is better as gates, which rewriting can see into.
_MAX_EXPANDED_LOOKUP = 2


class TooManyNodes(TsaiKuoError):
    """A network past the limit."""


class Builder:
    """A growing list of nodes. Its methods take and give literals."""

    def __init__(self, num_inputs: int, most: int | None = None) -> None:
        self.nodes: list[Node] = [Input()] * (num_inputs + 1)
        self.inputs = list(range(2, 2 * num_inputs + 2, 2))
        self.algebra = Algebra(self.and_, self.xor, TRUE)
        self.size, self._most = 0, min(most or MAX_NODES, MAX_NODES)
        self._known: dict[Node, int] = {}

    def and_(self, a: int, b: int) -> int:
        """a and b."""
        if a > b:
            a, b = b, a
        if a <= TRUE or a >> 1 == b >> 1:
            return b if a in (TRUE, b) else FALSE
        later = self.nodes[b >> 1]
        if later.kind == AND:
            if a ^ 1 in (later.first, later.second):
                return a if b & 1 else FALSE
            if a in (later.first, later.second):
                return self.and_(a, later.first ^ later.second ^ a ^ 1) if b & 1 else b
        return self._add(Binary(AND, a, b))

    def or_(self, a: int, b: int) -> int:
        """a or b."""
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        """a ^ b."""
        negated = (a ^ b) & 1
        a, b = (a & ~1, b & ~1) if a < b else (b & ~1, a & ~1)
        if not a or a == b:
            return a ^ b ^ negated
        later = self.nodes[b >> 1]
        if later.kind == XOR and a in (later.first, later.second):
            return later.first ^ later.second ^ a ^ negated
        return self._add(Binary(XOR, a, b)) ^ negated

    def mux(self, condition: int, yes: int, no: int) -> int:
        """yes if condition else no."""
        if yes >> 1 == condition >> 1:
            yes = int(yes == condition)
        if no >> 1 == condition >> 1:
            no = int(no != condition)
        if yes <= TRUE and yes != no:
            return self.or_(condition, no) if yes else self.and_(condition ^ 1, no)
        if no <= TRUE and yes != no:
            return self.or_(condition ^ 1, yes) if no else self.and_(condition, yes)
        # Where one side is the other with a change, the result is too, and so can be made in place.
        if yes < no:
            condition, yes, no = condition ^ 1, no, yes
        return self.xor(no, self.and_(condition, self.xor(yes, no)))

    def all_(self, literals: Iterable[int]) -> int:
        """The AND of them all."""
        return reduce(self.and_, literals, TRUE)

    def any_(self, literals: Iterable[int]) -> int:
        """The OR of them all."""
        return reduce(self.or_, literals, FALSE)

    def sum(self, constant: int, terms: Iterable[tuple[int, int]], width: int) -> list[int]:
        """The low bits, lowest first, of constant + the sum of weight * literal over (literal, weight)."""
        constant, folded = fold_terms(constant, terms, width)
        if (bits := self.without_carries(constant, folded, width)) is not None:
            return bits
        # Low places that hold one bit or none give no carry, and stay out of the node.
        low: list[int] = []
        rising = sorted(folded.items(), key=lambda term: term[1] & -term[1], reverse=True)
        while True:
            place = len(low)
            here = [term for term in rising[-2:] if term[1] >> place & 1 and not term[1] & (1 << place) - 1]
            if not here:
                low.append(constant >> place & 1)
                continue
            weight = here[0][1]
            if len(here) > 1 or abs(weight) != 1 << place or constant >> place & 1 != (weight < 0):
                break
            low.append(2 * rising.pop()[0] + (weight < 0))
        ordered = tuple(sorted((node, weight >> place) for node, weight in rising))
        size = sum(weight.bit_count() for _, weight in ordered)
        return low + self._results(Sum(SUM, constant >> place, ordered, width - place), width - place, size)

    def without_carries(self, constant: int, terms: Mapping[int, int], width: int) -> list[int] | None:
        """The bits of a sum of nodes that needs no adder; otherwise None."""
        if len(terms) == 1:
            [(node, weight)] = terms.items()
            return [self.mux(2 * node, constant + weight >> k & 1, constant >> k & 1) for k in range(width)]
        constant, heap = heap_of(constant, terms.values(), width)
        if any(len(entries) + (constant >> place & 1) > 1 for place, entries in enumerate(heap[:-1])):
            return None
        nodes = list(terms)
        return [
            reduce(self.xor, (2 * nodes[index] + negated for index, negated in entries), constant >> place & 1)
            for place, entries in enumerate(heap)
        ]

    def table(self, literals: Sequence[int], columns: Sequence[int]) -> list[int]:
        """Each column's entry on the row whose bit i is literal i."""
        read = sorted({literal >> 1 for literal in literals} - {0})
        if [2 * node for node in read] != list(literals):
            columns = _on_nodes(literals, columns, read)
        width = len(read)
        if unused := [k for k in range(width) if all(_ignores(column, k, width) for column in columns)]:
            return self.table([0 if k in unused else 2 * node for k, node in enumerate(read)], columns)
        literals = [2 * node for node in read]
        if width <= _MAX_EXPANDED_LOOKUP:
            return look_up(literals, columns, self.algebra)
        plain = {0: FALSE} | {variable(k, width): literal for k, literal in enumerate(literals)}
        evened = [column ^ all_rows(width) * (column & 1) for column in columns]
        if kept := tuple(dict.fromkeys(column for column in evened if column not in plain)):
            size = len(kept) << max(width - 4, 0)
            plain |= zip(kept, self._results(Table(TABLE, tuple(literals), kept), len(kept), size))
        return [plain[even] ^ column & 1 for even, column in zip(evened, columns)]

    def call(self, action: Action, literals: Sequence[int]) -> list[int]:
        """The bits of a whole operation, lowest first."""
        return self._results(Call(CALL, tuple(literals), action), action.width, len(literals))

    def copy(
        self,
        nodes: Sequence[Node],
        inputs: Sequence[int],
        literals: Sequence[int],
        instead: Callable[[int, Callable[[int], int]], int | list[int] | None] | None = None,
        known: dict[int, int] | None = None,
    ) -> list[int]:
        """Copies in what some literals of another network need, each sum only as wide as it is read.

        `instead(node, copied)` may give something else for a node, where `copied` maps earlier literals. `known`
        has the literal of each node that is there already, and gains those that are copied.
        """
        order, read = _needed(nodes, literals, known or ())
        new = {} if known is None else known
        new |= enumerate([FALSE, *inputs])
        results: dict[int, Mapping[int, int] | Sequence[int]] = {}

        def copied(literal: int) -> int:
            return new[literal >> 1] ^ literal & 1

        for index in order:
            node = nodes[index]
            if node.kind == INPUT:
                continue
            if instead and (other := instead(index, copied)) is not None:
                if isinstance(other, list):
                    results[index] = other
                else:
                    new[index] = other
            elif isinstance(node, Binary):
                new[index] = (self.and_ if node.kind == AND else self.xor)(copied(node.first), copied(node.second))
            elif node.kind == BIT:
                new[index] = results[node.whole][node.place]
            elif node.kind == SUM:
                terms = [(new[term], weight) for term, weight in node.terms if term in new]
                results[index] = self.sum(node.constant, terms, max(read[index]) + 1)
            elif node.kind == CALL:
                results[index] = self.call(node.action, [copied(literal) for literal in node.literals])
            else:
                wanted = sorted(read[index])
                found = self.table([copied(literal) for literal in node.literals], [node.columns[k] for k in wanted])
                results[index] = dict(zip(wanted, found))
        return [copied(literal) for literal in literals]

    def _results(self, node: Node, count: int, size: int) -> list[int]:
        parent = self._add(node, size) >> 1
        return [self._add(Bit(BIT, parent, k)) for k in range(count)]

    def _add(self, node: Node, size: int = 1) -> int:
        literal = self._known.get(node)
        if literal is None:
            self.size += size
            if self.size > self._most:
                raise TooManyNodes(
                    f"The network needs more than the limit of {MAX_NODES:,} nodes. "
                    "Use fewer bits, mask values that grow, or split the function into smaller oracles."
                )
            literal = self._known[node] = 2 * len(self.nodes)
            self.nodes.append(node)
        return literal


def fold_terms(constant: int, terms: Iterable[tuple[int, int]], width: int) -> tuple[int, dict[int, int]]:
    """A sum over literals as one over distinct nodes, with the weights nearest to 0 modulo 2^width."""
    folded: dict[int, int] = {}
    for literal, weight in terms:
        if literal & 1:
            constant, weight = constant + weight, -weight
        if literal > TRUE:
            folded[literal >> 1] = folded.get(literal >> 1, 0) + weight
    mask = (1 << width) - 1
    kept = {node: w & mask if w > 0 else -(-w & mask) for node, w in folded.items() if w & mask}
    for node, weight in kept.items():
        if abs(weight) > mask >> 1 and (other := weight - (mask + 1) * (1 if weight > 0 else -1)):
            kept[node] = min(weight, other, key=int.bit_count)
    return constant & mask, kept


def pruned(nodes: Sequence[Node], num_inputs: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
    """Only the nodes that the literals need, numbered anew in the same order, and the literals among them."""
    builder = Builder(num_inputs)
    literals = builder.copy(nodes, builder.inputs, literals)
    order = cone(builder.nodes, [*range(num_inputs + 1), *(literal >> 1 for literal in literals)])
    place = {node: index for index, node in enumerate(order)}

    def moved(literal: int) -> int:
        return 2 * place[literal >> 1] + (literal & 1)

    kept = []
    for node in map(builder.nodes.__getitem__, order):
        if isinstance(node, Binary):
            node = Binary(node.kind, moved(node.first), moved(node.second))
        elif node.kind == SUM:
            node = node._replace(terms=tuple((place[term], weight) for term, weight in node.terms))
        elif isinstance(node, Table | Call):
            node = node._replace(literals=tuple(map(moved, node.literals)))
        elif node.kind == BIT:
            node = Bit(BIT, place[node.whole], node.place)
        kept.append(node)
    return tuple(kept), [moved(literal) for literal in literals]


def _needed(
    nodes: Sequence[Node], literals: Sequence[int], known: Container[int]
) -> tuple[list[int], dict[int, set[int]]]:
    """The cone in order, without the terms that lie above a sum's highest read bit; and the bits that are read."""
    needed = {literal >> 1 for literal in literals}
    read: dict[int, set[int]] = {}
    for index in range(max(needed, default=0), 0, -1):
        if index not in needed or index in known:
            continue
        node = nodes[index]
        if isinstance(node, Binary):
            needed.add(node.first >> 1)
            needed.add(node.second >> 1)
        elif node.kind == BIT:
            needed.add(node.whole)
            read.setdefault(node.whole, set()).add(node.place)
        elif node.kind == SUM:
            mask = (2 << max(read[index])) - 1
            needed.update(term for term, weight in node.terms if weight & mask)
        elif isinstance(node, Table | Call):
            needed.update(literal >> 1 for literal in node.literals)
    return sorted(index for index in needed if index not in known), read


def _ignores(column: int, bit: int, width: int) -> bool:
    low, high = cofactors(column, bit, width)
    return low == high


def _on_nodes(literals: Sequence[int], columns: Sequence[int], read: Sequence[int]) -> list[int]:
    """The same columns over distinct plain nodes, where the literals may be constant, negated or repeated."""
    algebra = on_columns(1 << len(read))
    values = {0: 0} | {node: variable(k, len(read)) for k, node in enumerate(read)}
    return look_up([values[literal >> 1] ^ algebra.one * (literal & 1) for literal in literals], columns, algebra)
