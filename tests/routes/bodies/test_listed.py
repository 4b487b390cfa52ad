"""A permutation with signs that is given state by state, and gets gates only when they are wanted."""

import numpy as np
import pytest

from pennylane_tsaikuo.routes.bodies.listed import Listed


def listed(seed, is_permuted=True):
    rng = np.random.default_rng(seed)
    images, signs = rng.permutation(8) if is_permuted else np.arange(8), rng.integers(0, 2, 8, np.uint8)
    return Listed(images, signs), np.eye(8)[:, images] * (1 - 2.0 * signs)


def matrix_of(body):
    sources, signs = body.shuffle()
    count = 2**body.num_wires
    return np.eye(count)[np.arange(count) if sources is None else sources] * np.reshape(
        1 if signs is None else signs, (-1, 1)
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("is_permuted", [False, True])
def test_its_shuffle_and_its_gates_are_the_same_matrix(seed, is_permuted):
    body, matrix = listed(seed, is_permuted)
    assert np.array_equal(matrix_of(body), matrix)
    assert np.array_equal(matrix_of(body.chosen(0, "mcx")), matrix)


@pytest.mark.parametrize("power", [-1, 2, 3, -2])
def test_a_power(power):
    body, matrix = listed(5)
    assert np.allclose(matrix_of(body.raised(power)), np.linalg.matrix_power(matrix, power))


def test_a_control():
    body, matrix = listed(6)
    found = matrix_of(body.controlled([0]))
    assert np.array_equal(found[:8, :8], matrix) and np.array_equal(found[8:, 8:], np.eye(8))


def test_it_is_a_value():
    (first, _), (again, _), (other, _) = listed(1), listed(1), listed(2)
    assert first == again != other and len({first, again, other}) == len({*map(repr, (first, again, other))}) == 2
