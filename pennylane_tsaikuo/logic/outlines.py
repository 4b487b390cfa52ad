"""Builds a network's outline: the same results, with a `Call` in place of the gates of each whole operation."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .builder import Builder, pruned
from .calls import Action, Affine, Euclid
from .network import Outline
from .nodes import CALL, Node, operands


class Whole(NamedTuple):
    """`bits`, lowest first, are the action on some literals, which the nodes up to `last` decide.

    For `Euclid` they are the inverse that it leads to.
    """

    action: Action
    literals: Sequence[int]
    bits: Sequence[int]
    last: int


def outline_of(nodes: Sequence[Node], m: int, results: Sequence[int], wholes: Iterable[Whole]) -> Outline | None:
    """None if the results need no such operation."""
    makers: dict[int, tuple[Whole, int]] = {}
    for whole in sorted(wholes, key=lambda whole: max(whole.bits, default=0) >> 1, reverse=True):
        places = enumerate(whole.bits[: whole.action.width])
        makers |= {bit >> 1: (whole, place) for place, bit in places if bit >> 1 > max(whole.last, m)}
    needed: dict[int, Whole] = {}
    seen, waiting = set(), [literal >> 1 for literal in results]
    while waiting:
        if (index := waiting.pop()) in seen:
            continue
        seen.add(index)
        if index not in makers:
            waiting += operands(nodes[index])
        elif id(whole := makers[index][0]) not in needed:
            needed[id(whole)] = whole
            waiting += [literal >> 1 for literal in whole.literals]
    builder, known = Builder(m), dict[int, int]()
    for whole in sorted(needed.values(), key=lambda whole: whole.last):
        made = _called(builder, whole.action, builder.copy(nodes, builder.inputs, whole.literals, known=known))
        for bit, literal in zip(whole.bits, made):
            if bit >> 1 in makers and makers[bit >> 1][0] is whole:
                known[bit >> 1] = literal ^ bit & 1
    if not needed:
        return None
    kept, literals = pruned(builder.nodes, m, builder.copy(nodes, builder.inputs, results, known=known))
    return Outline(kept, tuple(literals)) if any(node.kind == CALL for node in kept) else None


def _called(builder: Builder, action: Action, literals: list[int]) -> list[int]:
    bits = builder.call(action, literals)
    if not isinstance(action, Euclid):
        return bits
    # Where the sign is not set, -v is its bits negated, less all their weights.
    (*v, sign), modulus = bits, action.modulus
    weights = [pow(2, place - action.steps, modulus) for place in range(len(v))]
    scaled = Affine(modulus, weights=(*weights, -sum(weights) % modulus))
    return builder.call(scaled, [*(builder.xor(bit, sign ^ 1) for bit in v), sign ^ 1])
