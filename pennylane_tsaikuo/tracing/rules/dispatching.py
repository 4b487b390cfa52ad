"""What a call of a builtin or of a library's function becomes.

It runs as it is if it can reach nothing symbolic. Otherwise these are tried in turn: a rule or a model; a table, if the
arguments are narrow; a model that is dearer than a table; and the same call for each case of one argument.
"""

import functools
import inspect
import itertools
import math
import operator
import random
from collections import deque
from collections.abc import Callable, Sequence, Sized
from dataclasses import dataclass
from types import FunctionType
from typing import Any

import numpy as np

from ...limits import MAX_PLAIN_MEMBERS
from ..dispatch.handlers import ALWAYS, FALLBACKS, HANDLERS, STAND_INS, apply, for_each_option
from ..dispatch.narrow import as_choice, call_on_each_row, is_stale
from ..dispatch.natives import Reach, natively
from ..origins import is_users
from ..state.characters import is_text
from ..state.metering import Hopeless
from ..state.numbers import by_kind, kinds_of
from ..state.paths import active
from ..state.values import PLAIN_TYPES, Bytes, Cells, Choice, Narrow, Stream, Text, Unknown, View, is_symbolic
from ..state.versions import MUTABLE
from ..symbolic import ARITHMETIC, COMPARISONS, MayRaise, NoTable, Untraceable
from ..words.word import Word
from . import binary
from .iterating.ahead import made_ahead
from .iterating.iterators import LAZY
from .iterating.members import listed
from .iterating.streams import walk_over
from .splitting import by_cases
from .whole_texts import as_held, by_rule, goes_by_members

# An iterator over a longer plain list is left to Python.
_MAX_LAZY_MEMBERS = 1 << 14
_COMPARING = {getattr(operator, name) for name in COMPARISONS}
OPERATORS = {getattr(operator, f"__{name}__") for name in (*ARITHMETIC, "neg", "pos", "invert")} | _COMPARING
GROWING = {operator.pow, operator.lshift, operator.mul, operator.add, operator.iadd, list.extend, pow}
_TO_THE_END = {list, tuple, set, sum, sorted, min, max, math.prod}
# These give a container that nothing else holds yet.
_MAKERS = {list, dict, set, sorted, operator.add, operator.mul, operator.or_, operator.and_, operator.sub}
_MAKERS |= {list.copy, dict.copy, set.copy}
# On a builtin container these neither change it nor look into its members.
_SHALLOW = {len, bool, list, tuple, isinstance, operator.add, operator.mul, list.copy, dict.copy}
_CONTAINERS = PLAIN_TYPES | {list, tuple, dict, set, frozenset, deque, type}
# These treat a number alike whatever its type; and those, whether it is an int or a bool.
_BLIND_TO_KINDS = {bool, int, float, operator.truth, operator.not_, *_COMPARING, min, max, type, isinstance}
_BLIND_TO_BOOLS = OPERATORS | {abs, pow, divmod, range, operator.getitem, operator.setitem, operator.contains}
_DECIDING = {bool, operator.truth, operator.not_, operator.setitem, operator.delitem, setattr}
_MAKING_TEXT = {str, repr, ascii, format, str.format, operator.mod}
# These raise on some numbers or texts, and not on others.
_DIVIDING = {operator.truediv, operator.floordiv, operator.mod, divmod, math.fmod, math.remainder}
_PARTIAL = {int, float, chr, pow, operator.getitem, str.index, str.rindex, math.pow, math.exp, math.factorial}
_PARTIAL |= {math.sqrt, math.isqrt, math.log, math.log2, math.log10, math.log1p, math.gamma, math.lgamma}
_PARTIAL |= {math.acos, math.asin, math.acosh, math.atanh, math.sinh, math.cosh, math.comb, math.perm}
_READING_METHODS = frozenset({*dir(tuple), *dir(bytes), *dir(frozenset), "most_common", "total", "get", "elements"})

Fallback = Callable[[Any, Sequence[Any], dict[str, Any]], Any]


@dataclass
class Call:
    """A function and its arguments."""

    function: Any
    args: Sequence[Any]
    kwargs: dict[str, Any]

    @property
    def given(self) -> tuple[Any, ...]:
        """All the arguments."""
        return (*self.args, *self.kwargs.values())

    def is_one_of(self, functions: Any) -> bool:
        """Not every callable can be hashed."""
        return type(self.function).__hash__ is not None and self.function in functions

    def by(self, table: dict[Any, Any]) -> Any:
        """The result of the first handler in a table that takes it; otherwise `NotImplemented`."""
        for handler, named in table[self.function] if self.is_one_of(table) else ():
            args = (self.function, *self.args) if named else self.args
            is_fit = _takes(handler, len(args), tuple(self.kwargs))
            if is_fit and (result := handler(*args, **self.kwargs)) is not NotImplemented:
                return result
        return NotImplemented

    def on_each_option(self, index: int, choice: Choice, how: Callable[..., Any] = apply) -> Any:
        """The call with each value of one argument."""

        def with_option(option: Any) -> Any:
            given, count = list(self.given), len(self.args)
            given[index] = option
            return how(self.function, *given[:count], **dict(zip(self.kwargs, given[count:])))

        return for_each_option(choice, with_option)


def call_library(function: Any, args: Sequence[Any], kwargs: dict[str, Any], interpret: Fallback) -> Any:
    """`interpret` is the last resort, for a function that is written in Python."""
    call, trace = Call(function, args, kwargs), active()
    if call.is_one_of(STAND_INS):
        trace.could_stand_in = True
        if trace.has_stand_ins and (result := call.by(STAND_INS)) is not NotImplemented:
            return result
    result = _result(call, interpret)
    if type(result) in (list, dict, set, bytearray) and not any(result is arg for arg in args):
        if type(result) is bytearray:
            return binary.adopted(result, function, args)
        if call.is_one_of(_MAKERS):
            trace.heap.born(result)
    return as_held(result, args) if type(result) in (Text, Bytes) else result


def _result(call: Call, interpret: Fallback) -> Any:
    if (result := call.by(ALWAYS)) is not NotImplemented:
        return result
    function, given = call.function, call.given
    _check_size(call)
    if not any(map(is_symbolic, given)) and not (call.is_one_of(LAZY) and _may_change(call)):
        if call.is_one_of(_SHALLOW) and _CONTAINERS.issuperset(map(type, given)):
            return active().run(function, *call.args, **call.kwargs)
        if not (reach := Reach(function, *given)).is_symbolic:
            return natively(reach, function, *call.args, **call.kwargs)
    for index, value in enumerate(given):
        if (options := _options(call, value)) is not None:
            return call.on_each_option(index, options)
    if unknown := [value for value in given if type(value) is Unknown]:
        result = call.by(FALLBACKS) if unknown[0].origin and not call.is_one_of(_MAKING_TEXT) else NotImplemented
        return _from_unknown(call, unknown[0]) if result is NotImplemented else result
    if not call.kwargs and (call.is_one_of(_COMPARING) or getattr(function, "__objclass__", None) in (str, bytes)):
        result = by_rule(function, given, functools.partial(call.by, HANDLERS))
    else:
        result = call.by(HANDLERS)
    return _without_rule(call, interpret) if result is NotImplemented else result


def _from_unknown(call: Call, unknown: Unknown) -> Any:
    """It is passed on, unless the call could change something, or decide where the function goes."""
    others = [value for value in call.given if not isinstance(value, Word | Narrow | Unknown)]
    is_inert = not any(isinstance(value, (*MUTABLE, Stream)) or is_users(type(value)) for value in others)
    may_be_caught = _may_be_caught(call)
    if not may_be_caught and (call.is_one_of(_MAKING_TEXT) or (is_inert and not call.is_one_of(_DECIDING))):
        return Unknown(unknown.reason, unknown.place)
    if call.is_one_of(_DECIDING) or (result := call.by(HANDLERS)) is NotImplemented:
        if may_be_caught:
            raise MayRaise(
                "This step may raise an error that a handler catches, and it needs a rounded float or a text that is "
                "not traced. Move it out of the `try`, or test the integers behind it with `if`."
            )
        raise active().refusal_of(unknown)
    return result


def _may_be_caught(call: Call) -> bool:
    """True if the call raises on some values alone, and a handler would see that. It must then be worked out."""
    if not active().catchers:
        return False
    if call.is_one_of(_DIVIDING) and len(call.args) == 2:
        return not is_text(call.args[0]) and is_symbolic(call.args[1])
    if call.is_one_of({pow, operator.pow}) and len(call.args) == 2:
        return type(call.args[1]) not in (int, float) or call.args[1] < 0
    return call.is_one_of(_PARTIAL)


def _may_change(call: Call) -> bool:
    """True if an iterator over the arguments may later read something symbolic, or be advanced on some inputs."""
    given = call.given
    sized = [value for value in given if isinstance(value, Sized) and not is_users(type(value))]
    is_open = any(isinstance(value, list | dict) or (callable(value) and is_users(value)) for value in given)
    is_open |= call.function is iter and type(given[0]) in (tuple, range, str, bytes)
    return is_open and bool(sized) and all(_length(value) <= _MAX_LAZY_MEMBERS for value in sized)


def _length(value: Any) -> int:
    return len(value[: MAX_PLAIN_MEMBERS + 1]) if type(value) is range else len(value)


def _check_size(call: Call) -> None:
    """Refuses, before Python starts on it, a step that would take minutes or fill the memory."""
    function, args, size = call.function, call.args, 0.0
    if call.is_one_of(_TO_THE_END) and args:
        is_open = isinstance(args[0], itertools.count | itertools.cycle | itertools.repeat)
        is_endless = is_open and not operator.length_hint(args[0])
        size = math.inf if is_endless else _length(args[0]) if type(args[0]) is range else 0
    elif call.is_one_of(GROWING) and len(args) == 2:
        first, second = args
        lengths = [len(value) for value in args if type(value) in (list, tuple, str, bytes)]
        counts = [value for value in args if type(value) is int]
        if lengths:
            size = math.prod(lengths + counts) if function is operator.mul else sum(lengths)
        elif len(counts) == 2 and function is not operator.add and abs(first) > (function is not operator.lshift):
            by = {operator.lshift: second, operator.mul: 4 * (first.bit_length() + second.bit_length())}
            size = by[function] if function in by else 4 * first.bit_length() * second
    if size > MAX_PLAIN_MEMBERS:
        raise Hopeless(
            f"It makes or goes through more than the limit of {MAX_PLAIN_MEMBERS:,} members or bits. Use fewer."
        )


def _options(call: Call, value: Any) -> Choice | None:
    """The cases into which an argument must be split, if it must."""
    if type(value) is not Word:
        return value if isinstance(value, Choice) else as_choice(value) if is_stale(value) else None
    if value.kinds is None or call.is_one_of(_BLIND_TO_KINDS):
        return None
    given = call.given
    has_numpy = any(issubclass(kind, np.generic | np.ndarray) for other in given for _, kind in kinds_of(other))
    is_blind = call.is_one_of(_BLIND_TO_BOOLS) or getattr(call.function, "__module__", None) == "math"
    return None if is_blind and not has_numpy and not any(type(other) is Cells for other in given) else by_kind(value)


def _without_rule(call: Call, interpret: Fallback) -> Any:
    function, trace = call.function, active()
    streams = {index: value for index, value in enumerate(call.args) if isinstance(value, Stream)}

    def all_listed() -> dict[int, list[Any]]:
        return {index: listed(stream) for index, stream in streams.items()}

    is_lazy = streams and getattr(function, "__module__", None) == "itertools"
    lists = made_ahead(all_listed)[0] if is_lazy else all_listed()

    def again(iterator: Callable[[list[Any]], Any] = walk_over) -> Call:
        args = [iterator(lists[index]) if index in lists else value for index, value in enumerate(call.args)]
        return Call(function, args, call.kwargs)

    if lists or any(isinstance(value, View) for value in call.args):
        # An iterator or a view that was traced in case its source changed may be plain after all.
        args = again(iter).args
        plain = [value.plain() if isinstance(value, View) else value for value in args]
        if not Reach(lists).is_symbolic and not (reach := Reach(function, plain, call.kwargs)).is_symbolic:
            return natively(reach, function, *plain, **call.kwargs)
    tables = [index for index, value in enumerate(call.args) if type(value) is Narrow and not value.is_fixed]
    has_mutable = any(isinstance(value, MUTABLE) and is_symbolic(value) for value in call.args)
    if tables and has_mutable:
        return again().on_each_option(tables[0], as_choice(call.args[tables[0]]))
    is_long = goes_by_members(call.args)
    if is_long and (result := again().by(FALLBACKS)) is not NotImplemented:
        return result
    try:
        _check_unchanged(call)
        return tabulated(again(), apply)
    except NoTable as refusal:
        reason, place = str(refusal), trace.place
    if call.args and isinstance(call.args[0], random.Random):
        raise Untraceable("It draws random numbers. Draw them before the function, and look them up in a list.")
    if not is_long and (result := again().by(FALLBACKS)) is not NotImplemented:
        return result
    is_known = call.is_one_of(HANDLERS) or call.is_one_of(FALLBACKS) or has_mutable
    if is_known and (result := by_cases(function, again().args, call.kwargs)) is not NotImplemented:
        return result
    # The text of a message need not be worked out.
    is_message = call.is_one_of(_MAKING_TEXT) and (function is not operator.mod or type(call.args[0]) is str)
    if is_message and not any(is_users(type(value)) for value in call.given):
        return Unknown(reason, place)
    if (
        type(function) is FunctionType
        and (result := interpret(function, again().args, call.kwargs)) is not NotImplemented
    ):
        return result
    trace.place = place
    raise (MayRaise if _may_be_caught(call) else Untraceable)(reason)


def tabulated(call: Call, on_option: Callable[..., Any], is_method: bool = False) -> Any:
    """A table of objects is looked up if it can be. If the call changes one, each is taken by itself."""
    args = call.args
    objects = [k for k, value in enumerate(args) if type(value) is Narrow and not value.is_fixed]
    is_wide = any(type(value) is not Narrow and is_symbolic(value) for value in args)
    if not objects or not (is_stale(args[objects[0]]) or (is_wide and is_method)):
        is_pure = not objects and all(type(value) not in MUTABLE for value in args[:1])
        if active().skims and is_pure and not _may_be_caught(call) and not Reach(call.function).has_users_code:
            return Unknown("It tests the text of a message. Let the result depend on no such text.", active().place)
        try:
            return call_on_each_row(call.function, args, call.kwargs)
        except NoTable as refusal:
            if not objects or not (refusal.changes or Reach(tuple(args[objects[0]].values)).has_users_code):
                raise
    return call.on_each_option(objects[0], as_choice(args[objects[0]]), on_option)


def _check_unchanged(call: Call) -> None:
    """Running a method that changes its object on each row would do so many times."""
    holder, name = next(iter(call.args), None), getattr(call.function, "__name__", "")
    is_method = not isinstance(holder, np.ndarray) and getattr(type(holder), name, 0) is call.function
    is_store = call.is_one_of({operator.setitem, operator.delitem})
    if isinstance(holder, MUTABLE) and (is_store or (is_method and name not in _READING_METHODS)):
        is_outside = call.is_one_of({operator.setitem}) or isinstance(holder, bytearray)
        remedy = (
            "Make it inside the function, or keep these values in a list."
            if is_outside and not isinstance(holder, list)
            else "Write that step as a loop, with stores by index."
        )
        raise NoTable(f"It changes this {type(holder).__name__} by {name.strip('_')}, which is not traced. {remedy}")


@functools.cache
def _takes(handler: Any, count: int, keywords: tuple[str, ...]) -> bool:
    try:
        inspect.signature(handler).bind(*range(count), **dict.fromkeys(keywords))
    except TypeError:
        return False
    return True
