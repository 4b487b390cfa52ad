"""The nodes of a network, and what each computes.

Node 0 is the constant 0, and nodes 1 to m are the inputs in wire order. A literal is twice a node's number, plus 1
if it is negated. Every other node is a `Binary`, a `Sum`, a `Table`, a `Call` or a `Bit`, and reads earlier ones.

The meaning is given once, for any `Algebra`: on columns it simulates many rows at a time, and on the literals of
another network it expands sums and lookups into gates.

>>> nodes = [Input()] * 3 + [Sum(SUM, 1, ((1, 1), (2, 2)), 3), Bit(BIT, 3, 2)]  # the top bit of 1 + a + 2b
>>> bin(evaluate(nodes, [0b1010, 0b1100], [2 * 4], on_columns(4))[0])
'0b1000'
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Final, Literal, NamedTuple

from ..bits.columns import all_rows, bits_of
from .calls import Action
from .samples import columns_of, rows_of

INPUT: Final = 0
AND: Final = 1
XOR: Final = 2
SUM: Final = 3
TABLE: Final = 4
BIT: Final = 5
CALL: Final = 6
FALSE, TRUE = 0, 1

Terms = tuple[tuple[int, int], ...]


class Input(NamedTuple):
    """The constant 0, or one input bit."""

    kind: Literal[0] = INPUT


class Binary(NamedTuple):
    """The AND or the XOR of two literals."""

    kind: Literal[1, 2]
    first: int
    second: int


class Sum(NamedTuple):
    """`constant` + the sum of weight * node over the (node, weight) in `terms`, modulo 2^width."""

    kind: Literal[3]
    constant: int
    terms: Terms
    width: int


class Table(NamedTuple):
    """A lookup, where literal i is bit i of the row, and each column is one result."""

    kind: Literal[4]
    literals: tuple[int, ...]
    columns: tuple[int, ...]


class Call(NamedTuple):
    """A whole operation on words. It stands only in an outline, which is run on columns alone."""

    kind: Literal[6]
    literals: tuple[int, ...]
    action: Action


class Bit(NamedTuple):
    """One result of the node `whole`, which is a `Sum`, a `Table` or a `Call`."""

    kind: Literal[5]
    whole: int
    place: int


Node = Input | Binary | Sum | Table | Call | Bit
"""Nodes are shared by equality, and tuples of two classes can be equal. So each starts with its kind."""


class Algebra(NamedTuple):
    """Bits of some kind, of which 0 is false and `one` is true."""

    and_: Callable[[int, int], int]
    xor: Callable[[int, int], int]
    one: int


def on_columns(rows: int) -> Algebra:
    """Bits that are columns of `rows` rows."""
    return Algebra(operator.and_, operator.xor, (1 << rows) - 1)


def operands(node: Node) -> Iterable[int]:
    """The nodes that a node reads."""
    if isinstance(node, Binary):
        return node.first >> 1, node.second >> 1
    if node.kind == SUM:
        return [term for term, _ in node.terms]
    if isinstance(node, Table | Call):
        return [literal >> 1 for literal in node.literals]
    return (node.whole,) if node.kind == BIT else ()


def readers_in(nodes: Iterable[Node], results: Iterable[int] = ()) -> Counter[int]:
    """How often each node is read, by other nodes and by the literals in `results`."""
    return Counter(chain((operand for node in nodes for operand in operands(node)), (bit >> 1 for bit in results)))


def factors_of(node: Node) -> tuple[int, ...]:
    """The two literals of an AND. Any other node has none."""
    return (node.first, node.second) if node.kind == AND else ()


def cone(nodes: Sequence[Node], roots: Iterable[int], known: Any = ()) -> list[int]:
    """The nodes that the roots need, in order, stopping at those in `known`."""
    waiting = [root for root in roots if root not in known]
    found = set(waiting)
    while waiting:
        for operand in operands(nodes[waiting.pop()]):
            if operand not in found and operand not in known:
                found.add(operand)
                waiting.append(operand)
    return sorted(found)


def signed_digits(weight: int, width: int) -> Iterator[tuple[int, bool]]:
    """A weight modulo 2^width as few powers of two, each with whether it is subtracted.

    >>> list(signed_digits(15, 8))
    [(0, True), (4, False)]
    """
    size, mask = abs(weight), (1 << width) - 1
    added, subtracted = (3 * size & ~size) >> 1 & mask, (size & ~(3 * size)) >> 1 & mask
    if (added | subtracted).bit_count() >= (size & mask).bit_count():
        added, subtracted = size & mask, 0
    return ((place, bool(subtracted >> place & 1) != (weight < 0)) for place in bits_of(added | subtracted))


def heap_of(constant: int, weights: Iterable[int], width: int) -> tuple[int, list[list[tuple[int, bool]]]]:
    """A sum as a constant and, for each place, the (term's index, negated) bits to add there."""
    heap: list[list[tuple[int, bool]]] = [[] for _ in range(width)]
    for index, weight in enumerate(weights):
        for place, negated in signed_digits(weight, width):
            heap[place].append((index, negated))
            constant -= negated << place
    return constant % (1 << width), heap


def add_up(constant: int, terms: Sequence[tuple[int, int]], width: int, algebra: Algebra) -> list[int]:
    """The bits, lowest first, of constant + the sum of weight * bit over (bit, weight)."""
    and_, xor, one = algebra
    constant, heap = heap_of(constant, (weight for _, weight in terms), width)
    result: list[int] = []
    carries: list[int] = []
    for place, entries in enumerate(heap):
        bits = carries + [xor(terms[index][0], one) if negated else terms[index][0] for index, negated in entries]
        bits += [one] * (constant >> place & 1)
        total, carries = bits[0] if bits else 0, []
        for first, second in zip(bits[1::2], [*bits[2::2], 0]):
            mixed = xor(total, first)
            if place + 1 < width:
                carries.append(xor(first, and_(mixed, xor(first, second))))
            total = xor(mixed, second)
        result.append(total)
    return result


def look_up(bits: Sequence[int], columns: Iterable[int], algebra: Algebra) -> list[int]:
    """Each column's entry on the row that the bits spell, by Davio's expansion with equal parts shared."""
    and_, xor, one = algebra
    known: dict[tuple[int, int], int] = {}

    def entry(column: int, width: int) -> int:
        if not column or not width:
            return one if column else 0
        if column & 1:
            return xor(entry(column ^ all_rows(width), width), one)
        if (column, width) not in known:
            low, high = column & all_rows(width - 1), column >> (1 << width - 1)
            known[column, width] = xor(entry(low, width - 1), and_(bits[width - 1], entry(low ^ high, width - 1)))
        return known[column, width]

    return [entry(column, len(bits)) for column in columns]


def extend(values: dict[int, Any], nodes: Sequence[Node], literals: Sequence[int], algebra: Algebra) -> list[int]:
    """The literals' values. `values` holds node 0 and the inputs, and keeps all that is worked out."""
    and_, xor, one = algebra

    def value(literal: int) -> int:
        return xor(values[literal >> 1], one) if literal & 1 else values[literal >> 1]

    for index in cone(nodes, (literal >> 1 for literal in literals), values):
        node = nodes[index]
        if isinstance(node, Binary):
            values[index] = (and_ if node.kind == AND else xor)(value(node.first), value(node.second))
        elif node.kind == BIT:
            values[index] = values[node.whole][node.place]
        elif node.kind == SUM:
            terms = [(values[term], weight) for term, weight in node.terms]
            values[index] = add_up(node.constant, terms, node.width, algebra)
        elif node.kind == TABLE:
            values[index] = look_up([value(literal) for literal in node.literals], node.columns, algebra)
        elif node.kind == CALL:
            rows = rows_of([value(literal) for literal in node.literals][::-1], one.bit_length())
            values[index] = columns_of(list(map(node.action.value, rows)), node.action.width)[::-1]
    return [value(literal) for literal in literals]


def evaluate(nodes: Sequence[Node], inputs: Sequence[int], literals: Sequence[int], algebra: Algebra) -> list[int]:
    """The literals' values, given those of the inputs."""
    return extend(dict(enumerate([0, *inputs])), nodes, literals, algebra)
