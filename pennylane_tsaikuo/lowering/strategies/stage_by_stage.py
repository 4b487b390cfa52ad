"""Lowers a circuit one stage at a time.

Half of a compute and uncompute pair may be off by a phase. Any other stage is a diagonal between Hadamards, and
neighbouring diagonals share one parity network. The paired Toffolis below take 3 CNOTs each, not 6:

>>> from pennylane_tsaikuo.circuits.circuit import Gate
>>> from pennylane_tsaikuo.lowering.strategies.uncompute_pairs import find_stages
>>> gates = [Gate(0b0011, 0, 0b0100), Gate(0b0100, 0, 0b1000), Gate(0b0011, 0, 0b0100)]
>>> count_cnots(lower_stagewise(find_stages(gates, 4), 0, Planner(4, coarse=False)))
7
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ...bits.columns import bits_of
from ...bits.cubes import Cube
from ...bits.linear import combine
from ...circuits.elementary import Ops, count_cnots, inverse, on_each, within
from ..cleanup.cnot_merging import merge_cnots
from ..controls.cube_factoring import Planner
from ..diagonals.parity_networks import Terms, add_terms, network
from .cube_allocation import lower_flip, lower_signs
from .uncompute_pairs import Stage

_MAX_POOLED_TERMS = 600


def lower_stagewise(stages: Sequence[Stage], hubs: int, planner: Planner) -> Ops:
    """The stages, exactly. `hubs` are as `lower_signs` takes them."""
    ops: Ops = []
    flips: dict[Stage, Ops] = {}
    for kind, run in groupby(stages, _kind):
        if kind == "phase polynomial":
            ops += _signs_and_cnots(list(run), hubs, planner)
        elif kind == "paired":
            for stage in run:
                ops += flip_of(stage, flips, planner)
        else:
            for targets, cubes in _layers(run):
                _, pooled, factored = lower_signs(cubes, targets, planner)
                ops += within(on_each("h", targets), pooled + factored)
    return ops


def flip_of(stage: Stage, flips: dict[Stage, Ops], planner: Planner) -> Ops:
    """A flip for the stage, kept in `flips` for the stage that undoes it."""
    if stage.undoes:
        return inverse(flips[stage.undoes])
    flips[stage] = lower_flip(list(stage.cubes), stage.wire, planner)
    return flips[stage]


def linear_gates(stage: Stage) -> Ops:
    """The X and CNOT gates of a linear stage."""
    controls, negated = _affine_function(stage)
    return [("cx", stage.wire, wire) for wire in bits_of(controls)] + on_each("x", stage.target * negated)


def _affine_function(stage: Stage) -> tuple[int, bool]:
    controls, negated = 0, False
    for ones, zeros in stage.cubes:
        controls, negated = controls ^ ones ^ zeros, negated ^ (not ones)
    return controls, negated


def _kind(stage: Stage) -> str:
    return "phase polynomial" if not stage.target or stage.is_linear else "paired" if stage.paired else "exact"


def _layers(stages: Iterable[Stage]) -> Iterable[tuple[int, list[Cube]]]:
    """Stages that don't read one another's targets, as one sign between Hadamards."""
    targets = reads = 0
    cubes: list[Cube] = []
    for stage in stages:
        if stage.reads & targets or stage.target & (reads | targets):
            yield targets, cubes
            targets, reads, cubes = 0, 0, []
        targets, reads = targets | stage.target, reads | stage.reads
        cubes += [(ones | stage.target, zeros) for ones, zeros in stage.cubes]
    yield targets, cubes


def _signs_and_cnots(stages: list[Stage], hubs: int, planner: Planner) -> Ops:
    """Each sign with its own network, or one network for all, after which many of the CNOTs cancel."""
    apart: Ops = []
    remainder: Ops = []
    pool: Terms = {}
    # What each wire holds: a parity of the wires as they were at the start, and a top bit for "plus 1".
    one = 1 << planner.width
    held = [1 << wire for wire in range(planner.width)]
    for stage in stages:
        if stage.target:
            controls, negated = _affine_function(stage)
            held[stage.wire] ^= combine(held, controls) ^ one * negated
            apart += linear_gates(stage)
            remainder += linear_gates(stage)
            continue
        terms, pooled, factored = lower_signs(list(stage.cubes), hubs, planner)
        apart += pooled + factored
        remainder += factored
        for parity, angle in terms.items() if len(stages) > 1 else ():
            moved = combine(held, parity)
            add_terms(pool, {0: angle, moved ^ one: -angle} if moved & one else {moved: angle})
    if not 1 < len(pool) <= _MAX_POOLED_TERMS:
        return apart
    ways = [merge_cnots(ops, planner.coarse) for ops in (apart, network(pool) + remainder)]
    return min(ways, key=count_cnots)
