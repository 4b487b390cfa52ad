"""The methods that `str`, `bytes` and `bytearray` share. Each goes through the characters, or the numbers, once."""

import operator
import textwrap
from typing import Any

from ...dispatch.handlers import models
from ...dispatch.hints import alphabet_of, is_known
from ..sequences import like

_SPACES = b" \t\n\r\x0b\f"


def _of_all(*names: str) -> list[Any]:
    return [getattr(kind, name) for kind in (str, bytes, bytearray) for name in names]


def _alone(text: Any, member: Any) -> Any:
    return member if isinstance(text, str) else bytes([member])


def _is_wide(text: Any) -> bool:
    """A single character is a table already, and is left as one."""
    return not isinstance(text, str) or not is_known(len(text)) or len(text) > 1


@models(*_of_all("upper", "lower", "swapcase"), str.casefold, named=True)
def _in_another_case(function: Any, text: Any, /) -> Any:
    # The Greek sigma alone depends on its neighbours.
    if not _is_wide(text) or (isinstance(text, str) and "\N{GREEK CAPITAL LETTER SIGMA}" in alphabet_of(text)):
        return NotImplemented
    if isinstance(text, str):
        return "".join([function(one) for one in text])
    table = getattr(bytes(range(256)), function.__name__)()
    return like(text, [table[number] for number in text])


@models(*_of_all("isalpha", "isdigit", "isalnum", "isspace"), str.isdecimal, str.isnumeric, named=True, last=True)
def _are_all(function: Any, text: Any, /) -> bool:
    return bool(text) and all(getattr(_alone(text, one), function.__name__)() for one in text)


@models(*_of_all("isascii"), last=True)
def _is_ascii(text: Any, /) -> bool:
    return all(_alone(text, one).isascii() for one in text)


@models(*_of_all("isupper", "islower"), named=True, last=True)
def _has_one_case(function: Any, text: Any, /) -> bool:
    letters = [_alone(text, one) for one in text]
    if function.__name__ == "isupper":
        # A few letters are in title case, which is neither upper nor lower.
        is_other = any(one.islower() or (one.istitle() and not one.isupper()) for one in letters)
    else:
        is_other = any(one.isupper() or one.istitle() for one in letters)
    return not is_other and any(getattr(one, function.__name__)() for one in letters)


@models(str.capitalize, str.title, named=True, last=True)
def _with_capitals(function: Any, text: Any, /) -> Any:
    if not alphabet_of(text).isascii():
        return NotImplemented
    found, is_inside = "", False
    for one in text:
        found += one.lower() if is_inside else one.upper()
        is_inside = function is str.capitalize or one.isalpha()
    return found


@models(*_of_all("startswith", "endswith"), named=True)
def _has_at_an_end(function: Any, text: Any, wanted: Any, start: Any = None, end: Any = None, /) -> Any:
    if not _is_wide(text) and is_known((wanted, start, end)):
        return NotImplemented
    if isinstance(wanted, tuple):
        return any(function(text, one, start, end) for one in wanted)
    if start is not None or end is not None:
        first, last = _window(text, start, end)
        return first <= last and function(text[first:last], wanted)
    if function.__name__ == "endswith":
        text, wanted = text[::-1], wanted[::-1]
    return text[: len(wanted)] == wanted


def _window(text: Any, start: Any, end: Any) -> tuple[int, int]:
    first, last = start or 0, len(text) if end is None else end
    return max(first + len(text), 0) if first < 0 else first, max(last + len(text), 0) if last < 0 else min(
        last, len(text)
    )


def _starts(text: Any, wanted: Any) -> list[bool]:
    """For each position, and for the end, whether `wanted` starts there."""
    if isinstance(text, str) != isinstance(wanted, str):
        raise TypeError("text and bytes do not mix")
    members, wanted = list(text), [wanted] if isinstance(wanted, int) else list(wanted)
    return [members[place:][: len(wanted)] == wanted for place in range(len(members) + 1)]


@models(*_of_all("find", "rfind", "index", "rindex"), named=True, last=True)
def _find(function: Any, text: Any, wanted: Any, start: Any = None, end: Any = None, /) -> int:
    (first, last), found = _window(text, start, end), -1
    places = list(enumerate(_starts(text if end is None else text[:last], wanted)))
    for place, is_there in places if function.__name__[0] == "r" else places[::-1]:
        if is_there and place >= first:
            found = place
    if found < 0 and "index" in function.__name__:
        raise ValueError("substring not found")
    return found


@models(operator.contains, last=True)
def _contains(text: Any, wanted: Any, /) -> Any:
    return any(_starts(text, wanted)) if isinstance(text, str | bytes | bytearray) else NotImplemented


def _apart(text: Any, wanted: Any, most: int = -1) -> list[tuple[bool, bool]]:
    """For each position, and for the end: whether a match starts there, and whether one covers it. None overlap."""
    found, left, count, length = [], 0, 0, 1 if isinstance(wanted, int) else len(wanted)
    for is_there in _starts(text, wanted):
        is_taken = is_there and not left and (most < 0 or count < most)
        found.append((is_taken, (is_taken and length > 0) or left > 0))
        left, count = max((length if is_taken else left) - 1, 0), count + is_taken
    return found


@models(*_of_all("count"), last=True)
def _count(text: Any, wanted: Any, start: Any = None, end: Any = None, /) -> int:
    if start is not None or end is not None:
        first, last = _window(text, start, end)
        return _count(text[first:last], wanted) if first <= last else 0
    return sum(is_taken for is_taken, _ in _apart(text, wanted))


@models(*_of_all("replace"), last=True)
def _replace(text: Any, old: Any, new: Any, count: int = -1, /) -> Any:
    if isinstance(text, str) and is_known((old, count)) and len(old) == 1 and count < 0:
        return "".join([new if one == old else one for one in text])
    members, marks = [], _apart(text, old, count)
    for one, (is_taken, is_covered) in zip(text, marks):
        members += [other for other in new if is_taken] + [one] * (not is_covered)
    return like(text, members + [other for other in new if marks[-1][0]])


def _is_among(text: Any, one: Any, characters: Any) -> bool:
    if characters is None:
        return one.isspace() if isinstance(text, str) else one in _SPACES
    return one in characters


@models(*_of_all("lstrip", "rstrip", "strip"), named=True, last=True)
def _strip(function: Any, text: Any, characters: Any = None, /) -> Any:
    members = list(text)
    for side in "lr":
        kept, has_begun = [], function.__name__[0] not in (side, "s")
        for one in members:
            if has_begun := has_begun or not _is_among(text, one, characters):
                kept.append(one)
        members = kept[::-1]
    return like(text, members)


@models(*_of_all("split"), last=True)
def _split(text: Any, sep: Any = None, maxsplit: int = -1) -> list[Any]:
    if sep is not None and not sep:
        raise ValueError("empty separator")
    pieces: list[Any] = []
    piece: list[Any] = []
    if sep is not None:
        marks = _apart(text, sep, maxsplit)
        for one, (is_taken, is_covered) in zip(text, marks):
            if is_taken:
                pieces.append(like(text, piece))
                piece.clear()
            elif not is_covered:
                piece.append(one)
        return [*pieces, like(text, piece)]
    for one in text:
        if not _is_among(text, one, None) or (piece and 0 <= maxsplit <= len(pieces)):
            piece.append(one)
        elif piece:
            pieces.append(like(text, piece))
            piece.clear()
    if piece:
        pieces.append(like(text, piece))
    return pieces


@models(*_of_all("rsplit"), last=True)
def _split_from_the_right(text: Any, sep: Any = None, maxsplit: int = -1) -> list[Any]:
    return [piece[::-1] for piece in text[::-1].split(sep and sep[::-1], maxsplit)][::-1]


@models(*_of_all("partition", "rpartition"), named=True, last=True)
def _partition(function: Any, text: Any, sep: Any, /) -> tuple[Any, Any, Any]:
    if not sep:
        raise ValueError("empty separator")
    is_first = function.__name__ == "partition"
    if (place := text.find(sep) if is_first else text.rfind(sep)) < 0:
        return (text[:], text[:0], text[:0]) if is_first else (text[:0], text[:0], text[:])
    return text[:place], like(text, sep), text[place + len(sep) :]


@models(*_of_all("removeprefix"), last=True)
def _without_prefix(text: Any, prefix: Any, /) -> Any:
    return text[len(prefix) :] if text.startswith(prefix) else text[:]


@models(*_of_all("removesuffix"), last=True)
def _without_suffix(text: Any, suffix: Any, /) -> Any:
    return text[: len(text) - len(suffix)] if text.endswith(suffix) else text[:]


@models(*_of_all("ljust", "rjust", "center"), named=True, last=True)
def _justified(function: Any, text: Any, width: int, fill: Any = None, /) -> Any:
    fill = (" " if isinstance(text, str) else b" ") if fill is None else fill
    if len(fill) != 1:
        raise TypeError("The fill character must be exactly one character long")
    room = max(width - len(text), 0)
    left = room if function.__name__ == "rjust" else 0 if function.__name__ == "ljust" else room + (width & 1) >> 1
    return like(text, list(fill) * left + list(text) + list(fill) * (room - left))


@models(str.zfill, last=True)
def _zero_filled(text: Any, width: int, /) -> str:
    if ("-" in alphabet_of(text) or "+" in alphabet_of(text)) and text.startswith(("-", "+")):
        return text[0] + text[1:].rjust(width - 1, "0")
    return text.rjust(width, "0")


@models(bytes.join, bytearray.join)
def _join(separator: Any, pieces: Any, /) -> Any:
    members: list[Any] = []
    has_begun = False
    for piece in pieces:
        members += list(separator) * has_begun + list(b"" + piece)
        has_begun = True
    return like(separator, members)


@models(textwrap.wrap, last=True)
def _wrap(text: Any, width: Any = 70) -> Any:
    """One long word, such as a row of digits, is cut into pieces."""
    if not (alphabet_of(text).isalnum() and is_known(width) and width > 0):
        return NotImplemented
    return [text[start : start + width] for start in range(0, len(text), width)]


@models(str.translate, last=True)
def _translate(text: Any, table: Any, /) -> str:
    return "".join([one.translate(table) for one in text]) if is_known(table) else NotImplemented


@models(bytes.translate, bytearray.translate)
def _translate_bytes(data: Any, table: Any, /, delete: Any = b"") -> Any:
    if table is not None and len(table) != 256:
        raise ValueError("translation table must be 256 characters long")
    return like(data, [number if table is None else table[number] for number in data if number not in delete])
