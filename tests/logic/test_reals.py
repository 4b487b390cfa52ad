"""Which real costs floats can hold."""

import numpy as np
import pytest

from pennylane_tsaikuo.logic.reals import lost_value, lost_weight


@pytest.mark.parametrize(
    ("values", "lost"),
    [
        ([0, 0, 0, 0], None),
        ([0.37, 1e6, -2.5, 0], None),
        ([1e-20, 3e-20, 2e-20, 0], None),
        ([0, 1e18, 0, 1e18], None),
        ([5.5, 1e18, -0.25, 0], -0.25),
    ],
)
def test_the_smallest_value_that_a_table_loses(values, lost):
    assert lost_value(np.array(values, float)) == lost


@pytest.mark.parametrize(
    ("summands", "is_exact_enough", "lost"),
    [
        ((), False, None),
        (((2, 0.5), (4, 1e6)), False, None),
        (((2, 0.5), (4, 1e18)), True, 0.5),
        (((2, 0.5), (4, 1e18), (4, -1e18)), False, None),
        (((2, 1), (4, 2**40)), True, None),
        (((2, 1), (4, 2**40)), False, 1),
    ],
)
def test_the_smallest_weight_that_a_sum_loses(summands, is_exact_enough, lost):
    assert lost_weight(summands, is_exact_enough) == lost
