"""The images that the trace keeps of its values, to be compared with Python's."""

import ast
from collections import deque

import numpy as np
import pytest

from pennylane_tsaikuo.tracing.state.records import (
    BLANK,
    UNSEEN,
    Activation,
    Options,
    Part,
    Recorder,
    Shape,
    members_of,
)
from pennylane_tsaikuo.tracing.state.values import Bytes, Choice, Maybe, Narrow, Span, Text, View

NODE = ast.Name("x")


class Point:
    def __init__(self):
        self.y, self.x = 2, [1]


def image(value):
    return Recorder().image(NODE, value)


@pytest.mark.parametrize(
    ("value", "members"),
    [
        ({"k": 1}, [("k", 1)]),
        (deque([1, 2]), [1, 2]),
        (bytearray(b"a"), [97]),
        (slice(1, None), (1, None, None)),
        (np.array([[3], [4]], np.uint8), ["|u1", (2, 1), 3, 4]),
        (Point(), [("x", [1]), ("y", 2)]),
        (iter([1]), None),
    ],
)
def test_the_members_of_each_kind(value, members):
    assert members_of(value) == members


def test_numbers_are_their_own_images_and_functions_have_none(trace):
    for value in (3, "text", None, np.int8(4), int, trace.a):
        assert image(value) is value
    assert image(len) is image(iter([])) is UNSEEN


def test_a_later_change_does_not_reach_an_image(trace):
    inner = [1]
    taken = image(outer := [inner, trace.a])
    inner.append(2)
    outer.clear()
    assert taken.kind is list and taken.members[0] == Shape(list, [1], True) and taken.members[1] is trace.a


def test_symbolic_holders_are_shown_as_pythons_types(trace):
    kinds = [
        (Text(["a"]), str),
        (Bytes([1]), bytes),
        (Span(0, 3, 1), range),
        (View({1: 2}, "values"), type({}.values())),
    ]
    assert all(image(value).kind is kind for value, kind in kinds)
    assert image([Maybe(4, "m")]).members == [Part(4, "m")]
    assert image(Choice([(2, None), (3, (1,))])) == Options([Part(2, None), Part(3, Shape(tuple, [1], True))])


def test_a_table_is_copied_only_if_its_rows_can_change(trace):
    fixed, changing = Narrow([2], ["a", "b"]), Narrow([2], [[1], []])
    assert image(fixed) is fixed and image(changing).values == [Shape(list, [1], True), Shape(list, [], True)]


def test_a_large_list_is_seen_at_first_and_then_now_and_again(trace):
    recorder, value = Recorder(), list(range(600))
    seen = [recorder.image(NODE, value) is not UNSEEN for _ in range(500)]
    assert seen[:2] == [True, False] and 9 <= sum(seen) <= 13 and recorder.count == 500
    assert recorder.image(ast.Name("other"), value) is not UNSEEN


def test_what_nests_deeply_is_cut_off(trace):
    loop = []
    loop.append(loop)
    found, depth = image(loop), 0
    while found is not UNSEEN:
        [found], depth = found.members, depth + 1
    assert 3 < depth < 10


def test_what_differs_from_run_to_run_is_not_compared(trace):
    recorder = Recorder()
    recorder.identities[id(recorder)] = recorder.blank = empty = np.empty(2)
    assert recorder.image(NODE, id(recorder)) is UNSEEN and recorder.image(NODE, [id(recorder), 1]).members == [
        UNSEEN,
        1,
    ]
    assert recorder.image(NODE, empty) is BLANK and recorder.image(NODE, empty).kind is np.ndarray


def test_the_tests_of_a_trace_are_its_bools_each_once_and_those_of_comprehensions_too(trace):
    recorder, outer, inner = Recorder(), Activation("f", None, False), Activation("f", None, False)
    first, second = (trace.call(lambda a, k=k: a > k, trace.a) for k in (2, 4))
    literals = {flag.bits()[0] for flag in (first, second)}
    inner.records = [(other := ast.Name("y"), "inside", second)]
    outer.records = [(NODE, "top", first), (NODE, "top", trace.a), (NODE, "top", first), (NODE, "top", inner)]
    recorder.calls.append((NODE, outer))
    assert len(recorder.tests) == 2 and {literal for _, literal in recorder.tests} == literals
    assert recorder.nodes() == {NODE, other}
