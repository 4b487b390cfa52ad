"""From a plan to its programs: each block gets the construction that suits the wires which are free at that moment.

Which wires are 0 is found by naming the values. The plan is then priced on a rising number of work wires, and only the
supplies at which it gets clearly cheaper are built. A block is built once, for itself and for all its mirrors.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...checking.runs.fingerprints import NamedRun, Names
from ...circuits.program import ADD, BLOCK, CLEAN, LOOSE, SIGN, UNDO, Addition, Block, Program, Step, undone
from ...limits import MAX_GATES
from ..parities import Parity
from .adders import Term, add_terms
from .bench import Bench

_EVERY_SUPPLY, _MAX_EXTRA_WIRES = 16, 1 << 14
# A supply is worth building if it saves this share.
_MIN_SAVING = 0.05
_FAILURES_TO_SATURATE = 4
_MAX_SHALLOW_GATES = 60_000
# Fewer wires seldom save gates, and never this many.
_FAR_TOO_LONG = 2 * MAX_GATES
# A plan of more distinct blocks than this is priced on fewer supplies.
_MANY_BLOCKS = 128


class Rung(NamedTuple):
    """A plan on `supply` work wires, of which its gates name `work`."""

    supply: int
    work: int
    toffolis: float
    gates: int


class _Room(NamedTuple):
    """For one block: the wires that are 0 wherever it stands, and how often it does."""

    zero: set[int]
    times: int


class Plan:
    """A program with blocks, or with additions by rotations. No block may borrow a wire in `untouched`."""

    def __init__(self, program: Program, untouched: range = range(0)) -> None:
        blocks: dict[Addition, Block] = {}
        steps = [
            Step(BLOCK, SIGN, (), step.flags, block=blocks.setdefault(step.addition, _as_block(step.addition)))
            if step.kind == ADD
            else step
            for step in program.steps
        ]
        self._program = replace(program, steps=tuple(steps))
        self._idle = [wire for wire in range(program.width) if wire not in untouched]
        self._rooms = self._find_rooms()
        self._prices: dict[Any, Any] = {}
        plain = [len(step.controls) - (step.target < 0) for step in steps if step.kind != BLOCK]
        is_free = [step.flags & CLEAN and step.flags & UNDO for step in steps if step.kind != BLOCK]
        self._toffolis = sum(max(count - 1, 0) for count, free in zip(plain, is_free) if not free)
        self._gates = len(plain)

    def rungs(self) -> list[Rung]:
        """By their wires, each cheaper than the one before."""
        found: list[Rung] = []
        failures, roomiest = 0, self._priced(_MAX_EXTRA_WIRES)
        for extra in _supplies(len(self._rooms) > _MANY_BLOCKS) if roomiest and roomiest.gates <= _FAR_TOO_LONG else ():
            rung = self._priced(extra)
            if rung is None or rung.gates > MAX_GATES:
                continue
            if found and (rung.work, rung.gates) == (found[-1].work, found[-1].gates):
                failures += extra > 2 * (rung.work - self._program.work) + 8
                if failures >= _FAILURES_TO_SATURATE:
                    break
            elif found and rung.work <= found[-1].work:
                found[-1] = min(found[-1], rung, key=lambda one: one.toffolis)
            else:
                found.append(rung)
        kept = found[:1]
        for rung in found[1:]:
            if rung.toffolis < (1 - _MIN_SAVING * (rung is not found[-1])) * kept[-1].toffolis:
                kept.append(rung)
        return kept

    def roomy(self) -> list[Rung]:
        """A rung on which every block has all the wires that it can use, unless the plan is too long for trees."""
        rung = self._priced(_MAX_EXTRA_WIRES) if self._rooms else None
        return [rung] if rung and rung.gates <= _MAX_SHALLOW_GATES else []

    def program(self, rung: Rung, is_shallow: bool = False) -> Program:
        """Its gates."""
        plan, extra = self._program, rung.supply - self._program.work
        built: dict[Block, list[Step]] = {}
        is_trusting = plan.is_trusting
        for block in self._rooms:
            bench = self._bench(block, extra)
            bench.is_shallow = is_shallow
            block.build(bench)
            built[block], is_trusting = bench.steps, is_trusting or bench.is_trusting
        steps: list[Step] = []
        for step in plan.steps:
            # What arithmetic clears may not be cleared where a control is off, so then no step goes without one.
            if step.block is None:
                steps.append(step.with_flags(step.flags & ~LOOSE) if is_trusting else step)
                continue
            parts = built[step.block]
            if step.flags & LOOSE and not is_trusting:
                parts = [part.with_flags(part.flags | LOOSE) for part in parts]
            steps += undone(parts) if step.flags & UNDO else parts
        work = max([plan.width - 1, *(step.target for step in steps)]) + 1 - plan.own
        return replace(plan, work=work, steps=tuple(steps), is_trusting=is_trusting)

    def _bench(self, block: Block, extra: int) -> Bench:
        zero, width = self._rooms[block].zero, self._program.width
        bench = Bench(zero.difference(block.reads, block.writes), width, width + extra, (), zero & set(block.writes))
        bench.others, bench.prices = [wire for wire in self._idle if wire not in zero], self._prices
        return bench

    def _priced(self, extra: int) -> Rung | None:
        toffolis, gates, most = float(self._toffolis), self._gates, 0
        for block, (_, times) in self._rooms.items():
            bench = self._bench(block, extra)
            if (price := bench.price_of(block.build)) is None:
                return None
            toffolis, gates = toffolis + times * price.toffolis, gates + times * price.gates
            most = max(most, price.wires - (bench.free - extra))
        return Rung(self._program.work + extra, self._program.work + most, toffolis, gates)

    def _find_rooms(self) -> dict[Block, _Room]:
        plan, names = self._program, Names()
        start = [0 if wire in plan.starts_at_zero else name for wire, name in enumerate(names.fresh(plan.own))]
        run = NamedRun(replace(plan, steps=()), start, names)
        wires, results, rooms = run.wires, dict[Any, list[int]](), dict[Block, _Room]()
        zero = {wire for wire, name in enumerate(wires) if not name}
        for step in plan.steps:
            if (block := step.block) is None:
                run.apply(step)
                if step.target >= 0:
                    (zero.discard if wires[step.target] else zero.add)(step.target)
                continue
            way, before = step.flags & UNDO, [wires[wire] for wire in block.writes]
            key = block, tuple([wires[wire] for wire in block.reads])
            if (after := results.get((key, way, *before))) is None:
                after = names.fresh(len(before))
                results[(key, way ^ UNDO, *after)] = before
            found = set(zero)
            for wire, name in zip(block.writes, after):
                wires[wire] = name
                (zero.discard if name else zero.add)(wire)
            found = set(zero) if way else found
            old = rooms.get(block, _Room(found, 0))
            rooms[block] = _Room(old.zero & found, old.times + 1)
        return rooms


def _supplies(is_coarse: bool) -> Iterator[int]:
    extra = 0
    while extra <= _MAX_EXTRA_WIRES:
        yield extra
        extra += 1 + (extra // 2 if is_coarse else extra // 6 * (extra >= _EVERY_SUPPLY))


def _as_block(addition: Addition) -> Block:
    terms = [Term(Parity(frozenset(wires)), weight) for wires, weight in addition.addends]
    build = partial(add_terms, register=addition.register, constant=addition.constant, terms=terms)
    return Block(build, frozenset(wire for addend in addition.addends for wire in addend.wires), addition.register)
