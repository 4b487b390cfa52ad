"""SHA-3 and SHAKE (FIPS 202): a sponge on 25 lanes of 64 bits, where lane x + 5y is at column x and row y.

>>> sponge(b"abc", 136, 6, 32).hex()[:8]
'3a985da7'
"""

from collections.abc import Iterator

_ONES = 2**64 - 1


def _round_constants() -> Iterator[int]:
    register = 1
    for _ in range(24):
        constant = 0
        for place in range(7):
            constant |= (register & 1) << (1 << place) - 1
            register = register << 1 ^ 0x171 * (register >> 7)
        yield constant


def _moves() -> Iterator[tuple[int, int, int]]:
    """For each lane: where it goes, where it is, and how far it is rotated."""
    turns, x, y = {0: 0}, 1, 0
    for step in range(1, 25):
        turns[x + 5 * y] = step * (step + 1) // 2 % 64
        x, y = y, (2 * x + 3 * y) % 5
    for lane, turn in turns.items():
        y, x = divmod(lane, 5)
        yield y + 5 * ((2 * x + 3 * y) % 5), lane, turn


_CONSTANTS = list(_round_constants())
_SOURCES = [(lane, turn) for _, lane, turn in sorted(_moves())]
_NEIGHBOURS = [(lane - lane % 5 + (lane + 1) % 5, lane - lane % 5 + (lane + 2) % 5) for lane in range(25)]


def _left(lane: int, count: int) -> int:
    return lane << count & _ONES | lane >> 64 - count


def _permuted(lanes: list[int]) -> list[int]:
    for constant in _CONSTANTS:
        sums = [lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20] for x in range(5)]
        changes = [sums[x - 1] ^ _left(sums[x - 4], 1) for x in range(5)]
        moved = [_left(lanes[lane] ^ changes[lane % 5], turn) for lane, turn in _SOURCES]
        lanes = [lane ^ (moved[near] ^ _ONES) & moved[far] for lane, (near, far) in zip(moved, _NEIGHBOURS)]
        lanes[0] ^= constant
    return lanes


def sponge(message: bytes, rate: int, suffix: int, length: int) -> bytes:
    """So many bytes of output, at a rate in bytes. The suffix tells SHA-3 from SHAKE, and begins the padding."""
    data = [*message, suffix] + [0] * (-(len(message) + 1) % rate)
    data[-1] ^= 0x80
    lanes, output = [0] * 25, b""
    for start in range(0, len(data), rate):
        for lane in range(rate // 8):
            lanes[lane] ^= int.from_bytes(data[start + 8 * lane : start + 8 * lane + 8], "little")
        lanes = _permuted(lanes)
    while len(output := output + b"".join([lane.to_bytes(8, "little") for lane in lanes[: rate // 8]])) < length:
        lanes = _permuted(lanes)
    return output[:length]
