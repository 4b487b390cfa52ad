"""One attempt of each method, with no search round it."""

import numpy as np
import pytest
from reference import assert_meets_paper, images_of_masks, unitary_of_masks

from pennylane_tsaikuo import TruthTable
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.synthesis.cubes.kronecker import expand
from pennylane_tsaikuo.synthesis.methods.conjugation.linearising import linearised
from pennylane_tsaikuo.synthesis.problem import Attempt, Problem
from pennylane_tsaikuo.synthesis.search import METHODS


def problem_of(values, kept, objective="toffolis", xor=False):
    table = TruthTable.from_values(values)
    return Problem(table, plan_layout(table, range(kept), xor), objective)


@pytest.mark.parametrize(
    ("method", "width"),
    [("exact", 3), ("young", 5), ("beam", 4), ("toffoli-classes", 4), ("matchings", 5), ("tsai-kuo", 4)],
)
def test_one_attempt_at_a_permutation(method, width):
    values = [(5 * x + 2 * x * x + 3) % 2**width for x in range(2**width)]
    values[:4] = values[1], values[0], values[3], values[2]
    candidates = METHODS[method].run(problem_of(values, 0), Attempt(0, 0, 0))
    assert candidates and all(images_of_masks(gates, width) == values for gates, _ in candidates)


@pytest.mark.parametrize("method", ["exact", "young", "beam", "tsai-kuo"])
@pytest.mark.parametrize("kept", [0, 1])
def test_one_attempt_at_a_function_with_garbage(method, kept):
    values = [0, 0, 0, 1]
    problem = problem_of(values, kept)
    candidates = METHODS[method].run(problem, Attempt(0, 0, 0))
    assert candidates
    for gates, _ in candidates:
        assert_meets_paper(images_of_masks(gates, problem.width), values, 1, kept)


@pytest.mark.parametrize("method", ["esop", "conjugation"])
@pytest.mark.parametrize("number", range(4))
def test_one_attempt_at_an_xor_oracle(method, number):
    values = [2 * (x >> 2 < x & 3) + (x >> 2 == x & 3) for x in range(16)]
    candidates = METHODS[method].run(problem_of(values, 4, "cnots", xor=True), Attempt(1, number, 0))
    wanted = [s ^ values[s >> 2] for s in range(64)]
    assert candidates and all(images_of_masks(gates, 6) == wanted for gates, _ in candidates)


@pytest.mark.parametrize("method", ["esop", "conjugation"])
def test_one_attempt_at_a_phase_oracle(method):
    values = np.array([x >> 2 <= x & 3 for x in range(16)])
    candidates = METHODS[method].run(Problem(TruthTable.from_values(values), None, "cnots"), Attempt(1, 0, 0))
    assert candidates
    assert all(np.array_equal(unitary_of_masks(gates, 4), np.diag(1 - 2 * values)) for gates, _ in candidates)


@pytest.mark.parametrize(
    ("method", "problem"),
    [
        ("exact", problem_of(range(16), 0)),
        ("toffoli-classes", problem_of(range(32), 0)),
        ("beam", problem_of(range(512), 0)),
        ("esop", problem_of([1, 2, 3, 0], 0)),
        ("tsai-kuo", Problem(TruthTable.from_values("0001"), None, "cnots")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_method_says_what_it_cannot_take(method, problem):
    assert METHODS[method].refusal(problem)


def test_a_linear_change_of_the_inputs():
    equal = sum((x >> 3 == x & 7) << x for x in range(64))
    cnots, [(column, _)] = linearised([(equal, 2**64 - 1)], 6, 0.2)
    for row in range(64):
        moved = row
        for control, target in cnots:
            moved ^= (moved >> control & 1) << target
        assert column >> moved & 1 == equal >> row & 1
    assert len(expand(column, 6)) == 1
