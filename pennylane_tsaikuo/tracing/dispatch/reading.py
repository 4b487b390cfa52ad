"""Turns a symbolic value into a function from the values of some literals to the plain value.

Only the kinds of value that are listed here can be read. Anything else that holds a symbolic value is refused, so
none gets to code that is run on the result.
"""

import copy
from collections import deque
from collections.abc import Callable, Sequence
from types import MethodType, SimpleNamespace
from typing import Any

import numpy as np

from ...logic.nodes import TRUE
from ..origins import is_model, is_users
from ..state.paths import active
from ..state.values import (
    IMPOSSIBLE,
    NO_ORDER,
    PLAIN_TYPES,
    ByteArray,
    Bytes,
    Cells,
    Choice,
    Interpreted,
    Maybe,
    Narrow,
    Real,
    Span,
    Stream,
    Text,
    Unknown,
    View,
    entry,
    is_unordered,
    pairs_of,
)
from ..state.versions import attributes, contents, restore
from ..symbolic import NoTable, Symbolic, Untraceable
from ..words.word import Word
from .natives import Reach

Reading = Callable[[list[int]], Any]

_MAX_DEPTH = 100


class Unreachable(Exception):
    """No input gives the literals these values."""


class Reader:
    """`shared` are the plain objects that every row gets. `copies` has (copy, its contents, original) for the rest."""

    def __init__(self, name: str) -> None:
        self.literals: list[int] = []
        self.shared: list[Any] = []
        self.copies: list[tuple[Any, Any, Any]] = []
        self._name, self._depth = name, 0
        self._known: dict[int, tuple[Any, Reading]] = {}

    def of(self, value: Any) -> Reading:
        """The reading of any value."""
        if type(value) in PLAIN_TYPES:
            return lambda row: value
        if id(value) not in self._known:
            if not isinstance(value, Symbolic) and not Reach(value).is_symbolic:
                self.shared.append(value)
                return lambda row: value
            self._known[id(value)] = value, _remembering(self._reading(value))
        return self._known[id(value)][1]

    def _reading(self, value: Any) -> Reading:
        if type(value) is Word:
            return self._word(value)
        if type(value) is Real:
            assert value.origin is not None
            function, *parts = value.origin
            readings = list(map(self.of, parts))
            return lambda row: function(*(read(row) for read in readings))
        if type(value) is Narrow:
            number = self._number(value.literals)
            if value.is_fixed:
                return lambda row: _reached(value.values[number(row)])
            rows = list(map(self.of, value.values))
            return lambda row: _reached(rows[number(row)](row))
        if isinstance(value, Choice):
            options = self._members([Maybe(*option) for option in value.options])
            return lambda row: _reached([*options(row), IMPOSSIBLE][0])
        if type(value) is View:
            holder = self.of(value.holder)
            return lambda row: getattr(dict, value.part)(holder(row))
        if is_unordered(value) and not isinstance(value, set | frozenset):
            raise NoTable(NO_ORDER)
        if isinstance(value, ByteArray):
            numbers = self._members(value.parts)
            return lambda row: self._noted(bytearray(numbers(row)), value.parts)
        if isinstance(value, Text | Bytes | Span | Stream | slice | tuple | frozenset | MethodType):
            make, members = _fixed_parts(value)
            read = self._members(members)
            return lambda row: make(read(row))
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise self._refusal(value)
        reading = self._changeable(value)
        self._depth -= 1
        return reading

    def _changeable(self, value: Any) -> Reading:
        if type(value) is Cells:
            cells = self._members(list(value.data.flat))
            return lambda row: self._noted(np.array(cells(row), value.dtype).reshape(value.data.shape), value.data)
        is_own = is_users(type(value)) and not is_model(type(value))
        is_object = type(value) is SimpleNamespace or (is_own and type(value).__new__ is object.__new__)
        if is_object and not isinstance(value, Interpreted):
            named = self._members(pairs_of(attributes(value)))
            return lambda row: self._object(value, named(row))
        if not isinstance(value, list | dict | set | deque) or (is_users(type(value)) and attributes(value)):
            raise self._refusal(value)
        is_dict = isinstance(value, dict)
        members = self._members(
            active().call(list, View(value, "items")) if isinstance(value, dict) else list(contents(value))
        )
        empty = type(value)() if type(value) in (list, dict, set) else copy.copy(value)
        restore(empty, {} if is_dict else [])
        if Reach(empty).is_symbolic:
            raise self._refusal(value)

        def read(row: list[int]) -> Any:
            restore(made := copy.copy(empty), dict(members(row)) if is_dict else members(row))
            return self._noted(made, value)

        return read

    def _object(self, original: Any, pairs: list[tuple[str, Any]]) -> Any:
        made = original.__new__(type(original))
        for name, value in pairs:
            object.__setattr__(made, name, value)
        self._noted(getattr(made, "__dict__", made), getattr(original, "__dict__", original))
        return made

    def _noted(self, made: Any, original: Any) -> Any:
        self.copies.append((made, contents(made), original))
        return made

    def _refusal(self, value: Any) -> Untraceable:
        if isinstance(value, Unknown):
            return active().refusal_of(value)
        if callable(value):
            return NoTable(f"It hands a local function to {self._name}, which is not traced. Write a loop instead.")
        return NoTable(
            f"It hands {self._name} a value that depends on the input, in a form that is not traced. "
            "Write that step with arithmetic, comparisons and loops."
        )

    def _number(self, literals: Sequence[int]) -> Reading:
        places = list(enumerate(range(len(self.literals), len(self.literals) + len(literals))))
        self.literals += literals
        return lambda row: sum(row[index] << place for place, index in places)

    def _word(self, word: Word) -> Reading:
        if len(word.form[1]) < word.width and not word.is_plain:
            offset, weights = word.form
            parts = [(self._number([2 * node]), weight) for node, weight in weights.items()]
        else:
            bits = word.bits()
            offset, parts = 0, [(self._number(bits), 1), (self._number([word.sign]), -1 << len(bits))]
        kinds = word.kinds and self._members([Maybe(*kind) for kind in word.kinds])

        def read(row: list[int]) -> Any:
            number = offset + sum(part(row) * weight for part, weight in parts)
            kind = _reached([*kinds(row), IMPOSSIBLE][0]) if kinds else word.kind
            return _reached(kind(number) if word.low <= number <= word.high else IMPOSSIBLE)

        return read

    def _members(self, members: Sequence[Any]) -> Reading:
        parts = [
            (None if present == TRUE else self._number([present]), self.of(value))
            for present, value in map(entry, members)
        ]
        return lambda row: [read(row) for present, read in parts if present is None or present(row)]


def _fixed_parts(value: Any) -> tuple[Callable[[list[Any]], Any], Sequence[Any]]:
    """How to make a value that cannot change, and from what."""
    if isinstance(value, Span | slice):
        return lambda ends: (range if isinstance(value, Span) else slice)(*ends), [value.start, value.stop, value.step]
    if isinstance(value, Text):
        return "".join, value.characters
    if isinstance(value, Bytes):
        return lambda parts: value.kind(bytes(parts)), value.parts
    if isinstance(value, Stream):
        return iter, active().call(list, value)
    if isinstance(value, MethodType):
        return lambda parts: MethodType(*parts), [value.__func__, value.__self__]
    base: Any = tuple if isinstance(value, tuple) else frozenset
    return lambda members: base.__new__(type(value), members), list(base.__iter__(value))


def _remembering(read: Reading) -> Reading:
    """A value that is used twice is worked out once a row, or a chain of floats would take exponential time."""
    last: list[Any] = [None, None]

    def remembered(row: list[int]) -> Any:
        if last[0] is not row:
            last[:] = row, read(row)
        return last[1]

    return remembered


def _reached(value: Any) -> Any:
    if value is IMPOSSIBLE:
        raise Unreachable
    return value
