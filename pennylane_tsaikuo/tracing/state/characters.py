"""A character that depends on the input is a `Narrow`: a few literals, which number a place in an alphabet.

A decimal digit is four literals over "0123456789", and `c.upper()` is the same literals over another alphabet, which
costs no gate. Two characters merge by numbering one in the other's alphabet, which grows if it must.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from ...logic.nodes import FALSE, TRUE
from ..symbolic import context
from .tables import table_bits
from .values import IMPOSSIBLE, Choice, Entry, Maybe, Narrow, Text, is_symbolic, member

# A longer alphabet is first numbered anew, without its repeats.
_MAX_ROWS = 256
# With more literals than this, those that the character does not depend on are dropped.
_FEW_BITS = 5


def character(literals: Sequence[int], alphabet: Sequence[Any]) -> Any:
    """The character at the place that the literals spell. Equal alphabets become one object."""
    if len(reached := set(alphabet) - {IMPOSSIBLE}) == 1:
        return reached.pop()
    alphabet = (*alphabet, *[IMPOSSIBLE] * ((1 << len(literals)) - len(alphabet)))
    for place in reversed(range(len(literals)) if len(literals) > _FEW_BITS else ()):
        low, high = ([one for row, one in enumerate(alphabet) if row >> place & 1 == bit] for bit in (0, 1))
        if low == high:
            literals, alphabet = [*literals[:place], *literals[place + 1 :]], tuple(low)
    if all(literal <= TRUE for literal in literals):
        found = alphabet[sum(literal << place for place, literal in enumerate(literals))]
        return min(reached) if found is IMPOSSIBLE else found
    return Narrow(literals, context().alphabets.setdefault(alphabet, list(alphabet)))


def is_character(value: Any) -> bool:
    """True for a text of one character on every input."""
    if isinstance(value, Choice):
        return all(is_character(option) for _, option in value.options)
    return len(value) == 1 if type(value) is str else type(value) is Narrow and value.text_lengths == {1}


def is_text(value: Any) -> bool:
    """True for a text on every input."""
    if isinstance(value, Choice):
        return all(is_text(option) for _, option in value.options)
    return type(value) in (str, Text) or (type(value) is Narrow and bool(value.text_lengths))


def possible_characters(value: Any) -> set[str]:
    """All that one character may be."""
    return {one for one in value.values if one is not IMPOSSIBLE} if type(value) is Narrow else {value}


def text_of(characters: list[Any]) -> Any:
    """A text, which is plain if all its characters are."""
    if not is_symbolic(characters):
        return "".join(characters)
    return characters[0] if len(characters) == 1 and type(characters[0]) is Narrow else Text(characters)


def characters_of(value: Any) -> list[Any] | None:
    """A text's characters, each perhaps a `Maybe`; None for any other value."""
    if not is_text(value):
        return None
    if isinstance(value, str | Text):
        return list(value) if isinstance(value, str) else value.characters
    if isinstance(value, Narrow):
        return [value] if value.text_lengths == {1} else _spelt_out(value.literals, value.values)
    plain = [option for option in value.options if type(option[1]) is str]
    found = _spelt_out(*_numbered(plain)) if plain else None
    for present, option in value.options:
        if type(option) is not str:
            own = characters_of(option) or []
            found = own if found is None else select_text(present, own, found)
    return found


def _numbered(options: list[Entry]) -> tuple[list[int], list[Any]]:
    """The options exclude each other, so the bits of an option's number are XORs."""
    width, xor = (len(options) - 1).bit_length(), context().builder.xor
    bits = [reduce(xor, (option[0] for k, option in enumerate(options) if k >> place & 1)) for place in range(width)]
    return bits, [text for _, text in options] + [IMPOSSIBLE] * ((1 << width) - len(options))


def _spelt_out(literals: Sequence[int], texts: Sequence[Any]) -> list[Any]:
    found, previous = [], TRUE
    for place in range(max(len(text) for text in texts if text is not IMPOSSIBLE)):
        [present] = table_bits(literals, [None if text is IMPOSSIBLE else len(text) > place for text in texts], 1)
        column = [IMPOSSIBLE if text is IMPOSSIBLE or len(text) <= place else text[place] for text in texts]
        found.append(member(previous := context().both(present, previous), character(literals, column)))
    context().note_closed(found)
    return found


def select_text(condition: int, yes: list[Any], no: list[Any]) -> list[Any]:
    """The characters of `yes if condition else no`. What was put before or after a common part stays apart from it."""
    shared = next((k for k, (a, b) in enumerate(zip(reversed(yes), reversed(no))) if a is not b), None)
    if shared is None and len(yes) != len(no):
        (longer, side), count = (
            max((yes, condition), (no, condition ^ 1), key=lambda pair: len(pair[0])),
            abs(len(yes) - len(no)),
        )
        if count < len(longer) and not all(a is b for a, b in zip(yes, no)):
            return [*select_text(side, longer[:count], []), *longer[count:]]
    builder, found = context().builder, []
    for place in range(max(len(yes), len(no))):
        a, b = (side[place] if place < len(side) else Maybe(FALSE, None) for side in (yes, no))
        (first, x), (second, y) = (
            (held.present, held.value) if isinstance(held, Maybe) else (TRUE, held) for held in (a, b)
        )
        value = select_character(condition, x, y) if first and second else x if first else y
        found.append(a if a is b else member(builder.mux(condition, first, second), value))
    if context().is_closed(yes) and context().is_closed(no):
        context().note_closed(found)
    return found


def select_character(condition: int, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, for two characters."""
    if yes is no or condition <= TRUE:
        return yes if condition else no
    first, second = map(_in_an_alphabet, (yes, no))
    if len(first.values) < len(second.values):
        condition, first, second = condition ^ 1, second, first
    alphabet, bits = _renumbered(second, list(first.values))
    own, mux = [*first.literals, *[FALSE] * (len(bits) - len(first.literals))], context().builder.mux
    return character([mux(condition, a, b) for a, b in zip(own, bits)], alphabet)


def _in_an_alphabet(value: Any) -> Narrow:
    [value] = characters_of(value) or [value]
    if type(value) is str:
        return Narrow((), [value])
    if len(value.values) <= _MAX_ROWS:
        return value
    alphabet, bits = _renumbered(value, [min(possible_characters(value))])
    return Narrow(bits, alphabet)


def _renumbered(value: Narrow, alphabet: list[Any]) -> tuple[list[Any], list[int]]:
    """An alphabet that also has the value's characters, and its bits there. Each keeps its own number if it can."""
    places = {one: place for place, one in enumerate(alphabet)}
    numbers: list[int | None] = []
    for row, one in enumerate(value.values):
        is_in_reach = row < len(alphabet)
        if one is not IMPOSSIBLE and one not in places:
            alphabet += [IMPOSSIBLE] * len(alphabet) * (IMPOSSIBLE not in alphabet)
            places[one] = row if is_in_reach and alphabet[row] is IMPOSSIBLE else alphabet.index(IMPOSSIBLE)
            alphabet[places[one]] = one
        numbers.append(None if one is IMPOSSIBLE else row if is_in_reach and alphabet[row] == one else places[one])
    width = (len(alphabet) - 1).bit_length()
    if all(number in (None, row) for row, number in enumerate(numbers)):
        return alphabet, [*value.literals, *[FALSE] * width][:width]
    return alphabet, table_bits(value.literals, numbers, width)
