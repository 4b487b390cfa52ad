"""This package and its peers, each as a function from a case to CNOTs and one-qubit gates.

Peers that give multi-controlled gates are lowered by Qiskit at optimisation level 3, borrowing idle wires.
"""

import importlib.util
import json
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pennylane as qml
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import BitFlipOracleGate, DiagonalGate, PhaseOracleGate

from pennylane_tsaikuo import TruthTable, decompose_oracles, tsaikuo_oracle

from .cases import Case
from .check import Lowered, from_pennylane, from_qiskit

OURS = "pennylane_tsaikuo"
ALL_KINDS = ("phase", "xor", "permutation")
Literals = list[tuple[int, bool]]


class Tool(NamedTuple):
    """`lower` is timed. `read` turns its result into the form that is checked."""

    name: str
    kinds: tuple[str, ...]
    lower: Callable[[Case], Any]
    read: Callable[[Any], Lowered] = from_qiskit


def available(tweedledum_python: str | None) -> list[Tool]:
    """This package first, then the peers that are installed."""
    tools = [
        Tool(OURS, ALL_KINDS, _ours, _read_tape),
        Tool("Qiskit oracle", ("phase", "xor"), _qiskit_oracle),
        Tool("Qiskit diagonal", ("phase", "xor"), _qiskit_diagonal),
        Tool("Young + Qiskit diagonal", ("permutation",), _young),
        Tool("PennyLane QROM", ("xor",), _qrom, _read_tape),
        Tool("PennyLane Select", ("xor",), _select, _read_tape),
    ]
    if tweedledum_python:
        for method, kinds in [("pkrm", ("phase", "xor")), ("spectrum", ("xor",)), ("transform", ("permutation",))]:
            tools.append(Tool(f"tweedledum {method}", kinds, partial(_tweedledum, tweedledum_python, method)))
    if abc := shutil.which("berkeley-abc") or shutil.which("abc"):
        tools.append(Tool("ABC exorcism", ("phase", "xor"), partial(_abc, abc)))
    return tools


def _ours(case: Case) -> Any:
    table = TruthTable.from_values(case.values, case.outputs)
    oracle = tsaikuo_oracle(table, preserve=0 if case.kind == "permutation" else "all")
    op = (oracle.phase if case.kind == "phase" else oracle)(wires=range(case.wires))
    return decompose_oracles(qml.tape.QuantumScript([op]))[0][0]


def _read_tape(tape: Any) -> Lowered:
    return from_pennylane(tape.operations, len(tape.wires))


def _by_pennylane(op: Any) -> Any:
    gates = {"CNOT", "RX", "RY", "RZ", "PhaseShift", "Hadamard", "PauliX", "T", "S", "GlobalPhase", "Identity"}
    return qml.transforms.decompose(qml.tape.QuantumScript([op]), gate_set=gates)[0][0]


def _qrom(case: Case) -> Any:
    data = [[int(bit) for bit in f"{value:0{case.outputs}b}"] for value in case.values]
    return _by_pennylane(qml.QROM(data, range(case.inputs), range(case.inputs, case.wires), None))


def select(case: Case, work_wires: Iterable[int] = ()) -> Any:
    """`qml.Select` over the X gates that write each row's value."""
    flips = [[qml.X(case.wires - 1 - bit) for bit in range(case.outputs) if value >> bit & 1] for value in case.values]
    ops = [qml.prod(*gates) if gates else qml.Identity(case.inputs) for gates in flips]
    return qml.Select(ops, range(case.inputs), work_wires=list(work_wires) or None)


def _select(case: Case) -> Any:
    return _by_pennylane(select(case))


def _by_qiskit(circuit: QuantumCircuit) -> QuantumCircuit:
    # Level 3 may drop a final swap and report a new order of the qubits instead; no routing means it may not.
    options = {"optimization_level": 3, "qubits_initially_zero": False, "routing_method": "none", "seed_transpiler": 0}
    return transpile(circuit, basis_gates=["cx", "u"], **options)


def _qiskit_oracle(case: Case) -> QuantumCircuit:
    names = [f"x{wire}" for wire in range(case.inputs)]
    circuit = QuantumCircuit(case.wires)
    for bit in range(case.outputs):
        rows = [f"{x:0{case.inputs}b}" for x, value in enumerate(case.values) if value >> bit & 1]
        terms = ["(" + " & ".join("~" * (digit == "0") + name for name, digit in zip(names, row)) + ")" for row in rows]
        # Brackets in a tree keep Python's parser within its depth.
        while len(terms) > 1:
            terms = ["(" + " | ".join(terms[start : start + 8]) + ")" for start in range(0, len(terms), 8)]
        if terms and case.kind == "phase":
            circuit.append(PhaseOracleGate(terms[0], names), range(case.inputs))
        elif terms:
            circuit.append(BitFlipOracleGate(terms[0], names), [*range(case.inputs), case.wires - 1 - bit])
    return _by_qiskit(circuit.decompose())


def _qiskit_diagonal(case: Case) -> QuantumCircuit:
    circuit = QuantumCircuit(case.wires)
    inputs = list(range(case.inputs))[::-1]
    for bit in range(case.outputs):
        signs, target = [1 - 2 * (value >> bit & 1) for value in case.values], case.wires - 1 - bit
        if case.kind == "phase":
            circuit.append(DiagonalGate(signs), inputs)
        else:
            _flip_by_diagonal(circuit, signs, inputs, target)
    return _by_qiskit(circuit)


def _flip_by_diagonal(circuit: QuantumCircuit, signs: list[int], controls: list[int], target: int) -> None:
    circuit.h(target)
    circuit.append(DiagonalGate([1] * len(signs) + signs), [*controls, target])
    circuit.h(target)


def _young(case: Case) -> QuantumCircuit:
    """The textbook Young-subgroup decomposition, with each stage by Qiskit's diagonal."""
    images, before, after = list(case.values), [], []
    for bit in range(case.wires):
        mask, sources = 1 << bit, {image: state for state, image in enumerate(images)}
        colours: dict[int, int] = {}
        for state in range(len(images)):
            colour = state & mask
            while state not in colours:
                colours[state], colours[state ^ mask] = colour, colour ^ mask
                state = sources[images[state ^ mask] ^ mask]
        low = [state for state in range(len(images)) if not state & mask]
        before.append((bit, [-1 if colours[state] else 1 for state in low]))
        after.append((bit, [-1 if colours[sources[image]] else 1 for image in low]))
        moved = {state & ~mask | colours[state]: image & ~mask | colours[state] for state, image in enumerate(images)}
        images = [moved[state] for state in range(len(images))]
    middle = [(case.wires - 1, [a * b for a, b in zip(before.pop()[1], after.pop()[1])])]
    circuit = QuantumCircuit(case.wires)
    for bit, signs in before + middle + after[::-1]:
        controls = [case.wires - 1 - other for other in range(case.wires) if other != bit]
        _flip_by_diagonal(circuit, signs, controls, case.wires - 1 - bit)
    return _by_qiskit(circuit)


def _from_cubes(case: Case, gates: Iterable[tuple[Literals, int | None]]) -> QuantumCircuit:
    """Each gate is its controls and a target, or None for a sign."""
    circuit = QuantumCircuit(case.wires)
    for literals, target in gates:
        wires, opened = [wire for wire, _ in literals], [wire for wire, value in literals if not value]
        if target is None and not wires:
            continue
        controls, flipped = (wires[:-1], wires[-1]) if target is None else (wires, target)
        frame = [(circuit.x, wire) for wire in opened] + [(circuit.h, flipped)] * (target is None)
        for gate, wire in frame:
            gate(wire)
        if controls:
            circuit.mcx(controls, flipped)
        else:
            circuit.x(flipped)
        for gate, wire in reversed(frame):
            gate(wire)
    return _by_qiskit(circuit)


def run_tweedledum(python: str, method: str, case: Case) -> dict[str, Any]:
    """tweedledum's gates, and the seconds inside its own calls."""
    job = json.dumps([f"{method}_synth", case.values, case.outputs])
    worker = str(Path(__file__).with_name("tweedledum_worker.py"))
    return json.loads(subprocess.run([python, worker], input=job, text=True, capture_output=True, check=True).stdout)


def _tweedledum(python: str, method: str, case: Case) -> QuantumCircuit:
    wires = [*range(case.inputs)[::-1], *range(case.inputs, case.inputs + case.outputs)[::-1]]
    steps = [
        (kind.removeprefix("std."), [(wires[qubit], value) for qubit, value in qubits], angle)
        for kind, qubits, angle in run_tweedledum(python, method, case)["gates"]
    ]
    if method != "spectrum":
        return _from_cubes(case, [(on[:-1], None if case.kind == "phase" else on[-1][0]) for _, on, _ in steps])
    circuit = QuantumCircuit(case.wires)
    for kind, on, angle in steps:
        getattr(circuit, "c" * (len(on) - 1) + kind)(*[angle] * (kind == "p"), *(wire for wire, _ in on))
    return _by_qiskit(circuit)


def _abc(program: str, case: Case) -> QuantumCircuit:
    rows = [f"{x:0{case.inputs}b} {value:0{case.outputs}b}" for x, value in enumerate(case.values)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.pla").write_text("\n".join([f".i {case.inputs}", f".o {case.outputs}", *rows, ".e", ""]))
        subprocess.run(
            [program, "-q", "read in.pla; strash; &get; &exorcism out.pla"], cwd=folder, capture_output=True, check=True
        )
        cubes = [
            line.split() for line in Path(folder, "out.pla").read_text().splitlines() if line[:1] in ("0", "1", "-")
        ]
    gates = [
        (
            [(wire, digit == "1") for wire, digit in enumerate(cube) if digit != "-"],
            None if case.kind == "phase" else target,
        )
        for cube, outputs in cubes
        for target, present in enumerate(outputs, case.inputs)
        if present == "1"
    ]
    return _from_cubes(case, gates)


def has_qlasskit() -> bool:
    """True if it is installed."""
    return importlib.util.find_spec("qlasskit") is not None


def qlasskit(case: Case) -> tuple[Any, QuantumCircuit]:
    """Its compiled function and that lowered. It takes source text, and adds wires of its own."""
    from qlasskit import qlassf

    function = qlassf(case.source)
    return function, _by_qiskit(function.export("qiskit"))


def checked_qlasskit_counts(case: Case, result: tuple[Any, QuantumCircuit]) -> tuple[int, int]:
    """Too wide for a state vector, so its X gates are followed on every input. Its numbers run from the low bit."""
    function, lowered = result
    circuit, half = function.export("qiskit"), case.inputs // 2
    for x, value in enumerate(case.values):
        bits = [(x >> half | x % 2**half << half) >> qubit & 1 for qubit in range(circuit.num_qubits)]
        for step in circuit.data:
            *controls, target = (circuit.find_bit(qubit).index for qubit in step.qubits)
            bits[target] ^= all(bits[control] for control in controls)
        if bits[function.output_qubits[0]] != value:
            raise AssertionError("the circuit is wrong")
    return lowered.num_qubits, lowered.count_ops().get("cx", 0)
