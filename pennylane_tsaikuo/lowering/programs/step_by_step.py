"""The elementary gates of each step, and what they cost.

A loose Toffoli is Margolus's, at 3 CNOTs and 4 T, and onto a wire at 0 one S gate makes that exact. The step that
undoes it is the same gates backwards, so their stray phases cancel. Costs add up over the steps, with no search.

>>> pair = [Step(FLIP, 2, (0, 2), LOOSE), Step(FLIP, 3, (4,)), Step(FLIP, 2, (0, 2), LOOSE | UNDO)]
>>> tally(Program(4, 0, tuple(pair)))
Tally(cnots=7, t=8, measured_t=14, toffolis=2, gates=3)
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple

from ...bits.columns import bits_of, mask_of
from ...bits.cubes import Cube, length
from ...circuits.counting import measured_t_for, toffolis_for
from ...circuits.elementary import GLOBAL, Ops, count_cnots, count_t, inverse, on_wires, within
from ...circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOKUP,
    LOOSE,
    SIGN,
    TURN,
    UNDO,
    Addition,
    Program,
    Spectrum,
    Step,
    plain_steps,
)
from ...errors import TsaiKuoError
from ...limits import check_cnot_count
from ...logic.nodes import signed_digits
from ..controls import multi_controlled
from ..controls.cube_factoring import Planner
from ..diagonals.parity_networks import network
from ..diagonals.phase_polynomials import MAX_SPECTRUM_WIDTH
from ..strategies.cube_allocation import lower_flip
from .fourier_adder import add_by_rotations

# Past this many parities, each is made by itself rather than by a search for a shared network.
_MAX_NETWORK_TERMS = 3000


class Tally(NamedTuple):
    """`measured_t` is the T count if measurements undo clean Toffolis. `t` is infinite with no exact circuit."""

    cnots: float
    t: float
    measured_t: float
    toffolis: float
    gates: float


def lower_program(program: Program, coarse: bool, borrowed: int = 0) -> Ops:
    """Elementary gates on the program's positions; in Clifford+T if `coarse`. Borrowed wires follow the work wires."""
    counts = tally(program, borrowed)
    check_cnot_count(int(counts.cnots))
    if coarse and counts.t == math.inf:
        raise TsaiKuoError(
            f"This circuit has a gate on all its {program.width} wires, so it has no exact Clifford+T form there. "
            "It needs a spare wire in any state: pass one more in work_wires."
        )
    width = program.width + borrowed
    ops: Ops = []
    for step in program.steps:
        for part in plain_steps(step) if coarse and step.kind == ADD else (step,):
            forward = step_gates(part, width, coarse)
            ops += inverse(forward) if part.flags & UNDO else forward
    return ops


def step_gates(step: Step, width: int, coarse: bool) -> Ops:
    """The gates of one step, forwards."""
    kind, target, controls, flags, spread = step.kind, step.target, step.controls, step.flags, step.spread
    if kind == ADD:
        return _addition(step.addition, bool(flags & LOOSE))
    if kind == TURN:
        return _turn(step.spectrum)
    if len(controls) == 1 and target >= 0 and kind == FLIP:
        return [("cx", target, controls[0] >> 1), *[("x", target, 0)] * (controls[0] & 1)]
    wires = [control >> 1 for control in controls]
    if kind == LOOKUP:
        ops = on_wires(lookup_gates(step.cubes, len(wires), coarse), [*wires, target])
    elif len(wires) == 2 and target >= 0 and flags & (LOOSE | CLEAN):
        ops = _margolus(target, wires[0], [wires[1], *spread]) + [("p", target, -0.5)] * (not flags & LOOSE)
    elif len(wires) == 2 and target == SIGN:
        ops = within([("h", wires[0], 0)], [("cx", wires[0], wire) for wire in (wires[1], *spread)])
    else:
        used = {*wires, target}
        spare = list(islice((wire for wire in range(width) if wire not in used), len(wires)))
        plain = _gate(len(wires), target >= 0, bool(flags & LOOSE), len(spare), coarse)
        ops = on_wires(plain, [*wires, *[target] * (target >= 0), *spare])
        ops = within([("cx", wires[1], wire) for wire in spread], ops)
    opened: Ops = [("x", control >> 1, 0) for control in controls if control & 1]
    return opened + ops + opened if opened else ops


def _margolus(target: int, outer: int, middle: Sequence[int]) -> Ops:
    """Its middle CNOT is met once, so that control may be a parity for one more CNOT a wire."""
    half: Ops = [("h", target, 0), ("p", target, 0.25), ("cx", target, outer), ("p", target, -0.25)]
    return within(half, [("cx", target, wire) for wire in middle])


@cache
def _gate(controls: int, has_target: bool, loose: bool, spare: int, coarse: bool) -> Ops:
    """A gate with plain controls on the first wires, its target next, and then the spare wires."""
    wires = list(range(controls + has_target))
    others = range(len(wires), len(wires) + spare)
    if has_target and (loose or controls <= 1):
        return multi_controlled.flip(controls, spare, coarse).build(wires[:-1], controls, others)
    sign = multi_controlled.sign(len(wires), spare, coarse).build(wires, others)
    return within([("h", controls, 0)] * has_target, sign)


@lru_cache(maxsize=4096)
def lookup_gates(cubes: tuple[Cube, ...], count: int, coarse: bool) -> Ops:
    """The table engine's flip of wire `count` by a function of the wires before it."""
    return lower_flip(cubes, count, Planner(count + 1, coarse))


@lru_cache(maxsize=256)
def _addition(addition: Addition, loose: bool) -> Ops:
    return add_by_rotations(addition, loose)


@lru_cache(maxsize=16)
def _turn(spectrum: Spectrum) -> Ops:
    terms = {mask_of(parity): -2 * weight for parity, weight in spectrum if parity}
    terms[0] = math.fsum(weight for _, weight in spectrum)
    if len(terms) <= _MAX_NETWORK_TERMS or max(terms).bit_length() <= MAX_SPECTRUM_WIDTH:
        return network(terms, "t")
    ops: Ops = [("t", GLOBAL, terms.pop(0))]
    for parity, weight in terms.items():
        host, *others = bits_of(parity)
        ops += within([("cx", host, wire) for wire in others], [("t", host, weight)])
    return ops


@lru_cache(maxsize=32)
def tally(program: Program, borrowed: int = 0) -> Tally:
    """What the program costs under each target of `decompose_oracles`."""
    width = program.width + borrowed
    shapes = Counter(
        (len(step.controls), step.target >= 0, step.flags & (LOOSE | UNDO | CLEAN), len(step.spread))
        if step.kind == FLIP
        else step._replace(target=0, flags=step.flags & LOOSE)
        for step in program.steps
    )
    totals = [0.0] * len(Tally._fields)
    for shape, count in shapes.items():
        cost = (
            _cost(shape, width)
            if isinstance(shape, Step)
            else _flip_cost(*shape, min(width - shape[0] - shape[1], shape[0]))
        )
        totals = [total + count * part for total, part in zip(totals, cost)]
    return Tally(*(total if total == math.inf else int(total) for total in totals))


@cache
def _flip_cost(controls: int, has_target: bool, flags: int, spread: int, spare: int) -> Tally:
    size = controls + has_target
    toffolis = toffolis_for(size - 1)
    if size <= 2:
        return Tally(size // 2 + spread, 0, 0, 0, 1 + 2 * spread)
    if has_target and controls == 2 and flags & (LOOSE | CLEAN):
        return Tally(3 + spread, 4, measured_t_for(flags), 1, 1 + 2 * spread)
    is_loose = has_target and bool(flags & LOOSE)
    fine, coarse = (
        multi_controlled.flip(controls, spare, kind) if is_loose else multi_controlled.sign(size, spare, kind)
        for kind in (False, True)
    )
    t = math.inf if coarse.cnots == math.inf else count_t(_gate(controls, has_target, is_loose, spare, True))
    by_toffolis = 7 if size == 3 else 28 * (size - 3) * (1 if spare >= size - 3 else 2) if spare else math.inf
    return Tally(fine.cnots + 2 * spread, t, by_toffolis, toffolis, 1 + 2 * spread)


def _cost(step: Step, width: int) -> Tally:
    kind, flags = step.kind, step.flags
    if kind == TURN:
        return Tally(count_cnots(_turn(step.spectrum)), 0, 0, 0, 0)
    sizes = Counter(map(length, step.cubes) if kind == LOOKUP else _sizes(step.addition))
    parts = [(count, _flip_cost(size, True, flags, 0, min(width - size - 1, size))) for size, count in sizes.items()]
    plain = Tally(*(sum(count * cost[index] for count, cost in parts) for index in range(len(Tally._fields))))
    if kind == ADD:
        return plain._replace(cnots=count_cnots(_addition(step.addition, bool(flags & LOOSE))))
    fine, coarse = (lookup_gates(step.cubes, len(step.controls), kind) for kind in (False, True))
    return plain._replace(cnots=count_cnots(fine), t=count_t(coarse))


def _sizes(addition: Addition) -> Iterator[int]:
    """The number of controls of each gate in `plain_steps`."""
    width = len(addition.register)
    for wires, weight in ((), addition.constant), *addition.addends:
        yield from [1] * (2 * len(wires) - 2)
        for place, _ in signed_digits(weight, width):
            yield from range(bool(wires), width - place + bool(wires))
