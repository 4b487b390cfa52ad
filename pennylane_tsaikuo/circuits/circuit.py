"""The paper's T(S,R,I) gate (section 2), and circuits of them.

A mask is read as a basis state is: wire 0 is its top bit. Outside `quantum/` and `formats/`, a wire
goes by its bit in these masks.
"""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..bits.columns import Array, bits_of, mask_of, scatter
from ..bits.cubes import Cube
from ..bits.spectra import subset_sums
from ..errors import TsaiKuoError
from ..limits import MAX_INPUTS, check_gate_count
from .simulator import EveryState


class Gate(NamedTuple):
    """T(S,R,I): inverts the wire in `I` where the wires in `S` are 1 and those in `R` are 0.

    In a phase oracle `I` may be 0. Such a gate, a sign, negates the states that it matches.
    """

    S: int
    R: int
    I: int  # noqa: E741

    @property
    def controls(self) -> int:
        """The mask of the controls of both kinds."""
        return self.S | self.R

    @property
    def cube(self) -> Cube:
        """The condition on which the gate acts."""
        return self.S, self.R


def commute(first: Gate, second: Gate) -> bool:
    """True if neither reads what the other writes, or no state can trigger both. Sufficient only."""
    if not (first.I & (second.S | second.R) or second.I & (first.S | first.R)):
        return True
    return bool(first.S & second.R or first.R & second.S)


def touched(gates: Iterable[Gate]) -> int:
    """The mask of the wires that the gates read or write."""
    mask = 0
    for ones, zeros, target in gates:
        mask |= ones | zeros | target
    return mask


def moved(gates: Iterable[Gate], places: Sequence[int]) -> list[Gate]:
    """The gates with bit i moved to bit `places[i]`."""
    return [
        Gate(scatter(ones, places), scatter(zeros, places), scatter(target, places)) for ones, zeros, target in gates
    ]


def narrowed(gates: Iterable[Gate], order: Sequence[int]) -> list[Gate]:
    """The inverse of `moved`: bit `order[i]` becomes bit i. The gates use no other bits."""
    return moved(gates, [order.index(bit) if bit in order else 0 for bit in range(max(order, default=0) + 1)])


def wires_of(mask: int, num_wires: int) -> list[int]:
    """The positions of a mask's wires, in wire order."""
    return [num_wires - 1 - bit for bit in bits_of(mask)][::-1]


def controls_of(gate: Gate, num_wires: int) -> list[tuple[int, int]]:
    """Each control's position and the value that it waits for, in wire order."""
    return [(wire, gate.S >> (num_wires - 1 - wire) & 1) for wire in wires_of(gate.controls, num_wires)]


@dataclass(frozen=True, repr=False)
class Circuit:
    """Gates in the order in which they act.

    >>> toffoli = Circuit(3, (Gate(S=0b110, R=0b000, I=0b001),))
    >>> print(toffoli)
    T(110,000,001)
    >>> toffoli.permutation().tolist()
    [0, 1, 2, 3, 4, 5, 7, 6]
    """

    num_wires: int
    gates: tuple[Gate, ...]

    def permutation(self) -> Array:
        """The images of all 2^t basis states."""
        if self.num_wires > MAX_INPUTS:
            raise TsaiKuoError(
                f"The permutation of {self.num_wires} wires is too long to list; the limit is {MAX_INPUTS} "
                "wires. Read the oracle's table or the circuit's gates instead."
            )
        return EveryState(self.num_wires).run(self.gates).images()

    def raised(self, power: int) -> "Circuit":
        """The gates so many times over, or undone."""
        check_gate_count(len(self.gates) * abs(power))
        return Circuit(self.num_wires, self.gates[:: -1 if power < 0 else 1] * abs(power))

    def controlled(self, values: Sequence[int]) -> "Circuit":
        """The same after some new first wires, acting where those hold these values."""
        gates = controlled(self.gates, *_control_masks(values, self.num_wires))
        return Circuit(self.num_wires + len(values), tuple(gates))

    def __str__(self) -> str:
        masks = (",".join(f"{mask:0{self.num_wires}b}" for mask in gate) for gate in self.gates)
        return "\n".join(f"T({text})" for text in masks)

    def __repr__(self) -> str:
        # PennyLane hashes an operator by its hyperparameters' text, so the text must tell circuits apart.
        return f"<Circuit of {len(self.gates)} gates on {self.num_wires} wires, {self._digest}>"

    @cached_property
    def _digest(self) -> str:
        return _digest(self.gates)

    @cached_property
    def _hash(self) -> int:
        return hash((self.num_wires, self.gates))

    def __hash__(self) -> int:
        return self._hash


def controlled(gates: Sequence[Gate], ones: int, zeros: int) -> list[Gate]:
    """The gates under further controls. Nested pairs of equal gates cancel anyway, so they go without."""
    open_gates: list[int] = []
    places: dict[Gate, int] = {}
    paired = set()
    for index, gate in enumerate(gates):
        depth = places.get(gate, len(open_gates))
        if depth < len(open_gates) and gates[open_gates[depth]] == gate:
            paired |= {open_gates[depth], index}
            del open_gates[depth:]
        else:
            places[gate] = len(open_gates)
            open_gates.append(index)
    return [gate if i in paired else Gate(gate.S | ones, gate.R | zeros, gate.I) for i, gate in enumerate(gates)]


@dataclass(frozen=True, repr=False)
class Rotation:
    """exp(i * angle * f), as a phase of angle * weight on each of some cubes.

    `terms` holds (cube, weight) pairs. The angle is given later, so it can be trained.
    """

    num_wires: int
    terms: tuple[tuple[Cube, int], ...]

    def values(self) -> Array:
        """f on all 2^m basis states."""
        values = np.zeros(1 << self.num_wires, np.int64)
        if not any(zeros for (_, zeros), _ in self.terms):
            for (ones, _), weight in self.terms:
                values[ones] += weight
            return subset_sums(values)
        by_wire = values.reshape((2,) * self.num_wires)
        bits = range(self.num_wires)[::-1]
        for (ones, zeros), weight in self.terms:
            by_wire[tuple(1 if ones >> b & 1 else 0 if zeros >> b & 1 else slice(None) for b in bits)] += weight
        return values

    def controlled(self, values: Sequence[int]) -> "Rotation":
        """The same after some new first wires, acting where those hold these values."""
        ones, zeros = _control_masks(values, self.num_wires)
        terms = tuple(((a | ones, b | zeros), weight) for (a, b), weight in self.terms)
        return Rotation(self.num_wires + len(values), terms)

    def __repr__(self) -> str:
        return f"<Rotation of {len(self.terms)} terms on {self.num_wires} wires, {self._digest}>"

    @cached_property
    def _digest(self) -> str:
        return _digest((*cube, weight) for cube, weight in self.terms)


def _control_masks(values: Sequence[int], below: int) -> Cube:
    width = below + len(values)
    ones = mask_of(width - 1 - wire for wire, value in enumerate(values) if value)
    return ones, ((1 << width) - (1 << below)) ^ ones


def _digest(triples: Iterable[tuple[int, int, int]]) -> str:
    text = ",".join(f"{a:x} {b:x} {c:x}" for a, b, c in triples)
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()
