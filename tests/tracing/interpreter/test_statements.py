"""Each kind of statement, under conditions that depend on the input."""

import pytest
from tracing import assert_refused, assert_traces, cases, numbers, some

TOTAL = 0


def chained_and_nested_targets(a, b):
    x = y = a & 255
    (p, q), [r, *rest] = (x, b >> 8), numbers(b)
    if p > q:
        x, y, r = r, x, y + 1
    return x, y, r, rest


def targets_are_stored_left_to_right(a, b):
    items, index = [0, 0, 0, 0], a & 3
    index, items[index] = b & 3, a >> 10
    items[index], index = 5, 9
    return items, index


def starred_in_the_middle(a, b):
    first, *middle, last = [1, *some(a), b]
    return first, middle, last


def augmented_targets_are_read_once(a, b):
    items, calls = numbers(a, 4), []

    def place():
        calls.append(1)
        return b & 3

    items[place()] += 100
    items[place()] <<= 1
    return items, len(calls)


def augmenting_a_list_changes_its_aliases(a, b):
    items = alias = [a]
    pair = same = (b,)
    if a > b:
        items += [b]
        pair += (a,)
    return alias, same, pair


def a_long_chain_of_branches(a, b):
    if a < 10:
        kind = 0
    elif a == b:
        kind = 1
    elif a & 1 and not b & 1:
        return -a
    elif a >> 19 or b >> 19:
        kind = 3
    else:
        kind = b
    return kind


def break_and_continue(a, b):
    total = 0
    for x in numbers(a):
        if x % 3 == 0:
            continue
        for y in numbers(b):
            if y > x:
                break
            total += y
        else:
            total += 100
            continue
        if total > 20:
            break
    return total, x


def a_while_with_else(a, b):
    steps = 0
    while a:
        if a & 7 == b & 7:
            break
        a >>= 3
        steps += 1
    else:
        steps = -1
    return steps


def a_loop_that_ends_only_by_return(a, b):
    while True:
        if a < 16:
            return a + b
        a >>= 4


def the_loop_variable_survives_an_empty_loop(a, b):
    last = b
    for last in some(a):  # noqa: B007
        pass
    return last


def a_list_that_grows_as_it_is_gone_through(a, b):
    items = [a & 63]
    for item in items:
        if item > 3:
            items.append(item >> 2)
    return items


def deleting(a, b):
    items, table = numbers(a), {"x": a, "y": b}
    if b & 1:
        del items[1], table["x"]
    del items[-1]
    return items, table


def annotations_and_imports(a, b):
    import math
    from operator import xor as mixed

    total: int = mixed(a, b)
    unset: int  # noqa: F842
    return total + math.factorial(4)


def a_global_as_scratch(a, b):
    global TOTAL
    TOTAL = a
    if b > a:
        TOTAL += b
    return TOTAL


def handlers_in_order(a, b):
    try:
        value = [1, 2, 3][a & 3] // (b & 1) + {0: 1, 1: 2, 2: 3}[b >> 18]
    except (ZeroDivisionError, OverflowError):
        value = -1
    except IndexError:
        value = -2
    except LookupError:
        value = -3
    else:
        value += 10
    return value


def changes_before_an_error_are_kept(a, b):
    seen = []
    try:
        for x in numbers(a):
            seen.append(b // x)
    except ZeroDivisionError:
        seen.append(7)
    return seen


class TooBig(ValueError):
    def __init__(self, amount):
        super().__init__("too big")
        self.amount = amount


def an_error_carries_a_value(a, b):
    try:
        if a > b:
            raise TooBig(a - b)
    except ValueError as error:
        return error.amount
    return 0


@cases(
    chained_and_nested_targets,
    targets_are_stored_left_to_right,
    starred_in_the_middle,
    augmented_targets_are_read_once,
    augmenting_a_list_changes_its_aliases,
    a_long_chain_of_branches,
    break_and_continue,
    a_while_with_else,
    a_loop_that_ends_only_by_return,
    the_loop_variable_survives_an_empty_loop,
    a_list_that_grows_as_it_is_gone_through,
    deleting,
    annotations_and_imports,
    a_global_as_scratch,
    handlers_in_order,
    changes_before_an_error_are_kept,
    an_error_carries_a_value,
)
@pytest.mark.sweep(quick=6)
def test_against_python(function):
    assert_traces(function)


def unpacking_the_wrong_number(a, b):
    x, y, z, w = some(a)
    return x + y + z + w


def a_name_set_on_one_side(a, b):
    if a > b:
        larger = a
    return larger


def raising_again(a, b):
    try:
        return a // (b & 3)
    except ZeroDivisionError as error:
        if a & 1:
            raise
        raise KeyError(a) from error


def asserting(a, b):
    assert a != b, "equal"
    return a - b


@cases(unpacking_the_wrong_number, a_name_set_on_one_side, raising_again, asserting)
def test_the_kind_of_error(function):
    assert_traces(function, catches=True)


@cases(unpacking_the_wrong_number, a_name_set_on_one_side, raising_again, asserting)
@pytest.mark.sweep(quick=1)
def test_an_error_that_is_not_caught_is_refused_with_its_input(function):
    assert_refused(function, r"outcome\(a=\d+, b=\d+\) raised")
