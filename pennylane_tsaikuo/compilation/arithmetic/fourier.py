"""Adds a whole sum into one register by rotations (Draper 2000). `lowering/programs/fourier_adder.py` makes the gates.

Action: register += the sum, modulo its size, with no other wire.
Cost: about one CNOT for each term and each place from its lowest digit up, and width^2 / 2 for each change of basis.
A weight may have any number of digits for that, and the constant is free. Without rotations, as for Clifford+T, it
is a counter for each digit, which costs far more than the other constructions.

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> tsaikuo_oracle(lambda x: x.bit_count(), bits=32, xor=False).costs(work_wires=0).work_wires
0
"""

from collections.abc import Sequence

from ...circuits.program import ADD, SIGN, Addend, Addition, Step
from ..scheduling.graph import Region, Unit, needs_of
from ..scheduling.machine import Machine
from .accumulation import Compute

MAX_FOURIER_PLACES = 40


def add_by_rotations(
    machine: Machine,
    unit: Unit,
    regions: Sequence[Region | None],
    terms: dict[int, int],
    constant: int,
    register: list[int],
    chunk: int,
    compute: Compute,
) -> None:
    """`terms` has the weight of each operand to add. Those with regions are computed `chunk` regions at a time."""
    groups: dict[Region | None, list[int]] = {None: []}
    for index in terms:
        groups.setdefault(regions[index], []).append(index)
    ready, *deferred = groups.values()
    size = chunk or len(deferred) or 1
    parts = [[index for group in deferred[at : at + size] for index in group] for at in range(0, len(deferred), size)]
    parts = [ready] * bool(ready or not parts) + parts
    zero = frozenset(machine.zero.intersection(register))
    machine.zero -= zero
    for number, part in enumerate(parts):
        with machine.scope(needs_of((unit.operands[index] for index in part), (regions[index] for index in part))):
            for region in dict.fromkeys(regions[index] for index in part):
                compute(region)
            weights: dict[frozenset[int], int] = {}
            for index in part:
                wires, negated = machine.take(unit.operands[index])
                constant += terms[index] * negated
                weights[wires] = weights.get(wires, 0) + terms[index] * (1 - 2 * negated)
            addends = tuple(Addend(tuple(sorted(wires)), weight) for wires, weight in weights.items() if wires)
            is_continued = number + 1 < len(parts)
            constant, now = (constant, 0) if is_continued else (0, constant % (1 << len(register)))
            with machine.effect():
                addition = Addition(
                    tuple(register), now, addends, frozenset() if number else zero, number > 0, is_continued
                )
                machine.add(Step(ADD, SIGN, (), addition=addition))
            machine.rotations += len(register) * (len(addends) + len(register)) // 4
