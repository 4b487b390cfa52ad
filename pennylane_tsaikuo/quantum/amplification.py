"""The gates of a Grover search."""

import copy
from collections.abc import Callable

import pennylane as qml

from .gates import Labels, Operation
from .operations import TsaiKuoDiffusion

GroverOperator = qml.GroverOperator
# On more wires, default.qubit would differentiate PennyLane's own reflection by a dense matrix, or split it up.
_MAX_PENNYLANE_WIRES = 8


def amplify(mark: Callable[[], Operation], wires: Labels, zeroed: Labels, rounds: int) -> None:
    """Queues the uniform start, then `rounds` times `mark()` and the reflection."""
    for wire in wires:
        qml.Hadamard([wire])
    marking = None
    for _ in range(rounds):
        marking = mark() if marking is None else copy.copy(marking).queue()
        if zeroed or len(wires) > _MAX_PENNYLANE_WIRES:
            TsaiKuoDiffusion(wires=[*wires, *zeroed], count=len(wires), zeroed=bool(zeroed))
        else:
            # PennyLane's reflection needs two wires; on one it is an X.
            (GroverOperator if len(wires) > 1 else qml.PauliX)(wires=list(wires))
