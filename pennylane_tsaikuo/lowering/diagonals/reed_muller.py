"""Fewer parities for the same diagonal.

A phase is known only up to whole turns, and adding turns changes the Walsh spectrum. The changes that
reach binary digit j of the spectrum form the Reed-Muller code of order j (Amy and Mosca 2019). So we go
up the digits, and at each decode that code on the coefficients that can still become zero.

Adding twice a function changes no sign, and here it is taken out again:

>>> from pennylane_tsaikuo.bits.spectra import walsh
>>> spectrum = walsh(np.array([0] * 15 + [2]))
>>> wanted = np.bitwise_count(np.arange(16)) > 1
>>> [int(np.count_nonzero(way[wanted] % 8)) for way in (spectrum, sparsify(spectrum, 2, 8, wanted))]
[11, 0]
"""

import random
from functools import cache

import numpy as np

from ...bits.columns import Array, bits_of, pack, unpack
from ...bits.cubes import cover
from ...bits.spectra import subset_sums

MAX_SPARSIFIED_WIDTH = 10
_SWAPS = 24


def sparsify(spectrum: Array, turn: int, modulus: int, wanted: Array) -> Array:
    """A spectrum of the same phases, with more of the `wanted` entries at 0 modulo `modulus`.

    `spectrum` is that of an integer function, of which `turn` makes a whole turn.
    """
    size = len(spectrum)
    width = size.bit_length() - 1
    result = spectrum.astype(np.int64)
    for order in range(width + 1):
        digit = turn << order
        alive = pack(wanted & (result % digit == 0))
        if digit >= modulus or not alive:
            break
        if word := pack((result & digit) != 0) & alive:
            chosen = _decode(word, alive, _monomials(width, order), size)
            result += digit * subset_sums(unpack(chosen, size).astype(np.int64))
    return result


@cache
def _monomials(width: int, order: int) -> list[int]:
    """Each monomial's values, with a bit above them that names it."""
    masks = sorted((mask for mask in range(1 << width) if mask.bit_count() <= order), key=int.bit_count)
    return [cover([(mask, 0)], width) | 1 << (mask + (1 << width)) for mask in masks]


def _decode(word: int, alive: int, generators: list[int], size: int) -> int:
    """The monomials whose sum is nearest to `word` on the `alive` places: information-set decoding."""
    basis: dict[int, int] = {}
    for row in generators:
        while (pivot := (row & alive).bit_length()) in basis:
            row ^= basis[pivot]
        if pivot:
            basis[pivot] = row
            if len(basis) == alive.bit_count():
                break
    best = word
    for pivot in sorted(basis, reverse=True):
        if word >> (pivot - 1) & 1:
            word ^= basis[pivot]
    rows = list(basis.values())
    rng = random.Random(0)
    for _ in range(_SWAPS if len(rows) > 1 else 1):
        if not word & alive:
            return word >> size
        word = min([word, *(word ^ row for row in rows)], key=lambda near: (near & alive).bit_count())
        best = min(best, word, key=lambda near: (near & alive).bit_count())
        # Clearing a few wrong places by force moves the search to a nearby information set.
        wrong = list(bits_of(word & alive))
        for place in rng.sample(wrong, min(len(wrong), 2)):
            if word >> place & 1 and (holders := [row for row in rows if row >> place & 1]):
                chosen = rng.choice(holders)
                rows = [row ^ chosen if row >> place & 1 and row != chosen else row for row in rows]
                word ^= chosen
    return min(best, word, key=lambda near: (near & alive).bit_count()) >> size
