"""Text as a list of characters: its digits, slices, joins and comparisons. Most of its methods are models."""

import operator
import re
from functools import partial
from typing import Any

import numpy as np

from ...logic.nodes import FALSE, TRUE
from ..dispatch import hints
from ..dispatch.handlers import apply, equal, for_each_option, handles, truth
from ..dispatch.narrow import as_choice, looked_up
from ..state.characters import character, characters_of, is_character, is_text, possible_characters, text_of
from ..state.merging import select
from ..state.numbers import as_bool, as_word, is_integer, settled
from ..state.paths import active
from ..state.values import (
    IMPOSSIBLE,
    Bytes,
    Choice,
    LeadingDigit,
    Maybe,
    Narrow,
    Text,
    Unknown,
    entry,
    has_gaps,
    member,
)
from ..words.comparisons import is_zero
from ..words.division import divide
from ..words.word import Word, constant, from_bits, from_terms
from .arithmetic import ORDERS
from .containers.sequences import same_members
from .iterating.members import listed
from .iterating.positions import tightened

_ALPHABETS = {"b": "01", "o": "01234567", "x": "0123456789abcdef", "X": "0123456789ABCDEF"}
_MARKS = {2: "b", 8: "o", 16: "x"}
_BY_BITS = re.compile(r"(?:0>?(\d+))?([boxX])")
# Two texts on no more bits than this are compared by one lookup.
_LOOKED_UP_BITS = 6
_MAX_CODES = 1 << 16


@handles(hints.digits_of)
def _digits(number: Any, alphabet: str, least: int) -> Any:
    """A digit is a few of the number's bits, or else the remainder of a division."""
    builder, word, base = active().builder, as_word(number), len(alphabet)
    word = word.within(0, word.high)
    digits: list[Word] = []
    while word.high or len(digits) < max(least, 1):
        word, digit = divide(word, constant(base))
        digits.append(digit)
    found, is_shown = [], FALSE
    for place, digit in reversed(list(enumerate(digits))):
        higher, is_shown = is_shown, builder.or_(is_shown, is_zero(from_bits(digit.bits())) ^ 1)
        active().implied.add((higher, is_shown))
        shown = character(digit.bits((base - 1).bit_length()), alphabet)
        found.append(shown if place < max(least, 1) or is_shown == TRUE else LeadingDigit(is_shown, shown))
    return Text(found)


def _leading_zeros(characters: list[Any]) -> int:
    """How many of the first characters are digits that are missing only where they, and all before them, are 0."""
    count = next((k for k, held in enumerate(characters) if not isinstance(held, LeadingDigit)), len(characters))
    return count if active().is_closed(characters[:count][::-1]) else 0


@handles(hints.alphabet_of)
def _alphabet(text: Any) -> str:
    return "".join(sorted(set().union(*(possible_characters(entry(held)[1]) for held in characters_of(text) or ()))))


def _is_natural(value: Any) -> bool:
    return type(value) is Word and value.low >= 0 and value.kind is not np.bool_


@handles(bin, oct, hex, named=True)
def _with_a_prefix(function: Any, value: Any) -> Any:
    mark = function(0)[1]
    return Text(["0", mark, *_digits(value, _ALPHABETS[mark], 1).characters]) if _is_natural(value) else NotImplemented


@handles(str, str.__str__)
def _as_text(value: Any) -> Any:
    return _format(value)


@handles(format)
def _format(value: Any, spec: Any = "") -> Any:
    if type(spec) is not str:
        return NotImplemented
    if not spec:
        is_bit = _is_natural(value) and value.kind is not bool and value.high <= 1
        return value if is_text(value) else _digits(value, "01", 1) if is_bit else NotImplemented
    match = _BY_BITS.fullmatch(spec)
    return _digits(value, _ALPHABETS[match[2]], int(match[1] or 1)) if match and _is_natural(value) else NotImplemented


@handles(np.binary_repr)
def _binary_repr(value: Any, width: Any = None) -> Any:
    if not _is_natural(value) or not (width is None or (type(width) is int and value.width <= width)):
        return NotImplemented
    return _digits(value, "01", width or 1)


@handles(ord)
def _code(value: Any) -> Any:
    if isinstance(value, Text | Bytes) and not has_gaps(members := listed(value)) and len(members) == 1:
        return apply(ord, members[0]) if isinstance(value, Text) else members[0]
    if not is_character(value):
        return NotImplemented
    return looked_up(value.literals, [one if one is IMPOSSIBLE else ord(one) for one in value.values])


@handles(chr, last=True)
def _character(code: Any) -> Any:
    if type(code) is not Word:
        return NotImplemented
    active().fail(truth(apply(operator.lt, code, 0)), ValueError("chr() arg not in range(0x110000)"))
    if (high := tightened(code)[1]) >= _MAX_CODES:
        return NotImplemented
    return character(code.bits(max(high, 0).bit_length()), list(map(chr, range(max(high, 0) + 1))))


@handles(str.zfill, str.rjust, named=True)
def _padded(function: Any, text: Any, width: Any, fill: str = " ") -> Any:
    """A missing leading digit is a zero already."""
    if not isinstance(text, Text) or type(width) is not int or (function is str.rjust and fill != "0"):
        return NotImplemented
    characters = text.characters
    leading = sum(isinstance(held, Maybe) for held in characters)
    if function is str.zfill and {"+", "-"} & set(_alphabet(Text(characters[: leading + 1]))):
        return NotImplemented
    if leading != _leading_zeros(characters):
        return NotImplemented
    cut = max(len(characters) - width, 0)
    return Text(characters[:cut] + ["0"] * (width - len(characters)) + [entry(held)[1] for held in characters[cut:]])


@handles(operator.getitem)
def _part(text: Any, key: Any) -> Any:
    if not isinstance(text, Text):
        return NotImplemented
    found = apply(operator.getitem, text.characters, key)
    return found if type(key) is not slice else for_each_option(as_choice(found), _of_characters)


def _of_characters(part: list[Any]) -> Any:
    """A leading digit stays one where it can, since it is known to be 0 wherever it is missing."""
    is_plain = all(type(entry(held)[1]) in (str, Narrow) for held in part)
    return text_of(list(part)) if is_plain else _joined_up("", part)


@handles(operator.add, always=True)
def _concatenated(a: Any, b: Any) -> Any:
    """It sees a choice of texts whole. Taken apart, a text that grows in a loop would double its cases on each turn."""
    if not {type(a), type(b)} & {Text, Narrow, Choice} or not (is_text(a) and is_text(b)):
        return NotImplemented
    if {type(a), type(b)} == {Narrow, str} and not (is_character(a) or is_character(b)):
        return NotImplemented
    first, second = characters_of(a) or [], characters_of(b) or []
    active().spend(len(first) // 64)
    return text_of(first + second) if first and second else a if first else b


@handles(operator.mul)
def _repeated(a: Any, b: Any) -> Any:
    text, count = (a, b) if is_text(a) else (b, a)
    if not isinstance(text, Text) or not is_integer(count):
        return NotImplemented
    return apply(str.join, "", apply(operator.mul, text.characters, count))


@handles(str.join)
def _joined_up(separator: Any, collection: Any) -> Any:
    trace, between = active(), characters_of(separator) or []
    characters, has_begun = [], FALSE
    for present, value in map(entry, listed(collection)):
        if type(value) is Unknown:
            return value
        if (part := characters_of(value)) is None:
            value = trace.branch(present, partial(for_each_option, as_choice(value), _text_or_error), lambda: "")
            part = characters_of(value) or []
        for where, some in ((between and trace.both(present, has_begun), between), (present, part)):
            characters += (
                some if where == TRUE else [member(trace.both(where, a), c) for a, c in map(entry, some) if where]
            )
        has_begun = trace.builder.or_(has_begun, present) if between else FALSE
    return text_of(characters)


def _text_or_error(value: Any) -> Any:
    if isinstance(value, Unknown):
        raise active().refusal_of(value)
    return (
        str.__str__(value)
        if isinstance(value, str)
        else value
        if is_text(value)
        else active().throw(TypeError("join needs texts"))
    )


def _is_the_character(value: Any, other: Any) -> int:
    """One place in a full alphabet is a conjunction, which the checks can force."""
    value, other = (other, value) if type(value) is str else (value, other)
    is_one_place = type(value) is Narrow and type(other) is str and value.values.count(other) == 1
    if not is_one_place or IMPOSSIBLE in value.values:
        return equal(value, other)
    place = value.values.index(other)
    return active().builder.all_(literal ^ 1 ^ place >> k & 1 for k, literal in enumerate(value.literals))


def _matches(text: list[Any], wanted: str) -> list[int] | None:
    """For each position, whether `wanted` starts there. None if a missing character could change that."""
    gaps = [place for place, held in enumerate(text) if isinstance(held, Maybe)]
    if not wanted:
        return None
    if gaps and len(wanted) > 1:
        # Across missing digits their neighbours would meet, unless the digits are at an end or follow a mark.
        run = text[gaps[0] : gaps[-1] + 1]
        is_first = (
            gaps[0] == 0 or (type(before := text[gaps[0] - 1]) is str and before not in wanted)
        ) and _leading_zeros(run) == len(run)
        is_last = gaps[-1] == len(text) - 1 and _leading_zeros(run[::-1]) == len(run)
        if not ((is_first or is_last) and set(wanted) <= set("01")):
            return None
    builder = active().builder

    def is_(held: Any, one: str) -> int:
        there, same = entry(held)[0], _is_the_character(entry(held)[1], one)
        return same if isinstance(held, LeadingDigit) and one != "0" else builder.and_(there, same)

    starts = range(len(text) - len(wanted) + 1)
    return [builder.all_(is_(text[start + k], one) for k, one in enumerate(wanted)) for start in starts]


@handles(str.count, operator.contains, named=True)
def _search(function: Any, text: Any, wanted: Any) -> Any:
    if isinstance(text, Text) and is_character(wanted) and type(wanted) is not str:
        return apply(list.count if function is str.count else function, text.characters, wanted)
    if not isinstance(text, Text) or type(wanted) is not str or (found := _matches(text.characters, wanted)) is None:
        return NotImplemented
    builder = active().builder
    if function is operator.contains:
        return as_bool(builder.any_(found))
    # Matches are counted from the left, and do not overlap.
    for start in range(len(found)):
        found[start] = builder.and_(found[start], builder.any_(found[max(start - len(wanted) + 1, 0) : start]) ^ 1)
    return settled(from_terms(0, [(literal, 1) for literal in found]))


@handles(operator.eq, operator.ne, *ORDERS, named=True)
def _compare(function: Any, a: Any, b: Any) -> Any:
    are_tables = type(a) is type(b) is Narrow
    if are_tables and len({literal >> 1 for literal in (*a.literals, *b.literals)}) <= _LOOKED_UP_BITS:
        return NotImplemented
    if are_tables and is_character(a) and is_character(b):
        reached = [one for one in a.values if one is not IMPOSSIBLE]
        is_in_order = a.values is b.values and reached == sorted(set(reached))
        return apply(function, *(settled(from_bits(side.literals)) if is_in_order else _code(side) for side in (a, b)))
    is_long = Text in (type(a), type(b)) or (are_tables and a.values is not b.values)
    if not is_long or (first := characters_of(a)) is None or (second := characters_of(b)) is None:
        return NotImplemented
    if function in ORDERS:
        return apply(
            function, *([member(there, apply(ord, c)) for there, c in map(entry, side)] for side in (first, second))
        )
    return as_bool(same_members(first, second, _is_the_character) ^ (function is operator.ne))


@handles(int)
def _number(text: Any, base: Any = 10) -> Any:
    if not isinstance(text, Text) or type(base) is not int or not 2 <= base <= 36:
        return NotImplemented
    trace, characters = active(), text.characters
    if all(type(held) is str for held in characters[:2]) and characters[:2] == ["0", _MARKS.get(base)]:
        characters = characters[2:]
    # A sign, a space, an underscore or a prefix is for the model to read.
    if any(one in "+-_" or one.isspace() or one.lower() == _MARKS.get(base) for one in _alphabet(Text(characters))):
        return NotImplemented
    trace.fail(trace.builder.any_(entry(held)[0] for held in characters) ^ 1, ValueError("int() of an empty text"))
    leading = _leading_zeros(characters)
    total: Any = 0
    for index, held in enumerate(characters):
        there, value = (TRUE, held.value) if index < leading else entry(held)
        is_safe = there == TRUE or all(
            one.isascii() and one.isalnum() and int(one, 36) < base for one in possible_characters(value)
        )
        digit = trace.branch(TRUE if is_safe else there, partial(apply, int, value, base), lambda: 0)
        total = select(there, apply(operator.add, apply(operator.mul, total, base), digit), total)
    return total
