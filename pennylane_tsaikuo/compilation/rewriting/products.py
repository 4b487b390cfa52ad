"""Takes the ANDs out of a product: since 2ab = a + b - (a ^ b), twice the sum has only XORs for terms.

An XOR needs neither a wire nor a T gate, and the plain terms of a whole product come to two more rows. This is the
add-or-subtract multiplier (Litinski 2024), for any sum of ANDs: squares and quadratic forms too.

>>> builder = Builder(16)
>>> a, b = builder.inputs[:8], builder.inputs[8:]
>>> bits = builder.sum(0, [(builder.and_(a[i], b[j]), 1 << i + j) for i in range(8) for j in range(8)], 16)
>>> nodes, _ = without_products(builder.nodes, 16, bits)
>>> sum(node.kind == AND for node in nodes)
1
"""

from collections.abc import Callable, Sequence

from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, BIT, SUM, XOR, Node, factors_of, operands, readers_in

# The ANDs must outnumber their factors by this much for the two more rows to pay.
_MIN_RATIO = 1.4


def without_products(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network."""
    builder = Builder(m)
    readers = readers_in(nodes)

    def instead(index: int, copied: Callable[[int], int]) -> list[int] | None:
        node = nodes[index]
        if node.kind != SUM:
            return None
        terms = node.terms
        products = {term for term, _ in terms if nodes[term].kind == AND and readers[term] == 1}
        if len(products) < _MIN_RATIO * len({factor for term in products for factor in operands(nodes[term])}) + 1:
            return None
        doubled = []
        for term, weight in terms:
            if term in products:
                a, b = map(copied, factors_of(nodes[term]))
                doubled += [(a, weight), (b, weight), (builder.xor(a, b), -weight)]
            else:
                doubled.append((copied(2 * term), 2 * weight))
        return builder.sum(2 * node.constant, doubled, node.width + 1)[1:]

    literals = builder.copy(nodes, builder.inputs, literals, instead)
    return pruned(builder.nodes, m, literals)


def doubled_sums(nodes: Sequence[Node]) -> set[int]:
    """The sums whose lowest bit is not read and is 0 on every input, as its parities cancel."""
    read = {node.whole for node in nodes if node.kind == BIT and not node.place}
    found = set()
    for index, node in enumerate(nodes):
        if node.kind == SUM and index not in read and not node.constant & 1:
            odd = {term for term, weight in node.terms if weight & 1}
            while odd and nodes[last := max(odd)].kind == XOR:
                odd ^= {last, *operands(nodes[last])}
            if not odd:
                found.add(index)
    return found
