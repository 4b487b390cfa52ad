"""The models under the trace, where the real functions are what they are compared with."""

import bisect
import calendar
import enum
import functools
import hashlib
import heapq
import hmac
import itertools
import math
import numbers as abstract
import operator
import queue
import statistics
import zlib

import numpy as np
import pytest
from tracing import assert_traces, cases, data, numbers, some

from pennylane_tsaikuo import tsaikuo_oracle


class Level(enum.IntEnum):
    LOW = 1
    HIGH = 9


class Octet(abstract.Number):
    def __init__(self, value):
        self.value = value

    def __hash__(self):
        return 0

    def __iter__(self):
        return (self.value >> place & 1 for place in range(8))


def heap_sort(a, b):
    heap = numbers(a)
    heapq.heapify(heap)
    shape = heap[:]
    return shape, heapq.heapreplace(heap, b & 15), heapq.heappushpop(heap, 7), [heapq.heappop(heap) for _ in range(3)]


def heap_with_gaps(a, b):
    heap = []
    for place, value in enumerate(numbers(a, 4)):
        if value & 1:
            heapq.heappush(heap, (value, place))
    return heapq.heappop(heap), heap


def kept_in_order(a, b):
    values = []
    for value in (a, b, a ^ b, 5):
        bisect.insort(values, value)
    return values


def queued(a, b):
    found = []
    for kind in (queue.Queue, queue.LifoQueue, queue.PriorityQueue):
        waiting = kind()
        for value in some(a & 0xFFF):
            waiting.put(value)
        while not waiting.empty():
            found.append(waiting.get())
    return found


def hashed_in_parts(a, b):
    state = hashlib.md5()
    state.update(b"salt")
    other = state.copy()
    state.update(data(a, b))
    return state.hexdigest()[:6], other.digest()[0], state.digest_size


@cases(
    heap_sort,
    heap_with_gaps,
    kept_in_order,
    queued,
    lambda a, b: (heapq.nlargest(2, numbers(a)), heapq.nsmallest(b & 3, [a, b, 5], key=operator.neg)),
    lambda a, b: list(heapq.merge(numbers(a, 2), numbers(b, 3))),
    lambda a, b: (bisect.bisect([10, 1000, 50000], a), bisect.bisect_left(numbers(a), b & 15, 1)),
    lambda a, b: (math.isqrt(a), math.isqrt(a - b)),
    lambda a, b: (math.gcd(a, b), math.gcd(a - b, 360), math.lcm(a & 511, b & 511)),
    lambda a, b: pow(a, -1, 1021),
    lambda a, b: (pow(a | 1, -1, 1 << 10), pow(a, -2, 90)),
    lambda a, b: pow(a & 1023, -1, b & 255),
    lambda a, b: (a == Level.HIGH, a + Level.LOW, b > Level.HIGH, numbers(a)[Level.LOW], divmod(a, Level.HIGH)),
    lambda a, b: sum(Octet(a)),
    lambda a, b: (round(a - b, -2), math.comb(a & 1023, 2) + math.perm(b >> 1, 1), a.real),
    lambda a, b: sorted(numbers(a, 4), key=functools.cmp_to_key(lambda x, y: (x & 3) - (y & 3))),
    lambda a, b: np.packbits(np.unpackbits(np.frombuffer(data(a, b), np.uint8))[::-3]).tobytes(),
    lambda a, b: np.outer(np.diff(numbers(a, 3)), np.clip(numbers(b, 2), 2, 9)).trace().item(),
    lambda a, b: sorted(zip(numbers(a), numbers(b)), key=operator.itemgetter(1, 0)),
    lambda a, b: (calendar.isleap(a), statistics.median_low(numbers(a))),
    lambda a, b: (zlib.crc32(data(a, b)), zlib.crc32(b"abc", a), zlib.adler32(data(a, b))),
)
@pytest.mark.sweep(quick=3)
def test_functions(function):
    assert_traces(function, rows=[(1021, 6), (90, 45), (7, 1)], catches=True)


@cases(
    lambda values, b: itertools.accumulate(values, max, initial=3),
    lambda values, b: itertools.accumulate(values),
    lambda values, b: itertools.pairwise(values),
    lambda values, b: itertools.chain(values, [b], map(operator.add, values, numbers(b))),
    lambda values, b: itertools.compress(values, numbers(b)),
    lambda values, b: itertools.takewhile(lambda value: value < 9, values),
    lambda values, b: itertools.dropwhile(lambda value: value < 9, values),
    lambda values, b: itertools.filterfalse(lambda value: value & 1, filter(None, values)),
    lambda values, b: itertools.islice(values, b & 1, b >> 17, 2),
    lambda values, b: itertools.islice(itertools.cycle(values), 6),
    lambda values, b: itertools.zip_longest(values, some(b & 0xFF), fillvalue=-1),
    lambda values, b: itertools.repeat(values[0], b & 3),
    lambda values, b: ((key, len(list(group))) for key, group in itertools.groupby(values, lambda value: value & 1)),
    lambda values, b: zip(values, itertools.count(b, 2), strict=False),
    lambda values, b: iter(values.pop, 3),
)
@pytest.mark.parametrize("source", [numbers, some])
@pytest.mark.sweep(quick=8)
def test_iterators(function, source):
    assert_traces(lambda a, b: list(function(source(a), b)), catches=True)


@cases(
    hashed_in_parts,
    lambda a, b: hashlib.sha1(bytearray(data(a, b))).digest(),
    lambda a, b: hashlib.sha256(b"x" * 52 + data(a, b)).digest(),
    lambda a, b: hashlib.new("sha512", data(a, b)).hexdigest()[:9],
    lambda a, b: hashlib.sha3_256(data(a, b)).digest()[:4],
    lambda a, b: hashlib.md5(data(a, b)[b & 1 :]).digest()[0],
    lambda a, b: hmac.compare_digest(hmac.new(data(a, b), b"text", "md5").digest()[:1], b"\x07"),
)
@pytest.mark.sweep(quick=1)
def test_hashes(function):
    assert_traces(function, step=30)


def test_a_narrow_message_is_still_a_table():
    oracle = tsaikuo_oracle(lambda x: hashlib.sha256(bytes([x & 15])).digest()[0] ^ x >> 24, bits=32, effort=0)
    assert oracle.costs(100).toffolis < 200


def test_a_crc_takes_no_toffoli():
    oracle = tsaikuo_oracle(lambda message: zlib.crc32(bytes(message)), bits=8, shape={"message": 6}, effort=0)
    assert oracle.costs().toffolis == 0
