"""Lower bounds and forecasts must stay below what circuits really cost."""

import random

import pytest
from networks import random_gates
from reference import images_of_masks

from pennylane_tsaikuo import TruthTable
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.lowering.objectives import cost
from pennylane_tsaikuo.synthesis.bounds import simple_bound
from pennylane_tsaikuo.synthesis.forecast import likely_least_cnots
from pennylane_tsaikuo.synthesis.problem import Attempt, Problem
from pennylane_tsaikuo.synthesis.search import synthesise

objectives = pytest.mark.parametrize("objective", ["gates", "toffolis", "cnots"])


def problem_of(gates, objective):
    table = TruthTable.from_values(images_of_masks(gates, 4))
    return Problem(table, plan_layout(table, (), False), objective)


@objectives
@pytest.mark.parametrize("seed", range(8))
def test_no_short_circuit_beats_the_bound(objective, seed):
    gates = random_gates(seed, 4, seed % 4)
    assert simple_bound(problem_of(gates, objective)) <= cost(Circuit(4, tuple(gates)), objective)


@objectives
def test_a_toffoli_is_not_free(objective):
    assert simple_bound(problem_of([Gate(3, 0, 4)], objective)) >= 1


@pytest.mark.parametrize("seed", range(3))
def test_the_forecast_for_a_random_table_is_low_but_not_idle(seed):
    table = TruthTable.from_values(f"{random.Random(seed).getrandbits(128):0128b}")
    problem = Problem(table, None, "cnots")
    found = cost(synthesise(problem, "esop", 0, 0).circuit, "cnots")
    assert found / 16 < likely_least_cnots(problem) < found


def test_each_attempt_has_its_own_repeatable_numbers():
    attempts = [Attempt(0, 0, 0), Attempt(1, 0, 0), Attempt(0, 1, 0), Attempt(0, 0, 1), Attempt(0, 0, 0)]
    draws = [attempt.rng().random() for attempt in attempts]
    assert len(set(draws)) == 4 and draws[0] == draws[-1]
