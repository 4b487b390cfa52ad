"""Spends spare wires on Toffolis: an AND that will be needed again is kept until then, and then copied.

A mirrored circuit works out most ANDs twice, and one that runs in place pays both times. Kept on a wire of its own,
the AND is paid for once, and a measurement clears it. So Cuccaro's adder turns into Gidney's (2018) one carry at a
time, and any other circuit likewise. Each gap between two uses of an AND saves one Toffoli, and holds one wire. Taking
the gaps in the order in which they end fits in the most, as it does for a cache (Belady 1966).

>>> product, copy = Step(FLIP, 2, (0, 2)), Step(FLIP, 3, (4,))
>>> memory = Memory(Program(4, 0, (product, copy, product)))
>>> memory.toffolis(0), memory.toffolis(1), memory.supplies
(2, 1, [0, 1])
"""

import heapq
import random
from bisect import bisect_right
from functools import cached_property

import numpy as np

from ...circuits.counting import is_paid
from ...circuits.program import CLEAN, FLIP, UNDO, Program, Step, wires_in

# Up to so many spare wires each number is tried, and from there on they grow by a factor. A long circuit has fewer.
_SHORT_GAPS = 20_000
_SHORT_SUPPLIES, _LONG_SUPPLIES = (64, 1.1), (8, 1.25)


class _Wires:
    """The free work wires, the lowest first; or if they are `timed`, the one whose last gate is the shallowest."""

    def __init__(self, own: int, count: int, timed: bool) -> None:
        self.steps: list[Step] = []
        self._free, self._depths = [(0, wire) for wire in range(own, own + count)], [0] * (own + count)
        self.add = self._add_timed if timed else self.steps.append

    def take(self) -> int:
        return heapq.heappop(self._free)[1]

    def give(self, wire: int) -> None:
        heapq.heappush(self._free, (self._depths[wire], wire))

    def _add_timed(self, step: Step, /) -> None:
        self.steps.append(step)
        depths, wires = self._depths, wires_in(step)
        depth = max([depths[wire] for wire in wires], default=0) + is_paid(step)
        for wire in wires:
            depths[wire] = depth


class Memory:
    """What a program of Toffolis could keep. Its work wires are numbered anew, so any that is 0 counts as spare."""

    def __init__(self, program: Program) -> None:
        self.program, own = program, program.own
        draw = random.Random(0).getrandbits
        # Each value is a fingerprint, with 1 for true.
        values = [draw(128) for _ in range(own)] + [0] * program.work
        products: dict[tuple[int, int], int] = {}
        last_use: dict[int, int] = {}
        self._paid: list[int] = []
        self._gaps: list[tuple[int, int]] = []
        self._ends: dict[int, list[int]] = {}
        peaks: list[int] = []
        peak, live = 0, set()
        for index, step in enumerate(program.steps):
            target, controls, flags = step.target, step.controls, step.flags
            idle = [control >> 1 for control in controls if not values[control >> 1] and control >> 1 >= own]
            if target >= own:
                live.add(target)
            peak = max(peak, busy := len(live) + len(idle))
            change = values[controls[0] >> 1] ^ controls[0] & 1 if controls else 1
            if len(controls) == 2:
                other = values[controls[1] >> 1] ^ controls[1] & 1
                pair = (change, other) if change < other else (other, change)
                change = products.get(pair) or products.setdefault(pair, draw(128))
            if is_paid(step):
                if target >= 0:
                    if change in last_use:
                        self._gaps.append((last_use[change], len(peaks)))
                    last_use[change] = len(peaks)
                self._paid.append(index)
                peaks.append(peak)
                peak = busy
            if target >= 0:
                values[target] = (0 if flags & UNDO else change) if flags & CLEAN else values[target] ^ change
                if target >= own and not values[target]:
                    live.remove(target)
                    idle.append(target)
            if idle:
                self._ends[index] = idle
        # Entry k is the most wires in use from paid gate k to the next.
        self._busy = np.array([*peaks[1:], peak], np.int32)
        self._least = max([peak, *peaks])
        self._top = max([0, *(step.target + 1 - own for step in program.steps)])
        self._kept: dict[int, list[tuple[int, int]]] = {}

    @cached_property
    def supplies(self) -> list[int]:
        """The numbers of work wires that are tried. The last keeps every AND."""
        changes = np.zeros(len(self._busy) + 1, np.int32)
        for ends, change in zip(zip(*self._gaps), (1, -1)):
            np.add.at(changes, list(ends), change)
        ample = max(int((self._busy + changes.cumsum()[:-1]).max()), self._least)
        every, growth = _SHORT_SUPPLIES if len(self._gaps) <= _SHORT_GAPS else _LONG_SUPPLIES
        found, spare = [], 0
        while self._least + spare < ample:
            found.append(self._least + spare)
            spare = spare + 1 if spare < every else int(spare * growth)
        return [*found, ample]

    def toffolis(self, work: int) -> int:
        """The paid gates on so many work wires."""
        return len(self._paid) - len(self._chosen(work))

    def work_used(self, work: int) -> int:
        """How many of them that takes."""
        return self._supply(work) if self._chosen(work) else self._top

    def steps(self, work: int, spread: int = 0) -> list[Step]:
        """The circuit. It may `spread` over that many work wires, of which it then takes those that are ready first."""
        own, paid, kept = self.program.own, self._paid, self._chosen(work)
        if not (kept or spread):
            return list(self.program.steps)
        next_use = {paid[start]: paid[end] for start, end in kept}
        wires, places = _Wires(own, spread or self._supply(work), bool(spread)), {wire: wire for wire in range(-1, own)}
        holders: dict[int, int] = {}
        for index, step in enumerate(self.program.steps):
            for wire in (*[control >> 1 for control in step.controls], step.target):
                if wire not in places:
                    places[wire] = wires.take()
            target, controls = places[step.target], tuple([2 * places[c >> 1] + (c & 1) for c in step.controls])
            if index in holders or index in next_use:
                if (holder := holders.pop(index, None)) is None:
                    wires.add(Step(FLIP, holder := wires.take(), controls, CLEAN))
                wires.add(Step(FLIP, target, (2 * holder,), step.flags))
                if index in next_use:
                    holders[next_use[index]] = holder
                else:
                    wires.add(Step(FLIP, holder, controls, CLEAN | UNDO))
                    wires.give(holder)
            else:
                is_same = target == step.target and controls == step.controls
                wires.add(step if is_same else Step(FLIP, target, controls, step.flags))
            for wire in self._ends.get(index, ()):
                wires.give(places.pop(wire))
        return wires.steps

    def _supply(self, work: int) -> int:
        return self.supplies[bisect_right(self.supplies, work) - 1]

    def _chosen(self, work: int) -> list[tuple[int, int]]:
        if (supply := self._supply(work)) == self.supplies[-1]:
            return self._gaps
        if supply not in self._kept:
            room, kept = supply - self._busy, []
            # No gap can start at or before the last place that is full.
            full, seen = -1, 0
            for start, end in self._gaps:
                if len(zeros := np.flatnonzero(room[seen:end] <= 0)):
                    full = seen + int(zeros[-1])
                seen = end
                if start > full:
                    span = room[start:end]
                    span -= 1
                    kept.append((start, end))
                    if not span.min():
                        full = start + int(np.flatnonzero(span == 0)[-1])
            self._kept[supply] = kept
        return self._kept[supply]
