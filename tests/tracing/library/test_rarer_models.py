"""The models and rules that the commoner programs do not reach, under the trace."""

import array
import copy
import io
import operator
import queue
import textwrap
from collections import OrderedDict, deque

import numpy as np
import pytest
from tracing import assert_refused, assert_traces, cases, data, numbers, some, word


def changed(holder, change):
    change(holder)
    return holder


def drained(kind, values):
    waiting = kind()
    for value in values:
        waiting.put(value)
    return waiting.qsize(), [waiting.get() for _ in range(2)], waiting.get_nowait()


def seeking(a, b):
    with io.BytesIO(data(a, b)) as buffer:
        buffer.seek(-2, 2)
        end = buffer.read()
        buffer.seek(7)
        buffer.write(end)
        return buffer.tell(), buffer.getvalue()


def counted(a, b):
    counts = {}
    for value in [*numbers(a), *numbers(b)] * 4:
        counts[value & 7] = counts.get(value & 7, 0) + 1
    return sorted(counts.items())


class Copied:
    def __init__(self, value):
        self.value = value

    def __copy__(self):
        return Copied(self.value + 1)

    def __deepcopy__(self, memo):
        return Copied(self.value + 2)


CONTAINERS = (
    lambda a, b: changed(deque(numbers(a)), lambda items: items.rotate(b & 7)),
    lambda a, b: changed(deque(some(a)), lambda items: items.rotate(-2)),
    lambda a, b: changed(deque(some(a), maxlen=4), lambda items: items.insert(b & 3, b)),
    lambda a, b: changed(deque([1]), lambda items: items.extendleft(some(a))),
    lambda a, b: numbers(a).index(b & 15, a & 3),
    lambda a, b: changed(numbers(a), lambda items: operator.delitem(items, slice(b & 3, None))),
    lambda a, b: changed(OrderedDict(x=a, y=b), lambda items: items.move_to_end("x" if a > b else "y")),
    lambda a, b: OrderedDict.fromkeys(some(a), 3).popitem(last=False),
    lambda a, b: set(numbers(a, 3)) ^ frozenset(numbers(b, 2)),
    lambda a, b: changed(set(numbers(a, 3)), lambda items: items.intersection_update(numbers(b, 3), range(9))),
    lambda a, b: (copy.copy(Copied(a)).value, copy.deepcopy([Copied(b)])[0].value),
    lambda a, b: (copy.copy((a, b)), copy.deepcopy((a, [b]) if a > b else [b])),
    lambda a, b: (copy.copy(np.array([a, b])).tolist(), copy.deepcopy(bytearray(data(a, b)))),
    counted,
)
BUFFERS = (
    lambda a, b: bytes(array.array("H", numbers(a)) + array.array("H", [b >> 4]) * 2),
    lambda a, b: changed(array.array("I", [a, b]), lambda items: items.reverse()).pop(),
    lambda a, b: array.array("b", [a & 255]).tolist(),
    lambda a, b: array.array("H", data(a, b)[: 4 + (a & 1)]).tolist(),
    lambda a, b: drained(queue.Queue, numbers(a)),
    lambda a, b: drained(queue.LifoQueue, numbers(a)),
    lambda a, b: drained(queue.PriorityQueue, numbers(a, 3)),
    seeking,
)
TEXTS = (
    lambda a, b: (word(a).upper(), word(b).swapcase(), data(a, b).lower()),
    lambda a, b: textwrap.wrap(f"{a:05x}{b:05x}", 4),
    lambda a, b: b"-".join([data(a, b)[:2], bytearray(data(b, a))]),
    lambda a, b: word(a).translate({97: "zz", 98: None}),
    lambda a, b: data(a, b).translate(bytes(range(255, -1, -1)), b"\0"),
    lambda a, b: np.binary_repr(a, 22),
    lambda a, b: (ord(word(a)[2:3]), ord(data(a, b)[:1])),
    lambda a, b: chr(a % 1000 - 3 + (b & 0x1000)),
    lambda a, b: word(a, count=3) * (b & 3),
)
ARRAYS = (
    lambda a, b: np.clip(np.array(numbers(a)), 3, b & 15).tolist(),
    lambda a, b: int(np.trace(np.outer(numbers(a, 2), numbers(b, 2)))),
    lambda a, b: (np.diff(numbers(a)).tolist(), np.diff(np.array([a > b, a > 9, True])).tolist()),
    lambda a, b: np.frombuffer(data(a, b)[:4], np.int16).tobytes(),
    lambda a, b: np.packbits(np.unpackbits(np.array([a & 255, b & 255], np.uint8))[3:]).tolist(),
    lambda a, b: np.array([a if a > b else True, b > 5]).tolist(),
)


@cases(*CONTAINERS, *BUFFERS, *TEXTS, *ARRAYS)
@pytest.mark.sweep(quick=6)
def test_against_python(function):
    assert_traces(function, catches=True, step=2)


def test_a_method_that_no_model_has_is_named():
    assert_refused(lambda a, b: array.array("I", [a, b]).index(b), r"array\.index is not traced")


def test_a_queue_that_may_be_empty_would_wait():
    assert_refused(lambda a, b: drained(queue.Queue, some(a)), r"Test `empty\(\)` first")
