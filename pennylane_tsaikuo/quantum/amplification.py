"""The gates of a Grover search."""

from collections.abc import Callable

import pennylane as qml

from .gates import Labels


def amplify(mark: Callable[[], object], wires: Labels, rounds: int) -> None:
    """Queues the uniform start, then `rounds` times `mark()` and the diffusion."""
    for wire in wires:
        qml.Hadamard([wire])
    for _ in range(rounds):
        mark()
        # PennyLane's diffusion needs two wires; on one it is an X.
        (qml.GroverOperator if len(wires) > 1 else qml.PauliX)(wires=list(wires))
