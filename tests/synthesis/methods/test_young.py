"""The colourings and the stages of the Young-subgroup method."""

import itertools
import random

import numpy as np
import pytest
from reference import images_of_masks

from pennylane_tsaikuo.synthesis.methods.young.colouring import nearest_colouring, partners, two_colour
from pennylane_tsaikuo.synthesis.methods.young.single_target import stage_gates, stage_through

seeds = pytest.mark.parametrize("seed", range(6))


def pairings(seed, count):
    return partners(np.arange(count) >> 1), partners(np.random.default_rng(seed).permutation(count) >> 1)


def test_a_row_without_a_partner_is_its_own():
    assert partners(np.array([7, 3, 9, 7])).tolist() == [3, 1, 2, 0]


@seeds
def test_a_colouring_parts_both_kinds_of_pair(seed):
    left, right = pairings(seed, 32)
    colours, _ = two_colour(left, right)
    assert (colours != colours[left]).all() and (colours != colours[right]).all()


@seeds
def test_the_nearest_colouring_is_the_nearest_of_all(seed):
    (left, right), goal = pairings(seed, 10), np.random.default_rng(seed).integers(0, 2, 10)
    every = [c for c in map(np.array, itertools.product((0, 1), repeat=10)) if ((c != c[left]) & (c != c[right])).all()]
    found = nearest_colouring(*two_colour(left, right), goal)
    assert any(np.array_equal(found, colours) for colours in every)
    assert (found != goal).sum() == min((colours != goal).sum() for colours in every)


@seeds
@pytest.mark.parametrize(("steps", "conjugate"), [(0, False), (4, False), (4, True)])
def test_a_stage_flips_its_wire_at_the_given_points_and_nothing_else(seed, steps, conjugate):
    rng, wire = random.Random(seed), seed % 5
    points, values = rng.sample(range(16), 11), [rng.getrandbits(1) for _ in range(11)]
    stage = stage_through(np.array(points), np.array(values), wire, 5)
    images = images_of_masks(stage_gates(stage, "cnots", rng, steps, conjugate), 5)
    assert all(image ^ state in (0, 1 << wire) for state, image in enumerate(images))
    for point, value in zip(points, values):
        state = point >> wire << wire + 1 | point % 2**wire
        assert images[state] == state | value << wire
