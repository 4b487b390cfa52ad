"""The user's own classes: attributes, inheritance and the special methods."""

import enum
from collections import namedtuple
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property, total_ordering
from types import SimpleNamespace
from typing import NamedTuple

import pytest
from tracing import assert_traces, cases, numbers


class Register:
    WIDTH = 12

    def __init__(self, value):
        self.value = value

    @property
    def value(self):
        return self.__value

    @value.setter
    def value(self, value):
        self.__value = value % 2**self.WIDTH

    @classmethod
    def joined(cls, high, low):
        return cls(high << 4 | low & 15)

    @staticmethod
    def parity(value):
        return value.bit_count() & 1

    def step(self):
        self.value = self.value << 1 | self.parity(self.value & 0x829)
        return self


class Narrow(Register):
    WIDTH = 7

    def step(self):
        super().step()
        self.value ^= 5
        return self


@total_ordering
class Residue:
    __slots__ = ("n",)

    def __init__(self, n):
        self.n = n % 256

    def __add__(self, other):
        return Residue(self.n + other.n) if isinstance(other, Residue) else NotImplemented

    def __radd__(self, other):
        return Residue(other + self.n + 1)

    def __ixor__(self, other):
        self.n ^= other & 255
        return self

    def __neg__(self):
        return Residue(-self.n)

    def __eq__(self, other):
        return self.n == other.n

    def __lt__(self, other):
        return self.n < other.n

    def __bool__(self):
        return self.n > 100

    def __index__(self):
        return self.n & 3


class Ring:
    def __init__(self, items):
        self.items = items

    def __len__(self):
        return len(self.items)

    def __getitem__(self, place):
        return self.items[place % len(self)]

    def __setitem__(self, place, value):
        self.items[place % len(self)] = value

    def __contains__(self, value):
        return value + 1 in self.items

    def __iter__(self):
        return reversed(self.items)

    def __call__(self, place):
        return self[place] + 1

    @cached_property
    def total(self):
        return sum(self.items)


@dataclass(order=True)
class Item:
    weight: int
    value: int = 1
    tags: list = field(default_factory=list, compare=False)

    def __post_init__(self):
        self.tags.append(self.weight & 1)


@dataclass(frozen=True)
class Point:
    x: int
    y: int


class Pair(NamedTuple):
    low: int
    high: int = 9

    def spread(self):
        return self.high - self.low


Plain = namedtuple("Plain", "p q")


class Colour(enum.Enum):
    RED, GREEN, BLUE = 1, 2, 4


def properties_and_inheritance(a, b):
    register = Register.joined(a, b) if a & 1 else Narrow(b)
    return register.step().step().value, isinstance(register, Narrow), register.WIDTH


def an_object_picked_by_the_input_is_changed(a, b):
    first, second = Register(a), Register(b)
    (first if a > b else second).value += 77
    return first.value, second.value


def identity_follows_the_input(a, b):
    first, second = Point(1, 2), Point(1, 2)
    chosen = first if a > b else second
    return chosen is first, chosen == second


def operators(a, b):
    x, y = Residue(a), Residue(b)
    alias = x
    x ^= b >> 8
    return alias.n, (x + -y).n, sum([x, y]).n, x >= y, x != y, 5 if x else 6, "abcd"[y], max(x, y).n


def a_container(a, b):
    ring = Ring(numbers(a, 4))
    before = ring.total
    ring[b] = 3
    return ring(b + 1), b & 15 in ring, list(ring), bool(ring), before, ring.total


def dataclasses(a, b):
    first, second = Item(a & 7, b), Item(b & 7)
    return first < second, first == second, first.tags, astuple(replace(Point(a, 0), y=b)), Point(a, b) == Point(b, a)


def named_tuples(a, b):
    pair, plain = Pair(a & 15), Plain(q=a, p=b)
    low, _ = max(pair, Pair(b & 15, 3))
    return pair.spread(), low, pair._replace(high=b), plain._asdict(), plain[0]


def attributes_by_name(a, b):
    box = SimpleNamespace(x=a)
    if a > b:
        box.y = b
    setattr(box, "x", box.x + 1)  # noqa: B010
    return hasattr(box, "y"), getattr(box, "y", -1), box.x


def enums(a, b):
    colour = [Colour.RED, Colour.GREEN, Colour.BLUE, None][a & 3]
    return colour is Colour.RED, colour and colour.value, colour and colour.name, Colour(1 << b % 3) == colour


def types_of_traced_values(a, b):
    values = a, a > b, [a], (b,), a if a & 1 else None
    return [[isinstance(value, kind) for kind in (int, bool, list | tuple)] + [type(value) is int] for value in values]


@cases(
    properties_and_inheritance,
    an_object_picked_by_the_input_is_changed,
    identity_follows_the_input,
    operators,
    a_container,
    dataclasses,
    named_tuples,
    attributes_by_name,
    enums,
    types_of_traced_values,
)
@pytest.mark.sweep(quick=5)
def test_against_python(function):
    assert_traces(function)


def changing_what_is_frozen(a, b):
    point = Point(a, b)
    if a > b:
        point.x = 0
    return point.x


@cases(
    changing_what_is_frozen,
    lambda a, b: (Residue(a) + (Residue(b) if a & 1 else b)).n,
    lambda a, b: (Point(a, b) if a & 1 else Pair(a, b)).low,
    lambda a, b: Colour(a & 7).value,
)
@pytest.mark.sweep(quick=2)
def test_the_kind_of_error(function):
    assert_traces(function, catches=True)
