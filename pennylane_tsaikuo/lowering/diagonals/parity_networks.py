"""Parity networks: a diagonal as phases on parities, each applied while some wire holds that parity.

Source: Amy, Azimzadeh and Mosca (2018). The CNOTs come from `cnot_skeletons.py`. An eighth of a turn where
wires 0 and 1 differ:

>>> network({0b11: 0.25})
[('cx', 0, 1), ('p', 0, 0.25), ('cx', 0, 1)]
"""

from collections.abc import Iterable
from itertools import pairwise

from ...bits.columns import bits_of
from ...bits.linear import Cnot
from ...circuits.elementary import GLOBAL, Ops, cz, within
from .cnot_skeletons import skeleton
from .hypercube_tours import tour

# Up to this many terms, a quarter turn on two wires is also tried as one CZ.
_MAX_TERMS_WITH_CZ = 300

Terms = dict[int, float]
"""The angle that falls where a parity is 1. The empty parity, 0, holds the global phase."""


def add_terms(terms: Terms, more: Terms) -> Terms:
    """Adds `more` to `terms` in place."""
    for parity, angle in more.items():
        terms[parity] = terms.get(parity, 0.0) + angle
    return terms


def costly(terms: Terms) -> list[int]:
    """The parities that need a CNOT. A half turn on a parity is only a Z on each of its wires."""
    return [parity for parity, angle in terms.items() if angle % 1 and parity & (parity - 1)]


def network(terms: Terms, kind: str = "p") -> Ops:
    """The diagonal, exactly."""
    if kind == "t":
        weights = {parity: weight for parity, weight in terms.items() if weight}
        return _along(skeleton(weights), weights, kind)
    ops, terms = _without_half_turns(terms)
    cnots = skeleton(terms)
    quarter_turns = [parity for parity, angle in terms.items() if parity.bit_count() == 2 and angle % 1 == 0.5]
    if quarter_turns and len(terms) < _MAX_TERMS_WITH_CZ:
        shorter = skeleton(terms.keys() - quarter_turns)
        if len(shorter) + len(quarter_turns) <= len(cnots):
            cnots = shorter
            for parity in quarter_turns:
                angle, wires = terms.pop(parity), list(bits_of(parity))
                ops += [*cz(*wires), *(("p", wire, angle) for wire in wires)]
    return ops + _along(cnots, terms, kind)


def turn_network(terms: Terms, target: int) -> Ops:
    """A turn, from the terms of the sign of target * g: those without the target are a phase on the controls."""
    return network({parity: angle for parity, angle in terms.items() if parity >> target & 1})


def flip_network(terms: Terms, target: int) -> Ops:
    """A flip from the same terms. Between Hadamards a CNOT onto the target is a CZ, so the walk's ends are free."""
    ops, terms = _without_half_turns({parity: angle for parity, angle in terms.items() if parity >> target & 1})
    order = tour(terms, closed=False)
    start = order[0] ^ 1 << target if order else 0
    terms = {parity ^ start: angle for parity, angle in terms.items()}
    cnots = [(wire, target) for a, b in pairwise(order) for wire in bits_of(a ^ b)]
    if len(cnots) > len(order) * 9 // 8 + 2:
        cnots = min(cnots, _without_return(skeleton(terms), terms, target), key=len)
    return within([("h", target, 0)], ops + _along(cnots, terms, "p"))


def _without_return(cnots: list[Cnot], parities: Iterable[int], target: int) -> list[Cnot]:
    """Drops the CNOTs onto the target that come after its last use."""
    held: dict[int, int] = {}
    waiting, last_use = set(parities) - {1 << target}, -1
    for index, (control, changed) in enumerate(cnots):
        held[changed] = held.get(changed, 1 << changed) ^ held.get(control, 1 << control)
        if held[changed] in waiting or control == target:
            waiting.discard(held[changed])
            last_use = index
    return [cnot for index, cnot in enumerate(cnots) if index <= last_use or cnot[1] != target]


def _without_half_turns(terms: Terms) -> tuple[Ops, Terms]:
    negated = 0
    for parity, angle in terms.items():
        if angle % 2 == 1:
            negated ^= parity
    rest = {parity: angle for parity, angle in terms.items() if angle % 1 or (angle % 2 and not parity)}
    return [("p", wire, 1.0) for wire in bits_of(negated)], rest


def _along(cnots: list[Cnot], terms: Terms, kind: str) -> Ops:
    ops: Ops = [
        (kind, parity.bit_length() - 1 if parity else GLOBAL, angle)
        for parity, angle in terms.items()
        if not parity & (parity - 1)
    ]
    waiting = {parity: angle for parity, angle in terms.items() if parity & (parity - 1)}
    held: dict[int, int] = {}
    for control, target in cnots:
        parity = held[target] = held.get(target, 1 << target) ^ held.get(control, 1 << control)
        ops.append(("cx", target, control))
        if parity in waiting:
            ops.append((kind, target, waiting.pop(parity)))
    return ops
