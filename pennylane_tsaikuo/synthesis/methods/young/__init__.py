"""Method "young": settles one wire at a time, on the rows that matter only.

A stage XORs a function of the other wires onto one wire. One stage on each side makes any permutation
leave that wire alone (De Vos and Van Rentergem), so 2t - 1 stages do for t wires. The embedding's freedom
saves many: an output that can be made directly takes one stage, on whichever wire suits, and so does a
garbage wire, whose value need only tell the rows apart. O(t * 2^t), besides the ESOPs.

A swap of two wires takes all three stages:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> print(tsaikuo_oracle([0, 2, 1, 3], preserve=0, method="young").circuit)
T(10,00,01)
T(01,00,10)
T(10,00,01)
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....bits.columns import Array, bits_of
from ....circuits.circuit import Gate
from ....circuits.embedding import wire_mask
from ....limits import MAX_IN_PLACE_WIRES, check_gate_count
from ....lowering.objectives import weights
from ...peephole import simplify
from ...problem import Attempt, Candidate, Method, Problem
from ..xor_form import move_wire
from .colouring import nearest_colouring, partners, simplest_colouring, two_colour
from .single_target import Stage, stage_cost, stage_gates, stage_through

_MAX_ELIMINATED_WIDTH = 9
_MAX_SEARCHED_WIDTH = 12
_MAX_SIMPLIFIED_GATES = 2000


@dataclass(frozen=True)
class _Rows:
    """Each row's state before and after the part still to be made, which must settle the `open` wires.

    After it, the `garbage` wires may hold anything; there `ends` reads 0.
    """

    width: int
    starts: Array
    ends: Array
    open: int
    garbage: int


class _Step(NamedTuple):
    """Settles `wire` at `colours`, which end on the wire `slot`."""

    wire: int
    slot: int
    colours: Array


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """Circuits in place."""
    rng = attempt.rng()
    rows = _specified_rows(problem)
    before: list[Gate] = []
    after: list[Gate] = []
    steps = 0 if attempt.round == 0 else (3 if problem.objective == "cnots" else 20) * attempt.round
    noise = rng.choice([0.2, 0.5, 1.0]) if attempt.number else 0.0
    while rows.open and len(rows.starts):
        if attempt.round == 0:
            step = next(_steps(rows, rng, thorough=False))
        else:
            step = min(
                _steps(rows, rng, thorough=True),
                key=lambda step: (_cost(rows, step, problem) + 1) * (1 + noise * rng.random()),
            )
        first, last = _stages(rows, step)
        made = len(before) + len(after)
        before += stage_gates(first, problem.objective, rng, steps, attempt.number % 2 == 1)
        after += _moves(rows, step)[::-1]
        if last:
            after += stage_gates(last, problem.objective, rng, steps, attempt.number % 2 == 1)[::-1]
        # The steps to come are seldom much shorter than this one, so a hopeless circuit is refused early.
        total = len(before) + len(after)
        check_gate_count(total + (total - made) * (rows.open.bit_count() - 1) * 3 // 4)
        rows = _settled(rows, step)
    gates = before + after[::-1]
    return [Candidate(simplify(gates) if len(gates) < _MAX_SIMPLIFIED_GATES else gates)]


def _specified_rows(problem: Problem) -> _Rows:
    assert problem.layout is not None
    t = problem.width
    sources, images, masks = problem.embedding(settle_blanks=True)
    preserved = wire_mask(problem.layout.preserved, t)
    kept = masks != preserved
    return _Rows(t, sources[kept], images[kept], ((1 << t) - 1) ^ preserved, wire_mask(problem.layout.garbage, t))


def _steps(rows: _Rows, rng: random.Random, thorough: bool) -> Iterator[_Step]:
    """Steps of one stage first."""
    wires = list(bits_of(rows.open))
    left = {wire: partners(rows.starts & ~(1 << wire)) for wire in (wires if thorough or rows.garbage else [])}
    everyone = np.arange(len(rows.starts))
    for slot in bits_of(rows.open & ~rows.garbage):
        wanted = rows.ends >> slot & 1
        for wire in sorted(left, key=lambda wire: wire != slot) if left else [slot]:
            if _can_take(rows, wire, wanted, left.get(wire), everyone):
                yield _Step(wire, slot, wanted)
    for wire in sorted(wires, key=lambda wire: not rows.garbage >> wire & 1):
        start_partners = left[wire] if left else partners(rows.starts & ~(1 << wire))
        sides = [(_without(rows.starts, wire), rows.starts >> wire & 1)]
        if rows.garbage:
            slot = wire if rows.garbage >> wire & 1 else next(bits_of(rows.garbage))
            for colours in _spare_colourings(rows, wire, start_partners, thorough):
                yield _Step(wire, slot, colours)
            end_partners = _crowded_pairs(rows, sides[0][1], start_partners)
        else:
            slot, end_partners = wire, partners(rows.ends & ~(1 << wire))
            sides.append((_without(rows.ends, wire), rows.ends >> wire & 1))
        colours, components = two_colour(start_partners, end_partners)
        for _, bits in sides:
            yield _Step(wire, slot, nearest_colouring(colours, components, bits))
        if thorough and rows.width <= _MAX_ELIMINATED_WIDTH:
            rng.shuffle(sides)
            yield _Step(wire, slot, simplest_colouring(colours, components, sides, rows.width - 1))


def _can_take(rows: _Rows, wire: int, colours: Array, partner: Array | None, everyone: Array) -> bool:
    """True if rows that differ only on the wire have different colours."""
    if partner is None:
        return bool(np.bincount(rows.starts & ~(1 << wire) | colours << wire).max() == 1)
    return bool(((colours != colours[partner]) | (partner == everyone)).all())


def _spare_colourings(rows: _Rows, wire: int, partner: Array, thorough: bool) -> Iterator[Array]:
    """The wire as it is, or with one other XORed in, where that already splits the rows well enough."""
    room = 1 << (rows.garbage.bit_count() - 1)
    classes = np.unique(rows.ends, return_inverse=True)[1]
    for other in [None, *(range(rows.width) if thorough else [])]:
        colours = (rows.starts >> wire ^ (0 if other is None else rows.starts >> other)) & 1
        if other != wire and np.bincount(2 * classes + colours).max() <= room:
            yield colours
            return


def _crowded_pairs(rows: _Rows, bits: Array, start_partners: Array) -> Array:
    """Pairs up just enough rows of each end for neither colour to overflow, unlike rows where it can."""
    room = 1 << (rows.garbage.bit_count() - 1)
    order = np.lexsort((start_partners, bits, rows.ends))
    _, first, classes, counts = np.unique(rows.ends[order], return_index=True, return_inverse=True, return_counts=True)
    rank = np.arange(len(order)) - first[classes]
    low = np.flatnonzero(rank < (counts - room)[classes])
    high = (first + counts - 1)[classes[low]] - rank[low]
    result = np.arange(len(order))
    result[order[low]], result[order[high]] = order[high], order[low]
    return result


def _without(states: Array, wire: int) -> Array:
    return states >> (wire + 1) << wire | states & ((1 << wire) - 1)


def _stages(rows: _Rows, step: _Step) -> tuple[Stage, Stage | None]:
    wire, slot, colours = step
    first = stage_through(_without(rows.starts, wire), colours ^ rows.starts >> wire & 1, wire, rows.width)
    changes = colours ^ rows.ends >> slot & 1
    if rows.garbage or not changes.any():
        return first, None
    return first, stage_through(_without(rows.ends, wire), changes, wire, rows.width)


def _moves(rows: _Rows, step: _Step) -> list[Gate]:
    """CNOTs after which the wire and its slot have changed places; garbage need not arrive whole."""
    wire, slot = 1 << step.wire, 1 << step.slot
    if wire == slot or (rows.garbage & wire and rows.garbage & slot):
        return []
    if rows.garbage & (wire | slot):
        return move_wire(wire, slot) if rows.garbage & wire else move_wire(slot, wire)
    return [*move_wire(wire, slot), Gate(slot, 0, wire)]


def _cost(rows: _Rows, step: _Step, problem: Problem) -> float:
    cost = sum(stage_cost(stage, problem.objective) for stage in _stages(rows, step) if stage)
    return cost + len(_moves(rows, step)) * weights(problem.objective, rows.width + 1, "flip")[1]


def _settled(rows: _Rows, step: _Step) -> _Rows:
    wire, slot, colours = step
    ends = rows.ends & ~(1 << slot) | (rows.ends >> wire & 1) << slot
    garbage = rows.garbage & ~(1 << slot) | (rows.garbage >> wire & 1) << slot
    others = ~(1 << wire)
    return replace(
        rows,
        starts=rows.starts & others | colours << wire,
        ends=ends & others | colours << wire,
        open=rows.open & others,
        garbage=garbage & others,
    )


def _attempts(problem: Problem, round: int) -> int:
    if problem.width > _MAX_SEARCHED_WIDTH + round - 1:
        return 0
    if problem.width <= 4 and problem.objective == "cnots":
        return 4 * round**2  # The beam search leads here.
    return round**2 * (10 if problem.width <= 7 else 6 if problem.width <= 9 else 2 if problem.width <= 10 else 1)


def _refusal(problem: Problem) -> str | None:
    if not problem.in_place:
        return "it makes only oracles with xor=False"
    if problem.width > MAX_IN_PLACE_WIRES:
        return f"it takes {problem.width} wires, and the limit in place is {MAX_IN_PLACE_WIRES}"
    return None


METHOD = Method(run, _attempts, _refusal)
