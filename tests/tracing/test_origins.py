"""Whose code something is."""

import collections
import dataclasses
import functools
import heapq
import json
from fractions import Fraction
from numbers import Number

import networkx as nx
import numpy as np
import pytest

import pennylane_tsaikuo
from pennylane_tsaikuo.tracing.library import heaps, iterators
from pennylane_tsaikuo.tracing.origins import is_model, is_plain_number, is_users, users_method


@functools.total_ordering
class Ranked(collections.UserList):
    def __lt__(self, other):
        return len(self) < len(other)


@functools.total_ordering
class Card:
    def __lt__(self, other):
        return False


@dataclasses.dataclass
class Point:
    x: int


class Count(int):
    pass


class Quaternion(Number):
    pass


@pytest.mark.parametrize(
    "thing", [len, json.dumps, heapq, collections.Counter, np.sum, nx.Graph, functools.reduce, pennylane_tsaikuo.grover]
)
def test_the_standard_library_and_known_packages_are_not_the_users(thing):
    assert not is_users(thing) and not is_model(thing)


@pytest.mark.parametrize("thing", [Card, Card.__lt__, Card.__ge__, lambda: 0, pytest, Point.__eq__, Count])
def test_all_else_is(thing):
    assert is_users(thing) and not is_model(thing)


def test_code_that_names_no_module_is_the_users():
    exec("def made(): pass", names := {})
    assert names["made"].__module__ is None and is_users(names["made"])


def test_a_model_is_traced_like_the_users_code():
    assert all(is_model(thing) and is_users(thing) for thing in (iterators.numbered, iterators.by_index))
    assert is_users(heaps)


def test_a_users_method_is_one_that_the_user_wrote():
    assert users_method(Ranked(), "__lt__") is Ranked.__lt__
    for value, name in ((Ranked(), "__len__"), (Card(), "__eq__"), (Card(), "__add__"), (Fraction(1), "__lt__")):
        assert users_method(value, name) is None


def test_a_users_class_is_a_plain_number_only_if_it_is_one_of_pythons():
    assert all(map(is_plain_number, [True, 1j, Fraction(1, 2), np.float32(1), Count(3)]))
    assert not any(map(is_plain_number, [Quaternion(), "1", np.zeros(1)]))
