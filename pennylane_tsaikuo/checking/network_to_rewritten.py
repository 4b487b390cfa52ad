"""Compares a rewritten network with its source, where a rare result shows nothing.

A rare result is an AND of conditions that are not rare. Each condition of one network must follow from those of the
other: it is one of them, the AND of some, or an XOR of equations that they hold. Columns of random rows show that.
"""

import random
from collections.abc import Sequence
from functools import reduce

from ..bits.linear import Span
from ..errors import internal_fault
from ..logic.builder import Builder
from ..logic.network import Network
from ..logic.nodes import AND, TRUE, Node, evaluate, factors_of, on_columns
from ..logic.solver import Solver, Verdict
from .runs.forcing import MIN_CONDITIONS

_SPARE_ROWS = 1024
_MAX_CONDITIONS = 4096
_MAX_RESULTS = 4
_CONFLICTS = 2000


def compare_conditions(network: Network, literals: Sequence[int], form: tuple[Sequence[Node], list[int]]) -> str:
    """Raises if a rare result has been changed. Gives a note if that could not be settled."""
    if (network.nodes, list(literals)) == form or len(literals) > _MAX_RESULTS:
        return ""
    for old, new in zip(literals, form[1]):
        first, second = _conditions(network.nodes, old & ~1), _conditions(form[0], new ^ old & 1)
        if MIN_CONDITIONS <= len(first) <= _MAX_CONDITIONS and not _are_alike(network, first, form[0], second):
            return "the rewritten conditions of a rare result could not be matched with the function's own"
    return ""


def _conditions(nodes: Sequence[Node], literal: int) -> list[int]:
    seen, waiting, found = {literal}, [literal], []
    while waiting:
        if (literal := waiting.pop()) & 1 or nodes[literal >> 1].kind != AND:
            found.append(literal)
        else:
            waiting += (new := set(factors_of(nodes[literal >> 1])) - seen)
            seen |= new
    return found


def _are_alike(network: Network, first: list[int], nodes: Sequence[Node], second: list[int]) -> bool:
    rng, count = random.Random(0), 2 * (len(first) + len(second)) + _SPARE_ROWS
    inputs, algebra = [rng.getrandbits(count) for _ in range(network.num_inputs)], on_columns(count)
    old, new = evaluate(network.nodes, inputs, first, algebra), evaluate(nodes, inputs, second, algebra)
    if reduce(int.__and__, old):
        # It is not rare, and the sample has seen it.
        return True
    lost, gained = _unexplained(old, new, algebra.one), _unexplained(new, old, algebra.one)
    if not lost and not gained:
        return True
    is_opposed = any(0 < new[index] < algebra.one and new[index] ^ algebra.one in old for index in gained)
    is_gone = all(literal <= 1 for literal in second)
    is_dropped = not gained and not all(
        _is_impossible(network, [*first[:k], first[k] ^ 1, *first[k + 1 :]]) for k in lost[:4]
    )
    if (is_gone or is_opposed) and second != [TRUE] and _is_impossible(network, first):
        return is_gone
    if is_gone or is_opposed or (is_dropped and set(new) <= set(old)):
        raise internal_fault(f"Rewriting {network.name} changed the conditions of its rare result")
    return not gained and not is_dropped


def _unexplained(conditions: list[int], others: list[int], everywhere: int) -> list[int]:
    """The places of the conditions that the others are not seen to imply."""
    span, same = Span(), set(others)
    for column in others:
        span.add(column ^ everywhere)

    def follows(column: int) -> bool:
        if column in same or not span.reduced(column ^ everywhere)[0]:
            return True
        weaker = [other for other in others if column & other == column]
        return (
            any(other and column & other == other for other in others)
            or reduce(int.__and__, weaker, everywhere) == column
        )

    return [index for index, column in enumerate(conditions) if not follows(column)]


def _is_impossible(network: Network, literals: list[int]) -> bool:
    builder = Builder(network.num_inputs)
    both = builder.all_(builder.copy(network.nodes, builder.inputs, literals))
    return Solver(builder.nodes, network.num_inputs, needed=False).find(both, _CONFLICTS) is Verdict.NEVER
