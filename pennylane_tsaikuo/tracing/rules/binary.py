"""The bytes of a number, and a number from bytes."""

import operator
from typing import Any

from ..dispatch.handlers import apply, handles, truth
from ..state.numbers import as_bool, as_word, is_integer, settled
from ..state.paths import active
from ..state.values import Bytes, bytes_of, certain, is_symbolic
from ..words.word import from_bits
from .arithmetic import ORDERS
from .iterating.members import listed

_STEPS = {"big": -1, "little": 1}


def _parts(value: Any) -> list[Any] | None:
    return value.parts if isinstance(value, Bytes) else list(value) if type(value) is bytes else None


def _fail_outside(value: Any, least: int, end: int, error: Exception) -> None:
    inside = truth(apply(operator.ge, value, least)), truth(apply(operator.lt, value, end))
    active().fail(active().builder.and_(*inside) ^ 1, error)


@handles(int.to_bytes)
def _to_bytes(value: Any, length: Any = 1, byteorder: Any = "big", *, signed: Any = False) -> Any:
    if is_symbolic((length, byteorder, signed)) or type(length) is not int or length < 1 or byteorder not in _STEPS:
        return NotImplemented
    least = -1 << 8 * length - 1 if signed else 0
    _fail_outside(value, least, least + (1 << 8 * length), OverflowError("int too big to convert"))
    bits = as_word(value).bits(8 * length)
    return bytes_of([settled(from_bits(bits[low : low + 8])) for low in range(0, len(bits), 8)][:: _STEPS[byteorder]])


@handles(int.from_bytes)
def _from_bytes(given: Any, byteorder: Any = "big", *, signed: Any = False) -> Any:
    if is_symbolic((byteorder, signed)) or byteorder not in _STEPS:
        return NotImplemented
    total, parts = 0, certain(listed(given))[:: -_STEPS[byteorder]]
    for index, part in enumerate(apply(operator.index, part) for part in parts):
        _fail_outside(part, 0, 256, ValueError("bytes must be in range(0, 256)"))
        part = apply(operator.sub, apply(operator.xor, part, 128), 128) if signed and not index else part
        total = apply(operator.add, apply(operator.mul, total, 256), part)
    return total


@handles(operator.getitem)
def _item(holder: Any, key: Any) -> Any:
    if not isinstance(holder, Bytes) or (type(key) is slice and is_symbolic(key)):
        return NotImplemented
    found = apply(operator.getitem, holder.parts, key)
    return bytes_of(list(found)) if type(key) is slice else found


@handles(operator.add, operator.eq, operator.ne, *ORDERS, named=True)
def _with_bytes(function: Any, a: Any, b: Any) -> Any:
    if (first := _parts(a)) is None or (second := _parts(b)) is None:
        is_other = isinstance(a, Bytes | str | tuple | list | None) and isinstance(b, Bytes | str | tuple | list | None)
        if function in (operator.eq, operator.ne) and is_other and Bytes in (type(a), type(b)):
            return function is operator.ne
        return NotImplemented
    return bytes_of(first + second) if function is operator.add else apply(function, first, second)


@handles(operator.mul)
def _repeated(a: Any, b: Any) -> Any:
    data, count = (a, b) if isinstance(a, Bytes) else (b, a)
    return (
        bytes_of(apply(operator.mul, data.parts, count))
        if isinstance(data, Bytes) and type(count) is int
        else NotImplemented
    )


@handles(operator.contains, bytes.count, bytes.index, named=True)
def _search(function: Any, holder: Any, value: Any) -> Any:
    if (parts := _parts(holder)) is None or not is_integer(value):
        return NotImplemented
    _fail_outside(value, 0, 256, ValueError("byte must be in range(0, 256)"))
    found = apply(getattr(list, function.__name__, function), parts, value)
    return as_bool(truth(found)) if function is operator.contains else found


@handles(bytes)
def _same(value: Any) -> Any:
    return value if isinstance(value, Bytes) else NotImplemented
