"""The builder's folding, the solver and the spectrum, on random networks whose columns are worked out alongside."""

import random

import pytest

from pennylane_tsaikuo.logic.builder import Builder, pruned
from pennylane_tsaikuo.logic.nodes import evaluate, on_columns
from pennylane_tsaikuo.logic.polynomial import spectrum_of
from pennylane_tsaikuo.logic.solver import Solver, Verdict

ROWS, EVERY = range(32), 2**32 - 1
INPUTS = [sum((row >> bit & 1) << row for row in ROWS) for bit in reversed(range(5))]
seeds = pytest.mark.parametrize("seed", range(8))


def grown(seed):
    """A builder, and the column of each literal that it gave."""
    rng, builder = random.Random(seed), Builder(5)
    known = [(0, 0), *zip(builder.inputs, INPUTS)]
    for _ in range(25):
        picked = [rng.choice(known) for _ in range(3)]
        (a, x), (b, y), (c, z) = (
            (bit ^ 1, column ^ EVERY) if rng.random() < 0.4 else (bit, column) for bit, column in picked
        )
        totals = [5 + 3 * (x >> row & 1) - (y >> row & 1) + 6 * (z >> row & 1) for row in ROWS]
        third = sum((total >> 2 & 1) << row for row, total in enumerate(totals))
        known += rng.choice(
            [
                lambda: [(builder.and_(a, b), x & y)],  # noqa: B023
                lambda: [(builder.xor(a, b), x ^ y)],  # noqa: B023
                lambda: [(builder.mux(a, b, c), x & y | ~x & z)],  # noqa: B023
                lambda: [(builder.sum(5, [(a, 3), (b, -1), (c, 6)], 4)[2], third)],  # noqa: B023
                lambda: [(builder.table([a, b, c], [0b11101000])[0], x & y | x & z | y & z)],  # noqa: B023
            ]
        )()
    return builder, dict(known)


@seeds
def test_folding_and_pruning_keep_every_column(seed):
    builder, columns = grown(seed)
    nodes, literals = pruned(builder.nodes, 5, list(columns))
    assert evaluate(nodes, INPUTS, literals, on_columns(32)) == list(columns.values())


@seeds
@pytest.mark.parametrize("needed", [False, True])
def test_the_solver_finds_a_row_just_where_there_is_one(seed, needed):
    builder, columns = grown(seed)
    solver = Solver(builder.nodes, 5, needed)
    for (a, x), (b, y) in zip(columns.items(), reversed(columns.items())):
        row = solver.find(builder.and_(a, b))
        assert (x & y) >> row & 1 if x & y else row is Verdict.NEVER


@seeds
def test_a_spectrum_adds_up_to_its_terms(seed):
    builder, columns = grown(seed)
    terms = [(literal, index - 7) for index, literal in enumerate(columns)]
    spectrum, rest = spectrum_of(builder.nodes, 5, terms)
    for row in ROWS:
        made = sum(part * (-1) ** (parity & row).bit_count() for parity, part in spectrum.items())
        wanted = sum(
            weight * (columns[literal] >> row & 1) for literal, weight in terms if (literal, weight) not in rest
        )
        assert made == pytest.approx(wanted)
