"""A step with no rule gets plain copies of its arguments on each row, whatever holds the traced values."""

import marshal
import pickle
import re
from collections import OrderedDict, deque
from types import SimpleNamespace

import numpy as np
import pytest
from tracing import assert_refused, assert_traces

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle


class Point:
    def __init__(self, x, y):
        self.x, self.y = x, y


def weight(value):
    """No rule knows `pickle`."""
    return sum(pickle.dumps(value, 2))


HOLDERS = {
    "list": lambda x, y: [x, [y, 300]],
    "list with gaps": lambda x, y: [value for value in (x, y) if value & 1],
    "tuple": lambda x, y: (x, (y,)),
    "dict": lambda x, y: {"x": x, y: 1},
    "ordered dict": lambda x, y: OrderedDict(x=x, y=y),
    "deque": lambda x, y: deque([x, y], maxlen=3),
    "bytes": lambda x, y: bytes([x, y]),
    "bytearray": lambda x, y: bytearray([x, y]),
    "text": lambda x, y: f"{x}:{y}",
    "slice": lambda x, y: slice(x, y),
    "range": lambda x, y: range(x, y),
    "choice": lambda x, y: None if x > y else "none" if x else y,
    "namespace": lambda x, y: SimpleNamespace(x=x, y=[y]),
    "object": lambda x, y: Point(x, y),
}


@pytest.mark.parametrize("holder", HOLDERS.values(), ids=HOLDERS)
@pytest.mark.sweep(quick=7)
def test_each_kind_of_holder(holder):
    assert_traces(lambda a, b: weight(holder(a & 3, b >> 18)), step=3)


def test_an_array():
    assert_traces(lambda a, b: int(np.polyval(np.array([a & 3, b & 3, 1]), 2)), step=3)


def test_a_list_that_holds_itself_is_refused():
    def endless(a, b):
        values = [a & 1]
        values.append(values)
        return len(marshal.dumps(values))

    with pytest.raises(TsaiKuoError, match="cannot be traced"):
        tsaikuo_oracle(endless, bits=20)


def test_a_local_function_cannot_be_handed_on():
    assert_refused(lambda a, b: len(re.sub("1", lambda _: "x" * (a & 3), "101")), "Write a loop")
