"""Recipes for one small table."""

import random

import pytest

from pennylane_tsaikuo.compilation.rewriting.few_ands import cheapest_recipe, worth_of

THREE = 0b10101010, 0b11001100, 0b11110000


def cooked(recipe, tables, one):
    values = [one, *tables]

    def parity(mask):
        result = 0
        for place, value in enumerate(values):
            result ^= value * (mask >> place & 1)
        return result

    for first, second in zip(recipe[::2], recipe[1::2]):
        values.append(parity(first) & parity(second))
    return parity(recipe[-1])


def test_every_function_of_three_variables_gets_its_fewest_ands():
    counts = [0, 0, 0]
    for goal in range(256):
        recipe = cheapest_recipe(goal, THREE, (0, 1, 2), 3, 2)
        assert cooked(recipe, THREE, 255) == goal
        counts[len(recipe) // 2] += 1
    # The affine functions, the other ones of even weight, and those of degree three.
    assert counts == [16, 112, 128]


def test_no_recipe_has_more_ands_than_allowed():
    assert cheapest_recipe(0b10000000, THREE, (0, 1, 2), 3, 1) is None


@pytest.mark.parametrize("seed", range(10))
def test_a_table_that_exists_anyway_is_used(seed):
    extra = random.Random(seed).getrandbits(8) | 1
    tables, goal = (*THREE, extra), (extra ^ THREE[0]) & THREE[1] ^ THREE[2]
    recipe = cheapest_recipe(goal, tables, (0, 1, 2), 3, 1)
    assert cooked(recipe, tables, 255) == goal


def test_an_and_is_worth_more_than_its_xors():
    assert worth_of((0b1111,)) == 2 < worth_of((0b010, 0b100, 0b1000))
