"""Compares a program with its network, work wires included.

The program is run on many rows at once: on every row if there are few, and otherwise on a sample, with the examples
and the solver's rows. Conjunctions that none of those make true are forced (`runs/forcing.py`). It is then run on
symbols, and a SAT solver is asked for a row on which the two differ (a miter; Brand 1993). If there is none within
its budget, the program is proved.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial, reduce
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..bits.columns import pack, unpack, variable
from ..circuits.job import Action, Job
from ..circuits.program import ADD, CLEAN, FLIP, Program, wires_in
from ..circuits.simulator import Run
from ..errors import internal_fault
from ..logic.builder import Builder, TooManyNodes
from ..logic.nodes import Algebra, Node, add_up, evaluate, extend, on_columns
from ..logic.samples import columns_of, neighbours, rows_of, sample_rows
from ..logic.solver import Solver, Verdict
from ..values.registers import Gap, Registers, describe_row, nearest_valid, total_width
from .circuit_to_derived import check_tidied
from .established import EVERY_INPUT, PROVED, SAMPLED, Check
from .network_to_rewritten import compare_conditions
from .runs.forcing import ForcedRun, Forcing, conjunctions

Form = tuple[tuple[Node, ...], list[int]]
"""A network after rewriting: its nodes, and the literals that the job needs."""


class Origin(NamedTuple):
    """What a program was made from: the rewritten network, and the steps as they were scheduled.

    A program that is joined from two others has no form. Each of those has its own check.
    """

    form: Form | None
    scheduled: Program


_SAMPLED_ROWS = 512
_MAX_KNOWN_ROWS = 4096
# Every row is run if the rows times the steps stay below this.
_EXHAUSTIVE_BITS = 1 << 30
_MAX_EXHAUSTIVE_INPUTS = 22
_MAX_PROVED_STEPS = 1500
_PROOF_CONFLICTS, _PROOF_STEPS = 3000, 80_000
_RARE_ROWS = 4
_TOLERANCE = 1e-11


def check_program(program: Program, job: Job, origin: Origin, proves: bool) -> Check:
    """Raises, with a row that shows it if there is one, if the program is wrong."""
    network, m = job.network, job.network.num_inputs
    if job.action is Action.XOR and _reads_outputs(program, m):
        raise internal_fault(f"The circuit of {network.name} reads its own outputs")
    gaps = network.gaps * program.is_trusting
    if m <= _MAX_EXHAUSTIVE_INPUTS and (len(program.steps) + len(network.nodes)) << m <= _EXHAUSTIVE_BITS:
        _run_rows(program, job, [variable(bit, m) for bit in reversed(range(m))], 1 << m)
        return Check(EVERY_INPUT, (1 << m - sum(gap.width for gap in gaps)) * math.prod(gap.size for gap in gaps))
    inputs, count = _rows(network.inputs, network.rare_rows, gaps)
    _run_rows(program, job, inputs, count)
    notes = [f"with {len(network.rare_rows):,} examples or solver's inputs, and their neighbours"] * bool(
        network.rare_rows
    )
    if (
        proves
        and len(program.steps) <= _MAX_PROVED_STEPS
        and job.action is not Action.TURN
        and _is_proved(program, job)
    ):
        return Check(PROVED, 1 << m)
    # Tidying takes away steps that say where a wire is given up, so it is the scheduled ones that are forced.
    if program is not origin.scheduled:
        check_tidied(program, origin.scheduled)
    notes += [] if gaps or not origin.form else _check_rare_conjunctions(origin.scheduled, job, origin.form)
    return Check(SAMPLED, count, "; ".join(notes))


def is_clean_on_any_code(program: Program, job: Job) -> bool:
    """On a sample, which has codes outside the domains too."""
    inputs, count = _rows(job.network.inputs, ())
    run = Run(program, inputs, on_columns(count))
    return not any(run.wires[job.own :] + run.claims)


@lru_cache(maxsize=4)
def _rows(registers: Registers, known: tuple[int, ...], gaps: tuple[Gap, ...] = ()) -> tuple[list[int], int]:
    m = total_width(registers)
    near = (row for index, given in enumerate(known) for row in neighbours(given, m, index < 8))
    rows = list(dict.fromkeys([*sample_rows(registers, _SAMPLED_ROWS), *known, *islice(near, _MAX_KNOWN_ROWS)]))
    if gaps:
        # The ends of a domain are where a modular sum goes wrong.
        rows = list(
            dict.fromkeys(nearest_valid(row, gaps) for row in (*rows, *map(partial(_turned, gaps), rows[:128])))
        )
    return columns_of(rows, m), len(rows)


def _turned(gaps: Sequence[Gap], row: int) -> int:
    """Each code as far from its domain's last as it was from 0."""
    for gap in gaps:
        mask = (1 << gap.width) - 1
        row = row & ~(mask << gap.low) | (gap.first + (~(row >> gap.low & mask)) % gap.size & mask) << gap.low
    return row


def inside_domains(gaps: Sequence[Gap], inputs: Sequence[int], algebra: Algebra) -> int:
    """The bit that says that every code is in its domain."""
    inside = algebra.one
    for gap in gaps:
        bits = inputs[::-1][gap.low : gap.low + gap.width]
        place = add_up(-gap.first, [(bit, 1 << k) for k, bit in enumerate(bits)], gap.width, algebra)
        is_below = add_up(-gap.size, [(bit, 1 << k) for k, bit in enumerate(place)], gap.width + 1, algebra)[-1]
        inside = algebra.and_(inside, is_below)
    return inside


def _is_proved(program: Program, job: Job) -> bool:
    m = job.network.num_inputs
    builder = Builder(m, most=8 * _MAX_PROVED_STEPS)
    try:
        start = builder.inputs + [0] * (job.own - m)
        results = evaluate(job.network.nodes, builder.inputs, job.network.results, builder.algebra)
        differences = list(_differences(Run(program, start, builder.algebra), job, start, results, builder.algebra))
        inside = inside_domains(job.network.gaps * program.is_trusting, builder.inputs, builder.algebra)
        wrong = builder.and_(inside, builder.any_(differences))
        found = Solver(builder.nodes, m, needed=False).find(wrong, _PROOF_CONFLICTS, _PROOF_STEPS)
    except TooManyNodes:
        return False
    if isinstance(found, int):
        _run_rows(program, job, columns_of([found], m), 1)
    return found is Verdict.NEVER


def _check_rare_conjunctions(program: Program, job: Job, form: Form) -> list[str]:
    """Gives notes on what was done."""
    (nodes, literals), network = form, job.network
    inputs, count = _rows(network.inputs, network.rare_rows)
    sample = (1 << _SAMPLED_ROWS) - 1
    found = conjunctions(nodes, literals)
    notes = [note] if (note := compare_conditions(network, job.literals, form)) else []
    if not found or job.action is Action.TURN:
        return notes
    # The sample's corner rows may make one true, but only with all else at 0.
    columns = evaluate(nodes, inputs, [2 * node for node in found], on_columns(count))
    rare = {node: found[node] for node, column in zip(found, columns) if (column & sample).bit_count() <= _RARE_ROWS}
    if not rare:
        return notes
    forcing = Forcing(nodes, network.num_inputs, rare)
    start = forcing.inputs + [0] * (job.own - network.num_inputs)
    results = extend(forcing.values, nodes, literals, forcing.algebra)
    if any(_differences(ForcedRun(program, start, forcing), job, start, results, forcing.algebra)):
        raise internal_fault(f"The circuit of {network.name} is wrong where the conditions of a rare conjunction hold")
    forced = (
        f"{len(forcing.spans):,} of {len(rare):,} rare conjunctions were forced to hold, and to fail by each condition"
    )
    return [forced, *notes]


def _reads_outputs(program: Program, m: int) -> bool:
    """If only CNOTs among them do, and those cancel, then what is XORed onto 0 is XORed onto any start."""
    starts = {wire: 1 << wire - m for wire in range(m, program.own)}
    for step in program.steps:
        read = wires_in(step) if step.kind == ADD else [*(control >> 1 for control in step.controls), *step.spread]
        if step.flags & CLEAN and step.target in starts:
            return True
        if not starts.keys().isdisjoint(read):
            if step.kind != FLIP or len(read) > 1 or step.target not in starts:
                return True
            starts[step.target] ^= starts[read[0]]
    return any(start != 1 << wire - m for wire, start in starts.items())


def _differences(run: Run, job: Job, start: Sequence[int], results: Sequence[int], algebra: Algebra) -> Iterator[int]:
    """Bits that are all 0 wherever the run is right."""
    layout, xor = job.layout, algebra.xor
    wanted: dict[int, int] = dict(enumerate(start))
    if layout:
        wanted = {wire: start[wire] for wire in layout.preserved} | dict(zip(layout.outputs, results))
    yield xor(run.sign, results[0] if job.action is Action.SIGN else 0)
    yield from (xor(run.wires[wire], value) for wire, value in wanted.items())
    yield from run.wires[job.own :] + run.claims


def _run_rows(program: Program, job: Job, inputs: list[int], count: int) -> None:
    algebra, start = on_columns(count), inputs + [0] * (job.own - len(inputs))
    run = Run(program, start, algebra)
    results = [] if job.action is Action.TURN else evaluate(job.network.nodes, inputs, job.network.results, algebra)
    wrong = reduce(int.__or__, _differences(run, job, start, results, algebra))
    if job.action is Action.TURN:
        wrong |= _wrong_turns(run, job, inputs, count)
    if wrong := wrong & inside_domains(job.network.gaps * program.is_trusting, inputs, algebra):
        place = (wrong & -wrong).bit_length() - 1
        [row] = rows_of([column >> place & 1 for column in inputs], 1)
        raise internal_fault(f"The circuit of {job.network.name} is wrong on {describe_row(row, job.network.inputs)}")


def _wrong_turns(run: Run, job: Job, inputs: list[int], count: int) -> int:
    network, summands = job.network, job.summands
    columns = evaluate(network.nodes, inputs, [literal for literal, _ in summands], on_columns(count))
    error = np.zeros(count)
    for column, (_, weight) in zip(columns, summands):
        error += float(weight) * unpack(column, count)
    for column, weight in run.turns:
        error -= weight * (1 - 2.0 * unpack(column, count))
    return pack(np.abs(error) > _TOLERANCE * sum(abs(weight) for _, weight in summands))
