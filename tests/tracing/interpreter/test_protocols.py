"""Which method of the user's classes an operator or a builtin calls, against Python's own choice."""

import dataclasses
import operator
from typing import NamedTuple

from traces import assert_applies
from tracing import cases


class Left:
    def __init__(self, value):
        self.value = value

    def __add__(self, other):
        return "left" if self.value > 2 else NotImplemented

    def __radd__(self, other):
        return "left, mirrored"

    def __lt__(self, other):
        return "less" if self.value & 1 else NotImplemented

    def __eq__(self, other):
        return self.value == other if isinstance(other, int) else NotImplemented

    __hash__ = None


class Right:
    def __init__(self, value):
        self.value = value

    def __radd__(self, other):
        return "right" if self.value else NotImplemented

    def __gt__(self, other):
        return "greater"

    def __rdivmod__(self, other):
        return other, self.value

    def __matmul__(self, other):
        return self.value * other


class Heir(Left):
    def __radd__(self, other):
        return "heir" if self.value & 1 else NotImplemented


@cases(
    lambda a, b: Left(a) + Right(b),
    lambda a, b: Left(a) + Left(b),
    lambda a, b: Left(a) + Heir(b),
    lambda a, b: (a + Left(b), (1, a) + Left(b)),  # noqa: RUF005
    lambda a, b: (Left(a) if b & 1 else 5) + Right(b),
    lambda a, b: Left(a) < Right(b),
    lambda a, b: Left(a) > Left(b),
    lambda a, b: (Left(a) == b, b == Left(a), Left(a) != b, Left(a) == Right(b), Left(a) != Left(a)),
    lambda a, b: (divmod(a, Right(b)), Right(a) @ b),
    lambda a, b: Right(a) + Right(b) if a else 0,
)
def test_binary_operators(function):
    assert_applies(function)


class Sized:
    def __init__(self, count):
        self.count = count

    def __len__(self):
        return self.count

    def __contains__(self, value):
        return value & self.count

    def __neg__(self):
        return -self.count

    def __index__(self):
        return self.count & 3

    def __round__(self, digits=0):
        return self.count + digits

    def __reversed__(self):
        return iter((self.count, 0))


class Indexed:
    def __init__(self, count):
        self.count = count

    def __getitem__(self, index):
        if index >= min(self.count, 3):
            raise IndexError(index)
        return 2 * index


class Ticker:
    def __init__(self, left):
        self.left = left

    def __next__(self):
        if not self.left:
            raise StopIteration
        self.left -= 1
        return self.left


@cases(
    lambda a, b: (len(Sized(a)), bool(Sized(b)), not Sized(a), operator.truth(Sized(a))),
    lambda a, b: (b in Sized(a), b not in Sized(a)),
    lambda a, b: (-Sized(a), int(Sized(a)), "wxyz"[Sized(a)], round(Sized(a), b), list(reversed(Sized(a)))),
    lambda a, b: (a in Indexed(b), list(Indexed(b))),
    lambda a, b: next(Ticker(a), "none"),
    lambda a, b: next(Ticker(b)),
    lambda a, b: (bool(Right(a)), Right(a) == Right(a), Right(a) != b, bool(iter([a]))),
    lambda a, b: len(Right(a)) if b else 0,
)
def test_builtins(function):
    assert_applies(function)


@dataclasses.dataclass(order=True)
class Entry:
    rank: int
    note: int = dataclasses.field(default=9, compare=False)
    seen: list = dataclasses.field(default_factory=list)
    scale: dataclasses.InitVar[int] = 1

    def __post_init__(self, scale):
        self.rank *= scale


@dataclasses.dataclass(frozen=True, slots=True)
class Frozen:
    first: int
    second: int = 4


class Pair(NamedTuple):
    low: int
    high: int = 6


class Refusal(ValueError):
    def __init__(self, code):
        super().__init__("refused", code)
        self.code = code + 1


def a_frozen_object_stays(a, b):
    frozen = Frozen(a)
    if b == 2:
        frozen.second = b
    return frozen.first, frozen.second


def an_error_keeps_its_arguments(a, b):
    try:
        raise Refusal(a) if b & 1 else StopIteration(b)
    except Refusal as error:
        return error.code, error.args
    except StopIteration as error:
        return error.value


@cases(
    lambda a, b: (Entry(a, scale=b).rank, Entry(a).note, Entry(a).seen is Entry(b).seen),
    lambda a, b: (Entry(a, 1) == Entry(b, 2), Entry(a) < Entry(b), Entry(1, seen=[a]) >= Entry(1, seen=[b])),
    lambda a, b: (Entry(a) == Frozen(a), Frozen(a, b) != Frozen(b, a)),
    lambda a, b: Entry(a) < Frozen(b) if b else 0,
    lambda a, b: Entry(a, 1, [], 1, 1).rank if b else 0,
    lambda a, b: (Pair(a).high, Pair(high=a, low=b)[0], Pair(a, b) < Pair(b, a)),
    a_frozen_object_stays,
    an_error_keeps_its_arguments,
)
def test_objects_are_made_as_python_makes_them(function):
    assert_applies(function)
