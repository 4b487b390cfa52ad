"""`zip`. Members are paired by their positions, so the gaps of each collection are first moved to its end."""

import functools
from collections.abc import Callable, Iterator
from typing import Any

from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import handles, truth
from ...state.numbers import as_bool
from ...state.paths import active
from ...state.values import IMPOSSIBLE, Entry, Maybe, Span, Stream, entry, has_gaps, member
from .ahead import made_ahead, watched
from .members import has_state, is_repeatable, is_unshared, length_of, listed, opened, source_of
from .positions import closed_up
from .streams import NOTHING, Generator, Walk, pull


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
    return Walk(rows, min(lengths, default=None), all(map(is_repeatable, collections)))


def _column(collection: Any) -> Callable[[int], Entry]:
    """A function that gives the next member, which Python asks for only where a literal holds."""
    trace, collection = active(), opened(collection)
    is_used_up = isinstance(collection, Stream) and has_state(collection) and not is_unshared(collection)
    runs_code = isinstance(collection, Stream) and not is_repeatable(collection)
    if is_used_up or (runs_code and trace.keeps_pace):
        return functools.partial(_advanced, collection)
    members = _in_position(collection)
    is_stepped = runs_code and not getattr(collection, "is_uneven", False)

    def following(where: int) -> Entry:
        step = functools.partial(next, members, NOTHING)
        held = made_ahead(step)[0] if is_stepped and where != TRUE else step()
        return (FALSE, None) if held is NOTHING else entry(held)

    return following


def _advanced(stream: Stream, where: int) -> Entry:
    def step() -> tuple[Any, Any]:
        present, value = entry(pull(stream))
        return as_bool(present), value

    is_there, value = active().branch(where, step, lambda: (False, IMPOSSIBLE))
    present = truth(is_there)
    return present if present == TRUE or active().is_possible(present) else FALSE, value


def _in_position(collection: Any) -> Iterator[Any]:
    """The members with any gaps at the end."""
    trace, members = active(), source_of(collection)()
    if isinstance(collection, Generator) and collection.is_uneven:
        yield from _closed_up_ahead(functools.partial(listed, collection))
        return
    is_in_place = type(collection) is list and trace.keeps_pace
    if is_in_place and has_gaps(collection):
        trace.heap.refill(collection, closed_up(collection))

    def rest(first: Any) -> list[Any]:
        trace.note_read(collection)
        return [first, *members]

    for held in members:
        if isinstance(held, Maybe) and not is_in_place and not isinstance(collection, Span):
            yield from _closed_up_ahead(functools.partial(rest, held))
            return
        yield held


def _closed_up_ahead(make: Callable[[], list[Any]]) -> Iterator[Any]:
    members, check = made_ahead(make)
    return watched(closed_up(members), check)
