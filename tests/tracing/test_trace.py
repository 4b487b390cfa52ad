"""The front door of tracing: how arguments come in, and results go out."""

import pickle

import numpy as np
import pytest

from pennylane_tsaikuo import DONT_CARE, TsaiKuoError, tsaikuo_oracle


def traced(function, **options):
    return pickle.loads(pickle.dumps(tsaikuo_oracle(function, method="trace", effort=0, **options)))


@pytest.mark.parametrize(
    "domain",
    [range(5), range(3, 8), range(6, 11), range(-3, 4), range(-7, -2), range(100, 108), range(9, -9, -4), (7, -2, 30)],
    ids=str,
)
def test_a_code_is_its_value_and_one_outside_the_domain_gives_0(domain):
    def shifted(x):
        return 3 * x + 1000

    assert traced(shifted, domain=domain).table == tsaikuo_oracle(shifted, domain=domain).table
    assert sorted(filter(None, traced(shifted, domain=domain).table)) == sorted(map(shifted, domain))


def test_a_domain_of_any_values_in_a_list():
    oracle = traced(lambda words: len(words[0] + words[1]), domain=["", "ab", "cde"], shape={"words": 2})
    assert list(oracle.table) == [0, 2, 3, 0, 2, 4, 5, 0, 3, 5, 6, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("function", "widths", "value"),
    [
        (lambda x: x > 3, [1], True),
        (lambda x: (x, x & 1 == 0, 0), [4, 1, 1], (9, False, 0)),
        (lambda x: [x >> 2, 5], [2, 3], (2, 5)),
        (lambda x: np.array([x, x + 1]), [4, 5], (9, 10)),
        (lambda x: np.uint8(x) & np.uint8(3), [2], 1),
        (lambda x: bytes([x, 1]), [8, 8], (9, 1)),
        (lambda x: (x, 1) if x < 8 else DONT_CARE, [3, 1], (0, 0)),
    ],
)
def test_the_shape_and_the_width_of_a_result(function, widths, value):
    oracle = traced(function, bits=4)
    assert [width for _, width in oracle.table.outputs] == widths
    assert repr(oracle(9)) == repr(value)


def test_a_signed_result_has_just_enough_bits():
    assert [traced(lambda x, k=k: x - k, bits=3, returns="signed").table.num_outputs for k in (0, 4, 5)] == [4, 3, 4]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: (x, 1) if x else x, "changes shape"),
        (lambda x: ((x, 1), 2), "is nested|flat tuple"),
        (lambda x: x or None, "Add the missing `return`"),
        (lambda x: x - 1, 'returns="signed"'),
        (lambda x: x / 2, 'returns="real"'),
    ],
)
def test_what_is_no_result(function, message):
    with pytest.raises(TsaiKuoError, match=message):
        traced(function, bits=30)


def test_a_small_real_weight_survives_beside_large_ones_that_cancel():
    oracle = traced(lambda a, b: 2.0**70 * a - 2.0**70 * a + 0.25 * b, returns="real")
    assert [oracle(a, b) for a in (0, 1) for b in (0, 1)] == [0, 0.25, 0, 0.25]
