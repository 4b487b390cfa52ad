"""The text of a wide number, the number in a text, and the patterns of `%` and `str.format`."""

import operator
import re
import string
from typing import Any

from ...dispatch.handlers import models
from ...dispatch.hints import digits_of, is_known

_DIGITS = string.digits + string.ascii_lowercase
_BASES = {"": 10, "d": 10, "b": 2, "o": 8, "x": 16, "X": 16}
_MARKS = {2: "b", 8: "o", 16: "x"}
_SPEC = re.compile(r"(?:(.)?([<>^=]))?([-+ ]?)(#?)(0?)(\d*)([bdoxXs]?)", re.DOTALL)
_PERCENT = re.compile(r"%([-#0+ ]*)(\*|\d*)(?:\.(\d+))?(.)", re.DOTALL)
_CONVERSIONS = {"s": str, "r": repr, "a": ascii}


@models(str, repr, last=True)
def _decimal(number: Any, /) -> Any:
    return _format(number) if type(number) is int else NotImplemented


@models(bin, oct, hex, named=True, last=True)
def _with_a_prefix(function: Any, number: Any, /) -> str:
    return _format(operator.index(number), "#" + function(0)[1])


@models(format, last=True)
def _format(value: Any, spec: Any = "", /) -> Any:
    if not is_known(spec) or not (match := _SPEC.fullmatch(spec)):
        return NotImplemented
    fill, align, sign, prefixed, zero, width, kind = match.groups()
    fill, width = fill or zero or " ", int(width or 0)
    if isinstance(value, str) and kind in "s" and not sign + prefixed and align != "=":
        return _aligned("", value, fill, align or "<", width)
    if not hasattr(value, "__index__") or kind == "s" or (type(value) is bool and not spec):
        return NotImplemented
    base, align, value = _BASES[kind], align or ("=" if zero else ">"), int(value)
    alphabet = _DIGITS[:base].upper() if kind == "X" else _DIGITS[:base]
    prefix = f"0{kind}" if prefixed and base != 10 else ""
    lead = "-" if value < 0 else sign.strip("-")
    if (fill, align) == ("0", "=") and is_known(lead):
        return lead + prefix + digits_of(abs(value), alphabet, width - len(lead + prefix))
    return _aligned(lead + prefix, digits_of(abs(value), alphabet, 1), fill, align, width)


def _aligned(lead: str, text: str, fill: str, align: str, width: int) -> str:
    room = max(width - len(lead) - len(text), 0)
    if align == "=":
        return lead + fill * room + text
    left = room if align == ">" else room // 2 if align == "^" else 0
    return fill * left + lead + text + fill * (room - left)


@models(str.format)
def _format_method(pattern: Any, /, *args: Any, **kwargs: Any) -> Any:
    if not is_known(pattern):
        return NotImplemented
    if not re.fullmatch(r"([^{}]|\{\{|\}\}|\{\w*(![rsa])?(:([^{}]|\{\w*\})*)?\})*", pattern):
        return NotImplemented
    return _filled(pattern, iter(args), args, kwargs)


def _filled(pattern: str, unnumbered: Any, args: Any, kwargs: Any) -> str:
    text = ""
    for literal, name, spec, conversion in list(string.Formatter().parse(pattern)):
        text += literal
        if name is not None:
            value = kwargs[name] if name and not name.isdigit() else args[int(name)] if name else next(unnumbered)
            value = _CONVERSIONS[conversion](value) if conversion else value
            text += format(value, _filled(spec or "", unnumbered, args, kwargs))
    return text


@models(operator.mod)
def _percent(pattern: Any, values: Any, /) -> Any:
    if not (type(pattern) in (str, bytes) and is_known(pattern)) or isinstance(values, dict):
        return NotImplemented
    if type(pattern) is bytes:
        is_of_numbers = all(field[3] in "diuoxX%" for field in _PERCENT.findall(pattern.decode("latin-1")))
        return (pattern.decode("latin-1") % values).encode("latin-1") if is_of_numbers else NotImplemented
    parts, left = _PERCENT.split(pattern), list(values) if isinstance(values, tuple) else [values]
    fields = list(zip(*(parts[k::5] for k in range(1, 6))))
    if not all(kind in "diuoxXsc%" and (kind in "diuoxX" or not least) for _, _, least, kind, _ in fields):
        return NotImplemented
    if "%" in parts[-1] or sum((field[3] != "%") + (field[1] == "*") for field in fields) != len(left):
        return NotImplemented
    text = parts[0]
    for flags, width, least, kind, literal in fields:
        if (width := left.pop(0) if width == "*" else int(width or 0)) < 0:
            flags, width = flags + "-", -width
        text += ("%" if kind == "%" else _field(left.pop(0), flags, width, int(least or 0), kind)) + literal
    return text


def _field(value: Any, flags: str, width: int, least: int, kind: str) -> str:
    align = "<" if "-" in flags else "=" if "0" in flags and kind not in "sc" else ">"
    if kind in "sc":
        text = str(value) if kind == "s" else chr(ord(value) if isinstance(value, str) else value)
        return _aligned("", text, " ", align, width) if width else text
    if isinstance(value, str | bytes) or (kind in "oxX" and not hasattr(value, "__index__")):
        raise TypeError(f"%{kind} format: a number is required")
    kind, value = kind if kind in "oxX" else "d", int(value)
    lead = "-" if value < 0 else "+" if "+" in flags else " " if " " in flags else ""
    lead += f"0{kind}" if "#" in flags and kind != "d" else ""
    if align == "=" and is_known(lead):
        least, width = max(least, width - len(lead)), 0
    digits = format(abs(value), f"0{least or 1}{kind}")
    return _aligned(lead, digits, "0" if align == "=" else " ", align, width) if width else lead + digits


@models(int, last=True)
def _number(text: Any, /, base: Any = 10) -> Any:
    """Reads a sign, a prefix, and digits with single underscores between them, with spaces round it all."""
    if isinstance(text, bytes | bytearray):
        return int(text.decode("ascii"), base)
    if not isinstance(text, str) or not is_known(base) or not 2 <= base <= 36:
        return NotImplemented
    total, count, is_negative = 0, 0, False
    has_begun = has_ended = may_end = may_part = has_prefix = False
    for one in text:
        if one.isspace() and one not in "\x1c\x1d\x1e\x1f":
            has_ended = has_begun
            continue
        digit = _digit(one, base)
        is_sign = not has_begun and one in "+-"
        is_mark = one.lower() == _MARKS.get(base) and count == 1 and may_end and not total and not has_prefix
        if has_ended or not (digit >= 0 or is_sign or is_mark or (one == "_" and may_part)):
            raise ValueError("invalid literal for int()")
        if digit >= 0:
            total, count = total * base + digit, min(count + 1, 2)
        is_negative, has_prefix = is_negative or one == "-", has_prefix or is_mark
        has_begun, may_end, may_part = True, digit >= 0, digit >= 0 or is_mark
    if not may_end:
        raise ValueError("invalid literal for int()")
    return -total if is_negative else total


def _digit(one: str, base: int) -> int:
    return (
        int(one) if one.isdecimal() and int(one) < base else _DIGITS[:base].find(one.lower()) if one.isascii() else -1
    )
