"""The last pass over the steps: drops neighbours that undo each other, shares parities, and renumbers the work wires.

>>> cnot = Step(FLIP, 5, (0,), LOOSE)
>>> tidied([cnot, Step(FLIP, 1, (2 * 7,)), cnot], 2).steps == (Step(FLIP, 1, (2 * 2,)),)
True
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from ..circuits.program import CLEAN, FLIP, LOOKUP, LOOSE, UNDO, Program, Step, moved, wires_in


def tidied(steps: Sequence[Step], own: int) -> Program:
    """An equal program."""
    kept: list[Step | None] = []
    # For each wire, the places of the steps that write it, and of those that use it at all.
    writes: dict[int, list[int]] = defaultdict(lambda: [-1])
    uses: dict[int, list[int]] = defaultdict(lambda: [-1])
    for step in steps:
        kind, target, controls, flags = step.kind, step.target, step.controls, step.flags
        wires = [controls[0] >> 1, target] if len(controls) == 1 and kind == FLIP else wires_in(step)
        if target >= 0 and (last := uses[target][-1]) >= 0 and (earlier := kept[last]) and earlier.acts_as(step):
            is_pair = not (earlier.flags ^ flags) & LOOSE and (len(controls) < 2 or (earlier.flags ^ flags) & UNDO)
            if is_pair and all(writes[wire][-1] <= last for wire in wires):
                kept[last] = None
                writes[target].pop()
                uses[target].pop()
                continue
        for wire in wires:
            uses[wire].append(len(kept))
        for wire in (target,) if kind in (FLIP, LOOKUP) else wires:
            writes[wire].append(len(kept))
        kept.append(step)
    result = _with_shared_parities([step for step in kept if step])
    work = sorted(wire for wire, places in uses.items() if wire >= own and any(kept[place] for place in places[1:]))
    return Program(own, len(work), _renumbered(result, own, work))


def without_unused_wires(program: Program) -> Program:
    """The same steps, on the work wires that they name."""
    own = program.own
    work = sorted({wire for step in program.steps for wire in wires_in(step) if wire >= own})
    if len(work) == program.work:
        return program
    return replace(program, work=len(work), steps=_renumbered(program.steps, own, work))


def _renumbered(steps: Iterable[Step], own: int, work: Sequence[int]) -> tuple[Step, ...]:
    """The steps, with these work wires moved down to follow the own ones."""
    if not work or work[-1] < own + len(work):
        return tuple(steps)
    places = dict(zip([*range(own), *work], range(own + len(work))))
    return tuple(moved(step, places) for step in steps)


def _with_shared_parities(steps: list[Step]) -> Iterator[Step]:
    """Where three or more wires each get the same two XORed in, those two are XORed together first.

    That is what lies between two rows of a product: one bit of the factor goes out, and the next comes in.
    """
    for is_linear, group in groupby(
        steps, lambda step: step.kind == FLIP and step.flags & LOOSE and len(step.controls) < 2
    ):
        run = list(group)
        if not is_linear or len(run) < 6:
            yield from run
            continue
        read = {control >> 1 for step in run for control in step.controls}
        written = {step.target for step in run}
        sources: dict[int, list[int]] = defaultdict(list)
        for step in run:
            # A wire that is read, or known to be 0, has a history that must stay as it is.
            sources[step.target] += [-1] * 3 if step.flags & CLEAN or step.target in read else step.controls
        pairs: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for target, controls in sources.items():
            if len(set(controls)) == len(controls) == 2 and not any(c & 1 or c >> 1 in written for c in controls):
                pairs[tuple(sorted(controls))].append(target)
        moved_out = set()
        for (first, second), targets in pairs.items():
            if len(targets) > 2:
                joined = Step(FLIP, first >> 1, (second,), LOOSE)
                yield from (joined, *(Step(FLIP, target, (first,), LOOSE) for target in targets), joined)
                moved_out.update(targets)
        yield from (step for step in run if not (step.controls and step.target in moved_out))
