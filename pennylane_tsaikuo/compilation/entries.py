"""A circuit that has been found, and how one is made from a rewritten network."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..checking.network_to_program import Form, Origin
from ..circuits.job import Action, Job
from ..circuits.program import Program
from ..lowering.programs.step_by_step import Tally, tally
from .blocks.expanding import Rung
from .rewriting.products import doubled_sums
from .scheduling.graph import Graph
from .strategy import Strategy
from .tidying import tidied


class Entry(NamedTuple):
    """A circuit, its costs, the choices that mattered to it, and what it was made from."""

    program: Program
    tally: Tally
    chosen: Strategy
    read: tuple[str, ...]
    origin: Origin


class Offer(NamedTuple):
    """A circuit that is priced, and built only if it is wanted. That may fail."""

    rung: Rung
    build: Callable[[], Entry | None]


def graph_of(job: Job, form: Form, controls: bool = False) -> Graph:
    """The units of a rewritten network."""
    nodes, literals = form
    return Graph(nodes, job.network.num_inputs, literals, doubled_sums(nodes), job.action is Action.IN_PLACE, controls)


def entry_of(scheduled: Program, form: Form, chosen: Strategy, read: tuple[str, ...] = ()) -> Entry:
    """The steps, tidied and counted."""
    short = tidied(scheduled.steps, scheduled.own)
    program = replace(scheduled, work=short.work, steps=short.steps)
    return Entry(program, tally(program), chosen, read, Origin(form, scheduled))
