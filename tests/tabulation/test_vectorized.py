"""Calling a function on arrays, where NumPy must not change what it means."""

import numpy as np
import pytest

from pennylane_tsaikuo import DONT_CARE, TsaiKuoError
from pennylane_tsaikuo.tabulation.row_by_row import tabulate
from pennylane_tsaikuo.tabulation.vectorized import call_on_arrays
from pennylane_tsaikuo.values.interface import Interface, Parameter

PAIR = Interface((Parameter("a", 2), Parameter("b", 2)))
WIDE = Interface((Parameter("x", 16),))


def called(function, interface=PAIR, rows=(1, 6, 11)):
    fields, is_tuple = call_on_arrays(function, interface, np.array(rows), "f")
    return [field.tolist() for field in fields], is_tuple


def tabulated(function, interface=PAIR, examples=()):
    return tabulate(function, interface, "f", None, True, False, examples, False)


@pytest.mark.parametrize(
    ("function", "fields", "is_tuple"),
    [
        (lambda a, b: a + b, [[1, 3, 5]], False),
        (lambda a, b: 7, [[7, 7, 7]], False),
        (lambda a, b: (b, 1), [[1, 2, 3], [1, 1, 1]], True),
        (lambda a, b: [a, b, a], [[0, 1, 2], [1, 2, 3], [0, 1, 2]], True),
        (lambda a, b: [int(x) ** 2 for x in b], [[1, 4, 9]], False),
    ],
)
def test_the_shapes_of_a_result(function, fields, is_tuple):
    assert called(function) == (fields, is_tuple)


@pytest.mark.parametrize("domain", [range(-1, 2), range(9, 0, -3), (2.5, 7, -1)])
def test_the_function_sees_the_domains_values_and_no_others(domain):
    given = Parameter("x", 2, domain)
    assert called(lambda x: x, Interface((given,)), range(4))[0] == [[given.decode(code) for code in range(4)]]


def test_a_block_with_no_input_or_no_value_gives_nothing():
    assert call_on_arrays(lambda x: 1 // 0, Interface((Parameter("x", 2, range(3)),)), np.array([3]), "f") is None
    assert call_on_arrays(lambda a, b: DONT_CARE, PAIR, np.arange(16), "f") is None


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda a, b: a and b, r"write & \| and np.where"),
        (lambda a, b: a[:2], r"of shape \(2,\) for 16 inputs"),
        (lambda a, b: (a > 0) + (b > 0), r"f\(a=1, b=1\) is 2 in Python, but 1"),
        (lambda a, b: (a << 63) % 7, "its ints overflow"),
    ],
)
def test_refusals(function, message):
    with pytest.raises(TsaiKuoError, match=message):
        tabulated(function)


def test_a_tilde_on_a_comparison_means_not():
    table, check = tabulated(lambda a, b: ~(a + 1 < b) & ~((a == 3) | (b == 0)))
    assert list(table) == [a + 1 >= b and a != 3 and b != 0 for a in range(4) for b in range(4)]
    assert check.how == "every input"


def test_a_function_of_the_whole_array_is_taken_and_not_called_compared():
    table, check = tabulated(lambda a, b: np.cumsum(b))
    assert list(table) == np.cumsum([0, 1, 2, 3] * 4).tolist()
    assert check.how == "sampled"


def test_a_difference_on_one_row_is_found_where_the_table_is_rare():
    with pytest.raises(TsaiKuoError, match=r"f\(x=40503\) is 0 in Python"):
        tabulated(lambda x: ((x == 40503) + (x == 40503)) % 2, WIDE)


def test_a_difference_that_the_table_hides_is_found_on_an_example():
    def hidden(x):
        return (x == 40503) + (x == 40503) == 2

    assert tabulated(hidden, WIDE)[1].how == "sampled"
    with pytest.raises(TsaiKuoError, match=r"f\(x=40503\) is 1 in Python"):
        tabulated(hidden, WIDE, [40503])
