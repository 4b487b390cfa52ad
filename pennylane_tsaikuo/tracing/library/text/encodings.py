"""From text to bytes and back, and bytes as hexadecimal or base 64."""

import binascii
import codecs
import string
from typing import Any

from ...dispatch.handlers import models
from ...dispatch.hints import alphabet_of, digits_of, is_known, refuse

_LIMITS = {"ascii": 128, "utf-8": 128, "iso8859-1": 256}
_HEX = string.digits + "abcdef"
_BASE_64 = (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/").encode()


@models(str.encode)
def _encode(text: Any, encoding: Any = "utf-8", errors: Any = "strict") -> Any:
    if not is_known((encoding, errors)) or (name := codecs.lookup(encoding).name) not in _LIMITS:
        return NotImplemented
    if all(ord(one) < _LIMITS[name] for one in alphabet_of(text)):
        return bytes([ord(one) for one in text])
    if is_known(len(text)) and len(text) == 1:
        return NotImplemented
    return bytes([number for one in text for number in one.encode(encoding, errors)])


@models(bytes.decode, bytearray.decode, last=True)
def _decode(data: Any, encoding: Any = "utf-8", errors: Any = "strict") -> Any:
    if not is_known((encoding, errors)) or (name := codecs.lookup(encoding).name) not in _LIMITS:
        return NotImplemented
    if name == "utf-8" and any(number >= 128 for number in data):
        refuse('It decodes UTF-8 that may go beyond ASCII, which is not traced. Decode it as "latin-1".')
    return "".join([bytes([number]).decode("latin-1" if name == "iso8859-1" else "ascii", errors) for number in data])


@models(str, last=True)
def _decoded(data: Any, encoding: Any, errors: Any = "strict") -> Any:
    return bytes(data).decode(encoding, errors)


@models(bytes.hex, bytearray.hex, memoryview.hex)
def _hex(data: Any, sep: Any = "") -> str:
    return sep.join([digits_of(number, _HEX, 2) for number in data])


@models(binascii.hexlify, binascii.b2a_hex)
def _hexlify(data: Any, /) -> bytes:
    return _hex(b"" + data).encode()


def _from_pairs(digits: list[int], error: type[Exception]) -> bytes:
    if len(digits) % 2 or any(digit < 0 for digit in digits):
        raise error("non-hexadecimal number found")
    return bytes([(high << 4 | low) & 255 for high, low in zip(digits[::2], digits[1::2])])


@models(bytes.fromhex, bytearray.fromhex, named=True)
def _from_hex(function: Any, text: Any, /) -> Any:
    digits: list[int] = []
    for one in text:
        if one not in string.whitespace or len(digits) % 2:
            digits.append(_HEX.find(one.lower()))
    return function.__self__(_from_pairs(digits, ValueError))


@models(binascii.unhexlify, binascii.a2b_hex)
def _unhexlify(text: Any, /) -> bytes:
    characters = text if isinstance(text, str) else map(chr, text)
    return _from_pairs([_HEX.find(one.lower()) for one in characters], binascii.Error)


@models(binascii.b2a_base64, last=True)
def _base_64(data: Any, /, *, newline: bool = True) -> bytes:
    found = []
    for start in range(0, len(data), 3):
        part = bytes(data[start : start + 3])
        number = int.from_bytes(part.ljust(3, b"\0"))
        found += [_BASE_64[number >> 18 - 6 * k & 63] if k <= len(part) else ord("=") for k in range(4)]
    return bytes(found) + b"\n" * newline
