"""A long AND on one wire of known value, by conditionally clean wires (Khattar and Gidney 2024).

Where an AND holds, its inputs are known to be 1, so they can take the next ANDs. With wire 4 at 0, the AND of
wires 0 to 3 is that of wire 4 at 1 and wire 0 at 0, after two Toffolis. O(k) for k literals.

>>> fold([(0, 1), (1, 1), (2, 1), (3, 1)], known=(4, 0))
([((0, 1), (1, 1), 4), ((2, 1), (3, 1), 0)], [(4, 1), (0, 0)])
"""

from collections.abc import Sequence

from ...circuits.elementary import Ops, cz, within
from .commutators import flip_of_product

Literal = tuple[int, int]
"""(wire, the value that counts as true)"""


def fold(literals: Sequence[Literal], known: Literal) -> tuple[list[tuple[Literal, Literal, int]], list[Literal]]:
    """Toffolis (control, control, target) that turn three or more literals into two with the same AND.

    It needs one wire of known value. Wherever an AND is true its two inputs are known too, so they take
    the next ANDs.
    """
    ands = []
    waiting = []
    rest, free = list(literals), [known]
    while len(rest) > 1:
        (wire, value), *others = free
        ands.append((rest[0], rest[1], wire))
        waiting.append(((wire, 1 - value), others))
        free, rest = rest[:2], rest[2:]
    inner = rest[0] if rest else waiting.pop()[0]
    for held, [(wire, value)] in reversed(waiting[1:]):
        ands.append((held, inner, wire))
        inner = wire, 1 - value
    return ands, [waiting[0][0], inner]


def on_folded(ands: Sequence[tuple[Literal, Literal, int]], pair: Sequence[Literal], diagonal: Ops) -> Ops:
    """A diagonal gate with positive controls on the two wires that `fold` leaves, inside that fold."""

    def opened(literals: Sequence[Literal]) -> Ops:
        return [("x", wire, 0) for wire, value in literals if not value]

    ops: Ops = []
    for first, second, target in ands:
        ops += within(
            opened([first, second]), flip_of_product([("cx", target, first[0])], cz(second[0], target), target)
        )
    return within(ops + opened(pair), diagonal)
