"""Two paths hold values of any kind, and are joined."""

import itertools

import pytest
from tracing import assert_traces, cases, numbers

KINDS = {
    "number": lambda a: a,
    "flag": lambda a: a > 9,
    "none": lambda a: None,
    "text": lambda a: "ab"[a & 1] + "c",
    "bytes": lambda a: bytes([a & 255]),
    "list": lambda a: numbers(a, 2),
    "longer list": lambda a: [*numbers(a, 3), None],
    "tuple": lambda a: (a, [a & 1]),
    "dict": lambda a: {"k": a, a & 1: 5},
    "set": lambda a: {a & 7, 3},
}


@pytest.mark.parametrize(("yes", "no"), list(itertools.combinations_with_replacement(KINDS, 2)))
@pytest.mark.sweep(quick=6)
def test_each_pair_of_kinds(yes, no):
    def either(a, b):
        value = KINDS[yes](a) if a & 4 else KINDS[no](b)
        return value, bool(value), value == KINDS[no](a), [isinstance(value, kind) for kind in (bool, list, str)]

    assert_traces(either, step=3)


def two_names_for_one_list_on_one_path(a, b):
    first = [a]
    second = first if a > b else [b]
    second.append(1)
    return first, second


def a_list_made_on_each_path_stays_one_list(a, b):
    if a > b:
        items = alias = [a]
    else:
        items = alias = [b, b]
    items[0] = 5
    return alias


def swapping_rows_under_a_condition(a, b):
    top, bottom = rows = [[a], [b]]
    if a > b:
        rows.reverse()
    rows[0].append(7)
    return top, bottom, rows


def a_chain_of_nodes(a, b):
    head = None
    for x in numbers(a):
        if x > b & 15:
            head = [x, head]
    total = 0
    while head is not None:
        total, head = 16 * total + head[0], head[1]
    return total


def a_list_that_holds_itself(a, b):
    ring = [a]
    ring.append(ring if a > b else [b, None])
    return ring[1][0]


def what_one_side_undoes_is_not_seen_by_the_other(a, b):
    items, table = [a], {}
    if a & 1:
        items.pop()
        table["k"] = b
        if b & 1:
            return items, table
        items.append(b)
    else:
        table["n"] = len(items)
    return items, table


@cases(
    two_names_for_one_list_on_one_path,
    a_list_made_on_each_path_stays_one_list,
    swapping_rows_under_a_condition,
    a_chain_of_nodes,
    a_list_that_holds_itself,
    what_one_side_undoes_is_not_seen_by_the_other,
)
@pytest.mark.sweep(quick=4)
def test_what_is_shared_stays_shared(function):
    assert_traces(function)
