"""Steps as plain gates and as Toffolis, each expansion proved before it is handed out.

A step and its gates are run on decision diagrams, which are equal only if the functions are. That is done once
for each shape of step. An addition is read back as counters instead, whose amounts must add up to its weights.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from ..circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOSE,
    TURN,
    UNDO,
    Addition,
    Program,
    Step,
    moved,
    plain_steps,
    undone,
    wires_in,
)
from ..circuits.simulator import Run
from ..errors import internal_fault
from ..lowering.programs.toffolis import as_toffolis
from ..runtime.python_settings import deeper_recursion
from .parts.diagrams import Diagrams
from .runs.fingerprints import Names, TrustingRun

_FLAGS = LOOSE | UNDO | CLEAN


_BUDGET = 4_000_000


def flips_of(program: Program) -> list[Step]:
    """The program as flips with nothing but their controls. A `TURN` stays as it is."""
    return [part for step in program.steps for part in flips_of_step(step)]


def flips_of_step(step: Step) -> list[Step]:
    """The same for one step."""
    parts = list(plain_steps(step))
    if parts == [step] and (step.kind == TURN or (step.kind == FLIP and not step.spread)):
        return parts
    is_plain = all(part.kind == FLIP and not part.spread for part in parts)
    if step.kind == ADD:
        is_right = _counts(step.addition, undone(parts) if step.flags & UNDO else parts)
    else:
        is_right = step.kind != TURN and _is_same(step, parts, (), False)
    if not (is_plain and is_right):
        raise internal_fault("A step's multi-controlled gates failed their check")
    return parts


def toffolis_of(program: Program, borrowed: int) -> list[Step]:
    """The program in gates of at most two controls. Each claim that a wire is 0 is proved too."""
    steps, names = flips_of(program), Names()
    groups = as_toffolis(replace(program, steps=tuple(steps)), borrowed)
    run = TrustingRun(
        replace(program, steps=()), names.fresh(program.own) + [0] * program.work + names.fresh(borrowed), names
    )
    wires, is_right = run.wires, len(groups) == len(steps)
    for step, parts in zip(steps, groups):
        target, claims = step.target, step.flags & (CLEAN | UNDO) if step.flags & CLEAN else 0
        if len(step.controls) < 2 and len(parts) == 1 and parts[0] == step.with_flags(parts[0].flags):
            # Most steps are such, and need only their claims seen to.
            before = wires[target]
            run.apply(step)
            held = wires[target] if parts[0].flags & UNDO else before
            is_right = is_right and (not parts[0].flags & CLEAN or parts[0].flags == claims or not held)
            continue
        was_zero = target >= 0 and (not wires[target] or claims == CLEAN)
        spare = (
            [part.target for part in parts if part.target not in (target, -1) and not wires[part.target]]
            if len(parts) > 1
            else []
        )
        run.apply(step)
        is_zero = target >= 0 and (not wires[target] or claims == CLEAN | UNDO)
        claimed = {part.flags & UNDO for part in parts if part.target == target and part.flags & CLEAN}
        is_right = is_right and all(is_zero if is_undone else was_zero for is_undone in claimed)
        if len(parts) != 1 or not parts[0].acts_as(step):
            is_right = is_right and _is_same(step, parts, spare + [target] * bool(claimed), UNDO in claimed)
        is_right = is_right and all(len(part.controls) + (part.target >= 0) <= 3 for part in parts)
    if not is_right:
        raise internal_fault("A circuit's Toffolis failed their check")
    return [part for parts in groups for part in parts]


def _is_same(step: Step, parts: Sequence[Step], zero: Iterable[int], is_backwards: bool) -> bool:
    """The wires in `zero` are 0 before the step; or after it, if it is run backwards."""
    places = {
        wire: place for place, wire in enumerate(dict.fromkeys(w for one in (step, *parts) for w in wires_in(one)))
    }
    steps = [moved(one, places).with_flags(one.flags & _FLAGS) for one in (step, *parts)]
    first, *rest = [steps[0].with_flags(steps[0].flags ^ UNDO), *undone(steps[1:])] if is_backwards else steps
    return _is_same_shape(first, tuple(rest), len(places), frozenset(places[wire] for wire in zero))


@lru_cache(maxsize=4096)
def _is_same_shape(step: Step, parts: tuple[Step, ...], width: int, zero: frozenset[int]) -> bool:
    diagrams = Diagrams(_BUDGET)
    # A ladder that comes back down its controls must find the first of them on top.
    order = range(width)[:: -1 if any(part.target in {c >> 1 for c in step.controls} for part in parts) else 1]
    start = [0 if wire in zero else diagrams.variable(order[wire]) for wire in range(width)]
    with deeper_recursion(3 * width):
        wanted, run = (Run(Program(width, 0, steps), start, diagrams.algebra) for steps in ((step,), parts))
    return (run.wires, run.sign) == (wanted.wires, wanted.sign) and set(run.claims) <= set(wanted.claims)


def _counts(addition: Addition, parts: Sequence[Step]) -> bool:
    """Flipping each wire, from the top down, where all those below it are 1 adds 1; and where they are 0, takes 1."""
    register, size = addition.register, 1 << len(addition.register)
    held: dict[int, frozenset[int]] = {}
    totals: Counter[frozenset[int] | None] = Counter({None: -addition.constant})
    for wires, weight in addition.addends:
        totals[frozenset(wires)] -= weight
    index, inside = 0, set(register)
    while index < len(parts):
        target, controls, flags = parts[index].target, parts[index].controls, parts[index].flags
        outer = tuple(control for control in controls if control >> 1 not in inside)
        if len(outer) > 1 or any(control & 1 for control in outer) or flags & CLEAN:
            return False
        condition = held.get(outer[0] >> 1, frozenset({outer[0] >> 1})) if outer else None
        if target not in inside:
            if condition is None or len(controls) > 1:
                return False
            held[target], index = held.get(target, frozenset({target})) ^ condition, index + 1
            continue
        count = len(controls) - len(outer) + 1
        place, is_down = len(register) - count, controls[-1] & 1 if count > 1 else 0
        carries = outer + tuple(2 * wire + is_down for wire in register[place:])
        wanted = [(register[-1 - k], carries[: len(carries) - 1 - k], 0) for k in range(count)]
        if [(part.target, part.controls, part.flags & CLEAN) for part in parts[index : index + count]] != wanted:
            return False
        totals[condition] += -(1 << place) if is_down else 1 << place
        index += count
    return all(total % size == 0 for total in totals.values()) and all(wires == {wire} for wire, wires in held.items())
