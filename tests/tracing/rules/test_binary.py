"""`bytes` and `bytearray`, as values and as results."""

import array
import base64
import binascii
import io
import pickle
import struct

import pytest
from tracing import assert_refused, assert_traces, cases, data, numbers, some

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle

OUTSIDE = bytearray(b"abc")
PACKER = struct.Struct("<hBx?2s")


def stored_into(a, b):
    buffer = bytearray(4)
    other = buffer
    buffer[0] = a & 255
    buffer[b & 3] ^= 5
    buffer[2:] = data(a, b)[:3]
    buffer += b"!"
    buffer.extend(numbers(b, 2))
    buffer.insert(0, buffer.pop())
    del buffer[1]
    buffer.reverse()
    return other, isinstance(buffer, bytearray), isinstance(buffer, bytes), buffer == bytes(buffer)


def grown_on_some_inputs(a, b):
    buffer = bytearray()
    for number in numbers(a):
        if number & 1:
            buffer.append(number)
    return bytes(buffer), int.from_bytes(buffer, "little"), buffer[-2:], buffer.hex()


def copied_from_outside(a, b):
    buffer = OUTSIDE[:]
    buffer[a % 3] = b & 255
    return buffer


def one_of_two(a, b):
    buffer = bytearray(data(a, b)) if a & 1 else bytearray(b"xyz")
    buffer[0] = 1
    return buffer


def joined_in_a_loop(a, b):
    found = b""
    for place in range(20):
        found += b"1" if a >> place & 1 else b"0"
    return int(found, 2), found


def packed_into(a, b):
    buffer = bytearray(8)
    struct.pack_into(">I", buffer, b & 3, a)
    return buffer, struct.unpack_from("<H", buffer, a & 3)


def as_an_array(a, b):
    words = array.array("H", data(a, b)[:4])
    words.append(a >> 4)
    words[b & 1] ^= 3
    words.byteswap()
    return words.tobytes(), words.tolist(), list(words[1:]), isinstance(words, array.array)


def as_a_file(a, b):
    file = io.BytesIO()
    file.write(data(a, b))
    file.seek(b & 3)
    return file.read(2), file.tell(), file.write(b"abcd"), file.getvalue()


@cases(
    stored_into,
    grown_on_some_inputs,
    copied_from_outside,
    one_of_two,
    joined_in_a_loop,
    packed_into,
    as_an_array,
    as_a_file,
    lambda a, b: bytes([a & 255, b >> 11, a >> 12]),
    lambda a, b: bytes(some(a)) + bytes(b & 3),
    lambda a, b: (a - b).to_bytes(2, "little", signed=True),
    lambda a, b: a.to_bytes((a.bit_length() + 7) // 8, "big"),
    lambda a, b: int.from_bytes(data(a, b)[b & 3 :], signed=True),
    lambda a, b: b", ".join([data(a, b)[:2], b"", bytearray(data(b, a))]),
    lambda a, b: (data(a, b).startswith(b"\0"), data(a, b).endswith((b"\1", b"\0\t")), data(a, b) < data(b, a)),
    lambda a, b: (data(a, b).lstrip(b"\0"), data(a, b).find(b"\0\0"), data(a, b).rjust(7, b"\1")),
    lambda a, b: data(a, b).split(b"\0"),
    lambda a, b: (data(a, b).upper(), data(a, b).translate(bytes(range(255, -1, -1)), b"\0")),
    lambda a, b: (data(a, b).hex(), bytes.fromhex(f"{a:06x}"), binascii.unhexlify(binascii.hexlify(data(b, a)))),
    lambda a, b: (base64.b64encode(data(a, b)), base64.b16encode(data(a, b))),
    lambda a, b: (memoryview(data(a, b))[1:4].tobytes(), memoryview(data(a, b))[b & 3], ord(data(a, b)[1:2])),
    lambda a, b: struct.unpack("<2HB", struct.pack(">IB", a, b >> 11)),
    lambda a, b: PACKER.unpack(PACKER.pack((a >> 5) - (b >> 5), b & 255, a & 6, data(a, b))),
    lambda a, b: list(struct.iter_unpack("@bh", struct.pack("q", a * 4099 - b))),
)
@pytest.mark.sweep(quick=2)
def test_bytes(function):
    assert_traces(function, catches=True)


def test_a_bytearray_from_outside_is_told_to_be_made_inside():
    def into_it(a, b):
        OUTSIDE[0] = a & 255
        return OUTSIDE[0]

    assert_refused(into_it, "Make it inside the function")
    assert bytes(OUTSIDE) == b"abc"


@pytest.mark.parametrize("kind", [bytes, bytearray])
@pytest.mark.parametrize("method", ["auto", "trace"])
def test_a_result_is_a_tuple_of_8_bit_values(kind, method):
    oracle = tsaikuo_oracle(lambda a: kind([a & 1, 0, a << 4]), bits=4, method=method, effort=0)
    assert [len(wires) for wires in oracle.registers().values()] == [4, 8, 8, 8]
    assert oracle(5) == pickle.loads(pickle.dumps(oracle))(5) == (1, 0, 80)


def test_a_text_as_a_result_is_told_to_be_encoded():
    with pytest.raises(TsaiKuoError, match=r"return its bytes with `.encode\(\)`"):
        tsaikuo_oracle(lambda a: f"{a:08x}", bits=32)
    assert len(tsaikuo_oracle(lambda a: f"{a:08x}".encode(), bits=32, effort=0).registers()) == 9
