"""The functions of NumPy that come down to others."""

import struct
from typing import Any

import numpy as np

from ..dispatch.handlers import models


@models(np.clip, np.ndarray.clip)
def _clip(values: Any, low: Any, high: Any) -> Any:
    return np.minimum(np.maximum(values, low), high)


@models(np.ndarray.fill)
def _fill(values: Any, value: Any, /) -> Any:
    values[...] = value


@models(np.outer)
def _outer(a: Any, b: Any) -> Any:
    return np.reshape(a, (-1, 1)) * np.ravel(b)


@models(np.trace, np.ndarray.trace)
def _trace(matrix: Any) -> Any:
    return np.sum(np.diagonal(matrix))


@models(np.diff)
def _differences(values: Any) -> Any:
    values = np.asarray(values)
    later, earlier = values[..., 1:], values[..., :-1]
    return later != earlier if values.dtype == bool else later - earlier


@models(np.frombuffer)
def _from_buffer(buffer: Any, dtype: Any) -> Any:
    kind = np.dtype(dtype)
    if kind.kind not in "iu" or not kind.isnative or not isinstance(buffer, bytes):
        return NotImplemented
    return np.array([value for (value,) in struct.iter_unpack(kind.char, buffer)], kind)


@models(np.ndarray.tobytes)
def _to_bytes(values: Any) -> Any:
    is_whole = values.dtype.kind in "iub"
    return struct.pack(f"{values.size}{values.dtype.char}", *values.ravel()) if is_whole else NotImplemented


@models(np.unpackbits)
def _unpack_bits(values: Any) -> Any:
    if np.asarray(values).dtype != np.uint8:
        raise TypeError("Expected an input array of unsigned byte data type")
    return np.array([value >> 7 - place & 1 for value in np.ravel(values) for place in range(8)], np.uint8)


@models(np.packbits)
def _pack_bits(values: Any) -> Any:
    bits = [bool(value) for value in np.ravel(values)]
    groups = [bits[start : start + 8] for start in range(0, len(bits), 8)]
    return np.array([sum(bit << 7 - place for place, bit in enumerate(group)) for group in groups], np.uint8)


@models(np.array_equal)
def _are_equal(a: Any, b: Any) -> bool:
    a, b = np.asarray(a), np.asarray(b)
    return a.shape == b.shape and bool(np.all(a == b))
