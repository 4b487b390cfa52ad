"""The gate to code that is run: what it can reach, and what it changes."""

import functools
import hashlib
import io
import itertools
import queue
import random
import re
from collections import OrderedDict, defaultdict, deque
from types import SimpleNamespace

import numpy as np
import pytest

from pennylane_tsaikuo.tracing.dispatch.natives import Reach, check_shared_objects, natively, state_of, use
from pennylane_tsaikuo.tracing.state.paths import PathEnded
from pennylane_tsaikuo.tracing.symbolic import Untraceable

HIDDEN = []


class Slotted:
    __slots__ = ("held",)

    def __init__(self, held):
        self.held = held

    def method(self):
        pass


def by_a_global(value):
    HIDDEN[:] = [value]
    return lambda: [HIDDEN for _ in ()]


def in_an_array(value):
    array = np.empty(2, object)
    array[1] = value
    return array


WAYS = {
    "nested holders": lambda x: (1, [deque([{"k": x}])]),
    "an attribute": lambda x: SimpleNamespace(held=x),
    "a slot": Slotted,
    "a bound method": lambda x: Slotted(x).method,
    "a class": lambda x: type("Made", (), {"held": x, "__module__": __name__})(),
    "a closure": lambda x: lambda: x,
    "a default": lambda x: lambda given=x: 0,
    "a global of inner code": by_a_global,
    "a partial": lambda x: functools.partial(max, key=x),
    "a cached function": lambda x: functools.cache(lambda: x),
    "a default factory": lambda x: defaultdict(lambda: x),
    "a view": lambda x: {1: x}.values(),
    "an error": lambda x: KeyError(x),
    "an array of objects": in_an_array,
    "a library's iterator": lambda x: itertools.chain([1], [x]),
    "a builtin's method": lambda x: [x].append,
}


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_a_word_is_found_wherever_code_could_get_at_it(trace, way):
    assert Reach(way(trace.a)).is_symbolic
    assert not Reach(way(3)).is_symbolic


def test_it_tells_holders_from_objects_that_no_branch_can_restore(trace):
    table, generator = OrderedDict(), random.Random(0)
    reach = Reach([table, generator, re.compile("a"), np.uint8(1), len])
    assert any(holder is table for holder in reach.holders) and reach.opaque == [generator] and not reach.has_users_code
    assert Reach(functools.partial(sorted, key=lambda item: item)).has_users_code


def test_what_a_library_changes_is_undone_for_the_other_side(trace):
    values = [3, 1, 2]
    trace.branch(trace.bits[0], lambda: natively(Reach(values), values.sort))
    trace.assert_is(values, lambda a, b: [1, 2, 3] if a & 1 else [3, 1, 2])


def test_what_a_library_changed_before_it_raised_is_kept_for_the_handler(trace):
    values = []

    def spoil():
        natively(Reach(values), values.extend, map(int, "12x"))

    trace.branch(trace.bits[0], lambda: trace.attempt(spoil, ValueError, lambda: None))
    trace.assert_is(values, lambda a, b: [1, 2] * (a & 1))


def test_its_error_is_the_functions(trace):
    with pytest.raises(PathEnded):
        natively(Reach(), int, "x")
    assert trace.error_on(0, 0) is ValueError


def test_an_iterator_may_go_on_within_a_path_but_not_after_it(trace):
    iterator = iter(range(5))
    use(iterator)
    trace.branch(trace.bits[0], lambda: (use(iterator), trace.branch(trace.bits[1], lambda: use(iterator))))
    with pytest.raises(Untraceable, match="advances an iterator on some inputs only"):
        use(iterator)


@pytest.mark.parametrize("changes", [False, True])
def test_an_object_that_two_paths_use_must_not_change(trace, changes):
    generator = random.Random(0)

    def side():
        natively(Reach(generator), generator.random if changes else generator.getstate)

    trace.branch(trace.bits[0], side, side)
    if changes:
        with pytest.raises(Untraceable, match="changes a Random on some inputs only"):
            check_shared_objects()
    else:
        assert check_shared_objects() is None and trace.shared


@pytest.mark.parametrize(
    ("make", "change"),
    [
        (hashlib.sha256, lambda thing: thing.update(b"a")),
        (hashlib.shake_128, lambda thing: thing.update(b"a")),
        (io.StringIO, lambda thing: thing.write("a")),
        (lambda: np.random.default_rng(0), lambda thing: thing.random()),
        (queue.Queue, lambda thing: thing.put(1)),
        (lambda: SimpleNamespace(held=[[float("nan")]]), lambda thing: thing.held[0].append(0)),
    ],
)
def test_the_state_of_an_object_changes_just_when_it_does(make, change):
    before = state_of(thing := make())
    assert state_of(thing) == before
    change(thing)
    assert state_of(thing) != before
