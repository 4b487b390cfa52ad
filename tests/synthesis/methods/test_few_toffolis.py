"""The three searches for short circuits in place: by classes, by a beam and by matchings."""

import random

import numpy as np
import pytest
from reference import images_of_masks

from pennylane_tsaikuo import TruthTable
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.synthesis.methods import beam, matchings, toffoli_classes
from pennylane_tsaikuo.synthesis.problem import Attempt, Problem


def found_by(method, images, objective="toffolis", round=1):
    table = TruthTable.from_values(images)
    candidates = method.run(Problem(table, plan_layout(table, (), False), objective), Attempt(round, 0, 0))
    assert all(images_of_masks(gates, table.num_inputs) == images for gates, _ in candidates)
    return [gates for gates, _ in candidates]


def gate(rng, width, controls):
    target, *others = rng.sample(range(width), 1 + controls)
    return sum(1 << wire for wire in others), 0, 1 << target


def toffolis_of(gates):
    return sum(max(2 * (ones | zeros).bit_count() - 3, 0) for ones, zeros, _ in gates)


@pytest.mark.parametrize("count", range(5))
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep(quick=2)
def test_classes_find_toffolis_that_cnots_hide(count, seed):
    rng = random.Random(seed)
    hidden = [gate(rng, 4, controls) for _ in range(count) for controls in (1, 1, 0, 1, 2, 1, 1)]
    [gates] = found_by(toffoli_classes, images_of_masks(hidden, 4))
    assert toffolis_of(gates) <= count


def test_one_toffoli_leads_to_105_classes():
    """A direction for the target, and a plane of the three parities that it leaves alone: 15 * 7."""
    start = toffoli_classes._IDENTITY
    spans = {toffoli_classes._span(toffoli_classes._after(start, move)) for move in toffoli_classes._moves()}
    assert len(spans) == 105 and toffoli_classes._span(start) not in spans


def test_an_odd_permutation_has_no_class_and_keeps_its_long_gate():
    [gates] = found_by(toffoli_classes, [*range(14), 15, 14])
    assert max((ones | zeros).bit_count() for ones, zeros, _ in gates) == 3


@pytest.mark.parametrize("width", [3, 5, 7])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep(quick=4)
def test_the_beam_finds_a_short_circuit_again(width, seed):
    rng = random.Random(seed)
    hidden = [gate(rng, width, rng.randint(1, 2)) for _ in range(4)]
    assert min(map(len, found_by(beam, images_of_masks(hidden, width), "gates"))) <= 4


@pytest.mark.parametrize("width", [3, 7])
def test_the_beams_successors_are_the_gates_at_either_end(width):
    rng, space = random.Random(width), beam._space(width)
    images = rng.sample(range(2**width), 2**width)

    def packed(images):
        return space.packed([sum((end >> bit & 1) << row for row, end in enumerate(images)) for bit in range(width)])

    at_start, at_end, _ = space.successors(packed(images)[None], (1, 1, 1))
    for index in rng.sample(range(len(space.gates)), 8):
        moved = images_of_masks([space.gates[index]], width)
        assert np.array_equal(at_start[0, index], packed([images[state] for state in moved]))
        assert np.array_equal(at_end[0, index], packed([moved[state] for state in images])[space.targets[index]])


@pytest.mark.parametrize("width", [2, 4, 5, 6])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.sweep(quick=4)
def test_a_straightened_matching_pairs_states_across_the_top_wire(width, seed):
    rng, matching = random.Random(seed), np.zeros(2**width, int)
    states = rng.sample(range(2**width), 2**width)
    matching[states[::2]], matching[states[1::2]] = states[1::2], states[::2]
    images = np.array(images_of_masks(matchings._straightened(matching, width, rng), width))
    assert set(images ^ images[matching]) == {2 ** (width - 1)}


def test_cycle_lengths_stand_at_their_least_members():
    rows = np.array([[1, 0, 2, 5, 3, 4, 7, 6], [1, 2, 3, 4, 5, 6, 7, 0]])
    assert matchings._cycle_lengths(rows).tolist() == [[2, 0, 1, 3, 0, 0, 2, 0], [8, 0, 0, 0, 0, 0, 0, 0]]


@pytest.mark.parametrize("seed", range(4))
def test_a_permutation_with_paired_cycles_is_two_matchings(seed):
    across, states = np.array([1, 2, 0, 4, 5, 3, 6, 7]), np.arange(8)
    first = matchings._first_factor(across, random.Random(seed))
    for matching in (first, first[across]):
        assert (matching[matching] == states).all() and (matching != states).all()
