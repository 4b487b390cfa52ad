"""A function as an observable."""

import numpy as np
import pennylane as qml

from ..circuit import wires_of
from ..errors import TsaiKuoError
from ..limits import MAX_OBSERVABLE_TERMS
from ..logic.columns import Array
from ..logic.spectra import walsh
from .gates import Labels, Operation


def diagonal_observable(values: Array, wires: Labels, name: str) -> Operation:
    """The sum of products of Pauli Z with these eigenvalues, which every device and gradient method takes."""
    spectrum = walsh(values)
    parities = [0, *(np.flatnonzero(spectrum[1:])[: MAX_OBSERVABLE_TERMS + 1] + 1).tolist()]
    if len(parities) > MAX_OBSERVABLE_TERMS:
        raise TsaiKuoError(
            f"{name} has {np.count_nonzero(spectrum):,} Pauli terms, and the limit is {MAX_OBSERVABLE_TERMS:,}. "
            "Measure qml.probs on its inputs, and take the dot product with np.array(oracle.table)."
        )
    with qml.QueuingManager.stop_recording():
        # The constant term names every wire, so that none vanishes from the circuit.
        words = [qml.Identity(list(wires))]
        words += [qml.prod(*(qml.Z([wires[wire]]) for wire in wires_of(parity, len(wires)))) for parity in parities[1:]]
        return qml.sum(*(qml.s_prod(spectrum[parity] / len(values), word) for parity, word in zip(parities, words)))
