"""Going through a collection whose members, and their number, may depend on the input.

A list is read as Python reads it, a member at a time, so that a loop sees what its own body has stored.
"""

import functools
import operator
from collections import deque
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from ....limits import MAX_LOOP_TURNS, MAX_TRACE_STEPS
from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, equal, for_each_option, truth
from ...dispatch.hints import refuse
from ...dispatch.narrow import as_choice, is_stale, looked_up
from ...dispatch.natives import Reach, natively, use
from ...library import iterators
from ...origins import users_method
from ...state.numbers import as_word
from ...state.paths import active
from ...state.values import (
    IMPOSSIBLE,
    NO_ORDER,
    SEQUENCES,
    Bag,
    Bytes,
    Cells,
    Choice,
    Maybe,
    Narrow,
    Ranked,
    Span,
    Stream,
    Text,
    View,
    entry,
    has_gaps,
    is_symbolic,
    is_unordered,
    member,
    pairs_of,
    unbagged,
)
from ...state.versions import contents
from ...symbolic import Symbolic, Untraceable
from .positions import closed_up, sorted_rows, tightened
from .streams import CHANGED, NOTHING, Generator, Order, Place, Take, Walk, drain, each_member, move, pulled

# The bounds of a range that may be longer than this are first put to a solver.
_LONG_RANGE = 256


def each(collection: Any, take: Take, order: Order = Order.NEEDED) -> Any:
    """Calls `take` on each member, where it is there, and gives what a generator returns."""
    collection = opened(collection)
    if isinstance(collection, Choice) and _common_length(collection) is None:
        return for_each_option(collection, lambda value: each(value, take, order))
    if isinstance(collection, Stream):
        return drain(collection, take, order)
    return each_member(members_of(collection, order), take, length_of(collection))


def length_of(collection: Any) -> int | None:
    """The most members that it has, if that is plain to see."""
    if isinstance(collection, Walk):
        return collection.length
    if isinstance(collection, View | Cells):
        return len(collection.holder if isinstance(collection, View) else collection.data)
    is_sized = type(collection) in (*SEQUENCES, dict, set, frozenset, str, bytes, range)
    return len(collection[: MAX_TRACE_STEPS + 1] if type(collection) is range else collection) if is_sized else None


def listed(collection: Any, order: Order = Order.NEEDED) -> list[Any]:
    """The members as a new list, with a `Maybe` for each that is there on some inputs only.

    If their order is `WANTED`, and there is none, they come in a `Bag`.
    """
    if type(collection) in SEQUENCES:
        return unbagged(collection) if order is Order.FREE else list(collection)
    trace, members = active(), []
    start, lost = trace.path, trace.lost_orders

    def take(value: Any) -> None:
        literals, path = [], trace.path
        while path is not None and path is not start:
            literals.append(path.literal)
            path = path.before  # type: ignore[assignment]
        members.append(member(trace.builder.all_(reversed(literals)), value))

    each(collection, take, order)
    is_lost, trace.lost_orders = trace.lost_orders != lost, lost
    return [Bag(members)] if is_lost and len(members) > 1 else members


def listed_into(holder: Any, add: Take, collection: Any, order: Order) -> list[Any]:
    """The members that are to go into a holder. An iterator, or a handler of its error, sees those made so far there.

    An example is `xs.extend(y for y in ys if y not in xs)`. In the end the holder is as it was.
    """
    if not isinstance(collection, Stream):
        return listed(collection, order)

    def shown(take: Take, value: Any) -> None:
        take(value)
        add(value)

    before = contents(holder)
    members = listed(
        Generator(lambda _, take, order, __: each(collection, functools.partial(shown, take), order)), order
    )
    active().heap.refill(holder, before)
    return members


def has_state(collection: Any) -> bool:
    """True if going through it may use something up, or never end."""
    if isinstance(collection, Stream):
        return collection.is_kept or not (
            getattr(collection, "is_repeatable", 0) or getattr(collection, "is_finite", 0)
        )
    if isinstance(collection, Choice | Narrow):
        options = [value for _, value in collection.options] if isinstance(collection, Choice) else collection.values
        return not getattr(collection, "is_fixed", False) and any(map(has_state, options))
    return isinstance(collection, Iterator) or users_method(collection, "__iter__") is not None


def is_unshared(collection: Any) -> bool:
    """True for an iterator over a collection, if nothing else holds it."""
    return isinstance(collection, Walk) and not collection.is_kept


def source_of(collection: Any) -> Callable[[], Iterator[Any]]:
    """An iterator that nothing else holds is taken over, so that its members can be asked for again."""
    return collection.members if is_unshared(collection) else functools.partial(members_of, collection)


def is_repeatable(collection: Any) -> bool:
    """True if going through it runs no code, and can be done again."""
    return not has_state(collection) and not isinstance(collection, Generator)


def iterator_of(collection: Any) -> Any:
    """`iter`. What it gives notes its place."""
    collection = opened(collection)
    if isinstance(collection, Choice) and has_state(collection):
        return for_each_option(collection, iterator_of)
    if not isinstance(collection, Stream | Iterator):
        members = functools.partial(members_of, collection)
        collection = Walk(members, length_of(collection), not has_state(collection))
    if isinstance(collection, Stream):
        collection.is_kept = True
    return collection


def members_of(collection: Any, order: Order = Order.NEEDED) -> Iterator[Any]:
    """The members one by one, each perhaps a `Maybe`."""
    active().note_read(collection := opened(collection))
    if is_unordered(collection):
        if order is Order.NEEDED:
            raise Untraceable(NO_ORDER)
        active().lost_orders += order is Order.WANTED
        if isinstance(collection, SEQUENCES):
            return iter(unbagged(collection))
    if isinstance(collection, list | tuple):
        return _live_members(collection) if isinstance(collection, list) else tuple.__iter__(collection)
    if isinstance(collection, Stream):
        return _members_of_stream(collection)
    if isinstance(collection, Choice):
        length = _common_length(collection)
        return iter(listed(collection)) if length is None else _members_of_each_option(collection, length)
    if isinstance(collection, dict | View):
        return _members_of_view(collection if isinstance(collection, View) else View(collection, "keys"), order)
    if isinstance(collection, Symbolic):
        return _members_of_symbolic(collection)
    if isinstance(collection, set | frozenset):
        return _members_of_set(collection)
    if isinstance(collection, deque):
        return _members_of_deque(collection)
    return iter(collection) if isinstance(collection, range | str | bytes) else _plain_members(collection)


def opened(collection: Any) -> Any:
    """What a user's object hands out to be gone through; anything else as it is."""
    if is_stale(collection):
        return as_choice(collection)
    is_iterable = any(users_method(collection, name) for name in ("__iter__", "__next__", "__getitem__"))
    if not is_iterable or not Reach(collection).is_symbolic:
        return collection
    if method := users_method(collection, "__iter__"):
        if (collection := apply(method, collection)) is not None and not users_method(collection, "__next__"):
            return collection
    elif hasattr(collection, "__iter__"):
        return collection
    return apply(iterators.by_next if users_method(collection, "__next__") else iterators.by_index, collection)


def _members_of_stream(stream: Stream) -> Iterator[Any]:
    if isinstance(stream, Walk) and not stream.is_kept and stream.state[0] is not Place.UNNOTED:
        move(stream, Place.UNNOTED)
        return stream.members()
    return pulled(stream)


def _common_length(choice: Choice) -> int | None:
    lengths = {
        len(value) if type(value) in (list, tuple) and not has_gaps(value) else None for _, value in choice.options
    }
    return lengths.pop() if len(lengths) == 1 else None


def _members_of_each_option(choice: Choice, length: int) -> Iterator[Any]:
    for index in range(length):
        yield apply(operator.getitem, choice, index)
        if _common_length(choice) != length:
            raise Untraceable(CHANGED)


def _live_members(holder: list[Any]) -> Iterator[Any]:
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


def _members_of_set(holder: Any) -> Iterator[Any]:
    heap, members = active().heap, distinct(holder) if has_gaps(holder) else list(holder)
    stamp, before = heap.stamp(holder), holder.copy()
    for held in members:
        yield held
        if heap.stamp(holder) != stamp and holder != before:
            apply(refuse, CHANGED)


def _members_of_deque(holder: deque[Any]) -> Iterator[Any]:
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


def _members_of_view(view: View, order: Order) -> Iterator[Any]:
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


def _members_of_symbolic(collection: Symbolic) -> Iterator[Any]:
    if isinstance(collection, Text | Bytes):
        return iter(collection.characters) if isinstance(collection, Text) else _live_members(collection.parts)
    if isinstance(collection, Cells):
        return (Cells(row, collection.dtype) if collection.data.ndim > 1 else row for row in collection.data)
    if isinstance(collection, Span):
        return _numbers_in(collection)
    if isinstance(collection, Narrow):
        return _members_of_each_row(collection)
    apply(bool, collection)
    active().throw(TypeError("a number is not iterable"))


def _plain_members(collection: Any) -> Iterator[Any]:
    """A library's iterator may read lists, and call the user's functions, at each turn."""
    reach = Reach(collection)
    members = _checked(reach) and natively(reach, iter, collection)
    while True:
        if reach.has_users_code or active().heap.changed_among({id(holder): holder for holder in reach.holders}):
            reach = Reach(collection)
            held = _checked(reach) and natively(reach, next, members, NOTHING)
        else:
            use(members)
            held = active().run(next, members, NOTHING)
        if held is NOTHING:
            return
        yield held


def _checked(reach: Reach) -> bool:
    if reach.is_symbolic:
        raise Untraceable(
            "It goes through an object that is not traced, and that holds a value which depends on the input. "
            "Go through a list."
        )
    return True


def distinct(members: Any) -> list[Any]:
    """A set's members, each there only where no earlier one equals it."""
    builder, kept = active().builder, []
    entries = sorted(map(entry, members), key=lambda held: is_symbolic(held[1]))
    for index, (present, value) in enumerate(entries):
        same = (builder.and_(there, equal(value, other)) for there, other in entries[:index])
        kept.append(member(builder.and_(present, builder.any_(same) ^ 1), value))
    return kept


def _numbers_in(span: Span) -> Iterator[Any]:
    trace, previous = active(), TRUE
    distance = as_word(apply(operator.sub, *(span.stop, span.start)[:: 1 if span.step > 0 else -1]))
    turns = range(0, distance.high, abs(span.step))
    for turn, gone in enumerate(turns):
        if turn == _LONG_RANGE:
            turns = range(0, tightened(distance)[1], abs(span.step))
        if turn >= _LONG_RANGE and turns[MAX_LOOP_TURNS:]:
            raise Untraceable(
                f"This range may have more than the limit of {MAX_LOOP_TURNS:,} members. Bound it with min() or a mask."
            )
        if gone not in turns:
            return
        value = apply(operator.add, span.start, gone if span.step > 0 else -gone)
        trace.implied.add((present := truth(apply(operator.gt, distance, gone)), previous))
        yield member(previous := present, value)


def _members_of_each_row(collection: Narrow) -> Iterator[Any]:
    trace, previous = active(), TRUE
    is_partial = any(value is IMPOSSIBLE for value in collection.values)
    trace.manner.note_choice(bool(collection.text_lengths))
    if any(isinstance(value, Iterator) for value in collection.values):
        use(collection)
    can_go = [value if value is IMPOSSIBLE else hasattr(value, "__iter__") for value in collection.values]
    trace.fail(truth(looked_up(collection.literals, can_go)) ^ 1, TypeError("it is not iterable"))
    rows = [iter(value if can is True else ()) for value, can in zip(collection.values, can_go)]
    for turn in count():
        trace.spend(len(rows) // 16)
        values = [next(row, IMPOSSIBLE) for row in rows]
        if all(value is IMPOSSIBLE for value in values):
            return
        if turn > MAX_LOOP_TURNS:
            raise Untraceable(f"This iterator goes on past the limit of {MAX_LOOP_TURNS:,} turns. Use a list.")
        there = [old if old is IMPOSSIBLE else new is not IMPOSSIBLE for old, new in zip(collection.values, values)]
        present = truth(looked_up(collection.literals, there))
        # On a row that no input reaches, the table may say anything.
        trace.implied.add((present := trace.both(present, previous) if is_partial else present, previous))
        yield member(previous := present, looked_up(collection.literals, values))
        if is_stale(collection):
            raise Untraceable(CHANGED)
