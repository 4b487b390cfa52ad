"""Chooses the construction for a sum, and the register that takes it."""

from collections.abc import Mapping, Sequence

from ..scheduling.graph import Region, Unit, needs_of
from ..scheduling.machine import ZERO, Machine, Parity, on
from ..strategy import Infeasible, Strategy
from .accumulation import Compute, accumulate
from .carry_save import add_up
from .fourier import MAX_FOURIER_PLACES, add_by_rotations
from .heap import heap, taken, terms_in


def construction_for(unit: Unit, strategy: Strategy, wanted: int) -> str:
    """`wanted` is the number of places that are read."""
    bits = heap(unit.constant, unit.weights, unit.width)
    is_pair = max(map(len, bits[1:-1]), default=0) <= 2 and len(bits[0]) <= 3
    name = strategy.sums if not is_pair else strategy.carries if wanted <= 2 < unit.width else strategy.pairs
    if name == "fourier" and unit.width > MAX_FOURIER_PLACES:
        return "carry-save" if wanted <= 2 else "ripple"
    return name


def compute_sum(
    machine: Machine, unit: Unit, strategy: Strategy, compute: Compute, outputs: Mapping[int, tuple[int, int]]
) -> bool:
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
    regions = _deferred(unit, strategy, compute)
    terms, constant = dict(enumerate(unit.weights)), unit.constant
    register: list[int | None] = [None] * unit.width
    for index, weight in list(terms.items()):
        # A term that is not needed again becomes the register's first value, where it lies.
        place = weight.bit_length() - 1
        is_free = weight.bit_count() == 1 and register[place] is None and regions[index] is None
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
    else:
        bits = heap(constant, [terms.get(index, 0) for index in range(len(unit.operands))], len(register))
        is_long = len(terms_in(bits)) > 2 and max(map(len, bits)) > 2
        accumulate(machine, unit, regions, bits, register, strategy.chunk if is_long else 0, compute)
    machine.retire(needs_of((unit.operands[index] for index in terms), (regions[index] for index in terms)))
