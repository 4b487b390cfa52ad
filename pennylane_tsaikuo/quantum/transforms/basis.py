"""Keeps wires out of the state vector while their values follow from those in it.

A wire in a basis state is a constant. One that only oracles and flips have touched is a function of a few wires in
superposition, its *axes*, and is held as a column over their values. Oracles are run on those columns. A wire enters
the vector when some other gate acts on it, or on an axis that it depends on. Samples are completed afterwards.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.measurements import CountsMP, ExpectationMP, ProbabilityMP, SampleMP

from ...bits.columns import all_rows, cofactors, unpack, unpack_bits, variable
from ...errors import TsaiKuoError
from ...logic.polynomial import spectrum_of_values
from ...routes.bodies.listed import Listed
from ..blocks import Block, read_block
from ..gates import Operation
from ..operations import TsaiKuoOracle

_MAX_VECTOR_WIRES = 30


class Basis:
    """Takes operations in order. `ops` are then what must be simulated, on the wires in `vector`."""

    def __init__(self) -> None:
        self.ops: list[Operation] = []
        self.vector: dict[Hashable, None] = {}
        self._axes: list[Hashable] = []
        self._columns: dict[Hashable, int] = {}

    def apply(self, op: Operation) -> None:
        """One more operation."""
        is_outside = self.vector.keys().isdisjoint(op.wires)
        if isinstance(op, qml.BasisState) and is_outside and _is_plain(op.data[0]) and not self._holds(op.wires):
            self._columns |= {wire: self._one * int(bit) for wire, bit in zip(op.wires, op.data[0])}
        elif (block := read_block(op, with_helpers=False)) and (self._axes or not self.vector.keys() >= {*block.wires}):
            self._run(block)
        elif not isinstance(op, qml.Identity):
            op = replace(block, zeroed=(), borrowed=()).as_operation() if block and block.title else op
            self._enter(op.wires, with_dependents=True)
            self.ops.append(op)

    def measured(self, measurements: Sequence[Any]) -> tuple[list[Any], list[Callable[[Any], Any]]]:
        """What to measure in their place, and for each what makes the user's result of that."""
        given = list(map(self._without_constants, measurements))
        for one in given:
            if not _is_sample(one):
                self._enter(one.wires, with_dependents=not (isinstance(one, ProbabilityMP) and one.obs is None))
        made, finishes = [], list[Callable[[Any], Any]]()
        for one in given:
            if _is_sample(one) and not self.vector.keys() >= {*one.wires}:
                read = list(dict.fromkeys([*self._axes, *(wire for wire in one.wires if wire in self.vector)]))
                made.append(qml.sample(wires=read or one.wires[:1]))
                finishes.append(partial(_completed, one, read, len(self._axes), dict(self._columns)))
            else:
                made.append(one)
                finishes.append(lambda result: result)
        return made, finishes

    @property
    def _one(self) -> int:
        return all_rows(len(self._axes))

    def _holds(self, wires: Iterable[Hashable]) -> bool:
        return any(self._columns.get(wire) for wire in wires)

    def _varying(self) -> list[Hashable]:
        one = self._one
        return [wire for wire, column in self._columns.items() if column not in (0, one)]

    def _run(self, block: Block) -> None:
        for wire in block.wires:
            if wire in self.vector and wire not in self._axes:
                self._columns = {key: held | held << (1 << len(self._axes)) for key, held in self._columns.items()}
                self._axes.append(wire)
        width = len(self._axes)
        axes = {wire: variable(place, width) for place, wire in enumerate(self._axes)}
        start = [axes[wire] if wire in axes else self._columns.get(wire, 0) for wire in block.wires]
        ends, sign, values = block.body.on_rows(start, 1 << width)
        if block.angle is not None:
            self._turn(block.angle, values)
        changed = {wire: end for wire, end in zip(block.wires, ends) if axes.get(wire, end) != end}
        self._columns |= {wire: end for wire, end in zip(block.wires, ends) if wire not in axes}
        self._shuffle(self._varying() if changed else [], changed, sign)

    def _turn(self, angle: Any, values: np.ndarray) -> None:
        spectrum = spectrum_of_values(values)
        # No measurement of named wires sees a global phase, but a batch of them gives the results their shape.
        if qml.math.ndim(angle):
            self.ops.append(qml.GlobalPhase(angle * -float(spectrum[0])))
        for parity in np.flatnonzero(spectrum[1:]).tolist():
            wires = [wire for place, wire in enumerate(self._axes) if parity + 1 >> place & 1]
            self.ops.append(qml.MultiRZ(angle * (-2 * float(spectrum[parity + 1])), wires))

    def _enter(self, wires: Iterable[Hashable], with_dependents: bool) -> None:
        """Brings wires into the vector. A gate that mixes a wire's values must also find there all that follows it."""
        wires, width = list(wires), len(self._axes)
        if varying := self._varying():
            places = [place for place, axis in enumerate(self._axes) if axis in wires and with_dependents]
            entering = [
                wire
                for wire in varying
                if wire in wires or any(len(set(cofactors(self._columns[wire], k, width))) > 1 for k in places)
            ]
            self._shuffle(entering, {}, 0)
        for wire in wires:
            if wire not in self.vector:
                self._add([wire])
                self.ops.append((qml.X if self._columns.pop(wire, 0) else qml.Identity)([wire]))

    def _shuffle(self, entering: list[Hashable], changed: dict[Hashable, int], sign: int) -> None:
        """One step that negates some rows, changes some axes, and gives some new wires their values."""
        width, rows = len(self._axes), 1 << len(self._axes)
        if entering or changed or (sign and width):
            self._add(entering)
            columns = [changed.get(wire, variable(place, width)) for place, wire in enumerate(self._axes)]
            reached = unpack_bits(columns + [self._columns.pop(wire) for wire in entering], rows)
            others = np.setdiff1d(np.arange(rows << len(entering)), reached, assume_unique=True)
            signs = np.concatenate([unpack(sign, rows), np.zeros(len(others), np.uint8)])
            body = Listed(np.concatenate([reached, others]), signs)
            self.ops.append(TsaiKuoOracle(wires=[*self._axes, *entering][::-1], circuit=body, title="oracle"))
        if not self._varying():
            self._columns, self._axes = {wire: column & 1 for wire, column in self._columns.items()}, []

    def _add(self, wires: Sequence[Hashable]) -> None:
        self.vector |= dict.fromkeys(wires)
        if len(self.vector) > _MAX_VECTOR_WIRES:
            raise TsaiKuoError(
                f"This circuit needs {len(self.vector)} or more wires in the state vector, and the limit is "
                f"{_MAX_VECTOR_WIRES}. Put fewer in superposition, undo wide results before other gates act on their "
                "inputs, and read them with qml.sample or qml.counts."
            )

    def _without_constants(self, measurement: Any) -> Any:
        """On a wire in a basis state, Z is a number, and X and Y average to 0."""
        sentence = measurement.obs.pauli_rep if isinstance(measurement, ExpectationMP) and measurement.obs else None
        fixed = set(measurement.wires).difference(self.vector, self._varying())
        if sentence is None or not fixed:
            return measurement
        any_wire, terms = next(iter(self.vector), measurement.wires[0]), []
        self._enter([any_wire] * (not self.vector), with_dependents=False)
        for word, weight in sentence.items():
            known = {wire: letter for wire, letter in word.items() if wire in fixed and wire not in self.vector}
            sign = (-1) ** sum(bool(self._columns.get(wire)) for wire in known) * (set(known.values()) <= {"Z"})
            rest = qml.pauli.PauliWord({wire: letter for wire, letter in word.items() if wire not in known})
            terms.append(qml.s_prod(weight * sign, rest.operation(wire_order=[any_wire])))
        return qml.expval(qml.sum(*terms) if len(terms) > 1 else terms[0])


def _is_plain(bits: Any) -> bool:
    return not qml.math.is_abstract(bits) and qml.math.ndim(bits) == 1


def _is_sample(measurement: Any) -> bool:
    return isinstance(measurement, SampleMP | CountsMP) and measurement.obs is None


def _completed(measurement: Any, read: list[Hashable], axes: int, columns: dict[Hashable, int], samples: Any) -> Any:
    """The user's samples or counts, from samples of the wires in the vector. The axes come first among those."""
    samples = np.asarray(samples).astype(int)
    rows = samples[..., :axes] @ (1 << np.arange(axes))
    bits = [
        samples[..., read.index(wire)] if wire in read else unpack(columns.get(wire, 0), 1 << axes)[rows].astype(int)
        for wire in measurement.wires
    ]
    return measurement.process_samples(np.stack(bits, axis=-1), measurement.wires)
