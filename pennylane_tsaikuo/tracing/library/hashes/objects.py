"""The objects of `hashlib` and `hmac`. Each only collects its message, until its digest is asked for."""

import hashlib
import hmac
from typing import Any

from ...dispatch.handlers import models
from ...dispatch.hints import for_each_length, from_table, is_known
from .keccak import sponge
from .merkle_damgard import md5, sha1, sha2

_BITS = (224, 256, 384, 512)
_NAMES = ("md5", "sha1", "shake_128", "shake_256", *(f"{kind}{bits}" for kind in ("sha", "sha3_") for bits in _BITS))
_MAKERS = {getattr(hashlib, name): name for name in _NAMES}
_SIZES = {name: (maker().digest_size, maker().block_size) for maker, name in _MAKERS.items()}


def _by_python(name: str, message: bytes, *length: int) -> bytes:
    return hashlib.new(name, message).digest(*length)


def _digest(message: bytes, name: str, *length: int) -> bytes:
    if (found := from_table(_by_python, name, message, *length)) is not NotImplemented:
        return found
    size, rate = _SIZES[name]
    if "_" in name:
        return sponge(message, rate, 6 if size else 0x1F, *(length or [size]))
    return md5(message) if name == "md5" else sha1(message) if name == "sha1" else sha2(message, 8 * size)


class Hash:
    """What `hashlib.new` gives."""

    def __init__(self, name: str, message: bytes) -> None:
        self.name, self._message = name, b"" + message
        self.digest_size, self.block_size = _SIZES[name]

    def update(self, data: bytes, /) -> None:
        self._message += data

    def copy(self) -> "Hash":
        return Hash(self.name, self._message)

    def digest(self, *length: int) -> bytes:
        if bool(length) == bool(self.digest_size):
            raise TypeError("a SHAKE digest needs a length, and no other takes one")
        return for_each_length(_digest, self._message, self.name, *length)

    def hexdigest(self, *length: int) -> str:
        return self.digest(*length).hex()


@models(*_MAKERS, named=True, stands_in=True)
def _named(maker: Any, data: bytes = b"", *, usedforsecurity: bool = True) -> Hash:
    return Hash(_MAKERS[maker], data)


@models(hashlib.new, stands_in=True)
def _new(name: str, data: bytes = b"", *, usedforsecurity: bool = True) -> Any:
    return Hash(name.lower(), data) if is_known(name) and name.lower() in _NAMES else NotImplemented


class KeyedHash:
    """What `hmac.new` gives (RFC 2104)."""

    def __init__(self, name: str, key: bytes, message: bytes) -> None:
        self._inner, self._key, self.name = Hash(name, message), b"" + key, f"hmac-{name}"
        self.digest_size, self.block_size = _SIZES[name]

    def update(self, msg: bytes) -> None:
        self._inner.update(msg)

    def copy(self) -> "KeyedHash":
        return KeyedHash(self._inner.name, self._key, self._inner._message)

    def digest(self) -> bytes:
        name, key, data = self._inner.name, self._key, self._inner._message
        key = (Hash(name, key).digest() if len(key) > self.block_size else key) + bytes(self.block_size)
        for pad in (0x36, 0x5C):
            data = Hash(name, bytes([number ^ pad for number in key[: self.block_size]]) + data).digest()
        return data

    def hexdigest(self) -> str:
        return self.digest().hex()


@models(hmac.new, hmac.HMAC, stands_in=True)
def _keyed(key: bytes, msg: bytes | None = None, digestmod: Any = "") -> Any:
    name = digestmod.lower() if isinstance(digestmod, str) else _MAKERS.get(digestmod)
    return KeyedHash(name, key, b"" if msg is None else msg) if name in _NAMES else NotImplemented


@models(hmac.digest)
def _keyed_digest(key: bytes, msg: bytes, digest: Any) -> bytes:
    return hmac.new(key, msg, digest).digest()


@models(hmac.compare_digest)
def _are_equal(a: Any, b: Any, /) -> bool:
    if isinstance(a, str) != isinstance(b, str):
        raise TypeError("text and bytes do not mix")
    if isinstance(a, str) and not (a + b).isascii():
        raise TypeError("comparing strings with non-ASCII characters is not supported")
    return a == b
