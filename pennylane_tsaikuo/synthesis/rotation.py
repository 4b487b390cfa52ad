"""Writes an integer function as a weighted sum of cubes, for exp(i * angle * f).

Its polynomial suits sums of local costs, and a decision tree suits functions that are mostly constant.

>>> synthesise_rotation(TruthTable.from_values([0, 1, 1, 2]), signed=False).terms
(((1, 0), 1), ((2, 0), 1))
"""

import numpy as np

from ..bits.columns import Array
from ..bits.cubes import Cube, length
from ..bits.spectra import polynomial
from ..checking.table_to_circuit import find_rotation_fault
from ..circuits.circuit import Rotation
from ..errors import internal_fault
from ..limits import MAX_GATES, check_gate_count, check_phase_bits
from ..logic.table import TruthTable


def synthesise_rotation(table: TruthTable, signed: bool) -> Rotation:
    """The checked rotation with the fewer literals. Don't-cares read 0. O(m * 2^m)."""
    values = integer_values(table, signed)
    coefficients = polynomial(values)
    monomials = np.flatnonzero(coefficients)
    terms = _tree(values, table.num_inputs, min(len(monomials), MAX_GATES))
    if terms is None or sum(length(cube) for cube, _ in terms) >= np.bitwise_count(monomials).sum():
        check_gate_count(len(monomials))
        terms = [((ones, 0), weight) for ones, weight in zip(monomials.tolist(), coefficients[monomials].tolist())]
    rotation = Rotation(table.num_inputs, tuple(terms))
    if fault := find_rotation_fault(rotation, values, table.inputs):
        raise internal_fault(f"The phase circuit failed its check: {fault}")
    return rotation


def integer_values(table: TruthTable, signed: bool) -> Array:
    """The table's values. A tuple counts as its bits joined."""
    check_phase_bits(table.name, table.num_outputs)
    values, top = np.asarray(table), table.num_outputs - 1
    return values - (values >> top << top + 1) if signed and not table.returns_tuple else values


def _tree(values: Array, width: int, most: int) -> list[tuple[Cube, int]] | None:
    """The usual value everywhere, and a disjoint cube for each block that differs; None past `most` cubes."""
    usual = int(np.partition(values, len(values) // 2)[len(values) // 2])
    terms = [((0, 0), usual)] if usual else []
    blocks, ones, zeros = (values - usual)[None], np.zeros(1, np.int64), np.zeros(1, np.int64)
    for bit in reversed(range(width)):
        low, high = blocks[:, : 1 << bit], blocks[:, 1 << bit :]
        splits = (low != high).any(axis=1)
        blocks = np.concatenate([low, high[splits]])
        ones, zeros = (
            np.concatenate([ones, ones[splits] | 1 << bit]),
            np.concatenate([zeros | splits << bit, zeros[splits]]),
        )
        kept = blocks.any(axis=1)
        blocks, ones, zeros = blocks[kept], ones[kept], zeros[kept]
        if len(blocks) > most:
            return None
    return terms + list(zip(zip(ones.tolist(), zeros.tolist()), blocks[:, 0].tolist()))
