"""One value of a collection whose members may be missing, on every input."""

import functools
import math
import operator

import pytest
from traces import assert_applies, kept
from tracing import cases

from pennylane_tsaikuo.tracing.symbolic import Untraceable


def few(a, b):
    """It may be empty."""
    return [value for value in kept(a, b) if value != 7]


@cases(
    lambda a, b: (len(few(a, b)), bool(few(a, b)), tuple(few(a, b)), not few(a, b)),
    lambda a, b: (sum(few(a, b)), sum(few(a, b), -b), math.prod(few(a, b)), math.prod(few(a, b), start=2)),
    lambda a, b: sum([[value] for value in few(a, b)], []),  # noqa: RUF017
    lambda a, b: (any(few(a, b)), all(few(a, b)), all(value & 1 for value in few(a, b))),
    lambda a, b: any(6 // value == 2 for value in (a, b)),
    lambda a, b: functools.reduce(lambda total, value: 3 * total - value, few(a, b)),
    lambda a, b: functools.reduce(operator.xor, {a, b, 5}, 8),
)
def test_sums_and_folds(function):
    assert_applies(function)


@cases(
    lambda a, b: (min(few(a, b)), max(few(a, b))),
    lambda a, b: (min(few(a, b), default=None), max(few(a, b), default="none")),
    lambda a, b: (max(a, b, 2), min(a - 4, -b), max({a, b})),
    lambda a, b: (max(kept(a, b), key=lambda value: value % 3), min(few(a, b), key=lambda value: value & 1, default=9)),
    lambda a, b: (max(b, True) is True, max(True, b) is True, min(False, a) is False),
    lambda a, b: (max((a & 1, b), (b & 1, a)), min("xy"[a & 1], "yx"[b & 1])),
)
def test_extremes_take_the_first_of_equals(function):
    assert_applies(function)


@cases(
    lambda a, b: (sorted(few(a, b)), sorted({a, b, 2}), sorted(kept(a, b), reverse=b > 1)),
    lambda a, b: sorted(kept(a, b), key=lambda value: value >> 2, reverse=True),
    lambda a, b: sorted([value for value in (a, b) if value], key=lambda value: 6 // value),
    lambda a, b: sorted([(b, "p"), (a & 3, "q"), (1, "a")]),
)
def test_sorting(function):
    assert_applies(function)


@cases(
    lambda a, b: functools.reduce(operator.sub, {a, b}),
    lambda a, b: max({a, b}, key=lambda value: value & 1),
    lambda a, b: sorted({a, b}, key=lambda value: value & 1),
    lambda a, b: sum(value / 3 for value in {a, b, 9}),
)
def test_what_would_depend_on_a_sets_order_is_told_to_sort_it(trace, function):
    with pytest.raises(Untraceable, match=r"Put `sorted\(...\)` round the set"):
        trace.call(function, trace.a, trace.b)
