"""A word: an integer held as a weighted sum of bits, with bounds.

Adding words, and scaling them, only changes the weights. So a sum stays one sum however it is spelt, and an adder
is built only when its bits are asked for. Bits are two's complement and as many as the bounds need.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...limits import MAX_WORD_BITS
from ...logic.nodes import FALSE
from ..symbolic import Symbolic, Untraceable, context

Weights = dict[int, int]
"""The weight of each node."""

Kinds = tuple[tuple[int, Any], ...]
"""The types that a number may have in Python, each after the literal that says where."""


class Origin(NamedTuple):
    """The operation that made a word: by which literal, divisor or number of bits, and from which words."""

    how: str
    by: int
    parts: tuple["Word", ...]


class Word(Symbolic):
    """constant + the sum of weight * node, which lies from `low` to `high`.

    `kind` is what Python would call its type: `int`, `bool`, or one of NumPy's scalar types. Where that depends on
    the input it is `int`, and `kinds` has the truth.
    """

    __slots__ = ("_bits", "_form", "high", "kind", "kinds", "low", "origin")

    def __init__(
        self, form: tuple[int, Weights] | None, bits: list[int] | None, low: int, high: int, kind: Any = int
    ) -> None:
        self._form, self._bits, self.low, self.high, self.kind = form, bits, low, high, kind
        self.origin: Origin | None = None
        self.kinds: Kinds | None = None
        check_width(max(low.bit_length(), high.bit_length()))

    @property
    def form(self) -> tuple[int, Weights]:
        """The constant and the weights."""
        if self._form is None:
            assert self._bits is not None
            weights = [1 << place for place in range(len(self._bits))]
            if self.low < 0:
                weights[-1] *= -1
            self._form = _folded(0, zip(self._bits, weights))
        return self._form

    @property
    def width(self) -> int:
        """How many bits hold it, the sign included if it may be negative."""
        return max(self.high, ~self.low).bit_length() + 1 if self.low < 0 else self.high.bit_length()

    @property
    def is_plain(self) -> bool:
        """True if its bits are there without a further adder."""
        if self._bits is None:
            self._bits = context().builder.without_carries(*self.form, self.width)
        return self._bits is not None

    def bits(self, count: int | None = None) -> list[int]:
        """Its literals, lowest first: all of them, or `count` with the sign repeated."""
        if self._bits is None:
            self._bits = _added_up(self)
        if count is None:
            return self._bits
        return self._bits[:count] + [self.sign] * (count - len(self._bits))

    @property
    def sign(self) -> int:
        """The literal for "is negative"."""
        return self.bits()[-1] if self.low < 0 else FALSE

    def as_kind(self, kind: Any) -> "Word":
        """The same number with another type."""
        if kind is self.kind and self.kinds is None:
            return self
        return Word(self._form, self._bits, self.low, self.high, kind).made(self.origin)

    def made(self, origin: Origin | None) -> "Word":
        """The same word, with a note of where it came from."""
        noted = Word(self._form, self._bits, self.low, self.high, self.kind)
        noted.origin = origin
        return noted

    def within(self, low: int, high: int) -> "Word":
        """The same number with bounds that are known some other way."""
        low, high = max(low, self.low), min(high, self.high)
        if low >= high:
            return constant(low)
        narrow = Word(self._form, None, low, high, self.kind)
        narrow.origin = self.origin
        if self._bits is not None:
            narrow._bits = self._bits[: narrow.width]
        return narrow


def check_width(bits: int) -> None:
    """Refuses a number that is too wide, before it is built."""
    if bits > MAX_WORD_BITS:
        raise Untraceable(
            f"A value may grow past the limit of {MAX_WORD_BITS:,} bits. Reduce it as it grows, with % or a mask."
        )


def constant(value: int) -> Word:
    """A word that does not depend on the input."""
    return Word((value, {}), None, value, value)


def flag(literal: int) -> Word:
    """A literal as a bool."""
    return from_bits([literal]).as_kind(bool)


def from_bits(bits: Sequence[int], signed: bool = False) -> Word:
    """The word with these literals, lowest first."""
    bits = list(bits)
    while signed and len(bits) > 1 and bits[-1] == bits[-2]:
        bits.pop()
    sign = bits[-1] if signed and bits else FALSE
    rest = bits[:-1] if signed else bits
    low = int("0" + "".join(["1" if bit == 1 else "0" for bit in reversed(rest)]), 2) - (bool(sign) << len(rest))
    high = int("0" + "".join(["1" if bit else "0" for bit in reversed(rest)]), 2) - ((sign == 1) << len(rest))
    word = Word(None, None, low, high)
    word._bits = bits[: word.width]
    return word


def from_terms(offset: int, terms: Iterable[tuple[int, int]]) -> Word:
    """offset + the sum of weight * literal over (literal, weight)."""
    offset, weights = _folded(offset, terms)
    low = offset + sum(weight for weight in weights.values() if weight < 0)
    return Word((offset, weights), None, low, low + sum(map(abs, weights.values())))


def _folded(offset: int, terms: Iterable[tuple[int, int]]) -> tuple[int, Weights]:
    weights: Weights = {}
    for literal, weight in terms:
        if literal & 1:
            offset, weight = offset + weight, -weight
        if literal > 1 and (weight := weight + weights.pop(literal >> 1, 0)):
            weights[literal >> 1] = weight
    return offset, weights


def literal_terms(weights: Weights) -> list[tuple[int, int]]:
    """The weights as (literal, weight) pairs."""
    return [(2 * node, weight) for node, weight in weights.items()]


def add(a: Word, b: Word) -> Word:
    """a + b."""
    (offset, longer), (other, shorter) = sorted((reused(a).form, reused(b).form), key=lambda form: -len(form[1]))
    weights = longer | shorter
    total = Word((offset + other, weights), None, a.low + b.low, a.high + b.high)
    if len(weights) == len(longer) + len(shorter):
        return total
    for node, weight in shorter.items():
        if node in longer:
            weights[node] = weight + longer[node]
            if not weights[node]:
                del weights[node]
    return from_terms(offset + other, literal_terms(weights)).within(total.low, total.high)


def scale(word: Word, factor: int) -> Word:
    """word * factor."""
    if factor in (0, 1):
        return word.as_kind(int) if factor else constant(0)
    low, high = sorted((word.low * factor, word.high * factor))
    if word._bits is not None and factor > 0 and not factor & factor - 1:
        return Word(None, [FALSE] * (factor.bit_length() - 1) + word._bits, low, high).within(low, high)
    offset, weights = reused(word).form
    return Word((offset * factor, {node: weight * factor for node, weight in weights.items()}), None, low, high)


def subtract(a: Word, b: Word) -> Word:
    """a - b."""
    return add(a, scale(b, -1))


def is_heavy(word: Word) -> bool:
    """True for a sum of more than two rows, which is worth adding up only once."""
    return sum(map(int.bit_count, word.form[1].values())) > 2 * (word.high - word.low).bit_length() + 2


def remember(word: Word, same: Word) -> None:
    """Notes that a heavy sum has been added up: `same` is it, over the adder's bits."""
    offset, weights = word.form
    if is_heavy(word):
        known = context().sums.setdefault(len(weights), {})
        known.setdefault(frozenset(weights.items()), from_terms(same.form[0] - offset, literal_terms(same.form[1])))


def reused(word: Word) -> Word:
    """The word over the bits of an adder that has the same weights, if there is one."""
    trace = context()
    if word._form is None or trace.expands or not (known := trace.sums.get(len(word._form[1]))):
        return word
    offset, weights = word._form
    for sign in (1, -1):
        if (found := known.get(frozenset((node, sign * weight) for node, weight in weights.items()))) is not None:
            terms = [(literal, sign * weight) for literal, weight in literal_terms(found.form[1])]
            return from_terms(offset + sign * found.form[0], terms).within(word.low, word.high)
    return word


def _added_up(word: Word) -> list[int]:
    offset, weights = reused(word).form
    bits = context().builder.sum(offset, literal_terms(weights), word.width)
    remember(word, from_bits(bits, word.low < 0))
    return bits
