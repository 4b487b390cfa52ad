"""Each kind of expression, with Python's own order of evaluation."""

import pytest
from tracing import assert_traces, cases, numbers, some


def noted(log, value):
    log.append(value)
    return value


def a_chain_stops_at_its_first_false_link(a, b):
    log = []
    return noted(log, a & 15) < noted(log, b & 15) <= noted(log, 9) != noted(log, a >> 16), log


def only_the_chosen_side_runs(a, b):
    log = []
    value = noted(log, a) if a > b else noted(log, 3) or noted(log, 4)
    return value, (b & 1 and noted(log, b)) or noted(log, 5), log


def arguments_run_left_to_right(a, b):
    log = []
    table = {noted(log, 1): noted(log, a), noted(log, 2): noted(log, b)}
    return max(noted(log, a), *[noted(log, 7)], key=noted(log, None)), table, log


def a_walrus_under_a_condition(a, b):
    low = -1
    if a > b and (low := a & 255) > 100:
        return low, 1
    return low, 0


def a_walrus_leaves_a_comprehension(a, b):
    total = 0
    sums = [total := total + x for x in numbers(a) if x != b & 15]
    return sums, total


def a_comprehension_has_its_own_names(a, b):
    x = b
    doubled = [2 * x for x in numbers(a)]
    return doubled, x


def lambdas_see_the_last_value_unless_they_keep_one(a, b):
    late, early = [], []
    for x in numbers(a, 3):
        late.append(lambda: x)  # noqa: B023
        early.append(lambda x=x: x)
    return [f() for f in late + early]


@cases(
    a_chain_stops_at_its_first_false_link,
    only_the_chosen_side_runs,
    arguments_run_left_to_right,
    a_walrus_under_a_condition,
    a_walrus_leaves_a_comprehension,
    a_comprehension_has_its_own_names,
    lambdas_see_the_last_value_unless_they_keep_one,
    lambda a, b: (a and b, a or b, (a & 1 and None) or b, not a, not some(a)),
    lambda a, b: (some(a) or [b], some(a) and b),
    lambda a, b: (-a, +b, ~a, -(a > b), ~(a - b), --a),  # noqa: B002
    lambda a, b: [*numbers(a, 2), b, *(x + 1 for x in some(b)), *"ab"],
    lambda a, b: {"a": 1, **{"b": b, "a": a}, "c": a ^ b},
    lambda a, b: [(x, y) for x in numbers(a, 3) if x for y in numbers(b, 2) if y > x if y != 15],
    lambda a, b: {place: x for place, x in enumerate(numbers(a)) if x > b & 15},
    lambda a, b: {x % 5 for x in numbers(a)},
    lambda a, b: [[x * y for y in numbers(b, 2)] for x in numbers(a, 2)],
    lambda a, b: (numbers(a)[::-2], numbers(a)[-2:9], tuple(numbers(b))[3:1:-1]),
    lambda a, b: ((None if a & 1 else b) is None, (a > b) is not True, (a if a > b else None) in (None, 9)),
    lambda a, b: (max if a & 1 else min)(a, b),
    lambda a, b: f"{a & 255:#04x}|{b & 7!r:>3}|{a > b}",
)
@pytest.mark.sweep(quick=7)
def test_against_python(function):
    assert_traces(function)


@cases(
    lambda a, b: b & 3 and a // (b & 3),
    lambda a, b: (a % (b & 1), [1][a & 1]),
    lambda a, b: (None if a & 1 else a) + 1,
    lambda a, b: a << (b & 7) - 2,
    lambda a, b: (len if a & 1 else abs)(b & 255),
)
@pytest.mark.sweep(quick=2)
def test_the_first_error_is_the_one_that_is_raised(function):
    assert_traces(function, catches=True)
