"""What an operation holds when its function was traced: all the circuits of one job.

The fewest CNOTs and the fewest T gates come from different circuits, and so does each number of work wires. So the
choice waits until the target is known. A tabulated function's own circuit, the rival, takes part in it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ...bits.columns import Array, unpack, unpack_bits, variable
from ...bits.spectra import walsh
from ...checking.circuit_to_derived import check_controlled, check_power
from ...circuits.program import ADD, LOOSE, TURN, Program, raised, under_controls, undone
from ...circuits.simulator import Run
from ...compilation.compiler import Compilation
from ...compilation.measured import measured_toffolis
from ...compilation.shallow.circuits import depth_on
from ...errors import InternalFault, TsaiKuoError
from ...logic.network import digest
from ...logic.nodes import on_columns
from ...lowering.programs.step_by_step import tally
from .body import DEPTHS, METRICS, Body, Concrete, Shuffle
from .from_trace import TracedCircuit


@dataclass(frozen=True, repr=False, eq=False)
class Repertoire(Body):
    """The job to a `power`, after some first wires that control it by their `controls` values."""

    compilation: Compilation
    rival: Body | None = None
    controls: tuple[int, ...] = ()
    power: int = 1

    is_traced = True

    @property
    def num_wires(self) -> int:
        return len(self.controls) + self.compilation.job.own

    @property
    def least(self) -> int:
        return 0 if self.rival else self.compilation.least

    def controlled(self, values: Sequence[int]) -> "Repertoire":
        return replace(self, rival=self.rival and self.rival.controlled(values), controls=(*values, *self.controls))

    def raised(self, power: int) -> "Repertoire":
        return replace(self, rival=self.rival and self.rival.raised(power), power=self.power * power)

    def program(self, zeroed: int, metric: str) -> Program:
        """The traced circuit that is least in one of the `METRICS`."""
        compilation = self.compilation
        return _program(self, max(zeroed, compilation.least), metric, compilation.job.network.rare_rows)

    def chosen(self, zeroed: int, to: str) -> Concrete:
        layout, rival = self.compilation.job.layout, self.rival and self.rival.chosen(zeroed, to)
        if rival and (zeroed < self.compilation.least or (abs(self.power) > 1 and layout and layout.zeroed)):
            return rival
        is_shallow = self.compilation.job.is_shallow
        metric = (DEPTHS if is_shallow else METRICS)[to]
        program = self.program(zeroed, metric)
        return rival if rival and _is_within(rival, metric, zeroed, program) else TracedCircuit(program, is_shallow)

    def shuffle(self) -> Shuffle:
        if self.rival:
            return self.rival.shuffle()
        program = self.program(0, "toffolis")
        count = 1 << program.own
        start, back = _on_every_state(Program(program.own, program.work, tuple(undone(program.steps))))
        end, dirty = back.wires[: program.own], 0
        for column in back.wires[program.own :]:
            dirty |= column
        # No state for which the oracle is right leads to one from which the way back leaves a work wire dirty.
        signs = (1 - 2 * unpack(back.sign, count).view(np.int8)) * (1 - unpack(dirty, count).view(np.int8))
        return Shuffle(None if end == start else unpack_bits(end[::-1], count), signs if back.sign or dirty else None)

    def values(self) -> Array:
        program = self.program(0, "cnots")
        values = np.zeros(1 << program.own)
        if all(step.kind == TURN for step in program.steps):
            for wires, weight in (term for step in program.steps for term in step.spectrum):
                values[sum(1 << program.own - 1 - wire for wire in wires)] += weight
            return walsh(values)
        for column, weight in _on_every_state(program)[1].turns:
            values += weight * (1 - 2.0 * unpack(column, len(values)))
        return values

    @cached_property
    def _key(self) -> str:
        job, effort = self.compilation.job, self.compilation.effort
        parts = job.network._digest, job.action, job.layout, effort, self.rival, self.controls, self.power
        return digest((*parts, job.is_shallow))

    def __repr__(self) -> str:
        return f"<Repertoire on {self.num_wires} wires, {self._key}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Repertoire) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


@lru_cache(maxsize=16)
def _program(repertoire: Repertoire, zeroed: int, metric: str, _rows: tuple[int, ...]) -> Program:
    """Equal repertoires may have been given other examples, and each must be checked on its own."""
    program = repertoire.compilation.best(zeroed, metric).program
    if repertoire.controls and any(step.kind == ADD and not step.flags & LOOSE for step in program.steps):
        # Rotations take no further control cheaply.
        program = repertoire.compilation.best(zeroed, "t").program
    if repertoire.power != 1:
        source, program = program, raised(program, repertoire.power)
        check_power(program, source, repertoire.power)
    if repertoire.controls:
        source, program = program, under_controls(program, repertoire.controls)
        check_controlled(program, source, repertoire.controls)
    return program


def _is_within(rival: Concrete, metric: str, zeroed: int, program: Program) -> bool:
    """True if the rival costs no more than the program. One that is refused loses."""
    if is_depth := metric in DEPTHS.values():
        ours = depth_on(program, zeroed, metric)
    else:
        ours = measured_toffolis(program, zeroed) if metric == "measured" else getattr(tally(program), metric)
    if rival.likely_least(metric) > ours:
        return False
    try:
        cost = rival.depth(metric, zeroed) if is_depth else rival.count(metric, zeroed)
    except InternalFault:
        raise
    except TsaiKuoError:
        cost = math.inf
    return cost <= ours


def _on_every_state(program: Program) -> tuple[list[int], Run]:
    start = [variable(bit, program.own) for bit in reversed(range(program.own))]
    return start, Run(program, start, on_columns(1 << program.own))
