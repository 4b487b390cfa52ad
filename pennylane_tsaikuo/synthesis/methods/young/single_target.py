"""A stage of an in-place circuit: one wire ^= a partly specified function of the others.

The free rows are filled in to shorten the ESOP. Flipping wire 2 where the others read 11, and not where they
read 00, takes one control:

>>> stage = stage_through(np.array([0b00, 0b11]), np.array([0, 1]), wire=2, width=3)
>>> stage_gates(stage, "cnots", random.Random(0), steps=0, conjugate=False)
[Gate(S=2, R=0, I=4)]
"""

import random
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....bits.columns import Array, cofactors, degree, pack
from ....circuits.circuit import Gate
from ....lowering.objectives import weights
from ...cubes.completion import complete
from ...cubes.conjugating import Conjugator
from ...cubes.kronecker import expand, sizes
from ...cubes.minimise import minimise

_MAX_CONJUGATED = 40


class Stage(NamedTuple):
    """The function is over the `width` - 1 other wires, in order."""

    column: int
    care: int
    wire: int
    width: int


def stage_through(points: Array, values: Array, wire: int, width: int) -> Stage:
    """The stage with these values at these points, free elsewhere."""
    column, care = np.zeros((2, 1 << (width - 1)), np.uint8)
    column[points], care[points] = values, 1
    return Stage(pack(column), pack(care), wire, width)


@lru_cache(maxsize=4096)
def stage_cost(stage: Stage, objective: str) -> float:
    """A quick estimate."""
    if not stage.column:
        return 0.0
    width = stage.width - 1
    column = complete(stage.column, stage.care, width)
    cubes, literals = (int(size[0]) for size in sizes([column], width))
    if objective != "cnots":
        return cubes if objective == "gates" else max(2 * literals - 3 * cubes, 0) + cubes / 16
    support = sum(low != high for low, high in (cofactors(column, bit, width) for bit in range(width)))
    # A dense stage is a parity network, which sparsifies better the lower the degree.
    density = (0.9, 0.75, 0.65, 0.5)[min(support - degree(column, width), 3)]
    return min(max(2.6 * literals - 2 * cubes, literals), density * 2**support + literals / 16)


def stage_gates(stage: Stage, objective: str, rng: random.Random, steps: int, conjugate: bool) -> list[Gate]:
    """Gates for the stage: a bare expansion if `steps` is 0, else rewritten and perhaps conjugated."""
    if not stage.column:
        return []
    width, costs = stage.width - 1, weights(objective, stage.width, "flip")
    if steps:
        cubes = minimise(stage.column, stage.care, width, costs, rng, steps)
    else:
        cubes = expand(complete(stage.column, stage.care, width), width)
    target = 1 << stage.wire
    # Adding the bits from the target up to themselves moves them up by one.
    above = -target
    cubes = [(ones + (ones & above), zeros + (zeros & above)) for ones, zeros in cubes]
    if conjugate and width > 2 and len(cubes) <= _MAX_CONJUGATED:
        gates = Conjugator(((1 << stage.width) - 1) ^ target, costs, costs, rng, noise=0.3).gates(cubes)
        return [gate if gate.I else gate._replace(I=target) for gate in gates]
    return [Gate(ones, zeros, target) for ones, zeros in cubes]
