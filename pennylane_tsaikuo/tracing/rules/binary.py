"""`bytes` and `bytearray`, as lists of numbers below 256. Their other methods are models, shared with text."""

import copy
import operator
from typing import Any

import numpy as np

from ..dispatch.handlers import apply, for_each_option, handles, truth
from ..dispatch.narrow import as_choice
from ..origins import users_method
from ..state.characters import is_text
from ..state.numbers import as_bool, as_word, is_integer, is_number, settled
from ..state.paths import active
from ..state.values import ByteArray, Bytes, Choice, Narrow, entry, has_gaps, is_symbolic, member
from ..symbolic import Untraceable
from ..words.word import from_bits
from .arithmetic import ORDERS
from .iterating.members import each, listed, listed_with
from .iterating.positions import by_length

_STEPS = {"big": -1, "little": 1}
_COPYING = (bytearray, bytearray.fromhex, operator.add, operator.mul, copy.copy, copy.deepcopy)
_CHANGING = ("append", "insert", "pop", "remove", "reverse", "clear")


def _parts(value: Any) -> list[Any] | None:
    return value.parts if isinstance(value, Bytes) else list(value) if type(value) in (bytes, bytearray) else None


def _kind(value: Any) -> Any:
    return value.kind if isinstance(value, Bytes) else type(value)


def _made(kind: Any, parts: Any) -> Any:
    """Bytes that cannot change have no gaps, and are plain if their numbers are."""
    if isinstance(parts, Choice | Narrow):
        return for_each_option(as_choice(parts), lambda option: _made(kind, option))
    if kind is bytearray:
        return ByteArray(list(parts))
    return by_length(list(parts), lambda found: Bytes(found, kind) if is_symbolic(found) else kind(bytes(found)))


def adopted(result: bytearray, function: Any, args: Any) -> Any:
    """A plain bytearray that nothing else holds yet becomes one that can take symbolic numbers, if that is wanted."""
    is_part = function is operator.getitem and type(args[1]) is slice
    is_new = is_part or getattr(function, "__objclass__", None) is bytearray or function in _COPYING
    active().could_stand_in |= is_new
    return ByteArray(list(result)) if is_new and active().has_stand_ins else result


def _fail_outside(value: Any, least: int, end: int, error: Exception) -> None:
    inside = truth(apply(operator.ge, value, least)), truth(apply(operator.lt, value, end))
    active().fail(active().builder.and_(*inside) ^ 1, error)


def _byte(value: Any) -> Any:
    value = value if type(value) is int else apply(int, apply(operator.index, value))
    if not 0 <= as_word(value).low <= as_word(value).high < 256:
        _fail_outside(value, 0, 256, ValueError("bytes must be in range(0, 256)"))
        return apply(operator.and_, value, 255)
    return value


def _bytes_in(collection: Any) -> list[Any]:
    if (parts := _parts(collection)) is not None:
        return list(parts)
    members = listed_with(collection, _byte) if active().catchers else listed(collection)
    if not has_gaps(members):
        return list(map(_byte, members))
    checked: list[Any] = []
    for present, value in map(entry, members):
        each([member(present, value)], lambda one, there=present: checked.append(member(there, _byte(one))))  # type: ignore[misc]
    return checked


@handles(int.to_bytes)
def _to_bytes(value: Any, length: Any = 1, byteorder: Any = "big", *, signed: Any = False) -> Any:
    if is_symbolic((length, byteorder, signed)) or type(length) is not int or length < 0 or byteorder not in _STEPS:
        return NotImplemented
    least = -1 << 8 * length - 1 if signed and length else 0
    _fail_outside(value, least, least + (1 << 8 * length), OverflowError("int too big to convert"))
    bits = as_word(value).bits(8 * length)
    parts = [settled(from_bits(bits[low : low + 8])) for low in range(0, len(bits), 8)]
    return _made(bytes, parts[:: _STEPS[byteorder]])


@handles(int.from_bytes)
def _from_bytes(bytes: Any, byteorder: Any = "big", *, signed: Any = False) -> Any:
    if is_symbolic((byteorder, signed)) or byteorder not in _STEPS:
        return NotImplemented

    def number(parts: list[Any]) -> Any:
        bits = [bit for part in parts[:: _STEPS[byteorder]] for bit in as_word(part).bits(8)]
        return settled(from_bits(bits, bool(signed)))

    return by_length(_bytes_in(bytes), number)


@handles(bytes, bytearray, named=True)
def _bytes(kind: Any, source: Any, *encoding: Any, **options: Any) -> Any:
    if is_text(source):
        is_encoded = encoding or options
        return apply(kind, apply(str.encode, source, *encoding, **options)) if is_encoded else NotImplemented
    if encoding or options or is_number(source) or type(source) is Narrow:
        return NotImplemented
    if method := users_method(source, "__bytes__"):
        return apply(kind, apply(method, source))
    if hasattr(source, "dtype"):
        return _made(kind, _bytes_in(apply(np.ravel, source))) if source.dtype == np.uint8 else NotImplemented
    return source if type(source) is Bytes and source.kind is kind else _made(kind, _bytes_in(source))


@handles(bytes, bytearray, named=True, last=True)
def _from_a_table(kind: Any, source: Any) -> Any:
    return apply(operator.mul, apply(kind, 1), source) if is_integer(source) else NotImplemented


@handles(memoryview)
def _view(source: Any) -> Any:
    if isinstance(source, ByteArray):
        raise Untraceable("A memoryview of a bytearray is not traced. Use the bytearray itself, or `bytes(...)` of it.")
    return Bytes(source.parts, memoryview) if isinstance(source, Bytes) else NotImplemented


@handles(memoryview.tobytes, bytearray.copy, memoryview.tolist, named=True)
def _copy(function: Any, source: Bytes) -> Any:
    if function is memoryview.tolist:
        return apply(list, source.parts)
    return _made(bytearray if function is bytearray.copy else bytes, source.parts)


@handles(operator.getitem)
def _item(holder: Any, key: Any) -> Any:
    if not isinstance(holder, Bytes):
        return NotImplemented
    found = apply(operator.getitem, holder.parts, key)
    return _made(holder.kind, found) if type(key) is slice else found


@handles(operator.add, operator.eq, operator.ne, *ORDERS, named=True)
def _with_bytes(function: Any, a: Any, b: Any) -> Any:
    if (first := _parts(a)) is None or (second := _parts(b)) is None:
        is_other = all(isinstance(side, Bytes | tuple | list | None) or is_text(side) for side in (a, b))
        if function in (operator.eq, operator.ne) and is_other and any(isinstance(side, Bytes) for side in (a, b)):
            return function is operator.ne
        return NotImplemented
    if memoryview in (_kind(a), _kind(b))[: 1 + (function is not operator.add)] and function not in (
        operator.eq,
        operator.ne,
    ):
        active().throw(TypeError("a memoryview has no such operator"))
    return _made(_kind(a), first + second) if function is operator.add else apply(function, first, second)


@handles(operator.mul)
def _repeated(a: Any, b: Any) -> Any:
    data, count = (a, b) if isinstance(a, Bytes) else (b, a)
    if not isinstance(data, Bytes) or not is_integer(count):
        return NotImplemented
    return _made(data.kind, apply(operator.mul, data.parts, count))


@handles(operator.contains, bytes.count, bytes.index, bytearray.count, bytearray.index, named=True)
def _search(function: Any, holder: Any, value: Any) -> Any:
    if (parts := _parts(holder)) is None or not is_integer(value):
        return NotImplemented
    _fail_outside(value, 0, 256, ValueError("byte must be in range(0, 256)"))
    found = apply(getattr(list, function.__name__, function), parts, value)
    return as_bool(truth(found)) if function is operator.contains else found


@handles(operator.setitem)
def _store(holder: Any, key: Any, value: Any) -> Any:
    if not isinstance(holder, ByteArray):
        return NotImplemented
    return apply(operator.setitem, holder.parts, key, _bytes_in(value) if type(key) is slice else _byte(value))


@handles(*(getattr(bytearray, name) for name in _CHANGING), bytearray.extend, operator.delitem, named=True)
def _change(function: Any, holder: Any, *args: Any) -> Any:
    if not isinstance(holder, ByteArray):
        return NotImplemented
    if args and function in (bytearray.append, bytearray.insert, bytearray.remove, bytearray.extend):
        args = *args[:-1], (_bytes_in if function is bytearray.extend else _byte)(args[-1])
    return apply(getattr(list, function.__name__, function), holder.parts, *args)


def updated(function: Any, holder: ByteArray, operand: Any) -> ByteArray:
    """`holder op= operand`."""

    def refill(new: Any) -> None:
        if (parts := _parts(new)) is None:
            raise Untraceable("This operator makes something else of a bytearray. Write `x = x op y`.")
        active().heap.refill(holder.parts, list(parts))

    for_each_option(as_choice(apply(function, holder, operand)), refill)
    return holder
