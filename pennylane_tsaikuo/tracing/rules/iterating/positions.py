"""The positions in a sequence whose length depends on the input.

Such a sequence has a `Maybe` for each member that may be missing. That is all that a sum or a loop needs. An index
needs it *closed up*, with the gaps at the end: [a?, b, c?] becomes [a or b, (b or c)?, c?]. The trace remembers which
presence implies which, so that closing it again, or after one `append`, costs little.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, for_each_option, truth
from ...state.merging import select
from ...state.numbers import is_integer, kinds_of
from ...state.paths import active
from ...state.values import IMPOSSIBLE, Choice, Entry, entry, has_gaps, member
from ...symbolic import Untraceable
from ...words.word import Word, from_terms

# A lean trace has its own ways with lists no longer than these. On fewer members, the two ways to sort cost the same.
_SHORT = range(4, 17)


def count_of(members: Sequence[Any]) -> Word:
    """How many are there."""
    trace, literals = active(), [entry(held)[0] for held in members]
    count = from_terms(0, [(literal, 1) for literal in literals])
    if len(count.form[1]) > 1 and trace.is_closed(members):
        trace.ladders[frozenset(count.form[1].items())] = count.form[0], literals
    return count


def closed_up(members: list[Any]) -> list[Any]:
    """The same sequence with its gaps at the end, so that each member has a fixed position."""
    if not has_gaps(members):
        return members
    trace, key = active(), tuple(map(id, members))
    if key not in trace.closings:
        count, closed = count_of(members), _closed([held for held in map(entry, members) if held[0] != FALSE])
        closed = [(TRUE if place < count.low else there, value) for place, (there, value) in enumerate(closed)]
        trace.implied.update((later[0], earlier[0]) for earlier, later in pairwise(closed))
        trace.closings[key] = list(members), [member(*held) for held in closed[: count.high]]
    return list(trace.closings[key][1])


def _closed(entries: list[Entry]) -> list[Entry]:
    """Appends one member at a time. Where it is there, at least `least` are before it."""
    trace, builder = active(), active().builder
    if len(entries) <= _SHORT[-1] and sum(present != TRUE for present, _ in entries) > 1:
        is_open = not all(trace.implies(later[0], earlier[0]) for earlier, later in pairwise(entries))
        trace.manner.note_choice(is_open)
        if is_open and trace.manner.is_lean:
            return _closed_from_the_end(entries)
    closed: list[Entry] = []
    filled, least, previous = 0, -1, TRUE
    for present, value in entries:
        least, previous = max(filled, least + 1 if trace.implies(present, previous) else 0), present
        closed.append((FALSE, IMPOSSIBLE))
        trace.spend((len(closed) - least) // 16)
        for place in reversed(range(least, len(closed))):
            there, old = closed[place]
            reaches = trace.both(present, closed[place - 1][0]) if place > least else present
            closed[place] = builder.or_(there, reaches), select(there, old, value)
        filled += closed[filled][0] == TRUE
    return closed


def _closed_from_the_end(entries: list[Entry]) -> list[Entry]:
    """Puts one member at a time in front. That needs fewer wires, but a list that grows can reuse none of it."""
    closed, mux = list[Entry](), active().builder.mux
    for present, value in reversed(entries):
        closed = [
            (mux(present, new[0], old[0]), select(present, new[1], old[1]) if old[0] else new[1])
            for new, old in zip([(TRUE, value), *closed], [*closed, (FALSE, IMPOSSIBLE)])
        ]
    return closed


def trimmed(members: list[Any]) -> list[Any]:
    """The same closed up, without the lengths that a solver rules out on the present path."""
    if not has_gaps(members):
        return members
    trace, closed = active(), list(map(entry, closed_up(members)))
    while closed and closed[-1][0] != TRUE and not trace.is_possible(closed[-1][0]):
        closed.pop()
    for place, (present, value) in enumerate(closed):
        if trace.is_possible(present ^ 1):
            break
        closed[place] = TRUE, value
    return [member(*held) for held in closed]


def certain(members: list[Any]) -> list[Any]:
    """The members in their positions, if their number is the same on every input."""
    if has_gaps(members := trimmed(members)):
        raise Untraceable(
            "It needs a sequence of a fixed length, and this one's depends on the input. "
            "Pad it and cut it: `(list(values) + [0] * n)[:n]`."
        )
    return members


def by_length(members: list[Any], action: Callable[[list[Any]], Any]) -> Any:
    """The action on the members for each number of them that there may be, merged."""
    if not has_gaps(members := trimmed(members)):
        return action(members)
    literals, values = zip(*map(entry, members))
    ends = zip((TRUE, *literals), (*literals, FALSE))
    lengths = [(active().builder.and_(last, following ^ 1), length) for length, (last, following) in enumerate(ends)]
    possible = Choice([option for option in lengths if option[0] != FALSE])
    return for_each_option(possible, lambda length: action(list(values[:length])))


def tightened(word: Word) -> tuple[int, int]:
    """The least and the greatest value on the present path, as far as a solver can tell."""

    def furthest(near: int, far: int, reaches: Any) -> int:
        while near != far:
            middle = near + (far - near + (far > near)) // 2
            is_reached = active().is_possible(truth(apply(reaches, word, middle)))
            near, far = (middle, far) if is_reached else (near, middle + (1 if far < near else -1))
        return near

    high = furthest(word.low, word.high, operator.ge)
    return furthest(high, word.low, operator.le), high


def _merge_exchange(count: int) -> Iterator[tuple[int, int]]:
    """The pairs of Batcher's sorting network, for any length (Knuth, algorithm 5.2.2M): 19 for eight, and not 28."""
    powers = [1 << place for place in reversed(range(max(count - 1, 0).bit_length()))]
    for part in powers:
        for distance, side in [(part, 0), *((larger - part, part) for larger in powers if larger > part)]:
            yield from ((index, index + distance) for index in range(count - distance) if index & part == side)


def sorted_rows(rows: list[tuple[int, Any, Any]], is_before: Any) -> list[tuple[int, Any, Any]]:
    """(present, value, key) by key, with the missing ones last. Like Python's sort, it is stable."""
    trace, builder = active(), active().builder
    # Equal plain numbers cannot be told apart, so those need not be neighbours to be swapped.
    is_plain = all(key is value and is_integer(key) and kinds_of(key) == ((TRUE, int),) for _, value, key in rows)
    neighbours = ((index, index + 1) for end in range(1, len(rows)) for index in reversed(range(end)))
    is_merged = is_plain and len(rows) >= _SHORT.start and not (trace.manner.is_lean and len(rows) in _SHORT)
    trace.manner.note_choice(is_merged and len(rows) in _SHORT)
    for first, second in _merge_exchange(len(rows)) if is_merged else neighbours:
        low, high = rows[first], rows[second]
        swap = builder.and_(high[0], builder.or_(low[0] ^ 1, truth(apply(is_before, high[2], low[2]))))
        trace.spend()
        rows[first], rows[second] = [
            (
                builder.mux(swap, b[0], a[0]),
                value := select(swap, b[1], a[1]),
                value if a[2] is a[1] and b[2] is b[1] else select(swap, b[2], a[2]),
            )
            for a, b in ((low, high), (high, low))
        ]
    trace.implied.update((later[0], earlier[0]) for earlier, later in pairwise(rows))
    return rows
