"""Adds up a heap by full adders, each of which puts its carry on a new wire (Wallace 1964).

Action: the bits of the sum, with garbage left on the wires that the terms alone held.
Cost: 7 CNOTs, 4 T and one wire for each bit that the heap loses. A carry whose sum bit is not read takes 5 CNOTs, 4 T
and no wire, so a comparison is a chain of those (Cuccaro et al. 2004). Two rows leave no garbage.

>>> from pennylane_tsaikuo.compilation.scheduling.machine import Machine
>>> machine = Machine(3, 0, {})
>>> total, carry = add_up(machine, [[machine.hold(on(wire)) for wire in range(3)], []], {0, 1})
>>> len(total.wires), carry.wire, len(machine.steps)
(1, 3, 4)
"""

from collections.abc import Collection, Mapping, Sequence

from ..parities import ZERO, Parity, on
from ..scheduling.machine import Machine
from ..strategy import Infeasible


def add_up(
    machine: Machine,
    heap: Sequence[Sequence[Parity]],
    wanted: Collection[int],
    outputs: Mapping[int, tuple[int, int]] | None = None,
    wires: Sequence[int] | None = None,
) -> list[Parity]:
    """The held value of each place that is `wanted`, and 0 for the others. The heap's values are released.

    `outputs` has a (wire, negated) that a place is XORed onto instead. With `wires`, place k may use only wire k.
    """
    adder = _Adder(machine, wires)
    results = []
    carries: list[Parity] = []
    for place, own in enumerate(heap):
        bits = [bit for bit in (*carries, *own) if bit.wires]
        ones = sum(bit.negated for bit in (*carries, *own) if not bit.wires)
        constant, carries = Parity(ZERO.wires, ones & 1), [Parity(ZERO.wires, 1)] * (ones // 2)
        # A wire that one value alone holds takes the running sum.
        bits.sort(key=lambda bit: machine.host(bit) is None)
        total, others = bits[0] if bits else ZERO, bits[1:]
        if len(others) % 2:
            others, constant = [*others, constant], ZERO
        output = (outputs or {}).get(place)
        for index in range(0, len(others), 2):
            x, y = others[index : index + 2]
            is_last = index + 2 == len(others) and not constant.negated
            if place + 1 == len(heap):
                total = _xor(machine, _xor(machine, total, x), y)
            elif is_last and place not in wanted:
                carries.append(adder.carry(total, x, y, output))
                total, output = ZERO, None
            else:
                total, carry = adder.full(total, x, y, place)
                carries.append(carry)
        if constant.negated and place + 1 < len(heap):
            # A bit plus 1 carries that bit.
            carries.append(machine.hold(total))
        total = total.plus(constant)
        if output:
            machine.emit_value(total.but(output[1]), output[0], level=0)
        elif place not in wanted:
            machine.release(total)
        elif len(total.wires) > 2 and wires is None:
            # A long parity would grow with each sum that it passes through.
            total = machine.settle(total)
        results.append(total if place in wanted and not output else ZERO)
    return results


def _xor(machine: Machine, a: Parity, b: Parity) -> Parity:
    machine.release(a, b)
    return machine.hold(a.plus(b))


class _Adder:
    def __init__(self, machine: Machine, wires: Sequence[int] | None) -> None:
        self._machine, self._wires = machine, wires

    def _new(self, place: int) -> int:
        if self._wires is None:
            return self._machine.allocate()
        if self._wires[place] not in self._machine.zero:
            raise Infeasible
        return self._wires[place]

    def full(self, z: Parity, x: Parity, y: Parity, place: int) -> tuple[Parity, Parity]:
        """The sum and the carry, which is x ^ (z ^ x)(x ^ y)."""
        machine = self._machine
        x, y = sorted((machine.gathered(x), machine.gathered(y)), key=lambda bit: len(bit.wires))
        host = machine.host(z)
        host = self._new(place) if host is None else host
        mixed = z.plus(x)
        machine.add_into(host, Parity(mixed.wires - {host}))
        machine.flip(carry := self._new(place + 1), [on(host, mixed.negated), x.plus(y)])
        machine.add_into(carry, Parity(x.wires))
        machine.add_into(host, Parity(y.wires))
        machine.release(x, y, z)
        return machine.hold(on(host, mixed.negated ^ y.negated)), machine.hold(on(carry, x.negated))

    def carry(self, z: Parity, x: Parity, y: Parity, output: tuple[int, int] | None) -> Parity:
        """The carry alone, which is x ^ (z ^ x)(y ^ x). The sum goes to `output`, if there is one."""
        machine = self._machine
        bits = sorted(map(machine.gathered, (z, x, y)), key=lambda bit: (len(bit.wires), machine.host(bit) is not None))
        x, y, z = bits
        factors = [machine.hold(y.plus(x)), machine.hold(z.plus(x))]
        machine.release(y, z)
        factors = [machine.gathered(factor) for factor in factors]
        if output:
            with machine.at(0):
                machine.add_into(output[0], factors[0].plus(factors[1]).plus(x).but(output[1]))
        host = machine.host(x)
        host = machine.allocate() if host is None else host
        machine.flip(host, factors)
        machine.release(*factors)
        machine.release(x)
        return machine.gathered(machine.hold(Parity(x.wires | {host}, x.negated)))
