"""Functions without source, which are run on symbolic values."""

import pickle
import random

import pytest

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle

ROWS = [(0, 0), (5, 5), (2**20 - 1, 1), *(divmod(random.Random(k).getrandbits(40), 2**20) for k in range(20))]


def typed_in(body):
    """As at a plain prompt."""
    names = {}
    exec("def f(a, b):\n    " + body.replace(" / ", "\n    "), names)
    return names["f"]


def traced(function):
    return pickle.loads(pickle.dumps(tsaikuo_oracle(function, bits=20, effort=0, returns="signed")))


@pytest.mark.parametrize(
    "body",
    [
        "return (a * 3 - b) % 1000, a >> 3 ^ ~b",
        "return a if a > b else b - 1",
        "return 0 < a <= b or a == 5",
        "return [3, 1, 4, 1][a & 3]",
        "return max(a, b, 7) - min(a, b) + abs(a - b)",
        "return bin(a).count('1'), b.bit_count(), a.bit_length(), a.to_bytes(3, byteorder='big')[1]",
        "total = 0 / for k in range(3): /     if a >> k & 1: /         total += b << k / return total",
        "items = [a & 15, b & 15] / if items[0] > items[1]: /     items.reverse() / return items",
        "count = 0 / while a > 4000: /     a >>= 4 /     count += 1 / return count",
    ],
)
@pytest.mark.sweep(quick=4)
def test_against_python(body):
    function = typed_in(body)
    oracle = traced(function)
    for row in ROWS:
        wanted = function(*row)
        assert oracle(*row) == (tuple(wanted) if isinstance(wanted, list) else wanted)


@pytest.mark.parametrize(
    "body",
    [
        "return len({a, b})",
        "return int(type(a) is int) + b",
    ],
)
@pytest.mark.sweep(quick=2)
def test_what_needs_the_source_says_so(body):
    with pytest.raises(TsaiKuoError, match="file"):
        traced(typed_in(body))


def test_the_report_says_that_no_value_inside_was_compared():
    assert "has no source" in traced(typed_in("return a + b"))._route.first_check.note
