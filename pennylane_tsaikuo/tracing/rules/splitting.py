"""A call whose rule needs a plain length, index or count is made once for each case of that, and merged."""

import operator
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from ...logic.nodes import FALSE
from ..dispatch.handlers import apply, equal, for_each_option
from ..dispatch.narrow import as_choice, call_on_each_row
from ..state.characters import characters_of
from ..state.numbers import is_number
from ..state.paths import active
from ..state.values import IMPOSSIBLE, ByteArray, Bytes, Choice, Narrow, Span, Text, has_gaps, is_symbolic
from ..state.versions import contents
from ..symbolic import NoTable
from ..words.word import Word
from .iterating.members import listed
from .iterating.positions import by_length, tightened

_MAX_CASES = 128

Action = Callable[[Any], Any]


def by_cases(function: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """The call, with one argument made simpler; `NotImplemented` if none can be."""
    given = [*args, *kwargs.values()]
    # Arithmetic that has no rule has none for a plain operand either.
    ways = [_spelt_out, _by_length, *[_by_value] * (not all(map(is_number, given))), _by_text, _by_row]
    for way in ways:
        for index, value in enumerate(given):

            def call(simpler: Any, index: int = index) -> Any:
                new = [*given[:index], simpler, *given[index + 1 :]]
                return apply(function, *new[: len(args)], **dict(zip(kwargs, new[len(args) :])))

            if not (way is _by_text and index == 0) and (result := way(value, call)) is not NotImplemented:
                return result
    return NotImplemented


def _spelt_out(value: Any, action: Action) -> Any:
    """A table of texts as one text, and likewise for bytes."""
    if type(value) is not Narrow:
        return NotImplemented
    if (characters := characters_of(value)) is not None:
        return action(Text(characters))
    if all(row is IMPOSSIBLE or type(row) is bytes for row in value.values):
        return by_length(listed(value), lambda parts: action(Bytes(parts)))
    return NotImplemented


def _by_length(value: Any, action: Action) -> Any:
    holder = value.parts if isinstance(value, ByteArray) else value
    if isinstance(holder, list | deque) and has_gaps(holder):

        def refilled(members: list[Any]) -> Any:
            active().heap.refill(holder, members)
            return action(value)

        return by_length(contents(holder), refilled)
    if type(value) is tuple and has_gaps(value):
        return by_length(list(value), lambda members: action(tuple(members)))
    if isinstance(value, Text) and has_gaps(value.characters):
        return by_length(value.characters, lambda characters: action(Text(characters)))
    return NotImplemented


def _by_value(value: Any, action: Action) -> Any:
    if isinstance(value, slice | Span):
        ends, make = [value.start, value.stop, value.step], slice if isinstance(value, slice) else range
        place = next((place for place in (2, 0, 1) if is_symbolic(ends[place])), 0)
        return _by_value(ends[place], lambda end: action(apply(make, *ends[:place], end, *ends[place + 1 :])))
    if type(value) is not Word or value.kinds:
        return NotImplemented
    low, high = (value.low, value.high) if value.high - value.low < 8 else tightened(value)
    if high - low >= _MAX_CASES:
        return NotImplemented
    cases = [(equal(value, number), value.kind(number)) for number in range(low, high + 1)]
    return for_each_option(Choice([case for case in cases if case[0] != FALSE] or cases), action)


def _by_row(value: Any, action: Action) -> Any:
    is_few = (
        type(value) is Narrow
        and len({id(row) if type(row) is not str else row for row in value.values}) <= 2 * _MAX_CASES
    )
    return for_each_option(as_choice(value), action) if is_few and not is_number(value.values[0]) else NotImplemented


def _by_text(value: Any, action: Action) -> Any:
    """A name or a pattern that is put together from a few choices."""
    if not isinstance(value, Text):
        return NotImplemented
    try:
        table = call_on_each_row(operator.add, (value, ""), {})
    except NoTable:
        return NotImplemented
    is_few = type(table) is not Narrow or len(set(table.values)) <= _MAX_CASES
    return for_each_option(as_choice(table), action) if is_few else NotImplemented
