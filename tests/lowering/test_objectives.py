"""The costs by which synthesis chooses, and the guesses by which it ranks."""

import itertools

import pytest
from networks import random_gates

from pennylane_tsaikuo.circuits.circuit import Circuit, Gate
from pennylane_tsaikuo.lowering.lower import supplies_tried
from pennylane_tsaikuo.lowering.objectives import cost, estimate, weights
from pennylane_tsaikuo.lowering.screening import guess_cnots

OBJECTIVES = "cnots", "gates", "toffolis"


def test_the_costs_of_a_toffoli_and_a_cnot():
    circuit = Circuit(5, (Gate(0b00011, 0, 0b00100), Gate(0b01000, 0, 0b10000)))
    assert [cost(circuit, objective) for objective in OBJECTIVES] == [7, 2, 1]


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", ["flip", "sign"])
def test_a_longer_gate_never_weighs_less(objective, kind):
    assert all(0 < a <= b for a, b in itertools.pairwise(weights(objective, 9, kind)))


@pytest.mark.parametrize("objective", ["gates", "toffolis"])
def test_an_estimate_of_a_count_only_breaks_ties(objective):
    gates = random_gates(0, 6, 8, signs=True)
    assert 0 < estimate(gates, 6, objective) - cost(Circuit(6, tuple(gates)), objective) < 1


@pytest.mark.parametrize("seed", range(4))
def test_a_guess_is_near_the_lowered_count(seed):
    gates = tuple(Gate(gate.S << 1, gate.R << 1, 1) for gate in random_gates(seed, 6, 8))
    assert 0.5 < guess_cnots(Circuit(7, gates)) / cost(Circuit(7, gates), "cnots") < 2


@pytest.mark.parametrize("coarse", [False, True])
def test_a_larger_supply_tries_all_that_a_smaller_one_does(coarse):
    circuit = Circuit(12, tuple(random_gates(0, 12, 200)))
    tried = [supplies_tried(circuit, zeroed, coarse) for zeroed in range(14)]
    assert tried[:2] == [[0], [0, 1]]
    assert all(more[: len(fewer)] == fewer for fewer, more in itertools.pairwise(tried))
