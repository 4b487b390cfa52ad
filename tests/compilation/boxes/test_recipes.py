"""Few ANDs for a small table, and the block that is built from them."""

import random

import pytest
from benches import assert_acts, built, paid
from sboxes import CHI, PRESENT, columns_of, disguised_inversion, shuffled
from wide import assert_computes

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.circuits.program import undone
from pennylane_tsaikuo.compilation.blocks.bench import bits_on
from pennylane_tsaikuo.compilation.blocks.boxes import write_box
from pennylane_tsaikuo.compilation.boxes.fields import inversion_recipe
from pennylane_tsaikuo.compilation.boxes.recipes import is_recipe, searched_recipe


def assert_box(values, count, is_zero):
    """Gives the Toffolis of the block and of its mirror."""
    width = len(values).bit_length() - 1
    own, targets, rng = width + count, range(width, width + count), random.Random(0)
    columns = columns_of(values, count)
    steps = built(
        lambda bench: write_box(bench, targets, bits_on(range(width)), columns), own, 30, targets[: count * is_zero]
    )
    states = [row | rng.getrandbits(count) * (not is_zero) << width for row in range(len(values))]
    assert_acts(steps, states, lambda state: state ^ values[state % len(values)] << width)
    return paid(steps, own, 30), paid(undone(steps), own, 30)


@pytest.mark.parametrize("is_zero", [False, True])
@pytest.mark.parametrize(("values", "ands"), [(PRESENT, 4), (CHI, 5), ([CHI.index(y) for y in range(32)], 6)])
def test_known_boxes_take_their_least(values, ands, is_zero):
    width = len(values).bit_length() - 1
    assert assert_box(values, width, is_zero) == (ands, ands - width * is_zero)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sweep(quick=12)
def test_any_permutation_of_four_bits_takes_at_most_five(seed):
    assert assert_box(shuffled(seed, 4), 4, seed % 2)[0] <= 5


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sweep(quick=15)
def test_any_small_table(seed):
    rng, width, count = random.Random(seed), 2 + seed % 5, 1 + seed % 7
    values = [rng.getrandbits(count) & rng.choice([-1, -1, 3]) for _ in range(2**width)]
    assert assert_box(values, count, seed % 2)[0] <= 2**width - width - 1


@pytest.mark.parametrize("modulus", [0x11B, 0x1F5, 0x169])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sweep(quick=2)
def test_inversion_is_seen_behind_any_affine_maps(seed, modulus):
    values = disguised_inversion(seed, modulus)
    assert assert_box(values, 8, seed % 2) == (32, 32 - 8 * (seed % 2))
    assert len(inversion_recipe(columns_of(values, 8), 8, True)) == 37


def test_a_table_that_is_nearly_inversion_is_not_taken_for_it():
    values = disguised_inversion(0)
    for first, second in ((0, 1), (77, 200), (254, 255)):
        changed = list(values)
        changed[first], changed[second] = values[second], values[first]
        assert inversion_recipe(columns_of(changed, 8), 8) is None
    assert assert_box(changed, 8, True)[0] <= 82


def test_a_wrong_recipe_is_seen():
    columns = columns_of(PRESENT, 4)
    recipe = searched_recipe(columns, 4)
    assert is_recipe(recipe, columns, 4)
    assert not is_recipe(recipe[:-1], columns, 4) and not is_recipe(recipe[::-1], columns, 4)


@pytest.mark.slow
def test_an_s_box_alone_is_an_oracle_of_32_ands():
    values = disguised_inversion(5)
    oracle = tsaikuo_oracle(lambda x: values[x], bits=8, effort=0)
    assert oracle.costs(20).measured_toffolis == 32
    assert_computes(oracle, lambda x: values[x], 8, 20, to="temporary_and", extra=[[x] for x in range(256)])
