"""A job's shallow circuits, and the choice among those and the others on a budget."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from ...checking.network_to_program import Form, Origin
from ...circuits.counting import depth_in, toffoli_depth
from ...circuits.job import Action, Job
from ...circuits.program import CLEAN, FLIP, LOOSE, SIGN, Program, wires_in
from ...limits import MAX_GATES, TooLong
from ...logic.builder import TooManyNodes, pruned
from ...logic.nodes import AND, cone
from ...lowering.cleanup.one_qubit_fusion import as_rotations
from ...lowering.programs.step_by_step import lower_program, tally
from ...runtime.python_settings import without_collector
from ..blocks.bench import Bench, bits_on
from ..entries import Entry
from ..measured import shallowest_steps
from ..rewriting.words import streamlined
from ..strategy import Strategy
from .layers import in_layers
from .trees import Trees

# A longer circuit's depth is estimated from its steps, and it is compared with no circuit that was not made for depth.
_SHORT = 40_000
_DEPTH_OF_TOFFOLI, _DEPTH_OF_AND = 11, 7
_SHARES_OF_COPIES = (1, 1 / 4, 1 / 16)


class Shallow:
    """Each is built when a budget first has a wire for each of its ANDs."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._built: dict[int, list[Entry]] = {}

    @cached_property
    def _networks(self) -> list[tuple[int, Form, Trees, list[int]]]:
        job, m = self._job, self._job.network.num_inputs
        found: dict[int, tuple[int, Form, Trees, list[int]]] = {}
        if job.action not in (Action.SIGN, Action.XOR, Action.WRITE):
            return []
        with suppress(TooManyNodes):
            plain = pruned(job.network.nodes, m, job.literals)
            form = streamlined(plain[0], m, plain[1])
            for is_small in (False, True):
                literals = (trees := Trees(m, is_small)).copy(*form)
                nodes = trees.builder.nodes
                ands = sum(nodes[index].kind == AND for index in cone(nodes, (literal >> 1 for literal in literals)))
                found.setdefault(ands, (ands, form, trees, literals))
        return list(found.values())

    @without_collector()
    def fitting(self, work: float) -> list[Entry]:
        """Those on at most so many work wires."""
        for ands, form, trees, literals in self._networks:
            if ands <= work and ands not in self._built:
                self._built[ands] = list(self._entries(form, trees, literals, ands))
        return [found for group in self._built.values() for found in group if found.program.work <= work]

    def _entries(self, form: Form, trees: Trees, literals: list[int], ands: int) -> Iterator[Entry]:
        copies = 2 * ands
        for share in _SHARES_OF_COPIES:
            program, used = _program(self._job, trees, literals, max(int(copies * share), 2))
            if tally(program).gates > MAX_GATES:
                return
            yield Entry(program, tally(program), Strategy(), (), Origin(form, program))
            copies = used if share == 1 else copies
            if used <= max(ands // 16, 2):
                return


def _program(job: Job, trees: Trees, literals: list[int], copies: int) -> tuple[Program, int]:
    """Also how many wires its copies add."""
    targets = job.layout.outputs if job.layout else [SIGN]
    bench = Bench([], job.own, job.own + MAX_GATES, zero=targets if job.action is Action.WRITE else ())
    inputs = bits_on(range(job.network.num_inputs))
    values, frame = bench.frame(lambda: in_layers(bench, trees, inputs, literals, copies))
    for target, value in zip(targets, values):
        bench.add_into(target, value)
    bench.undo(frame)
    work = max([job.own - 1, *(step.target for step in frame.steps)]) + 1 - job.own
    used = work - len(frame.taken)
    return Program(job.own, work, tuple(bench.steps), job.layout.zeroed if job.layout else ()), used


def shallowest(made: list[Entry], others: Iterable[Entry], work: int, metric: str) -> Entry:
    """`made` are those that were made for depth."""
    is_long = any(len(found.program.steps) > _SHORT for found in made)
    entries = list({id(found): found for found in (*made, *(() if is_long else others))}.values())
    if len(entries) == 1:
        return entries[0]
    return min(
        entries, key=lambda found: (depth_on(found.program, work, metric, found in made and is_long), found.tally[:2])
    )


def depth_on(program: Program, work: int, metric: str, is_plain: bool = False) -> float:
    """The "toffoli depth" or the "depth". If it `is_plain`, its steps are Toffolis on the wires that they will have."""
    if metric == "toffoli depth":
        steps = program.steps if is_plain else shallowest_steps(program, work)
        return math.inf if steps is None else toffoli_depth(steps)
    if len(program.steps) <= _SHORT:
        with suppress(TooLong):
            return depth_in(as_rotations(lower_program(program, False)))
    depths = [0] * program.width
    for step in program.steps:
        wires, count = wires_in(step), len(step.controls)
        each = _DEPTH_OF_AND if step.flags & (LOOSE | CLEAN) else _DEPTH_OF_TOFFOLI
        own = tally(Program(program.width, 0, (step,))).cnots if step.kind != FLIP else each * (2 * count - 3)
        end = max([depths[wire] for wire in wires], default=0) + max(int(own), 1)
        for wire in wires:
            depths[wire] = end
    return max(depths, default=0)
