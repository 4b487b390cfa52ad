"""Runs tweedledum in the Python that has it. Reads one job as JSON, and prints the gates and the seconds.

Bits count from the lowest, as tweedledum's qubits do; an XOR oracle's outputs lie above its inputs.
"""

import json
import sys
import time

from tweedledum import synthesis
from tweedledum.classical import TruthTable, create_from_binary_string
from tweedledum.ir import Qubit, rotation_angle
from tweedledum.passes import parity_decomp


def main() -> None:
    method, values, outputs = json.load(sys.stdin)
    inputs = len(values).bit_length() - 1
    gates, seconds = [], 0.0
    for output in range(1 if method == "transform_synth" else outputs):
        table = TruthTable(inputs)
        create_from_binary_string(table, "".join(str(value >> output & 1) for value in reversed(values)))
        start = time.perf_counter()
        circuit = getattr(synthesis, method)(values if method == "transform_synth" else table)
        seconds += time.perf_counter() - start
        for step in parity_decomp(circuit) if method == "spectrum_synth" else circuit:
            qubits = [
                (qubit.uid() + output * (qubit.uid() == inputs), qubit.polarity() == Qubit.Polarity.positive)
                for qubit in step.qubits()
            ]
            gates.append((step.kind(), qubits, rotation_angle(step)))
    json.dump({"gates": gates, "seconds": seconds}, sys.stdout)


if __name__ == "__main__":
    main()
