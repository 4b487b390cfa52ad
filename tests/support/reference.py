"""Plain, slow meanings of gates and of the paper's conditions. Nothing here uses the package's own code."""

from collections import Counter

import numpy as np
import pennylane as qml


def apply(ops, state, wires):
    """The state after PennyLane gates. The first wire is the top bit."""
    wires = list(wires)
    state = np.array(state, complex).reshape((2,) * len(wires))
    for op in ops:
        axes = [wires.index(wire) for wire in op.wires]
        if op.name == "GlobalPhase":
            state *= np.exp(-1j * op.data[0])
        elif op.name in ("CNOT", "Toffoli", "MultiControlledX"):
            view = np.moveaxis(state, axes, range(len(axes)))[tuple(map(int, op.control_values))]
            view[...] = view[::-1].copy()
        elif not op.has_matrix:
            state = apply(op.decomposition(), state, wires).reshape(state.shape)
        elif op.name != "Identity":
            view = np.moveaxis(state, axes, range(len(axes)))
            view[...] = (op.matrix() @ view.reshape(2 ** len(axes), -1)).reshape(view.shape)
    return state.ravel()


def images(ops, wires):
    """The permutation that X, CNOT, Toffoli, SWAP and MultiControlledX gates make."""
    labels = apply(ops, np.arange(2 ** len(wires)), wires).real.round().astype(int)
    return np.argsort(labels)


def random_state(count, seed=0):
    state = np.random.default_rng(seed).normal(size=(2**count, 2)) @ [1, 1j]
    return state / np.linalg.norm(state)


def assert_same_action(ops, expected_ops, wires, zeroed=0):
    """Equal on a generic state, global phase included. The last `zeroed` wires start at 0."""
    state = np.kron(random_state(len(wires) - zeroed), np.eye(2**zeroed)[0])
    np.testing.assert_allclose(apply(ops, state, wires), apply(expected_ops, state, wires), atol=1e-9, rtol=0)


def assert_diagonal(ops, diagonal):
    count = len(diagonal).bit_length() - 1
    state = random_state(count)
    np.testing.assert_allclose(apply(ops, state, range(count)), state * diagonal, atol=1e-9, rtol=0)


def fewest_wires(values, n, p):
    """The paper's t, for a table without don't-cares."""
    m = len(values).bit_length() - 1
    most = max(Counter((x >> (m - p), value) for x, value in enumerate(values)).values())
    return max(m, p + n + (most - 1).bit_length())


def assert_meets_paper(permutation, values, n, p):
    """Conditions (1) to (5). A value that is no int is a don't-care."""
    m, t = len(values).bit_length() - 1, len(permutation).bit_length() - 1
    assert sorted(permutation) == list(range(2**t))
    for x, value in enumerate(values):
        image = int(permutation[x << (t - m)])
        assert image >> (t - p) == x >> (m - p)
        if isinstance(value, int):
            assert image >> (t - p - n) & (2**n - 1) == value


def assert_xor(permutation, values, n):
    for x, value in enumerate(values):
        added = value if isinstance(value, int) else permutation[x << n] % 2**n
        assert [permutation[x << n | y] for y in range(2**n)] == [x << n | y ^ added for y in range(2**n)]


def transformed(transform, ops, **options):
    [tape], _ = transform(qml.tape.QuantumScript(list(ops)), **options)
    return tape.operations


def count(ops, name="CNOT"):
    return sum(op.name == name for op in ops)
