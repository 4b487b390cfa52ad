"""The phase and the observable of a traced cost, against Python's own values."""

import itertools

import numpy as np
import pennylane as qml
import pytest
from reference import transformed
from wide import run_sparse

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, fast_simulation, tsaikuo_oracle

COSTS = {
    "a polynomial": lambda a, b: 3 * (a & 1) * (b >> 2) + (a >> 1 & b & 1) - 2,
    "no polynomial": lambda a, b: max(a, b) * (a != 3) - a % 3,
}


@pytest.mark.parametrize("cost", COSTS.values(), ids=COSTS)
def test_the_observable_and_the_phase_in_one_step(cost):
    oracle = tsaikuo_oracle(cost, bits=3, returns="signed", method="trace", effort=0)
    values = np.array([cost(a, b) for a, b in itertools.product(range(8), repeat=2)])
    assert np.allclose(qml.matrix(oracle.observable(range(6)), range(6)), np.diag(values))

    @qml.qnode(qml.device("default.qubit"))
    def amplitudes():
        for wire in range(6):
            qml.Hadamard(wire)
        oracle.phase(0.3, wires=range(6))
        qml.Hadamard(0)
        return qml.probs(range(6))

    low, high = np.exp(0.3j * values).reshape(2, 32) / 8
    assert np.allclose(fast_simulation(amplitudes)(), abs(np.concatenate([low + high, low - high])) ** 2 / 2)


def test_a_wide_cost_that_is_no_polynomial_has_no_observable():
    with pytest.raises(TsaiKuoError, match="Sample its inputs"):
        tsaikuo_oracle(lambda a, b: max(a, b), bits=16).observable(range(32))


@pytest.mark.slow
def test_a_wide_polynomial_of_many_terms_is_turned_term_by_term():
    def cost(x):
        return sum((i * j % 7 - 3) / 8 * (x[i] ^ x[j]) for i, j in itertools.combinations(range(40), 2))

    oracle = tsaikuo_oracle(cost, shape={"x": 40}, returns="real", effort=0)
    ops = transformed(decompose_oracles, [oracle.phase(0.3, wires=range(40))], to="cnot")
    for bits in np.random.default_rng(0).integers(0, 2, (2, 40)).tolist():
        ended, amplitude = run_sparse(ops, bits)
        assert ended == bits and amplitude == pytest.approx(np.exp(0.3j * cost(bits)))


def test_a_list_of_floats_is_a_cost():
    values = [0.5, -1.25, 0.0, 3.0]
    oracle = tsaikuo_oracle(values, returns="real")
    assert np.allclose(qml.matrix(oracle.phase(0.7, wires=range(2))), np.diag(np.exp(0.7j * np.array(values))))
    assert np.allclose(qml.matrix(oracle.observable(range(2)), range(2)), np.diag(values))
