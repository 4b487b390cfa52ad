"""The cost model that synthesis minimises: real costs to choose by, and quick ones to search by."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from ..circuits.circuit import Circuit, Gate
from ..circuits.counting import toffolis_for, toffolis_in
from ..circuits.elementary import count_cnots
from .controls import multi_controlled
from .lower import lower

OBJECTIVES = ("cnots", "gates", "toffolis")


def cost(circuit: Circuit, objective: str) -> int:
    """The circuit's real cost. For "cnots" this lowers it."""
    if objective == "cnots":
        return count_cnots(lower(circuit))
    if objective == "gates":
        return len(circuit.gates)
    return toffolis_in(circuit.gates)


@cache
def weights(objective: str, width: int, kind: str) -> tuple[float, ...]:
    """What one "sign" or one "flip" costs on `width` wires, by its number of literals.

    A small part for each literal breaks ties towards the circuit that lowers better.
    """
    sizes = range(width + (kind == "sign"))
    if objective == "gates":
        return tuple(1 + size / 64 for size in sizes)
    if objective == "toffolis":
        return tuple(toffolis_for(size - (kind == "sign")) + (1 + size) / 64 for size in sizes)
    if kind == "sign":
        return tuple(multi_controlled.sign(size, width - size, False).cnots + 1 / 16 for size in sizes)
    return tuple(multi_controlled.flip(size, width - size - 1, False).cnots + 1 / 16 for size in sizes)


def estimate(gates: Sequence[Gate], width: int, objective: str) -> float:
    """A quick cost for ranking circuits of one kind: each gate by itself, a flip where it has a target."""
    sizes = Counter(("flip" if target else "sign", (ones | zeros).bit_count()) for ones, zeros, target in gates)
    return sum(weights(objective, width, kind)[size] * count for (kind, size), count in sizes.items())
