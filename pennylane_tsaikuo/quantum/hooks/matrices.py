"""Lets `qml.matrix` take an oracle that allocates: its matrix is on its own wires, with the work wires at 0.

A dense matrix on the work wires too would soon be too large. But the gates between an allocation and its end send
each basis state to few others. So all the own basis states are run at once, as a list of rows with amplitudes.
"""

import sys
from collections.abc import Hashable, Iterator, Sequence
from functools import wraps
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.allocation import Allocate, Deallocate
from pennylane.ops.op_math import Controlled

from ...bits.columns import Array
from ..emitting import WorkWire
from ..gates import Operation

_NEGLIGIBLE = 1e-12


def _closed(ops: Sequence[Operation]) -> Iterator[Operation]:
    """The operations, with one matrix for all from each allocation of ours to its end."""
    held: set[Hashable] = set()
    section: list[Operation] = []
    for op in ops:
        if isinstance(op, Allocate | Deallocate) and isinstance(op.wires[0], WorkWire):
            held ^= set(op.wires)
            if not held and section:
                yield _as_matrix(section)
                section = []
        elif held:
            section.append(op)
        else:
            yield op


def _as_matrix(ops: Sequence[Operation]) -> Operation:
    wires = list(dict.fromkeys(wire for op in ops for wire in op.wires))
    own = [wire for wire in wires if not isinstance(wire, WorkWire)]
    rows = _Rows([*own, *(wire for wire in wires if isinstance(wire, WorkWire))], len(own))
    for op in ops:
        rows.apply(op)
    return qml.QubitUnitary(rows.matrix(), own)


def _all_bits(count: int) -> Array:
    return (np.arange(1 << count)[:, None] >> np.arange(count)[::-1] & 1).astype(bool)


def _numbers(bits: Array) -> Array:
    return bits @ (1 << np.arange(bits.shape[1]))[::-1]


class _Rows:
    """Each row has the bits of the wires, and then the own wires' bits at the start.

    Amplitudes are only ever gathered, which every framework can differentiate. As they may be no numbers yet, `sizes`
    are those without the trained gates. These gates are diagonal, and do not decide which rows cancel.
    """

    def __init__(self, wires: Sequence[Hashable], own: int) -> None:
        self._places, self._own = {wire: place for place, wire in enumerate(wires)}, own
        start = _all_bits(own)
        self._bits = np.hstack([start, np.zeros((len(start), len(wires) - own), bool), start])
        self._sizes = np.ones(len(start), complex)
        self._amplitudes: Any = self._sizes

    def apply(self, op: Any) -> None:
        bits, acts = self._bits, np.ones(len(self._bits), bool)
        while isinstance(op, Controlled):
            acts &= (bits[:, [self._places[wire] for wire in op.control_wires]] == op.control_values).all(axis=1)
            op = op.base
        targets = [self._places[wire] for wire in op.wires]
        if isinstance(op, qml.X):
            bits[:, targets[0]] ^= acts
            return
        matrix, local, size = qml.matrix(op), _numbers(bits[:, targets]), 1 << len(targets)
        bits[:, targets] = False
        packed = np.ascontiguousarray(np.packbits(bits, axis=1))
        _, first, group = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
        sources = np.full((len(first), size), -1)
        sources[group, local] = np.arange(len(bits))
        is_plain = isinstance(matrix, np.ndarray) and matrix.ndim == 2 and not qml.math.requires_grad(matrix)
        sizes = _multiplied(matrix if is_plain else np.eye(size), self._sizes, sources, acts[first])
        kept = np.flatnonzero(np.abs(sizes) > _NEGLIGIBLE)
        is_same = is_plain and self._amplitudes is self._sizes
        self._sizes = sizes[kept]
        self._amplitudes = (
            self._sizes if is_same else _multiplied(matrix, self._amplitudes, sources, acts[first])[..., kept]
        )
        self._bits = bits[first[kept // size]]
        self._bits[:, targets] = _all_bits(len(targets))[kept % size]

    def matrix(self) -> Any:
        bits, own = self._bits, self._own
        clean = np.flatnonzero(~bits[:, own:-own].any(axis=1))
        sources = np.full((1 << own, 1 << own), -1)
        sources[_numbers(bits[clean, :own]), _numbers(bits[clean, -own:])] = clean
        return _gathered(self._amplitudes, sources)


def _gathered(amplitudes: Any, sources: Array) -> Any:
    """A source of -1 gives 0."""
    return amplitudes[..., np.maximum(sources, 0)] * qml.math.convert_like(sources >= 0, amplitudes)


def _multiplied(matrix: Any, amplitudes: Any, sources: Array, acts: Array) -> Any:
    interface = qml.math.get_interface(matrix, amplitudes)
    matrix, amplitudes = (
        qml.math.cast(part, complex) for part in qml.math.coerce([matrix, amplitudes], like=interface)
    )
    before = _gathered(amplitudes, sources)
    changed = qml.math.sum(before[..., None, :] * matrix[..., None, :, :], axis=-1)
    after = qml.math.where(qml.math.convert_like(acts[:, None], changed), changed, before)
    return qml.math.reshape(after, (*qml.math.shape(after)[:-2], -1))


_transform: Any = sys.modules["pennylane.ops.functions.matrix"]._matrix_transform
_usual = _transform.tape_transform


@wraps(_usual)
def _with_allocations_closed(tape: Any, *args: Any, **kwargs: Any) -> Any:
    if any(isinstance(wire, WorkWire) for wire in tape.wires):
        with qml.QueuingManager.stop_recording():
            tape = tape.copy(operations=list(_closed(tape.operations)))
    return _usual(tape, *args, **kwargs)


_transform._tape_transform = _with_allocations_closed
