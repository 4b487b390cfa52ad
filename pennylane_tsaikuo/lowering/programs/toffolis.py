"""A program in gates of at most two controls, each marked clean where its target is known to be 0.

A longer gate is a ladder of ANDs on work wires that are 0 at that moment. With too few, it is 4(k - 2) Toffolis on
borrowed wires, or two halves made that way round one borrowed wire (Barenco et al. 1995, lemmas 7.2 and 7.3).

>>> [s.flags for s in as_toffolis(Program(4, 1, (Step(FLIP, 3, (0, 2, 4)),)), 0)[0]] == [CLEAN, 0, CLEAN | UNDO]
True
"""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

from ...circuits.program import CLEAN, FLIP, TURN, UNDO, Program, Step
from ...errors import TsaiKuoError


def as_toffolis(program: Program, borrowed: int) -> list[list[Step]]:
    """The gates for each step of a program of plain flips. Borrowed wires follow the work wires.

    Signs keep up to three controls, as one of them becomes the target.
    """
    rng = random.Random(0)
    # Each value is a fingerprint, the XOR of one random number for each product that it holds.
    one, *values = (rng.getrandbits(128) for _ in range(program.own + 1))
    values += [0] * program.work
    zero = set(range(program.own, program.width))
    products: dict[frozenset[int], int] = {frozenset(): one}
    steps = []
    for step in program.steps:
        kind, target, controls, flags = step.kind, step.target, step.controls, step.flags
        if kind == TURN:
            steps.append([step])
            continue
        was_zero = target in zero
        if target >= 0:
            factors = frozenset(values[control >> 1] ^ one * (control & 1) for control in controls)
            values[target] ^= min(factors) if len(factors) == 1 else products.setdefault(factors, rng.getrandbits(128))
            if target >= program.own:
                (zero.discard if values[target] else zero.add)(target)
        if not flags & CLEAN:
            flags = CLEAN if was_zero else CLEAN | UNDO if target in zero else 0
        step = step._replace(flags=flags & (CLEAN | UNDO))
        if len(controls) + (target >= 0) <= 3:
            steps.append([step])
            continue
        used = {target, *(control >> 1 for control in controls)}
        clean = list(islice((wire for wire in zero if wire not in used), len(controls)))
        spare = list(islice((wire for wire in range(program.width + borrowed) if wire not in used), len(controls)))
        steps.append(list(_split(step, clean, spare)))
    return steps


def _split(step: Step, clean: Sequence[int], spare: Sequence[int]) -> Iterator[Step]:
    controls = step.controls
    if len(controls) + (step.target >= 0) <= 3:
        yield step
    elif clean:
        first = Step(FLIP, clean[0], controls[:2], CLEAN)
        others = [wire for wire in (*(control >> 1 for control in controls[:2]), *spare) if wire != clean[0]]
        yield first
        yield from _split(step._replace(controls=(2 * clean[0], *controls[2:])), clean[1:], others)
        yield first._replace(flags=CLEAN | UNDO)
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
        lower = _split(Step(FLIP, spare[0], low), (), [*(c >> 1 for c in high), *[step.target] * (step.target >= 0)])
        upper = _split(Step(FLIP, step.target, (*high, 2 * spare[0])), (), [control >> 1 for control in low])
        yield from [*upper, *lower] * 2
