"""The gates of a Grover search."""

import copy
from collections.abc import Callable, Hashable
from typing import Any, ClassVar

import pennylane as qml

from ..errors import TsaiKuoError, brief
from ..limits import MAX_ROUNDS
from .gates import Labels, Operation
from .operations import TsaiKuoDiffusion

GroverOperator = qml.GroverOperator

# On more wires, default.qubit would differentiate PennyLane's own reflection by a dense matrix, or split it up.
_MAX_PENNYLANE_WIRES = 8
# So few rounds are queued one by one, and a drawing shows each.
_MAX_SHOWN_ROUNDS = 8


class TsaiKuoRounds(qml.operation.Operation):
    """The `parts`, a marking and a reflection, so many times over. It can be counted without being unrolled."""

    num_params = 0
    grad_method = None
    resource_keys: ClassVar[set[str]] = {"parts", "rounds"}

    def __init__(self, wires: Any, parts: tuple[Operation, ...], rounds: int) -> None:
        self._hyperparameters = {"parts": parts, "rounds": rounds}
        super().__init__(wires=wires)

    @property
    def resource_params(self) -> dict[str, Any]:
        parts = tuple(qml.resource_rep(type(op), **op.resource_params) for op in self.hyperparameters["parts"])
        return {"parts": parts, "rounds": self.hyperparameters["rounds"]}

    @staticmethod
    def compute_decomposition(wires: Labels, parts: tuple[Operation, ...], rounds: int) -> list[Operation]:
        if rounds > MAX_ROUNDS:
            raise TsaiKuoError(
                f"The search takes {brief(rounds)} rounds, and the limit is {MAX_ROUNDS:,} for running or unrolling. "
                "Give fewer with rounds=; qml.estimator.estimate counts any number."
            )
        unrolled = [copy.copy(op) for _ in range(rounds) for op in parts]
        return [op.queue() for op in unrolled] if qml.QueuingManager.recording() else unrolled

    def map_wires(self, wire_map: dict[Hashable, Hashable]) -> "TsaiKuoRounds":
        with qml.QueuingManager.stop_recording():
            parts = tuple(op.map_wires(wire_map) for op in self.hyperparameters["parts"])
            return type(self)(parts[0].wires, parts, self.hyperparameters["rounds"])

    def label(self, decimals: int | None = None, base_label: str | None = None, cache: dict | None = None) -> str:
        marking, rounds = self.hyperparameters["parts"][0], self.hyperparameters["rounds"]
        return base_label or f"Grover({marking.label()})^{brief(rounds)}"

    def __repr__(self) -> str:
        return f"{self.label()}(wires={self.wires.tolist()})"


def amplify(mark: Callable[[], Operation], wires: Labels, zeroed: Labels, rounds: int) -> None:
    """Queues the uniform start, then `rounds` times `mark()` and the reflection."""
    for wire in wires:
        qml.Hadamard([wire])
    if not rounds:
        return
    with qml.QueuingManager.stop_recording():
        marking = mark()
        if zeroed or len(wires) > _MAX_PENNYLANE_WIRES:
            reflection = TsaiKuoDiffusion(wires=[*wires, *zeroed], count=len(wires), zeroed=bool(zeroed))
        else:
            # PennyLane's reflection needs two wires; on one it is an X.
            reflection = (GroverOperator if len(wires) > 1 else qml.PauliX)(wires=list(wires))
    if rounds > _MAX_SHOWN_ROUNDS:
        TsaiKuoRounds(marking.wires, (marking, reflection), rounds)
    else:
        TsaiKuoRounds.compute_decomposition(marking.wires, (marking, reflection), rounds)
