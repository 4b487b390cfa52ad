"""Adds a whole sum into one register, a row or a chunk at a time, clearing each as soon as it has been added.

Action: register += the sum, modulo its size, with no garbage.
Cost: a ripple adder for each row. Rows are cut so that the register grows only as fast as its value can. A chunk is
first made one row by carry-save adders, which are undone again: twice their cost, on the wires of one chunk.

Each row takes one bit from each place, and a second from its first place as the carry that comes in:

>>> bits = [[(0, False), (1, False), (2, False)], [(3, False), (4, False), (5, False)], []]
>>> [[len(place) for place in row] for row in rows_of(bits, 3)]
[[2, 1, 0], [1, 1, 0], [0, 1, 0]]
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias

from ..parities import ZERO, Parity
from ..scheduling.graph import Region, Unit, needs_of
from ..scheduling.machine import Machine
from .carry_save import add_up
from .heap import CONSTANT, Heap, taken, terms_in
from .ripple import add_row

Compute: TypeAlias = Callable[[Region | None], None]


def accumulate(
    machine: Machine,
    unit: Unit,
    regions: Sequence[Region | None],
    bits: Heap,
    register: list[int | None],
    chunk: int,
    compute: Compute,
) -> None:
    """`regions` are those of the terms that are still to be computed. None in the register is a 0 without a wire."""
    most = sum(1 << place for place, wire in enumerate(register) if wire is not None and wire not in machine.zero)
    for part in _chunks(bits, regions, chunk) if chunk > 1 else rows_of(bits, most):
        start = next(place for place, column in enumerate(part) if column)
        is_copy = chunk <= 1 and not most >> start
        most += sum(len(column) << place for place, column in enumerate(part))
        places = [place for place in range(start, min(most.bit_length(), len(register))) if part[place] or not is_copy]
        for place in places:
            register[place] = machine.allocate() if register[place] is None else register[place]
        terms = terms_in(part)
        with machine.scope(needs_of((unit.operands[index] for index in terms), (regions[index] for index in terms))):
            for region in dict.fromkeys(regions[index] for index in terms):
                compute(region)
            columns = taken(machine, unit.operands, part)
            carry = columns[start].pop() if len(columns[start]) == 2 and chunk <= 1 else ZERO
            if chunk > 1:
                size = sum(len(column) << place for place, column in enumerate(part)).bit_length()
                columns[:size] = [[bit] for bit in add_up(machine, columns[:size], range(size))]
            *row, carry = _on_wires(machine, [*((columns[place] or [ZERO])[0] for place in places), carry], is_copy)
            wires = [wire for place in places if (wire := register[place]) is not None]
            with machine.effect():
                if is_copy:
                    for wire, bit in zip(wires, row):
                        machine.add_into(wire, bit)
                else:
                    add_row(machine, wires, row, carry)


def rows_of(bits: Heap, most: int) -> Iterator[Heap]:
    """`most` is the largest value that the register may hold at the start."""
    waiting = [deque(column) for column in bits]
    while any(waiting):
        tallest = max(range(len(waiting)), key=lambda place: (len(waiting[place]), place))
        row: Heap = [[] for _ in waiting]
        for place, column in enumerate(waiting[: max(tallest + 1, most.bit_length())]):
            row[place] += [column.popleft()] if column else []
        start = next(place for place, column in enumerate(row) if column)
        if waiting[start] and most >> start:
            row[start].append(waiting[start].popleft())
        most += sum(len(column) << place for place, column in enumerate(row))
        yield row


def _chunks(bits: Heap, regions: Sequence[Region | None], size: int) -> Iterator[Heap]:
    """Terms stay whole, and those that are computed together stay together."""
    groups: dict[object, Heap] = {}
    for place, column in enumerate(bits):
        for bit in column:
            key = bit[0] if bit == CONSTANT or regions[bit[0]] is None else regions[bit[0]]
            groups.setdefault(key, [[] for _ in range(place)]).extend([] for _ in range(place + 1 - len(groups[key])))
            groups[key][place].append(bit)
    left = sum(map(len, bits))
    # Chunks of equal size need the fewest wires for their number.
    size = -(-left // -(-left // size)) if left else size
    part: Heap = [[] for _ in bits]
    count = 0
    for group in sorted(groups.values(), key=len):
        for column, more in zip(part, group):
            column += more
            count += len(more)
        if count >= size:
            yield part
            part, count = [[] for _ in bits], 0
    if count:
        yield part


def _on_wires(machine: Machine, row: list[Parity], is_read_only: bool) -> list[Parity]:
    """Each bit on a wire of its own. One that has no host may get one when another has moved."""
    waiting = [] if is_read_only else [index for index, bit in enumerate(row) if bit.wires]
    while waiting:
        later = []
        for index in waiting:
            if machine.host(row[index]) is None:
                later.append(index)
            else:
                row[index] = machine.settle(row[index])
        if len(later) == len(waiting):
            index = later.pop()
            row[index] = machine.settle(row[index])
        waiting = later
    return row
