"""Ordinary Python, by kind. Each function takes arguments of 16 bits, or one of 32."""

import collections
import dataclasses
import enum
import functools
import itertools
import math
import operator

import numpy as np

from pennylane_tsaikuo import TruthTable, tsaikuo_oracle

PROGRAMS = []
SBOX = [6, 4, 12, 5, 0, 7, 2, 14, 1, 15, 3, 13, 8, 10, 9, 11]
GRID = [[(3 * i + j * j) % 7 for j in range(4)] for i in range(4)]
WEIGHTS = np.array([3, -1, 4, 1, -5, 9, 2, 6])
NAMES = {0: "north", 1: "east", 2: "south", 3: "west"}
STEPS = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}


def program(function):
    PROGRAMS.append(function)
    return function


def pieces(x, width, count):
    return [x >> width * k & (1 << width) - 1 for k in range(count)]


@program
def negative_floors(a, b):
    d = a - b
    return (d // 7 + d % -5 + (d >> 3) + divmod(-a, 3)[1] + ~d) % 2**12


@program
def signed_divisor(a, b):
    divisor = (b & 31) - 16 or 1
    return ((a % 300 - 150) // divisor & 255, (a % 300 - 150) % divisor + 16)


@program
def nested_loops_with_else(x):
    total = 0
    for i in range(4):
        for j in range(4):
            if x >> 4 * i + j & 1 and i != j:
                total += j
                break
            if x >> 16 + j & 1:
                continue
            total += 2
        else:
            return 63
    return total


@program
def loop_as_long_as_an_argument(a, b):
    total = 0
    for k in range(a & 3, b & 7):
        total += k * k
    return total


@program
def euclid(a, b):
    a, b = a >> 11, b >> 11
    while b:
        a, b = b, a % b
    return a


@program
def lowest_bits_cleared(x):
    x, count = x >> 22, 0
    while True:
        if not x:
            return count
        x &= x - 1
        count += 1


@program
def aliased_lists(x):
    left, right = [0], [1]
    for digit in pieces(x, 3, 4):
        side = left if digit & 1 else right
        side.append(digit)
        side[0] += 1
    return sum(left), len(right), right[-1]


@program
def stack_of_brackets(x):
    stack = []
    for digit in pieces(x, 2, 5):
        if digit < 2:
            stack.append(digit)
        elif not stack or stack.pop() != digit - 2:
            return 7
    return len(stack)


@program
def grid_by_two_indices(x):
    board = [row[:] for row in GRID]
    i, j, k, m = pieces(x, 2, 4)
    board[i][j] = x >> 29
    return board[k][m] + GRID[m][i] + board[-1 - i][0]


@program
def seen_before(x):
    seen = set()
    for index, digit in enumerate(pieces(x, 3, 5)):
        if digit in seen:
            return index
        seen.add(digit)
    return len(seen & {1, 2, 3}) + 8


@program
def counting_in_dicts(x):
    counts, bins = {}, collections.defaultdict(int)
    for digit in pieces(x, 2, 4):
        counts[digit] = counts.get(digit, 0) + 1
        bins[digit % 2] += digit
    return max(counts.values()), len(counts), bins[1], collections.Counter(pieces(x, 1, 9))[1]


@program
def walking_by_names(x):
    east = north = 0
    for digit in pieces(x, 2, 5):
        dx, dy = STEPS[NAMES[digit]]
        east, north = east + dx, north + dy
    return abs(east) + abs(north) + NAMES[x >> 30].startswith("s")


@program
def best_so_far(x):
    best, cost = None, math.inf
    for digit in pieces(x, 4, 4):
        if digit > 5 and (best is None or digit < cost):
            best, cost = digit & 3, digit
    return 4 if best is None else best


@program
def sorting_by_key(x):
    pairs = sorted(enumerate(pieces(x, 3, 4)), key=lambda pair: pair[1], reverse=True)
    odd = sorted(digit for digit in pieces(x >> 12, 3, 3) if digit % 2)
    return pairs[1][0], max(range(4), key=lambda k: x >> 3 * k & 7), odd[0] if odd else 0


@program
def generators(x):
    def runs(bits):
        length = 0
        for bit in bits:
            if bit:
                length += 1
            elif length:
                yield length
                length = 0
        yield from [length]

    first = next((k for k in range(32) if x >> k & 1), 32)
    return max(runs(pieces(x, 1, 7))), first, all(8 // digit > 1 for digit in pieces(x, 2, 3) if digit)


@program
def short_circuits_guard(a, b):
    return b & 7 != 0 and (a & 255) % (b & 7) == 1 or (a < 16 and SBOX[a] > 7)  # noqa: RUF021


@program
def caught_exceptions(a, b):
    try:
        value = SBOX[a & 31] // (b & 3)
    except ZeroDivisionError:
        return 20
    except (KeyError, IndexError):
        value = 17
    else:
        value += 1
    assert value < 100, f"{value} is too large"
    return value


@program
def closures_and_nonlocal(x):
    total = 0

    @functools.cache
    def weight(k, scale=2):
        return k * scale

    def add(*digits, **options):
        nonlocal total
        total += sum(digits) * options["sign"]

    for k, digit in enumerate(pieces(x, 4, 3)):
        if (half := digit >> 1) > k:
            add(half, weight(k), sign=1)
    return total


@dataclasses.dataclass
class Box:
    low: int
    high: int

    @property
    def size(self):
        return abs(self.high - self.low)

    def __contains__(self, value):
        return self.low <= value <= self.high

    def grow(self):
        self.high += 3


Point = collections.namedtuple("Point", "x y")


class Mode(enum.Enum):
    SLOW = 1
    FAST = 5


@program
def objects(a, b):
    box, point = Box(a & 63, b & 63), Point(a >> 10, b >> 10)
    if point.x in box:
        box.grow()
    mode = Mode.FAST if point < (20, 5) else Mode.SLOW
    return box.size + mode.value + (mode is Mode.FAST)


@program
def matching_sequences(x):
    match pieces(x, 2, 3):
        case [0, 0, last]:
            return last
        case [1 | 2, *rest] if sum(rest) > 2:
            return 4
        case [_, 3 as middle, _]:
            return middle + 2
    return 7


@program
def binary_text(x):
    padded = f"{x:032b}"
    mirrored = int(format(x & 255, "08b")[::-1], 2)
    ones = [int(c) for c in bin(x >> 20)[2:].zfill(12)]
    return mirrored, padded[:6] == padded[-6:][::-1], sum(ones[::2]), len(bin(x)), "101" in bin(x), padded.count("11")


@program
def joined_text(x):
    text = "".join("1" if digit > 1 else "0" for digit in pieces(x, 2, 9))
    return int(text, 2), sum(c == "0" for c in bin(x & 63)[2:]), text.startswith("10")


@program
def narrow_library_calls(x):
    digits = sum(int(c) for c in str(x & 255))
    return (
        digits,
        math.gcd(x >> 28, x >> 8 & 15),
        math.comb(x >> 29, 2),
        math.sin(x >> 12 & 31) > 0.3,
        x.to_bytes(4, "big")[1],
    )


@program
def exact_floats(a, b):
    return 0.5 * a + b / 4 > 20000.25, round(a / 8), int((a - b) * 0.25) + 2**14, a < 1000.5, math.ceil(b / 16)


@program
def numpy_arrays(x):
    bits = (x >> np.arange(8)) & 1
    table = np.zeros((2, 3), dtype=int)
    table[bits[0], x >> 30 & 1] = 5
    table[1] += bits[1:4]
    chosen = np.where(bits > 0, WEIGHTS, 0)
    return abs(bits @ WEIGHTS), table.sum(axis=0).max(), np.count_nonzero(chosen < 0), np.argmax(chosen), bits.any()


@program
def numpy_wraps(a, b):
    small = np.array([a & 255, b & 255], dtype=np.uint8)
    flags = np.array([a > b, a > 99])
    return (small * 7 + small[::-1])[0], flags[0] + flags[1], ~flags[1], (np.array(SBOX, np.uint8)[a & 15] << 5) >> 5


@program
def itertools_and_friends(x):
    digits = pieces(x, 3, 4)
    rising = sum(p < q for p, q in itertools.pairwise(digits))
    peak = max(itertools.accumulate(map(operator.sub, digits, reversed(digits))))
    kept = list(filter(None, digits))
    return (
        rising,
        peak + 14,
        functools.reduce(lambda p, q: p * 2 ^ q, kept, 1),
        digits.index(max(digits)),
        digits.count(7),
    )


@program
def powers(a, b):
    return pow(a & 31, 3, 29), pow(5, b & 15, 33), (a & 3) ** (b & 3), (-1) ** (a & 7) + 1, (a >> 12) ** 2


@program
def types_are_pythons(a, b):
    flag = a < b
    return type(a) is int, isinstance(flag, bool), isinstance(a, float), flag is True, a is None, type(a / 2) is float


VOTE = tsaikuo_oracle("00010111")
MUX = tsaikuo_oracle(TruthTable.from_expression("s & a | ~s & b", "s a b"))
LESS = tsaikuo_oracle(lambda a, b: a < b, bits=16)


@program
def other_oracles(a, b):
    return VOTE(a & 7) + MUX(a >> 15, b & 1, b >> 15) + LESS(b, a)
