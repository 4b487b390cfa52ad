"""Method "exact": shortest paths through all 40,320 permutations of three wires.

It proves the least "gates" and the least "toffolis". CNOTs are no sum over gates, so for them it only
proposes its shortest circuits.

The search is that of Shende et al. (2003). An increment:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> print(tsaikuo_oracle(lambda x: (x + 1) % 8, bits=3, preserve=0, method="exact").circuit)
T(011,000,100)
T(000,000,001)
T(000,001,010)
"""

from functools import cache
from itertools import permutations, product

import numpy as np

from ...bits.columns import Array
from ...circuits.circuit import Circuit, Gate
from ...lowering.objectives import cost, weights
from ..problem import Attempt, Bound, Candidate, Method, Problem

_MAX_WIDTH = 3
_PROPOSED = 4


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """Any oracle on up to three wires but a phase oracle."""
    images, gates, successors = _group(problem.width)
    distance, steps = _distances(problem.width, problem.objective)
    sources, wanted, masks = problem.embedding()
    fitting = np.flatnonzero(((images[:, sources] ^ wanted) & masks == 0).all(axis=1))
    nearest = fitting[np.argsort(distance[fitting], kind="stable")]
    rng = attempt.rng()
    candidates = []
    for index in range(_PROPOSED if attempt.round else 1):
        node, path = nearest[index % len(nearest) if problem.objective == "cnots" else 0], []
        while distance[node]:
            last = rng.choice(np.flatnonzero(distance[successors[:, node]] + steps == distance[node]).tolist())
            path.append(gates[last])
            node = successors[last, node]
        # An XOR oracle's don't-cares were fixed at 0, so other values might do better.
        proven = problem.objective != "cnots" and (problem.in_place or not any(problem.table.blanks))
        bound = (
            Bound(problem.objective, cost(Circuit(problem.width, tuple(path)), problem.objective)) if proven else None
        )
        candidates.append(Candidate(path[::-1], bound))
    return candidates


@cache
def _group(width: int) -> tuple[Array, list[Gate], Array]:
    """Every permutation in sorted order, every gate, and where each gate takes each permutation."""
    size = 1 << width
    images = np.array(list(permutations(range(size))), np.int8)
    digits = size ** np.arange(size)[::-1]
    gates = [
        Gate(ones, zeros, 1 << wire)
        for wire, ones, zeros in product(range(width), range(size), range(size))
        if not ones & zeros and not (ones | zeros) >> wire & 1
    ]
    codes = images @ digits
    successors = [np.searchsorted(codes, Circuit(width, (gate,)).permutation()[images] @ digits) for gate in gates]
    return images, gates, np.array(successors)


@cache
def _distances(width: int, objective: str) -> tuple[Array, Array]:
    """Bellman-Ford from the identity. The weights' tie-breaking parts never add up to a whole gate."""
    images, gates, successors = _group(width)
    steps = np.array([round(64 * weights(objective, width, "flip")[gate.controls.bit_count()]) for gate in gates])
    distance = np.full(len(images), 1 << 20, np.int32)
    distance[0] = 0
    before = None
    while before != (before := int(distance.sum())):
        for successor, step in zip(successors, steps.tolist()):
            np.minimum(distance, distance[successor] + step, out=distance)
    return distance, steps


def _refusal(problem: Problem) -> str | None:
    if problem.layout is None:
        return "it makes no phase oracles"
    return f"it takes at most {_MAX_WIDTH} wires" if problem.width > _MAX_WIDTH else None


METHOD = Method(run, lambda problem, round: int(problem.objective == "cnots"), _refusal)
