"""An instrumented function shows its values in order, and otherwise does just the same."""

import ast
from types import FunctionType

import pytest

from pennylane_tsaikuo.checking.witness.instrumenting import instrumented
from pennylane_tsaikuo.tracing.source import definition_of


class Cursor:
    def __init__(self):
        self.seen = []

    def enter(self, node, arguments):
        return self

    def open(self, node, collection):
        return [(self, collection)]

    def __call__(self, node, value):
        self.seen.append((node, value))
        return value


def watched(function, *args):
    """The result, and each expression's text with its value."""
    cursor, definition = Cursor(), definition_of(function)
    code = instrumented(function.__code__, definition, cursor, set(), set())
    result = FunctionType(code, function.__globals__, None, function.__defaults__, function.__closure__)(*args)
    nodes = {id(node): node for node in ast.walk(definition)}
    return result, [(ast.unparse(nodes[node]), value) for node, value in cursor.seen]


def test_each_value_is_shown_after_its_parts():
    assert watched(lambda a, b: a + 2 * b, 1, 5) == (11, [("a", 1), ("b", 5), ("2 * b", 10), ("a + 2 * b", 11)])


def test_what_is_not_run_is_not_shown():
    assert [text for text, _ in watched(lambda a, b: -a if a and b else 7, 0, 5)[1]] == ["a", "-a if a and b else 7"]


def test_a_comprehension_shows_each_turn():
    _, seen = watched(lambda items: [x + 1 for x in items if x], [0, 4, 6])
    assert [value for text, value in seen if text == "x + 1"] == [5, 7]


def test_a_message_is_left_alone(capsys):
    def loud(a):
        print(a + 1)
        return a

    assert (watched(loud, 1), capsys.readouterr().out) == ((1, [("a", 1)]), "2\n")


def closing_over(offset):
    def shifted(a, scale=3):
        return scale * a + offset

    return shifted


def scopes(a):
    total = 0

    def add(x, /, *rest, by=2, **others):
        nonlocal total
        total += by * x + len(rest) + len(others)

    add(a, 0, z=1)
    lazy = (last := x * total for x in range(3))
    total += 1
    return list(lazy), last, [lambda k=k: k + a for k in range(2)][1](), f"{a:>{total}}"


def recursive(a):
    return a and a + recursive(a - 1)


def statements(a):
    items = [a, 1, 2]
    items[0] += items[-1]
    del items[1:2]
    try:
        first, *rest = items
        assert first, "never"
        raise KeyError(rest)
    except KeyError as error:
        match error.args:
            case ([2],) if a:
                return items


@pytest.mark.parametrize("function", [closing_over(10), scopes, recursive, statements])
def test_it_does_the_same(function):
    result, seen = watched(function, 4)
    assert result == function(4) and seen
