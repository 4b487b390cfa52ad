"""Going through a collection whose members, and their number, may depend on the input.

A list is read as Python reads it, a member at a time, so that a loop sees what its own body has stored.
"""

import functools
import operator
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from ....limits import MAX_LOOP_TURNS, MAX_TRACE_STEPS
from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, equal, for_each_option, truth
from ...dispatch.narrow import as_choice, is_stale, looked_up
from ...dispatch.natives import Reach, natively, use
from ...origins import users_method
from ...state.merging import select
from ...state.numbers import as_word
from ...state.paths import Exit, active
from ...state.values import (
    IMPOSSIBLE,
    SEQUENCES,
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
    member,
    pairs_of,
)
from ...state.versions import contents
from ...symbolic import Symbolic, Untraceable

NOTHING: Any = object()
_CHANGED = "It changes the length of a collection while going through it. Go through a copy."


def each(collection: Any, take: Callable[[Any], Any], in_order: bool = True) -> Any:
    """Calls `take` on each member, where it is there, and gives what a generator returns.

    Without `in_order`, the members may come in any order.
    """
    trace = active()
    collection = _opened(collection)
    if isinstance(collection, Choice) and _common_length(collection) is None:
        return for_each_option(collection, lambda value: each(value, take, in_order))
    if isinstance(collection, Stream) and collection.members is None:
        run, collection.run = collection.run, None
        if run is None:
            raise Untraceable("It goes through an iterator a second time. Make a list of it first.")
        return run(take)
    with trace.looping(_length(collection)) as loop:
        for held in members_of(collection, in_order):
            trace.spend()
            if isinstance(held, Maybe):
                trace.branch(held.present, functools.partial(take, held.value))
            else:
                take(held)
            loop.turns += 1
    return None


def _length(collection: Any) -> int | None:
    if isinstance(collection, Stream):
        return collection.length
    if isinstance(collection, View | Cells):
        return len(collection.holder if isinstance(collection, View) else collection.data)
    is_sized = type(collection) in (*SEQUENCES, dict, set, frozenset, str, bytes, range)
    return len(collection[: MAX_TRACE_STEPS + 1] if type(collection) is range else collection) if is_sized else None


def stream_over(members: Iterator[Any], *sources: Any) -> Stream:
    """An iterator that is as long as the shortest of its sources."""
    stream = Stream(None, members)
    stream.length = min((length for source in sources if (length := _length(source)) is not None), default=None)
    return stream


def listed(collection: Any, in_order: bool = True) -> list[Any]:
    """The members as a new list, with a `Maybe` for each that is there on some inputs only."""
    if type(collection) in SEQUENCES:
        return list(collection)
    trace, members = active(), []
    start = trace.path

    def take(value: Any) -> None:
        literals, path = [], trace.path
        while path is not None and path is not start:
            literals.append(path.literal)
            path = path.before  # type: ignore[assignment]
        members.append(member(trace.builder.all_(reversed(literals)), value))

    each(collection, take, in_order)
    return members


def is_generator(collection: Any) -> bool:
    """True for what `members_of` would have to run to its end at once."""
    if isinstance(collection, Stream):
        return collection.members is None
    return users_method(collection, "__iter__") is not None


def members_of(collection: Any, in_order: bool = True) -> Iterator[Any]:
    """The members one by one, each perhaps a `Maybe`."""
    collection = _opened(collection)
    if isinstance(collection, list | tuple):
        return _live_members(collection) if isinstance(collection, list) else tuple.__iter__(collection)
    if isinstance(collection, Stream):
        return _taken(collection)
    if isinstance(collection, Choice):
        length = _common_length(collection)
        return iter(listed(collection)) if length is None else _members_of_each_option(collection, length)
    if isinstance(collection, dict | View):
        return _members_of_view(collection if isinstance(collection, View) else View(collection, "keys"), in_order)
    if isinstance(collection, Symbolic):
        return _members_of_symbolic(collection)
    if isinstance(collection, set | frozenset) and has_gaps(collection):
        if in_order:
            raise Untraceable("It goes through a set whose order depends on the input. Use sorted() or a list.")
        return iter(distinct(collection))
    if isinstance(collection, (*SEQUENCES, set, frozenset, range, str, bytes)):
        return iter(collection if isinstance(collection, range | str | bytes) else list(collection))
    return _plain_members(collection)


def _opened(collection: Any) -> Any:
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
    return Stream(functools.partial(_until_it_raises, collection))


def _until_it_raises(owner: Any, take: Callable[[Any], Any]) -> None:
    """The protocols of `__next__`, and of `__getitem__` from 0 on."""
    trace, step = active(), users_method(owner, "__next__")
    ends: list[Exit] = []

    def turns() -> None:
        for index in count():
            if index > MAX_LOOP_TURNS:
                raise Untraceable(f"This iterator goes on past the limit of {MAX_LOOP_TURNS:,} turns. Use a list.")
            trace.end_if_unreached()
            ask = (step, owner) if step else (operator.getitem, owner, index)
            take(
                trace.attempt(
                    functools.partial(apply, *ask), StopIteration if step else IndexError, lambda: trace.leave(ends)
                )
            )

    trace.gather(turns, ends)


def _common_length(choice: Choice) -> int | None:
    lengths = {
        len(value) if type(value) in (list, tuple) and not has_gaps(value) else None for _, value in choice.options
    }
    return lengths.pop() if len(lengths) == 1 else None


def _members_of_each_option(choice: Choice, length: int) -> Iterator[Any]:
    for index in range(length):
        yield apply(operator.getitem, choice, index)
        if _common_length(choice) != length:
            raise Untraceable(_CHANGED)


def _live_members(holder: list[Any]) -> Iterator[Any]:
    trace, index = active(), 0
    stamp, certain_end = trace.heap.stamp(holder), next(iter(_gaps(holder)), (list.__len__(holder),))[0]
    passed: list[tuple[int, int]] = []
    is_closed = False
    while index < list.__len__(holder):
        if stamp != trace.heap.stamp(holder) and trace.has_gaps:
            # The members that have been passed must still be there on the same inputs, or each in its position.
            gaps = _gaps(holder)
            is_moved = [gap for gap in gaps if gap[0] < index] != passed
            if is_moved and passed and not is_closed:
                raise Untraceable(_CHANGED)
            if is_closed or (not passed and (is_moved or any(place < certain_end for place, _ in gaps[:1]))):
                closed, is_closed = closed_up(contents(holder)), True
                trace.heap.refill(holder, closed)
        stamp, held = trace.heap.stamp(holder), list.__getitem__(holder, index)
        passed += [(index, held.present)] if isinstance(held, Maybe) else []
        index += 1
        yield held


def _gaps(holder: list[Any]) -> list[tuple[int, int]]:
    members = contents(holder) if active().has_gaps else ()
    return [(place, held.present) for place, held in enumerate(members) if isinstance(held, Maybe)]


def _taken(stream: Stream) -> Iterator[Any]:
    if stream.members is None:
        stream.members = iter(listed(stream))
    while True:
        use(stream)
        if (held := next(stream.members, NOTHING)) is NOTHING:
            return
        yield held


def _members_of_view(view: View, in_order: bool) -> Iterator[Any]:
    def shown(key: Any, value: Any) -> Any:
        return key if view.part == "keys" else value if view.part == "values" else (key, value)

    pairs = pairs_of(view.holder)
    if in_order and pairs and type(pairs[0]) is Ranked:
        rows = sorted_rows([(pair.present, shown(*pair.value), pair.rank) for pair in pairs], operator.lt)
        yield from (member(present, value) for present, value, _ in rows if present != FALSE)
        is_changed = any(entry(dict.get(view.holder, pair.value[0]))[1] is not pair.value[1] for pair in pairs)
        if len(pairs) != len(view.holder) or (view.part != "keys" and is_changed):
            raise Untraceable("It changes a dict whose order depends on the input while going through it. Use a copy.")
        return
    for present, (key, _) in map(entry, pairs):
        if len(view.holder) != len(pairs) or not dict.__contains__(view.holder, key):
            raise Untraceable(_CHANGED)
        yield member(present, shown(key, entry(dict.__getitem__(view.holder, key))[1]))


def _members_of_symbolic(collection: Symbolic) -> Iterator[Any]:
    if isinstance(collection, Text | Bytes):
        return iter(collection.characters if isinstance(collection, Text) else collection.parts)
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
    distance = as_word(apply(operator.sub, *(span.stop, span.start)[:: 1 if span.step > 0 else -1]))
    turns = range(0, distance.high, abs(span.step))
    if turns[MAX_LOOP_TURNS:]:
        raise Untraceable(
            f"This range may have more than the limit of {MAX_LOOP_TURNS:,} members. Bound it with min() or a mask."
        )
    for gone in turns:
        value = apply(operator.add, span.start, gone if span.step > 0 else -gone)
        yield member(truth(apply(operator.gt, distance, gone)), value)


def _members_of_each_row(collection: Narrow) -> Iterator[Any]:
    trace = active()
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
        yield member(truth(looked_up(collection.literals, there)), looked_up(collection.literals, values))
        if is_stale(collection):
            raise Untraceable(_CHANGED)


def sorted_rows(rows: list[tuple[int, Any, Any]], is_before: Any) -> list[tuple[int, Any, Any]]:
    """(present, value, key) by key, with the missing ones last. Like Python's sort, it is stable."""
    builder = active().builder
    for end in range(1, len(rows)):
        for index in reversed(range(end)):
            low, high = rows[index : index + 2]
            swap = builder.and_(high[0], builder.or_(low[0] ^ 1, truth(apply(is_before, high[2], low[2]))))
            active().spend()
            rows[index : index + 2] = [
                (
                    builder.mux(swap, b[0], a[0]),
                    value := select(swap, b[1], a[1]),
                    value if a[2] is a[1] and b[2] is b[1] else select(swap, b[2], a[2]),
                )
                for a, b in ((low, high), (high, low))
            ]
    return rows


def closed_up(members: list[Any]) -> list[Any]:
    """The same sequence with its gaps at the end, so that each member has a fixed position."""
    if not has_gaps(members):
        return members
    builder = active().builder
    closed: list[tuple[int, Any]] = []
    for present, value in map(entry, reversed(members)):
        active().spend(len(closed) // 16)
        moved = [(TRUE, value), *closed]
        closed = [
            (builder.mux(present, new[0], old[0]), select(present, new[1], old[1]) if old[0] else new[1])
            for new, old in zip(moved, [*closed, (FALSE, None)])
        ]
    return [member(*held) for held in closed]
