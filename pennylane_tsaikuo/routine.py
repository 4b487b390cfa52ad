"""What an operation holds in place of a circuit when its function was traced: all the circuits of one job.

The fewest CNOTs and the fewest T gates come from different circuits, and so does each number of work wires. So the
choice waits until the target is known. A tabulated function's own circuit, the rival, takes part in it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from .checking import expansions
from .checking.by_parts import check_by_parts
from .checking.derived import check_controlled, check_controlled_table, check_power
from .checks import Check
from .circuit import Circuit, Rotation, under_values
from .compilation.search import Compilation
from .errors import InternalFault, TsaiKuoError
from .logic.network import digest
from .lowering.checking.against_source import check_circuit, check_rewritten, check_rotation
from .lowering.cleanup.one_qubit_fusion import fuse_phases
from .lowering.cost import cost
from .lowering.elementary import Op, count_cnots, count_t, on_wires
from .lowering.lower import is_long_tree, lower, promising
from .lowering.programs.step_by_step import lower_program, tally
from .lowering.programs.toffolis import as_toffolis
from .lowering.strategies.angle_phase import lower_rotation
from .lowering.strategies.barenco import lower_to_controlled_u
from .program import ADD, CLEAN, LOOSE, UNDO, Program, Step, raised, steps_of, under_controls
from .program import moved as moved_step

Concrete = Program | Circuit | Rotation
"""One circuit, with nothing left to choose."""

METRICS = {
    "mcx": "toffolis",
    "controlled_u": "cnots",
    "cnot": "cnots",
    "clifford_t": "t",
    "temporary_and": "measured_t",
}


@dataclass(frozen=True, repr=False, eq=False)
class Routine:
    """The job to a `power`, after some first wires that control it by their `values`."""

    compilation: Compilation
    rival: Circuit | Rotation | None = None
    values: tuple[int, ...] = ()
    power: int = 1

    @property
    def num_wires(self) -> int:
        """Its own wires, the controls included."""
        return len(self.values) + self.compilation.job.own

    @property
    def least(self) -> int:
        """The fewest zeroed work wires that it needs."""
        return 0 if self.rival else self.compilation.least

    def controlled(self, values: Sequence[int]) -> "Routine":
        """The same after more controls."""
        return replace(
            self, rival=self.rival and table_under_controls(self.rival, values), values=(*values, *self.values)
        )

    def raised(self, power: int) -> "Routine":
        """The same so many times over, or undone."""
        assert not isinstance(self.rival, Rotation)
        return replace(self, rival=self.rival and self.rival.raised(power), power=self.power * power)

    def program(self, zeroed: int, metric: str) -> Program:
        """The traced circuit that is least in a field of `Tally`."""
        compilation = self.compilation
        return _program(self, max(zeroed, compilation.least), metric, compilation.job.network.rare_rows)

    def chosen(self, zeroed: int, to: str) -> Concrete:
        """The circuit for a target of `decompose_oracles`."""
        layout = self.compilation.job.layout
        if self.rival and (zeroed < self.compilation.least or (abs(self.power) > 1 and layout and layout.zeroed)):
            return self.rival
        metric = METRICS[to]
        program = self.program(zeroed, metric)
        if self.rival is None or _rivals_cost(self.rival, zeroed, metric) > getattr(tally(program), metric):
            return program
        return self.rival

    @cached_property
    def _key(self) -> str:
        job = self.compilation.job
        return digest(
            (job.network._digest, job.action, job.layout, self.compilation.effort, self.rival, self.values, self.power)
        )

    def __repr__(self) -> str:
        # PennyLane hashes an operator by its hyperparameters' text, so the text must tell circuits apart.
        return f"<Routine on {self.num_wires} wires, {self._key}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Routine) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __deepcopy__(self, memo: Any) -> "Routine":
        return self


Body = Circuit | Rotation | Routine


@lru_cache(maxsize=16)
def _program(routine: Routine, zeroed: int, metric: str, _rows: tuple[int, ...]) -> Program:
    """Equal routines may have been given other examples, and each must be checked on its own."""
    program = routine.compilation.best(zeroed, metric).program
    if routine.values and any(step.kind == ADD and not step.flags & LOOSE for step in program.steps):
        # Rotations take no further control cheaply.
        program = routine.compilation.best(zeroed, "t").program
    if routine.power != 1:
        source, program = program, raised(program, routine.power)
        check_power(program, source, routine.power)
    if routine.values:
        source, program = program, under_controls(program, routine.values)
        check_controlled(program, source, routine.values)
    return program


def table_under_controls(body: Circuit | Rotation, values: Sequence[int]) -> Circuit | Rotation:
    """A table's circuit after some new first wires, checked."""
    made = under_values(body, values)
    check_controlled_table(made, body, values)
    return made


def _rivals_cost(rival: Circuit | Rotation, zeroed: int, metric: str) -> float:
    try:
        if metric == "cnots" or isinstance(rival, Rotation):
            return count_cnots(lowered(rival, zeroed, 0, "cnot").ops) if metric == "cnots" else 0
        if metric == "toffolis":
            return cost(rival, metric)
        if metric == "t":
            return count_t(lowered(rival, zeroed, 0, "clifford_t").ops)
        return _measured_t(toffolis_of(rival, zeroed, 0))
    except InternalFault:
        raise
    except TsaiKuoError:
        return math.inf


def concrete(body: Body, zeroed: int, to: str) -> Concrete:
    """The circuit that a body has for a target."""
    return body.chosen(zeroed, to) if isinstance(body, Routine) else body


@lru_cache(maxsize=4)
def flips_in(circuit: Concrete) -> list[Step]:
    """Its multi-controlled gates, checked."""
    if isinstance(circuit, Program):
        return expansions.flips_of(circuit)
    assert isinstance(circuit, Circuit)
    return steps_of(circuit.gates, circuit.num_wires)


@dataclass
class Lowered:
    """Elementary gates, the position of each of their wires, and how they were checked."""

    ops: Sequence[Op]
    positions: Sequence[int]
    check: Check
    is_read_back: bool = False


@lru_cache(maxsize=8)
def lowered(body: Concrete, zeroed: int, borrowed: int, to: str) -> Lowered:
    """Checked gates for "cnot", "controlled_u" or "clifford_t". The wires are the own, zeroed and borrowed."""
    coarse = to == "clifford_t"
    ops: Sequence[Op]
    if isinstance(body, Program):
        spare = zeroed - body.work + borrowed if to == "clifford_t" and tally(body).t == math.inf else 0
        ops = lower_program(body, coarse, spare)
        return Lowered(ops, range(body.width + spare), check_by_parts(ops, body, coarse, spare))
    own = body.num_wires
    positions = [*reversed(range(own)), *range(own, own + zeroed + borrowed)]
    if isinstance(body, Rotation):
        ops = lower_rotation(body, zeroed, borrowed)
        check = check_rotation(ops, body, zeroed)
    else:
        if to == "controlled_u":
            ops = lower_to_controlled_u(body, own + zeroed + borrowed)
        elif coarse and is_long_tree(body, zeroed):
            program = Program(own, zeroed, tuple(toffolis_of(body, zeroed, 0)))
            ops = on_wires(lower_program(program, coarse, 0), positions)
        else:
            ops = lower(body, zeroed, borrowed, coarse)
        ops = fuse_phases(ops) if coarse else ops
        check = check_circuit(ops, body, zeroed)
    return Lowered(ops, positions, check)


@lru_cache(maxsize=4)
def toffolis_of(body: Program | Circuit, zeroed: int, borrowed: int) -> list[Step]:
    """Checked gates of at most two controls, with the same order of wires."""
    if isinstance(body, Program):
        return expansions.toffolis_of(replace(body, work=zeroed), borrowed)
    own = body.num_wires
    ways = []
    for gates, width in promising(body, zeroed):
        places = [*reversed(range(own, width)), *range(own)]
        ways.append(Program(own, zeroed, tuple(moved_step(step, places) for step in steps_of(gates, width))))
    found, refusal = [], None
    for way in ways:
        try:
            found.append((_measured_t([part for parts in as_toffolis(way, borrowed) for part in parts]), way))
        except TsaiKuoError as error:
            refusal = error
    if refusal and not found:
        raise refusal
    best = min(found, key=lambda pair: pair[0])[1]
    check_rewritten(best, body)
    return expansions.toffolis_of(best, borrowed)


def _measured_t(steps: list[Step]) -> int:
    full = [step.flags for step in steps if len(step.controls) + (step.target >= 0) == 3]
    return sum((0 if flags & UNDO else 4) if flags & CLEAN else 7 for flags in full)
