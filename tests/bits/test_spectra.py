"""The butterfly transforms, against their matrices."""

import numpy as np
import pytest

from pennylane_tsaikuo.bits import spectra

sizes = pytest.mark.parametrize("size", [1, 32, 256])


@sizes
def test_the_walsh_transform(size):
    values = np.random.default_rng(0).integers(-9, 9, size)
    signs = np.array([[(-1) ** (a & b).bit_count() for a in range(size)] for b in range(size)])
    assert np.array_equal(spectra.walsh(values), signs @ values)


@sizes
def test_a_polynomial_and_its_values(size):
    values = np.random.default_rng(0).integers(-9, 9, size)
    subsets = np.array([[a & b == a for a in range(size)] for b in range(size)])
    assert np.array_equal(spectra.subset_sums(values), subsets @ values)
    assert np.array_equal(spectra.polynomial(subsets @ values), values)


@pytest.mark.parametrize("transform", [spectra.walsh, spectra.subset_sums, spectra.polynomial])
def test_each_row_is_transformed_by_itself_and_the_input_is_kept(transform):
    values = np.random.default_rng(0).integers(-9, 9, (256, 3)).T
    before = values.copy()
    assert np.array_equal(transform(values), [transform(row) for row in before])
    assert np.array_equal(values, before)
