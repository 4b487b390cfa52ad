"""Each helper of the synthesis by itself, against the function or the permutation that it must keep."""

import random

import numpy as np
import pytest
from reference import column_of_cubes, random_masks, unitary_of_masks

from pennylane_tsaikuo import TruthTable
from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.synthesis.cubes.completion import complete
from pennylane_tsaikuo.synthesis.cubes.conjugating import Conjugator
from pennylane_tsaikuo.synthesis.cubes.kronecker import expand
from pennylane_tsaikuo.synthesis.cubes.minimise import minimise
from pennylane_tsaikuo.synthesis.methods.conjugation.linearising import linearised
from pennylane_tsaikuo.synthesis.methods.young.colouring import partners, two_colour
from pennylane_tsaikuo.synthesis.peephole import simplify
from pennylane_tsaikuo.synthesis.problem import Attempt, Problem
from pennylane_tsaikuo.synthesis.search import METHODS

seeds = pytest.mark.parametrize("seed", range(6))
WEIGHTS = [1 + size**2 for size in range(8)]


@seeds
def test_esops(seed):
    rng, width = random.Random(seed), seed + 1
    column, care = rng.getrandbits(2**width), rng.getrandbits(2**width)
    assert column_of_cubes(expand(column, width), width) == column
    assert complete(column, care, width, rng, 2) & care == column & care
    assert column_of_cubes(minimise(column, care, width, WEIGHTS, rng, 8), width) & care == column & care


@seeds
def test_conjugation_keeps_the_signs(seed):
    rng = random.Random(seed)
    cubes = expand(rng.getrandbits(32), 5)
    gates = Conjugator(31, WEIGHTS, WEIGHTS, rng, noise=0.3).gates(cubes)
    assert np.array_equal(unitary_of_masks(gates, 5), unitary_of_masks([(*cube, 0) for cube in cubes], 5))


@seeds
def test_the_peephole_keeps_the_permutation(seed):
    gates = [Gate(*gate) for gate in random_masks(random.Random(seed), 3, 25)]
    shorter = simplify(gates)
    assert len(shorter) < len(gates) and np.array_equal(unitary_of_masks(shorter, 3), unitary_of_masks(gates, 3))


@seeds
def test_a_colouring_parts_both_kinds_of_pair(seed):
    left, right = partners(np.arange(32) >> 1), partners(np.random.default_rng(seed).permutation(32) >> 1)
    colours, _ = two_colour(left, right)
    assert (colours != colours[left]).all() and (colours != colours[right]).all()


@pytest.mark.parametrize(
    ("method", "width"),
    [("exact", 3), ("young", 5), ("beam", 4), ("toffoli-classes", 4), ("matchings", 5), ("tsai-kuo", 4)],
)
def test_one_attempt_at_a_permutation(method, width):
    values = [(5 * x + 2 * x * x + 3) % 2**width for x in range(2**width)]
    values[:4] = values[1], values[0], values[3], values[2]
    table = TruthTable.from_values(values)
    problem = Problem(table, plan_layout(table, (), False), "toffolis")
    candidates = METHODS[method].run(problem, Attempt(0, 0, 0))
    assert candidates and all(unitary_of_masks(gates, width).argmax(0).tolist() == values for gates, _ in candidates)


@pytest.mark.parametrize("method", ["esop", "conjugation"])
@pytest.mark.parametrize("number", range(4))
def test_one_attempt_at_an_xor_oracle(method, number):
    values = [2 * (x >> 2 < x & 3) + (x >> 2 == x & 3) for x in range(16)]
    table = TruthTable.from_values(values)
    problem = Problem(table, plan_layout(table, (0, 1, 2, 3), True), "cnots")
    candidates, wanted = METHODS[method].run(problem, Attempt(1, number, 0)), [s ^ values[s >> 2] for s in range(64)]
    assert candidates and all(unitary_of_masks(gates, 6).argmax(0).tolist() == wanted for gates, _ in candidates)


def test_a_linear_change_of_the_inputs():
    equal = sum((x >> 3 == x & 7) << x for x in range(64))
    cnots, [(column, _)] = linearised([(equal, 2**64 - 1)], 6, 0.2)
    for row in range(64):
        moved = row
        for control, target in cnots:
            moved ^= (moved >> control & 1) << target
        assert column >> moved & 1 == equal >> row & 1
    assert len(expand(column, 6)) == 1
