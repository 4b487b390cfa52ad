"""Adds one row to a register in place, with the carries on the row's own wires (Cuccaro et al. 2004).

Action: register += row + carry, modulo its size. Every other wire is left as it was.
Cost: 10 CNOTs and 8 T for a place that has a bit, and one wire in all unless a carry comes in. A place whose bit is
constant takes 7 CNOTs, 8 T and a wire of its own.

>>> machine = Machine(6, 0, {})
>>> add_row(machine, [0, 1, 2], [on(3), on(4), on(5)], ZERO)
>>> machine.width, sum(len(step.controls) == 2 for step in machine.steps)
(7, 3)
"""

from collections.abc import Callable, Sequence
from functools import partial

from ...circuits.program import CLEAN, LOOSE, UNDO
from ..parities import ZERO, Parity, on
from ..scheduling.machine import Machine


def add_row(machine: Machine, register: Sequence[int], row: Sequence[Parity], carry: Parity) -> None:
    """The register's wires are given lowest first. Each bit of the row, and the carry, is a wire or a constant."""
    on_the_way_back: list[Callable[[], None]] = []
    top = len(register) - 1
    for place, (wire, bit) in enumerate(zip(register, row)):
        if place == top or (wire in machine.zero and ZERO in (bit, carry)):
            machine.add_into(wire, bit.plus(carry))
            carry = ZERO
            continue
        # The last carry goes straight to the top wire, and so is never undone.
        target = register[top] if place + 1 == top else None
        step = _two_bits if bit.wires and carry.wires else _one_bit if bit.wires or carry.wires else _no_bit
        carry, back = step(machine, wire, bit, carry, target)
        on_the_way_back.append(back)
    for back in reversed(on_the_way_back):
        back()


Back = Callable[[], None]


def _no_bit(machine: Machine, wire: int, bit: Parity, carry: Parity, target: int | None) -> tuple[Parity, Back]:
    out = bit if bit == carry else on(wire)
    if target is not None:
        machine.add_into(target, out)
    return out if target is None else ZERO, partial(machine.add_into, wire, bit.plus(carry))


def _one_bit(machine: Machine, wire: int, bit: Parity, carry: Parity, target: int | None) -> tuple[Parity, Back]:
    """With a constant 0 the carry is an AND, and with a 1 an OR."""
    is_or = (carry if bit.wires else bit).negated
    factors = [on(wire, is_or), (bit if bit.wires else carry).but(is_or)]
    finish = partial(machine.add_into, wire, bit.plus(carry))
    if target is not None:
        machine.flip(target, factors)
        machine.add_into(target, ZERO.but(is_or))
        return ZERO, finish
    spare = machine.allocate()
    clean = CLEAN * (spare in machine.zero)
    machine.flip(spare, factors, LOOSE)

    def back() -> None:
        machine.flip(spare, factors, LOOSE | UNDO | clean)
        machine.free(spare)
        finish()

    return on(spare, is_or), back


def _two_bits(machine: Machine, wire: int, bit: Parity, carry: Parity, target: int | None) -> tuple[Parity, Back]:
    """The carry is bit ^ (wire ^ bit)(carry ^ bit)."""
    plain = Parity(bit.wires)
    machine.add_into(wire, plain)
    if target is not None:
        machine.flip(target, [on(wire, bit.negated), carry.plus(bit)])
        machine.add_into(target, bit)
        return ZERO, partial(machine.add_into, wire, carry.but(bit.negated))
    factors = [on(wire, bit.negated), carry.but(bit.negated)]
    machine.add_into(carry.wire, plain)
    machine.flip(bit.wire, factors, LOOSE)

    def back() -> None:
        machine.flip(bit.wire, factors, LOOSE | UNDO)
        machine.add_into(carry.wire, plain)
        machine.add_into(wire, carry.but(bit.negated))

    return bit, back
