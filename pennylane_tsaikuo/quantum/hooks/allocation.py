"""Gives allocated work wires a place wherever PennyLane would give them none, or one that is in use.

Each hook leaves a circuit that allocates nothing as it was.
"""

import sys
from typing import Any

import pennylane as qml
from pennylane.devices import DefaultMixed, default_qubit, preprocess

from ...errors import TsaiKuoError
from ..blocks import holds, read_block
from ..emitting import missing_wires
from ..gates import Operation
from ..operations import TsaiKuoOracle, TsaiKuoPhase
from ..transforms.tapes import TapeWires

_REMEDY = 'or give the oracle work_wires with work_wire_type="zeroed".'


def _allocated(tape: Any) -> int:
    return sum(isinstance(wire, qml.allocation.DynamicWire) for wire in tape.wires)


def _past_every_label(tape: Any, *args: Any, min_int: int | None = None, **kwargs: Any) -> Any:
    """PennyLane looks for a free label among `int`s alone, though `np.int64(5)` is the wire 5 too."""
    if min_int is not None and (count := _allocated(tape)):
        labels = set(tape.wires)
        while taken := labels.intersection(range(min_int, min_int + count)):
            min_int = int(max(taken)) + 1
    return _resolve(tape, *args, min_int=min_int, **kwargs)


@qml.transform
def _place_work_wires(tape: Any, wires: Any, keeps_width: bool = False) -> Any:
    """With `keeps_width`, the device gives results without the work wires when it is not differentiating."""
    if not _allocated(tape):
        return [tape], lambda results: results[0]
    if keeps_width and not wires and TapeWires(tape).are_fixed:
        raise TsaiKuoError(
            "Adjoint differentiation must simulate an oracle's allocated work wires, and a measurement that names no "
            f"wires would include them. Name its wires, {_REMEDY}"
        )
    try:
        return preprocess.device_resolve_dynamic_wires(tape, wires=wires, allow_resets=False)
    except qml.exceptions.AllocationError as error:
        raise TsaiKuoError(
            f"The circuit allocates work wires, and too few of the {len(wires)} wires on hand are free. Add more, "
            f"leave the number of wires open, {_REMEDY}"
        ) from error


def _place_after_decomposing(pipeline: Any, **options: Any) -> None:
    last = max(
        index for index, step in enumerate(pipeline) if step.tape_transform is preprocess.decompose.tape_transform
    )
    pipeline.insert(last + 1, _place_work_wires(**options))


def _for_adjoint(program: Any, *args: Any, device_wires: Any = None, **kwargs: Any) -> None:
    """Adjoint differentiation decomposes a trained phase only after the device has placed its wires."""
    _add_adjoint_transforms(program, *args, device_wires=device_wires, **kwargs)
    _place_after_decomposing(program, wires=device_wires, keeps_width=True)


def _for_mixed(device: Any, *args: Any, **kwargs: Any) -> Any:
    pipeline, config = _preprocess_mixed(device, *args, **kwargs)
    _place_after_decomposing(pipeline, wires=device.wires)
    return pipeline, config


def _allocates(op: Operation) -> bool:
    block = read_block(op) if isinstance(op, TsaiKuoOracle | TsaiKuoPhase) else None
    return block is not None and missing_wires(block.body, len(block.zeroed)) > 0


def _for_qasm(tape: Any, wires: Any, **options: Any) -> str:
    """The work wires are the last qubits; or if `wires` are given, those among them that the circuit leaves free."""
    if not _allocated(tape) and not holds(tape.operations, _allocates):
        return _tape_openqasm(tape, wires=wires, **options)
    with qml.QueuingManager.stop_recording():
        marks = [qml.Identity([wire]) for wire in tape.wires if not isinstance(wire, qml.allocation.DynamicWire)]
        [opened], _ = preprocess.decompose(tape, lambda op: not holds(op, _allocates))
        [placed], _ = _place_work_wires(opened, wires=wires)
    place = int(isinstance(placed[0], qml.operation.StatePrepBase))
    return _tape_openqasm(
        placed.copy(operations=[*placed.operations[:place], *marks, *placed.operations[place:]]), wires=wires, **options
    )


_qasm: Any = sys.modules["pennylane.io.to_openqasm"]
_resolve, preprocess.resolve_dynamic_wires = preprocess.resolve_dynamic_wires, _past_every_label
_add_adjoint_transforms, default_qubit._add_adjoint_transforms = default_qubit._add_adjoint_transforms, _for_adjoint
_preprocess_mixed, DefaultMixed.preprocess = DefaultMixed.preprocess, _for_mixed
_tape_openqasm, _qasm._tape_openqasm = _qasm._tape_openqasm, _for_qasm
