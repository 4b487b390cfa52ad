"""A whole circuit for each action. All but one in place compute, act on the results, and undo (Bennett 1973)."""

from collections import Counter
from collections.abc import Callable

from ...bits.columns import bits_of
from ...circuits.job import Action, Job
from ...circuits.program import SIGN, TURN, Program, Step
from ...logic.nodes import SUM
from ..arithmetic.sums import add_exactly
from ..parities import ZERO
from ..strategy import Strategy
from .graph import Graph, Region, Unit, needs_of
from .in_place import replace_inputs
from .machine import Machine
from .scheduler import Scheduler


def scheduled(job: Job, graph: Graph, strategy: Strategy, machine: Machine) -> Program:
    """The job's steps, before any tidying."""
    if job.layout and job.action is Action.IN_PLACE:
        replace_inputs(machine, graph, job.layout, strategy, job.network.gaps)
    else:
        compute_and_undo(machine, graph, job, strategy)
    return Program(job.own, machine.width - job.own, tuple(machine.steps), job.layout.zeroed if job.layout else ())


def compute_and_undo(machine: Machine, graph: Graph, job: Job, strategy: Strategy) -> None:
    """Emits the job's steps."""
    scheduler, outputs = Scheduler(machine, strategy), graph.outputs
    targets = list(job.layout.outputs) if job.layout else [SIGN] * len(outputs.operands)
    if job.action is Action.WRITE:
        machine.zero.update(targets)
    if job.action is Action.TURN:
        top = graph.num_inputs - 1
        spectrum = tuple((tuple(top - bit for bit in bits_of(mask)), part) for mask, part in job.split_value[0].items())
        machine.add(Step(TURN, SIGN, (), spectrum=spectrum))
    written = _written_sums(graph, targets) if job.action is Action.WRITE else {}
    groups: dict[Region | None, list[int]] = {None: []}
    for index, region in enumerate(outputs.regions):
        groups.setdefault(region, []).append(index)

    def act(index: int) -> None:
        value = machine.take(outputs.operands[index])
        if job.action is not Action.TURN:
            machine.emit_value(value, targets[index], 0, strategy.keeps_long_gates)
            return
        half = job.split_value[1][index][1] / 2
        with machine.at(0):
            turn = ((), half), (tuple(value.wires), half if value.negated else -half)
            machine.add(Step(TURN, SIGN, (), spectrum=turn if value.wires else (((), 2 * half * value.negated),)))
        machine.release(value)

    def run(region: Region | None, indices: list[int]) -> None:
        final = region.units[-1] if region and region.units else None
        if final in written:
            assert region is not None
            scheduler.region(Region(None, 0, region.units[:-1]))
            wires, negations = written[final]
            add_exactly(
                machine, final, dict(enumerate(final.weights)), final.constant, wires, strategy, scheduler.region, 0
            )
            with machine.at(0):
                for wire, negated in zip(wires, negations):
                    machine.add_into(wire, ZERO.but(negated))
            return
        early = {}
        for index in indices if job.action is not Action.TURN else ():
            nodes, negated = outputs.operands[index]
            if len(nodes) == 1 and nodes[0] in graph.maker and graph.uses[nodes[0]] == 1:
                early[nodes[0]] = index
                scheduler.outputs[nodes[0]] = targets[index], negated
        scheduler.region(region)
        for index in sorted(set(indices).difference(early.values())):
            act(index)

    with machine.scope(graph.uses):
        run(graph.root, groups.pop(None))
        is_apart = len(groups) > 1 and strategy.apart
        for region, indices in groups.items():
            if is_apart:
                _by_itself(machine, needs_of((outputs.operands[i] for i in indices), [region]), run, region, indices)
            else:
                run(region, indices)


def _by_itself(machine: Machine, uses: Counter[int], run: Callable[..., None], *args: object) -> None:
    with machine.at(0), machine.scope(uses):
        run(*args)
    machine.retire(uses)


def _written_sums(graph: Graph, targets: list[int]) -> dict[Unit, tuple[list[int], list[int]]]:
    """The sums whose every bit is an output and nothing else, with those wires. They are added up right there."""
    place_of = {form.nodes: index for index, form in enumerate(graph.outputs.operands)}
    found = {}
    for region, count in Counter(graph.outputs.regions).items():
        unit = region.units[-1] if region else None
        if unit and unit.kind == SUM and count == len(unit.results) == unit.width - unit.is_doubled:
            nodes = [unit.results.get(place, 0) for place in range(unit.is_doubled, unit.width)]
            if all((node,) in place_of and graph.uses[node] == 1 for node in nodes):
                indices = [place_of[node,] for node in nodes]
                found[unit] = [targets[i] for i in indices], [graph.outputs.operands[i].negated for i in indices]
    return found
