"""One circuit of a traced function."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ...checking import program_to_flips
from ...checking.program_to_gates import check_by_parts
from ...circuits.counting import is_paid
from ...circuits.program import Program, Step
from ...compilation.measured import measured_steps, measured_toffolis, measured_work, shallowest_steps
from ...lowering.programs.step_by_step import lower_program, tally
from .body import Concrete, Lowered


@dataclass(frozen=True)
class TracedCircuit(Concrete):
    """Its steps say what it costs, without being lowered. If it `is_shallow`, spare wires go to its Toffoli depth."""

    program: Program
    is_shallow: bool = False

    @property
    def work(self) -> int:
        return self.program.work

    def count(self, metric: str, zeroed: int) -> float:
        if metric == "measured":
            steps = shallowest_steps(self.program, zeroed) if self.is_shallow else None
            return measured_toffolis(self.program, zeroed) if steps is None else sum(map(is_paid, steps))
        return getattr(tally(self.program, self._spare(metric, zeroed)), metric)

    def work_used(self, zeroed: int, to: str) -> int:
        if to == "temporary_and":
            if self.is_shallow and (steps := shallowest_steps(self.program, zeroed)):
                return max(max(step.target for step in steps) + 1 - self.program.own, 0)
            return measured_work(self.program, zeroed)
        if to != "clifford_t" or not self._spare("t", zeroed):
            return self.work
        ops = self.lowered(zeroed, 0, to).ops
        top = max(max(wire, other) if kind == "cx" else wire for kind, wire, other in ops)
        return top + 1 - self.program.own

    def steps(self) -> Sequence[Step]:
        return self.program.steps

    def borrowable(self, own: int, width: int) -> Sequence[int]:
        return range(width)[::-1]

    def _spare(self, metric: str, supply: int) -> int:
        """A gate on all the program's wires has no Clifford+T circuit without a further wire."""
        return supply - self.work if metric == "t" and tally(self.program).t == math.inf else 0

    def _flips(self) -> list[Step]:
        return program_to_flips.flips_of(self.program)

    def _toffolis(self, zeroed: int, borrowed: int) -> list[Step]:
        return measured_steps(self.program, zeroed, borrowed, self.is_shallow)

    def _lowered(self, zeroed: int, borrowed: int, to: str) -> Lowered:
        program, coarse = self.program, to == "clifford_t"
        spare = self._spare("t", zeroed + borrowed) if coarse else 0
        ops = lower_program(program, coarse, spare)
        return Lowered(ops, range(program.width + spare), check_by_parts(ops, program, coarse, spare))
