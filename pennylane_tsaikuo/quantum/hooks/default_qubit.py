"""Makes default.qubit apply each oracle in one step: a permutation of the amplitudes, or a diagonal.

The device keeps an operation that has a matrix, or that its table of exceptions names. Ours have none, as wrappers
would build a dense one. So they are entered in that table, and get kernels of their own. Other devices decompose them.
"""

import warnings
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
import pennylane as qml
from pennylane.devices import default_qubit
from pennylane.devices.qubit import apply_operation
from pennylane.ops.op_math import Adjoint, Controlled, Pow

from ...bits.columns import Array
from ...errors import warn
from ...routes.bodies.body import Body, Shuffle
from ..blocks import is_oracle, read_block
from ..operations import TsaiKuoDiffusion, TsaiKuoOracle, TsaiKuoPhase

# From this many zeroed work wires on so wide an operation, simulating them takes most of the time.
_SLOW_WORK_WIRES, _SLOW_WIDTH = 2, 16
_KEPT = 1 - 1e-6


def _is_kept(op: Any) -> bool:
    given = op.hyperparameters
    own = given["count"] if isinstance(op, TsaiKuoDiffusion) else (given.get("circuit") or given["rotation"]).num_wires
    if given["zeroed"] and len(op.wires) - own >= _SLOW_WORK_WIRES and len(op.wires) > _SLOW_WIDTH:
        _warn_of_work_wires()
    return True


@cache
def _warn_of_work_wires() -> None:
    warnings.warn(
        "default.qubit simulates zeroed work wires, and each doubles the time and the memory. Apply fast_simulation "
        "to the QNode, and name the wires in its measurements, to leave them out.",
        stacklevel=2,
    )


@lru_cache(maxsize=8)
def _shuffle(body: Body) -> Shuffle:
    return body.shuffle()


@lru_cache(maxsize=8)
def _values(body: Body) -> Array:
    return body.values()


def _spread(values: Array, axes: list[int], count: int) -> Array:
    """A diagonal on some of `count` axes, shaped to multiply a state."""
    ordered = values.reshape((2,) * len(axes)).transpose(np.argsort(axes))
    return ordered.reshape([2 if axis in axes else 1 for axis in range(count)])


@apply_operation.register(TsaiKuoOracle)
def _apply_oracle(op: TsaiKuoOracle, state: Any, is_state_batched: bool = False, debugger: Any = None, **_: Any) -> Any:
    body = op.hyperparameters["circuit"]
    sources, signs = _shuffle(body)
    axes = [wire + is_state_batched for wire in op.wires[: body.num_wires]]
    count, given = qml.math.ndim(state), state
    if sources is not None:
        order = axes + [axis for axis in range(count) if axis not in axes]
        state = qml.math.transpose(state, order)
        shape = qml.math.shape(state)
        state = qml.math.reshape(qml.math.reshape(state, (len(sources), -1))[sources], shape)
        state = qml.math.transpose(state, np.argsort(order).tolist())
    if signs is None:
        return state
    moved = state * qml.math.convert_like(_spread(signs, axes, count), state)
    if (
        isinstance(moved, np.ndarray)
        and not signs.all()
        and np.vdot(moved, moved).real < _KEPT * np.vdot(given, given).real
    ):
        warn(
            "An oracle got a state that it is not made for, and that part of it was lost. Keep each argument within "
            "its domain, and the wires that it adds at 0."
        )
    return moved


@apply_operation.register(TsaiKuoPhase)
def _apply_phase(op: TsaiKuoPhase, state: Any, is_state_batched: bool = False, debugger: Any = None, **_: Any) -> Any:
    body, count = op.hyperparameters["rotation"], qml.math.ndim(state) - is_state_batched
    values = _spread(_values(body), list(op.wires[: body.num_wires]), count)
    angle = op.data[0]
    if op.batch_size is not None:
        angle = qml.math.reshape(angle, (-1,) + (1,) * count)
    phases = qml.math.exp(1j * (angle * qml.math.convert_like(values, angle)))
    if qml.math.get_interface(state, phases) == "torch":
        state, phases = qml.math.coerce([state, phases], like="torch")
    return state * phases


@apply_operation.register(TsaiKuoDiffusion)
def _apply_diffusion(op: Any, state: Any, is_state_batched: bool = False, debugger: Any = None, **_: Any) -> Any:
    count = op.hyperparameters["count"]
    axes = tuple(wire + is_state_batched for wire in op.wires[:count])
    shape = [1 if axis in axes else size for axis, size in enumerate(qml.math.shape(state))]
    return qml.math.reshape(qml.math.sum(state, axis=axes), shape) * 2.0 ** (1 - count) - state


def _seeing_through(usual: Callable[..., Any]) -> Callable[..., Any]:
    """Adjoint differentiation wraps each operation without asking the device."""

    def apply(op: Any, state: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(op, Adjoint) and isinstance(op.base, TsaiKuoDiffusion):
            return _apply_diffusion(op.base, state, *args, **kwargs)
        if is_oracle(op) and (block := read_block(op, with_helpers=False)):
            with qml.QueuingManager.stop_recording():
                return apply_operation(block.as_operation(), state, *args, **kwargs)
        return usual(op, state, *args, **kwargs)

    return apply


for _wrapper in (Adjoint, Controlled, Pow):
    apply_operation.register(_wrapper)(_seeing_through(apply_operation.dispatch(_wrapper)))
for _kind in (TsaiKuoOracle, TsaiKuoPhase, TsaiKuoDiffusion):
    default_qubit._special_operator_support[_kind.__name__] = _is_kept
