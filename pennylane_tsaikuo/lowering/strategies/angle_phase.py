"""Lowers exp(i * angle * f) for an angle that is not known yet, so no term can be reduced by whole turns.

Each parity in f's Walsh spectrum is put on a wire and turned by its coefficient times the angle (Welch et al.
2014). A long cube has too many parities, and is a multi-controlled phase instead. For f = a + b - 2ab, or a ^ b:

>>> lower_rotation(Rotation(2, (((0b01, 0), 1), ((0b10, 0), 1), ((0b11, 0), -2))))
(('cx', 0, 1), ('t', 0, 1.0), ('cx', 0, 1))
"""

from functools import lru_cache

import numpy as np

from ...bits.columns import bits_of
from ...bits.cubes import Cube, length
from ...bits.spectra import walsh
from ...circuits.circuit import Rotation
from ...circuits.elementary import Op, Ops, count_cnots, on_each, within
from ...limits import check_cnot_count
from ..cleanup.cnot_merging import merge_cnots
from ..controls import multi_controlled
from ..controls.conditionally_clean import fold, on_folded
from ..diagonals.parity_networks import Terms, add_terms, network
from ..diagonals.phase_polynomials import MAX_SPECTRUM_WIDTH, cube_terms, spectrum_terms

# Up to this length a cube's own network is its cheapest circuit.
_SHORT = 4


@lru_cache(maxsize=64)
def lower_rotation(rotation: Rotation, zeroed: int = 0, borrowed: int = 0) -> tuple[Op, ...]:
    """One network for all cubes, or the long cubes one by one. Work wires lie above, zeroed first."""
    width = rotation.num_wires
    long = [(cube, weight) for cube, weight in rotation.terms if length(cube) > _SHORT - bool(zeroed)]
    apart = sum(_cost(length(cube), width, zeroed, borrowed) for cube, _ in long)
    ways = []
    if long and width <= MAX_SPECTRUM_WIDTH:
        spectrum = walsh(rotation.values())
        if (parities := int(np.count_nonzero(spectrum))) <= apart + 16 * len(rotation.terms):
            check_cnot_count(parities)
            ways.append(network(spectrum_terms(spectrum, 1.0, range(width)), "t"))
    if not ways or apart < count_cnots(ways[0]):
        check_cnot_count(int(apart))
        ways.append(_one_by_one(rotation, long, zeroed, borrowed))
    if zeroed:
        ways.append(list(lower_rotation(rotation, 0, zeroed + borrowed)))
    return tuple(min(ways, key=count_cnots))


def _cost(size: int, width: int, zeroed: int, borrowed: int) -> float:
    return 6 * size - 10 if zeroed else multi_controlled.phase(size, width + borrowed - size).cnots


def _one_by_one(rotation: Rotation, long: list[tuple[Cube, int]], zeroed: int, borrowed: int) -> Ops:
    width = rotation.num_wires
    terms: Terms = {}
    for cube, weight in sorted(set(rotation.terms) - set(long)):
        add_terms(terms, cube_terms(cube, weight))
    ops = merge_cnots(network(terms, "t"), coarse=False)
    for (ones, zeros), weight in long:
        wires = list(bits_of(ones | zeros))
        if zeroed:
            ands, pair = fold([(wire, ones >> wire & 1) for wire in wires], (width, 0))
            on_pair = multi_controlled.phase(2, 0).build([wire for wire, _ in pair], [], weight, "t")
            ops += on_folded(ands, pair, on_pair)
        else:
            spare = [wire for wire in range(width + borrowed) if wire not in wires]
            ops += within(
                on_each("x", zeros), multi_controlled.phase(len(wires), len(spare)).build(wires, spare, weight, "t")
            )
    return ops
