"""The models of text, run as ordinary Python beside the real methods, on every short text."""

import binascii
import itertools
import operator

import pytest
from tracing import same_outcome

from pennylane_tsaikuo.tracing.library.text import encodings, formatting, methods


def texts(letters, most):
    return ["".join(row) for length in range(most + 1) for row in itertools.product(letters, repeat=length)]


def of_kind(kind, *values):
    return [kind(value.encode()) if isinstance(value, str) and kind is not str else value for value in values]


KINDS = pytest.mark.parametrize("kind", [str, bytes, bytearray])
PARTS = ["", "a", "ab", "aa", " "]
ENDS = [None, -9, -2, 0, 1, 3, 9]


@KINDS
@pytest.mark.parametrize("name", ["find", "rfind", "index", "rindex"])
def test_finding(kind, name):
    real = getattr(kind, name)
    for text, wanted, start, end in itertools.product(texts("ab", 3), PARTS[:4], ENDS, ENDS):
        same_outcome(lambda *args: methods._find(real, *args), real, *of_kind(kind, text, wanted), start, end)


@KINDS
def test_counting_and_the_ends(kind):
    for text, wanted, start, end in itertools.product(texts("ab", 3)[3:], PARTS[:4], ENDS, ENDS[::2]):
        args = *of_kind(kind, text, wanted), start, end
        same_outcome(methods._count, kind.count, *args)
        for real in (kind.startswith, kind.endswith):
            same_outcome(lambda *given, real=real: methods._has_at_an_end(real, *given), real, *args)


@KINDS
def test_replacing(kind):
    for text, old, new, count in itertools.product(texts("ab", 4), PARTS, ["", "b", "xy"], [-1, 0, 1, 2]):
        same_outcome(methods._replace, kind.replace, *of_kind(kind, text, old, new), count)


@KINDS
def test_splitting(kind):
    for text, separator, most in itertools.product(texts("ab ", 4), [None, *PARTS], [-1, 0, 1, 2]):
        args = *of_kind(kind, text, separator), most
        same_outcome(methods._split, kind.split, *args)
        same_outcome(methods._split_from_the_right, kind.rsplit, *args)


@KINDS
@pytest.mark.parametrize(
    ("model", "names", "arguments"),
    [
        (methods._strip, ["strip", "lstrip", "rstrip"], [[], ["a"], ["a "], [""]]),
        (methods._partition, ["partition", "rpartition"], [[part] for part in PARTS]),
        (methods._justified, ["ljust", "rjust", "center"], [[0], [4], [5, "*"], [6, "*"], [6, "**"]]),
        (methods._are_all, ["isalpha", "isdigit", "isalnum", "isspace"], [[]]),
        (methods._has_one_case, ["isupper", "islower"], [[]]),
    ],
)
def test_methods_by_name(kind, model, names, arguments):
    for name, text, args in itertools.product(names, texts("aB1 ", 3), arguments):
        real = getattr(kind, name)
        same_outcome(lambda *given, real=real: model(real, *given), real, *of_kind(kind, text, *args))


def test_capitals_and_zeros():
    for text in texts("aB-1+", 3):
        same_outcome(methods._zero_filled, str.zfill, text, 4)
        for real in (str.title, str.capitalize):
            same_outcome(lambda given, real=real: methods._with_capitals(real, given), real, text)


NUMBERS = [0, 1, -1, 9, 10, -255, 4096, 10**12]


def test_format():
    for parts in itertools.product(
        ["", "<", "*>", "0=", "^"], ["", "+", " "], ["", "#"], ["", "0", "07", "8"], "_dbxXo"
    ):
        for number in NUMBERS:
            same_outcome(formatting._format, format, number, "".join(parts).strip("_"))
    for spec in ("", "5", ">5", "*^6s", "05"):
        same_outcome(formatting._format, format, "ab", spec)


def test_percent():
    for flags, width, least, kind in itertools.product(["", "0", "-", "+0", "#", " "], ["", "6"], ["", ".3"], "dxXo"):
        for number in NUMBERS:
            same_outcome(formatting._percent, operator.mod, f"<%{flags}{width}{least}{kind}>%%", number)
    for pattern, values in [("%s|%-4s|%3c", (1, "a", 66)), ("%*d", (-5, 3)), ("%x", "a"), (b"%02x", 7)]:
        same_outcome(formatting._percent, operator.mod, pattern, values)


@pytest.mark.parametrize("pattern", ["{}{}", "{1}{{{0!r}}}", "{:>{}}", "{k:0{1}x}", "{0:{k}}"])
def test_the_format_method(pattern):
    same_outcome(formatting._format_method, str.format, pattern, 12, 5, k=9)


@pytest.mark.parametrize("base", [2, 10, 16])
def test_reading_a_number(base):
    for text in texts("01x_- b", 4) + texts("9+f\N{ARABIC-INDIC DIGIT ONE}\x1c", 2) + ["0x0x1", "00x1", " -0b_1_0 "]:
        same_outcome(formatting._number, int, text, base)


def test_hexadecimal_and_base_64():
    for text in texts("0aF g", 4):
        same_outcome(lambda given: encodings._from_hex(bytes.fromhex, given), bytes.fromhex, text)
        same_outcome(encodings._unhexlify, binascii.unhexlify, text.encode())
    for length in range(7):
        data = bytes(range(250, 250 - 41 * length, -41))
        same_outcome(encodings._hex, bytes.hex, data, ":")
        same_outcome(encodings._base_64, binascii.b2a_base64, data, newline=bool(length & 1))


@pytest.mark.parametrize("encoding", ["ascii", "latin-1", "utf8"])
@pytest.mark.parametrize("errors", ["strict", "ignore", "replace"])
def test_encodings(encoding, errors):
    for text in ("ab", "aé", "€é"):
        same_outcome(encodings._encode, str.encode, text, encoding, errors)
    for data in (b"ab", *[b"a\xe9"] * (encoding != "utf8")):
        same_outcome(encodings._decode, bytes.decode, data, encoding, errors)
