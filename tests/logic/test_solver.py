"""The solver finds a row just where there is one, and says so when it does not know."""

import pytest
from networks import grown

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.nodes import FALSE, TRUE
from pennylane_tsaikuo.logic.solver import Solver, Verdict

both_solvers = pytest.mark.parametrize("needed", [False, True])


def equals(builder, bits, value):
    return builder.all_(bit ^ (~value >> place & 1) for place, bit in enumerate(bits))


@pytest.mark.parametrize("seed", range(8))
@both_solvers
def test_the_solver_finds_a_row_just_where_there_is_one(seed, needed):
    builder, columns = grown(seed)
    solver = Solver(builder.nodes, 5, needed)
    for (a, x), (b, y) in zip(columns.items(), reversed(columns.items())):
        row = solver.find(builder.and_(a, b))
        assert (x & y) >> row & 1 if x & y else row is Verdict.NEVER


@both_solvers
def test_one_row_in_2_to_the_64(needed):
    builder, secret = Builder(64), 0x9E3779B97F4A7C15
    tripled = builder.sum(0, [(bit, 3 << place) for place, bit in enumerate(builder.inputs[::-1])], 64)
    assert Solver(builder.nodes, 64, needed).find(equals(builder, tripled, 3 * secret)) == secret


def test_constants_need_no_search():
    solver = Solver(Builder(3).nodes, 3)
    assert (solver.find(TRUE), solver.find(FALSE), solver.steps) == (0, Verdict.NEVER, 0)


def test_a_question_past_the_budget_is_unknown_and_not_never():
    builder = Builder(40)
    a, b = builder.inputs[:20], builder.inputs[20:]
    product = builder.sum(0, [(builder.and_(a[i], b[j]), 1 << i + j) for i in range(20) for j in range(20)], 40)
    solver = Solver(builder.nodes, 40, needed=False)
    assert solver.find(equals(builder, product, 1000003 * 786433), conflicts=2) is Verdict.UNKNOWN
    assert solver.steps
