"""The carries of two rows, up and down again, on any number of free wires. Every adder and comparator is made of this.

With p = left ^ right, the next carry is right ^ p(carry ^ right). It lands on the row's own wire where that bit has one
to itself, and on a free wire otherwise. Each costs two Toffolis in place, and one on a free wire.

    Takahashi et al. 2010   All bits have wires of their own. No free wire.
    Cuccaro et al. 2004     Some have. One free wire for each of the others, as in Gidney's adder (2018).
    Bennett 1989            Too few are free. Some carries are kept, and those between them are made again.

Spare wires later halve the first two (`lowering/programs/remembering.py`).

>>> [pebbling(32, free)[0] for free in (31, 16, 8, 5)]
[32, 48, 60, 162]
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache, partial

from ..parities import ONE, ZERO, Parity, on
from .bench import Bench, Frame, NoRoom

_GATES_PER_PLACE = 7


@cache
def pebbling(places: int, free: int) -> tuple[float, int]:
    """The Toffolis if no carry has a wire of its own, and how many places lie below the first carry that is kept."""
    if places <= free + 1:
        return places, 0
    if places > 1 << min(free, 20):
        return math.inf, 0
    cuts = {places - free, free, 2 * free, places // 2, places // 3, places // 4}
    return min(
        (2 * pebbling(cut, free - 1)[0] + pebbling(places - cut, free - 1)[0], cut) for cut in cuts if 0 < cut < places
    )


class Carries:
    """Each target gets right ^ carry at its place, if the `control` holds. A target may be `left` at that place."""

    def __init__(
        self,
        bench: Bench,
        targets: Mapping[int, int],
        left: Sequence[Parity],
        right: Sequence[Parity],
        carry: Parity,
        control: Parity = ONE,
    ) -> None:
        self._bench, self._targets, self._left, self._right, self._control = bench, targets, left, right, control
        self._top = top = max(targets)
        self._counts = Counter(wire for bit in (*left[:top], *right[: top + 1], carry, control) for wire in bit.wires)
        # While a carry is known or is just a bit of `left`, it needs no gate.
        self._plain = [carry]
        while (place := len(self._plain) - 1) < top and not carry.wires and not right[place].wires:
            self._plain.append(carry := carry if carry == right[place] else left[place])
        self._first = len(self._plain) - 1
        self._is_in_place = all(map(self._has_wire, [*left[self._first : top], *right[self._first : top]]))

    def _has_wire(self, bit: Parity) -> bool:
        return len(bit.wires) == 1 and self._counts[bit.wire] <= 1

    def _wires_for(self, low: int, high: int, carry: Parity) -> int:
        lacking = [not all(map(self._has_wire, pair)) for pair in zip(self._left[low : high - 1], self._right[low:])]
        return sum(lacking[1:]) + any(lacking[:1] + [not self._has_wire(carry)] * bool(lacking))

    @property
    def fits(self) -> bool:
        """False if too few wires are free."""
        free, places = self._bench.free, self._top - self._first
        is_direct = self._is_in_place or self._wires_for(self._first, self._top, self._plain[-1]) <= free
        return is_direct or pebbling(places, free)[0] < math.inf

    def run(self) -> None:
        """Emits the steps."""
        bench, first, top = self._bench, self._first, self._top
        if not self.fits:
            raise NoRoom
        if bench.is_sketch:
            self._pay()
            return
        if first == top:
            self._act(top, self._right[top].plus(self._plain[-1]))
        elif self._is_in_place and first + 1 < top:
            self._without_wires()
        else:
            self._part(first, top, self._plain[-1], self._targets[top], True)
        for place in reversed(range(first)):
            self._act(place, self._right[place].plus(self._plain[place]))

    def _pay(self) -> None:
        bench, places = self._bench, self._top - self._first
        wires = 0 if self._is_in_place else self._wires_for(self._first, self._top, self._plain[-1])
        toffolis = places + max(places - 1 - bench.free, 0)
        if wires > bench.free:
            toffolis, wires = int(pebbling(places, bench.free)[0]), bench.free
        gates = _GATES_PER_PLACE * (toffolis if wires == bench.free > 0 else places) + len(self._targets)
        bench.pay(toffolis + len(self._targets) * bool(self._control.wires), gates, wires)
        bench.write(self._targets.values())

    def _act(self, place: int, value: Parity) -> None:
        if place in self._targets:
            self._onto(self._targets[place], [value], self._control)

    def _onto(self, target: int, factors: list[Parity], control: Parity) -> None:
        if control == ONE and len(factors) == 1:
            self._bench.add_into(target, factors[0])
        else:
            self._bench.flip(target, [control, *factors])

    def _without_wires(self) -> None:
        """Each of the row's wires comes to hold its bit ^ its carry."""
        bench, left, right, first, top = self._bench, self._left, self._right, self._first, self._top
        self._act(top, right[top].plus(right[top - 1]))

        def prepare() -> None:
            for place in range(first, top):
                bench.add_into(left[place].wire, right[place])
            for place in reversed(range(first, top)):
                bench.add_into(right[place].wire, right[place - 1] if place > first else self._plain[-1])

        with bench.within(prepare):
            frames = [
                bench.frame(partial(bench.flip, right[place + 1].wire, [left[place], right[place]]))[1]
                for place in range(first, top - 1)
            ]
            self._onto(self._targets[top], [left[top - 1], right[top - 1]], self._control)
            for place in reversed(range(first, top)):
                if place < top - 1:
                    bench.undo(frames.pop())
                self._act(place, right[place])

    def _part(self, low: int, high: int, carry: Parity, out: int, acts: bool) -> None:
        """XORs the carry out of some places onto a wire. If it `acts`, their targets are served on the way down."""
        bench, right = self._bench, self._right
        if self._wires_for(low, high, carry) > bench.free:
            middle = low + pebbling(high - low, bench.free)[1]
            [kept] = bench.take(1)
            self._part(low, middle, carry, kept, False)
            self._part(middle, high, on(kept), out, acts)
            self._part(low, middle, carry, kept, acts)
            bench.give([kept])
            return
        carries, frames = [carry], list[Frame]()
        for place in range(low, high - 1):
            carry, frame = bench.frame(partial(self._next, place, carries[-1]))
            carries.append(carry)
            frames.append(frame)
        last, is_top = right[high - 1], high == self._top
        parts = [[last.plus(right[high] if is_top else ZERO)], [self._left[high - 1].plus(last), carry.plus(last)]]
        # An AND is free if it is the last gate to clear a wire, as it is in the mirror if it is the first onto 0.
        for factors in parts[:: -1 if out in bench.zero else 1]:
            self._onto(out, factors, self._control if is_top else ONE)
        for place in reversed(range(low, high)):
            if place < high - 1:
                bench.undo(frames.pop())
            if acts:
                self._act(place, right[place].plus(carries[place - low]))

    def _next(self, place: int, carry: Parity) -> Parity:
        bench, left, right = self._bench, self._left[place], self._right[place]
        plain = Parity(right.wires)
        if self._has_wire(left):
            bench.add_into(left.wire, plain)
        differs = left.but(right.negated) if self._has_wire(left) else left.plus(right)
        if all(map(self._has_wire, (left, right, carry))):
            bench.add_into(carry.wire, plain)
            bench.flip(right.wire, [differs, carry.but(right.negated)])
            return right
        product = bench.product([differs, carry.plus(right)])
        bench.add_into(product.wire, plain)
        return product.but(right.negated)
