"""Finding a function's own syntax tree, and whose code something is."""

import ast
import functools
import json
import math
import runpy
from fractions import Fraction

import numpy as np
import pytest

from pennylane_tsaikuo.tracing import origins, source


@pytest.fixture
def module(tmp_path):
    """Runs a text as a file, and gives its names and its path."""

    def run(text):
        path = tmp_path / "module.py"
        path.write_text(text)
        return runpy.run_path(str(path)), path

    return run


def body_of(function):
    return ast.unparse(source.definition_of(function).body)


def test_each_lambda_on_a_line_gets_its_own_tree(module):
    names, _ = module("fs = [lambda x: x + 1, lambda x: x + 2, (lambda y: lambda x: x * y)(3)]\n")
    assert list(map(body_of, names["fs"])) == ["x + 1", "x + 2", "x * y"]


def test_a_decorated_function_and_a_later_one_of_the_same_name(module):
    names, _ = module("kept = []\n@kept.append\ndef f(x):\n    return 1\n@kept.append\ndef f(x):\n    return 2\n")
    assert list(map(body_of, names["kept"])) == ["return 1", "return 2"]


@pytest.mark.parametrize("edited", ["x + 2", "x + 1.0", "x + True", "x - 1", "y + 1", "x +"])
def test_an_edited_file_is_not_believed(module, edited):
    names, path = module("def f(x):\n    return x + 1\n")
    path.write_text(f"def f(x):\n    return {edited}\n")
    assert source.definition_of(names["f"]) is None


def test_a_comment_that_was_added_changes_nothing(module):
    names, path = module("def f(x):\n    return x + 1\n")
    path.write_text("def f(x):\n    return (x + 1)  # One more.\n")
    assert body_of(names["f"]) == "return x + 1"


def test_private_names_are_spelt_as_their_innermost_class_stores_them(module):
    names, _ = module("class _A:\n  class B:\n    def f(self): return self.__x\n  def g(self): return __y, __z__\n")
    assert (body_of(names["_A"].B.f), body_of(names["_A"].g)) == ("return self._B__x", "return (_A__y, __z__)")


def test_text_given_to_eval_has_no_source():
    assert source.definition_of(eval("lambda x: x")) is None


def test_a_functions_own_nodes_stop_at_inner_definitions():
    [tree] = ast.parse("def f():\n  a = lambda: b\n  class C: d = 1\n  return [e for e in g]").body
    assert {node.id for node in source.own_nodes(tree) if isinstance(node, ast.Name)} == {"a", "e", "g"}


@pytest.mark.parametrize(
    ("text", "is_message", "is_constant"),
    [
        ("print(x)", True, False),
        ("log.debug('%s', x)", True, False),
        ("items.append(x)", False, False),
        ("{1, -2, (3, 4 + 5)}", False, True),
        ("(1, x)", False, False),
    ],
)
def test_messages_and_constants(text, is_message, is_constant):
    [statement] = ast.parse(text).body
    assert (source.is_message(statement), source.is_constant(statement.value)) == (is_message, is_constant)


@functools.total_ordering
class Mine(int):
    def __lt__(self, other):
        return True


class Ordered:
    def __lt__(self, other):
        return True


def test_whose_code_it_is():
    assert all(map(origins.is_users, (Mine, body_of, eval("lambda: 0", {}), functools.total_ordering(Ordered).__ge__)))
    assert not any(map(origins.is_users, (int, math, json.dumps, np.sum, Fraction, origins.is_users)))


def test_only_a_method_that_the_user_wrote_is_theirs():
    assert origins.users_method(Mine(), "__lt__") is Mine.__lt__
    assert origins.users_method(Mine(), "__add__") is origins.users_method(Fraction(), "__add__") is None
