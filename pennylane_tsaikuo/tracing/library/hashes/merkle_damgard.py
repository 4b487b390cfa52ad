"""MD5 (RFC 1321), SHA-1 and SHA-2 (FIPS 180-4). A choice and a majority are each spelt with one AND a bit.

>>> md5(b"abc").hex()[:8], sha1(b"abc").hex()[:8], sha2(b"abc", 256).hex()[:8], sha2(b"abc", 512).hex()[:8]
('90015098', 'a9993e36', 'ba7816bf', 'ddaf35a1')
"""

import math
from typing import Any


def _cube_root(number: int) -> int:
    root = 0
    for place in reversed(range(number.bit_length() // 3 + 1)):
        root |= ((root | 1 << place) ** 3 <= number) << place
    return root


_PRIMES = [number for number in range(2, 410) if all(number % other for other in range(2, number))]
# The first 64 bits after the point, of the primes' square roots and cube roots.
_SQUARE_ROOTS = [math.isqrt(prime << 128) % 2**64 for prime in _PRIMES[:16]]
_CUBE_ROOTS = [_cube_root(prime << 192) % 2**64 for prime in _PRIMES]
_SINES = [int(abs(math.sin(number + 1)) * 2**32) for number in range(64)]
_COUNTING = [0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0]
_MD5_TURNS = ((7, 12, 17, 22), (5, 9, 14, 20), (4, 11, 16, 23), (6, 10, 15, 21))
_MD5_ORDERS = ((1, 0), (5, 1), (3, 5), (7, 0))
_SHA1_CONSTANTS = [math.isqrt(number << 60) for number in (2, 3, 5, 10)]
# For each width: two rotations and a shift, twice, for the schedule; and three rotations, twice, for a round.
_SHA2_TURNS = {
    32: ((7, 18, 3), (17, 19, 10), (2, 13, 22), (6, 11, 25)),
    64: ((1, 8, 7), (19, 61, 6), (28, 34, 39), (14, 18, 41)),
}


def _blocks(message: bytes, width: int, order: Any) -> list[list[int]]:
    """The message, a 1, zeros and its length, as blocks of sixteen words."""
    size = width // 8
    padding = b"\x80" + bytes((14 * size - 1 - len(message)) % (16 * size))
    data = message + padding + (8 * len(message)).to_bytes(2 * size, order)
    words = [int.from_bytes(data[start : start + size], order) for start in range(0, len(data), size)]
    return [words[start : start + 16] for start in range(0, len(words), 16)]


def _right(word: int, count: int, width: int = 32) -> int:
    return word >> count | word % (1 << count) << width - count


def _choice(chooser: int, yes: int, no: int) -> int:
    return no ^ chooser & (yes ^ no)


def _majority(a: int, b: int, c: int) -> int:
    return b ^ (a ^ b) & (b ^ c)


def md5(message: bytes) -> bytes:
    """The digest."""
    state = _COUNTING[:4]
    for words in _blocks(message, 32, "little"):
        a, b, c, d = state
        for step in range(64):
            part = step // 16
            if part < 2:
                mixed = _choice(d, b, c) if part else _choice(b, c, d)
            else:
                mixed = b ^ c ^ d if part == 2 else c ^ (b | d ^ 0xFFFFFFFF)
            stride, first = _MD5_ORDERS[part]
            total = (a + mixed + _SINES[step] + words[(stride * step + first) % 16]) % 2**32
            a, b, c, d = d, (b + _right(total, 32 - _MD5_TURNS[part][step % 4])) % 2**32, b, c
        state = [(old + new) % 2**32 for old, new in zip(state, (a, b, c, d))]
    return b"".join([word.to_bytes(4, "little") for word in state])


def sha1(message: bytes) -> bytes:
    """The digest."""
    state = _COUNTING
    for words in _blocks(message, 32, "big"):
        a, b, c, d, e = state
        for step in range(80):
            if step >= 16:
                words.append(_right(words[-3] ^ words[-8] ^ words[-14] ^ words[-16], 31))
            mixed = _choice(b, c, d) if step < 20 else _majority(b, c, d) if 40 <= step < 60 else b ^ c ^ d
            total = _right(a, 27) + mixed + e + _SHA1_CONSTANTS[step // 20] + words[step]
            a, b, c, d, e = total % 2**32, a, _right(b, 2), c, d
        state = [(old + new) % 2**32 for old, new in zip(state, (a, b, c, d, e))]
    return b"".join([word.to_bytes(4, "big") for word in state])


def _spread(word: int, turns: tuple[int, int, int], width: int, shifts: bool) -> int:
    last = word >> turns[2] if shifts else _right(word, turns[2], width)
    return _right(word, turns[0], width) ^ _right(word, turns[1], width) ^ last


def sha2(message: bytes, bits: int) -> bytes:
    """The digest of 224, 256, 384 or 512 bits."""
    width = 32 if bits <= 256 else 64
    limit, (early, late, of_a, of_e) = 1 << width, _SHA2_TURNS[width]
    is_cut = bits in (224, 384)
    state = (
        [root % limit for root in _SQUARE_ROOTS[8:]] if is_cut else [root >> 64 - width for root in _SQUARE_ROOTS[:8]]
    )
    for words in _blocks(message, width, "big"):
        a, b, c, d, e, f, g, h = state
        for step in range(64 if width == 32 else 80):
            if step >= 16:
                mixed = _spread(words[-15], early, width, True) + _spread(words[-2], late, width, True)
                words.append((words[-16] + words[-7] + mixed) % limit)
            constant = _CUBE_ROOTS[step] >> 64 - width
            first = (h + _spread(e, of_e, width, False) + _choice(e, f, g) + constant + words[step]) % limit
            second = _spread(a, of_a, width, False) + _majority(a, b, c)
            a, b, c, d, e, f, g, h = (first + second) % limit, a, b, c, (d + first) % limit, e, f, g
        state = [(old + new) % limit for old, new in zip(state, (a, b, c, d, e, f, g, h))]
    return b"".join([word.to_bytes(width // 8, "big") for word in state])[: bits // 8]
