"""Any bijection in place, given its inverse: write the result onto zeros, clear the input by the inverse, and move
the result back (Bennett 1973). It costs the two functions, and a work wire for each bit that is replaced.

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> gray = tsaikuo_oracle(lambda x: x ^ x >> 1 ^ x >> 2, bits=4, preserve=0, inverse=lambda y: y ^ y >> 1 ^ y >> 3)
>>> gray.num_wires
4
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..checking.network_to_program import Origin
from ..circuits.embedding import layout_on
from ..circuits.job import Action, Job
from ..circuits.program import CLEAN, FLIP, UNDO, Program, Step, moved, undone
from ..limits import MAX_GATES
from ..lowering.programs.step_by_step import tally
from .entries import Entry


def halves_of(job: Job) -> list[Job]:
    """The function and its inverse, each written onto zeros."""
    network, m, n = job.network, job.network.num_inputs, job.network.num_outputs
    assert network.inverse is not None
    layout = layout_on(m + n, m, n, range(m), False)
    return [
        Job(half, Action.WRITE, layout, job.is_shallow) for half in (replace(network, inverse=None), network.inverse)
    ]


def joined(job: Job, forward: Sequence[Entry], backward: Sequence[Entry]) -> Iterator[tuple[Entry, Entry, Entry]]:
    """The best whole circuit on each supply, for each count; and its two halves."""
    pairs = {}
    for work in {found.program.work for found in (*forward, *backward)}:
        fitting = [[found for found in half if found.program.work <= work] for half in (forward, backward)]
        for metric in ("cnots", "t", "measured_t") if all(fitting) else ():
            first, second = (min(half, key=lambda found: getattr(found.tally, metric)) for half in fitting)
            pairs[first.program, second.program] = first, second
    for first, second in pairs.values():
        if first.tally.gates + second.tally.gates <= MAX_GATES:
            program = _in_place(job, first.program, second.program)
            yield Entry(program, tally(program), first.chosen, (), Origin(None, program)), first, second


def _in_place(job: Job, forward: Program, backward: Program) -> Program:
    assert job.layout is not None
    m, replaced = job.own, job.layout.outputs
    held = dict(zip(replaced, range(m, forward.own)))
    work = range(forward.own, forward.own + max(forward.work, backward.work))
    places = [*(held.get(wire, wire) for wire in range(m)), *replaced, *work]
    steps = [*forward.steps, *undone(moved(step, places) for step in backward.steps)]
    for wire, other in held.items():
        steps += Step(FLIP, wire, (2 * other,), CLEAN), Step(FLIP, other, (2 * wire,), CLEAN | UNDO)
    return Program(m, work.stop - m, tuple(steps), is_trusting=True)
