"""Quick passes for ciphers and hashes, which are too long for a search.

A majority or a choice is one AND, however it is spelt: every function of three bits whose degree is 2 is. A table's
columns that are XORs of the others, or of its inputs, become XORs. Rows that two sums share are added up once. And a
sum that only one other sum reads is added up with it, so that it needs no register of its own.

>>> from pennylane_tsaikuo import Network
>>> majority = Network.from_expression("a & b | a & c | b & c")
>>> sum(node.kind == AND for node in with_single_ands(majority.nodes, 3, majority.results)[0])
1
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, lru_cache, reduce
from itertools import combinations

from ...bits.columns import bits_of, variable
from ...bits.linear import combine
from ...checking.network_to_program import Form
from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, BIT, SUM, TABLE, Binary, Node, extend, on_columns, operands, readers_in
from ..boxes.finding import is_bijection
from ..boxes.recipes import affine_span

_MAX_GATES = 7
_PARTS = [variable(0, 3), variable(1, 3), variable(2, 3), 0xFF]


def streamlined(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> Form:
    """After all these passes."""
    form = tuple(nodes), list(literals)
    for rewrite in (without_linear_columns, with_single_ands, with_shared_rows, with_joined_sums):
        form = rewrite(form[0], m, form[1])
    return form


def without_linear_columns(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> Form:
    """An equal network. A permutation that is not linear stays whole, so that it can be made in place."""
    tables = {index: node for index, node in enumerate(nodes) if node.kind == TABLE}
    found = {index: way for index, node in tables.items() if (way := _from_fewer(node.columns, len(node.literals)))}
    if not found:
        return tuple(nodes), list(literals)
    builder = Builder(m)

    def instead(index: int, copied: Callable[[int], int]) -> list[int] | None:
        if index not in found:
            return None
        (kept, masks), inputs = found[index], list(map(copied, tables[index].literals))
        parts = [1, *inputs, *(builder.table(inputs, kept) if kept else ())]
        return [reduce(builder.xor, (parts[place] for place in bits_of(mask)), 0) for mask in masks]

    return pruned(builder.nodes, m, builder.copy(nodes, builder.inputs, literals, instead))


@lru_cache(maxsize=1024)
def _from_fewer(columns: tuple[int, ...], width: int) -> tuple[list[int], list[int]] | None:
    """The columns to keep; and each column as a mask of 1, the inputs and those."""
    span, kept = affine_span(width), list[int]()
    for column in columns:
        kept += [column] * span.add(column, 2 << width + len(kept))
    if len(kept) == len(columns) or (kept and is_bijection(columns, width)):
        return None
    return kept, [span.reduced(column)[1] for column in columns]


def with_shared_rows(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> Form:
    """An equal network."""
    sums = {index: node for index, node in enumerate(nodes) if node.kind == SUM and len(node.terms) > 2 * node.width}
    latest: dict[tuple[int, int], int] = {}
    shared: dict[int, tuple[set[tuple[int, int]], int]] = {}
    for index, node in sums.items():
        for other, count in Counter(latest[term] for term in node.terms if term in latest).most_common(1):
            if other not in shared and sums[other].width == node.width and count >= 2 * node.width:
                shared[other] = shared[index] = set(node.terms) & set(sums[other].terms), sums[other].constant
        latest |= dict.fromkeys(node.terms, index)
    if not shared:
        return tuple(nodes), list(literals)
    builder = Builder(m)

    def instead(index: int, copied: Callable[[int], int]) -> list[int] | None:
        if index not in shared:
            return None
        node, (common, constant) = sums[index], shared[index]
        bits = builder.sum(constant, [(copied(2 * term), weight) for term, weight in sorted(common)], node.width)
        rest = [(copied(2 * term), weight) for term, weight in node.terms if (term, weight) not in common]
        return builder.sum(node.constant - constant, rest + [(bit, 1 << k) for k, bit in enumerate(bits)], node.width)

    return pruned(builder.nodes, m, builder.copy(nodes, builder.inputs, literals, instead))


def with_single_ands(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> Form:
    """An equal network."""
    readers = readers_in(nodes)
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
    """A gate of two leaves is opened first, however old: a majority may share it with the round before."""
    leaves, ands, own = {root}, 0, 0
    for _ in range(_MAX_GATES):
        gates = [leaf for leaf in leaves if isinstance(nodes[leaf], Binary)]
        if not gates or len(leaves) - len(gates) > 3:
            return None
        inside = [leaf for leaf in gates if leaves.issuperset(operands(nodes[leaf]))]
        node = nodes[last := max(inside or gates)]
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
    readers = readers_in(nodes, literals)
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
