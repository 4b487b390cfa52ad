"""Two quick passes for hashes, which are too long for a search.

A majority or a choice is one AND, however it is spelt: every function of three bits whose degree is 2 is. And a sum
that only one other sum reads is added up with it, so that it needs no register of its own.

>>> from pennylane_tsaikuo import Network
>>> majority = Network.from_expression("a & b | a & c | b & c")
>>> sum(node.kind == AND for node in with_single_ands(majority.nodes, 3, majority.results)[0])
1
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, reduce
from itertools import combinations

from ...bits.columns import bits_of, variable
from ...bits.linear import combine
from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, BIT, SUM, Binary, Node, extend, on_columns, operands

Form = tuple[tuple[Node, ...], list[int]]

_MAX_GATES = 7
_PARTS = [variable(0, 3), variable(1, 3), variable(2, 3), 0xFF]


def with_single_ands(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> Form:
    """An equal network."""
    readers = Counter(operand for node in nodes for operand in operands(node))
    near: set[int] = set()
    found = {}
    for index, node in enumerate(nodes):
        if isinstance(node, Binary):
            first, second = node.first >> 1, node.second >> 1
            is_joining = first in near and second in near and AND in (nodes[first].kind, nodes[second].kind)
            if is_joining and (change := _as_one_and(nodes, index, readers)):
                found[index] = change
            if node.kind == AND or AND in (nodes[first].kind, nodes[second].kind):
                near.add(index)
    if not found:
        return tuple(nodes), list(literals)
    builder = Builder(m)

    def instead(index: int, copied: Callable[[int], int]) -> int | None:
        if index not in found:
            return None
        parts = [*(copied(2 * leaf) for leaf in found[index][0]), 1]
        a, b, rest = (reduce(builder.xor, (parts[k] for k in bits_of(mask)), 0) for mask in found[index][1])
        return builder.xor(rest, builder.and_(a, b))

    return pruned(builder.nodes, m, builder.copy(nodes, builder.inputs, literals, instead))


def _as_one_and(nodes: Sequence[Node], root: int, readers: Counter[int]) -> tuple[list[int], tuple[int, ...]] | None:
    leaves, ands, own = {root}, 0, 0
    for _ in range(_MAX_GATES):
        if not isinstance(node := nodes[last := max(leaves)], Binary):
            return None
        leaves = leaves - {last} | set(operands(node))
        ands, own = ands + (node.kind == AND), own + (node.kind == AND and readers[last] <= 1)
        if len(leaves) == 3 and ands > 1 and own:
            [column] = extend(dict(zip(sorted(leaves), _PARTS)), nodes, [2 * root], on_columns(8))
            if column in _one_and():
                return sorted(leaves), _one_and()[column]
    return None


@cache
def _one_and() -> dict[int, tuple[int, ...]]:
    """For each column, the two factors and the rest, as masks of the parts."""
    ways = [(*pair, rest) for pair in combinations(range(16), 2) for rest in range(16)]
    ways.sort(key=lambda way: -sum((mask & 7).bit_count() for mask in way))
    return {combine(_PARTS, a) & combine(_PARTS, b) ^ combine(_PARTS, rest): (a, b, rest) for a, b, rest in ways}


def with_joined_sums(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> Form:
    """An equal network."""
    readers = Counter(operand for node in nodes for operand in operands(node))
    readers.update(literal >> 1 for literal in literals)
    bits: dict[int, dict[int, int]] = {}
    changed = list(nodes)
    for index, node in enumerate(nodes):
        if node.kind == BIT and readers[index] == 1:
            bits.setdefault(node.whole, {})[node.place] = index
        if node.kind != SUM:
            continue
        weights, constant, size = Counter(dict(node.terms)), node.constant, 1 << node.width
        for whole in {bit.whole for term in weights if (bit := nodes[term]).kind == BIT}:
            inner, own = changed[whole], bits.get(whole, {})
            if inner.kind != SUM or len(own) < inner.width or (scale := weights[own[0]]).bit_count() != 1:
                continue
            if (
                not any((weights[bit] - (scale << k)) % size for k, bit in own.items())
                and not (scale << len(own)) % size
            ):
                weights.subtract({bit: weights[bit] for bit in own.values()})
                weights.update({term: scale * weight for term, weight in inner.terms})
                constant += scale * inner.constant
        changed[index] = node._replace(constant=constant, terms=tuple(pair for pair in weights.items() if pair[1]))
    is_same = all(new.terms == old.terms for new, old in zip(changed, nodes) if new.kind == SUM and old.kind == SUM)
    return (tuple(nodes), list(literals)) if is_same else pruned(changed, m, literals)
