"""Phase polynomials: a diagonal as a sum of angles on parities, from cubes or from a Walsh spectrum.

Since 2ab = a + b - (a ^ b), a phase on a cube of k literals is a sum over its 2^k parities (Amy, Maslov and Mosca
2014). From a table, the Walsh transform gives all angles in O(k * 2^k). A controlled Z, in units of pi:

>>> cube_terms((0b11, 0), 1.0)
{0: 0.0, 1: 0.5, 2: 0.5, 3: -0.5}
"""

import operator
from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ...bits.columns import Array, algebraic_normal_form, bits_of, scatter, unpack
from ...bits.cubes import Cube, cover, length, narrow, support
from ...bits.spectra import subset_sums, walsh
from .parity_networks import Terms, add_terms, costly
from .reed_muller import MAX_SPARSIFIED_WIDTH, sparsify

MAX_SPECTRUM_WIDTH = 21
_MAX_SUMMED_TERMS = 1 << 12
_MAX_CACHED_WIDTH = 12
_MAX_MONOMIAL_WIDTH = 16
# A spectrum is not computed if it has this many times more rows than terms could be afforded.
_ROWS_PER_TERM = 512


class Polynomial(NamedTuple):
    """A sign function as `terms`, but for the cubes in `rest`."""

    terms: Terms
    rest: tuple[Cube, ...] = ()


def cube_terms(cube: Cube, angle: float) -> Terms:
    """A phase on one cube."""
    ones, zeros = cube
    terms = {0: -2 * angle / 2 ** length(cube)}
    for wire in bits_of(ones | zeros):
        factor = -1 if ones >> wire & 1 else 1
        terms |= {parity | 1 << wire: factor * part for parity, part in terms.items()}
    terms[0] = 0.0 if ones else angle
    return terms


def summed_terms(cubes: Sequence[Cube], hub: int) -> Terms:
    """The sign of hub * (XOR of the cubes), cube by cube. `hub` is the mask of one wire, or 0 for none."""
    terms: Terms = {}
    for ones, zeros in cubes:
        add_terms(terms, cube_terms((ones | hub, zeros), 1.0))
    return terms


def spectrum_terms(spectrum: Array, unit: float, wires: Sequence[int], hub: int = 0) -> Terms:
    """A phase of unit * hub * v, from the Walsh spectrum of v over some wires."""
    present = np.flatnonzero(spectrum)
    parities = np.zeros(len(present), np.int64 if max(wires, default=0) < 62 else object)
    for bit, wire in enumerate(wires):
        parities |= (present >> bit & 1).astype(parities.dtype) << wire
    parts = list(zip(parities.tolist(), (spectrum[present] * (unit / len(spectrum))).tolist()))
    if hub:
        return {parity | hub: part for parity, part in parts} | {parity: -part for parity, part in parts if parity}
    at_zero = float(spectrum.sum()) * unit / len(spectrum)
    return {parity: -2 * part for parity, part in parts} | {0: at_zero}


def polynomials(cubes: Sequence[Cube], hub: int, thorough: bool, most: float) -> list[Polynomial]:
    """Ways to write the sign of hub * (XOR of the cubes), leaving out those far above `most` terms.

    Any integer function with the right parity will do: the 0/1 function, the sum of the cubes or of the
    monomials, or one of those sparsified.
    """
    wires = list(bits_of(support(cubes)))
    found = []
    if sum(1 << length(cube) for cube in cubes) <= min(_MAX_SUMMED_TERMS, 4 << len(wires), 8 * most):
        found.append(Polynomial(summed_terms(cubes, hub)))
    if len(cubes) > 1 and len(wires) <= MAX_SPECTRUM_WIDTH and 1 << len(wires) <= _ROWS_PER_TERM * most:
        column = cover(narrow(cubes, wires), len(wires))
        spectra = _cached_spectra if len(wires) <= _MAX_CACHED_WIDTH else _spectra
        for spectrum, point in spectra(column, len(wires), bool(hub), thorough):
            if _count(spectrum, bool(hub)) <= most:
                rest = [] if point is None else [(scatter(point, wires), scatter(len(spectrum) - 1 - point, wires))]
                found.append(Polynomial(spectrum_terms(spectrum, 1.0, wires, hub), tuple(rest)))
    whole = sorted((way for way in found if not way.rest), key=lambda way: len(costly(way.terms)))
    return whole[:1] + [way for way in found if way.rest]


def count_parities(cubes: Sequence[Cube], has_hub: bool, summed: bool) -> int:
    """About the parities with the hub in the best of `polynomials`, or in `summed_terms`, without building them."""
    wires = list(bits_of(support(cubes)))
    cubes, width = narrow(cubes, wires), len(wires)
    subsets = cover([(0, ((1 << width) - 1) ^ ones ^ zeros) for ones, zeros in cubes], width, operator.or_)
    count = subsets.bit_count() - (1 if has_hub else width + 1)
    if summed:
        return count
    return min(count, _count(_cached_spectra(cover(cubes, width), width, has_hub, False)[0][0], has_hub))


def _count(spectrum: Array, has_hub: bool) -> int:
    wanted, modulus = _what_costs(len(spectrum), has_hub)
    return int(np.count_nonzero(spectrum[wanted] & (modulus - 1)))


@lru_cache(maxsize=32)
def _what_costs(size: int, has_hub: bool) -> tuple[Array, int]:
    """The coefficients that stand for a parity of several wires, and the size of one that is a half turn."""
    return np.bitwise_count(np.arange(size)) > (not has_hub), max(size if has_hub else size // 2, 1)


def _spectra(column: int, width: int, has_hub: bool, thorough: bool) -> list[tuple[Array, int | None]]:
    """The sparsest spectrum found, and for an odd function also that of it with one point changed."""
    size = 1 << width
    values = unpack(column, size).astype(np.int64)
    wanted, modulus = _what_costs(size, has_hub)
    count = partial(_count, has_hub=has_hub)
    best = walsh(values)
    if column.bit_count() % 2:
        # No coefficient of an odd function can be zero. This point takes away the two top degrees.
        if not thorough or not 5 < width <= MAX_SPARSIFIED_WIDTH:
            return [(best, None)]
        point = int(np.bitwise_xor.reduce(np.flatnonzero(values)))
        return [(best, None), (_spectra(column ^ 1 << point, width, has_hub, thorough)[0][0], point)]
    if width <= _MAX_MONOMIAL_WIDTH:
        monomials = unpack(algebraic_normal_form(column, width), size).astype(np.int64)
        best = min(best, walsh(subset_sums(monomials)), key=count)
    if thorough and 2 < width <= MAX_SPARSIFIED_WIDTH:
        best = min(best, sparsify(best, 2, modulus, wanted), key=count)
    return [(best, None)]


_cached_spectra = lru_cache(maxsize=8192)(_spectra)
