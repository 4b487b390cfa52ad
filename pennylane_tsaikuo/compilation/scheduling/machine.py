"""Wires, what they hold, and the steps so far.

A value is a parity of wires, so an XOR needs no wire of its own (Meuli et al. 2019). Each wire counts the values
that hold it. One that a single value holds may be changed in place; one that none holds is garbage. Inside a
`scope`, everything is undone at the end but the `effect`, so there any wire may be changed and any phase is free.

>>> machine = Machine(3, 2, {1: 1, 2: 1})
>>> with machine.scope({1: 1, 2: 1}):
...     both = machine.product([machine.take_node(1), machine.take_node(2)])
...     machine.emit_value(both, 2)
>>> machine.steps == [Step(FLIP, 2, (0, 2))]
True
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...circuits.program import BLOCK, CLEAN, FLIP, GIVES_UP, JOINED, LOOSE, SIGN, UNDO, Block, Step
from ...limits import MAX_GATES
from ..parities import ONE, ZERO, Emitter, Parity, on
from ..strategy import Infeasible
from .graph import Form

ANY_LEVEL = 1 << 30


class Known(NamedTuple):
    """A wire that holds `value` wherever the first `level` open conditions are true."""

    level: int
    wire: int
    value: int


class Machine(Emitter):
    """Inputs 1 to m start on wires 0 to m - 1. `uses` says how often each node will be read."""

    def __init__(self, own: int, num_inputs: int, uses: Mapping[int, int], most_steps: int = MAX_GATES) -> None:
        self.steps: list[Step] = []
        self.width, self._most_steps = own, most_steps
        self.rotations = 0
        self.zero: set[int] = set()
        self.known: list[Known] = []
        self.open_conditions = 0
        # A step is undone by the scope of its level. Level 0 is never undone, and must be exact.
        self.level = self._nesting = 0
        self._levels: list[int] = []
        self._entry_level = self._barrier = 0
        self._free: list[int] = []
        self._taken: dict[int, Known | None] = {}
        self._start_frame({node: on(node - 1) for node in range(1, num_inputs + 1)}, uses)

    def _start_frame(self, values: Mapping[int, Parity], uses: Mapping[int, int]) -> None:
        self.uses = dict(uses)
        self.values: dict[int, Parity] = {}
        self._holders: dict[int, int] = defaultdict(int)
        for node in uses:
            if node in values:
                self.values[node] = self.hold(values[node])

    def hold(self, parity: Parity) -> Parity:
        """Counts one more holder of its wires."""
        for wire in parity.wires:
            self._holders[wire] += 1
        return parity

    def release(self, *parities: Parity) -> None:
        """The inverse of `hold`."""
        for parity in parities:
            for wire in parity.wires:
                self._holders[wire] -= 1

    def define(self, node: int, parity: Parity) -> None:
        """Hands a held value to a node."""
        if self.uses.get(node):
            self.values[node] = parity
        else:
            self.release(parity)

    def take(self, form: Form) -> Parity:
        """Reads an operand. The caller holds the result, and must release it or hand it on."""
        wires, negated = ZERO.wires, form.negated
        for node in form.nodes:
            value = self.values[node]
            wires, negated = wires ^ value.wires, negated ^ value.negated
            self.uses[node] -= 1
            if not self.uses[node]:
                self.release(self.values.pop(node))
        return self.hold(Parity(wires, negated))

    def take_node(self, node: int) -> Parity:
        """Reads one node."""
        return self.take(Form((node,), 0))

    def retire(self, uses: Mapping[int, int]) -> None:
        """Counts off the reads that were made inside scopes."""
        for node, count in uses.items():
            if node in self.values:
                self.uses[node] -= count
                if not self.uses[node]:
                    self.release(self.values.pop(node))

    def host(self, parity: Parity) -> int | None:
        """A wire that only this value holds."""
        return next((wire for wire in parity.wires if self._holders[wire] == 1), None)

    def would_have_host(self, form: Form) -> bool:
        """Whether the operand will have a host once it is taken."""
        return any(self.uses[node] == 1 and self.host(self.values[node]) is not None for node in form.nodes)

    def allocate(self, level: int = ANY_LEVEL) -> int:
        """A wire that is 0, at least wherever the first `level` open conditions are true."""
        if usable := [known for known in self.known if known.level <= level]:
            self.known.remove(known := max(usable))
            if known.value:
                self.emit(known.wire, ())
            self._taken[known.wire] = known
            return known.wire
        wire = heapq.heappop(self._free) if self._free else self.width
        self.width = max(self.width, wire + 1)
        self._taken[wire] = None
        self.zero.add(wire)
        return wire

    def free(self, wire: int) -> None:
        """Gives back a wire that is as `allocate` gave it."""
        if (known := self._taken.pop(wire)) is None:
            heapq.heappush(self._free, wire)
        else:
            # Within an effect nothing else would give it back the value that the enclosing scope knows it by.
            self.add_into(wire, ZERO.but(known.value))
            self.known.append(known)

    def emit(self, target: int, controls: tuple[int, ...], spread: tuple[int, ...] = (), flags: int = 0) -> None:
        """Adds a flip."""
        self.steps.append(Step(FLIP, target, controls, self._noted(target, flags), spread))

    def add(self, step: Step) -> None:
        """Adds a step of any kind."""
        self.steps.append(step.with_flags(self._noted(step.target, step.flags)))

    def add_block(self, build: Callable[[Any], Any], reads: Iterable[Parity], writes: Iterable[int]) -> None:
        """Adds a step whose gates are chosen later."""
        block = Block(build, frozenset(wire for bit in reads for wire in bit.wires), tuple(set(writes) - {SIGN}))
        self.zero.difference_update(block.writes)
        self.add(Step(BLOCK, SIGN, (), block=block))

    def _noted(self, target: int, flags: int) -> int:
        """Notes the level of the next step, and gives its flags."""
        self._levels.append(self.level)
        if target in self.zero:
            self.zero.discard(target)
            flags |= CLEAN
        return flags | LOOSE if self.level else flags

    def settle(self, parity: Parity) -> Parity:
        """The same value on one wire that it alone holds: a host if there is one, and otherwise a new wire."""
        host = self.host(parity)
        host = self.allocate() if host is None else host
        self.add_into(host, Parity(parity.wires - {host}))
        self.release(parity)
        return self.hold(on(host, parity.negated))

    def gathered(self, parity: Parity) -> Parity:
        """The same value on one wire, if that needs no new one."""
        return self.settle(parity) if len(parity.wires) > 1 and self.host(parity) is not None else parity

    def product(
        self, factors: Sequence[Parity], level: int = ANY_LEVEL, node: int = 0, known: Collection[int] = ()
    ) -> Parity:
        """The AND of held values, on a new wire. They are released.

        They are conditions of the conjunction `node`, and the wires in `known` will be used as known ones.
        """
        factors = [self.gathered(factor) for factor in factors]
        wire = self.allocate(level)
        start = len(self.steps)
        self.flip(wire, factors, JOINED * node)
        for index, step in enumerate(self.steps[start:] if known else (), start):
            if step.target == wire:
                given = sum(GIVES_UP << k for k, control in enumerate(step.controls) if control >> 1 in known)
                self.steps[index] = step.with_flags(step.flags | given)
        self.release(*factors)
        return self.hold(on(wire))

    def emit_value(self, parity: Parity, target: int, level: int | None = None, takes_long: bool = False) -> None:
        """The scope's effect: target ^= a held value, or its sign. The value is released.

        The last steps that made the value would only be undone again, so they are aimed at the target instead.
        """
        level = self._entry_level if level is None else level
        moved: list[Step] = []
        read: set[int] = set()
        while len(self.steps) > self._barrier and self._levels[-1] == self._nesting:
            step = self.steps[-1]
            is_own = step.target in parity.wires and self._holders[step.target] == 1 and step.target not in read
            is_dearer = len(step.controls) > 2 + (target == SIGN) and not level and not takes_long
            if not is_own or is_dearer or step.kind != FLIP or step.flags & UNDO:
                break
            del self.steps[-1], self._levels[-1]
            self.release(parity)
            if len(step.controls) > 1:
                moved.append(step)
                read.update(control >> 1 for control in step.controls)
                read.update(step.spread)
            else:
                parity = parity.plus(on(step.controls[0] >> 1, step.controls[0] & 1) if step.controls else ONE)
            if step.flags & CLEAN:
                parity = parity.plus(on(step.target))
                self.free(step.target)
            self.hold(parity)
        with self.at(level):
            # An AND is cheapest while its target is still 0.
            for step in moved:
                self.emit(target, step.controls, step.spread, flags=step.flags // JOINED * JOINED)
            self.add_into(target, parity)
        self.release(parity)

    @contextmanager
    def at(self, level: int) -> Iterator[None]:
        """Steps that belong to an outer level."""
        before, self.level = self.level, level
        yield
        self.level, self._barrier = before, len(self.steps)

    def effect(self) -> Any:
        """Steps that the present scope does not undo. They must restore every wire that it holds."""
        return self.at(self._entry_level)

    @contextmanager
    def scope(self, uses: Mapping[int, int]) -> Iterator[None]:
        """Steps that read the nodes as often as `uses` says, and are then undone. Allocate an effect's wires before."""
        outer = self.values, self.uses, self._holders, self._taken, list(self.known), self._entry_level
        self._start_frame(self.values, uses)
        start, self._taken = len(self.steps), {}
        self._nesting += 1
        self._entry_level, self.level, self._barrier = self.level, self._nesting, start
        yield
        self.steps += [
            step.with_flags(step.flags ^ UNDO)
            for step, level in zip(self.steps[start:][::-1], self._levels[start:][::-1])
            if level == self._nesting
        ]
        if len(self.steps) > self._most_steps:
            raise Infeasible
        self._levels[start:] = [self._entry_level] * (len(self.steps) - start)
        for wire, known in self._taken.items():
            if known is None:
                heapq.heappush(self._free, wire)
        self._nesting -= 1
        self.level, self._barrier = self._entry_level, len(self.steps)
        self.values, self.uses, self._holders, self._taken, self.known, self._entry_level = outer
