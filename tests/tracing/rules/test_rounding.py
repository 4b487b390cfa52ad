"""Roots, logarithms and quotients of wide integers, where only the integers beside them are used."""

import math

import pytest
from tracing import assert_refused, assert_traces, cases

EDGES = [(n + step, 3) for n in (4, 1000, 1024, 999**2, 10**6, 243, 1023**2) for step in (-1, 0, 1)]


@cases(
    lambda a, b: (int(math.sqrt(a)), math.ceil(math.sqrt(a)), round(math.sqrt(a))),
    lambda a, b: (int(a**0.5) ** 2 == a, int(math.sqrt(a) + 1), math.floor(1 + a**0.5)),
    lambda a, b: (b & 1023 <= math.sqrt(a), math.sqrt(a) == 999, math.sqrt(a) > 32),
    lambda a, b: (int(math.log10(a)) + 1, math.ceil(math.log2(a)), int(math.log(a, 3)), round(math.log(a))),
    lambda a, b: (int(math.log(a) / math.log(10) + 1), math.log2(a) < 10),
    lambda a, b: (math.sqrt(a).is_integer(), int(math.sqrt(a - b))),
    lambda a, b: (int((a - b) / 10), math.floor((a - b) / 7), math.ceil(a / 1000), a / 3 < b),
    lambda a, b: (int((a - 5000) / ((b & 63) - 9)), math.ceil(a / ((b & 63) - 9))),
)
@pytest.mark.sweep(quick=1)
def test_against_python(function):
    assert_traces(function, EDGES, catches=True)


@cases(
    lambda a, b: int(math.sqrt(a) * 1.7),
    lambda a, b: math.sqrt(a) > 7.5,
    lambda a, b: int(math.sqrt(a << 30)),
    lambda a, b: round(a / (b + 1)),
)
def test_what_could_round_another_way_is_refused(function):
    assert_refused(function, "rounded float|cannot be traced")
