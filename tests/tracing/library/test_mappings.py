"""The models of sets, dicts, counters and queues on every input of two small words."""

import bisect
import contextlib
import heapq
from collections import Counter, OrderedDict, deque

from traces import assert_applies, kept
from tracing import cases


def narrowed(a, b):
    members = {a, b, 5}
    members.intersection_update(range(6), (a, b, 1))
    members.symmetric_difference_update([1, a])
    return sorted(members)


def recently_used(a, b):
    cache = OrderedDict.fromkeys((0, 1, 2), 9)
    cache[b] = a
    cache.move_to_end(a & 1)
    return cache.popitem(last=False), cache.popitem(), list(cache)


def emptied(a, b):
    pairs = dict.fromkeys(range(b), a)
    return pairs.popitem(), len(pairs)


@cases(
    lambda a, b: ({b}.issubset(kept(a, b)), {a, b, 7}.issuperset(kept(a, b)), frozenset({a}).isdisjoint((b, 4))),
    lambda a, b: (sorted({a, 1} ^ {b, 2}), sorted({a}.union([b], [1, 2])), sorted({a, b, 3}.difference([1], [b]))),
    lambda a, b: list(({0: "x", b: "y"} | {a & 1: "z"}).items()),
    lambda a, b: (Counter(kept(a, b))[5], Counter([a, b]) == Counter([b, a]), Counter([b, 1, b]).most_common(1)),
    lambda a, b: sorted((Counter([b, 1]) - Counter([a & 3])).items()),
    narrowed,
    recently_used,
    emptied,
)
def test_sets_dicts_and_counters(function):
    assert_applies(function)


def through_a_heap(a, b):
    heap = [4, a, 1]
    heapq.heapify(heap)
    heapq.heappush(heap, b)
    return heapq.heappushpop(heap, 2), heapq.heappop(heap), heap


def kept_in_order(a, b):
    values = [1, 3, 3, 6]
    bisect.insort(values, a)
    return values, bisect.bisect_left(values, b, 1)


def turned(a, b):
    ring = deque(kept(a, b))
    ring.rotate(b - 1)
    ring.extendleft([8, 9])
    ring.remove(7)
    return list(ring)


def moved(a, b):
    values = kept(a, b)
    values.insert(b - 1, values.pop(a % 3))
    del values[b:a]
    return values


@cases(through_a_heap, kept_in_order, turned, moved, lambda a, b: list(heapq.merge([1, a], [b, 5])))
def test_heaps_and_places(function):
    assert_applies(function)


@contextlib.contextmanager
def logged(log, forgives):
    log.append("in")
    try:
        yield len(log)
    except ZeroDivisionError:
        if not forgives:
            raise
    finally:
        log.append("out")


def managed(a, b):
    log, value = [], None
    with logged(log, a & 1) as count:
        value = count + 6 // b
    return value, log


def test_a_generator_as_a_context_manager():
    assert_applies(managed)
