"""Going through a collection whose members, and their number, may depend on the input."""

import functools
import operator
from collections import deque
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from ....limits import MAX_LOOP_TURNS, MAX_TRACE_STEPS
from ....logic.nodes import TRUE
from ...dispatch.handlers import apply, for_each_option, truth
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
    Narrow,
    Span,
    Stream,
    Text,
    View,
    has_gaps,
    is_unordered,
    member,
    unbagged,
)
from ...state.versions import contents
from ...symbolic import Symbolic, Untraceable
from .live import members_of_deque, members_of_list, members_of_set, members_of_view
from .positions import tightened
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


def listed_with(collection: Any, step: Take, order: Order = Order.NEEDED) -> list[Any]:
    """The same. If it is an iterator, a step is taken on each member before the next is made."""
    if not isinstance(collection, Stream):
        return listed(collection, order)

    def stepped(take: Take, value: Any) -> None:
        take(value)
        step(value)

    return listed(
        Generator(lambda _, take, order, __: each(collection, functools.partial(stepped, take), order)), order
    )


def listed_into(holder: Any, add: Take, collection: Any, order: Order) -> list[Any]:
    """The members that are to go into a holder. An iterator, or a handler of its error, sees those made so far there.

    An example is `xs.extend(y for y in ys if y not in xs)`. In the end the holder is as it was.
    """
    if not isinstance(collection, Stream):
        return listed(collection, order)
    before, members = contents(holder), listed_with(collection, add, order)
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
        return members_of_list(collection) if isinstance(collection, list) else tuple.__iter__(collection)
    if isinstance(collection, Stream):
        return _members_of_stream(collection)
    if isinstance(collection, Choice):
        length = _common_length(collection)
        return iter(listed(collection)) if length is None else _members_of_each_option(collection, length)
    if isinstance(collection, dict | View):
        return members_of_view(collection if isinstance(collection, View) else View(collection, "keys"), order)
    if isinstance(collection, Symbolic):
        return _members_of_symbolic(collection)
    if isinstance(collection, set | frozenset):
        return members_of_set(collection)
    if isinstance(collection, deque):
        return members_of_deque(collection)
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


def _members_of_symbolic(collection: Symbolic) -> Iterator[Any]:
    if isinstance(collection, Text | Bytes):
        return iter(collection.characters) if isinstance(collection, Text) else members_of_list(collection.parts)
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
