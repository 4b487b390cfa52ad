"""CNOT circuits in which each of a set of parities appears on some wire, and which end as they began.

Either one wire after another tours its parities, or a greedy search shortens one parity at a time (after
Vandaele, Martiel and Goubault de Brugiere 2022). O(parities^2) for up to a few hundred. As (control, target):

>>> skeleton([0b011, 0b111])
[(1, 0), (2, 0), (1, 0), (2, 0)]
"""

from collections import Counter
from collections.abc import Callable, Collection
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...bits.columns import bits_of, pack
from ...bits.linear import Cnot, cnot_circuit
from .hypercube_tours import tour

_GREEDY_PARITIES = 600
_MAX_CACHED_PARITIES = 4096
_COUNTED_PARITIES = 4096
# What a parity is worth by the number of wires it spans, and how strongly the wires are pulled home.
_GREEDY_STYLES = [(1.0, 1.0), (2.0, 0.5), (0.3, 1.5), (1.0, 0.3), (2.0, 2.0)]


def skeleton(parities: Collection[int]) -> list[Cnot]:
    """The shortest found: one tour for each wire suits dense sets, and moving all wires sparse ones."""
    wanted = frozenset(parity for parity in parities if parity & (parity - 1))
    return list((_cached_search if len(wanted) <= _MAX_CACHED_PARITIES else _search)(wanted))


def _search(parities: frozenset[int]) -> list[Cnot]:
    best = _by_tours(parities, min)
    count = len(parities)
    if len(best) <= count + 2 or count > _GREEDY_PARITIES:
        return best
    wires = sorted({wire for parity in parities for wire in bits_of(parity)})
    bits = np.array([[parity >> wire & 1 for wire in wires] for parity in sorted(parities)], np.uint8)
    found = [best, _by_tours(parities, max)]
    if min(map(len, found)) > count + min(count // 8, 2 * len(wires)) + 2:
        for style in _GREEDY_STYLES[: 1 + 120 // (count + 10)]:
            found.append([(wires[control], wires[target]) for control, target in _greedy(bits, *style)])
    return min(found, key=len)


_cached_search = lru_cache(maxsize=2048)(_search)


def _by_tours(parities: Collection[int], choose: Callable[..., int]) -> list[Cnot]:
    """One wire after another tours all the parities that still hold it."""
    cnots: list[Cnot] = []
    left = [parity for parity in parities if parity & (parity - 1)]
    while left:
        counts = Counter(wire for parity in left[:_COUNTED_PARITIES] for wire in bits_of(parity))
        target = choose(sorted(counts), key=counts.__getitem__)
        order = tour([0, *(parity ^ 1 << target for parity in left if parity >> target & 1)], closed=True)
        cnots += [(wire, target) for a, b in pairwise([*order, 0]) for wire in bits_of(a ^ b)]
        left = [parity for parity in left if not parity >> target & 1]
    return cnots


def _greedy(bits: np.ndarray, power: float, pull: float) -> list[Cnot]:
    """Shortens one of the shortest parities at each step, in the way that helps the others most."""
    width = bits.shape[1]
    # The first rows are the wires' own values. Whole numbers keep sums the same on every machine.
    rows = np.vstack([np.eye(width), bits])
    worth = np.round(2.0**20 / np.maximum(np.arange(width + 2), 1) ** power)
    home_worth = np.round(-(2.0**17) * pull * np.arange(width + 2) ** 0.7)
    cnots = []
    while len(rows) > width:
        spans = rows.sum(axis=1).astype(np.intp)
        down, up = worth[spans - 1] - worth[spans], worth[spans] - worth[spans + 1]
        home = spans[:width]
        down[:width], up[:width] = (home_worth[home - 1] - home_worth[home], home_worth[home] - home_worth[home + 1])
        gains = (rows.T * (down + up)) @ rows - up @ rows
        shortest = rows[width:][spans[width:] == spans[width:].min()]
        gains[shortest.T @ shortest == 0] = -np.inf
        np.fill_diagonal(gains, -np.inf)
        control, target = divmod(int(gains.argmax()), width)
        cnots.append((control, target))
        reached = (spans == 2) & (rows[:, control] + rows[:, target] == 2)
        reached[:width] = False
        rows[:, control] = rows[:, control] != rows[:, target]
        rows = rows[~reached]
    return cnots + cnot_circuit([pack(row.astype(np.uint8)) for row in rows])
