"""The bit order."""

import numpy as np
import pytest

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.values import registers
from pennylane_tsaikuo.values.registers import Register

THREE = Register("a", 3), Register("flag", 1), Register("b", 2)


def test_the_first_register_has_the_top_bits():
    assert registers.total_width(THREE) == 6
    assert registers.split(0b100_0_01, THREE) == (4, 0, 1)
    assert registers.describe_row(0b100_0_01, THREE) == "a=4, flag=0, b=1"
    assert registers.bit_names(THREE) == ["a[2]", "a[1]", "a[0]", "flag", "b[1]", "b[0]"]


def test_splitting_an_array_leaves_it_as_it_was():
    rows = np.array([0b111_0_00, 0b001_1_10])
    assert [part.tolist() for part in registers.split(rows, THREE)] == [[7, 1], [0, 1], [0, 2]]
    assert rows.tolist() == [56, 14]


@pytest.mark.parametrize("value", [0, 1, 6, 2**69 + 2])
def test_bits_are_written_top_first(value):
    bits = registers.to_bits(value, 70)
    assert "".join(map(str, bits)) == f"{value:070b}"
    assert registers.from_bits(bits) == value


@pytest.mark.parametrize("sample", ["101", [1, 0, 1], ["1", "0", "1"], np.array([[1.0, 0, 1]]), (True, False, True)])
def test_each_form_of_a_sample(sample):
    assert registers.read_sample(sample) == [1, 0, 1]


@pytest.mark.parametrize("sample", ["102", [1, -1], [0.5], None])
def test_what_is_no_sample(sample):
    with pytest.raises(TsaiKuoError, match="Give 0s and 1s"):
        registers.read_sample(sample)
