"""A linear change of the inputs under which the function changes as seldom as it can (Karpovsky).

The autocorrelation tells, for each direction, on how many rows the function differs from its neighbour in
that direction. The calmest independent directions become the new axes. For a == b those flip a
bit of both numbers at once, and an ESOP of exponential length becomes a short one. O(m * 2^m).

Two CNOTs leave the equality of two 2-bit numbers depending on two wires:

>>> cnots, [(column, _)] = linearised([(0x8421, 0xFFFF)], 4, reluctance=0.2)
>>> cnots, f"{column:04x}"
([(1, 3), (0, 2)], '000f')
"""

from collections.abc import Sequence

import numpy as np

from ....bits.columns import Array, bits_of, pack, unpack
from ....bits.linear import Cnot, cnot_circuit, dependencies, transpose
from ....bits.spectra import walsh

_SHORTLIST = 2048


def linearised(
    functions: Sequence[tuple[int, int]], width: int, reluctance: float
) -> tuple[list[Cnot], list[tuple[int, int]]]:
    """CNOTs, and the (column, care) pairs as functions of the wires after them.

    Each further bit in a direction makes it count as `reluctance` times less calm, since it costs CNOTs.
    """
    axes = _calmest_axes(_unrest([column for column, _ in functions], width), width, reluctance)
    if axes == [1 << bit for bit in range(width)]:
        return [], list(functions)
    rows = np.zeros(1, np.int32)
    for axis in axes:
        rows = np.concatenate([rows, rows ^ axis])
    changed = [
        (pack(unpack(column, len(rows))[rows]), pack(unpack(care, len(rows))[rows])) for column, care in functions
    ]
    return cnot_circuit(transpose(axes, width))[::-1], changed


def _unrest(columns: Sequence[int], width: int) -> Array:
    """For each direction, the rows on which an output changes, or on which it does not if those are fewer."""
    total = np.zeros(1 << width, np.int32)
    for column in columns:
        spectrum = walsh(1 - 2 * unpack(column, 1 << width).astype(np.int32)).astype(np.int64)
        spectrum *= spectrum
        total += (1 << width) - (np.abs(walsh(spectrum)) >> width).astype(np.int32) >> 1
    return total


def _calmest_axes(unrest: Array, width: int, reluctance: float) -> list[int]:
    """Each chosen direction takes the place of an axis that it holds, as long as all stay independent."""
    axes = [1 << bit for bit in range(width)]
    limit = int(unrest[axes].max())
    calmer = np.flatnonzero(unrest < limit)[1:]
    scores = (unrest[calmer] + limit / 64) * (1 + reluctance * (np.bitwise_count(calmer) - 1))
    score = {axis: int(unrest[axis]) + limit / 64 for axis in axes}
    for index in np.argsort(scores, kind="stable")[:_SHORTLIST].tolist():
        direction = int(calmer[index])
        worst = max(
            bits_of(next(dependencies([*axes, direction])) ^ 1 << width), key=lambda bit: (score[axes[bit]], -bit)
        )
        if scores[index] < score[axes[worst]]:
            axes[worst], score[direction] = direction, scores[index]
    return axes
