"""Slices, insertions and removals at a place that depends on the input, or in a sequence whose length does."""

import operator
from collections import deque
from typing import Any

from ..dispatch.handlers import models
from ..dispatch.hints import is_known, shortest, widest

_TEXTS = (str, bytes, bytearray)


def _from_start(index: Any, default: Any, length: int) -> Any:
    if index is None:
        return default
    return index + length if (index := operator.index(index)) < 0 else index


def like(model: Any, members: Any) -> Any:
    """A sequence of the same type as the model."""
    for kind in (list, tuple, bytes, bytearray):
        if isinstance(model, kind):
            return kind(members)
    return "".join(members)


@models(operator.getitem, last=True)
def sliced(items: Any, key: Any) -> Any:
    """The start is found by a barrel shifter: each of its bits drops a power of two of the members, or none."""
    if not (isinstance(items, (list, tuple, *_TEXTS)) and isinstance(key, slice) and is_known(key.step)):
        return NotImplemented
    members, length, step = list(items), len(items), 1 if key.step is None else key.step
    if step < 0:
        start, stop = _from_start(key.start, length - 1, length), _from_start(key.stop, -1, length)
        members, start, stop = members[::-1], length - 1 - start, length - 1 - stop
    else:
        start, stop = _from_start(key.start, 0, length), _from_start(key.stop, length, length)
    if key.stop is not None:
        members = [value for value, _ in zip(members, range(stop))]
    start = min(max(start, 0), 1 << widest(length))
    for place in range(widest(start)):
        if start >> place & 1:
            del members[: 1 << place]
    return like(items, members if abs(step) == 1 else members[:: abs(step)])


def store_slice(items: list[Any], key: slice, values: Any) -> None:
    """`items[key] = values`."""
    if key.step is None or key.step == 1:
        start, stop = _from_start(key.start, 0, len(items)), _from_start(key.stop, len(items), len(items))
        items[:] = shortest(items[: max(start, 0)] + list(values) + items[max(start, stop, 0) :])
        return
    places, values = [place for place, _ in enumerate(items)][key], list(values)
    if len(places) != len(values):
        raise ValueError("attempt to assign a sequence to an extended slice of another size")
    for place, value in zip(places, values):
        items[place] = value


@models(operator.delitem)
def _delete(items: Any, key: Any) -> Any:
    if not isinstance(items, list | deque):
        return NotImplemented
    if not isinstance(key, slice):
        _pop(items, key)
    elif key.step is None:
        store_slice(items, key, [])  # type: ignore[arg-type]
    else:
        places = [place for place, _ in enumerate(items)][key]
        items[:] = [value for place, value in enumerate(items) if place not in places]  # type: ignore[index]
    return None


def _refill(items: Any, members: list[Any]) -> None:
    items.clear()
    items.extend(members)


@models(list.pop)
def _pop(items: Any, index: int, /) -> Any:
    value, old = items[index], list(items)
    index = _from_start(index, 0, len(old))
    following = old[1:]
    _refill(items, [later if place >= index else own for place, (own, later) in enumerate(zip(old, following))])
    return value


@models(deque.popleft)
def _pop_left(items: Any, /) -> Any:
    return _pop(items, 0)


@models(list.insert, deque.insert)
def _insert(items: Any, index: int, value: Any, /) -> None:
    if isinstance(items, deque) and len(items) == items.maxlen:
        raise IndexError("deque already at its maximum size")
    old = list(items)
    index = max(_from_start(index, 0, len(old)), 0)
    pairs = enumerate(zip([value, *old], [*old, value]))
    _refill(items, [own if place < index else value if place == index else earlier for place, (earlier, own) in pairs])


@models(list.remove, deque.remove)
def _remove(items: Any, value: Any, /) -> None:
    _pop(items, items.index(value))


@models(list.index, tuple.index)
def _index_within(items: Any, value: Any, start: int, stop: int | None = None, /) -> int:
    return items[start:stop].index(value) + max(_from_start(start, 0, len(items)), 0)


@models(deque.extendleft)
def _extend_left(items: Any, values: Any, /) -> None:
    for value in list(values) if values is items else values:
        items.appendleft(value)


@models(deque.rotate)
def _rotate(items: Any, count: int = 1, /) -> None:
    if items:
        old, cut = list(items), -count % max(len(items), 1)
        _refill(items, shortest(old[cut:] + old[:cut]))


@models(operator.mul, last=True)
def repeated(a: Any, b: Any) -> Any:
    """A sequence so many times."""
    items, count = (b, a) if isinstance(a, int) else (a, b)
    if not (isinstance(items, (list, tuple, *_TEXTS)) and isinstance(count, int)):
        return NotImplemented
    return like(items, [value for _ in range(count) for value in items])
