"""What the trace held at each expression: an *image* of the value, which later changes to it do not reach.

Numbers never change, and are their own images. A container is copied. So that the time stays linear, each
expression earns the right to copy a few members every time that it is met: a large value is seen whole at first,
and then now and again.
"""

import ast
import enum
from array import array
from collections import deque
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from ..origins import is_model, is_plain_number, is_users
from ..symbolic import Symbolic
from ..words.word import Word
from .values import (
    PLAIN_TYPES,
    VIEWS,
    Bytes,
    Cells,
    Choice,
    Maybe,
    Narrow,
    Ranked,
    Real,
    Span,
    Text,
    View,
    entry,
    is_unordered,
    member,
    pairs_of,
    unbagged,
)
from .versions import attributes

UNSEEN: Any = type("Unseen", (), {"__repr__": lambda self: "..."})()
"""The image of what is not compared, such as a function or an iterator."""

BLANK: Any = type(UNSEEN)()
"""The image of `np.empty`. Python's array is given the zeros that the trace has."""

_FIRST_MEMBERS, _MEMBERS_PER_VISIT = 1024, 12
# All images together hold no more members, bits and terms than this.
_MAX_MEMBERS = 20_000_000
_MAX_DEPTH = 6
_CONSTANTS = (np.generic, enum.Enum, type, ModuleType)


class Shape(NamedTuple):
    """A container or an object: its type, and the images of its members. `is_plain` members are not symbolic."""

    kind: Any
    members: Any
    is_plain: bool = False
    has_order: bool = True


class Part(NamedTuple):
    """An image that is there where a literal holds."""

    present: int
    image: Any
    rank: Any = None


class Options(NamedTuple):
    """The image of a `Choice`."""

    parts: list[Part]


class Activation:
    """One call or comprehension: its arguments, and then (node, path, image) for each value in order."""

    __slots__ = ("arguments", "filename", "may_stop", "path", "records")

    def __init__(self, filename: str, path: Any, may_stop: bool) -> None:
        self.filename, self.path, self.may_stop = filename, path, may_stop
        self.arguments: list[Any] = []
        self.records: list[tuple[ast.AST, Any, Any]] | None = []


def members_of(value: Any) -> Any:
    """A container's members, with a dict's as pairs; an object's attributes as pairs; and otherwise None."""
    if isinstance(value, dict):
        return pairs_of(value)
    if issubclass(type(value), VIEWS):
        return list(value)
    if isinstance(value, np.ndarray):
        return [value.dtype.str, value.shape, *value.flat]
    if isinstance(value, slice):
        return value.start, value.stop, value.step
    for kind in (list, tuple, deque, set, frozenset, bytearray, array, memoryview):
        if isinstance(value, kind):
            return list(kind.__iter__(value))  # type: ignore[arg-type]
    is_own = is_users(type(value)) and not is_model(type(value))
    return members_of(dict(sorted(attributes(value).items()))) if is_own else None


def _part(pair: tuple[int, Any], place: int) -> tuple[int, Any]:
    return pair[0], pair[1][place]


class Recorder:
    """The activations of one trace, and the functions that they belong to."""

    def __init__(self) -> None:
        self.calls: list[tuple[ast.AST, Activation]] = []
        self.count = 0
        # What differs from run to run: the ids of objects, and the array that `np.empty` has just made.
        self.identities: dict[int, Any] = {}
        self.blank: Any = None
        self._allowed: dict[ast.AST, int] = {}
        self._left, self._room = 0, _MAX_MEMBERS

    def activations(self) -> Iterator[Activation]:
        """Those of calls and of comprehensions."""
        waiting = [activation for _, activation in self.calls]
        while waiting:
            yield (activation := waiting.pop())
            waiting += [image for _, _, image in activation.records or () if type(image) is Activation]

    @property
    def tests(self) -> list[tuple[Any, int]]:
        """The path and the literal of each bool that depends on the input."""
        records = (record for activation in self.activations() for record in activation.records or ())
        flags = ((path, image) for _, path, image in records if type(image) is Word and image.kind in (bool, np.bool_))
        return list({image.bits()[0]: (path, image.bits()[0]) for path, image in flags if image._bits}.values())

    def nodes(self) -> set[ast.AST]:
        """The expressions that were traced."""
        return {node for activation in self.activations() for node, _, _ in activation.records or ()}

    def image(self, node: ast.AST, value: Any) -> Any:
        """The image of an expression's value."""
        self.count += 1
        kind = type(value)
        if kind in PLAIN_TYPES:
            return UNSEEN if self.identities and value in self.identities else value
        if value is self.blank:
            self.blank = None
            return BLANK
        if kind is Word and (bits := value._bits) is not None:
            self._room -= len(bits) + 8
            return value if self._room > 0 else UNSEEN
        self._left = allowed = min(self._allowed.get(node, _FIRST_MEMBERS) + _MEMBERS_PER_VISIT, self._room)
        image = self._copy(value, 0)
        self._allowed[node] = self._left
        self._room -= allowed - self._left
        return image

    def _affords(self, size: int) -> bool:
        if size > self._left:
            return False
        self._left -= size
        return True

    def _copy(self, value: Any, depth: int) -> Any:
        kind = type(value)
        if kind in PLAIN_TYPES or isinstance(value, _CONSTANTS) or (kind is not Word and is_plain_number(value)):
            return UNSEEN if (kind is int and value in self.identities) or (kind is type and is_model(value)) else value
        if kind is Word or kind is Real:
            word = value if kind is Word else value.word
            return value if word._bits is not None or self._affords(len(word.form[1]) // 32) else UNSEEN
        if depth > _MAX_DEPTH:
            return UNSEEN
        if isinstance(value, Maybe):
            return Part(value.present, self._copy(value.value, depth), getattr(value, "rank", None))
        if isinstance(value, Symbolic):
            return self._symbolic(value, depth)
        size = value.size if isinstance(value, np.ndarray) else len(value) if kind in (list, tuple, dict, set) else 0
        if size <= self._left and kind not in (set, frozenset) and is_unordered(value):
            image = self._shape(kind, unbagged(members_of(value)), depth)
            return image if image is UNSEEN else image._replace(has_order=False)
        return self._shape(kind, None if size > self._left else members_of(value), depth)

    def _symbolic(self, value: Symbolic, depth: int) -> Any:
        if isinstance(value, Choice):
            if not self._affords(len(value.options)):
                return UNSEEN
            return Options([Part(present, self._copy(option, depth + 1)) for present, option in value.options])
        if isinstance(value, Narrow):
            if value.is_fixed:
                return value
            is_small = self._affords(len(value.values))
            return Narrow(value.literals, [self._copy(row, depth + 1) for row in value.values]) if is_small else UNSEEN
        if isinstance(value, Cells):
            members = None if value.data.size > self._left else [value.dtype.str, value.data.shape, *value.data.flat]
            return self._shape(np.ndarray, members, depth)
        if isinstance(value, View) and len(value.holder) <= self._left and not is_unordered(value):
            pairs, place = pairs_of(value.holder), {"keys": 0, "values": 1}.get(value.part)
            shown = (
                pairs
                if place is None
                else [
                    Ranked(*_part(entry(pair), place), pair.rank)
                    if type(pair) is Ranked
                    else member(*_part(entry(pair), place))
                    for pair in pairs
                ]
            )
            return self._shape(type(value.plain()), shown, depth)
        if isinstance(value, Bytes):
            return self._shape(value.kind, list(value.parts), depth)
        if isinstance(value, Span):
            return self._shape(range, [value.start, value.stop, value.step], depth)
        return self._shape(str, value.characters, depth) if isinstance(value, Text) else UNSEEN

    def _shape(self, kind: type, members: Any, depth: int) -> Any:
        if members is None or not self._affords(len(members)):
            return UNSEEN
        if PLAIN_TYPES.issuperset(map(type, members)) and not self.identities:
            return Shape(kind, members, True)
        return Shape(kind, [self._copy(member, depth + 1) for member in members])
