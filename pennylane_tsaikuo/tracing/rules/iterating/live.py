"""Containers are read as Python reads them, a member at a time, so that a loop sees what its own body has stored."""

import operator
from collections import deque
from collections.abc import Iterator
from typing import Any

from ....logic.nodes import FALSE
from ...dispatch.handlers import apply, equal
from ...dispatch.hints import refuse
from ...state.paths import active
from ...state.values import Maybe, Ranked, View, entry, has_gaps, is_symbolic, is_unordered, member, pairs_of
from ...state.versions import contents
from ...symbolic import Untraceable
from .positions import closed_up, sorted_rows
from .streams import CHANGED, Order


def members_of_list(holder: list[Any]) -> Iterator[Any]:
    """By position, until the end that it has by then."""
    trace, index, length = active(), 0, list.__len__(holder)
    stamp, certain_end = trace.heap.stamp(holder), next(iter(_gaps(holder)), (list.__len__(holder),))[0]
    passed: list[tuple[int, int]] = []
    is_closed = certain_end < length and trace.is_closed(contents(holder))
    while index < list.__len__(holder):
        if stamp != trace.heap.stamp(holder) and trace.has_gaps:
            # The members that have been passed must still be there on the same inputs, or each in its position.
            gaps = _gaps(holder)
            is_moved = [gap for gap in gaps if gap[0] < index] != passed
            if is_moved and passed and not is_closed:
                raise Untraceable(CHANGED)
            if is_closed or (not passed and (is_moved or any(place < certain_end for place, _ in gaps[:1]))):
                is_closed = True
                trace.heap.refill(holder, closed_up(contents(holder)))
        if index >= list.__len__(holder):
            return
        stamp, held = trace.heap.stamp(holder), list.__getitem__(holder, index)
        passed += [(index, held.present)] if isinstance(held, Maybe) else []
        index += 1
        # A loop that appends to its own list ends only if it passes over what no input has.
        if index <= length or not isinstance(held, Maybe) or trace.is_possible(held.present):
            yield held


def _gaps(holder: list[Any]) -> list[tuple[int, int]]:
    members = contents(holder) if active().has_gaps else ()
    return [(place, held.present) for place, held in enumerate(members) if isinstance(held, Maybe)]


def members_of_set(holder: Any) -> Iterator[Any]:
    """It must stay as it is."""
    heap, members = active().heap, _distinct(holder) if has_gaps(holder) else list(holder)
    stamp, before = heap.stamp(holder), holder.copy()
    for held in members:
        yield held
        if heap.stamp(holder) != stamp and holder != before:
            apply(refuse, CHANGED)


def members_of_deque(holder: deque[Any]) -> Iterator[Any]:
    """It must keep its length."""
    heap, members = active().heap, contents(holder)
    stamp = heap.stamp(holder)
    for index in range(len(members)):
        yield members[index]
        if stamp != (stamp := heap.stamp(holder)):
            before, members = members, contents(holder)
            _check_presence(before, members)


def _check_presence(before: list[Any], after: list[Any]) -> None:
    """Python lets a loop store in its dict or deque, but neither add a member nor remove one."""
    trace = active()
    moved = (trace.builder.xor(entry(old)[0], entry(new)[0]) for old, new in zip(before, after) if old is not new)
    if len(before) != len(after) or any(map(trace.is_possible, moved)):
        raise Untraceable(CHANGED)


def members_of_view(view: View, order: Order) -> Iterator[Any]:
    """A dict's keys, values or items. It must keep its keys."""

    def shown(key: Any, value: Any) -> Any:
        return key if view.part == "keys" else value if view.part == "values" else (key, value)

    holder, pairs, keys = view.holder, pairs_of(view.holder), list(contents(view.holder))
    if order is not Order.FREE and pairs and type(pairs[0]) is Ranked and not is_unordered(holder):
        rows = sorted_rows([(pair.present, shown(*pair.value), pair.rank) for pair in pairs], operator.lt)
        yield from (member(present, value) for present, value, _ in rows if present != FALSE)
        is_changed = any(entry(dict.get(holder, key))[1] is not pair.value[1] for key, pair in zip(keys, pairs))
        if len(pairs) != len(holder) or (view.part != "keys" and is_changed):
            raise Untraceable("It changes a dict whose order depends on the input while going through it. Use a copy.")
        return
    heap, values = active().heap, list(contents(holder).values())
    stamp = heap.stamp(holder)
    for stored, (present, (key, _)) in zip(keys, map(entry, pairs)):
        if present != FALSE:
            yield member(present, shown(key, entry(dict.__getitem__(holder, stored))[1]))
        if stamp != (stamp := heap.stamp(holder)):
            if len(holder) != len(keys) or not all(dict.__contains__(holder, other) for other in keys):
                raise Untraceable(CHANGED)
            before, values = values, [dict.__getitem__(holder, other) for other in keys]
            _check_presence(before, values)


def _distinct(members: Any) -> list[Any]:
    """A set's members, each there only where no earlier one equals it."""
    builder, kept = active().builder, []
    entries = sorted(map(entry, members), key=lambda held: is_symbolic(held[1]))
    for index, (present, value) in enumerate(entries):
        same = (builder.and_(there, equal(value, other)) for there, other in entries[:index])
        kept.append(member(builder.and_(present, builder.any_(same) ^ 1), value))
    return kept
