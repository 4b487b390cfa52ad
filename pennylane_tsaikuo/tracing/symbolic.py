"""The base of every value that depends on the input, and the trace that such values belong to.

In a function without source, a symbolic value hands each operator to the trace. Anywhere else it refuses to be
compared, or to become a bool, an int or a text, so that code which is not interpreted cannot mistake it for one.
"""

import abc
import operator
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import partial
from itertools import count, pairwise
from typing import Any

from ..logic.builder import Builder
from ..logic.nodes import FALSE, TRUE


class Context(abc.ABC):
    """What symbolic values and their arithmetic need of a trace. They know nothing of its paths."""

    heap: Any

    def __init__(self, builder: Builder, expands: bool) -> None:
        self.builder = builder
        # Whether products are multiplied out into a polynomial, and whether that would have changed anything.
        self.expands, self.could_expand = expands, False
        self.sums: dict[int, dict[Any, Any]] = {}
        self.facts: dict[int, Any] = {}
        self.notes: dict[int, list[Any]] = {}
        self.is_in_place = self.has_gaps = False
        # Pairs of literals of which the first implies the second; and sums of such chains, with their offsets.
        self.implied: set[tuple[int, int]] = set()
        self.ladders: dict[Any, tuple[int, list[int]]] = {}
        self.alphabets: dict[tuple[Any, ...], list[Any]] = {}
        self.replayed: Any = None
        # They order a set's members, so that a network does not depend on what was traced before.
        self.serials = count()

    def implies(self, first: int, second: int) -> bool:
        """True if that is known without a search."""
        return first in (FALSE, second) or second == TRUE or (first, second) in self.implied

    def both(self, first: int, second: int) -> int:
        """The AND, which is free if one implies the other."""
        is_first, is_second = self.implies(first, second), self.implies(second, first)
        return first if is_first else second if is_second else self.builder.and_(first, second)

    def is_closed(self, members: Sequence[Any]) -> bool:
        """True if it is known that no member is there without those before it."""
        return all(self.implies(later, earlier) for earlier, later in pairwise(map(_presence, members)))

    def note_closed(self, members: Sequence[Any]) -> None:
        """Makes that known."""
        self.implied.update((later, earlier) for earlier, later in pairwise(map(_presence, members)))

    @abc.abstractmethod
    def spend(self, steps: int = 1) -> None:
        """Counts work towards the limit."""

    @abc.abstractmethod
    def check_time(self) -> None:
        """Refuses a trace that has no end in sight."""


def _presence(member: Any) -> int:
    return getattr(member, "present", TRUE) if isinstance(member, Symbolic) else TRUE


ACTIVE: ContextVar[Context] = ContextVar("trace")
context = ACTIVE.get

ARITHMETIC = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "lshift", "rshift", "and", "or", "xor")
COMPARISONS = ("eq", "ne", "lt", "le", "gt", "ge")


class Untraceable(BaseException):
    """The reason and the remedy. It is no `Exception`, so that a broad `except` cannot swallow it."""


class MayRaise(Untraceable):
    """A step that is not traced may raise into a handler, and so cannot be passed over even in a message."""


class NoTable(Untraceable):
    """A call cannot be run on each value of its arguments, perhaps because it `changes` one of them."""

    def __init__(self, reason: str, changes: bool = False) -> None:
        super().__init__(reason)
        self.changes = changes


class Symbolic:
    """A value that depends on the input."""

    __slots__ = ()
    # Makes NumPy's scalars and arrays hand their operators to ours.
    __array_ufunc__ = None

    def __bool__(self) -> bool:
        return _replayed().decide(_replayed().call(bool, self))

    def __index__(self) -> int:
        return _replayed().decide(_replayed().call(operator.index, self))

    def __hash__(self) -> int:
        raise Untraceable("It hashes a value that depends on the input. Compare it with == or `in` instead.")

    def __repr__(self) -> str:
        if ACTIVE.get(None):
            raise Untraceable("It makes text of a value that depends on the input. Work on its bits instead.")
        return "<a value that depends on the input>"


def _replayed() -> Any:
    """The run of a function without source, which is the only code that may use a symbolic value by itself."""
    if (run := context().replayed) is None:
        raise Untraceable(
            "It hands a value that depends on the input to code that cannot be traced. "
            "Write that step with arithmetic, comparisons and loops, or as a lookup in a list."
        )
    return run


def _attribute(value: Symbolic, name: str) -> Any:
    if getattr(ACTIVE.get(None), "replayed", None) is None:
        raise AttributeError(name)
    return _replayed().call(getattr, value, name)


def _forward(function: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    return lambda *values: _replayed().call(function, *values[:: -1 if reflected else 1])


for _name in ("bit_count", "bit_length", "to_bytes"):
    setattr(Symbolic, _name, property(partial(_attribute, name=_name)))
for _name in (*ARITHMETIC, "matmul"):
    setattr(Symbolic, f"__r{_name}__", _forward(getattr(operator, f"__{_name}__"), reflected=True))
for _name in (*ARITHMETIC, *COMPARISONS, "matmul", "neg", "pos", "abs", "invert"):
    setattr(Symbolic, f"__{_name}__", _forward(getattr(operator, f"__{_name}__")))
