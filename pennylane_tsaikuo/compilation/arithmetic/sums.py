"""Chooses the construction for a sum, and the register that takes it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial, reduce

from ..blocks.adders import Term, add_terms, xor_sum
from ..parities import ONE, ZERO, Parity, on
from ..scheduling.graph import Region, Unit, needs_of
from ..scheduling.machine import Machine
from ..strategy import Infeasible, Strategy
from .accumulation import Compute, accumulate
from .calls import Outputs, xor_results
from .carry_save import add_up
from .fourier import MAX_FOURIER_PLACES, add_by_rotations
from .heap import Heap, heap, taken, terms_in


def construction_for(unit: Unit, strategy: Strategy, wanted: int) -> str:
    """`wanted` is the number of places that are read."""
    if strategy.blocks:
        return "blocks"
    bits = heap(unit.constant, unit.weights, unit.width)
    is_pair = max(map(len, bits[1:-1]), default=0) <= 2 and len(bits[0]) <= 3
    name = strategy.sums if not is_pair else strategy.carries if wanted <= 2 < unit.width else strategy.pairs
    if name == "fourier" and unit.width > MAX_FOURIER_PLACES:
        return "carry-save" if wanted <= 2 else "ripple"
    return name


def compute_sum(machine: Machine, unit: Unit, strategy: Strategy, compute: Compute, outputs: Outputs) -> bool:
    """Defines the sum's bits. Says whether those in `outputs` were XORed onto their wires instead."""
    wanted = {place for place in unit.results if place not in outputs}
    name = construction_for(unit, strategy, len(unit.results))
    if name in ("carry-save", "cleared"):
        for region in dict.fromkeys(unit.regions):
            compute(region)
        bits = heap(unit.constant, unit.weights, unit.width)
        results = add_up(machine, taken(machine, unit.operands, bits), wanted, outputs)
        for place in wanted:
            machine.define(unit.results[place], results[place])
        return True
    if name == "blocks" and (len(wanted) <= 2 < unit.width or not wanted) and (rows := _two_rows(unit)):
        for region in dict.fromkeys(unit.regions):
            compute(region)
        _xor_two_rows(machine, unit, rows, outputs)
        return True
    regions = _deferred(unit, strategy, compute)
    terms, constant = dict(enumerate(unit.weights)), unit.constant
    register: list[int | None] = [None] * unit.width
    for index, weight in list(terms.items()):
        # A term that is not needed again becomes the register's first value, where it lies.
        place = weight.bit_length() - 1
        is_free = weight.bit_count() == 1 and register[place] is None and regions[index] is None
        is_free = is_free and index not in unit.controls
        if is_free and machine.would_have_host(unit.operands[index]):
            value = machine.settle(machine.take(unit.operands[index]))
            register[place] = value.wire
            machine.add_into(value.wire, ZERO.but(value.negated ^ (weight < 0)))
            machine.release(value)
            constant += min(terms.pop(index), 0)
    _add_into(machine, unit, name, regions, terms, constant, register, strategy, compute)
    for place, node in unit.results.items():
        machine.define(node, ZERO if (wire := register[place]) is None else machine.hold(on(wire)))
    return False


def _two_rows(unit: Unit) -> Heap | None:
    """The heap, if it is one addition. The top place only XORs its bits."""
    bits = heap(unit.constant, unit.weights, unit.width)
    is_pair = max(map(len, bits[1:-1]), default=0) <= 2 and len(bits[0]) <= 3
    return bits if is_pair and unit.width > 1 and not unit.controls else None


def _xor_two_rows(machine: Machine, unit: Unit, rows: Heap, outputs: Outputs) -> None:
    """The places that are read go straight to their outputs, or onto new wires."""
    *columns, top = held = [list(map(machine.gathered, column)) for column in taken(machine, unit.operands, rows)]
    columns = [[*sorted(column, key=lambda bit: not bit.wires), ZERO, ZERO, ZERO] for column in columns]
    left = [*(column[0] for column in columns), reduce(Parity.plus, top, ZERO)]
    right, carry = [column[1] for column in columns], columns[0][2]

    bits = [bit for column in held for bit in column]
    xor_results(machine, unit, bits, outputs, partial(xor_sum, left=left, right=right, carry=carry))


def add_exactly(
    machine: Machine,
    unit: Unit,
    terms: dict[int, int],
    constant: int,
    wires: Sequence[int],
    strategy: Strategy,
    compute: Compute,
    level: int,
) -> None:
    """Adds some of the terms to the given wires with no garbage, as steps of an outer level."""
    name = construction_for(unit, strategy, unit.width)
    if name == "carry-save" and machine.zero.issuperset(wires) and not unit.is_doubled:
        for region in dict.fromkeys(unit.regions):
            compute(region)
        columns = taken(machine, unit.operands, heap(constant, unit.weights, unit.width))
        # Held twice, no term can be changed in place.
        pinned = [machine.hold(bit) for column in columns for bit in column]
        with machine.at(level):
            for wire, bit in zip(wires, add_up(machine, columns, range(unit.width), wires=wires)):
                _must_be_only_on(machine, wire, bit, wires)
        machine.release(*pinned)
        return
    regions = _deferred(unit, strategy, compute)
    with machine.at(level):
        lowest = [machine.allocate()] if unit.is_doubled else []
        _add_into(machine, unit, name, regions, terms, constant, [*lowest, *wires], strategy, compute)
        for wire in lowest:
            machine.free(wire)


def _must_be_only_on(machine: Machine, wire: int, bit: Parity, wires: Sequence[int]) -> None:
    """The wires below it are final by now, so a bit that reads one of those cannot be finished."""
    if (wire not in bit.wires and wire not in machine.zero) or not (bit.wires - {wire}).isdisjoint(wires):
        raise Infeasible
    machine.add_into(wire, Parity(bit.wires - {wire}, bit.negated))


def _deferred(unit: Unit, strategy: Strategy, compute: Compute) -> list[Region | None]:
    """Computes the regions that the strategy does not leave for later, and gives the others."""
    if any(unit.regions) and strategy.chunk:
        return unit.regions
    for region in dict.fromkeys(unit.regions):
        compute(region)
    return [None] * len(unit.operands)


def _add_into(
    machine: Machine,
    unit: Unit,
    name: str,
    regions: Sequence[Region | None],
    terms: dict[int, int],
    constant: int,
    register: list[int | None],
    strategy: Strategy,
    compute: Compute,
) -> None:
    if name == "fourier":
        register[:] = wires = [machine.allocate() if wire is None else wire for wire in register]
        add_by_rotations(machine, unit, regions, terms, constant, wires, strategy.chunk if any(regions) else 0, compute)
    elif name == "blocks":
        register[:] = wires = [machine.allocate() if wire is None else wire for wire in register]
        _add_blocks(machine, unit, regions, terms, constant, wires, strategy.chunk, compute)
    else:
        bits = heap(constant, [terms.get(index, 0) for index in range(len(unit.operands))], len(register))
        is_long = len(terms_in(bits)) > 2 and max(map(len, bits)) > 2
        accumulate(machine, unit, regions, bits, register, strategy.chunk if is_long else 0, compute)
    machine.retire(needs_of((unit.operands[index] for index in terms), (regions[index] for index in terms)))


def _add_blocks(
    machine: Machine,
    unit: Unit,
    regions: Sequence[Region | None],
    terms: dict[int, int],
    constant: int,
    register: list[int],
    chunk: int,
    compute: Compute,
) -> None:
    """The terms that are there make one block. With `chunk`, those still to be computed come a row at a time."""
    parts: list[list[int]] = [[]]
    rows: dict[Region | None, int] = {None: 0}
    heights: Counter[int] = Counter()
    for index, weight in terms.items():
        if regions[index] not in rows:
            heights[place := weight & -weight] += 1
            rows[regions[index]] = heights[place] * (chunk == 1 and not unit.controls)
            parts += [[] for _ in range(rows[regions[index]] + 1 - len(parts))]
        parts[rows[regions[index]]].append(index)
    for part in [part for part in parts if part] or [[]]:
        with machine.scope(needs_of((unit.operands[index] for index in part), (regions[index] for index in part))):
            for region in dict.fromkeys(regions[index] for index in part):
                compute(region)
            values = {index: machine.take(unit.operands[index]) for index in part}
            added = [
                Term(values[index], terms[index], values[unit.controls[index]] if index in unit.controls else ONE)
                for index in part
                if terms[index]
            ]
            with machine.effect():
                build = partial(add_terms, register=register, constant=constant, terms=added)
                machine.add_block(build, values.values(), register)
        constant = 0
