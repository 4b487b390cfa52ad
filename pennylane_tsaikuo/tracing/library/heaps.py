"""`heapq`, `bisect` and `cmp_to_key`. Each makes the comparisons that Python's own does, for the same order."""

import bisect
import functools
import heapq
from collections.abc import Iterator
from typing import Any

from ..dispatch.handlers import models
from ..dispatch.hints import widest


class _Compared:
    def __init__(self, compare: Any, value: Any) -> None:
        self._compare, self.obj = compare, value

    def _sign(self, other: Any) -> Any:
        if not isinstance(other, _Compared):
            raise TypeError("other argument must be K instance")
        return self._compare(self.obj, other.obj)

    def __lt__(self, other: Any) -> Any:
        return self._sign(other) < 0

    def __le__(self, other: Any) -> Any:
        return self._sign(other) <= 0

    def __gt__(self, other: Any) -> Any:
        return self._sign(other) > 0

    def __ge__(self, other: Any) -> Any:
        return self._sign(other) >= 0

    def __eq__(self, other: object) -> Any:
        return self._sign(other) == 0

    def __ne__(self, other: object) -> Any:
        return self._sign(other) != 0


@models(functools.cmp_to_key, stands_in=True)
def _key(mycmp: Any) -> Any:
    return functools.partial(_Compared, mycmp)


def _rises(heap: list[Any], child: int, parent: int) -> bool:
    if heap[child] < heap[parent]:
        heap[child], heap[parent] = heap[parent], heap[child]
        return True
    return False


def _sink(heap: list[Any], place: int) -> bool:
    """The member goes down by the lesser children to a leaf, and comes back as far as it can. True if it is back here.

    Each child has its own call, so that every index stays plain.
    """
    left, right = 2 * place + 1, 2 * place + 2
    if left >= len(heap):
        return True
    if right < len(heap) and not heap[left] < heap[right]:
        return _sink_by(heap, place, right)
    return _sink_by(heap, place, left)


def _sink_by(heap: list[Any], place: int, child: int) -> bool:
    heap[child], heap[place] = heap[place], heap[child]
    return _sink(heap, child) and _rises(heap, child, place)


@models(heapq.heappush)
def _push(heap: list[Any], item: Any, /) -> None:
    heap.append(item)
    place = len(heap) - 1
    for _ in range(widest(place)):
        if place <= 0 or not _rises(heap, place, place - 1 >> 1):
            return
        place = place - 1 >> 1


@models(heapq.heappop)
def _pop(heap: list[Any], /) -> Any:
    last = heap.pop()
    return _replace(heap, last) if heap else last


@models(heapq.heapreplace)
def _replace(heap: list[Any], item: Any, /) -> Any:
    least, heap[0] = heap[0], item
    _sink(heap, 0)
    return least


@models(heapq.heappushpop)
def _push_and_pop(heap: list[Any], item: Any, /) -> Any:
    return _replace(heap, item) if heap and heap[0] < item else item


@models(heapq.heapify)
def _heapify(heap: list[Any], /) -> None:
    for place in reversed(range(len(heap) // 2)):
        _sink(heap, place)


@models(heapq.nsmallest, heapq.nlargest, named=True, last=True)
def _first_few(function: Any, n: int, iterable: Any, key: Any = None) -> list[Any]:
    return sorted(iterable, key=key, reverse=function is heapq.nlargest)[: max(n, 0)]


def merged(iterables: Any, key: Any = None, reverse: bool = False) -> Iterator[Any]:
    """Takes the least first member each time, which is a sort only if the lists are sorted."""
    lists = [list(iterable) for iterable in iterables]
    for _ in range(sum(map(len, lists))):
        heads = [(number, members[0]) for number, members in enumerate(lists) if members]
        number, value = (max if reverse else min)(heads, key=lambda head: key(head[1]) if key else head[1])
        del lists[number][0]
        yield value


@models(bisect.bisect_left, bisect.bisect_right, named=True, last=True)
def _bisect(function: Any, a: Any, x: Any, lo: int = 0, hi: int | None = None, *, key: Any = None) -> int:
    if lo < 0:
        raise ValueError("lo must be non-negative")
    # CPython takes -1 for no end.
    hi = len(a) if hi is None or hi == -1 else hi
    for _ in range(widest(hi)):
        if lo < hi:
            middle = (lo + hi) // 2
            value = a[middle] if key is None else key(a[middle])
            if x < value if function is bisect.bisect_right else not value < x:
                hi = middle
            else:
                lo = middle + 1
    return lo


@models(bisect.insort_left, bisect.insort_right, named=True)
def _insort(function: Any, a: Any, x: Any, lo: int = 0, hi: int | None = None, *, key: Any = None) -> None:
    search = bisect.bisect_right if function is bisect.insort_right else bisect.bisect_left
    a.insert(_bisect(search, a, x if key is None else key(x), lo, hi, key=key), x)
