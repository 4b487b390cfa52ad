"""From samples, batches and counts to values."""

import numpy as np
import pytest

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.values.decoding import decoded


def read(samples):
    """Wires 3 and 1 of five."""
    return decoded(samples, [3, 1], lambda: 5, "output wires", lambda value: value)


@pytest.mark.parametrize(
    ("samples", "values"),
    [
        ([1, 0], 2),
        ("00010", 2),
        (["0", "1"], 1),
        (["01", "11"], [1, 3]),
        (np.array([[0, 1, 0, 0, 0], [1, 1, 1, 1, 1]]), [1, 3]),
        (np.ones((2, 1, 2), int), [[3], [3]]),
        ([{"01": 1}, {"10": 2}], [{1: 1}, {2: 2}]),
    ],
)
def test_the_shape_of_the_samples_is_kept(samples, values):
    assert read(samples) == values


def test_counts_of_equal_values_are_added_as_plain_ints():
    counts = read({"01000": np.int64(3), "11100": np.array(4), "00000": 1})
    assert counts == {1: 7, 0: 1}
    assert type(counts[1]) is int


def test_a_sample_of_just_those_wires_needs_no_layout():
    assert decoded([1, 1], [0, 1], lambda: 1 // 0, "input wires", bin) == "0b11"


@pytest.mark.parametrize(
    ("samples", "message"),
    [([1, 0, 1], "has 3 bits. Measure the 2 output wires, or all its own 5"), ([[1, 0], [1]], "differ in length")],
)
def test_refusals(samples, message):
    with pytest.raises(TsaiKuoError, match=message):
        read(samples)
