"""The builtins that make an iterator. Each is as lazy as Python's own, as far as its sources allow."""

import functools
import itertools
import operator
from collections.abc import Callable, Iterator
from typing import Any

from ...dispatch.handlers import apply, handles, truth
from ...state.numbers import as_bool, is_integer
from ...state.paths import active
from ...state.values import Maybe, Span, Stream, certain, entry, has_gaps, is_symbolic, member
from .members import NOTHING, closed_up, each, is_generator, listed, members_of, stream_over

LAZY = frozenset({iter, enumerate, zip, reversed, map, filter})
"""These read their lists later, when those may have come to depend on the input. So they are traced on plain ones."""

Take = Callable[[Any], Any]


def _stream(members: Any) -> Stream:
    return Stream(None, iter(members))


@handles(range)
def _range(*ends: Any) -> Any:
    start, stop, step = (0, *ends, 1) if len(ends) == 1 else (*ends, 1)[:3]
    if len(ends) > 3 or not all(map(is_integer, ends)) or is_symbolic(step) or not step:
        return NotImplemented
    return Span(*(apply(operator.index, end) for end in (start, stop, step)))


@handles(iter)
def _iter(collection: Any) -> Any:
    if isinstance(collection, Stream | Iterator):
        return collection
    return Stream(lambda take: each(collection, take)) if is_generator(collection) else _stream(members_of(collection))


@handles(map)
def _map(function: Any, *collections: Any) -> Stream:
    if len(collections) > 1:
        return _starmap(function, _zip(*collections))
    return Stream(lambda take: each(collections[0], lambda value: take(apply(function, value))))


@handles(itertools.starmap)
def _starmap(function: Any, rows: Any) -> Stream:
    return Stream(lambda take: each(rows, lambda row: take(apply(function, *certain(listed(row))))))


@handles(filter)
def _filter(function: Any, collection: Any) -> Stream:
    test = bool if function is None else function
    return Stream(lambda take: each(collection, lambda v: active().branch(truth(apply(test, v)), lambda: take(v))))


@handles(itertools.compress)
def _compress(data: Any, selectors: Any) -> Stream:
    rows, and_ = map(entry, members_of(_zip(data, selectors))), active().builder.and_
    return _stream(member(and_(present, truth(chosen)), value) for present, (value, chosen) in rows)


@handles(itertools.chain)
def _chain(*collections: Any) -> Stream:
    return _chain_from(collections)


@handles(itertools.chain.from_iterable)
def _chain_from(collections: Any) -> Stream:
    return Stream(lambda take: each(collections, lambda collection: each(collection, take)))


@handles(itertools.accumulate)
def _accumulate(collection: Any, func: Any = None, initial: Any = None) -> Stream:
    members = itertools.chain([initial][: initial is not None], _certain_members(collection))
    return _stream(itertools.accumulate(members, functools.partial(apply, operator.add if func is None else func)))


@handles(enumerate)
def _enumerate(iterable: Any, start: Any = 0) -> Stream:
    trace, start = active(), apply(operator.index, start)

    def pulled(index: Any) -> Iterator[Any]:
        for present, value in map(entry, members_of(iterable)):
            yield member(present, (index, value))
            index = apply(operator.add, index, as_bool(present))

    def pushed(take: Take) -> None:
        held = trace.heap.born([start])

        def counted(value: Any) -> None:
            index, following = held[0], apply(operator.add, held[0], 1)
            trace.heap.touch(held)
            held[0] = following
            take((index, value))

        each(iterable, counted)

    return Stream(pushed) if is_generator(iterable) else stream_over(pulled(start), iterable)


@handles(reversed)
def _reversed(collection: Any) -> Stream:
    if type(collection) is list and not has_gaps(collection):
        return stream_over(reversed(collection), collection)
    return _stream(listed(collection)[::-1])


def _in_position(members: Iterator[Any]) -> Iterator[Any]:
    """The members with any gaps at the end."""
    for held in members:
        if isinstance(held, Maybe):
            yield from closed_up([held, *members])
        else:
            yield held


def _certain_members(collection: Any) -> Iterator[Any]:
    return (certain([held])[0] for held in members_of(collection))


@handles(zip)
def _zip(*collections: Any, strict: Any = False) -> Stream:
    trace = active()

    def rows() -> Iterator[Any]:
        # An iterator may be given twice, to take pairs.
        shared = {id(given): _in_position(members_of(given)) for given in collections if isinstance(given, Stream)}
        columns = [shared.get(id(given)) or _in_position(members_of(given)) for given in collections]
        while columns:
            row = []
            for column in columns:
                row.append(entry(held) if (held := next(column, NOTHING)) is not NOTHING else (0, NOTHING))
                if held is NOTHING and not is_strict:
                    return
            if is_strict:
                uneven = trace.builder.any_(trace.builder.xor(row[0][0], there) for there, _ in row)
                trace.fail(uneven, ValueError("zip() arguments have different lengths"))
            if any(value is NOTHING for _, value in row):
                return
            yield member(trace.builder.all_(there for there, _ in row), tuple(value for _, value in row))

    is_strict = bool(strict)
    return stream_over(rows(), *collections)


@handles(
    *(itertools.combinations, itertools.combinations_with_replacement, itertools.permutations, itertools.product),
    named=True,
)
def _tuples(function: Any, *args: Any, **kwargs: Any) -> Any:
    count = len(args) if function is itertools.product else 1
    if is_symbolic((args[count:], kwargs)):
        return NotImplemented
    pools = [listed(given) for given in args[:count]]
    if function is itertools.permutations and not args[1:] and not kwargs:
        certain(pools[0])
    rows = active().run(function, *([entry(held) for held in pool] for pool in pools), *args[count:], **kwargs)
    all_ = active().builder.all_
    return _stream(member(all_(held[0] for held in row), tuple(held[1] for held in row)) for row in rows)


@handles(itertools.pairwise)
def _pairwise(collection: Any) -> Stream:
    pairs, and_ = itertools.pairwise(map(entry, _in_position(members_of(collection)))), active().builder.and_
    return _stream(member(and_(first[0], second[0]), (first[1], second[1])) for first, second in pairs)


@handles(itertools.islice, itertools.zip_longest, itertools.cycle, named=True)
def _by_position(function: Any, *args: Any, **kwargs: Any) -> Any:
    count = len(args) if function is itertools.zip_longest else 1
    if is_symbolic(args[count:]):
        return NotImplemented
    members = active().run(function, *map(_certain_members, args[:count]), *args[count:], **kwargs)
    return Endless(None, members) if function is itertools.cycle else _stream(members)


@handles(itertools.repeat)
def _repeat(value: Any, times: Any = None) -> Any:
    if times is None:
        return Endless(None, itertools.repeat(value))
    return _stream(member(entry(held)[0], value) for held in members_of(apply(range, times)))


class Endless(Stream):
    """An iterator that only a `break` or its partner in a `zip` can end."""

    __slots__ = ()
