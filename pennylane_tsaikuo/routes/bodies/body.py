"""The interface that all kinds of circuit share.

A `Body` is what an operation holds. It may still have several circuits to choose from, and gives one of them, a
`Concrete` circuit, once the target and the work wires are known. All gates that come out of one have been checked.
"""

import abc
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...bits.columns import Array, unpack
from ...checking.established import Check
from ...circuits.circuit import Circuit
from ...circuits.counting import depth_in, toffoli_depth
from ...circuits.elementary import Op
from ...circuits.program import Program, Step
from ...circuits.simulator import Run
from ...errors import TsaiKuoError
from ...logic.nodes import on_columns
from ...lowering.cleanup.one_qubit_fusion import as_rotations

METRICS = {
    "mcx": "toffolis",
    "controlled_u": "cnots",
    "cnot": "cnots",
    "clifford_t": "t",
    "temporary_and": "measured",
}
"""For each target of `decompose_oracles`, the count by which its circuit is chosen."""

DEPTHS = dict.fromkeys(METRICS, "depth") | dict.fromkeys(("clifford_t", "temporary_and"), "toffoli depth")
"""The same with `objective="depth"`."""


@dataclass
class Lowered:
    """Elementary gates, the position of each of their wires, and how they were checked."""

    ops: Sequence[Op]
    positions: Sequence[int]
    check: Check
    is_read_back: bool = False


class Shuffle(NamedTuple):
    """For each basis state, where its amplitude comes from and its sign. Either is None if it changes nothing."""

    sources: Array | None
    signs: Array | None


class Body(abc.ABC):
    """A frozen value. PennyLane hashes an operator by its hyperparameters' text, so `repr` tells bodies apart."""

    is_traced = False

    @property
    @abc.abstractmethod
    def num_wires(self) -> int:
        """Its own wires, the controls included."""

    @property
    def least(self) -> int:
        """The fewest zeroed work wires that it needs."""
        return 0

    @property
    def masks(self) -> Circuit | None:
        """Its gates in the paper's form, if it is one circuit of those."""
        return None

    @abc.abstractmethod
    def controlled(self, values: Sequence[int]) -> "Body":
        """The same after some new first wires, acting where those hold these values."""

    @abc.abstractmethod
    def chosen(self, zeroed: int, to: str) -> "Concrete":
        """The circuit for a target of `decompose_oracles`."""

    def raised(self, power: int) -> "Body":
        """The same so many times over, or undone. For a phase with an angle, multiply the angle instead."""
        raise NotImplementedError

    def shuffle(self) -> Shuffle:
        """What a body without an angle does to its own wires."""
        raise NotImplementedError

    def values(self) -> Array:
        """For a phase with an angle, the function on every basis state."""
        raise NotImplementedError

    def on_rows(self, start: list[int], rows: int) -> tuple[list[int], int, Array]:
        """From a column for each wire: their columns after it, the rows that it negates, and each row's turn."""
        circuit = self.chosen(self.least, "mcx")
        run = Run(Program(self.num_wires, circuit.work, tuple(circuit.steps())), start, on_columns(rows))
        if any(run.wires[self.num_wires :]):
            raise TsaiKuoError(
                "An oracle got a state that it is not made for, and would leave its work wires entangled. Keep each "
                "argument within its domain, and the wires that it adds at 0."
            )
        values = sum((weight * (1 - 2.0 * unpack(column, rows)) for column, weight in run.turns), np.zeros(rows))
        return run.wires[: self.num_wires], run.sign, values

    def __deepcopy__(self, memo: Any) -> "Body":
        return self


class Concrete(abc.ABC):
    """One circuit. Its wires are its own, then the zeroed work wires, and then the borrowed ones."""

    @property
    def work(self) -> int:
        """The zeroed wires that its multi-controlled gates use."""
        return 0

    @abc.abstractmethod
    def count(self, metric: str, zeroed: int) -> float:
        """One of the `METRICS`, or infinity if it has no such circuit."""

    @abc.abstractmethod
    def work_used(self, zeroed: int, to: str) -> int:
        """The zeroed wires that its gates for a target use."""

    def depth(self, metric: str, zeroed: int) -> int:
        """One of the `DEPTHS`."""
        if metric == "depth":
            return depth_in(as_rotations(self.lowered(zeroed, 0, "cnot").ops))
        return toffoli_depth(self.toffolis(zeroed, 0))

    def likely_least(self, metric: str) -> float:
        """A quick guess well below the count, to save working out one that cannot win."""
        return 0

    def supplies(self) -> Iterable[int]:
        """The numbers of zeroed wires at which its measured Toffolis may fall."""
        return ()

    def borrowable(self, own: int, width: int) -> Sequence[int]:
        """The positions from which a long gate may borrow, best first."""
        return range(own, width)

    def steps(self) -> Sequence[Step]:
        """Its steps, of any kind, for the simulator."""
        return self.flips()

    def flips(self) -> list[Step]:
        """Its multi-controlled gates."""
        return _remembered_steps(type(self)._flips, self)

    def toffolis(self, zeroed: int, borrowed: int) -> list[Step]:
        """Gates of at most two controls."""
        return _remembered_steps(type(self)._toffolis, self, zeroed, borrowed)

    def lowered(self, zeroed: int, borrowed: int, to: str) -> Lowered:
        """The gates for "cnot", "controlled_u" or "clifford_t"."""
        return _remembered_gates(self, zeroed, borrowed, to)

    def _flips(self) -> list[Step]:
        raise NotImplementedError

    def _toffolis(self, zeroed: int, borrowed: int) -> list[Step]:
        raise NotImplementedError

    @abc.abstractmethod
    def _lowered(self, zeroed: int, borrowed: int, to: str) -> Lowered: ...


# Gates take much memory, so only the last few lists of all circuits together are kept.
@lru_cache(maxsize=8)
def _remembered_steps(make: Callable[..., list[Step]], circuit: Concrete, *supplies: int) -> list[Step]:
    return make(circuit, *supplies)


@lru_cache(maxsize=8)
def _remembered_gates(circuit: Concrete, zeroed: int, borrowed: int, to: str) -> Lowered:
    return circuit._lowered(zeroed, borrowed, to)
