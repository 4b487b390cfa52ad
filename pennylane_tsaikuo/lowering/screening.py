"""A guess at a circuit's lowered CNOTs, at a small part of the price of lowering it. It only ranks circuits.

Each stage counts as the cheaper of its factored cubes and its parities; no network is laid out.

>>> from pennylane_tsaikuo.circuits.circuit import Gate
>>> guess_cnots(Circuit(4, (Gate(0b0011, 0, 0b0100), Gate(0b1100, 0, 0), Gate(0b0011, 0, 0b0100))))
7.0
"""

from collections import defaultdict
from collections.abc import Sequence

from ..bits.cubes import Cube, length, support
from ..circuits.circuit import Circuit
from .controls.cube_factoring import Planner, planner_for
from .diagonals.phase_polynomials import count_parities
from .strategies.uncompute_pairs import find_stages, hadamard_view

_MAX_COUNTED_WIDTH = 12
_MAX_PLANNED_CUBES, _MAX_PLANNED_WIDE_CUBES = 24, 200
_USUAL_FACTORING = 0.4


def guess_cnots(circuit: Circuit) -> float:
    """The guess."""
    width = circuit.num_wires
    hubs, gates = hadamard_view(circuit.gates, width) or (0, circuit.gates)
    planner, total = planner_for(width, False), 0.0
    for stage in find_stages(gates, width):
        if stage.is_linear:
            total += sum(map(length, stage.cubes))
        elif stage.target:
            total += _guess("flip", list(stage.cubes), 0, planner)
        else:
            by_hub = defaultdict(list)
            for ones, zeros in stage.cubes:
                by_hub[(ones | zeros) & hubs].append((ones, zeros))
            total += sum(_guess("sign", cubes, hub, planner) for hub, cubes in by_hub.items())
    return total


def _guess(kind: str, cubes: Sequence[Cube], hub: int, planner: Planner) -> float:
    if not cubes:
        return 0.0
    width = support(cubes).bit_count()
    if width > _MAX_COUNTED_WIDTH and len(cubes) > _MAX_PLANNED_WIDE_CUBES:
        return min(_USUAL_FACTORING * planner.unfactored(kind, cubes), 2.0**width)
    is_counted = len(cubes) > 1 and width <= _MAX_COUNTED_WIDTH
    if is_counted and len(cubes) > _MAX_PLANNED_CUBES:
        factored = planner.unfactored(kind, cubes)
    else:
        factored = planner.plan(kind, cubes).cnots
    return min(factored, count_parities(cubes, kind == "flip", False) + 1) if is_counted else factored
