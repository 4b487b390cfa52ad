"""CRC-32 and Adler-32. A CRC is linear, so it takes no Toffoli.

>>> hex(_crc32(b"123456789"))
'0xcbf43926'
"""

import binascii
import zlib
from typing import Any

from ...dispatch.handlers import models

_REFLECTED_POLYNOMIAL = 0xEDB88320
_ADLER_PRIME = 65521
_ONES = 0xFFFFFFFF


@models(zlib.crc32, binascii.crc32, last=True)
def _crc32(data: Any, value: int = 0, /) -> int:
    value = ~value & _ONES
    for number in b"" + data:
        value ^= number
        for _ in range(8):
            value = value >> 1 ^ _REFLECTED_POLYNOMIAL * (value & 1)
    return value ^ _ONES


@models(zlib.adler32, last=True)
def _adler32(data: Any, value: int = 1, /) -> int:
    low, high = value & 0xFFFF, value >> 16 & 0xFFFF
    for number in b"" + data:
        low += number
        high += low
    return high % _ADLER_PRIME << 16 | low % _ADLER_PRIME
