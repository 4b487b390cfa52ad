"""A text, or some bytes, that depend on few bits can be held in two ways: member by member, or as one table.

The first is quick to trace, and grows slowly with the length. The second makes each later step on the text a lookup,
which leaves no garbage and so needs few work wires. Neither is always the better. So a trace that has had the choice
says so, and the function is traced again in the second, *lean* manner.
"""

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from types import NoneType
from typing import Any

from ..dispatch.handlers import handles
from ..dispatch.narrow import call_on_each_row, is_narrow, looked_up
from ..state.characters import possible_characters
from ..state.paths import active
from ..state.values import IMPOSSIBLE, Bytes, Narrow, Text, entry, is_symbolic
from ..symbolic import NoTable, Untraceable
from ..words.word import Word
from .arithmetic import ORDERS

# A text with more open characters than this is taken to be wide, without a look at their bits.
_MAX_OPEN_CHARACTERS = 32
_ROWS_PER_STEP = 8
_BINARY = frozenset("01b")
_UNCHANGING = frozenset({str, bytes, int, Text, Narrow, Word})


def as_held(result: Text | Bytes, args: Sequence[Any]) -> Any:
    """The result of a call on `args`, in the way that this trace holds it."""
    manner = active().manner
    if active().skims or (manner.had_choice is not None and not manner.is_lean) or _needs_no_table(result, args):
        return result
    if not is_narrow(result):
        if type(result) is Bytes:
            # Wide bytes mean a cipher or a hash, which is slow to trace and gains nothing.
            manner.had_choice = False
            if manner.is_lean:
                raise Untraceable("Its bytes are too wide for tables.")
        return result
    manner.had_choice = True
    try:
        return call_on_each_row(_itself, [result], {}) if manner.is_lean else result
    except NoTable:
        return result


def goes_by_members(args: Sequence[Any]) -> bool:
    """True if a model should come before a table, which soon has thousands of rows for a whole text."""
    manner = active().manner
    long = [value for value in args if isinstance(value, Text | Bytes) and len(_members(value)) > 1]
    if active().skims or manner.is_lean or not long:
        return False
    if manner.had_choice is None and all(len(_open_members(text)) <= _MAX_OPEN_CHARACTERS for text in long):
        manner.note_choice(is_narrow(long))
    return True


def by_rule(function: Any, args: Sequence[Any], rule: Callable[[], Any]) -> Any:
    """What the rule gives for a comparison or a method of text. In a lean trace it is looked up instead."""
    manner = active().manner
    is_ordered = function in ORDERS and any(type(value) is Text for value in args)
    has_choice = is_ordered or any(map(_is_whole, args)) or (manner.is_lean and Narrow in map(type, args))
    if not has_choice or not _UNCHANGING.issuperset(map(type, args)):
        return rule()
    with suppress(NoTable):
        if manner.is_lean:
            return call_on_each_row(function, args, {})
    if (result := rule()) is not NotImplemented and manner.had_choice is None:
        manner.note_choice(is_narrow(list(args)))
    return result


@handles(operator.getitem)
def _part(text: Any, key: Any) -> Any:
    """Loops take many parts of one text, and this is quicker than the general lookup."""
    if not active().manner.is_lean or type(text) is not Narrow or not text.text_lengths or not _is_plain_key(key):
        return NotImplemented
    active().spend(len(text.values) // _ROWS_PER_STEP)
    with suppress(IndexError, TypeError, ValueError):
        return looked_up(text.literals, [one if one is IMPOSSIBLE else one[key] for one in text.values])
    return NotImplemented


def _is_plain_key(key: Any) -> bool:
    ends = [key.start, key.stop, key.step] if type(key) is slice else [key]
    return all(type(end) in (int, NoneType) for end in ends)


def _is_whole(value: Any) -> bool:
    """True for a table of texts, and not just of characters; or one of bytes."""
    return type(value) is Narrow and (bool(value.text_lengths - {1}) or bytes in map(type, value.values[:2]))


def _needs_no_table(result: Text | Bytes, args: Sequence[Any]) -> bool:
    """Binary digits are the number's own bits, unless a slice that depends on the input has moved them."""
    if isinstance(result, Bytes):
        return result.kind is not bytes
    if len(members := _open_members(result)) > _MAX_OPEN_CHARACTERS:
        return True
    is_moved = any(type(arg) is slice and is_symbolic(arg) for arg in args)
    return not is_moved and all(possible_characters(entry(held)[1]) <= _BINARY for held in members)


def _members(text: Text | Bytes) -> list[Any]:
    return text.characters if isinstance(text, Text) else text.parts


def _open_members(text: Text | Bytes) -> list[Any]:
    return [held for held in _members(text) if type(held) not in (str, int)]


def _itself(value: Any) -> Any:
    return value
