"""Plain, slow meanings of gates and of the paper's conditions. Nothing here uses the package's own code."""

import random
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


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        data[start : start + rng.choice((0, 1, 1, 4))] = rng.choices(b'0129-.\n ~&(:,"[]x\0\xff', k=rng.randint(0, 2))
    return bytes(data)


def unitary(ops, width, angle=0.0):
    """The matrix of elementary gates as the package writes them, (kind, wire, argument). Wire i is bit i."""
    matrix, states = np.eye(2**width, dtype=complex), np.arange(2**width)
    for kind, wire, argument in ops:
        bit = (states >> wire & 1 if wire >= 0 else np.ones(2**width, int))[:, None]
        if kind in ("cx", "x"):
            matrix = matrix[states ^ (states >> argument & 1 if kind == "cx" else 1) << wire]
        elif kind == "h":
            matrix = (matrix[states ^ 1 << wire] + (1 - 2 * bit) * matrix) / np.sqrt(2)
        elif kind == "cp":
            matrix = matrix * np.exp(1j * np.pi * argument[1] * bit * (states >> argument[0] & 1)[:, None])
        else:
            matrix = matrix * np.exp(1j * argument * bit * (np.pi if kind == "p" else angle))
    return matrix


def unitary_of_masks(gates, width):
    """The matrix of the paper's gates. One with no target negates."""
    matrix = np.zeros((2**width, 2**width))
    for start in range(2**width):
        state, sign = start, 1
        for ones, zeros, target in gates:
            if state & ones == ones and not state & zeros:
                state, sign = state ^ target, sign if target else -sign
        matrix[state, start] = sign
    return matrix


def random_masks(rng, width, count, signs=False):
    gates = []
    for _ in range(count):
        target = 0 if signs and rng.random() < 0.3 else 1 << rng.randrange(width)
        controls, values = rng.getrandbits(width) & ~target, rng.getrandbits(width)
        gates.append((controls & values, controls & ~values, target))
    return gates


def column_of_cubes(cubes, width):
    """The XOR of (ones, zeros) cubes, with row r in bit r."""
    return sum(
        (sum(row & ones == ones and not row & zeros for ones, zeros in cubes) & 1) << row for row in range(2**width)
    )


def random_cubes(seed, width, count):
    return list(dict.fromkeys(gate[:2] for gate in random_masks(random.Random(seed), width, count)))


def random_ops(seed, width, count, angles=(0.25, -0.25, 0.5, 1.0, 0.3)):
    rng, ops = random.Random(seed), []
    for _ in range(count):
        kind, (wire, other) = rng.choice(["cx", "cx", "h", "x", "p", "p"]), rng.sample(range(width), 2)
        ops.append((kind, wire, {"cx": other, "p": rng.choice(angles)}.get(kind, 0)))
    return ops


def diagonal_of_terms(terms, width):
    """Each angle, in half turns, falls where its parity is 1, and that of the empty parity everywhere."""
    angles = [
        sum(a for parity, a in terms.items() if not parity or (parity & s).bit_count() % 2) for s in range(2**width)
    ]
    return np.diag(np.exp(1j * np.pi * np.array(angles)))


def images_of_masks(gates, width):
    return abs(unitary_of_masks(gates, width)).argmax(0).tolist()


def count_kind(ops, kind="cx"):
    return sum(op[0] == kind for op in ops)


def is_clifford_t(ops):
    return all(4 * angle % 1 == 0 for kind, wire, angle in ops if kind == "p" and wire >= 0)
