"""What an image is on each of a few rows, and whether that is what Python has: in value and in type."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import brief
from ...logic.builder import Builder
from ...logic.nodes import extend, on_columns
from ...logic.samples import columns_of, rows_of
from ...tracing.state.numbers import kinds_of
from ...tracing.state.paths import Path
from ...tracing.state.records import UNSEEN, Options, Part, Shape, members_of
from ...tracing.state.values import VIEWS, Narrow, Real
from ...tracing.words.word import Word

MAX_ROWS = 64
_INT64_BITS = 62
_ROUNDING = 1e-6


class Rounded(float):
    """A float that Python has rounded on the way, of any of its types."""

    kind: type
    tolerance: float


class Rows:
    """The network's nodes on up to 64 rows."""

    def __init__(self, builder: Builder, rows: Sequence[int]) -> None:
        self.count, self._all = len(rows), (1 << len(rows)) - 1
        values: dict[int, Any] = dict(enumerate([0, *columns_of(rows, len(builder.inputs))]))
        extend(values, builder.nodes, range(0, 2 * len(builder.nodes), 2), on_columns(len(rows)))
        self._columns = [value if type(value := values[node]) is int else 0 for node in range(len(builder.nodes))]
        packed = np.array(self._columns, "<u8").view(np.uint8).reshape(-1, 8)
        self._bits = np.unpackbits(packed, axis=1, count=len(rows), bitorder="little")
        self._paths: dict[Path | None, int] = {None: self._all}
        self._numbers: dict[int, list[Any]] = {}

    def column(self, literal: int) -> int:
        """The rows on which a literal holds."""
        return self._columns[literal >> 1] ^ self._all if literal & 1 else self._columns[literal >> 1]

    def on_path(self, path: Any) -> int:
        """The rows that take a path."""
        waiting = []
        while (rows := self._paths.get(path)) is None:
            waiting.append(path)
            path = path.before
        for path in reversed(waiting):
            rows = self._paths[path] = rows & self.column(path.literal)
        return rows

    def numbers(self, value: Word | Real) -> list[Any]:
        """A number on every row, in its own type. On a row that does not reach it, it may be anything."""
        if (found := self._numbers.get(id(value))) is None:
            kinds = kinds_of(value)
            found = self._integers(value if isinstance(value, Word) else value.word)
            if isinstance(value, Real) or kinds[0][1] is not int or len(kinds) > 1:
                found = [self._typed(number, value, kinds, row) for row, number in enumerate(found)]
            self._numbers[id(value)] = found
        return found

    def _integers(self, word: Word) -> list[Any]:
        if (bits := word._bits) is None:
            offset, weights = word.form
            is_small = (abs(offset) + sum(map(abs, weights.values()))).bit_length() < _INT64_BITS
            column = np.array(list(weights.values()), np.int64 if is_small else object)
            found = (column @ self._bits[list(weights)].astype(column.dtype) + offset).tolist()
        elif len(bits) == 1 and word.low == 0:
            found = (self._bits[bits[0] >> 1] ^ bits[0] & 1).tolist()
        else:
            found = rows_of([self.column(bit) for bit in reversed(bits)], self.count) if bits else [0] * self.count
            found = [number - (number >> len(bits) - 1 << len(bits)) for number in found] if word.low < 0 else found
        if word.low <= min(found) and max(found) <= word.high:
            return found
        # Bounds decide widths and comparisons, so a number outside them is as wrong as any other.
        return [number if word.low <= number <= word.high else None for number in found]

    def _typed(self, number: int | None, value: Word | Real, kinds: Sequence[tuple[int, Any]], row: int) -> Any:
        kind = next((kind for literal, kind in kinds if self.column(literal) >> row & 1), None)
        if number is None or kind is None:
            return None
        try:
            if isinstance(value, Word):
                return bool(number) if kind is bool else number if kind is int else kind(number)
            rounded = Rounded(number * value.unit)
            rounded.kind, rounded.tolerance = kind, 0 if value.exact else _ROUNDING * value.scale
            return rounded
        except OverflowError:
            return UNSEEN if isinstance(value, Real) else None

    def value(self, image: Any, row: int) -> Any:
        """The image with nothing symbolic left in it."""
        kind = type(image)
        if kind is Word or kind is Real:
            return self.numbers(image)[row]
        if kind is Narrow:
            place = sum((self.column(literal) >> row & 1) << k for k, literal in enumerate(image.literals))
            return self.value(image.values[place], row)
        if kind is Options:
            return next(iter(self._members(image.parts, row)), None)
        if kind is not Shape:
            return image
        members = image.members if image.is_plain else self._members(image.members, row)
        if image.kind not in (str, bytes, range):
            return image._replace(members=members)
        if any(member is UNSEEN for member in members):
            return UNSEEN
        try:
            return "".join(members) if image.kind is str else bytes(members) if image.kind is bytes else range(*members)
        except (TypeError, ValueError):
            return image._replace(members=members)

    def _members(self, images: Sequence[Any], row: int) -> list[Any]:
        if images and type(images[0]) is Part and images[0].rank is not None:
            images = sorted(images, key=lambda part: self.value(part.rank, row) or 0)
        return [
            self.value(image.image if type(image) is Part else image, row)
            for image in images
            if type(image) is not Part or self.column(image.present) >> row & 1
        ]


def is_same(traced: Any, actual: Any) -> bool:
    """Whether Python's value is the trace's."""
    kind = type(traced)
    if kind is Rounded:
        return type(actual) is traced.kind and abs(float(actual) - traced) <= traced.tolerance
    if kind is Shape:
        return type(actual) is traced.kind and _has_members(traced, members_of(actual))
    if traced is UNSEEN or traced is actual:
        return True
    if kind is tuple:
        return is_same(Shape(tuple, traced), actual)
    return kind is type(actual) and bool(traced == actual or (traced != traced and actual != actual))


def _has_members(shape: Shape, actual: Any) -> bool:
    if issubclass(shape.kind, set | frozenset):
        keys = list(map(_as_key, shape.members))
        return any(key is UNSEEN for key in keys) or set(keys) == set(actual)
    if actual is None or len(shape.members) != len(actual):
        return False
    if not shape.has_order:
        left = list(actual)
        for traced in shape.members:
            if (place := next((k for k, value in enumerate(left) if is_same(traced, value)), None)) is None:
                return False
            del left[place]
        return True
    if shape.is_plain and list(map(type, shape.members)) == list(map(type, actual)) and shape.members == actual:
        return True
    if issubclass(shape.kind, dict) or shape.kind in VIEWS[::2]:
        # To a dict, True and 1 are one key.
        pairs = [(key, None) for key in actual] if shape.kind is VIEWS[0] else actual
        traced = [(key, None) if shape.kind is VIEWS[0] else getattr(key, "members", key) for key in shape.members]
        return all(
            ours is UNSEEN
            or (
                (_as_key(ours[0]) is UNSEEN or is_same(ours[0], key) or _as_key(ours[0]) == key)
                and is_same(ours[1], value)
            )
            for ours, (key, value) in zip(traced, pairs)
        )
    return all(map(is_same, shape.members, actual))


def _as_key(value: Any) -> Any:
    if type(value) is not Shape:
        return UNSEEN if type(value) is Rounded or (isinstance(value, float) and math.isnan(value)) else value
    keys = list(map(_as_key, value.members))
    kind = next((kind for kind in (tuple, frozenset) if issubclass(value.kind, kind)), None)
    return UNSEEN if kind is None or any(key is UNSEEN for key in keys) else kind(keys)


def shown(value: Any, depth: int = 0) -> str:
    """Either side's value, for a message."""
    if type(value) is Rounded:
        return f"{value.kind.__name__}({float(value)!r})"
    kind, members = value[:2] if type(value) is Shape else (type(value), members_of(value))
    if members is None:
        return brief(value)
    parts = [shown(member, depth + 1) for member in members[: 16 * (depth < 3)]] + ["..."] * (len(members) > 16)
    text = ", ".join(parts)
    return f"[{text}]" if kind is list else f"({text})" if kind is tuple else f"{kind.__name__}({text})"
