"""The transform `fast_simulation`, and the operations that default.qubit applies in one step.

The oracles declare a sparse matrix only. That makes the device keep them and call our handlers, and lets adjoint
differentiation run without a dense matrix. Other devices go by name, and decompose them.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.devices.qubit import apply_operation
from scipy.sparse import csr_matrix

from ..circuit import Circuit, Rotation, moved
from ..logic.columns import Array, unpack
from ..simulation import Simulation
from . import graph_rules
from .blocks import holds, opened, read_block, with_operations
from .gates import Operation
from .operations import TsaiKuoOracle, TsaiKuoPhase


@qml.transform
def fast_simulation(tape: Any) -> Any:
    """Makes each oracle one index permutation, or one diagonal, on default.qubit. Results are unchanged."""

    def rewrite(ops: Sequence[Operation]) -> list[Operation]:
        result = []
        for op in ops:
            if isinstance(op, qml.GroverOperator) and not tape.trainable_params:
                result.append(FastDiffusion(op.wires, op.hyperparameters["work_wires"]))
            elif not holds(op, lambda inner: isinstance(inner, TsaiKuoOracle | TsaiKuoPhase)):
                result.append(op)
            elif (block := read_block(op)) is None:
                result += opened(op, rewrite)
            elif isinstance(block.body, Circuit):
                result.append(FastOracle(wires=block.wires, circuit=block.body, title=block.title or ""))
            else:
                result.append(FastPhase(block.angle, wires=block.wires, rotation=block.body, title=block.title or ""))
        return result

    with qml.QueuingManager.stop_recording():
        return with_operations(tape, rewrite(tape.operations))


class FastOracle(TsaiKuoOracle):
    """An oracle as one permutation with signs."""

    has_sparse_matrix = True

    def sparse_matrix(self, wire_order: Any = None, format: str = "csr") -> Any:
        # Built on all wires at once: PennyLane's own widening of a sparse matrix is far slower.
        order = list(self.wires if wire_order is None else wire_order)
        places = [len(order) - 1 - order.index(wire) for wire in reversed(self.wires)]
        sources, signs = _action(Circuit(len(order), tuple(moved(self.hyperparameters["circuit"].gates, places))))
        rows = np.arange((1 << len(order)) + 1)
        entries = np.ones(len(rows) - 1) if signs is None else signs.astype(float)
        return csr_matrix(
            (entries, rows[:-1] if sources is None else sources, rows), shape=(len(entries),) * 2, copy=True
        ).asformat(format)


class FastPhase(TsaiKuoPhase):
    """A phase layer as one diagonal."""

    has_sparse_matrix = True

    def sparse_matrix(self, wire_order: Any = None, format: str = "csr") -> Any:
        order = list(self.wires if wire_order is None else wire_order)
        values = _spread(
            _values(self.hyperparameters["rotation"]), [order.index(wire) for wire in self.wires], len(order)
        )
        entries = np.exp(
            1j * float(qml.math.toarray(self.data[0])) * np.broadcast_to(values, (2,) * len(order)).ravel()
        )
        rows = np.arange(len(entries) + 1)
        return csr_matrix((entries, rows[:-1], rows)).asformat(format)


class FastDiffusion(qml.GroverOperator):
    """Under its own name default.qubit splits a wide diffusion into gates, though it has a one-step kernel.

    Adjoint differentiation would build this one's dense matrix, so it is used only where nothing is trained.
    """


@lru_cache(maxsize=8)
def _action(circuit: Circuit) -> tuple[Array | None, Array | None]:
    """For each state, where its amplitude comes from and its sign; None where that changes nothing."""
    undone = Simulation(circuit.num_wires)
    start = list(undone.columns)
    undone.run(reversed(circuit.gates))
    signs = 1 - 2 * unpack(undone.signs, 1 << circuit.num_wires).view(np.int8) if undone.signs else None
    return None if undone.columns == start else undone.images(), signs


_values: Callable[[Rotation], Array] = lru_cache(maxsize=8)(Rotation.values)


def _spread(values: Array, axes: list[int], count: int) -> Array:
    """A diagonal on some of `count` axes, shaped to multiply a state."""
    ordered = values.reshape((2,) * len(axes)).transpose(np.argsort(axes))
    return ordered.reshape([2 if axis in axes else 1 for axis in range(count)])


@apply_operation.register(FastOracle)
def _apply_oracle(op: FastOracle, state: Any, is_state_batched: bool = False, debugger: Any = None, **_: Any) -> Any:
    sources, signs = _action(op.hyperparameters["circuit"])
    axes = [wire + is_state_batched for wire in op.wires]
    count = qml.math.ndim(state)
    if sources is not None:
        order = axes + [axis for axis in range(count) if axis not in axes]
        state = qml.math.transpose(state, order)
        shape = qml.math.shape(state)
        state = qml.math.reshape(qml.math.reshape(state, (len(sources), -1))[sources], shape)
        state = qml.math.transpose(state, np.argsort(order).tolist())
    return state if signs is None else state * qml.math.convert_like(_spread(signs, axes, count), state)


@apply_operation.register(FastPhase)
def _apply_phase(op: FastPhase, state: Any, is_state_batched: bool = False, debugger: Any = None, **_: Any) -> Any:
    count = qml.math.ndim(state) - is_state_batched
    values = _spread(_values(op.hyperparameters["rotation"]), list(op.wires), count)
    angle = op.data[0]
    if op.batch_size is not None:
        angle = qml.math.reshape(angle, (-1,) + (1,) * count)
    phases = qml.math.exp(1j * (angle * qml.math.convert_like(values.astype(float), angle)))
    if qml.math.get_interface(state, phases) == "torch":
        state, phases = qml.math.coerce([state, phases], like="torch")
    return state * phases


graph_rules.register(FastOracle, FastPhase)
graph_rules.inherit(FastDiffusion, qml.GroverOperator)
