"""The circuits that are made of blocks: for few Toffolis, on few wires, and for whole operations on words.

Each form of the network gives a plan, whose sums, tables and modular operations are still blocks. Every plan is
priced on every supply (`blocks/expanding.py`), and only those that no other beats are built. So the work does not grow
with the number of ways to make a block, nor with the number of times that one is used.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from ..checking.network_to_program import Form, is_clean_on_any_code
from ..circuits.job import Action, Job
from ..circuits.program import ADD, Program
from ..limits import MAX_GATES, TooLong
from ..logic.builder import Builder, TooManyNodes, pruned
from ..logic.network import all_columns
from ..logic.nodes import BIT, CALL, INPUT, TABLE
from ..runtime.python_settings import without_collector
from .blocks.bench import NoRoom
from .blocks.expanding import Plan, Rung
from .entries import Entry, Offer, entry_of, graph_of
from .rewriting.polynomials import with_polynomial_products
from .rewriting.products import without_products
from .rewriting.swaps import with_swaps
from .scheduling.actions import scheduled
from .scheduling.in_place import NotInvertible
from .scheduling.machine import Machine
from .strategy import Infeasible, Strategy
from .tidying import without_unused_wires

_PLAN = Strategy(blocks=True, chunk=1, conjunctions="direct", lookups="searched", cleared=1, apart=True, parities=8)
# The steps that each unit of effort may build, besides those of the narrowest and of the cheapest circuit.
_STEPS = 30_000
_MAX_USUAL_STEPS = 300_000
# Spare wires may turn a circuit of this many times the price into the best. For a long one, that is not tried.
_NEAR, _VERY_NEAR = 2.2, 1.1
# A circuit is not built at more than this many times the Toffolis of the cheapest, unless it is to replace rotations.
_MAX_BLOW_UP, _FREE_TOFFOLIS = 6, 500
_MIN_SAVING = 0.03
# A whole function is also tried as one table. On fewer inputs, the pass `collapsed` does that.
_TABULATED_INPUTS, _MAX_TABULATED_BITS = range(7, 17), 1 << 19


def is_invertible(job: Job) -> bool:
    """True if some plan replaces the job's inputs."""
    return any(_plan(job, form) for form in _forms(job))


class Planner:
    """`others` are the circuits that the search has found. Those that add by rotations count as plans too.

    `rounds` are further offers. If they `suffice`, no plan is made.
    """

    def __init__(
        self, job: Job, effort: int, others: Sequence[Entry], rounds: Sequence[Offer] = (), suffice: bool = False
    ) -> None:
        self._job, self._effort, self._is_total = job, effort, bool(others and job.network.gaps)
        self._plans: list[tuple[Plan, Form, Strategy]] = []
        self._offers = _unbeaten([*rounds, *(() if suffice else self._planned(others))], others)
        self._built: dict[int, Entry | None] = {}

    def _planned(self, others: Sequence[Entry]) -> Iterator[Offer]:
        job = self._job
        outputs = range(job.network.num_inputs, job.own) if job.action is Action.XOR else range(0)
        programs = [
            (without_unused_wires(found.origin.scheduled), found.origin.form, found.chosen)
            for found in sorted(others, key=lambda found: found.program.work)[:2]
            if found.origin.form and any(step.kind == ADD for step in found.program.steps)
        ]
        programs += [(program, form, _PLAN) for form in _forms(job) if (program := _plan(job, form))]
        for program, form, chosen in programs:
            plan = Plan(program, outputs)
            self._plans.append((plan, form, chosen))
            yield from (Offer(rung, partial(self._entry, plan, rung, form, chosen)) for rung in plan.rungs())

    def usual(self) -> list[Entry]:
        """The narrowest, the cheapest, and as many between them as the effort allows. They serve every target."""
        kept = list(range(len(self._offers)))
        rungs = [offer.rung for offer in self._offers]

        def loss(place: int) -> float:
            """What it saves, for the wires over which it is the best."""
            before, own, after = (rungs[index] for index in kept[place - 1 : place + 2])
            return math.log((before.toffolis + 1) / (own.toffolis + 1)) * math.log((after.work + 1) / (own.work + 1))

        while len(kept) > 2 and sum(rungs[index].gates for index in kept[1:-1]) > _STEPS * self._effort:
            del kept[min(range(1, len(kept) - 1), key=loss)]
        return self._entries(kept[:1] if rungs and rungs[-1].gates > _MAX_USUAL_STEPS else kept)

    def likely(self, work: int) -> list[Entry]:
        """Those that may have the fewest Toffolis on so many wires."""
        fitting = [offer.rung for offer in self._offers if offer.rung.work <= work]
        return self._entries(
            index
            for index, rung in enumerate(fitting)
            if rung.toffolis <= (_NEAR if rung.gates <= _STEPS else _VERY_NEAR) * fitting[-1].toffolis
        )

    def shallow(self, work: float) -> list[Entry]:
        """The plans with logarithmic adders. They need fewer wires than a network in layers, and can be in place."""
        return [found for found in self._shallow if found.program.work <= work]

    @cached_property
    @without_collector()
    def _shallow(self) -> list[Entry]:
        made = (
            self._entry(plan, rung, form, chosen, True) for plan, form, chosen in self._plans for rung in plan.roomy()
        )
        return list(filter(None, made))

    @property
    def supplies(self) -> list[int]:
        """The work wires of each."""
        return [offer.rung.work for offer in self._offers]

    @without_collector()
    def _entries(self, indices: Iterable[int]) -> list[Entry]:
        found = []
        for index in indices:
            if index not in self._built:
                self._built[index] = self._offers[index].build()
            found.append(self._built[index])
        return list(filter(None, found))

    def _entry(self, plan: Plan, rung: Rung, form: Form, chosen: Strategy, is_shallow: bool = False) -> Entry | None:
        with suppress(TooLong, NoRoom):
            found = entry_of(plan.program(rung, is_shallow), form, chosen)
            # A function that has a circuit for every code keeps its work wires clean on every code.
            is_usable = not self._is_total or is_clean_on_any_code(found.program, self._job)
            return found if is_usable and found.tally.gates <= MAX_GATES else None
        return None


def _forms(job: Job) -> Iterator[Form]:
    network, m = job.network, job.network.num_inputs
    outline = network.outline if job.action is not Action.TURN else None
    plain = pruned(network.nodes, m, job.literals)
    form = (outline.nodes, list(outline.results)) if outline else plain
    with suppress(TooManyNodes):
        form = with_swaps(form[0], m, form[1])
        yield (form := with_polynomial_products(form[0], m, form[1]))
        if (linearised := without_products(form[0], m, form[1])) != form:
            yield linearised
        if outline and job.action is Action.IN_PLACE:
            yield plain
        is_small = m in _TABULATED_INPUTS and len(plain[1]) << m <= _MAX_TABULATED_BITS
        if (
            is_small
            and any(node.kind not in (INPUT, TABLE, BIT) for node in form[0])
            and job.action is not Action.IN_PLACE
        ):
            builder = Builder(m)
            literals = builder.table(builder.inputs[::-1], all_columns(plain[0], m, plain[1]))
            yield pruned(builder.nodes, m, literals)


def _plan(job: Job, form: Form) -> Program | None:
    graph = graph_of(job, form, controls=True)
    with suppress(Infeasible, NotInvertible, TooLong):
        program = scheduled(job, graph, _PLAN, Machine(job.own, graph.num_inputs, graph.uses))
        # A block takes a gate or more for each wire that it writes.
        if sum(len(step.block.writes) for step in program.steps if step.block) > MAX_GATES:
            return None
        # Outside their domains, a whole operation need not do what its gates in the network do.
        return replace(program, is_trusting=bool(job.network.gaps) and any(node.kind == CALL for node in form[0]))
    return None


def _unbeaten(offers: list[Offer], others: Sequence[Entry]) -> list[Offer]:
    """Those that no narrower one beats. The least supply of the search's circuits is served, however dearly."""
    least, front = min((found.program.work for found in others), default=-1), list[Offer]()
    for offer in sorted(offers, key=lambda offer: (offer.rung.work, offer.rung.toffolis)):
        if not front or offer.rung.toffolis < (1 - _MIN_SAVING) * front[-1].rung.toffolis:
            front.append(offer)
    most = _MAX_BLOW_UP * front[-1].rung.toffolis + _FREE_TOFFOLIS if front else 0
    cheap = [index for index, offer in enumerate(front) if offer.rung.toffolis <= most]
    fitting = [index for index, offer in enumerate(front) if offer.rung.work <= least]
    return front[min([*cheap[:1], *fitting[-1:]], default=0) :]
