"""A function as an observable."""

import pennylane as qml

from ..circuits.circuit import wires_of
from ..logic.polynomial import Spectrum
from .gates import Labels, Operation


def diagonal_observable(spectrum: Spectrum, wires: Labels) -> Operation:
    """The sum of products of Pauli Z with this spectrum, which every device and gradient method takes."""
    with qml.QueuingManager.stop_recording():
        # The constant term names every wire, so that none vanishes from the circuit.
        terms = [qml.s_prod(spectrum.get(0, 0.0), qml.Identity(list(wires)))]
        for parity in sorted(spectrum.keys() - {0}):
            word = qml.prod(*(qml.Z([wires[wire]]) for wire in wires_of(parity, len(wires))))
            terms.append(qml.s_prod(spectrum[parity], word))
        return qml.sum(*terms)
