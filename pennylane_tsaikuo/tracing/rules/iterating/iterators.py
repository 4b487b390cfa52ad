"""The iterators that nearly every loop uses, and that would be slow to trace as plain Python."""

import functools
import itertools
import operator
from collections.abc import Callable, Iterator
from types import GeneratorType
from typing import Any

from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, handles, truth
from ...library import iterators
from ...origins import users_method
from ...state.numbers import as_bool, is_integer
from ...state.paths import Exit, active
from ...state.values import IMPOSSIBLE, Entry, Maybe, Span, Stream, entry, has_gaps, is_symbolic, member
from .members import each, has_state, iterator_of, length_of, listed, members_of, opened
from .positions import certain, closed_up
from .streams import NOTHING, Generator, Walk, drain, pull, walk_over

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


def _is_own(collection: Any) -> bool:
    return isinstance(collection, Walk) and not collection.is_kept


def _source(collection: Any) -> Callable[[], Iterator[Any]]:
    """An iterator that nothing else holds is taken over, so that its members can be asked for again."""
    return collection.members if _is_own(collection) else functools.partial(members_of, collection)


def _is_repeatable(collection: Any) -> bool:
    return not has_state(collection) and not isinstance(collection, Generator)


@handles(enumerate)
def _enumerate(iterable: Any, start: Any = 0) -> Any:
    trace, start, source = active(), apply(operator.index, start), _source(iterable)
    if not _is_repeatable(iterable) and not isinstance(iterable, Iterator):
        return apply(iterators.numbered, iterable, start)

    def numbered() -> Iterator[Any]:
        # While each member implies the one before, its position is its number.
        index, position, previous, is_closed = start, start, TRUE, True
        for present, value in map(entry, source()):
            is_closed = is_closed and trace.implies(present, previous)
            yield member(previous := present, (position if is_closed else index, value))
            position = apply(operator.add, position, 1)
            index = position if is_closed and present == TRUE else apply(operator.add, index, as_bool(present))

    return Walk(numbered, length_of(iterable), _is_repeatable(iterable))


@handles(reversed)
def _reversed(collection: Any) -> Any:
    if users_method(collection, "__reversed__"):
        return NotImplemented
    if type(collection) is not list or has_gaps(collection):
        return walk_over(listed(collection)[::-1])
    places = range(len(collection))[::-1]
    return Walk(
        lambda: (collection[k] for k in itertools.takewhile(lambda k: k < len(collection), places)), len(places)
    )


def _in_position(members: Iterator[Any]) -> Iterator[Any]:
    """The members with any gaps at the end."""
    for held in members:
        if isinstance(held, Maybe):
            yield from closed_up([held, *members])
            return
        yield held


def _column(collection: Any) -> Callable[[int], Entry]:
    """A function that gives the next member. An iterator with a state advances only where its literal holds."""
    collection = opened(collection)
    if isinstance(collection, Stream) and has_state(collection) and not _is_own(collection):

        def advanced(where: int) -> Entry:
            def step() -> tuple[Any, Any]:
                present, value = entry(pull(collection))
                return as_bool(present), value

            is_there, value = active().branch(where, step, lambda: (False, IMPOSSIBLE))
            present = truth(is_there)
            return present if present == TRUE or active().is_possible(present) else FALSE, value

        return advanced
    members = _source(collection)()
    members = members if isinstance(collection, Span) else _in_position(members)
    return lambda where: (FALSE, None) if (held := next(members, NOTHING)) is NOTHING else entry(held)


@handles(zip)
def _zip(*collections: Any, strict: Any = False) -> Any:
    trace, is_strict = active(), bool(strict)
    for given in collections:
        # An iterator may be given twice, to take pairs.
        if isinstance(given, Stream) and sum(given is other for other in collections) > 1:
            given.is_kept = True

    def rows() -> Iterator[Any]:
        columns, previous = list(map(_column, collections)), TRUE
        while columns:
            present, row = TRUE, []
            for column in columns:
                row.append(column(previous if is_strict else trace.both(present, previous)))
                if (present := trace.both(present, row[-1][0])) == FALSE and not is_strict:
                    return
            if is_strict:
                uneven = trace.builder.any_(trace.builder.xor(row[0][0], there) for there, _ in row)
                trace.fail(uneven, ValueError("zip() arguments have different lengths"))
            if present == FALSE:
                return
            trace.implied.add((present, previous))
            yield member(previous := present, tuple(value for _, value in row))

    lengths = [length for given in collections if (length := length_of(given)) is not None]
    return Walk(rows, min(lengths, default=None), all(map(_is_repeatable, collections)))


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
