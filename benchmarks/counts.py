"""Gate counts: CNOTs against the peers, T gates against unary iteration, and published records."""

import statistics
from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np
import pennylane as qml

from pennylane_tsaikuo import decompose_oracles, tsaikuo_oracle

from . import tools
from .cases import Case, aes_sbox, hidden_weighted_bit
from .check import checked_counts, simulate
from .measure import measure, print_header, print_row

# The records are from Maslov's benchmarks page, RevLib, DORCIS and arXiv:2107.04298.
RECORDS = [
    ("hwb4", hidden_weighted_bit(4), "gates", 11),
    ("4_49", [15, 1, 12, 3, 5, 6, 8, 7, 0, 10, 13, 9, 2, 4, 14, 11], "gates", 12),
    ("hwb5", hidden_weighted_bit(5), "gates", 24),
    ("hwb6", hidden_weighted_bit(6), "gates", 42),
    ("hwb7", hidden_weighted_bit(7), "gates", 236),
    ("hwb8", hidden_weighted_bit(8), "gates", 614),
    ("PRESENT", [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2], "toffolis", 4),
    ("GIFT", [1, 10, 4, 12, 6, 15, 3, 9, 2, 13, 11, 7, 5, 0, 8, 14], "toffolis", 4),
    ("AES S-box", aes_sbox(), "toffolis", 646),
]


def cnots(cases: list[Case], tweedledum_python: str | None) -> None:
    """Every tool on every case, then this package against the best peer on the same qubits."""
    print_header("CNOTs", "kind", "case", "tool", "qubits", "CNOTs", "seconds", "peak MB")
    best = []
    for case in cases:
        jobs: dict[str, Any] = {
            tool.name: (partial(tool.lower, case), partial(_checked, case, tool))
            for tool in tools.available(tweedledum_python)
            if case.kind in tool.kinds
        }
        if case.source and tools.has_qlasskit():
            jobs["qlasskit"] = partial(tools.qlasskit, case), partial(tools.checked_qlasskit_counts, case)
        counts = {}
        for name, job in jobs.items():
            try:
                (qubits, count), seconds, megabytes = measure(*job)
            except RuntimeError as error:
                if name == tools.OURS:
                    raise
                print_row(case.kind, case.name, name, "", f"failed: {str(error)[:60]}", "", "")
                continue
            print_row(case.kind, case.name, name, qubits, count, seconds, megabytes)
            if qubits <= case.wires:
                counts[name] = count
        ours = counts.pop(tools.OURS)
        if counts:
            best.append((case, ours, *min(counts.items(), key=lambda item: item[1])))
    print_header("Against the best peer", "kind", "case", "qubits", "ours", "best peer", "its CNOTs", "ratio")
    ratios = defaultdict(list)
    for case, ours, peer, theirs in best:
        ratios[case.kind].append(max(ours, 1) / max(theirs, 1))
        print_row(case.kind, case.name, case.wires, ours, peer, theirs, ratios[case.kind][-1])
    means = ", ".join(f"{kind} {statistics.geometric_mean(values):.2f}" for kind, values in ratios.items())
    print(f"\nGeometric means: {means}. Losses: {sum(ours > theirs for _, ours, _, theirs in best)}.")


def _checked(case: Case, tool: tools.Tool, result: Any) -> tuple[int, int]:
    return checked_counts(case, tool.read(result), exact_phase=tool.name == tools.OURS)


def t_gates(cases: list[Case]) -> None:
    """XOR oracles with m - 1 zeroed wires. Unary iteration takes 2^m - 3 AND pairs of 8 T gates."""
    print_header("T gates with m - 1 zeroed wires", "case", "ours", "unary iteration", "ratio")
    ratios = []
    for case in (case for case in cases if case.kind == "xor" and case.inputs > 1):
        oracle, work = (
            tsaikuo_oracle(case.values, out_bits=case.outputs),
            range(case.wires, case.wires + case.inputs - 1),
        )
        tape = qml.tape.QuantumScript([oracle(wires=range(case.wires), work_wires=work, work_wire_type="zeroed")])
        ours = sum(op.name == "T" for op in decompose_oracles(tape, to="clifford_t")[0][0].operations)
        theirs = 8 * (2**case.inputs - 3)
        ratios.append(max(ours, 1) / theirs)
        print_row(case.name, ours, theirs, ratios[-1])
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.2f}.")


def records() -> None:
    """In-place circuits at effort 2 beside the best published ones."""
    print_header("Records, at effort=2", "function", "objective", "ours", "record", "seconds")
    for name, values, objective, record in RECORDS:
        oracle = tsaikuo_oracle(values, preserve=0, objective=objective, effort=2)
        (count, gates), seconds, _ = measure(partial(_count, oracle, objective))
        if simulate(gates, np.arange(len(values))).tolist() != values:
            raise AssertionError(f"{name} is wrong")
        print_row(name, objective, count, record, seconds)


def _count(oracle: Any, objective: str) -> tuple[int, Any]:
    return getattr(oracle.report, objective), oracle.circuit.gates
