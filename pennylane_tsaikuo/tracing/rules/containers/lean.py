"""Calls that shuffle a few bits about. Their models are usually cheaper than a table, but leave more garbage.

So a trace that meets one says that it had the choice, and the *lean* trace that follows looks the call up.
"""

import operator
from collections import OrderedDict
from contextlib import suppress
from typing import Any

from ...dispatch.handlers import handles
from ...dispatch.narrow import call_on_each_row, is_narrow
from ...state.paths import active
from ...state.values import PLAIN_TYPES, Narrow, Text, entry, is_unordered
from ...symbolic import NoTable
from ...words.word import Word

_CONTAINERS = (list, tuple, set, frozenset)


@handles(dict.fromkeys, OrderedDict.fromkeys, set.symmetric_difference, named=True)
def looked_up_if_lean(function: Any, *args: Any) -> Any:
    """The call as a table, in a lean trace; otherwise `NotImplemented`."""
    trace = active()
    if trace.skims or not (trace.manner.is_lean or trace.manner.had_choice is None):
        return NotImplemented
    if all(_is_unchanging(arg, _CONTAINERS) for arg in args):
        with suppress(NoTable):
            if trace.manner.is_lean:
                return call_on_each_row(function, args, {})
            trace.manner.note_choice(is_narrow(list(args)))
    return NotImplemented


@handles(operator.mul, operator.xor, named=True)
def _operator(function: Any, a: Any, b: Any) -> Any:
    is_repeated = {type(a), type(b)} in ({list, Word}, {tuple, Word})
    return looked_up_if_lean(function, a, b) if is_repeated or type(a) in (set, frozenset) else NotImplemented


@handles(list.index, tuple.index, named=True)
def _index_from(function: Any, holder: Any, value: Any, start: Any, *stop: Any) -> Any:
    return looked_up_if_lean(function, holder, value, start, *stop)


def _is_unchanging(value: Any, containers: tuple[type, ...] = (tuple,)) -> bool:
    """True for what a table may copy and read: no iterator, and nothing with an identity inside it."""
    if type(value) not in containers:
        return type(value) in PLAIN_TYPES or type(value) in (Word, Text) or (type(value) is Narrow and value.is_fixed)
    return (type(value) in (set, frozenset) or not is_unordered(value)) and all(
        _is_unchanging(entry(held)[1]) for held in value
    )
