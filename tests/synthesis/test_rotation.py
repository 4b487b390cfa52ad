"""An integer function as a weighted sum of cubes."""

import random

import pytest

from pennylane_tsaikuo import DONT_CARE, TruthTable
from pennylane_tsaikuo.logic.table import table_of_values
from pennylane_tsaikuo.synthesis.rotation import integer_values, synthesise_rotation


def summed(rotation):
    states = range(2**rotation.num_wires)
    return [sum(w for (ones, zeros), w in rotation.terms if s & ones == ones and not s & zeros) for s in states]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("signed", [False, True])
def test_the_weights_add_up_to_each_value(seed, signed):
    rng = random.Random(seed)
    values = [rng.randint(-9 * signed, 9) * (rng.random() < 1 / (1 + 3 * seed)) for _ in range(32)]
    assert summed(synthesise_rotation(table_of_values(values, None, None, signed), signed)) == values


def test_a_local_cost_is_its_polynomial():
    rotation = synthesise_rotation(TruthTable.from_values([x * x for x in range(256)]), False)
    assert max((ones | zeros).bit_count() for (ones, zeros), _ in rotation.terms) == 2


def test_a_rare_value_is_one_cube():
    assert synthesise_rotation(TruthTable.from_values({3: 5, 255: 0}, fill=0), False).terms == (((3, 252), 5),)


def test_a_tuple_counts_as_its_bits_joined_and_a_dont_care_as_0():
    assert integer_values(TruthTable.from_values([(1, 2), DONT_CARE]), False).tolist() == [6, 0]
