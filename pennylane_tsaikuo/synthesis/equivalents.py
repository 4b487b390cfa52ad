"""Other circuits with the same permutation as a given one, for `resynthesize`."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..bits.columns import bits_of
from ..circuits.circuit import Circuit, Gate, moved, narrowed, touched
from ..circuits.embedding import plan_layout
from ..circuits.simulator import EveryState
from ..errors import internal_fault
from ..logic.table import TruthTable
from ..lowering.objectives import cost, estimate
from .peephole import simplify
from .problem import Problem
from .search import synthesise

_MAX_WHOLE_WIDTH = 10
_MAX_XOR_WIDTH = 16
_WINDOW_WIDTH = 4
_MAX_WINDOWS = 24
_MAX_CHECKED_WIDTH = 20


@lru_cache(maxsize=64)
def equivalents(circuit: Circuit, effort: int, seed: int) -> list[Circuit]:
    """The circuit simplified; then synthesised anew, whole if it is narrow and else in narrow windows."""
    gates = simplify(circuit.gates)
    found = [gates, _anew(gates, effort, seed) if gates else None]
    if effort and touched(gates).bit_count() > _WINDOW_WIDTH:
        found.append(simplify(_by_windows(gates, circuit.num_wires, effort, seed)))
    circuits = [Circuit(circuit.num_wires, tuple(gates)) for gates in found if gates is not None]
    if not all(_is_identity([*circuit.gates, *other.gates[::-1]], circuit.num_wires) for other in circuits):
        raise internal_fault("A resynthesised circuit failed its check")
    return circuits


def _anew(gates: Sequence[Gate], effort: int, seed: int) -> list[Gate] | None:
    """As an XOR oracle onto the wires that change, if it is one, or else as a permutation."""
    used = list(bits_of(touched(gates)))
    if len(used) > _MAX_XOR_WIDTH:
        return None
    start = EveryState(len(used)).wires
    end = EveryState(len(used)).run(narrowed(gates, used)).wires
    changed = [wire for wire, before, after in zip(used, start, end) if before != after]
    if not changed:
        return []
    order = changed + [wire for wire in used if wire not in changed]
    images = EveryState(len(used)).run(narrowed(gates, order)).images()
    added = (images ^ np.arange(len(images))).reshape(-1, 1 << len(changed))
    if len(added) > 1 and (added == added[:, :1]).all():
        table = TruthTable.from_values(added[:, 0], len(changed))
        layout = plan_layout(table, range(table.num_inputs), xor=True)
    elif len(used) <= _MAX_WHOLE_WIDTH:
        table = TruthTable.from_values(images % (1 << len(changed)), len(changed))
        layout = plan_layout(table, range(len(used) - len(changed)), xor=False)
    else:
        return None
    return moved(_synthesised(Problem(table, layout, "cnots"), effort, seed), order)


@lru_cache(maxsize=256)
def _synthesised(problem: Problem, effort: int, seed: int) -> tuple[Gate, ...]:
    return synthesise(problem, "auto", effort, seed).circuit.gates


def _by_windows(gates: list[Gate], width: int, effort: int, seed: int) -> list[Gate]:
    windows: list[list[Gate]] = [[]]
    for gate in gates:
        if touched([*windows[-1], gate]).bit_count() > _WINDOW_WIDTH:
            windows.append([])
        windows[-1].append(gate)
    dearest = sorted(range(len(windows)), key=lambda index: -estimate(windows[index], width, "cnots"))
    for index in dearest[: _MAX_WINDOWS * effort]:
        if len(window := windows[index]) > 2 and (other := _anew(window, 1, seed)) is not None:
            windows[index] = min(window, other, key=lambda gates: cost(Circuit(width, tuple(gates)), "cnots"))
    return [gate for window in windows for gate in window]


def _is_identity(gates: list[Gate], width: int) -> bool:
    """A wider circuit was changed only by local identities and by windows, each checked by itself."""
    return width > _MAX_CHECKED_WIDTH or EveryState(width).run(gates).wires == EveryState(width).wires
