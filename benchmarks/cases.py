"""The functions that are measured, all generated here from a seed."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from pennylane_tsaikuo import TsaiKuoError, read_pla

MAX_CHECKED_WIRES = 18


class Case(NamedTuple):
    """`kind` is "phase", "xor" or "permutation". `source` is the function in qlasskit's language, if it has one."""

    name: str
    kind: str
    values: list[int]
    outputs: int
    source: str | None = None

    @property
    def inputs(self) -> int:
        """The number of input bits."""
        return len(self.values).bit_length() - 1

    @property
    def wires(self) -> int:
        """The fewest wires for this kind."""
        return self.inputs + self.outputs * (self.kind == "xor")


def _of_one(bits: int, function: Callable[[int], int]) -> list[int]:
    return [int(function(x)) for x in range(2**bits)]


def _of_two(bits: int, function: Callable[[int, int], int]) -> list[int]:
    return _of_one(2 * bits, lambda x: function(x >> bits, x % 2**bits))


def three_sat(variables: int, clauses: int, seed: int) -> str:
    """A random formula as an expression in x00, x01, ..."""
    rng = random.Random(seed)
    return " & ".join(
        "(" + " | ".join(rng.choice(["", "~"]) + f"x{v:02}" for v in rng.sample(range(variables), 3)) + ")"
        for _ in range(clauses)
    )


def random_bits(inputs: int, seed: int = 0) -> list[int]:
    """A random boolean function."""
    return random.Random(seed).choices((0, 1), k=2**inputs)


def shuffle(wires: int, seed: int = 0) -> list[int]:
    """A random permutation."""
    return random.Random(seed).sample(range(2**wires), 2**wires)


def hidden_weighted_bit(wires: int) -> list[int]:
    """The input rotated by its number of ones."""
    return _of_one(wires, lambda x: (x >> x.bit_count() | x << (wires - x.bit_count())) % 2**wires)


def aes_sbox() -> list[int]:
    """Inversion in GF(256), then the standard's affine map."""
    powers = [1]
    for _ in range(254):
        tripled = powers[-1] ^ powers[-1] << 1
        powers.append(tripled ^ 0x11B * (tripled >> 8))
    inverses = {0: 0} | {power: powers[-index] for index, power in enumerate(powers)}
    spread = [x ^ x << 1 ^ x << 2 ^ x << 3 ^ x << 4 for x in map(inverses.__getitem__, range(256))]
    return [(x ^ x >> 8) % 256 ^ 0x63 for x in spread]


def generated(seed: int) -> list[Case]:
    """Arithmetic, search and random functions of each kind."""
    rng = random.Random(seed)
    weights, marked = [rng.randint(1, 40) for _ in range(9)], rng.sample(range(2**10), 4)
    total, limit, odd = sum(weights[::2]), rng.randrange(100, 400), rng.randrange(3, 128, 2)
    clauses = [[(v, rng.getrandbits(1)) for v in rng.sample(range(9), 3)] for _ in range(24)]
    compare = "def f(a: Qint[4], b: Qint[4]) -> bool:\n    return a {} b"
    return [
        Case("greater5", "phase", _of_two(5, lambda a, b: a > b), 1),
        Case("product_is_36", "phase", _of_two(4, lambda a, b: a * b == 36), 1),
        Case("sum_is_11", "phase", _of_two(4, lambda a, b: a + b == 11), 1),
        Case(
            "knapsack9", "phase", _of_one(9, lambda x: sum(w for i, w in enumerate(weights) if x >> i & 1) == total), 1
        ),
        Case("sat9", "phase", _of_one(9, lambda x: all(any(x >> v & 1 == s for v, s in c) for c in clauses)), 1),
        Case("marked4_of_10", "phase", _of_one(10, lambda x: x in marked), 1),
        Case("weight_is_3", "phase", _of_one(8, lambda x: x.bit_count() == 3), 1),
        Case("multiple_of_5", "phase", _of_one(8, lambda x: x % 5 == 0), 1),
        Case("random7", "phase", random_bits(7, seed), 1),
        Case("equal4", "xor", _of_two(4, lambda a, b: a == b), 1, compare.format("==")),
        Case("at_least4", "xor", _of_two(4, lambda a, b: a >= b), 1, compare.format(">=")),
        Case("below_constant9", "xor", _of_one(9, lambda x: x < limit), 1),
        Case("multiplexer4", "xor", _of_one(6, lambda x: x >> (x >> 4) & 1), 1),
        Case("subtract3", "xor", _of_two(3, lambda a, b: (a - b) % 16), 4),
        Case("square5", "xor", _of_one(5, lambda x: x * x), 10),
        Case("popcount6", "xor", _of_one(6, int.bit_count), 3),
        Case("power2_mod21", "xor", _of_one(6, lambda x: pow(2, x, 21)), 5),
        Case("lookup6", "xor", _of_one(6, lambda x: rng.getrandbits(4)), 4),
        Case("subtract3_in_place", "permutation", _of_two(3, lambda a, b: a << 3 | (b - a) % 8), 6),
        Case("add_constant7", "permutation", _of_one(7, lambda x: (x + limit) % 128), 7),
        Case("times_odd7", "permutation", _of_one(7, lambda x: x * odd % 128), 7),
        Case("times3_mod31", "permutation", _of_one(5, lambda x: x * 3 % 31 if x < 31 else x), 5),
        Case("hwb5", "permutation", hidden_weighted_bit(5), 5),
        Case("shuffle4", "permutation", shuffle(4, seed), 4),
        Case("shuffle7", "permutation", shuffle(7, seed), 7),
    ]


def from_folder(folder: Path) -> Iterator[Case]:
    """An XOR case for each PLA file that is narrow enough to check on a state vector. Don't-cares read 0."""
    for path in sorted(folder.rglob("*.pla")):
        try:
            table = read_pla(path)
        except TsaiKuoError as error:
            print(f"Skipped: {error}")
            continue
        if table.num_inputs + table.num_outputs > MAX_CHECKED_WIRES:
            print(f"Skipped: {path} has more than {MAX_CHECKED_WIRES} wires.")
        else:
            yield Case(path.stem, "xor", list(table), table.num_outputs)
