"""A sum as a heap of bits: for each place, the terms to add there. It is what every construction starts from.

5a + 3b - 2, modulo 16, has a at places 0 and 2 and b at 0 and 1. The constant's ones go where they can into a term
with several digits, whose bits are those of the constant with and without it:

>>> heap(-2, [5, 3], 4)
[[(0, False), (1, False)], [(-1, True), (1, False)], [(-1, True), (0, False)], [(-1, True)]]
"""

from collections.abc import Iterable, Sequence

from ...bits.columns import bits_of
from ...logic.nodes import heap_of
from ..parities import ONE, Parity
from ..scheduling.graph import Form
from ..scheduling.machine import Machine

Bit = tuple[int, bool]
"""(the term's index, negated). `CONSTANT` is a 1."""

Heap = list[list[Bit]]

CONSTANT: Bit = -1, True


def heap(constant: int, weights: Sequence[int], width: int) -> Heap:
    """constant + the terms by their weights, modulo 2^width."""
    ones, places = heap_of(constant, weights, width)
    longest = max(range(len(weights)), key=lambda index: weights[index].bit_count(), default=0)
    if ones and weights and weights[longest].bit_count() > 1:
        others = [weight * (index != longest) for index, weight in enumerate(weights)]
        without, merged = heap_of(constant, others, width)
        with_it = (without + weights[longest]) % (1 << width)
        for place in bits_of(without ^ with_it):
            merged[place].append((longest, bool(without >> place & 1)))
        if _height(merged, without & with_it) < _height(places, ones):
            ones, places = without & with_it, merged
    return [[CONSTANT] * (ones >> place & 1) + bits for place, bits in enumerate(places)]


def _height(places: Heap, ones: int) -> int:
    return max(len(bits) + (ones >> place & 1) for place, bits in enumerate(places))


def terms_in(places: Iterable[Iterable[Bit]]) -> list[int]:
    """The terms that have a bit here."""
    return sorted({index for bits in places for index, _ in bits} - {CONSTANT[0]})


def taken(machine: Machine, forms: Sequence[Form], places: Heap) -> list[list[Parity]]:
    """Reads each term once, and holds its value for each of its bits."""
    values = {index: machine.take(forms[index]) for index in terms_in(places)}
    held = [[ONE if bit == CONSTANT else machine.hold(values[bit[0]].but(bit[1])) for bit in bits] for bits in places]
    machine.release(*values.values())
    return held
