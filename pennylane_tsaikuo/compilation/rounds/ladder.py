"""The circuits of one job's rounds, from all boxes in place to none.

Each box that is left out of place saves about the same Toffolis and costs the same wires. So only the two ends are
built at first, and those between them when a budget asks for one.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ...checking.network_to_program import Form, Origin
from ...circuits.counting import is_paid
from ...circuits.job import Job
from ...circuits.program import Program
from ...limits import MAX_GATES
from ...lowering.programs.step_by_step import tally
from ..blocks.bench import NoRoom
from ..blocks.expanding import Rung
from ..entries import Entry, Offer
from ..strategy import Infeasible, Strategy
from .operations import Operations
from .walk import Walk

_MIN_OPERATIONS = 6
_RUNGS = 8
_MANY_SPILLS, _MUCH_GARBAGE = 6, 3


def offers_of(job: Job, form: Form) -> list[Offer]:
    """The narrowest first, for a streamlined network. There are none unless boxes and sums do most of the work."""
    operations = Operations(form, job.network.num_inputs)
    whole = [step for step in operations.steps if step.box or step.total]
    is_worth_it = len(whole) >= _MIN_OPERATIONS and 2 * sum(len(step.defines) for step in whole) > len(operations.steps)
    if not is_worth_it or not (narrow := _entry(walk := Walk(job, operations, 1), operations)):
        return []
    offers = [_built(narrow)]

    def built(share: float, clears: bool = False) -> Entry | None:
        return _entry(Walk(job, operations, share, clears), operations)

    # Where the function's own gates are few, the search finds the roomy circuit sooner.
    if any(step.box and not 0 < len(step.box.recipe) <= len(step.defines) for step in whole):
        offers += map(_built, filter(None, [built(0)]))
    first, last = offers[0].rung, offers[-1].rung
    if len(walk.spills) >= _MANY_SPILLS and first.work > _MUCH_GARBAGE * job.own and (tidy := built(1, True)):
        offers.insert(tidy.program.work >= first.work, _built(tidy))
    for place in range(1, _RUNGS) if last.work > first.work + 4 * _RUNGS else ():
        work, toffolis, gates = (a + (b - a) * place // _RUNGS for a, b in zip(first[1:], last[1:]))
        offers.append(Offer(Rung(int(work), int(work), toffolis, int(gates)), partial(built, 1 - place / _RUNGS)))
    return offers


def _entry(walk: Walk, operations: Operations) -> Entry | None:
    with suppress(Infeasible, NoRoom):
        program = walk.program()
        # A gate on every wire has no circuit of Toffolis, and one more wire makes it far cheaper in CNOTs too.
        if tally(program).t == math.inf:
            program = replace(program, work=program.work + 1)
        origin = Origin((operations.nodes, operations.literals), program)
        found = Entry(program, tally(program), Strategy(blocks=True), (), origin)
        return found if found.tally.gates <= MAX_GATES else None
    return None


def _built(found: Entry) -> Offer:
    work = found.program.work
    return Offer(Rung(work, work, _paid(found.program), len(found.program.steps)), lambda: found)


def _paid(program: Program) -> int:
    return sum(
        max(len(step.controls) - 1, is_paid(step)) for step in program.steps if len(step.controls) > 2 or is_paid(step)
    )
