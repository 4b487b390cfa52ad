"""Collecting what a function returns, a block at a time."""

import re
from fractions import Fraction

import numpy as np
import pytest

from pennylane_tsaikuo import DONT_CARE, TsaiKuoError
from pennylane_tsaikuo.values.results import Results, checked_real, checked_result, fixed_widths, raised


def collected(*blocks, out_bits=None, signed=False):
    """The rows as texts of 0, 1 and -, and the widths."""
    results = Results(5, out_bits, "Row {} is".format, signed)
    for block in blocks:
        results.add_rows(block)
    columns, blanks, widths = results.finish()
    rows = range(sum(map(len, blocks)))
    return [
        "".join("-" if b >> row & 1 else str(c >> row & 1) for c, b in zip(columns, blanks)) for row in rows
    ], widths


def test_a_later_block_widens_the_earlier_ones():
    rows, widths = collected([1] * 8, [300] * 8, [2**64] * 8)
    assert ([int(row, 2) for row in rows[::8]], widths) == ([1, 300, 2**64], [65])


def test_widening_extends_the_sign():
    assert collected([-1, 0] * 4, [-4, 3] * 4, signed=True)[0][6:10] == ["111", "000", "100", "011"]


def test_dont_cares_before_the_shape_is_known():
    rows, widths = collected([DONT_CARE] * 8, [(2, DONT_CARE), DONT_CARE, [DONT_CARE, True], (0, 0)] * 2)
    assert (rows[7:12], widths) == (["---", "10-", "---", "--1", "000"], [2, 1])


def test_nothing_but_dont_cares():
    assert collected([DONT_CARE] * 2) == (["-", "-"], [1])
    assert collected([DONT_CARE] * 2, out_bits=(2, 1)) == (["---", "---"], [2, 1])


def test_each_byte_has_eight_bits():
    assert collected([b"\x00\x01", bytearray(b"\x02\x00")])[1] == [8, 8]


@pytest.mark.parametrize("value", [np.int8(1), np.uint64(1), np.True_, np.array(1), True])
def test_numpys_numbers(value):
    assert collected([value, 0])[0] == ["1", "0"]


def test_the_bools_of_a_tuple_are_noted():
    results = Results(1, None, str)
    results.add_rows([(1, DONT_CARE, np.True_), (0, False, np.False_)])
    assert results.booleans == (1, 2)


@pytest.mark.parametrize(
    ("blocks", "options", "message"),
    [
        ([[0] * 8, [0, None]], {}, "Row 9 is None. Add the missing `return`"),
        ([[0, -1]], {}, 'Row 1 is -1. It is negative: give returns="signed"'),
        ([[0, 0.5]], {}, 'give returns="real"'),
        ([["a", "b"]], {}, "`.encode()`"),
        ([[(0, 1), (0,)]], {}, "Return a tuple of 2 values on every input"),
        ([[(0, 1)] * 8, [0]], {}, "Return the same shape on every input"),
        ([[3, 4]], {"out_bits": 2}, "Row 1 is 4. It does not fit in out_bits=2"),
        ([[-2, -3]], {"out_bits": 2, "signed": True}, "Row 1 is -3. It does not fit"),
        ([[(0, 1)]], {"out_bits": 2}, "such as out_bits=(2, 2)"),
        ([[0, 2**5000]], {}, "5001 output bits"),
    ],
)
def test_refusals_name_the_row(blocks, options, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        collected(*blocks, **options)


def test_one_row_by_itself():
    assert checked_result([True, np.int8(-2), DONT_CARE], [None, 2, 1], True, str) == [1, -2, DONT_CARE]
    with pytest.raises(TsaiKuoError, match="does not fit in out_bits=2"):
        checked_result(2, [2], True, str)


def test_fixed_widths():
    assert [fixed_widths(given, 1, False, "f") for given in (None, 3, [4])] == [[None], [3], [4]]
    with pytest.raises(TsaiKuoError, match="Give one width for each"):
        fixed_widths((1, 2), 3, True, "f")


def test_real_results():
    given = [Fraction(1, 4), np.float32(0.5), np.array(2), np.True_, DONT_CARE]
    assert [checked_real(value, str) for value in given] == [0.25, 0.5, 2, 1, 0]


@pytest.mark.parametrize("value", [float("inf"), float("nan"), 1j, 2**1024, "1", (1.0,), None])
def test_what_is_no_real_result(value):
    with pytest.raises(TsaiKuoError, match="one finite number"):
        checked_real(value, str)


def test_a_dont_care_has_no_truth_value():
    with pytest.raises(TsaiKuoError, match="neither true nor false"):
        bool(DONT_CARE)


def test_an_int_taken_for_a_list_points_to_shape():
    assert "shape=" in str(raised("f(0)", TypeError("'int' object is not iterable")))
    assert "DONT_CARE" in str(raised("f(0)", ZeroDivisionError()))
