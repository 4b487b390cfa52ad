"""`struct`, for integers, bools and bytes."""

import operator
import re
import struct
import sys
from collections.abc import Iterator
from typing import Any

from ...dispatch.handlers import models
from ...dispatch.hints import is_guarded, is_known, refuse

_METHODS = ("pack", "unpack", "pack_into", "unpack_from", "iter_unpack")


def _layout(pattern: Any) -> tuple[list[tuple[str, int, int]], Any, int]:
    """Each value's code, start and end; the byte order; and the size. `struct` itself says how fields are aligned."""
    if not is_known(pattern):
        refuse("The format of `struct` depends on the input. Give it a fixed one.")
    pattern = pattern.decode() if isinstance(pattern, bytes) else pattern
    size, mark = struct.calcsize(pattern), pattern[:1] if pattern[:1] in "@=<>!" else ""
    fields, before = [], mark
    for count, code in re.findall(r"(\d*)([A-Za-z?])", pattern):
        if code in "efdp":
            refuse("It packs a float or a Pascal string, which is not traced. Pack integers or bytes.")
        before += count + code
        end, length = struct.calcsize(before), int(count or 1) if code == "s" else struct.calcsize(mark + code)
        count = 0 if code == "x" else 1 if code == "s" else int(count or 1)
        fields += [(code, end - length * (count - k), end - length * (count - k - 1)) for k in range(count)]
    return fields, "little" if mark == "<" else "big" if mark in (">", "!") else sys.byteorder, size


@models(struct.pack)
def _pack(pattern: Any, /, *values: Any) -> bytes:
    fields, order, size = _layout(pattern)
    if len(values) != len(fields):
        raise struct.error(f"pack expected {len(fields)} items for packing")
    data: list[int] = []
    for (code, start, end), value in zip(fields, values):
        data += [0] * (start - len(data)) + list(_packed(code, value, end - start, order))
    return bytes(data + [0] * (size - len(data)))


def _packed(code: str, value: Any, length: int, order: Any) -> bytes:
    if code in "sc":
        if not isinstance(value, bytes | bytearray) or (code == "c" and len(value) != 1):
            raise struct.error(f"the argument for {code!r} must be bytes")
        return bytes(value + bytes(length))[:length]
    if code != "?" and not hasattr(value, "__index__"):
        raise struct.error("required argument is not an integer")
    number, limit = int(bool(value)) if code == "?" else operator.index(value), 1 << 8 * length
    least = -limit // 2 if code in "bhilqn" else 0
    if not least <= number < least + limit:
        raise struct.error("argument out of range")
    return (number % limit).to_bytes(length, order)


@models(struct.unpack)
def _unpack(pattern: Any, data: Any, /) -> tuple[Any, ...]:
    fields, order, size = _layout(pattern)
    if len(data := b"" + data) != size:
        raise struct.error(f"unpack requires a buffer of {size} bytes")
    return tuple([_unpacked(code, data[start:end], order) for code, start, end in fields])


def _unpacked(code: str, data: bytes, order: Any) -> Any:
    return data if code in "sc" else any(data) if code == "?" else int.from_bytes(data, order, signed=code in "bhilqn")


def _start(pattern: Any, buffer: Any, offset: int) -> int:
    start = offset + len(buffer) if offset < 0 else offset
    if not 0 <= start <= len(buffer) - struct.calcsize(pattern):
        raise struct.error("the buffer is too short")
    return start


@models(struct.unpack_from)
def _unpack_from(pattern: Any, /, buffer: Any, offset: int = 0) -> tuple[Any, ...]:
    start = _start(pattern, buffer, offset)
    return _unpack(pattern, bytes([buffer[start + place] for place in range(struct.calcsize(pattern))]))


@models(struct.pack_into, stands_in=True)
def _pack_into(pattern: Any, buffer: Any, offset: int, /, *values: Any) -> None:
    start = _start(pattern, buffer, offset)
    fields, order, size = _layout(pattern)
    if not is_guarded() or len(values) != len(fields):
        _write(buffer, start, _pack(pattern, *values))
        return
    _write(buffer, start, bytes(size))
    for (code, first, end), value in zip(fields, values):
        _write(buffer, start + first, _packed(code, value, end - first, order))


def _write(buffer: Any, start: int, data: bytes) -> None:
    for place, number in enumerate(data):
        buffer[start + place] = number


@models(struct.iter_unpack)
def _unpack_each(pattern: Any, data: Any, /) -> Iterator[tuple[Any, ...]]:
    size = struct.calcsize(pattern)
    if not size or len(data) % size:
        raise struct.error(f"iterative unpacking requires a buffer of a multiple of {size} bytes")
    return (_unpack_from(pattern, data, start) for start in range(0, len(data), size))


@models(*(getattr(struct.Struct, name) for name in _METHODS), named=True)
def _by_method(function: Any, packer: struct.Struct, /, *args: Any, **kwargs: Any) -> Any:
    return getattr(struct, function.__name__)(packer.format, *args, **kwargs)
