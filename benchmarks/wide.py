"""Functions past the truth table: CNOTs and time beside Qrisp and Qiskit, and how the time grows."""

import random
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from statistics import geometric_mean
from typing import Any

import pennylane as qml
from qiskit import transpile

from pennylane_tsaikuo import decompose_oracles, tsaikuo_oracle

from .check import Lowered, basis_amplitude, from_pennylane, in_order
from .measure import measure, print_header, print_row
from .wide_cases import WideCase, generated, order

_ROWS = 4

Result = tuple[Callable[[], Lowered], int]
"""The gates, for the check, and the CNOTs."""


def against_peers(seed: int) -> None:
    """Ours gets the work wires that the peer uses. Times run from the function to the CNOT circuit."""
    peers = {"Qiskit": lambda case: case.qiskit}
    if find_spec("qrisp"):
        peers["Qrisp"] = lambda case: case.qrisp
    print_header(
        "Wide",
        "case",
        "peer",
        "its best way",
        "work wires",
        "its CNOTs",
        "ours",
        "ratio",
        "its s",
        "ours, s",
        "at effort=0",
    )
    ratios: dict[str, list[tuple[float, float]]] = {name: [] for name in peers}
    for case in generated(seed):
        inputs = case.bits * len(case.solution)
        for name, way in peers.items():
            warm_up = partial(_peer, next(iter(way(order(3)).values())))
            tried = {
                label: measure(partial(_peer, build), partial(_checked, case, False), warm_up)
                for label, build in way(case).items()
            }
            label = min(tried, key=lambda label: tried[label].value[1])
            (wires, theirs), their_time, _ = tried[label]
            (_, ours), seconds, _ = measure(partial(_ours, case, wires - inputs, 1), partial(_checked, case, True))
            quick = measure(partial(_ours, case, None, 0), lambda _: None).seconds
            print_row(case.name, name, label, wires - inputs, theirs, ours, ours / theirs, their_time, seconds, quick)
            ratios[name].append((ours / theirs, quick / their_time))
    for name, pairs in ratios.items():
        cnots, time = map(geometric_mean, zip(*pairs))
        print(f"\nOurs over {name}'s, geometric means: CNOTs {cnots:.2f}; time at effort=0 {time:.2f}.")


def _peer(build: Callable[[], Any]) -> Result:
    """It is checked as written, and counted after Qiskit's optimisation, which entangles too much to simulate."""
    circuit = build()
    optimised = transpile(circuit, basis_gates=["u", "cx"], optimization_level=2, qubits_initially_zero=False)
    return partial(in_order, circuit), optimised.count_ops()["cx"]


def _ours(case: WideCase, work: int | None, effort: int) -> Result:
    """With no number of work wires, on as many as there are inputs, or the least if that is more."""
    oracle, inputs = tsaikuo_oracle(case.function, bits=case.bits, effort=effort), case.bits * len(case.solution)
    work = max(oracle.costs(phase=True).work_wires, inputs) if work is None else work
    op = oracle.phase(wires=range(inputs), work_wires=range(inputs, inputs + work), work_wire_type="zeroed")
    [tape], _ = decompose_oracles(qml.tape.QuantumScript([op]))
    return partial(from_pennylane, tape.operations, inputs + work), sum(op.name == "CNOT" for op in tape.operations)


def _checked(case: WideCase, exact_phase: bool, result: Result) -> tuple[int, int]:
    """The qubits and CNOTs, after a run on a solution and on a sample of other inputs."""
    lowered, rng, phases = result[0](), random.Random(0), []
    for values in [case.solution, *([rng.getrandbits(case.bits) for _ in case.solution] for _ in range(_ROWS))]:
        bits = [int(bit) for value in values for bit in f"{value:0{case.bits}b}"]
        phases.append(basis_amplitude(lowered, bits) * (-1) ** case.function(*values))
    if any(abs(phase - (1 if exact_phase else phases[0] / abs(phases[0]))) > 1e-5 for phase in phases):
        raise AssertionError(f"{case.name}: the circuit is wrong")
    return lowered.wires, result[1]


def growth() -> None:
    """From the function to its checked multi-controlled gates, on the least work wires."""
    print_header("Growth of a trace", "function", "inputs", "gates", "seconds", "peak MB")
    for bits in (256, 1024, 4096):
        gates, seconds, megabytes = measure(partial(_gates, lambda a, b: a < b, bits))
        print_row("a < b", 2 * bits, gates, seconds, megabytes)
    for rounds in (8, 32, 128):
        gates, seconds, megabytes = measure(partial(_gates, _cipher(rounds), 32))
        print_row(f"{rounds} rounds of add, rotate and XOR", 64, gates, seconds, megabytes)


def _cipher(rounds: int) -> Callable[[int, int], Any]:
    def cipher(a: int, b: int) -> tuple[int, int]:
        for key in range(rounds):
            a = ((a >> 8 | a << 24) + b) % 2**32 ^ key
            b = (b << 3 | b >> 29) % 2**32 ^ a
        return a, b

    return cipher


def _gates(function: Callable[..., Any], bits: int) -> int:
    return tsaikuo_oracle(function, bits=bits).report.gates
