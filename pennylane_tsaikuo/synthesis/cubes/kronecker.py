"""Pseudo-Kronecker expansion, a level of the tree at a time.

On its top variable a function splits into f0, f1 and f0 ^ f1, and any two of these rebuild it. We take
the cheapest two at every node, and the shortest ESOP there is on the last four variables. Time and memory
are O(3^n) up to 16 variables; above that equal blocks are shared, and the tree is pruned to a budget.
"""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise, product
from typing import Any

import numpy as np

from ...bits.columns import Array, all_rows
from ...bits.cubes import Cube, cover
from ...limits import check_gate_count

_LEAF = 4
_DIRECT = 16
_BLOCK = 12
_MAX_BLOCKS = 1 << 14
_NEVER_PRUNED = 100
_BATCH = 16
# A size is cubes * _CUBE + literals, so fewer cubes always win.
_CUBE = 1 << 32
# For each part left out: the two kept, and whether each gets the literal x, not x, or neither.
_KEPT = np.array([[1, 2], [0, 2], [0, 1]])
_GETS_ONE = np.array([[0, 0], [0, 1], [0, 1]])
_GETS_ZERO = np.array([[0, 1], [0, 0], [1, 0]])


def expand(column: int, width: int) -> list[Cube]:
    """An ESOP of the function."""
    if width <= _DIRECT:
        return _expand_block(column, width)
    _refuse_if_hopeless(column, width)
    plans = _plan_blocks(column, width)
    check_gate_count(plans[column, width][0] // _CUBE)

    @cache
    def cubes(node: int, width: int) -> list[Cube]:
        if width == _BLOCK or not node:
            return _expand_block(node, _BLOCK)
        left_out, bit, parts = plans[node, width][1], 1 << (width - 1), _parts(node, width)
        return [
            (ones | bit * one, zeros | bit * zero)
            for part, one, zero in zip(*(table[left_out].tolist() for table in (_KEPT, _GETS_ONE, _GETS_ZERO)))
            for ones, zeros in cubes(parts[part], width - 1)
        ]

    return cubes(column, width)


def sizes(columns: Sequence[int], width: int) -> tuple[Array, Array]:
    """The cubes and the literals in the ESOP of each function, of up to 16 variables."""
    size = _solve(_words(columns, width))[0]
    return size // _CUBE, size % _CUBE


@cache
def _leaves() -> tuple[Array, Array, Array, Array]:
    """The least size of each function of four variables and a cube of that ESOP; each cube's column and masks."""
    cubes = [(ones, zeros) for ones, zeros in product(range(16), repeat=2) if not ones & zeros]
    columns = np.array([cover([cube], _LEAF) for cube in cubes], np.uint16)
    functions = np.arange(1 << 16)
    size, last = np.full(1 << 16, 1 << 13, np.int16), np.zeros(1 << 16, np.uint8)
    size[0] = 0
    for index, (ones, zeros) in enumerate(cubes):
        through = size.take(functions ^ columns[index]) + (64 + (ones | zeros).bit_count())
        np.putmask(last, through < size, index)
        np.minimum(size, through, out=size)
    return size.astype(np.int64) // 64 * _CUBE + size % 64, last, columns, np.array(cubes)


def _words(columns: Sequence[int], width: int) -> Array:
    copies = all_rows(_LEAF) // all_rows(width) if width < _LEAF else 1
    length = 1 << (max(width, _LEAF) - 3)
    data = b"".join((column * copies).to_bytes(length, "little") for column in columns)
    return np.frombuffer(data, "<u2").reshape(len(columns), length // 2)


def _solve(words: Array) -> tuple[Array, list[Array], Array]:
    """The roots' sizes, the part left out at each node of each level, and the leaves.

    Of n nodes on a level, node i has the children i, n + i and 2n + i.
    """
    levels = words.shape[1].bit_length() - 1
    for _ in range(levels):
        low, high = words[:, : words.shape[1] // 2], words[:, words.shape[1] // 2 :]
        words = np.concatenate([low, high, low ^ high])
    leaves = words.ravel()
    size = _leaves()[0].take(leaves)
    choices = []
    for _ in range(levels):
        without_low, without_high, without_both = _options(*size.reshape(3, -1))
        size = np.minimum(np.minimum(without_low, without_high), without_both)
        choices.append((size != without_high) * ((size != without_low) * np.int8(2) - 1) + 1)
    return size, choices[::-1], leaves


def _options(low: Any, high: Any, both: Any) -> tuple[Any, Any, Any]:
    """The size with each part left out. A part that gets a literal gains one for each cube."""
    extended = both + (both >> 32)
    return high + extended, low + extended, low + high + (low + high >> 32)


def _expand_block(column: int, width: int) -> list[Cube]:
    if not column:
        return []
    _, choices, leaves = _solve(_words([column], width))
    nodes, ones, zeros = np.zeros((3, 1), np.int64)
    for level, choice in enumerate(choices):
        left_out, bit = choice[nodes], width - 1 - level
        nodes = (nodes[:, None] + _KEPT[left_out] * len(choice)).ravel()
        ones = (ones[:, None] | _GETS_ONE[left_out] << bit).ravel()
        zeros = (zeros[:, None] | _GETS_ZERO[left_out] << bit).ravel()
    _, last, columns, masks = _leaves()
    functions = leaves[nodes]
    cubes: list[Cube] = []
    while (alive := functions != 0).any():
        functions, ones, zeros = functions[alive], ones[alive], zeros[alive]
        chosen = last[functions]
        cubes += zip((ones | masks[chosen, 0]).tolist(), (zeros | masks[chosen, 1]).tolist())
        functions = functions ^ columns[chosen]
    return cubes


def _parts(column: int, width: int) -> tuple[int, int, int]:
    low, high = column & all_rows(width - 1), column >> (1 << (width - 1))
    return low, high, low ^ high


def _refuse_if_hopeless(column: int, width: int) -> None:
    """If all blocks differ, and by as much as they hold, the ESOP is nearly as long as theirs together."""
    blocks = list(
        dict.fromkeys(block.tobytes() for block in _words([column], width).reshape(-1, 1 << (_BLOCK - _LEAF)))
    )
    sample = [int.from_bytes(block, "little") for block in blocks[:: len(blocks) // _BATCH + 1]]
    cubes = sizes(sample + [a ^ b for a, b in pairwise(sample)], _BLOCK)[0]
    check_gate_count(int(cubes.min()) * len(blocks) * 9 // 10)


def _plan_blocks(column: int, width: int) -> dict[tuple[int, int], tuple[int, int]]:
    """The size of each node above the blocks, and the part that it leaves out."""
    levels = [[column]]
    for level_width in range(width, _BLOCK, -1):
        parts = [_parts(node, level_width) for node in levels[-1]]
        children = {part for three in parts for part in three}
        # From here on the nodes may double at each level, even when pruned.
        if len(children) > max(_NEVER_PRUNED, _MAX_BLOCKS >> (level_width - 1 - _BLOCK)):
            half = 1 << (level_width - 2)
            children = {p for three in parts for p in sorted(three, key=lambda p: -abs(p.bit_count() - half))[:2]}
        levels.append(list(children))
    plans: dict[tuple[int, int], tuple[int, int]] = {}
    blocks = levels.pop()
    for start in range(0, len(blocks), _BATCH):
        batch = blocks[start : start + _BATCH]
        plans |= {(block, _BLOCK): (size, 0) for block, size in zip(batch, _solve(_words(batch, _BLOCK))[0].tolist())}
    pruned = 1 << 60, 0
    for level_width, level in enumerate(reversed(levels), _BLOCK + 1):
        for node in level:
            options = _options(*(plans.get((part, level_width - 1), pruned)[0] for part in _parts(node, level_width)))
            plans[node, level_width] = min(options), options.index(min(options))
    return plans
