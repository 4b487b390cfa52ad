"""The AND of many conditions, at one Toffoli each, on a number of wires that grows as their logarithm.

Wherever the AND of two conditions holds, their wires are known. Whatever is computed later matters only there, so
it may use those wires as if they were clean (Khattar and Gidney 2024). Conditions that need no wire are taken first,
in pairs, since they bring wires with them. The others form a Fibonacci tree, whose two sides need equally many.

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> costs = tsaikuo_oracle(lambda a, b: a == b, bits=32).costs(work_wires=1)
>>> costs.work_wires, costs.cnots
(1, 250)
"""

from collections.abc import Callable, Sequence

from ...logic.nodes import XOR
from ..parities import Parity, on
from ..strategy import Strategy
from .graph import Form, Region, Unit, needs_of
from .machine import Known, Machine

_GOLDEN_SHARE = 0.618

Condition = tuple[Form, Region | None]


def conjunction(
    machine: Machine, unit: Unit, strategy: Strategy, compute: Callable[[Region | None], None], depth: int
) -> Parity:
    """The held value of the unit. `depth` counts the conditions round it that are being cleared."""
    ready, waiting = _without_wires(machine, list(zip(unit.operands, unit.regions)), compute)
    form, region = waiting[-1] if waiting else (None, None)
    if (
        region
        and not _leaves_garbage(region)
        and unit.regions.count(region) == 1
        and any(_is_xor(other) for _, other in waiting[-2:-1])
    ):
        # The last condition may be all that keeps the one before it from its wire, and so on down.
        compute(region)
        more, waiting = _without_wires(machine, [*waiting[:-1], (form, None)], compute)  # type: ignore[list-item]
        ready += more
    costly = [region for _, region in waiting if region and _leaves_garbage(region)]
    share = strategy.cleared if costly and (not depth or depth < strategy.depth) else 0
    # The last is left as it is, unless it stands beside other values that need the wires.
    cleared = set(costly[: len(costly) if share == 1 else round(share * (len(costly) - 1) + 0.01)])
    done: set[Region | None] = {None}

    def condition(form: Form, region: Region | None) -> Parity:
        if region in cleared and unit.regions.count(region) == 1:
            wire, uses = machine.allocate(), needs_of([form], [region])
            with machine.scope(uses):
                compute(region)
                machine.emit_value(machine.take(form), wire)
            machine.retire(uses)
            return machine.hold(on(wire))
        if region not in done:
            done.add(region)
            compute(region)
        return machine.take(form)

    style = strategy.conjunctions if len(unit.operands) > 2 else "direct"
    if style == "direct" or (style == "folded" and len(unit.operands) == 3):
        return machine.product([*ready, *(condition(*given) for given in waiting)], node=unit.node)
    folder = _Folder(machine, unit.node, reuses=style == "folded")
    for index, value in enumerate(ready):
        folder.push(value)
        if index % 2:
            folder.merge()
    # A condition that leaves garbage keeps its wires to the end, so those come last.
    waiting.sort(key=lambda given: given[1] in costly and given[1] not in cleared)
    folder.tree(waiting, condition)
    return folder.finish()


def _leaves_garbage(region: Region) -> bool:
    return len(region.units) > 1 or any(region.units[0].regions) or bool(region.units[0].results)


def _is_xor(region: Region | None) -> bool:
    return region is not None and len(region.units) == 1 and region.units[0].kind == XOR


def _without_wires(
    machine: Machine, conditions: list[Condition], compute: Callable[[Region | None], None]
) -> tuple[list[Parity], list[Condition]]:
    """The conditions that can be made in place, each on its wire; and the rest."""
    ready, done = [], set[Region | None]()
    for step in (-1, 1, -1):
        later = []
        for form, region in conditions[::step]:
            # An XOR with a host leaves its value there.
            if (
                region
                and region not in done
                and _is_xor(region)
                and machine.would_have_host(region.units[0].operands[0])
            ):
                compute(region)
                done.add(region)
            if (region is None or region in done) and machine.would_have_host(form):
                ready.append(machine.settle(machine.take(form)))
            else:
                later.append((form, region))
        conditions = later[::step]
    return ready, [(form, None if region in done else region) for form, region in conditions]


class _Folder:
    """A stack of conditions, each of which is right wherever those below it are true."""

    def __init__(self, machine: Machine, node: int, reuses: bool) -> None:
        self._machine, self._node, self._reuses = machine, node, reuses
        self._base = machine.open_conditions
        self._stack: list[Parity] = []

    def push(self, value: Parity) -> None:
        self._stack.append(self._machine.gathered(value))
        self._machine.open_conditions += 1

    def merge(self) -> None:
        machine = self._machine
        pair = [machine.gathered(value) for value in self._stack[-2:]]
        hosts = [(host, value) for value in pair if len(value.wires) == 1 and (host := machine.host(value)) is not None]
        machine.open_conditions -= 1
        level = machine.open_conditions
        self._stack[-2:] = [machine.product(pair, level - 1, self._node, [host for host, _ in hosts if self._reuses])]
        machine.known = [known._replace(level=min(known.level, level)) for known in machine.known]
        machine.known += [Known(level, host, 1 - value.negated) for host, value in hosts if self._reuses]

    def tree(self, conditions: Sequence[Condition], compute: Callable[[Form, Region | None], Parity]) -> None:
        if len(conditions) == 1:
            self.push(compute(*conditions[0]))
        elif conditions:
            cut = round(_GOLDEN_SHARE * len(conditions))
            self.tree(conditions[:cut], compute)
            self.tree(conditions[cut:], compute)
            self.merge()

    def finish(self) -> Parity:
        while len(self._stack) > 1:
            self.merge()
        self._machine.open_conditions = self._base
        self._machine.known = [known for known in self._machine.known if known.level <= self._base]
        return self._stack[0]
