"""A quick guess at the fewest CNOTs that a search could reach, to skip one that cannot win.

A search ends near the shorter of two things: an ESOP, perhaps after a linear change of the inputs, and the Walsh
spectrum. The guess is well below what either costs, but it is no proof.

>>> from pennylane_tsaikuo import TruthTable
>>> likely_least_cnots(Problem(TruthTable.from_marked([5], bits=12), None, "cnots"))
2
"""

import math

import numpy as np

from ..bits.columns import all_rows, unpack
from ..bits.spectra import walsh
from ..limits import TooLong
from .cubes.kronecker import expand
from .methods.conjugation.linearising import linearised
from .problem import Problem

_CNOTS_PER_CUBE, _CNOTS_PER_PARITY = 2, 0.4
_MAX_BITS = 1 << 22
_MAX_IN_PLACE_WIRES = 10


def likely_least_cnots(problem: Problem) -> float:
    """Infinite where the table is too large for the search to find anything."""
    table, m = problem.table, problem.table.num_inputs
    if not problem.has_room_to_xor:
        return 0 if problem.width <= _MAX_IN_PLACE_WIRES else math.inf
    if len(table) * table.num_outputs > _MAX_BITS:
        # Only a function with few ones or few zeros has a short ESOP for certain.
        return _CNOTS_PER_CUBE * sum(min(ones := column.bit_count(), len(table) - ones) for column in table.columns)
    parities = sum(np.count_nonzero(walsh(unpack(column, len(table)).astype(np.int32))) for column in table.columns)
    least = _CNOTS_PER_PARITY * parities
    plain = [(column, all_rows(m)) for column in table.columns]
    for functions in (plain, linearised(plain, m, 0.2)[1]):
        try:
            least = min(least, _CNOTS_PER_CUBE * sum(len(expand(column, m)) for column, _ in functions))
        except TooLong:
            continue
    return least
