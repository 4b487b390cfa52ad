"""The symbolic values besides words, and the test for whether a value holds any."""

from collections import OrderedDict, deque
from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from ...logic.nodes import TRUE
from ..origins import is_plain_number, users_method
from ..symbolic import Symbolic, Untraceable, context
from ..words.word import Kinds, Word
from .versions import attributes, contents

Entry = tuple[int, Any]
"""A member of a collection, with the literal that says whether it is there."""


IMPOSSIBLE: Any = object()
"""Stands where no input comes: on a row of a table, or for a name on one side of a merge."""

NO_ORDER = (
    "It may depend on the order of a set, and that order depends on the input. "
    "Put `sorted(...)` round the set, where the function goes through it or makes a list of it."
)


class Real(Symbolic):
    """A float: `word * unit`. It is that exactly if `exact`, and otherwise up to rounding.

    `origin` is the call that made it, by which a narrow one is worked out as Python would. `scale` is the largest
    value on the way to it, by which that rounding is judged.
    """

    __slots__ = ("exact", "kinds", "origin", "scale", "unit", "word")

    def __init__(self, word: Word, unit: Fraction, exact: bool, origin: tuple[Any, ...] | None, kinds: Kinds) -> None:
        self.word, self.unit, self.exact, self.origin, self.kinds = word, unit, exact, origin, kinds
        parts = [part.scale for part in origin or () if type(part) is Real]
        self.scale: Fraction = max([max(word.high, -word.low) * unit, *parts])


class Unknown(Symbolic):
    """What was not worked out, such as a message's text or the time. It may be passed on, but decides nothing.

    `reason` is the refusal if it does, and `place` where it was made. A float's `origin` is the call that made it.
    """

    __slots__ = ("origin", "place", "reason")

    def __init__(self, reason: str, place: tuple[str, int], origin: tuple[Any, ...] | None = None) -> None:
        self.reason, self.place, self.origin = reason, place, origin


class Choice(Symbolic):
    """One of several values that cannot be merged, such as two lists or a number and None. Their literals exclude."""

    __slots__ = ("options",)

    def __init__(self, options: list[Entry]) -> None:
        self.options = options


class Narrow(Symbolic):
    """Any value that depends on a few bits: `values[row]`, where literal i is bit i of the row."""

    __slots__ = ("_is_fixed", "_text_lengths", "literals", "values")

    def __init__(self, literals: Sequence[int], values: Sequence[Any]) -> None:
        self.literals, self.values = literals, values
        self._is_fixed: bool | None = None
        self._text_lengths: set[int] | None = None

    @property
    def text_lengths(self) -> set[int]:
        """The lengths of its values if they are all texts; otherwise none."""
        if self._text_lengths is None:
            is_text = all(type(value) is str or value is IMPOSSIBLE for value in self.values)
            self._text_lengths = {len(value) for value in self.values if value is not IMPOSSIBLE} if is_text else set()
        return self._text_lengths

    @property
    def is_fixed(self) -> bool:
        """True if none of its values can change."""
        if self._is_fixed is None:
            self._is_fixed = PLAIN_TYPES.issuperset(map(type, self.values)) or all(map(is_fixed, self.values))
        return self._is_fixed


class Maybe(Symbolic):
    """A member of a list, set or dict that is there only where a literal holds."""

    __slots__ = ("_serial", "present", "value")

    def __init__(self, present: int, value: Any) -> None:
        self.present, self.value, self._serial = present, value, next(context().serials)
        context().has_gaps = True

    def __hash__(self) -> int:
        return hash((self._serial, 0.5))

    def __eq__(self, other: object) -> bool:
        return self is other


class LeadingDigit(Maybe):
    """A digit of a number's text, which is missing only where it is a leading zero."""

    __slots__ = ()


class Ranked(Maybe):
    """A value in a dict whose order depends on the input. The keys come in the order of their `rank`s."""

    __slots__ = ("rank",)

    def __init__(self, present: int, value: Any, rank: Any) -> None:
        super().__init__(present, value)
        self.rank = rank


class Bag(Maybe):
    """Members of a list that came from a set, in an order that is not known. To ask for its own place is refused.

    With None, not even the members are known: a loop over a set is still collecting them.
    """

    __slots__ = ("members",)

    def __init__(self, members: list[Any] | None) -> None:
        if members is not None:
            self.members = members
        self._serial = next(context().serials)
        context().has_gaps = True

    def __getattr__(self, name: str) -> Any:
        raise Untraceable(NO_ORDER) if name in ("present", "value", "members") else AttributeError(name)


class Key(Symbolic):
    """What a dict has in place of a key that depends on the input. No two keys that are there are equal."""

    __slots__ = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value

    __hash__, __eq__ = object.__hash__, object.__eq__


UNORDERED_KEY = Key(None)
"""A dict has this key, with no value on any input, if it was filled in an order that is not known."""


class Text(Symbolic):
    """A string, as a list of characters that may each be `Narrow` or `Maybe`."""

    __slots__ = ("characters",)

    def __init__(self, characters: list[Any]) -> None:
        self.characters = characters


class Bytes(Symbolic):
    """Bytes of a fixed length, as a list of numbers. `kind` is `bytes`, or `memoryview` for a view of some."""

    __slots__ = ("kind", "parts")

    def __init__(self, parts: list[Any], kind: Any = bytes) -> None:
        self.parts, self.kind = parts, kind


class ByteArray(Bytes):
    """A `bytearray`. Its list is on the heap, and may have gaps."""

    __slots__ = ()

    def __init__(self, parts: list[Any]) -> None:
        super().__init__(context().heap.born(parts), bytearray)


class View(Symbolic):
    """A dict's "keys", "values" or "items"."""

    __slots__ = ("holder", "part")

    def __init__(self, holder: dict[Any, Any], part: str) -> None:
        self.holder, self.part = holder, part

    def plain(self) -> Any:
        """Python's own view of the dict."""
        return getattr(OrderedDict if isinstance(self.holder, OrderedDict) else dict, self.part)(self.holder)


class Cells(Symbolic):
    """A NumPy array of the given dtype, held as an array of objects."""

    __slots__ = ("data", "dtype")

    def __init__(self, data: np.ndarray, dtype: np.dtype) -> None:
        self.data, self.dtype = data, dtype


class Span(Symbolic):
    """A range whose start or stop depends on the input."""

    __slots__ = ("start", "step", "stop")

    def __init__(self, start: Any, stop: Any, step: int) -> None:
        self.start, self.stop, self.step = start, stop, step


class Stream(Symbolic):
    """An iterator. `state` is a list on the heap with the place where it stands, which is noted if it `is_kept`."""

    __slots__ = ("is_kept", "state")

    def __init__(self, state: list[Any]) -> None:
        self.state, self.is_kept = state, False


class Interpreted:
    """A callable that must run under the trace, even on plain arguments."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        raise Untraceable("It hands a local function to code that cannot be traced. Write a loop instead.")


PLAIN_TYPES = frozenset({int, bool, float, str, bytes, range, type(None), np.int64, np.float64, np.bool_})
SEQUENCES = (list, tuple, deque)
VIEWS: tuple[type, ...] = (type({}.keys()), type({}.values()), type({}.items()))


def is_fixed(value: Any) -> bool:
    """True for a plain value that cannot change."""
    if type(value) is tuple:
        return all(map(is_fixed, value))
    return (
        type(value) in PLAIN_TYPES
        or type(value) is object
        or isinstance(value, np.generic | Enum)
        or is_plain_number(value)
    )


def is_symbolic(value: Any, depth: int = 0) -> bool:
    """True if the value, or anything that its equality depends on, needs the trace."""
    if type(value) in PLAIN_TYPES:
        return False
    if isinstance(value, Symbolic | Interpreted):
        return True
    if isinstance(value, dict):
        return is_symbolic([*dict.keys(value), *dict.values(value)], depth)
    if isinstance(value, slice):
        value = value.start, value.stop, value.step
    if depth > _MAX_DEPTH:
        return False
    if not isinstance(value, (*SEQUENCES, set, frozenset)):
        return users_method(value, "__eq__") is not None and is_symbolic(attributes(value), depth + 1)
    return not PLAIN_TYPES.issuperset(map(type, value)) and any(is_symbolic(member, depth + 1) for member in value)


# Ends the walk through a list that holds itself. What lies deeper is still kept from code that is run.
_MAX_DEPTH = 8


def entry(member: Any) -> Entry:
    """A collection's member with its literal."""
    return (member.present, member.value) if isinstance(member, Maybe) else (TRUE, member)


def member(present: int, value: Any) -> Any:
    """The inverse of `entry`."""
    return value if present == TRUE else Maybe(present, value)


def is_unordered(collection: Any) -> bool:
    """True if the order of its members is not known."""
    if not context().has_gaps:
        return False
    if isinstance(collection, set | frozenset):
        return len(collection) > 1 and has_gaps(collection)
    if isinstance(holder := collection.holder if isinstance(collection, View) else collection, dict):
        return dict.__contains__(holder, UNORDERED_KEY)
    return type(collection) in SEQUENCES and Bag in map(type, collection)


def unbagged(members: Any) -> list[Any]:
    """The members, with those of each `Bag` in its place."""
    return [inner for held in members for inner in (held.members if type(held) is Bag else (held,))]


def pairs_of(holder: dict[Any, Any]) -> list[Any]:
    """A dict's (key, value) pairs as they are stored, each there and ranked as its value is."""
    return [_pair(key.value if type(key) is Key else key, held) for key, held in contents(holder).items()]


def _pair(key: Any, held: Any) -> Any:
    if type(held) is Ranked:
        return Ranked(held.present, (key, held.value), held.rank)
    return Maybe(held.present, (key, held.value)) if isinstance(held, Maybe) else (key, held)


def is_ranked(holder: dict[Any, Any]) -> bool:
    """True if a dict's order depends on the input. All its values are then `Ranked`."""
    return type(next(iter(dict.values(holder)), None)) is Ranked


def ranked(saved: dict[Any, Any]) -> dict[Any, Any]:
    """A dict's contents with ranks."""
    return saved if is_ranked(saved) else {key: Ranked(*entry(saved[key]), rank) for rank, key in enumerate(saved)}


def has_gaps(members: Any) -> bool:
    """True if the number of members depends on the input."""
    return context().has_gaps and not {Maybe, LeadingDigit, Ranked, Bag}.isdisjoint(map(type, members))
