"""Tours, skeletons and the networks on them."""

import random

import numpy as np
import pytest
from reference import count_kind, diagonal_of_terms, random_cubes, unitary, unitary_of_masks

from pennylane_tsaikuo.lowering.diagonals.cnot_skeletons import skeleton
from pennylane_tsaikuo.lowering.diagonals.hypercube_tours import tour, tour_length
from pennylane_tsaikuo.lowering.diagonals.parity_networks import costly, flip_network, network
from pennylane_tsaikuo.lowering.diagonals.phase_polynomials import summed_terms

seeds = pytest.mark.parametrize("seed", range(5))


@seeds
@pytest.mark.parametrize("closed", [False, True])
def test_a_tour_meets_each_point_once_and_beats_counting_up(seed, closed):
    points = [0, *random.Random(seed).sample(range(1, 256), 40)]
    order = tour(points, closed)
    assert sorted(order) == sorted(points) and (order[0] == 0 or not closed)
    assert tour_length(order, closed) < tour_length(sorted(points), closed)


def test_a_whole_cube_takes_one_step_a_point():
    assert tour_length(tour(range(2048), closed=True), closed=True) == 2048


@seeds
@pytest.mark.parametrize("width", [6, 70])
def test_a_skeleton_shows_each_parity_and_ends_as_it_began(seed, width):
    rng = random.Random(seed)
    parities = {sum(1 << wire for wire in rng.sample(range(width), rng.randint(1, 4))) for _ in range(20)}
    held = [1 << wire for wire in range(width)]
    seen = set(held)
    for control, target in skeleton(parities):
        held[target] ^= held[control]
        seen.add(held[target])
    assert parities <= seen and held == [1 << wire for wire in range(width)]


@pytest.mark.parametrize("width", [2, 3, 6])
def test_all_parities_take_the_known_least(width):
    assert len(skeleton(range(2**width))) == 2**width - 2


@seeds
def test_a_parity_network(seed):
    rng = random.Random(seed)
    terms = {parity: rng.choice([0.25, 0.5, 1, 0.3]) for parity in rng.sample(range(64), 4 + 12 * seed)}
    assert np.allclose(unitary(network(dict(terms)), 6), diagonal_of_terms(terms, 6))
    assert sorted(tour(terms, closed=False)) == sorted(terms)


def test_half_turns_are_free_and_a_quarter_turn_on_two_wires_is_one_cnot():
    terms = {0b111: 1.0, 0b011: 0.5, 0b100: 0.3, 0b110: 2.0}
    ops = network(dict(terms))
    assert (costly(terms), count_kind(ops)) == ([0b011], 1)
    assert np.allclose(unitary(ops, 3), diagonal_of_terms(terms, 3))


def test_a_trained_weight_is_not_reduced_by_whole_turns():
    terms = {0: 1.0, 0b11: 2.0, 0b01: 0.0}
    scaled = {parity: weight * 0.3 / np.pi for parity, weight in terms.items()}
    assert np.allclose(unitary(network(terms, "t"), 2, 0.3), diagonal_of_terms(scaled, 2))


@seeds
def test_a_flip_network(seed):
    cubes = random_cubes(seed, 4, 4)
    ops = flip_network(summed_terms(cubes, 16), 4)
    assert np.allclose(abs(unitary(ops, 5)), unitary_of_masks([(*cube, 16) for cube in cubes], 5))
