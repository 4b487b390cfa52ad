"""CNOTs that turn many sparse parities into single wires, as a cipher's linear layer needs.

A CNOT before the layer adds one column of its matrix to another, and one after it a row. Any addition that leaves fewer
ones is made first. What is left is eliminated, each time at the entry that brings in the fewest new ones
(Markowitz 1957). Keccak's layer on 1,600 wires takes 6,400 CNOTs.

>>> len(onto_wires((0b0111, 0b1111, 0b0001)))
4
"""

import heapq
from collections import Counter
from functools import lru_cache

from ...bits.columns import bits_of
from ...bits.linear import Cnot, dependencies

Lines = list[set[int]]


@lru_cache(maxsize=64)
def onto_wires(masks: tuple[int, ...]) -> list[Cnot]:
    """After them, each of these independent parities of wires is on one wire."""
    rows = [set(bits_of(mask)) for mask in masks]
    columns: Lines = [set() for _ in range(max(masks, default=0).bit_length())]
    for index, row in enumerate(rows):
        for wire in row:
            columns[wire].add(index)
    before: list[Cnot] = []
    after: list[Cnot] = []
    while _lighten(rows, columns, after) + _lighten(columns, rows, before):
        pass
    places = _eliminate(rows, columns, before, after)
    # Adding column t to column c is a CNOT from c onto t.
    return [(changed, added) for added, changed in before] + [(places[a], places[b]) for a, b in reversed(after)]


def _add(lines: Lines, crossing: Lines, added: int, changed: int, made: list[Cnot]) -> None:
    lines[changed] ^= lines[added]
    for other in lines[added]:
        crossing[other] ^= {changed}
    made.append((added, changed))


def _lighten(lines: Lines, crossing: Lines, made: list[Cnot]) -> int:
    """One pass. An addition must save more than the one entry that elimination would."""
    start = len(made)
    for changed, line in enumerate(lines):
        if len(line) > 1:
            shared = Counter(other for place in line for other in crossing[place] if other != changed)
            gain, added = max(((2 * count - len(lines[k]), k) for k, count in shared.items()), default=(0, 0))
            if gain > 1:
                _add(lines, crossing, added, changed, made)
    return len(made) - start


def _eliminate(rows: Lines, columns: Lines, before: list[Cnot], after: list[Cnot]) -> dict[int, int]:
    """Gives the wire of each row."""

    def best(index: int) -> tuple[int, int, int]:
        wire = min(rows[index], key=lambda wire: len(columns[wire]))
        return (len(rows[index]) - 1) * (len(columns[wire]) - 1), index, wire

    places: dict[int, int] = {}
    waiting = sorted(map(best, range(len(rows))))
    while waiting:
        if (entry := heapq.heappop(waiting))[1] in places:
            continue
        if (now := best(index := entry[1]))[0] > entry[0]:
            heapq.heappush(waiting, now)
            continue
        places[index] = wire = now[2]
        others = sorted(columns[wire] - {index})
        for other in others:
            _add(rows, columns, index, other, after)
        for other in sorted(rows[index] - {wire}):
            _add(columns, rows, wire, other, before)
        for other in others:
            heapq.heappush(waiting, best(other))
    return places


@lru_cache(maxsize=64)
def private_rows(masks: tuple[int, ...]) -> tuple[list[int], set[int]]:
    """The places of a basis among them, earlier ones first; and of those that no XOR of the others gives."""
    involved, spanned = 0, set()
    for used in dependencies(masks):
        involved |= used
        spanned.add(used.bit_length() - 1)
    return [k for k in range(len(masks)) if k not in spanned], set(range(len(masks))).difference(bits_of(involved))
