"""Stand-ins for the containers of the standard library that cannot hold a value which depends on the input."""

import array
import heapq
import io
import queue
import struct
from collections.abc import Iterator
from typing import Any

from ...dispatch.handlers import models
from ...dispatch.hints import refuse


class _StandIn:
    """A method that it lacks is no error of the user's."""

    stands_for: type

    def __getattr__(self, name: str) -> Any:
        if hasattr(self.stands_for, name) and not name.startswith("_"):
            refuse(f"{self.stands_for.__name__}.{name} is not traced. Keep these values in a list.")
        raise AttributeError(name)


class Array(_StandIn):
    """`array.array` of integers."""

    stands_for = array.array

    def __init__(self, typecode: str, values: Any) -> None:
        self.typecode, self.itemsize = typecode, struct.calcsize(typecode)
        self._values: list[int] = []
        self.frombytes(values) if isinstance(values, bytes | bytearray) else self.extend(values)

    def _checked(self, value: Any) -> int:
        if not hasattr(value, "__index__"):
            raise TypeError("an integer is required")
        least = -1 << 8 * self.itemsize - 1 if self.typecode.islower() else 0
        if not least <= value < least + (1 << 8 * self.itemsize):
            raise OverflowError("the value does not fit in the array's type")
        return int(value)

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[int]:
        return iter(self._values)

    def __getitem__(self, key: Any) -> Any:
        return Array(self.typecode, self._values[key]) if isinstance(key, slice) else self._values[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._values[key] = value.tolist() if isinstance(key, slice) else self._checked(value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (array.array, Array)) and self._values == other.tolist()

    def __add__(self, other: Any) -> "Array":
        return Array(self.typecode, self._values + other.tolist())

    def __iadd__(self, other: Any) -> "Array":
        self.extend(other.tolist())
        return self

    def __mul__(self, count: int) -> "Array":
        return Array(self.typecode, self._values * count)

    def __bytes__(self) -> bytes:
        return self.tobytes()

    def append(self, value: Any) -> None:
        self._values.append(self._checked(value))

    def extend(self, values: Any) -> None:
        for value in self.tolist() if values is self else values:
            self.append(value)

    def pop(self, *index: int) -> int:
        return self._values.pop(*index)

    def reverse(self) -> None:
        self._values.reverse()

    def tolist(self) -> list[int]:
        return self._values[:]

    def tobytes(self) -> bytes:
        return b"".join([struct.pack(self.typecode, value) for value in self._values])

    def frombytes(self, data: Any) -> None:
        if len(data) % self.itemsize:
            raise ValueError("bytes length not a multiple of item size")
        self._values += [value for (value,) in struct.iter_unpack(self.typecode, data)]

    def byteswap(self) -> None:
        self._values[:] = Array(self.typecode, self.tobytes()[::-1]).tolist()[::-1]


@models(array.array, stands_in=True)
def _array(typecode: Any, values: Any = (), /) -> Any:
    return Array(typecode, values) if typecode in tuple("bBhHiIlLqQ") else NotImplemented


class Buffer(_StandIn):
    """`io.BytesIO`."""

    stands_for = io.BytesIO

    def __init__(self, data: bytes) -> None:
        self._data, self._place = list(data), 0

    def __enter__(self) -> "Buffer":
        return self

    def __exit__(self, *error: Any) -> None:
        return None

    def read(self, size: int | None = -1) -> bytes:
        data = self._data[self._place :] if size is None or size < 0 else self._data[self._place :][:size]
        self._place += len(data)
        return bytes(data)

    def write(self, data: bytes) -> int:
        if data:
            self._data += [0] * (self._place - len(self._data))
            self._data[self._place : self._place + len(data)] = b"" + data
        self._place += len(data)
        return len(data)

    def seek(self, place: int, whence: int = 0) -> int:
        if not whence and place < 0:
            raise ValueError("negative seek value")
        self._place = max(place + (0, self._place, len(self._data))[whence], 0)
        return self._place

    def tell(self) -> int:
        return self._place

    def getvalue(self) -> bytes:
        return bytes(self._data)


@models(io.BytesIO, stands_in=True)
def _buffer(initial_bytes: bytes = b"") -> Buffer:
    return Buffer(b"" + initial_bytes)


class Queue(_StandIn):
    """A queue without a limit, in a function that has one thread."""

    def __init__(self, kind: type) -> None:
        self.stands_for, self._members = kind, list[Any]()

    def qsize(self) -> int:
        return len(self._members)

    def empty(self) -> bool:
        return not self._members

    def put(self, value: Any) -> None:
        heapq.heappush(self._members, value) if self.stands_for is queue.PriorityQueue else self._members.append(value)

    def get_nowait(self) -> Any:
        if not self._members:
            raise queue.Empty
        if self.stands_for is queue.PriorityQueue:
            return heapq.heappop(self._members)
        return self._members.pop() if self.stands_for is queue.LifoQueue else self._members.pop(0)

    def get(self) -> Any:
        if not self._members:
            refuse("It may wait for ever on an empty queue. Test `empty()` first.")
        return self.get_nowait()

    put_nowait = put


@models(queue.Queue, queue.SimpleQueue, queue.LifoQueue, queue.PriorityQueue, named=True, stands_in=True)
def _queue(kind: type) -> Queue:
    return Queue(kind)
