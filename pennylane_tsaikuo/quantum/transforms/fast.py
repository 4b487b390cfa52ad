"""The transform `fast_simulation`."""

import copy
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import pennylane as qml
from pennylane.measurements import CountsMP, SampleMP
from pennylane.ops import Conditional, MidMeasure

from ..blocks import holds, is_oracle, opened, read_block
from ..gates import Operation
from ..operations import TsaiKuoDiffusion, TsaiKuoOracle, TsaiKuoPhase
from .basis import Basis
from .tapes import TapeWires, rewritten

_NEEDING_ALL_WIRES = MidMeasure | Conditional | qml.Snapshot | qml.allocation.Allocate


# On so few wires a whole state vector is quick, and on more than the second number there is none.
_FEW_WIRES, _MAX_WIRES = 12, 30


@qml.transform
def fast_simulation(tape: Any) -> Any:
    """Leaves wires out of the state vector: zeroed work wires that only oracles touch, and those in a basis state.

    It also makes `qml.GroverOperator` one step at any width, as each oracle is anyway. Results are unchanged. Where
    a measurement names no wires, and so means all of them, none is left out of a circuit that can be simulated whole.
    """
    return _narrowed(tape)


@fast_simulation.custom_qnode_transform
def _with_device_wires(_: Any, qnode: Any, args: Any, kwargs: Any) -> Any:
    """A measurement that names no wires means the device's, in their order."""
    if qnode.device.wires is None or args or kwargs:
        return fast_simulation.default_qnode_transform(qnode, args, kwargs)
    return qml.transform(_narrowed)(qnode, qnode.device.wires)


def _narrowed(tape: Any, every: Any = None) -> Any:
    if len(every or tape.wires) > _MAX_WIRES:
        order = every or (sorted(tape.wires) if set(tape.wires) == set(range(len(tape.wires))) else tape.wires)
        tape = tape.copy(measurements=[_on(order, measurement) for measurement in tape.measurements])
    [narrower], _ = result = _without_work_wires(tape)
    follows_outcomes = holds(narrower.operations, lambda op: isinstance(op, _NEEDING_ALL_WIRES))
    if len(narrower.wires) <= _FEW_WIRES or TapeWires(narrower).are_fixed or follows_outcomes:
        return result
    return _without_basis_wires(narrower)


def _on(wires: Any, measurement: Any) -> Any:
    if len(measurement.wires) or not isinstance(measurement, SampleMP | CountsMP) or measurement.mv is not None:
        return measurement
    named = copy.copy(measurement)
    named._wires = qml.wires.Wires(wires)
    return named


def _without_basis_wires(tape: Any) -> Any:
    measurements: list[Any] = []
    finishes: list[Any] = []

    def rewrite(ops: Sequence[Operation]) -> list[Operation]:
        basis = Basis()
        for op in ops:
            basis.apply(op)
        measurements[:], finishes[:] = basis.measured(tape.measurements)
        return basis.ops

    def finish(result: Any) -> Any:
        return tuple(one(part) for one, part in zip(finishes, result)) if len(finishes) != 1 else finishes[0](result)

    [shorter], _ = rewritten(tape, TapeWires(tape), rewrite, set(tape.wires))
    made = shorter.copy(measurements=measurements)
    made.trainable_params = [index for index in shorter.trainable_params if index < len(made.get_parameters(False))]
    is_partitioned = tape.shots.has_partitioned_shots
    return [made], lambda results: tuple(map(finish, results[0])) if is_partitioned else finish(results[0])


def _without_work_wires(tape: Any) -> Any:
    wires = TapeWires(tape)
    dropped: set[Hashable] = set()
    kept: set[Hashable] = set(wires.acted_on if wires.are_fixed else wires.measured)

    def rewrite(ops: Sequence[Operation]) -> list[Operation]:
        result = []
        for op in ops:
            if isinstance(op, qml.GroverOperator):
                op = TsaiKuoDiffusion(wires=op.wires, count=len(op.wires))
            elif isinstance(op, TsaiKuoDiffusion):
                count = op.hyperparameters["count"]
                dropped.update(op.wires[count:] if op.hyperparameters["zeroed"] else ())
                op = TsaiKuoDiffusion(wires=op.wires[:count], count=count)
            elif is_oracle(op) and (block := read_block(op, with_helpers=False)):
                if needs_none := not (block.body.is_traced and wires.are_fixed):
                    dropped.update(block.zeroed)
                op = (replace(block, zeroed=()) if needs_none else block).as_operation()
            elif holds(op, lambda inner: isinstance(inner, TsaiKuoOracle | TsaiKuoPhase | TsaiKuoDiffusion)):
                result += opened(op, rewrite)
                continue
            result.append(op)
        dropped.difference_update(kept)
        return result

    return rewritten(tape, wires, rewrite, dropped)
