"""Three ways to act on a product a*b, given gates that act on a and on b.

Lowering works with three strengths of gate for a boolean function g, each cheaper than the one before:

    sign   (-1)^g, exactly.
    turn   Z on a target where g holds, times some phase that depends on the controls alone.
    flip   X or Y on a target where g holds and I or Z elsewhere, times such a phase.

The stray phases must be undone later: by the same gates inverted, or all together by one diagonal.

From a CNOT and a CZ, the first gives Margolus's Toffoli, right but for a phase (Barenco et al. 1995, 6.2):

>>> from pennylane_tsaikuo.circuits.elementary import count_cnots, cz
>>> count_cnots(flip_of_product([("cx", 2, 0)], cz(1, 2), 2))
3
"""

from ...circuits.elementary import Ops, inverse, within


def flip_of_product(flip_a: Ops, turn_b: Ops, target: int) -> Ops:
    """Tilted, the flip becomes a reflection that takes Z to Y. Costs two flips and a turn."""
    return within(within([("h", target, 0), ("p", target, 0.25)], flip_a), turn_b)


def turn_of_product(turn_a: Ops, turn_b: Ops, target: int) -> Ops:
    """Exactly a controlled RZ(-pi), from reflections 45 degrees apart. Costs two turns of each."""
    hadamard: Ops = [("h", target, 0)]
    return commutator(within(hadamard, turn_a), within([("p", target, 0.25), *hadamard], turn_b))


def commutator(first: Ops, second: Ops) -> Ops:
    """For a flip and a turn on one borrowed wire this is the sign of the product, as XZ = -ZX."""
    return [*within(first, second), *inverse(second)]
