"""Between gates and lookups: a small cone becomes one lookup for the table engine, and a lookup becomes gates.

A cone that reads few inputs leaves no garbage as a lookup, and arithmetic on narrow words is often cheaper so.

>>> from pennylane_tsaikuo import Network
>>> formula = Network.from_expression("a & b | c & d | a & ~d")
>>> nodes, literals = collapsed(formula.nodes, 4, formula.results, 4)
>>> len(nodes[5:]), nodes[5].kind == TABLE
(2, True)
"""

from collections.abc import Callable, Sequence

from ...bits.columns import variable
from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, INPUT, SUM, TABLE, Node, cone, extend, look_up, on_columns, operands

_MIN_COLLAPSED_ANDS = 2


def collapsed(nodes: Sequence[Node], m: int, literals: Sequence[int], most: int) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network, in which each largest cone of up to `most` inputs is a lookup."""
    supports: list[frozenset[int] | None] = []
    tops = {literal >> 1 for literal in literals}
    for index, node in enumerate(nodes):
        parts = [supports[operand] for operand in operands(node)]
        support = frozenset([index]) if node.kind == INPUT else frozenset().union(*(part for part in parts if part))
        supports.append(support if len(support) <= most and None not in parts else None)
        if supports[-1] is None:
            tops.update(operands(node))
    builder = Builder(m)

    def instead(index: int, copied: Callable[[int], int]) -> int | None:
        if index not in tops or (support := supports[index]) is None:
            return None
        gates = [nodes[k] for k in cone(nodes, [index]) if nodes[k].kind in (AND, SUM, TABLE)]
        is_lookup = [gate.kind for gate in gates] == [TABLE]
        if is_lookup or sum(map(_ands_in, gates)) < max(_MIN_COLLAPSED_ANDS, len(support) - 1):
            return None
        inputs = sorted(support)
        known = {0: 0} | {node: variable(place, len(inputs)) for place, node in enumerate(inputs)}
        columns = extend(known, nodes, [2 * index], on_columns(1 << len(inputs)))
        return builder.table([2 * node for node in inputs], columns)[0]

    literals = builder.copy(nodes, builder.inputs, literals, instead)
    return pruned(builder.nodes, m, literals)


def _ands_in(node: Node) -> int:
    """A low estimate."""
    return max(len(node.literals) - 3, 1) if node.kind == TABLE else _MIN_COLLAPSED_ANDS if node.kind == SUM else 1


def expanded(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network without lookups."""
    builder = Builder(m)

    def instead(index: int, copied: Callable[[int], int]) -> list[int] | None:
        node = nodes[index]
        return (
            look_up([copied(x) for x in node.literals], node.columns, builder.algebra) if node.kind == TABLE else None
        )

    literals = builder.copy(nodes, builder.inputs, literals, instead)
    return pruned(builder.nodes, m, literals)
