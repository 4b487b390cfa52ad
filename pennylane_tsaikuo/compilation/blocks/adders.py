"""Adding a row to a register, and XORing a sum or a comparison onto wires.

Action: register += row + carry, modulo its size, where a control holds. No garbage.
Cost, on n bits that have wires of their own: 2n - 3 Toffolis on no free wire, and one fewer for each that there is,
down to n - 1. A control adds n. A constant takes n - 1 on as many wires, 2n on about sqrt(2n), and O(n log n) on
one, which may be borrowed (Häner et al. 2017).

>>> bench = Bench([], 64, 64)
>>> add(bench, range(32), bits_on(range(32, 64)))
>>> sum(len(step.controls) == 2 for step in bench.steps)
61
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from ..arithmetic.accumulation import rows_of
from ..arithmetic.heap import CONSTANT, heap
from ..parities import ONE, ZERO, Parity, on
from ..shallow import adders as shallow
from .bench import Bench, NoRoom, bits_on
from .carries import Carries

# Up to so many places, counting up by long gates is no dearer than borrowing wires for it.
_MAX_COUNTED = 3
# Up to so many places, a tree in place is no shallower than a ripple.
_MAX_RIPPLED = 8


class Term(NamedTuple):
    """weight * bit, where the control holds."""

    bit: Parity
    weight: int
    control: Parity = ONE


def add(
    bench: Bench, register: Sequence[int], row: Sequence[Parity], carry: Parity = ZERO, control: Parity = ONE
) -> None:
    """The register's wires and the row's bits are given lowest first. A short row is filled with zeros."""
    row = [*row[: len(register)], *[ZERO] * (len(register) - len(row))]
    if bench.is_shallow and len(register) > _MAX_RIPPLED:
        shallow.add(bench, register, row, carry, control)
        return
    with bench.within(lambda: _gathered(bench, [*row, carry], [control])) as (*row, carry):
        _add(bench, list(register), row, carry, control, bench.idle)


def xor_sum(
    bench: Bench,
    targets: Mapping[int, int],
    left: Sequence[Parity],
    right: Sequence[Parity],
    carry: Parity = ZERO,
    control: Parity = ONE,
) -> None:
    """XORs each place of left + right + carry onto its target. For a comparison that is the place above both rows."""
    size = max(targets) + 1
    left, right = ([*row[:size], *[ZERO] * (size - len(row))] for row in (left, right))
    if bench.is_shallow and size > _MAX_RIPPLED // 2:
        shallow.xor_sum(bench, targets, left, right, carry, control)
        return
    for place, target in targets.items():
        if left[place] != ZERO:
            bench.flip(target, [control, left[place]]) if control.wires else bench.add_into(target, left[place])
    with bench.within(lambda: _gathered(bench, [*left[:-1], *right, carry], [control])) as (*bits, carry):
        left, right = bits[: size - 1], bits[size - 1 :]
        if (carries := Carries(bench, targets, left, right, carry, control)).fits:
            carries.run()
            return
        for place, target in targets.items():
            bench.flip(target, [control, right[place]])
            dirty = _borrowed(bench.idle, place - 1, [*bits, carry, control], targets.values())
            _toggle_carry(bench, target, left[:place], right, carry, control, dirty)


def add_terms(bench: Bench, register: Sequence[int], constant: int, terms: Sequence[Term]) -> None:
    """register += constant + the terms, a row at a time. It grows only as fast as its value can."""
    most = sum(1 << place for place, wire in enumerate(register) if wire not in bench.zero)
    groups: dict[Parity, list[Term]] = {ONE: []}
    for term in terms:
        groups.setdefault(term.control, []).append(term)
    for control, group in groups.items():
        places = heap(constant * (control == ONE), [term.weight for term in group], len(register))
        for row in rows_of(places, most):
            bits = [[ONE if bit == CONSTANT else group[bit[0]].bit.but(bit[1]) for bit in column] for column in row]
            start = next(place for place, column in enumerate(bits) if column)
            is_copy, carry = not most >> start, bits[start].pop() if len(bits[start]) > 1 else ZERO
            most += sum(len(column) << place for place, column in enumerate(row))
            wires, values = register[start : most.bit_length()], [(column or [ZERO])[0] for column in bits[start:]]
            if not is_copy:
                add(bench, wires, values, carry, control)
            for wire, value in zip(wires, values) if is_copy else ():
                bench.flip(wire, [control, value]) if control.wires else bench.add_into(wire, value)


def _gathered(bench: Bench, bits: Sequence[Parity], others: Sequence[Parity]) -> list[Parity]:
    """Puts each parity on a wire that no other reads, if it has one. That may leave another with one."""
    bits = list(bits)
    waiting = [index for index, bit in enumerate(bits) if len(bit.wires) > 1]
    counts = Counter(wire for bit in (*bits, *others) for wire in bit.wires) if waiting else Counter()
    while waiting:
        later = []
        for index in waiting:
            wires, negated = bits[index]
            if (host := next((wire for wire in wires if counts[wire] == 1), None)) is None:
                later.append(index)
                continue
            bench.add_into(host, Parity(wires - {host}))
            counts.subtract(wires - {host})
            bits[index] = on(host, negated)
        waiting = later[::-1] if len(later) < len(waiting) else []
    return bits


def _add(
    bench: Bench, register: list[int], row: list[Parity], carry: Parity, control: Parity, idle: Sequence[int]
) -> None:
    if not register:
        return
    if (carries := Carries(bench, dict(enumerate(register)), bits_on(register), row, carry, control)).fits:
        carries.run()
        return
    end = max((place + 1 for place, bit in enumerate(row) if bit != ZERO), default=0)
    if not end and len(register) <= _MAX_COUNTED:
        for top in reversed(range(len(register))):
            bench.flip(register[top], [control, carry, *bits_on(register[:top])])
        return
    filling = _borrowed(idle, len(row) - end, [*row, carry, control], register, is_needed=False)
    filled = [*row[:end], *bits_on(filling)]
    if end < len(row) == len(filled):
        # Borrowed bits stand in for the zeros, and are then taken off again.
        carries = Carries(bench, dict(enumerate(register)), bits_on(register), filled, carry, control)
        if carries.fits:
            carries.run()
            bench.backwards(lambda: _add(bench, register[end:], filled[end:], ZERO, control, ()))
            bench.is_trusting = True
            return
    _add_by_halves(bench, register, row, carry, control, idle)


def _add_by_halves(
    bench: Bench, register: list[int], row: list[Parity], carry: Parity, control: Parity, idle: Sequence[int]
) -> None:
    """The upper half takes the lower one's carry, and each lends the other its wires for that."""
    cut = (len(register) + 1) // 2
    low, high = register[:cut], register[cut:]
    is_clean = bench.free > 0
    [flag] = bench.take(1) if is_clean else _borrowed(idle, 1, [*row, carry, control], register)

    def toggle() -> None:
        _toggle_carry(bench, flag, bits_on(low), row, carry, control, high)

    def count_up() -> None:
        _add(bench, high, [ZERO] * len(high), on(flag), ONE, low)

    if is_clean:
        toggle()
        count_up()
        bench.clear([flag], toggle)
        bench.give([flag])
    else:
        # Where the flag starts at 1 the upper half is negated, so that taking 1 from it adds 1.
        for wire in high:
            bench.add_into(wire, on(flag))
        bench.backwards(count_up)
        toggle()
        count_up()
        toggle()
        for wire in high:
            bench.add_into(wire, on(flag))
    _add(bench, high, row[cut:], ZERO, control, [*low, *idle[: 3 * len(register)]])
    _add(bench, low, row[:cut], carry, control, [*high, *idle[: 3 * len(register)]])


def _toggle_carry(
    bench: Bench,
    target: int,
    left: Sequence[Parity],
    right: Sequence[Parity],
    carry: Parity,
    control: Parity,
    dirty: Sequence[int],
) -> None:
    """target ^= the carry out of `left`'s places, by four Toffolis a place. Each borrowed wire flips by one carry."""
    count, bench.is_trusting = len(left), True
    if bench.is_sketch:
        bench.pay(4 * count, 10 * count)
        bench.write([target])
        return
    held = [carry, *bits_on(dirty[: count - 1])]

    def step(place: int, wire: int, is_first: bool, given: Parity = ONE) -> None:
        factors = [given, left[place].plus(right[place])]
        bench.flip(wire, [*factors, held[place] if is_first else held[place].plus(right[place])])
        if not is_first:
            bench.flip(wire, [given, right[place]])

    def flip_borrowed() -> None:
        for place in reversed(range(1, count - 1)):
            step(place, dirty[place], True)
        for place in range(count - 1):
            step(place, dirty[place], False)

    if not count:
        bench.flip(target, [control, carry])
        return
    if count > 1:
        step(count - 1, target, True, control)
    with bench.within(flip_borrowed):
        step(count - 1, target, False, control)


def _borrowed(
    idle: Sequence[int], count: int, bits: Iterable[Parity], wires: Iterable[int], is_needed: bool = True
) -> list[int]:
    used = set(chain(wires, *(bit.wires for bit in bits)))
    found = list(islice((wire for wire in dict.fromkeys(idle) if wire not in used), max(count, 0)))
    if is_needed and len(found) < count:
        raise NoRoom
    return found
