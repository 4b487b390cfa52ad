"""Adds to a register in the Fourier basis (Draper 2000), at about one CNOT for each pair of an addend and a wire.

Between Hadamards, wire k of the register is turned by (what lies below it before + the addends - what lies below it
after) / 2^k half turns. Each turn is a phase on the parity of two wires, which alone takes two CNOTs. Here many wires
step together from one partner to the next, by the difference of the two, which takes one. O(width * addends).

>>> from pennylane_tsaikuo.circuits.elementary import count_cnots
>>> ones = tuple(Addend((wire,), 1) for wire in range(32))
>>> count_cnots(add_by_rotations(Addition(tuple(range(32, 38)), 0, ones, frozenset(range(32, 38))), loose=False))
261
"""

from collections.abc import Iterator, Sequence

from ...circuits.elementary import Ops, inverse
from ...circuits.program import Addend, Addition


def add_by_rotations(addition: Addition, loose: bool) -> Ops:
    """The addition, exactly; or if `loose`, up to a phase on each state."""
    register = addition.register
    ops: Ops = [] if addition.continues else inverse(_closing(register, addition.zero, loose))
    ops += [("p", wire, _half_turns(addition.constant, place)) for place, wire in enumerate(register)]
    for batch in _batches([addend for addend in addition.addends if addend.weight % (1 << len(register))]):
        gathered: Ops = [
            ("cx", host, wire) for host, addend in reversed(batch) for wire in addend.wires if wire != host
        ]
        ops += gathered + _turns(register, [(host, addend.weight) for host, addend in batch]) + gathered[::-1]
    return ops if addition.is_continued else ops + _closing(register, frozenset(), loose)


def _half_turns(weight: int, place: int) -> float:
    return weight % (2 << place) / (1 << place)


def _batches(addends: list[Addend]) -> Iterator[list[tuple[int, Addend]]]:
    """Groups of addends that can all stand on wires at once, each with the wire that takes its parity."""
    waiting = sorted(addends, key=lambda addend: len(addend.wires))
    while waiting:
        batch, later, taken = [], [], set()  # type: ignore[var-annotated]
        for addend in waiting:
            host = next((wire for wire in addend.wires if wire not in taken), None)
            if host is None:
                later.append(addend)
            else:
                batch.append((host, addend))
                taken.update(addend.wires)
        yield batch
        waiting = later


def _product(wire: int, partner: int, angle: float) -> tuple[Ops, Ops]:
    """A phase where both are 1: the gates for the two as they are, and those for when `wire` holds their parity."""
    return [("p", wire, angle / 2), ("p", partner, angle / 2)], [("p", wire, -angle / 2)]


def _moved_on(walkers: Sequence[int], old: int, new: int) -> Ops:
    """From the parity with one partner to that with another."""
    if len(walkers) <= 2:
        return [("cx", walker, partner) for walker in walkers for partner in (old, new)]
    return [("cx", old, new), *(("cx", walker, old) for walker in walkers), ("cx", old, new)]


def _turns(register: Sequence[int], addends: list[tuple[int, int]]) -> Ops:
    """Each addend walks down the register as far as its lowest digit."""
    plain: Ops = []
    ops: Ops = [("cx", wire, register[-1]) for wire, _ in addends]
    for place in reversed(range(len(register))):
        for wire, weight in addends:
            apart, together = _product(wire, register[place], _half_turns(weight, place))
            plain += apart
            ops += together
        ops += [("cx", wire, register[place]) for wire, weight in addends if weight % (1 << place) == 0]
        addends = [(wire, weight) for wire, weight in addends if weight % (1 << place)]
        ops += _moved_on([wire for wire, _ in addends], register[place], register[place - 1])
    return _summed(plain) + ops


def _summed(phases: Ops) -> Ops:
    totals: dict[int, float] = {}
    for _, wire, angle in phases:
        totals[wire] = (totals.get(wire, 0) + angle) % 2
    return [("p", wire, angle) for wire, angle in totals.items()]


def _closing(register: Sequence[int], zero: frozenset[int], loose: bool) -> Ops:
    """The inverse Fourier transform: each wire, once read out, is taken off all those above it."""
    plain: Ops = []
    ops: Ops = []
    last = None
    for place, wire in enumerate(register):
        # After the Hadamard this last CNOT would be a CZ, which is only a phase.
        ops += [("cx", wire, last)] * (last is not None and not loose) + [("h", wire, 0)]
        if wire in zero or not (above := register[place + 1 :]):
            continue
        ops += [("cx", other, wire) for other in above] if last is None else _moved_on(above, last, wire)
        for high, other in enumerate(above, place + 1):
            (on_other, on_wire), together = _product(other, wire, -_half_turns(1 << place, high))
            plain.append(on_other)
            ops += [on_wire, *together]
        last = wire
    return _summed(plain) + ops
