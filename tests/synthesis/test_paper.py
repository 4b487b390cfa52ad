"""The paper's construction, against brute force and against optima from a constraint solver."""

import random
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest
from examples import shuffled
from reference import assert_meets_paper, fewest_wires, images

from pennylane_tsaikuo import DONT_CARE, TruthTable, tsaikuo_oracle
from pennylane_tsaikuo.synthesis.methods import tsai_kuo
from pennylane_tsaikuo.synthesis.methods.tsai_kuo.cycles import transposition
from pennylane_tsaikuo.synthesis.methods.tsai_kuo.partition import cheapest_partition, reduce

FULL_ADDER = [x.bit_count() for x in range(8)]
ADD2 = [(x >> 2) + (x & 3) for x in range(16)]


def paper_cost(permutation):
    total, seen = 0, set()
    for state in range(len(permutation)):
        steps = [0]
        while state not in seen:
            seen.add(state)
            steps.append(max(2 * int(state ^ permutation[state]).bit_count() - 1, 0))
            state = permutation[state]
        total += sum(steps) - max(steps)
    return total


@cache
def every_permutation(t):
    all_of_them = list(permutations(range(2**t)))
    return np.array(all_of_them), np.array([paper_cost(permutation) for permutation in all_of_them])


def brute_force(values, n, p, t):
    m = len(values).bit_length() - 1
    table, costs = every_permutation(t)
    fits = np.ones(len(table), bool)
    for x, value in enumerate(values):
        image = table[:, x << (t - m)]
        fits &= image >> (t - p) == x >> (m - p)
        if value is not DONT_CARE:
            fits &= (image >> (t - p - n)) % 2**n == value
    return costs[fits].min()


def paper_oracle(values, n, p):
    oracle = tsaikuo_oracle(TruthTable.from_values(values, n), preserve=p, xor=False, method="tsai-kuo")
    wires = range(oracle.num_wires)
    permutation = images(oracle(wires=wires).decomposition(), wires)
    assert_meets_paper(permutation, values, n, p)
    assert oracle.report.gates == paper_cost(permutation) >= oracle.report.lower_bound
    assert all((gate.S | gate.R).bit_count() == len(wires) - 1 for gate in oracle.circuit.gates)
    return oracle


def small_problems():
    rng = random.Random(5)
    yield from ((list(values), 1, p) for values in product((0, 1), repeat=4) for p in range(3))
    for _ in range(60):
        m, n = rng.randint(1, 3), rng.randint(1, 3)
        yield [DONT_CARE if rng.random() < 0.2 else rng.getrandbits(n) for _ in range(2**m)], n, rng.randint(0, 1)


@pytest.mark.parametrize("most_cycles", [3000, 0], ids=["cycles listed", "cheapest cycle on each set"])
@pytest.mark.sweep(quick=1)
def test_optimum_is_that_of_brute_force(most_cycles, monkeypatch):
    monkeypatch.setattr(tsai_kuo, "_MAX_CYCLES", most_cycles)
    compared = 0
    for values, n, p in small_problems():
        if tsaikuo_oracle(TruthTable.from_values(values, n), preserve=p).num_wires <= 3:
            oracle = paper_oracle(values, n, p)
            assert (oracle.report.gates, oracle.report.optimal) == (brute_force(values, n, p, oracle.num_wires), True)
            compared += 1
    assert compared > 70


@pytest.mark.parametrize(
    ("values", "n", "p", "wires", "gates"),
    [
        (FULL_ADDER, 2, 0, 4, 6),
        (FULL_ADDER, 2, 1, 4, 6),
        (FULL_ADDER, 2, 3, 5, 8),
        ([0, 0, 0, 1, 0, 1, 1, 1], 1, 1, 4, 4),
        ([1, 2, 3, 4, 5, 6, 7, 0], 3, 1, 4, 14),
    ],
)
@pytest.mark.sweep(quick=1)
def test_known_optima(values, n, p, wires, gates):
    oracle = paper_oracle(values, n, p)
    assert (oracle.num_wires, oracle.report.gates, oracle.report.optimal) == (wires, gates, True)
    assert "paper" in oracle.report.cost


@pytest.mark.parametrize(("p", "best_known"), [(0, 21), (1, 26)])
@pytest.mark.slow
def test_beyond_the_exact_search_it_comes_close_and_claims_no_proof(p, best_known):
    report = paper_oracle(ADD2, 3, p).report
    assert 0 < report.lower_bound < report.gates <= 1.15 * best_known
    assert not report.optimal


@pytest.mark.slow
def test_it_scales_to_twelve_wires():
    values = [(x * x >> 4) % 8 for x in range(2**11)]
    oracle = tsaikuo_oracle(values, preserve=0, method="tsai-kuo")
    assert oracle.num_wires == 12
    assert_meets_paper(oracle.circuit.permutation(), values, 3, 0)
    assert 0 < oracle.report.lower_bound < oracle.report.gates


def test_a_permutation_has_one_completion():
    assert paper_oracle(shuffled(6, 0), 6, 0).report.optimal


def test_a_transposition_takes_2d_minus_1_gates():
    assert [len(transposition(0, 2**d - 1, 5)) for d in range(1, 6)] == [1, 3, 5, 7, 9]


def test_wires_are_the_minimum():
    rng = random.Random(0)
    for _ in range(200):
        m, n = rng.randint(1, 6), rng.randint(1, 5)
        values, p = [rng.getrandbits(n) & rng.getrandbits(n) for _ in range(2**m)], rng.randint(0, m)
        assert tsaikuo_oracle(values, out_bits=n, preserve=p).num_wires == fewest_wires(values, n, p)


def test_the_reductions_include_what_is_forced_and_see_dead_ends():
    incidence = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]], bool)
    assert reduce(incidence, np.arange(3), np.ones(3, bool))[2] == [0, 2]
    assert reduce(incidence, np.arange(2), np.ones(3, bool)) is None


def test_the_partitioner_against_every_subset():
    rng = np.random.default_rng(1)
    for _ in range(25):
        incidence = np.vstack([np.eye(5, dtype=bool), rng.random((5, 5)) < 0.4])
        incidence = incidence[incidence.any(axis=1)]
        costs = rng.integers(0, 9, len(incidence))
        choices = np.array(list(product((0, 1), repeat=len(costs))))
        least = (choices @ costs)[(choices @ incidence == 1).all(axis=1)].min()
        assert costs[cheapest_partition(incidence, costs, 100)].sum() == least
