"""Bytes and texts of two small words, in both manners, on every input."""

import struct

import pytest
from traces import kept, small_trace
from tracing import cases


def word(a, b):
    return "".join(["ab-B"[b], "0 1b"[a & 3], "ab"[a >> 2]])


def grown(a, b):
    data = bytearray([a])
    data.extend(kept(a, b))
    data[b & 1] ^= 1
    data += b"z" * (a & 1)
    return bytes(data)


@cases(
    lambda a, b: ((a - 4).to_bytes(1, signed=True), (a << 6 | b).to_bytes(2, "little"), (a * 40).to_bytes(1)),
    lambda a, b: (int.from_bytes(kept(a, b)), int.from_bytes([a << 5, b], "big", signed=True)),
    lambda a, b: (bytes([a, b]) < b"\3\1", bytes([a, b]) == "ab", b in bytes([a, 2]), bytes([a, b, a]).count(b)),
    lambda a, b: (bytes([a, b])[::-1] + b"!", bytes([a]) * b, bytes([a - 1])),
    lambda a, b: (struct.pack(">Hb", a << 9, -b), struct.unpack("<h", bytes([b, a << 5]))),
    lambda a, b: (bytes([a << 4 | b]).hex(), bytes.fromhex(f"{a}{b}")),
    grown,
    lambda a, b: (word(a, b).upper(), word(a, b).split("-"), word(a, b).strip("ab"), word(a, b).find("b")),
    lambda a, b: (word(a, b)[b:], word(a, b)[::-1] < word(a, b), word(a, b) * (b & 1), word(a, b).replace(" ", "")),
    lambda a, b: (f"{a * 9:03d}|{b - 2:+}", "%x-%2d" % (a * 5, b), hex(a << b), bin(a)[2:].zfill(b)),  # noqa: UP031
    lambda a, b: int(word(a, b)[:2], 12),
)
@pytest.mark.parametrize("is_lean", [False, True])
def test_against_python(function, is_lean):
    with small_trace() as trace:
        trace.manner.is_lean, trace.has_stand_ins = is_lean, True
        trace.assert_is(trace.call(function, trace.a, trace.b), function)
