"""Gradients against finite differences of a model in plain NumPy. JAX, torch and Catalyst run if installed."""

import numpy as np
import pennylane as qml
import pytest
from reference import apply

from pennylane_tsaikuo import decompose_oracles, fast_simulation, grover, tsaikuo_oracle

shift = tsaikuo_oracle(lambda x: (x + 3) % 8, bits=3, preserve=0)
product = tsaikuo_oracle(lambda a, b: a and not b)
energy = tsaikuo_oracle(lambda x: x * x % 5, bits=3)
pair = tsaikuo_oracle(lambda x: 3 - x, bits=2)

ANGLES = np.array([0.4, 1.1, 0.7, 0.3])
TRANSFORMS = {"plain": lambda qnode: qnode, "fast": fast_simulation, "decomposed": decompose_oracles}
METHODS = ["backprop", "adjoint", "parameter-shift"]


def circuit(angles):
    for wire in range(3):
        qml.RY(angles[wire % 2], wire)
    product(wires=[2, 0, 1])
    energy.phase(angles[2], wires=range(3))
    qml.adjoint(shift(wires=range(3)))
    qml.ctrl(pair.phase(angles[3], wires=[1, 2]), 0)
    product.phase(wires=[1, 2])
    energy.phase(0.2, wires=range(3))
    for wire in range(3):
        qml.RX(angles[1], wire)
    return qml.expval(energy.observable(range(3)))


def model(angles):
    x = np.arange(8)
    state = apply([qml.RY(angles[wire % 2], wire) for wire in range(3)], np.eye(8)[0], range(3))
    state = state[x ^ 2 * (x & 5 == 1)] * np.exp(1j * angles[2] * (x * x % 5))
    state = state[(x + 3) % 8] * np.exp(1j * angles[3] * (x >> 2) * (3 - x % 4))
    state = state * (1 - 2 * (x % 4 == 2)) * np.exp(0.2j * (x * x % 5))
    return abs(apply([qml.RX(angles[1], wire) for wire in range(3)], state, range(3))) ** 2 @ (x * x % 5)


EXPECTED = [(model(ANGLES + step) - model(ANGLES - step)) / 2e-6 for step in 1e-6 * np.eye(4)]


def by_autograd(qnode):
    return qml.grad(qnode)(qml.numpy.array(ANGLES))


def by_jax(qnode, compiled=False):
    jax = pytest.importorskip("jax")
    jax.config.update("jax_enable_x64", True)
    return (jax.jit(jax.grad(qnode)) if compiled else jax.grad(qnode))(jax.numpy.array(ANGLES))


def by_jit(qnode):
    return by_jax(qnode, compiled=True)


def by_torch(qnode):
    angles = pytest.importorskip("torch").tensor(ANGLES, requires_grad=True)
    qnode(angles).backward()
    return angles.grad


@pytest.mark.parametrize(
    "gradient", [by_autograd, *(pytest.param(way, marks=pytest.mark.slow) for way in (by_jax, by_jit, by_torch))]
)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.sweep(quick=4)
def test_default_qubit(transform, method, gradient):
    qnode = TRANSFORMS[transform](qml.QNode(circuit, qml.device("default.qubit"), diff_method=method))
    np.testing.assert_allclose(gradient(qnode), EXPECTED, atol=1e-6)


@pytest.mark.parametrize(("device", "method"), [("lightning.qubit", "adjoint"), ("default.mixed", "backprop")])
@pytest.mark.parametrize("transform", TRANSFORMS)
def test_other_devices(transform, device, method, graph):
    qnode = TRANSFORMS[transform](qml.QNode(circuit, qml.device(device, wires=3), diff_method=method))
    np.testing.assert_allclose(by_autograd(qnode), EXPECTED, atol=1e-6)


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.slow
def test_qjit(transform):
    pytest.importorskip("catalyst")
    qnode = TRANSFORMS[transform](qml.QNode(circuit, qml.device("lightning.qubit", wires=3)))
    assert qml.qjit(qnode)(ANGLES) == pytest.approx(model(ANGLES))
    np.testing.assert_allclose(qml.qjit(qml.grad(qnode))(ANGLES), EXPECTED, atol=1e-6)


@pytest.mark.slow
def test_grover_under_qjit():
    pytest.importorskip("catalyst")
    one = tsaikuo_oracle(lambda x: x == 1, bits=2)

    @qml.qnode(qml.device("lightning.qubit", wires=2))
    def search():
        grover(one, wires=range(2), rounds=1)
        return qml.probs()

    np.testing.assert_allclose(qml.qjit(search)(), [0, 1, 0, 0], atol=1e-9)
