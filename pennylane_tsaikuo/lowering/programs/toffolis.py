"""A program in gates of at most two controls, each marked clean where its target is known to be 0.

A longer gate is a ladder of ANDs on work wires that are 0 at that moment. Where those run out, the last one folds the
other controls onto each other (`controls/conditionally_clean.py`). With none, it is 4(k - 2) Toffolis on borrowed
wires, or two halves made that way round one borrowed wire (Barenco et al. 1995, lemmas 7.2 and 7.3).

>>> [s.flags for s in as_toffolis(Program(4, 1, (Step(FLIP, 3, (0, 2, 4)),)), 0)[0]] == [CLEAN, 0, CLEAN | UNDO]
True
"""

import random
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from ...circuits.program import CLEAN, FLIP, TURN, UNDO, Program, Step, undone
from ...errors import TsaiKuoError
from ..controls.conditionally_clean import fold


def as_toffolis(program: Program, borrowed: int) -> list[list[Step]]:
    """The gates for each step of a program of plain flips. Borrowed wires follow the work wires.

    Signs keep up to three controls, as one of them becomes the target.
    """
    rng = random.Random(0)
    # Each value is a fingerprint, the XOR of one random number for each product that it holds.
    one, *values = (rng.getrandbits(128) for _ in range(program.own + 1))
    values += [0] * program.work
    zero = set(range(program.own, program.width))
    products: dict[Collection[int], int] = {frozenset(): one}
    steps = []
    for step in program.steps:
        kind, target, controls, flags = step.kind, step.target, step.controls, step.flags
        if kind == TURN:
            steps.append([step])
            continue
        was_zero, claim = target in zero, flags & (CLEAN | UNDO) if flags & CLEAN else 0
        if target >= 0:
            if len(controls) == 1:
                change = values[controls[0] >> 1] ^ one * (controls[0] & 1)
            else:
                # A longer product is known only in its own order, since that is all that its check can see.
                given = tuple(values[control >> 1] ^ one * (control & 1) for control in controls)
                factors = frozenset(given) if len(given) <= 2 else given
                change = min(factors) if len(factors) == 1 else products.setdefault(factors, rng.getrandbits(128))
            values[target] = 0 if claim & UNDO else change if claim else values[target] ^ change
            if target >= program.own:
                (zero.discard if values[target] else zero.add)(target)
        step = step.with_flags(claim or (CLEAN if was_zero else CLEAN | UNDO if target in zero else 0))
        if len(controls) + (target >= 0) <= 3:
            steps.append([step])
            continue
        used = {target, *(control >> 1 for control in controls)}
        clean = list(islice((wire for wire in zero if wire not in used), len(controls)))
        spare = list(islice((wire for wire in range(program.width + borrowed) if wire not in used), len(controls)))
        steps.append(long_gate(step, clean, spare))
    return steps


def long_gate(step: Step, clean: Sequence[int], spare: Sequence[int]) -> list[Step]:
    """One flip or sign as Toffolis, given some other wires that are 0, or else some in any state."""
    controls, ladder = step.controls, []
    if not clean:
        return list(_on_borrowed(step, spare))
    needed = len(controls) + (step.target >= 0) - 3
    for wire in clean[: needed if len(clean) >= needed else len(clean) - 1] if needed > 0 else ():
        ladder.append(Step(FLIP, wire, controls[:2], CLEAN))
        controls = (2 * wire, *controls[2:])
    if len(clean) < needed:
        ands, pair = fold([(control >> 1, ~control & 1) for control in controls], (clean[-1], 0))
        for *literals, target in ands:
            both = tuple(2 * wire + 1 - value for wire, value in literals)
            ladder.append(Step(FLIP, target, both, CLEAN * (target == clean[-1])))
        controls = tuple(2 * wire + 1 - value for wire, value in pair)
    return [*ladder, step._replace(controls=controls), *undone(ladder)]


def _on_borrowed(step: Step, spare: Sequence[int]) -> Iterator[Step]:
    controls = step.controls
    if len(controls) + (step.target >= 0) <= 3:
        yield step
    elif not spare:
        raise TsaiKuoError(
            "A gate on all of four or more wires cannot be made of Toffolis. "
            "It needs a spare wire in any state: pass one more in work_wires."
        )
    elif len(spare) >= (rungs := len(controls) + (step.target >= 0) - 3):
        ladder = [Step(FLIP, spare[k], (2 * spare[k - 1], controls[k + 1])) for k in range(1, rungs)]
        top = Step(FLIP, step.target, (2 * spare[rungs - 1], *controls[rungs + 1 :]))
        yield from [top, *ladder[::-1], Step(FLIP, spare[0], controls[:2]), *ladder] * 2
    else:
        half = (len(controls) + 1) // 2
        low, high = controls[:half], controls[half:]
        lower = _on_borrowed(Step(FLIP, spare[0], low), [*(c >> 1 for c in high), *[step.target] * (step.target >= 0)])
        upper = _on_borrowed(Step(FLIP, step.target, (*high, 2 * spare[0])), [control >> 1 for control in low])
        yield from [*upper, *lower] * 2
