"""The fewest wires, against a count of the rows that look alike and a search over their don't-cares."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import pytest
from reference import fewest_wires

from pennylane_tsaikuo import DONT_CARE, TruthTable
from pennylane_tsaikuo.circuits.embedding import Layout, layout_on, plan_layout, transformation_table


def test_outputs_take_the_first_wires_that_are_not_preserved():
    assert layout_on(6, 4, 2, [1, 3], False) == Layout(6, (0, 1, 2, 3), (4, 5), (1, 3), (0, 2), (4, 5), False)
    assert layout_on(3, 2, 1, [0, 1], True) == Layout(3, (0, 1), (), (0, 1), (2,), (), True)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kept", [0, 2])
def test_the_papers_number_of_wires(seed, kept):
    rng, n = random.Random(seed), 1 + seed % 4
    values = [rng.getrandbits(n) & rng.getrandbits(n) for _ in range(32)]
    layout = plan_layout(TruthTable.from_values(values, n), range(kept), False)
    assert layout.num_wires == fewest_wires(values, n, kept)


def test_results_of_more_than_64_bits_are_told_apart():
    values = [1 << 69, 1, 1 << 69 | 1, 1]
    assert plan_layout(TruthTable.from_values(values), (), False).num_wires == 71


@pytest.mark.parametrize("seed", range(12))
def test_partial_dont_cares_are_spread_as_well_as_can_be(seed):
    rng = random.Random(seed)
    rows = [tuple(rng.choice([0, 0, 1, DONT_CARE]) for _ in range(3)) for _ in range(8)]
    table = TruthTable.from_values(rows, (1, 1, 1))
    choices = [list(itertools.product(*([0, 1] if bit is DONT_CARE else [bit] for bit in row))) for row in rows]
    most = min(max(Counter(chosen).values()) for chosen in itertools.product(*choices))
    layout = plan_layout(table, (), False)
    assert layout.num_wires == 3 + (most - 1).bit_length()
    _, images, masks = transformation_table(table, layout, settle_blanks=True)
    settled = [image for image, mask in zip(images.tolist(), masks) if mask]
    assert max(Counter(settled).values()) <= 2 ** len(layout.garbage)


def test_the_transformation_table_of_a_half_specified_and():
    table = TruthTable.from_values([0, DONT_CARE, 0, 1])
    embedding = transformation_table(table, replace(layout_on(3, 2, 1, [0], False)))
    assert [part.tolist() for part in embedding] == [[0, 2, 4, 6], [0, 0, 4, 6], [6, 4, 6, 6]]
