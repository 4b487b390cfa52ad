"""The helpers behind every refusal, and the limits at their edges."""

import numpy as np
import pytest

from pennylane_tsaikuo import TsaiKuoError, limits
from pennylane_tsaikuo.errors import InternalFault, brief, internal_fault, one_of, warn, whole_number


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2**128 - 1, str(2**128 - 1)),
        (10**9000, "an integer of 29898 bits"),
        (-(2**200), "a negative integer of 201 bits"),
    ],
    ids=range(3),
)
def test_a_huge_int_is_described(value, text):
    assert brief(value) == text


def test_a_long_repr_is_cut():
    text = brief(list(range(1000)))
    assert len(text) == 80 and text.endswith("...")


def test_a_whole_number_becomes_a_plain_int():
    assert type(whole_number(np.uint8(3), "effort")) is int


@pytest.mark.parametrize("value", [True, 1.0, "1", None, 0])
def test_what_is_no_whole_number(value):
    with pytest.raises(TsaiKuoError, match=r"bits is .*at least 1"):
        whole_number(value, "bits", 1)


@pytest.mark.parametrize("value", ["CNOT", None, ["cnot"]])
def test_a_bad_choice_lists_the_good_ones(value):
    with pytest.raises(TsaiKuoError, match="Use one of 'mcx', 'cnot'"):
        one_of(value, "to", {"mcx": 0, "cnot": 1})


def test_a_warning_points_at_the_caller():
    with pytest.warns(UserWarning, match="Look") as caught:
        warn("Look")
    assert caught[0].filename == __file__


def test_a_fault_of_ours_is_a_refusal_that_says_so():
    fault = internal_fault("It failed")
    assert isinstance(fault, InternalFault) and isinstance(fault, ValueError)
    assert str(fault).startswith("It failed. This is a fault in pennylane_tsaikuo")


@pytest.mark.parametrize(
    ("check", "most"),
    [
        (lambda size: limits.check_table_size(size, 1, "f"), 26),
        (lambda size: limits.check_table_size(4, size, "f"), 4096),
        (lambda size: limits.check_table_size(26, size, "f"), 32),
        (lambda size: limits.check_network_size(size, 1, "f"), 16_384),
        (lambda size: limits.check_network_size(1, size, "f"), 16_384),
        (lambda size: limits.check_phase_bits("f", size), 32),
        (limits.check_gate_count, 2_000_000),
        (limits.check_cnot_count, 4_000_000),
    ],
)
def test_a_limit_is_allowed_and_one_more_is_refused_with_the_limit(check, most):
    check(most)
    with pytest.raises(TsaiKuoError, match=f"is ({most}|{most:,})"):
        check(most + 1)
