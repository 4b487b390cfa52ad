"""Copies of containers and objects that hold symbolic values. A number or a text is its own copy."""

import copy
import dataclasses
from collections import Counter, OrderedDict, defaultdict, deque
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...dispatch.handlers import apply, for_each_option, handles
from ...dispatch.natives import Reach
from ...origins import is_users, users_method
from ...state.paths import active
from ...state.values import (
    ByteArray,
    Bytes,
    Cells,
    Choice,
    Interpreted,
    Maybe,
    Narrow,
    Ranked,
    Real,
    Text,
    entry,
    is_fixed,
)
from ...state.versions import attributes, contents, restore, slots
from ...words.word import Word

_CONTAINERS = (list, dict, set, deque, Counter, OrderedDict, defaultdict)
_CUSTOM = ("__reduce__", "__reduce_ex__", "__getstate__", "__setstate__", "__new__")


def _is_own_copy(value: Any) -> bool:
    return (
        isinstance(value, Word | Real | Text | Interpreted)
        or type(value) is Bytes
        or (isinstance(value, Narrow) and value.is_fixed)
    )


def _is_object(value: Any) -> bool:
    is_simple = is_users(type(value)) and type(value).__new__ is object.__new__
    return type(value) is SimpleNamespace or (is_simple and not any(users_method(value, name) for name in _CUSTOM))


@handles(list.copy, dict.copy, set.copy, deque.copy, Counter.copy, defaultdict.copy, copy.copy, named=True)
def _copy(function: Any, value: Any) -> Any:
    heap = active().heap
    if function is copy.copy and (method := users_method(value, "__copy__")):
        return apply(method, value)
    if _is_own_copy(value) or isinstance(value, tuple | frozenset):
        return value
    if isinstance(value, Cells | ByteArray):
        return apply(np.copy if isinstance(value, Cells) else bytearray, value)
    if type(value) in _CONTAINERS or function in (list.copy, dict.copy, set.copy):
        return heap.born(function(value))
    if not _is_object(value):
        return NotImplemented
    made = value.__new__(type(value))
    if hasattr(made, "__dict__"):
        heap.born(heap.namespace(vars(made))).update(vars(value))
    restore(heap.born(made), slots(value))
    return made


@handles(copy.deepcopy)
def _deep_copy(value: Any, memo: Any = None) -> Any:
    """`memo` keeps two names for one list so in the copy."""
    memo = active().heap.born({}) if memo is None else memo

    def copied(held: Any) -> Any:
        if type(held) is Ranked:
            return Ranked(held.present, copied(held.value), held.rank)
        return Maybe(held.present, copied(held.value)) if isinstance(held, Maybe) else _deep_copy(held, memo)

    if is_fixed(value) or _is_own_copy(value):
        return value
    if isinstance(value, Choice):
        return Choice([(present, copied(option)) for present, option in value.options])
    if id(value) in memo:
        return entry(memo[id(value)])[1]
    if method := users_method(value, "__deepcopy__"):
        return apply(method, value, memo)
    if isinstance(value, tuple | frozenset):
        base: Any = tuple if isinstance(value, tuple) else frozenset
        return base.__new__(type(value), map(copied, value))
    if not (type(value) in _CONTAINERS or isinstance(value, Cells | ByteArray) or _is_object(value)):
        return apply(_in_one_step, value) if Reach(value).is_symbolic else apply(copy.deepcopy, value)
    made = _copy(None if _is_object(value) else copy.copy, value)
    active().heap.touch(memo)
    memo[id(value)] = made
    for holder in (
        () if isinstance(made, Cells | ByteArray) else (made, vars(made)) if hasattr(made, "__dict__") else (made,)
    ):
        held = contents(holder)
        new = {key: copied(part) for key, part in held.items()} if type(held) is dict else type(held)(map(copied, held))
        active().heap.refill(holder, new)
    return made


def _in_one_step(value: Any) -> Any:
    return copy.deepcopy(value)


@handles(dataclasses.replace)
def _replace(value: Any, /, **changes: Any) -> Any:
    kept = {field.name: apply(getattr, value, field.name) for field in dataclasses.fields(value) if field.init}
    return apply(type(value), **kept | changes)


@handles(dataclasses.astuple, dataclasses.asdict, named=True)
def _as_plain(function: Any, value: Any) -> Any:
    def plain(part: Any) -> Any:
        if isinstance(part, Choice):
            return for_each_option(part, plain)
        if isinstance(part, Maybe):
            return Maybe(part.present, plain(part.value))
        if not dataclasses.is_dataclass(part):
            return type(part)(map(plain, part)) if type(part) in (list, tuple) else _deep_copy(part)
        found = {field.name: plain(attributes(part)[field.name]) for field in dataclasses.fields(part)}
        return found if function is dataclasses.asdict else tuple(found.values())

    return plain(value) if dataclasses.is_dataclass(value) else NotImplemented
