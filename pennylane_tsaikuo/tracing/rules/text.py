"""Bits by way of text: `bin`, `format`, and what is done with their digits. Other text is tabulated if narrow."""

import operator
import re
from functools import partial
from typing import Any

import numpy as np

from ...logic.nodes import TRUE
from ..dispatch.handlers import apply, handles, truth
from ..dispatch.narrow import call_on_each_row
from ..state.merging import select
from ..state.numbers import settled
from ..state.paths import active
from ..state.values import Choice, LeadingDigit, Maybe, Narrow, Text, entry, has_gaps, is_symbolic, member
from ..words.bitwise import significant
from ..words.word import Word, flag, from_terms
from .containers.sequences import same_members
from .iterating.members import listed

_DIGITS = ("0", "1")
_BINARY_MARK = "b"
_BINARY = re.compile(r"(?:0>?(\d+))?b")
_ONE_FIELD = re.compile(r"\{0?:([^{}]*)\}")


def _digits(value: Any, least: int) -> Any:
    if type(value) is not Word or value.low < 0 or value.kind is np.bool_:
        return NotImplemented
    least = max(least, 1)
    bits, shown = value.bits(max(value.width, least)), significant(value)
    digits = [_DIGITS[bit] if bit <= TRUE else Narrow([bit], _DIGITS) for bit in bits]
    return Text([d if k < least or shown[k] == TRUE else LeadingDigit(shown[k], d) for k, d in enumerate(digits)][::-1])


def _characters(value: Any) -> list[Any] | None:
    if isinstance(value, Narrow | Choice):
        values = value.values if isinstance(value, Narrow) else [option for _, option in value.options]
        return [value] if all(type(text) is str and len(text) == 1 for text in values) else None
    return value.characters if isinstance(value, Text) else list(value) if isinstance(value, str) else None


def _possible(character: Any) -> set[str]:
    if isinstance(character, Choice):
        return set().union(*(_possible(option) for _, option in character.options))
    return {one for one in character.values if type(one) is str} if isinstance(character, Narrow) else {character}


@handles(bin)
def _bin(value: Any) -> Any:
    digits = _digits(value, 1)
    return digits if digits is NotImplemented else Text(["0", _BINARY_MARK, *digits.characters])


@handles(str)
def _as_text(value: Any) -> Any:
    return _format(value)


@handles(format)
def _format(value: Any, spec: Any = "") -> Any:
    if type(spec) is not str:
        return NotImplemented
    if not spec:
        is_bit = type(value) is Word and value.kind is not bool and value.kind is not np.bool_ and value.high <= 1
        return value if isinstance(value, Text) else _digits(value, 1) if is_bit else NotImplemented
    match = _BINARY.fullmatch(spec)
    return _digits(value, int(match[1] or 1)) if match else NotImplemented


@handles(str.format)
def _format_method(pattern: Any, value: Any) -> Any:
    match = type(pattern) is str and _ONE_FIELD.fullmatch(pattern)
    return _format(value, match[1]) if match else NotImplemented


@handles(np.binary_repr)
def _binary_repr(value: Any, width: Any = None) -> Any:
    if type(value) is not Word or not (width is None or (type(width) is int and value.width <= width)):
        return NotImplemented
    return _digits(value, width or 1)


@handles(str.zfill, str.rjust, named=True)
def _padded(function: Any, text: Any, width: Any, fill: str = " ") -> Any:
    if not isinstance(text, Text) or type(width) is not int or (function is str.rjust and fill != "0"):
        return NotImplemented
    characters = text.characters
    leading = sum(isinstance(held, Maybe) for held in characters)
    if function is str.zfill and any({"+", "-"} & _possible(entry(held)[1]) for held in characters[: leading + 1]):
        return NotImplemented
    if not all(isinstance(held, LeadingDigit) for held in characters[:leading]):
        return NotImplemented
    cut = max(len(characters) - width, 0)
    return Text(characters[:cut] + ["0"] * (width - len(characters)) + [entry(held)[1] for held in characters[cut:]])


@handles(operator.getitem)
def _part(text: Any, key: Any) -> Any:
    if not isinstance(text, Text) or (type(key) is slice and is_symbolic(key)):
        return NotImplemented
    characters = text.characters
    if type(key) is not slice:
        return apply(operator.getitem, characters, key)
    # What lies beyond a run of certain characters at either end is known without closing the gaps.
    start = key.start or 0
    from_start = (
        key.stop is None and key.step is None and not has_gaps(characters[:start] if start >= 0 else characters[start:])
    )
    to_prefix = (
        key.start is None
        and key.step == -1
        and (key.stop or 0) >= 0
        and not has_gaps(characters[: (key.stop or 0) + 1])
    )
    if (
        not (from_start or to_prefix)
        and has_gaps(characters)
        and min(start, key.stop or 0, key.step or 0) < 0
        and key != slice(None, None, -1)
    ):
        return NotImplemented
    return Text(characters[key] if from_start or to_prefix else apply(operator.getitem, characters, key))


@handles(operator.add)
def _concatenated(a: Any, b: Any) -> Any:
    first, second = _characters(a), _characters(b)
    return NotImplemented if first is None or second is None else Text(first + second)


@handles(str.join)
def _join(separator: Any, collection: Any) -> Any:
    members = listed(collection)
    parts = [(there, _characters(value)) for there, value in map(entry, members)]
    if type(separator) is not str or any(part is None for _, part in parts) or (separator and has_gaps(members)):
        return call_on_each_row(str.join, (separator, members), {})
    and_, characters = active().builder.and_, []
    for index, (there, part) in enumerate(parts):
        characters += list(separator) * bool(index)
        characters += part if there == TRUE else [member(and_(there, also), c) for also, c in map(entry, part or ())]  # type: ignore[arg-type]
    return Text(characters) if is_symbolic(characters) else "".join(characters)


def _matches(text: list[Any], wanted: str) -> list[int] | None:
    """For each position, whether `wanted` starts there. None if a missing character could change that."""
    gaps = [place for place, held in enumerate(text) if isinstance(held, Maybe)]
    if not wanted:
        return None
    if gaps and len(wanted) > 1:
        # Across missing digits their neighbours would meet, unless the digits are at an end or follow the "b".
        is_run = gaps[-1] - gaps[0] + 1 == len(gaps) and all(isinstance(text[k], LeadingDigit) for k in gaps)
        is_clear = gaps[0] == 0 or gaps[-1] == len(text) - 1 or text[gaps[0] - 1] is _BINARY_MARK
        if not (is_run and is_clear and set(wanted) <= set(_DIGITS)):
            return None
    builder = active().builder

    def is_(held: Any, character: str) -> int:
        there, value = entry(held)
        equal = truth(apply(operator.eq, value, character))
        return equal if isinstance(held, LeadingDigit) and character == "1" else builder.and_(there, equal)

    starts = range(len(text) - len(wanted) + 1)
    return [builder.all_(is_(text[start + k], character) for k, character in enumerate(wanted)) for start in starts]


@handles(str.count, operator.contains, named=True)
def _search(function: Any, text: Any, wanted: Any) -> Any:
    if not isinstance(text, Text) or type(wanted) is not str or (found := _matches(text.characters, wanted)) is None:
        return NotImplemented
    builder = active().builder
    if function is operator.contains:
        return settled(flag(builder.any_(found)), bool)
    # Matches are counted from the left, and do not overlap.
    for start in range(len(found)):
        found[start] = builder.and_(found[start], builder.any_(found[max(start - len(wanted) + 1, 0) : start]) ^ 1)
    return settled(from_terms(0, [(literal, 1) for literal in found]))


@handles(str.startswith, str.endswith, named=True)
def _at_an_end(function: Any, text: Any, wanted: Any) -> Any:
    if not isinstance(text, Text) or type(wanted) is not str:
        return NotImplemented
    step = 1 if function is str.startswith else -1
    part = apply(operator.getitem, text.characters[::step], slice(len(wanted)))
    return settled(flag(same_members(part, list(wanted[::step]))), bool)


@handles(operator.eq, operator.ne, named=True)
def _equality(function: Any, a: Any, b: Any) -> Any:
    first, second = _characters(a), _characters(b)
    if first is None or second is None or not (isinstance(a, Text) or isinstance(b, Text)):
        return NotImplemented
    return settled(flag(same_members(first, second) ^ (function is operator.ne)), bool)


@handles(int)
def _number(text: Any, base: Any = 10) -> Any:
    if not isinstance(text, Text) or type(base) is not int or not 2 <= base <= 10:
        return NotImplemented
    characters = text.characters
    if base == 2 and not is_symbolic(characters[:2]) and characters[:2] == ["0", "b"]:
        characters = characters[2:]
    # A sign, a space or an underscore is for Python to read, as is a text that may be empty.
    shown = [_possible(entry(held)[1]) for held in characters]
    if any(character in "+-_" or character.isspace() for row in shown for character in row):
        return NotImplemented
    active().fail(
        active().builder.any_(entry(held)[0] for held in characters) ^ 1, ValueError("int() of an empty text")
    )
    leading = next((k for k, held in enumerate(characters) if not isinstance(held, LeadingDigit)), 0)
    total: Any = 0
    for index, held in enumerate(characters):
        there, value = (TRUE, held.value) if index < leading else entry(held)
        digit = (
            apply(int, value, base)
            if there == TRUE or shown[index] <= set(_DIGITS)
            else active().branch(there, partial(apply, int, value, base), lambda: 0)
        )
        longer = apply(operator.add, apply(operator.mul, total, base), digit)
        total = select(there, longer, total)
    return total
