"""The trace's answers to what a model asks in `dispatch/hints.py`."""

from typing import Any, NoReturn

from ...logic.nodes import TRUE
from ..dispatch import hints
from ..dispatch.handlers import apply, handles
from ..dispatch.narrow import call_on_each_row
from ..state.numbers import as_word
from ..state.paths import PathEnded, active
from ..state.values import Choice, is_symbolic
from ..symbolic import NoTable, Untraceable
from ..words.residues import note_inverse
from ..words.word import Word
from .iterating.positions import trimmed


@handles(hints.is_known, always=True)
def _is_known(value: Any) -> bool:
    return not is_symbolic(value)


@handles(hints.is_guarded, always=True)
def _is_guarded() -> bool:
    return bool(active().catchers)


@handles(hints.widest, always=True)
def _widest(number: Any) -> int:
    words = [as_word(option) for _, option in number.options] if isinstance(number, Choice) else [as_word(number)]
    return max(max(word.high, -word.low) for word in words).bit_length()


@handles(hints.inverse_of, always=True)
def _inverse_of(number: Any, modulus: Any, inverse: Any) -> Any:
    if type(number) is type(inverse) is Word and type(modulus) is int and number.low >= 0:
        note_inverse(number, modulus, inverse)
    return inverse


@handles(hints.shortest)
def _shortest(members: list[Any]) -> list[Any]:
    return active().heap.born(list(trimmed(members)))


@handles(hints.from_table)
def _from_table(function: Any, *args: Any) -> Any:
    try:
        return call_on_each_row(function, args, {})
    except NoTable:
        # To the caller of a handler, the bare value would mean that this is the wrong handler.
        return Choice([(TRUE, NotImplemented)])


# Bytes of several lengths are a `Choice`, which is taken apart before any handler sees it.
handles(hints.for_each_length)(apply)


@handles(hints.refuse, always=True)
def _refuse(reason: str) -> NoReturn:
    if active().is_possible(TRUE):
        raise Untraceable(reason)
    raise PathEnded
