"""A weighted sum of a network's literals as a sum of parities of the inputs: its Walsh spectrum, with no table.

Write each bit b as the sign 1 - 2b. An XOR is then a product, and an AND is (1 + a + b - ab) / 2. A literal whose
expansion grows long is left out, to be computed instead. For 3 * (a and b):

>>> from pennylane_tsaikuo.logic.builder import Builder
>>> builder = Builder(2)
>>> spectrum_of(builder.nodes, 2, [(builder.and_(*builder.inputs), 3)])
({0: 0.75, 2: -0.75, 1: -0.75, 3: 0.75}, [])
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..bits.columns import Array, bits_of, scatter, unpack, variable
from ..bits.spectra import walsh
from ..errors import TsaiKuoError
from ..limits import MAX_OBSERVABLE_TERMS
from .nodes import AND, BIT, INPUT, Binary, Node, cone, extend, on_columns, operands

Spectrum = dict[int, float]
"""The coefficient of (-1)^(the parity of some inputs), by the mask of those in a row."""

_MAX_TERMS = 64
_MAX_TABULATED_INPUTS = 6
# A coefficient this small beside the largest value is rounding noise, unless it is large enough to matter in a phase.
_NOISE, _MAX_NOISE = 2.0**-48, 1e-9


def spectrum_of(
    nodes: Sequence[Node], m: int, summands: Iterable[tuple[int, Any]]
) -> tuple[Spectrum, list[tuple[int, Any]]]:
    """The spectrum of the summands that have a short one, and the other summands."""
    summands = list(summands)
    signs: dict[int, Spectrum | None] = {0: {0: 1.0}}
    supports: dict[int, int] = {0: 0}
    columns: dict[int, dict[int, Any]] = {}
    for index in cone(nodes, (literal >> 1 for literal, _ in summands), signs):
        node = nodes[index]
        supports[index] = 1 << m - index if node.kind == INPUT else 0
        for operand in operands(node):
            supports[index] |= supports[operand]
        if isinstance(node, Binary):
            signs[index] = _combined(node, signs)
        elif node.kind == BIT and supports[index].bit_count() <= _MAX_TABULATED_INPUTS:
            signs[index] = _tabulated(nodes, m, index, supports[index], columns.setdefault(supports[index], {}))
        else:
            signs[index] = {supports[index]: 1.0} if node.kind == INPUT else None
    total: dict[int, Fraction] = {}
    rest = []
    for literal, weight in summands:
        if (sign := signs[literal >> 1]) is None:
            rest.append((literal, weight))
            continue
        half = Fraction(weight) / 2
        total[0] = total.get(0, 0) + half
        for parity, part in sign.items():
            total[parity] = total.get(parity, 0) + half * Fraction(part if literal & 1 else -part)
    largest = max((abs(weight) for _, weight in summands if isinstance(weight, float)), default=0)
    noise = min(_NOISE * largest, _MAX_NOISE)
    return {parity: float(part) for parity, part in total.items() if abs(part) > noise}, rest


def spectrum_of_values(values: Array) -> Array:
    """The same for a table, as an array by mask."""
    spectrum = walsh(values) / len(values)
    if values.dtype.kind == "f":
        spectrum[np.abs(spectrum) <= _NOISE * np.abs(values).max()] = 0
    return spectrum


def sparse(spectrum: Array, name: str, most: int = MAX_OBSERVABLE_TERMS) -> Spectrum:
    """The coefficients that are not 0."""
    check_terms(int(np.count_nonzero(spectrum)), name, most)
    masks = np.flatnonzero(spectrum)
    return dict(zip(masks.tolist(), spectrum[masks].tolist()))


def check_terms(count: int, name: str, most: int = MAX_OBSERVABLE_TERMS) -> None:
    """Refuses a spectrum that is too long."""
    if count > most:
        raise TsaiKuoError(
            f"{name} has {count:,} Pauli terms, and the limit is {most:,}. "
            "Measure qml.probs or samples of its inputs, and weigh the function's values by those."
        )


def _combined(node: Binary, signs: dict[int, Spectrum | None]) -> Spectrum | None:
    first, second = signs[node.first >> 1], signs[node.second >> 1]
    if first is None or second is None or len(first) * len(second) > 4 * _MAX_TERMS:
        return None
    first, second = (
        {parity: -part for parity, part in side.items()} if literal & 1 else side
        for side, literal in ((first, node.first), (second, node.second))
    )
    terms = [(p ^ q, a * b) for p, a in first.items() for q, b in second.items()]
    if node.kind == AND:
        terms = [
            (0, 0.5),
            *((p, a / 2) for p, a in (*first.items(), *second.items())),
            *((p, -a / 2) for p, a in terms),
        ]
    result: Spectrum = {}
    for parity, part in terms:
        result[parity] = result.get(parity, 0) + part
    result = {parity: part for parity, part in result.items() if part}
    return result if len(result) <= _MAX_TERMS else None


def _tabulated(nodes: Sequence[Node], m: int, index: int, support: int, known: dict[int, Any]) -> Spectrum:
    """`known` are the columns over the same support so far, without which a long chain would take quadratic time."""
    bits = list(bits_of(support))
    known |= {0: 0} | {m - bit: variable(place, len(bits)) for place, bit in enumerate(bits)}
    [column] = extend(known, nodes, [2 * index], on_columns(1 << len(bits)))
    spectrum = spectrum_of_values(1 - 2 * unpack(column, 1 << len(bits)).astype(np.int64))
    return {scatter(parity, bits): part for parity, part in enumerate(spectrum.tolist()) if part}
