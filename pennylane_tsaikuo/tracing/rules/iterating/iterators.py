"""The iterators that nearly every loop uses, and that would be slow to trace as plain Python."""

import functools
import heapq
import itertools
import operator
from collections import deque
from collections.abc import Callable, Iterator
from types import GeneratorType
from typing import Any

from ....logic.nodes import TRUE
from ...dispatch.handlers import apply, handles
from ...library import heaps, iterators
from ...origins import users_method
from ...state.numbers import as_bool, is_integer
from ...state.paths import Exit, active
from ...state.values import ByteArray, Cells, Span, Stream, View, entry, has_gaps, is_symbolic, member
from ..containers.lean import looked_up_if_lean
from .ahead import made_ahead, unchanged, watched
from .members import each, has_state, is_repeatable, iterator_of, length_of, listed, members_of, source_of
from .positions import certain
from .streams import NOTHING, Generator, Walk, drain, walk_over

LAZY = frozenset({iter, enumerate, zip, reversed, map, filter})
"""These read their lists later, when those may have come to depend on the input. So they are traced on plain ones."""


@handles(range)
def _range(*ends: Any) -> Any:
    start, stop, step = (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3]
    if len(ends) > 3 or not all(map(is_integer, ends)) or is_symbolic(step) or not step:
        return NotImplemented
    return Span(*(apply(operator.index, end) for end in (start, stop, step)))


@handles(iter)
def _iter(collection: Any) -> Any:
    return apply(method, collection) if (method := users_method(collection, "__iter__")) else iterator_of(collection)


@handles(next)
def _next(iterator: Any, default: Any = NOTHING) -> Any:
    return _answered(iterator, None, default) if not users_method(iterator, "__next__") else NotImplemented


@handles(GeneratorType.send, GeneratorType.throw, named=True)
def _resumed(function: Any, generator: Any, value: Any) -> Any:
    def thrown() -> None:
        active().throw(apply(value) if isinstance(value, type) else value)

    answer = thrown if function is GeneratorType.throw else None if value is None else lambda: value
    return _answered(generator, answer, NOTHING) if isinstance(generator, Generator) else NotImplemented


def _answered(iterator: Any, answer: Callable[[], Any] | None, default: Any) -> Any:
    trace = active()
    found: list[Exit] = []

    def first() -> Any:
        take = functools.partial(trace.leave, found)
        result = drain(iterator, take, answer=answer) if answer else each(iterator, take)
        return trace.throw(StopIteration(*[result][: result is not None])) if default is NOTHING else default

    return trace.gather(first, found)


@handles(enumerate)
def _enumerate(iterable: Any, start: Any = 0) -> Any:
    trace, start, source = active(), apply(operator.index, start), source_of(iterable)
    if not is_repeatable(iterable) and not isinstance(iterable, Iterator):
        return apply(iterators.numbered, iterable, start)

    def numbered() -> Iterator[Any]:
        # While each member implies the one before, its position is its number.
        index, position, previous, is_closed = start, start, TRUE, True
        for present, value in map(entry, source()):
            is_closed = is_closed and trace.implies(present, previous)
            yield member(previous := present, (position if is_closed else index, value))
            position = apply(operator.add, position, 1)
            index = position if is_closed and present == TRUE else apply(operator.add, index, as_bool(present))

    return Walk(numbered, length_of(iterable), is_repeatable(iterable))


@handles(reversed)
def _reversed(collection: Any) -> Any:
    if users_method(collection, "__reversed__"):
        return NotImplemented
    if isinstance(collection, Cells):
        return Walk(lambda: members_of(Cells(collection.data[::-1], collection.dtype)), length_of(collection))
    collection = collection.parts if isinstance(collection, ByteArray) else collection
    is_view = isinstance(collection, View) and collection.part != "keys"
    if is_view or (type(collection) in (list, deque) and has_gaps(collection)):
        if active().keeps_pace:
            return _backwards(collection)
        members, check = listed(collection)[::-1], unchanged(collection.holder if is_view else collection)
        return Walk(functools.partial(watched, members, check), len(members))
    if type(collection) not in (list, deque):
        return walk_over(listed(collection)[::-1])
    places = range(len(collection))[::-1]
    return Walk(
        lambda: (collection[k] for k in itertools.takewhile(lambda k: k < len(collection), places)), len(places)
    )


def _backwards(collection: Any) -> Any:
    if isinstance(collection, View):
        return apply(iterators.by_keys, collection.holder, apply(reversed, collection.holder), collection.part)
    return apply(iterators.backwards, collection, apply(len, collection))


@handles(heapq.merge)
def _merge(*iterables: Any, **options: Any) -> Any:
    def merged() -> list[Any]:
        active().note_read([iterable for iterable in iterables if not isinstance(iterable, Stream)])
        lists = list(map(listed, iterables))
        found = NotImplemented if options else looked_up_if_lean(lambda *plain: tuple(heapq.merge(*plain)), *lists)
        return listed(apply(heaps.merged, lists, **options) if found is NotImplemented else found)

    members, check = made_ahead(merged)
    return Walk(functools.partial(watched, members, check), len(members))


@handles(itertools.groupby)
def _groupby(iterable: Any, key: Any = None) -> Any:
    if active().keeps_pace or has_state(iterable):
        return apply(iterators.groups_in_turn, iterable, key)
    pairs, check = made_ahead(lambda: listed(apply(iterators.labelled, iterable, key)))
    runs = looked_up_if_lean(iterators.runs, pairs)
    model, members = (iterators.whole_groups, pairs) if runs is NotImplemented else (iterators.handed_out, runs)
    return apply(model, Walk(lambda: watched(members_of(members), check), len(pairs)))


@handles(
    *(itertools.combinations, itertools.combinations_with_replacement, itertools.permutations, itertools.product),
    named=True,
)
def _tuples(function: Any, *args: Any, **kwargs: Any) -> Any:
    count = len(args) if function is itertools.product else 1
    is_whole = function is itertools.permutations and not args[1:] and not kwargs
    if is_symbolic((args[count:], kwargs)) or (is_whole and isinstance(args[0], list) and has_gaps(args[0])):
        return NotImplemented
    pools = [list(map(entry, certain(listed(given)) if is_whole else listed(given))) for given in args[:count]]
    rows, all_ = functools.partial(active().run, function, *pools, *args[count:], **kwargs), active().builder.all_
    rows()
    return Walk(lambda: (member(all_(held[0] for held in row), tuple(held[1] for held in row)) for row in rows()), None)
