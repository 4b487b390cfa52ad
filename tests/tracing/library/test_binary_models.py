"""The models of `struct`, the hashes and the buffers, run as ordinary Python beside the real things."""

import array
import hashlib
import hmac
import io
import itertools
import random
import struct
import zlib

import pytest
from tracing import same_outcome

from pennylane_tsaikuo.tracing.library.binary import buffers, packing
from pennylane_tsaikuo.tracing.library.hashes import checksums, keccak, merkle_damgard, objects

EDGES = [sign * (2**bits - less) for bits in (0, 7, 8, 15, 16, 31, 32, 63, 64) for less in (0, 1) for sign in (1, -1)]
# Round the ends of a block, with and without room for the length.
LENGTHS = [0, 1, 55, 56, 63, 64, 71, 72, 111, 112, 135, 136, 137, 300]


@pytest.mark.parametrize("order", ["", "@", "=", "<", ">", "!"])
def test_packing_each_integer(order):
    for code, value in itertools.product("bBhHiIlLqQ?", [*EDGES, True, "a", 1.5]):
        same_outcome(packing._pack, struct.pack, f"{order}b{code}", 1, value)


@pytest.mark.parametrize("pattern", ["<2H3sx?", "bq", ">c 2b 0s", b"!0I2xI", "@bh0l"])
def test_layouts(pattern):
    data = random.Random(0).randbytes(3 * struct.calcsize(pattern))
    for length in (len(data), len(data) - 1, len(data) // 3):
        same_outcome(packing._unpack, struct.unpack, pattern, data[:length])
        same_outcome(packing._unpack_each, struct.iter_unpack, pattern, data[:length])
        for offset in (0, 2, -len(data) // 3, -1, -99):
            same_outcome(packing._unpack_from, struct.unpack_from, pattern, data[:length], offset)
    values = struct.unpack_from(pattern, data)
    same_outcome(packing._pack, struct.pack, pattern, *values)
    same_outcome(packing._pack, struct.pack, pattern, *values[1:])


@pytest.mark.parametrize("length", LENGTHS)
def test_digests(length):
    message = random.Random(length).randbytes(length)
    assert merkle_damgard.md5(message) == hashlib.md5(message).digest()
    assert merkle_damgard.sha1(message) == hashlib.sha1(message).digest()
    for bits in (224, 256, 384, 512):
        assert merkle_damgard.sha2(message, bits) == hashlib.new(f"sha{bits}", message).digest()
        assert keccak.sponge(message, 200 - bits // 4, 6, bits // 8) == hashlib.new(f"sha3_{bits}", message).digest()
    assert keccak.sponge(message, 168, 0x1F, 400) == hashlib.shake_128(message).digest(400)
    for start in (0, 1, 2**32 - 1):
        same_outcome(checksums._crc32, zlib.crc32, message, start)
    same_outcome(checksums._adler32, zlib.adler32, message)


@pytest.mark.parametrize("name", objects._NAMES)
def test_each_name_gets_its_own_model(name, monkeypatch):
    monkeypatch.setattr(objects, "from_table", lambda *args: NotImplemented)
    model, real, length = objects.Hash(name, b"ab"), hashlib.new(name, b"abc"), [9] * name.startswith("shake")
    model.update(bytearray(b"c"))
    assert (model.copy().hexdigest(*length), model.block_size) == (real.hexdigest(*length), real.block_size)
    with pytest.raises(TypeError):
        model.update("text")


@pytest.mark.parametrize("length", [0, 5, 64, 65])
def test_keyed_hashes(length):
    key = bytes(range(length))
    for digest in ("sha1", hashlib.sha256):
        assert objects._keyed(key, b"text", digest).copy().hexdigest() == hmac.new(key, b"text", digest).hexdigest()


def test_comparing_digests():
    for a, b in itertools.product(["a", "b", "é", b"a", b"\xe9"], repeat=2):
        same_outcome(objects._are_equal, hmac.compare_digest, a, b)


@pytest.mark.parametrize("typecode", "bBhIq")
def test_arrays(typecode):
    def used(make, value):
        values = make(typecode, bytes(range(16)))
        values[0] = value
        values.byteswap()
        values += values[:1] * 2
        return values.pop(), values.tobytes(), len(values), values == values[:], list(values + values[1:])

    for value in EDGES:
        same_outcome(lambda given: used(buffers.Array, given), lambda given: used(array.array, given), value)


@pytest.mark.parametrize("seed", range(8))
def test_a_file_in_memory(seed):
    rng, model, real = random.Random(seed), buffers.Buffer(b"abcdef"), io.BytesIO(b"abcdef")
    for _ in range(40):
        moves = [("read", rng.randint(-1, 4)), ("write", rng.randbytes(rng.randrange(4))), ("tell",), ("getvalue",)]
        name, *args = rng.choice([*moves, ("seek", rng.randint(-3, 12), rng.randrange(3))])
        same_outcome(getattr(model, name), getattr(real, name), *args)
