"""The paper's branch and bound, and its Step III, against a search of all subsets."""

import itertools

import numpy as np
import pytest

from pennylane_tsaikuo.synthesis.methods.tsai_kuo.partition import cheapest_partition, reduce


def instance(seed):
    """Ten sets of six states, among which some partition is planted."""
    rng = np.random.default_rng(seed)
    planted = rng.permutation(6) // 2 == np.arange(3)[:, None]
    others = rng.random((7, 6)) < 0.35
    others[np.arange(7), rng.integers(0, 6, 7)] = True
    return np.vstack([others, planted]), rng.integers(0, 9, 10)


def least_cost(incidence, costs):
    subsets = (list(chosen) for size in range(1, 7) for chosen in itertools.combinations(range(len(costs)), size))
    return min(costs[chosen].sum() for chosen in subsets if (incidence[chosen].sum(axis=0) == 1).all())


@pytest.mark.parametrize("seed", range(10))
def test_the_cheapest_partition_and_none_below_it(seed):
    incidence, costs = instance(seed)
    least = least_cost(incidence, costs)
    chosen = cheapest_partition(incidence, costs, 100)
    assert (incidence[chosen].sum(axis=0) == 1).all() and costs[chosen].sum() == least
    assert cheapest_partition(incidence, costs, least - 1) is None


def test_a_state_in_one_cycle_forces_it():
    incidence = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]], bool)
    *_, included = reduce(incidence, np.arange(3), np.ones(3, bool))
    assert sorted(included) == [0, 2]


def test_a_state_that_no_cycle_is_left_for_ends_the_branch():
    assert reduce(np.array([[1, 1, 0], [0, 1, 1]], bool), np.arange(2), np.ones(3, bool)) is None
