"""What a branch changes is undone for the other branch, and for the caller, in every kind of holder."""

import array
from collections import OrderedDict, defaultdict, deque
from types import SimpleNamespace

import numpy as np
import pytest
from tracing import assert_refused, assert_traces

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.tracing.state.versions import contents, has_contents, restore


class Slotted:
    __slots__ = ("first", "second")

    def __init__(self, first):
        self.first = first


CHANGES = {
    "list": (lambda: [1, 2, 3], lambda holder: holder.reverse()),
    "dict": (lambda: {1: 2, 3: 4}, lambda holder: holder.update({1: 5})),
    "the order of a dict": (lambda: {1: 2, 3: 4}, lambda holder: holder.update({1: holder.pop(1)})),
    "ordered dict": (lambda: OrderedDict(a=1, b=2), lambda holder: holder.pop("a")),
    "default dict": (lambda: defaultdict(int, a=1), lambda holder: holder["b"]),
    "set": (lambda: {1, 2}, lambda holder: holder.add(9)),
    "deque": (lambda: deque([1, 2], maxlen=2), lambda holder: holder.append(3)),
    "bytearray": (lambda: bytearray(b"ab"), lambda holder: holder.extend(b"c")),
    "array": (lambda: array.array("H", [1, 2]), lambda holder: holder.pop()),
    "NumPy array": (lambda: np.arange(4), lambda holder: holder.fill(2)),
}


@pytest.mark.parametrize(("make", "change"), CHANGES.values(), ids=CHANGES)
def test_a_change_is_seen_and_undone(make, change):
    saved = contents(holder := make())
    assert has_contents(holder, saved)
    change(holder)
    assert not has_contents(holder, saved)
    restore(holder, saved)
    assert has_contents(holder, saved) and repr(holder) == repr(make())


def test_a_slot_that_was_empty_is_empty_again():
    saved = contents(holder := Slotted(1))
    holder.first, holder.second = 2, 3
    restore(holder, saved)
    assert holder.first == 1 and not hasattr(holder, "second")


def in_slots(a, b):
    holder = Slotted(a)
    if a > b:
        holder.second = b
    return holder.first, getattr(holder, "second", 3)


def through_a_view(a, b):
    grid = np.zeros((2, 3), int)
    row = grid[1]
    if a > b:
        row.fill(4)
    return grid.tolist()


def in_a_closure(a, b):
    count = 0

    def step(amount):
        nonlocal count
        count += amount

    if a & 1:
        step(b)
    elif b & 1:
        step(a)
    return count


def by_two_names(a, b):
    first = SimpleNamespace(values=[a])
    second = first if a > b else SimpleNamespace(values=first.values if b & 1 else [])
    second.values.append(b)
    return first.values, second.values


@pytest.mark.parametrize("function", [in_slots, through_a_view, in_a_closure, by_two_names])
def test_a_change_holds_only_on_its_own_branch(function):
    assert_traces(function)


def test_what_the_function_borrows_and_puts_back_is_as_it_was():
    stack, table = [1, 2], {"depth": 0}

    def borrowing(a, b):
        stack.append(a if a > b else b)
        table["depth"] += 1
        top = stack.pop() + table["depth"]
        table["depth"] -= 1
        return top

    assert tsaikuo_oracle(borrowing, bits=20)(5, 9) == 10
    assert (stack, table) == ([1, 2], {"depth": 0}) and {type(value) for value in (*stack, *table.values())} == {int}


def test_a_refusal_leaves_nothing_symbolic_behind():
    seen = []

    def leaking(a, b):
        seen.append(a)
        return hash(str(a * b) + "salt")

    assert_refused(leaking, "cannot be traced")
    assert all(type(value) is int for value in seen)
