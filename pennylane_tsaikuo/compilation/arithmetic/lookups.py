"""A small table inside a wide circuit, by the table engine.

Action: each column on a new wire; or for a permutation whose inputs are not needed again, on the inputs' own wires.
Cost, on k inputs: as flips, up to 2^k CNOTs a column and no other wire. By unary iteration (Babbush et al. 2018),
a pair of Toffolis for each product that the columns share, on k - 1 more wires. In place, what synthesis finds.

>>> _cubes(0b1110, 2)
((0, 3), (0, 0))
"""

import random
from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import permutations

from ...bits.columns import algebraic_normal_form, all_rows, scatter, unpack_bits
from ...bits.cubes import Cube
from ...circuits.circuit import Gate
from ...circuits.conversion import steps_of
from ...circuits.embedding import plan_layout
from ...circuits.program import CLEAN, LOOKUP, LOOSE, UNDO, Step
from ...logic.table import TruthTable
from ...lowering.objectives import weights
from ...synthesis.cubes.minimise import minimise
from ...synthesis.problem import Problem
from ...synthesis.search import synthesise
from ..blocks.bench import Bench
from ..blocks.boxes import write_box
from ..boxes.finding import is_bijection
from ..parities import ONE, ZERO, Emitter, Parity, on
from ..scheduling.graph import Unit
from ..scheduling.machine import Machine
from ..strategy import Strategy
from .calls import Outputs, xor_results

_MAX_FLIPPED_INPUTS = 8
_MAX_PERMUTED_INPUTS = 8
_MAX_SEARCHED_INPUTS = 4
_REWRITING_STEPS = 4


def compute_lookup(machine: Machine, unit: Unit, strategy: Strategy, outputs: Outputs) -> bool:
    """Defines the unit's results. Says whether those in `outputs` were XORed onto their wires instead."""
    inputs = [machine.gathered(machine.take(form)) for form in unit.operands]
    is_own = all(len(bit.wires) == 1 and machine.host(bit) is not None for bit in inputs)
    if strategy.blocks and (outputs or not (strategy.lookups != "flips" and is_own and is_permutation(unit))):
        xor_results(machine, unit, inputs, outputs, partial(_look_up, address=inputs, columns=unit.columns))
        return True
    inputs = [machine.settle(bit) if len(bit.wires) != 1 else bit for bit in inputs]
    inputs = [
        machine.settle(bit) if any(bit.wires == other.wires for other in inputs[:k]) else bit
        for k, bit in enumerate(inputs)
    ]
    style = strategy.lookups
    if (
        style in ("in place", "searched")
        and is_permutation(unit)
        and all(machine.host(bit) is not None for bit in inputs)
    ):
        results = [machine.hold(on(wire)) for wire in permute(machine, unit.columns, inputs, style == "searched")]
    else:
        wires = [machine.allocate() for _ in unit.columns]
        if style == "unary" or len(inputs) > _MAX_FLIPPED_INPUTS:
            _by_products(machine, ONE, inputs, [algebraic_normal_form(c, len(inputs)) for c in unit.columns], wires)
        else:
            controls = tuple(2 * bit.wire + bit.negated for bit in inputs)
            for wire, column in zip(wires, unit.columns):
                machine.add(Step(LOOKUP, wire, controls, cubes=_cubes(column, len(inputs))))
        results = [machine.hold(on(wire)) for wire in wires]
    machine.release(*inputs)
    for place, result in enumerate(results):
        machine.define(unit.results.get(place, 0), result)
    return False


def _look_up(bench: Bench, targets: dict[int, int], address: Sequence[Parity], columns: Sequence[int]) -> None:
    write_box(bench, list(targets.values()), address, tuple(columns[place] for place in targets))


@lru_cache(maxsize=4096)
def _cubes(column: int, width: int) -> tuple[Cube, ...]:
    costs = weights("cnots", width + 1, "flip")
    return tuple(minimise(column, all_rows(width), width, costs, random.Random(0), _REWRITING_STEPS))


def _by_products(machine: Machine, held: Parity, inputs: Sequence[Parity], forms: list[int], wires: list[int]) -> None:
    """XORs held * each polynomial onto its wire. Bit M of a polynomial stands for the product of the inputs in M."""
    for wire, form in zip(wires, forms):
        if form & 1:
            machine.add_into(wire, held)
    for top, bit in enumerate(inputs):
        parts = [form >> (1 << top) & all_rows(top) for form in forms]
        if held == ONE and any(parts):
            _by_products(machine, bit, inputs[:top], parts, wires)
        elif sum(parts) == 1:
            machine.flip(wires[parts.index(1)], [held, bit])
        elif any(parts):
            spare = machine.allocate()
            clean = CLEAN * (spare in machine.zero)
            machine.flip(spare, [held, bit], LOOSE)
            _by_products(machine, on(spare), inputs[:top], parts, wires)
            machine.flip(spare, [held, bit], LOOSE | UNDO | clean)
            machine.free(spare)


def is_permutation(unit: Unit) -> bool:
    """True if the lookup is small, and can be undone."""
    return len(unit.operands) <= _MAX_PERMUTED_INPUTS and is_bijection(unit.columns, len(unit.operands))


def permute(machine: Emitter, columns: Sequence[int], inputs: Sequence[Parity], searches: bool) -> list[int]:
    """Changes the inputs' wires in place, and gives the one on which each column ends."""
    values, order, negated_inputs, negated_outputs = _standard_form(tuple(columns))
    wires = [inputs[place].wire for place in order]
    for place, bit in enumerate(inputs):
        machine.add_into(bit.wire, ZERO.but(bit.negated ^ negated_inputs >> place & 1))
    effort = int(searches and len(wires) <= _MAX_SEARCHED_INPUTS)
    for step in steps_of(_permutation(values, effort), len(wires)):
        controls = tuple(2 * wires[-1 - (control >> 1)] + (control & 1) for control in step.controls)
        machine.emit(wires[-1 - step.target], controls)
    for place, wire in enumerate(wires):
        machine.add_into(wire, ZERO.but(negated_outputs >> place & 1))
    return wires


@lru_cache(maxsize=1024)
def _standard_form(columns: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...], int, int]:
    """The least table under orders and negations of the inputs, so that each use of an S-box shares one search.

    Gives it, the input that is each of its bits, and the masks of the negated inputs and outputs.
    """
    count = len(columns)
    values = unpack_bits(columns, 1 << count).tolist()
    is_small = count <= _MAX_SEARCHED_INPUTS
    return min(
        (
            tuple(values[scatter(row, order) ^ mask] ^ values[mask] for row in range(1 << count)),
            order,
            mask,
            values[mask],
        )
        for order in (permutations(range(count)) if is_small else [tuple(range(count))])
        for mask in range(1 << count * is_small)
    )


@lru_cache(maxsize=256)
def _permutation(values: tuple[int, ...], effort: int) -> tuple[Gate, ...]:
    table = TruthTable.from_values(values)
    return synthesise(Problem(table, plan_layout(table, (), False), "toffolis"), "auto", effort, 0).circuit.gates
