"""Runs PennyLane gates on basis states of any width. Nothing here uses the package's own code."""

import cmath
import inspect
import random

import numpy as np
import pennylane as qml
from reference import transformed

from pennylane_tsaikuo import decompose_oracles


def bits_of(values, widths):
    return [value >> place & 1 for value, width in zip(values, widths) for place in reversed(range(width))]


def run_flips(ops, rows):
    """The rows after X, CNOT, Toffoli, TemporaryAND and MultiControlledX gates, and each row's sign.

    Between Hadamards on its target, such a gate is a sign. A TemporaryAND must meet a 0, and its adjoint leave one.
    """
    everywhere, signs, turned = 2 ** len(rows) - 1, 0, set()
    wires = [sum(bit << index for index, bit in enumerate(column)) for column in zip(*rows)]
    for op in ops:
        if op.name == "Hadamard":
            turned ^= set(op.wires)
        elif op.name == "GlobalPhase":
            assert abs(cmath.exp(1j * op.data[0]) + 1) < 1e-12
            signs ^= everywhere
        elif op.name != "Identity":
            *controls, target = op.wires
            gate = op.base if op.name == "Adjoint(TemporaryAND)" else op
            assert gate.name in ("PauliX", "CNOT", "Toffoli", "MultiControlledX", "TemporaryAND")
            assert turned.isdisjoint(controls)
            acts = everywhere
            for wire, value in zip(controls, gate.hyperparameters.get("control_values", [1, 1])):
                acts &= wires[wire] if value else ~wires[wire]
            assert op.name != "TemporaryAND" or not wires[target]
            if target in turned:
                signs ^= acts & wires[target]
            else:
                wires[target] ^= acts
            assert op.name != "Adjoint(TemporaryAND)" or not wires[target]
    assert not turned
    return [[wire >> index & 1 for wire in wires] for index in range(len(rows))], [
        signs >> index & 1 for index in range(len(rows))
    ]


def run_sparse(ops, bits):
    """The one basis state that a basis state ends as, and its amplitude. Every nonzero amplitude is kept."""
    keys = np.array([sum(bit << wire for wire, bit in enumerate(bits))], np.int64 if len(bits) < 63 else object)
    values, matrices = np.ones(1, complex), {}
    for op in ops:
        *controls, target = op.wires or [None]
        if op.name == "GlobalPhase":
            values = values * cmath.exp(-1j * op.data[0])
        elif op.name in ("CNOT", "Toffoli"):
            keys = keys ^ (keys >> controls[0] & keys >> controls[-1] & 1) << target
        elif op.name != "Identity":
            if (name := (op.name, *op.data)) not in matrices:
                matrices[name] = op.matrix()
            matrix, held = matrices[name], (keys >> target & 1).astype(int)
            if not matrix[0, 1]:
                values = values * matrix[held, held]
                continue
            others, places = np.unique(keys & ~(1 << target), return_inverse=True)
            pairs = np.zeros((2, len(others)), complex)
            pairs[held, places] = values
            values = (matrix @ pairs).ravel()
            kept = abs(values) > 1e-9
            keys, values = np.concatenate([others, others | 1 << target])[kept], values[kept]
    [key], [amplitude] = keys, values
    return [int(key) >> wire & 1 for wire in range(len(bits))], amplitude


def some_arguments(widths, count, seed=0):
    """Uniform, small, nearly full and equal arguments."""
    rng = random.Random(seed)

    def draw(width):
        return rng.choice(
            [rng.getrandbits(width), rng.getrandbits(rng.randint(0, width)), ~rng.getrandbits(2) % 2**width]
        )

    rows = [[draw(width) for width in widths] for _ in range(count)]
    return rows + [[value % 2**width for width in widths] for value in (0, 1, 2, 3, 7, -1, rng.getrandbits(64))]


def expected_rows(oracle, function, width, arguments, work, phase=False):
    """For each list of arguments, the bits before, the bits after and the sign. An XOR oracle starts on some y."""
    layout, rng = oracle.layout, random.Random(0)
    sizes = [len(wires) for name, wires in oracle.registers().items()][len(arguments[0]) :]
    for values in arguments:
        inputs, result = bits_of(values, [width] * len(values)), function(*values)
        if phase:
            yield inputs + [0] * work, inputs + [0] * work, int(result)
            continue
        start = inputs + [rng.getrandbits(layout.xor) for _ in range(layout.num_wires - len(inputs))] + [0] * work
        results = [int(value) for value in result] if isinstance(result, tuple | list) else [int(result)]
        widths = sizes if len(layout.preserved) == len(inputs) else [len(layout.outputs) // len(results)] * len(results)
        end = list(start)
        for wire, bit in zip(layout.outputs, bits_of(results, widths), strict=True):
            end[wire] = bit ^ start[wire] * layout.xor
        yield start, end, 0


def assert_computes(oracle, function, width, work=None, phase=False, to="mcx", count=60, extra=()):
    """The oracle's gates agree with Python, and leave the work wires at 0. Gives the gates."""
    arguments = [*extra, *some_arguments([width] * len(inspect.signature(function).parameters), count)]
    work = oracle.min_work_wires if work is None else work
    own = len(oracle.layout.inputs) if phase else oracle.num_wires
    make = oracle.phase if phase else oracle
    with qml.QueuingManager.stop_recording():
        op = make(wires=range(own), work_wires=range(own, own + work), work_wire_type="zeroed")
    ops = transformed(decompose_oracles, [op], to=to)
    starts, ends, signs = zip(*expected_rows(oracle, function, width, arguments, work, phase))
    if to in ("mcx", "temporary_and"):
        assert run_flips(ops, starts) == (list(ends), list(signs))
    else:
        for start, end, sign in list(zip(starts, ends, signs))[: count + len(extra)]:
            ended, amplitude = run_sparse(ops, start)
            assert ended == end and abs(amplitude - (-1) ** sign) < 1e-7
    return ops


def gates_of(oracle, work, to="temporary_and", wrap=lambda op: op, first=0):
    own = first + oracle.num_wires
    with qml.QueuingManager.stop_recording():
        op = wrap(oracle(wires=range(first, own), work_wires=range(own, own + work), work_wire_type="zeroed"))
    return transformed(decompose_oracles, [op], to=to)


def assert_replaces(oracle, function, widths, arguments, work=None, to="temporary_and"):
    """The results end in the places of the last arguments, and every other wire is as it was."""
    work, starts, ends = oracle.min_work_wires if work is None else work, [], []
    for values in arguments:
        results = np.atleast_1d(np.array(function(*values), object)).tolist()
        starts.append(bits_of(values, widths) + [0] * work)
        ends.append(bits_of([*values[: len(values) - len(results)], *results], widths) + [0] * work)
    ops = gates_of(oracle, work, to)
    if to in ("mcx", "temporary_and"):
        assert run_flips(ops, starts) == (ends, [0] * len(ends))
    for start, end in zip(starts, ends) if to not in ("mcx", "temporary_and") else ():
        ended, amplitude = run_sparse(ops, start)
        assert ended == end and abs(amplitude - 1) < 1e-7
    return ops
