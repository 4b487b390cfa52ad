"""Where a block is built: the wires that are free at that moment, and the steps so far.

A construction is a plain function of a bench. On a *sketch* it only pays its stated price, so that several ways can be
weighed before one is built. What is computed in a `Frame` is undone again, and so may be off by a phase.

>>> bench = Bench([], 3, 4)
>>> with bench.within(lambda: bench.product([on(0), on(1)])) as both:
...     bench.add_into(2, both)
>>> [step.target for step in bench.steps], bench.free
([3, 2, 3], 1)
"""

import copy
import heapq
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from ...circuits.program import CLEAN, FLIP, LOOSE, Step, undone
from ..parities import ONE, ZERO, Emitter, Parity, on

# So many other gates weigh as much as one Toffoli. That keeps a table of CNOTs from growing without end.
GATES_PER_TOFFOLI = 60

Value = TypeVar("Value")
Way = Callable[["Bench"], Any]


class NoRoom(Exception):
    """This way needs more wires than are free."""


class Price(NamedTuple):
    """About the measured Toffolis, the steps, and the most wires that are taken at once."""

    toffolis: float = 0
    gates: int = 0
    wires: int = 0

    @property
    def worth(self) -> float:
        """One number, to choose by."""
        return self.toffolis + self.gates / GATES_PER_TOFFOLI


class Frame(NamedTuple):
    """Steps that are still to be undone, the wires that they took, and what they cost."""

    steps: list[Step]
    taken: list[int]
    price: Price


class Bench(Emitter):
    """The wires in `clean` are free, and so are those from `start` up to `end`. Those in `idle` may be borrowed.

    `zero` are the other wires that hold 0. `is_trusting` says that some wire was cleared by arithmetic, or that a
    borrowed one's value drops out so. A mirror of such steps need not meet the same values. If it `is_shallow`,
    wires are plenty, and adders are trees.
    """

    def __init__(
        self, clean: Iterable[int], start: int, end: int, idle: Sequence[int] = (), zero: Iterable[int] = ()
    ) -> None:
        self._clean, self._next, self._end = sorted(clean), start, end
        self.others, self.zero = idle, set(zero)
        self.steps: list[Step] = []
        self.is_sketch = self.is_trusting = self.is_shallow = False
        self._taken: dict[int, None] = {}
        self._toffolis, self._gates, self._peak = 0.0, 0, 0
        self.prices: dict[Hashable, tuple[int, Price] | None] = {}

    @property
    def free(self) -> int:
        """How many wires can be taken."""
        return len(self._clean) + self._end - self._next

    @property
    def idle(self) -> list[int]:
        """The wires that a gate may borrow, unless it uses them."""
        return [*self._taken, *self.others]

    @property
    def price(self) -> Price:
        """What a sketch has paid."""
        return Price(self._toffolis, self._gates, self._peak)

    def take(self, count: int) -> list[int]:
        """Wires that are 0."""
        if count > self.free:
            raise NoRoom
        wires = [heapq.heappop(self._clean) for _ in range(min(count, len(self._clean)))]
        added = count - len(wires)
        wires += range(self._next, self._next + added)
        self._next += added
        self.zero.update(wires)
        self._taken |= dict.fromkeys(wires)
        self._peak = max(self._peak, len(self._taken))
        return wires

    def give(self, wires: Iterable[int]) -> None:
        """Takes back wires that are 0 again."""
        for wire in wires:
            del self._taken[wire]
            self.zero.discard(wire)
            heapq.heappush(self._clean, wire)

    def emit(self, target: int, controls: tuple[int, ...], spread: tuple[int, ...] = (), flags: int = 0) -> None:
        if target in self.zero:
            self.zero.remove(target)
            flags |= CLEAN
        if self.is_sketch:
            self.pay(max(2 * len(controls) - 3, 0), 1)
        else:
            self.steps.append(Step(FLIP, target, controls, flags, spread))

    def write(self, wires: Iterable[int]) -> None:
        """Notes that they may no longer be 0."""
        self.zero.difference_update(wires)

    def pay(self, toffolis: float, gates: int, wires: int = 0) -> None:
        """On a sketch, stands for a construction that takes so many wires for a while."""
        if wires > self.free:
            raise NoRoom
        self._toffolis += toffolis
        self._gates += gates
        self._peak = max(self._peak, len(self._taken) + wires)

    def product(self, factors: Sequence[Parity]) -> Parity:
        """The AND, on a wire that is taken for it."""
        [wire] = self.take(1)
        self.flip(wire, factors)
        return on(wire)

    def frame(self, compute: Callable[[], Value], loose: bool = True) -> tuple[Value, Frame]:
        """Runs steps that `undo` will mirror. Only those that clear nothing by arithmetic may be `loose`."""
        start, taken, before = len(self.steps), len(self._taken), self.price
        # What the frame writes may be changed again before it is undone, so it counts on no wire but its own being 0.
        was_trusting, zero, self.is_trusting, self.zero = self.is_trusting, self.zero, False, set()
        value = compute()
        steps = self.steps[start:]
        if loose and not self.is_trusting:
            self.steps[start:] = steps = [step.with_flags(step.flags | LOOSE) for step in steps]
        if zero:
            zero.difference_update(step.target for step in steps)
        self.is_trusting, self.zero = self.is_trusting or was_trusting, zero
        held = [wire for wire, _ in zip(reversed(self._taken), range(len(self._taken) - taken))]
        return value, Frame(steps, held, Price(self._toffolis - before.toffolis, self._gates - before.gates))

    def undo(self, frame: Frame) -> None:
        """Every wire that was free while the frame was made must be free again."""
        self.steps += undone(frame.steps)
        self.pay(*frame.price)
        self.give(frame.taken)

    @contextmanager
    def within(self, compute: Callable[[], Value], loose: bool = True) -> Iterator[Value]:
        """A frame round a block."""
        value, frame = self.frame(compute, loose)
        yield value
        self.undo(frame)

    def backwards(self, run: Callable[[], Any]) -> None:
        """The inverse of some steps, which must count on no wire but the free ones being 0."""
        start, zero, self.zero = len(self.steps), self.zero, set()
        run()
        self.steps[start:] = undone(self.steps[start:])
        self.zero = zero.difference(step.target for step in self.steps[start:])

    def clear(self, wires: Collection[int], write: Callable[[], Any]) -> None:
        """Brings wires to 0 that hold just what `write` would put on them."""

        def onto_zeros() -> None:
            self.zero.update(wires)
            write()

        self.backwards(onto_zeros)
        self.zero.update(wires)
        self.is_trusting = True

    def cheapest(self, shape: Hashable, ways: Sequence[Way], writes: Iterable[int] = ()) -> None:
        """Builds the best way that fits. Those of one `shape` cost the same, and are weighed only once."""
        if (key := (shape, self.free)) not in self.prices:
            found = [(index, price) for index, way in enumerate(ways) if (price := self.price_of(way))]
            self.prices[key] = min(found, key=lambda pair: pair[1].worth, default=None)
        if (best := self.prices[key]) is None:
            raise NoRoom
        if self.is_sketch:
            self.pay(*best[1])
            self.write(writes)
        else:
            ways[best[0]](self)

    def priced_once(self, shape: Hashable, way: Way, writes: Iterable[int]) -> None:
        """For a part that is repeated."""
        self.cheapest(shape, [way], writes) if self.is_sketch else way(self)

    def price_of(self, way: Way) -> Price | None:
        """None if it does not fit."""
        sketch = copy.copy(self)
        sketch._clean, sketch.zero, sketch.steps, sketch._taken = list(self._clean), set(self.zero), [], {}
        sketch.others, sketch.is_sketch, sketch.is_shallow = self.idle, True, False
        sketch._toffolis, sketch._gates, sketch._peak = 0, 0, 0
        try:
            way(sketch)
        except NoRoom:
            return None
        return sketch.price


def row_of(value: int, width: int, condition: Parity = ZERO, other: int = 0) -> list[Parity]:
    """The bits, lowest first, of `other if condition else value`."""
    differing = (value ^ other) * bool(condition.wires or condition.negated)
    return [(condition if differing >> place & 1 else ZERO).but(value >> place & 1) for place in range(width)]


def bits_on(wires: Iterable[int]) -> list[Parity]:
    """A register's values."""
    return [on(wire) for wire in wires]


def negated(row: Iterable[Parity]) -> list[Parity]:
    """Each bit's opposite."""
    return [bit.plus(ONE) for bit in row]
