"""Takes a shared literal out of clauses: (x or A) and (x or B) is x or (A and B), which saves an AND for each.

The most frequent literal is taken first, again and again (Brayton and McMullen 1982). With every literal negated, the
same serves the cubes of a PLA. O(clauses * literals).

>>> from pennylane_tsaikuo import Network
>>> formula = Network.from_expression("(x | a | b) & (x | c | d) & (x | e | f)")
>>> sum(node.kind == AND for node in factored(formula.nodes, 7, formula.results)[0])
6
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

from ...logic.builder import Builder, pruned
from ...logic.nodes import AND, Node, factors_of, readers_in

_MAX_CLAUSES = 5000
_MAX_DEPTH = 8


def factored(nodes: Sequence[Node], m: int, literals: Sequence[int]) -> tuple[tuple[Node, ...], list[int]]:
    """An equal network."""
    builder = Builder(m)
    readers = readers_in(nodes, literals)
    inner = {x >> 1 for node in nodes for x in factors_of(node) if not x & 1 and readers[x >> 1] == 1}

    def factors(index: int, shared_too: bool) -> list[int]:
        found: list[int] = []
        waiting = list(factors_of(nodes[index]))
        while waiting:
            literal = waiting.pop()
            is_opened = literal >> 1 in inner or (shared_too and len(found) + len(waiting) < _MAX_DEPTH)
            if is_opened and not literal & 1 and nodes[literal >> 1].kind == AND:
                waiting += factors_of(nodes[literal >> 1])
            else:
                found.append(literal)
        return found

    def instead(index: int, copied: Callable[[int], int]) -> int | None:
        if (
            nodes[index].kind != AND
            or index in inner
            or not 2 < len(conditions := factors(index, False)) <= _MAX_CLAUSES
        ):
            return None
        clauses = [
            frozenset(copied(x) ^ 1 for x in factors(literal >> 1, True))
            if literal & 1 and nodes[literal >> 1].kind == AND and readers[literal >> 1] == 1
            else frozenset([copied(literal)])
            for literal in sorted(conditions)
        ]
        return _conjunction(builder, clauses, 0) if sum(map(len, clauses)) > len(frozenset().union(*clauses)) else None

    literals = builder.copy(nodes, builder.inputs, literals, instead)
    return pruned(builder.nodes, m, literals)


def _conjunction(builder: Builder, clauses: list[frozenset[int]], depth: int) -> int:
    holding: dict[int, set[int]] = defaultdict(set)
    for number, clause in enumerate(clauses):
        for literal in clause:
            holding[literal].add(number)
    parts, left = [], set(range(len(clauses)))
    while (
        holding
        and depth < _MAX_DEPTH
        and len(group := holding[best := max(holding, key=lambda x: len(holding[x]))]) > 1
    ):
        chosen = sorted(group)
        parts.append(builder.or_(best, _conjunction(builder, [clauses[n] - {best} for n in chosen], depth + 1)))
        left.difference_update(chosen)
        for number in chosen:
            for literal in clauses[number]:
                holding[literal].discard(number)
    return builder.all_([*(builder.any_(sorted(clauses[number])) for number in sorted(left)), *parts])
