"""A permutation with signs, given by its list: what is left of a wide oracle on the few wires in superposition."""

import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...bits.columns import Array, pack
from ...circuits.circuit import Circuit, Gate
from ...circuits.embedding import plan_layout
from ...logic.table import TruthTable
from ...synthesis.cubes.kronecker import expand
from ...synthesis.problem import Problem
from ...synthesis.search import synthesise
from .body import Body, Concrete, Shuffle
from .from_table import TableCircuit


class Listed(Body):
    """State s is negated if `signs[s]`, and then goes to `images[s]`. Gates are found only if a device needs them."""

    def __init__(self, images: Array, signs: Array) -> None:
        self._images, self._signs = images, signs
        self._digest = hashlib.blake2b(images.tobytes() + signs.tobytes(), digest_size=16).hexdigest()

    @property
    def num_wires(self) -> int:
        return len(self._images).bit_length() - 1

    def shuffle(self) -> Shuffle:
        sources = np.argsort(self._images)
        return Shuffle(sources, 1 - 2 * self._signs[sources].astype(np.int8) if self._signs.any() else None)

    def raised(self, power: int) -> Body:
        if power != -1:
            return self._circuit.raised(power)
        return Listed(sources := np.argsort(self._images), self._signs[sources])

    def controlled(self, values: Sequence[int]) -> Body:
        return self._circuit.controlled(values)

    def chosen(self, zeroed: int, to: str) -> Concrete:
        return self._circuit

    @cached_property
    def _circuit(self) -> TableCircuit:
        gates = [Gate(ones, zeros, 0) for ones, zeros in expand(pack(self._signs), self.num_wires)]
        if (self._images != np.arange(len(self._images))).any():
            table = TruthTable.from_values(self._images)
            gates += synthesise(Problem(table, plan_layout(table, (), False), "gates"), "young", 0, 0).circuit.gates
        return TableCircuit(Circuit(self.num_wires, tuple(gates)))

    def __repr__(self) -> str:
        return f"<Permutation on {self.num_wires} wires, {self._digest}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Listed) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)
