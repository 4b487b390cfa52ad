"""Any call at all, where its arguments depend on few bits."""

import calendar
import colorsys
import math
import re
from decimal import Decimal
from fractions import Fraction

import pytest
from tracing import assert_refused, assert_traces, cases

NAMES = ["ada", "grace", "alan", "edsger"]


@cases(
    lambda a, b: (math.comb(a & 15, b & 7), math.factorial(a >> 17)),
    lambda a, b: int(100 * math.sin(a & 63)) + round(math.exp((b & 7) / 3)),
    lambda a, b: calendar.monthrange(2000 + (a & 7), 1 + b % 12)[1],
    lambda a, b: Fraction(a & 15, 1 + (b & 7)).denominator,
    lambda a, b: int(Decimal(a & 31).sqrt() * 1000),
    lambda a, b: [int(255 * part) for part in colorsys.hsv_to_rgb((a & 15) / 16, 1, 1)],
    lambda a, b: (re.fullmatch("a.*n", NAMES[a & 3]) is not None, NAMES[b & 3].title()),
    lambda a, b: math.comb((a > b) + 3 * (a == 9) + 2, 2),
)
@pytest.mark.sweep(quick=3)
def test_against_python(function):
    assert_traces(function)


@cases(
    lambda a, b: math.factorial((a & 7) - 2),
    lambda a, b: int(math.acos((a & 7) / 4) * 100),
    lambda a, b: Fraction(1, a & 3).numerator,
)
@pytest.mark.sweep(quick=1)
def test_a_row_that_raises_raises_just_there(function):
    assert_traces(function, catches=True)


def test_a_row_that_no_input_reaches_may_raise():
    assert_traces(lambda a, b: math.factorial((a & 7) - 2) if a & 7 > 1 else 0)


@cases(lambda a, b: int(math.sin(a) * 9), lambda a, b: Fraction(a, 7).denominator)
@pytest.mark.sweep(quick=1)
def test_the_same_on_many_bits_is_refused_with_its_line(function):
    assert_refused(function, r"at line \d+ of .*test_narrow\.py")
