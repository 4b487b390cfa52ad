"""The circuits of a tabulated function: the paper's gates, and a phase with an angle."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...bits.columns import Array, unpack, unpack_bits
from ...checking import program_to_flips
from ...checking.circuit_to_derived import check_controlled_circuit, check_controlled_rotation
from ...checking.circuit_to_gates import check_circuit, check_rewritten, check_rotation
from ...circuits.circuit import Circuit, Rotation
from ...circuits.conversion import steps_of
from ...circuits.counting import is_paid, toffolis_in
from ...circuits.elementary import count_cnots, count_t, on_wires
from ...circuits.program import Program, Step, moved
from ...circuits.simulator import EveryState
from ...errors import InternalFault, TsaiKuoError
from ...limits import TooLong
from ...lowering.cleanup.one_qubit_fusion import fuse_phases
from ...lowering.lower import is_long_tree, lower, promising
from ...lowering.programs.step_by_step import lower_program
from ...lowering.programs.toffolis import as_toffolis
from ...lowering.strategies.angle_phase import lower_rotation
from ...lowering.strategies.barenco import lower_to_controlled_u
from .body import Body, Concrete, Lowered, Shuffle

# A long circuit is taken to need an AND for so many of its distinct cubes.
_FEW_CUBES, _CUBES_PER_AND = 1000, 8


class FromTable(Body, Concrete):
    """It is its own only choice. In its masks wire 0 is the top bit, and the work wires lie above that."""

    def chosen(self, zeroed: int, to: str) -> Concrete:
        return self

    def work_used(self, zeroed: int, to: str) -> int:
        if to == "temporary_and":
            return max([step.target + 1 - self.num_wires for step in self.toffolis(zeroed, 0)] + [0])
        ops = self.lowered(zeroed, 0, to).ops
        top = max((max(wire, other) if kind == "cx" else wire for kind, wire, other in ops), default=0)
        return max(top + 1 - self.num_wires, 0)

    def _positions(self, work: int) -> list[int]:
        return [*reversed(range(self.num_wires)), *range(self.num_wires, self.num_wires + work)]


@dataclass(frozen=True, repr=False)
class TableCircuit(FromTable):
    """A permutation of the basis states, or a diagonal of 1 and -1."""

    circuit: Circuit

    def __repr__(self) -> str:
        return repr(self.circuit)

    @property
    def num_wires(self) -> int:
        return self.circuit.num_wires

    @property
    def masks(self) -> Circuit:
        return self.circuit

    def controlled(self, values: Sequence[int]) -> "TableCircuit":
        made = self.circuit.controlled(values)
        check_controlled_circuit(made, self.circuit, values)
        return TableCircuit(made)

    def raised(self, power: int) -> "TableCircuit":
        return TableCircuit(self.circuit.raised(power))

    def shuffle(self) -> Shuffle:
        back = EveryState(self.num_wires).run(reversed(self.circuit.gates))
        signs = 1 - 2 * unpack(back.sign, 1 << self.num_wires).view(np.int8) if back.sign else None
        return Shuffle(None if back.wires == back.start else back.images(), signs)

    def count(self, metric: str, zeroed: int) -> float:
        if metric == "toffolis":
            return toffolis_in(self.circuit.gates)
        if metric == "cnots":
            return count_cnots(self.lowered(zeroed, 0, "cnot").ops)
        try:
            if metric == "t":
                return count_t(self.lowered(zeroed, 0, "clifford_t").ops)
            return sum(map(is_paid, self.toffolis(zeroed, 0)))
        except (InternalFault, TooLong):
            raise
        except TsaiKuoError:
            return math.inf

    def likely_least(self, metric: str) -> float:
        cubes = {gate.cube for gate in self.circuit.gates if gate.controls.bit_count() > 2}
        return (
            len(cubes) / _CUBES_PER_AND
            if metric in ("measured", "t", "toffoli depth") and len(cubes) > _FEW_CUBES
            else 0
        )

    def supplies(self) -> Iterable[int]:
        return range(max((gate.controls.bit_count() for gate in self.circuit.gates), default=0))

    def _flips(self) -> list[Step]:
        return steps_of(self.circuit.gates, self.num_wires)

    def _toffolis(self, zeroed: int, borrowed: int) -> list[Step]:
        own, found, refusal = self.num_wires, [], None
        for gates, width in promising(self.circuit, zeroed):
            places = [*reversed(range(own, width)), *range(own)]
            way = Program(own, zeroed, tuple(moved(step, places) for step in steps_of(gates, width)))
            try:
                found.append((sum(is_paid(part) for parts in as_toffolis(way, borrowed) for part in parts), way))
            except TsaiKuoError as error:
                refusal = error
        if refusal and not found:
            raise refusal
        best = min(found, key=lambda pair: pair[0])[1]
        check_rewritten(best, self.circuit)
        return program_to_flips.toffolis_of(best, borrowed)

    def _lowered(self, zeroed: int, borrowed: int, to: str) -> Lowered:
        circuit, positions, coarse = self.circuit, self._positions(zeroed + borrowed), to == "clifford_t"
        if to == "controlled_u":
            ops = lower_to_controlled_u(circuit, len(positions))
        elif coarse and is_long_tree(circuit, zeroed):
            program = Program(circuit.num_wires, zeroed, tuple(self.toffolis(zeroed, 0)))
            ops = on_wires(lower_program(program, coarse, 0), positions)
        else:
            ops = list(lower(circuit, zeroed, borrowed, coarse))
        ops = fuse_phases(ops) if coarse else ops
        return Lowered(ops, positions, check_circuit(ops, circuit, zeroed))


@dataclass(frozen=True, repr=False)
class TableRotation(FromTable):
    """exp(i * angle * f). Whatever the target, it becomes CNOTs and rotations."""

    rotation: Rotation

    def __repr__(self) -> str:
        return repr(self.rotation)

    @property
    def num_wires(self) -> int:
        return self.rotation.num_wires

    def controlled(self, values: Sequence[int]) -> "TableRotation":
        made = self.rotation.controlled(values)
        check_controlled_rotation(made, self.rotation, values)
        return TableRotation(made)

    def values(self) -> Array:
        return self.rotation.values().astype(float)

    def on_rows(self, start: list[int], rows: int) -> tuple[list[int], int, Array]:
        return start, 0, self.values()[unpack_bits(start[::-1], rows)]

    def count(self, metric: str, zeroed: int) -> float:
        return count_cnots(self.lowered(zeroed, 0, "cnot").ops) if metric == "cnots" else 0

    def _lowered(self, zeroed: int, borrowed: int, to: str) -> Lowered:
        ops = lower_rotation(self.rotation, zeroed, borrowed)
        return Lowered(ops, self._positions(zeroed + borrowed), check_rotation(ops, self.rotation, zeroed))
