"""Finds conditional swaps, so that each is one Toffoli in place, and shares their comparisons.

The two sides of a swap are a ^ cd and b ^ cd, where d = a ^ b. So the second is the first ^ d, which reads neither a
nor b. And where c compares the words of which a and b are bits, it does not matter what c is on a tie.

>>> from pennylane_tsaikuo import Network
>>> builder = Builder(3)
>>> c, a, b = builder.inputs
>>> nodes, _ = with_swaps(builder.nodes, 3, [builder.mux(c, b, a), builder.mux(c, a, b)])
>>> [sum(node.kind == AND for node in given) for given in (builder.nodes, nodes)]
[2, 1]
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, BIT, SUM, XOR, Binary, Node, heap_of, operands, readers_in


class _Choice(NamedTuple):
    """A node that is `base`, changed by `difference` where the condition holds."""

    condition: int
    difference: int
    base: int


class _Comparison(NamedTuple):
    """Those with equal `places` differ only on a tie, once they are `negated`. `pairs` are the nodes of each place."""

    places: frozenset[tuple[int, int]]
    negated: int
    pairs: set[frozenset[int]]


def with_swaps(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network."""
    choices = {index: choice for index, node in enumerate(nodes) if (choice := _as_choice(nodes, node))}
    readers = readers_in(nodes, literals)
    readers.subtract(choice.condition >> 1 for choice in choices.values())
    comparisons = {index: found for index in range(len(nodes)) if (found := _as_comparison(nodes, index))}
    # One that is needed for its own sake is the best to share.
    shared = {comparisons[index].places: index for index in sorted(comparisons, key=lambda k: (readers[k] > 0, -k))}
    builder, known = Builder(m), dict[int, int]()
    made: dict[tuple[int, int], tuple[int, int]] = {}

    def instead(index: int, copied: Callable[[int], int]) -> int | None:
        if index not in choices:
            return None
        condition, difference, base = choices[index]
        pair, own = frozenset(operands(nodes[difference >> 1])), comparisons.get(condition >> 1)
        if own and pair in own.pairs and _is_unequal(own, nodes[difference >> 1], difference):
            other = shared[own.places]
            condition = 2 * other ^ condition & 1 ^ own.negated ^ comparisons[other].negated
        # Its value, as the lower node of the pair under the plain condition, and then that or the other side.
        is_other = (base >> 1 != min(pair)) ^ condition & 1
        key = condition >> 1, difference
        if key not in made:
            product = builder.and_(copied(condition & ~1), copied(difference))
            made[key] = is_other, builder.xor(product, copied(2 * (max(pair) if is_other else min(pair))))
        first_is_other, value = made[key]
        value = value if is_other == first_is_other else builder.xor(value, copied(difference & ~1))
        return value ^ base & 1 ^ condition & difference & 1

    builder.copy(nodes, builder.inputs, [2 * index for index in shared.values()], instead, known)
    literals = builder.copy(nodes, builder.inputs, literals, instead, known)
    return pruned(builder.nodes, m, literals)


def _as_choice(nodes: Sequence[Node], node: Node) -> _Choice | None:
    if node.kind != XOR:
        return None
    for base, changed in ((node.first, node.second), (node.second, node.first)):
        if not changed & 1 and (product := nodes[changed >> 1]).kind == AND:
            for condition, difference in ((product.first, product.second), (product.second, product.first)):
                inner = nodes[difference >> 1]
                if inner.kind == XOR and base >> 1 in operands(inner):
                    return _Choice(condition, difference, base)
    return None


def _as_comparison(nodes: Sequence[Node], index: int) -> _Comparison | None:
    """The carry out of two rows. A carry that comes in matters only where the two differ in every place."""
    bit = nodes[index]
    if bit.kind != BIT or (node := nodes[bit.whole]).kind != SUM or bit.place != node.width - 1:
        return None
    constant, (*rows, top) = heap_of(node.constant, [weight for _, weight in node.terms], node.width)
    if top or constant % (1 << bit.place) > 1 or any(len(row) != 2 for row in rows):
        return None
    places = [(place, 2 * node.terms[k][0] + negated) for place, row in enumerate(rows) for k, negated in row]
    flipped = min(places)[1] & 1
    pairs = {frozenset(node.terms[k][0] for k, _ in row) for row in rows}
    return _Comparison(
        frozenset((p, literal ^ flipped) for p, literal in places), flipped ^ constant >> bit.place, pairs
    )


def _is_unequal(comparison: _Comparison, inner: Node, difference: int) -> bool:
    """True if, where the difference holds, the two rows have equal bits in its place: so the words are not tied."""
    assert isinstance(inner, Binary)
    pair = set(operands(inner))
    both = [(place, literal) for place, literal in comparison.places if literal >> 1 in pair]
    return len(both) == 2 and (both[0][1] ^ both[1][1] ^ difference ^ inner.first ^ inner.second) & 1 == 1
