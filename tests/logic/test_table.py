"""Each way to make a truth table, and to read one."""

import re

import numpy as np
import pytest

from pennylane_tsaikuo import DONT_CARE, Network, TruthTable, TsaiKuoError
from pennylane_tsaikuo.logic.table import cares, real_values, table_of_network, table_of_values, without_blanks


@pytest.mark.parametrize(
    "given",
    [
        [0, 0, 0, 1, 0, 1, 1, 1],
        (bit == "1" for bit in "00010111"),
        "0001_0111",
        "0xE8",
        np.array([0, 0, 0, 1, 0, 1, 1, 1], np.uint8),
        np.array([0, 0, 0, 1, 0, 1, 1, 1], object),
    ],
    ids=["list", "generator", "bits", "hexadecimal", "array", "objects"],
)
def test_each_spelling_of_the_majority(given):
    assert TruthTable.from_values(given) == TruthTable.from_marked([3, "101", 6, 7])


def test_reading_rows():
    table = TruthTable.from_values([5, 2**70, 0, 1])
    assert (len(table), table.num_outputs, table[1], table[-1], table[np.int64(0)]) == (4, 71, 2**70, 1, 5)
    assert list(table) == np.asarray(table).tolist() == [5, 2**70, 0, 1]
    with pytest.raises(IndexError, match="Use 0 to 3"):
        table[4]


def test_the_columns_of_an_array_are_results():
    table = TruthTable.from_values(np.array([[0, 3], [1, 0]]))
    assert (list(table), table.outputs, table.returns_tuple) == ([0b011, 0b100], (("f0", 1), ("f1", 2)), True)


@pytest.mark.parametrize(
    ("given", "fill", "rows"),
    [
        ([1, 2, 3], 7, [1, 2, 3, 7]),
        ("011", 1, [0, 1, 1, 1]),
        ({"10": 3}, 0, [0, 0, 3, 0]),
        ([(1, 0), (0, 1), (0, 0)], 1, [2, 1, 0, 3]),
        ([1], 0, [1, 0]),
    ],
)
def test_filling(given, fill, rows):
    assert list(TruthTable.from_values(given, fill=fill)) == rows


def test_dont_cares_read_0_and_count_in_equality():
    table = TruthTable.from_values([3, DONT_CARE, 1], fill=DONT_CARE)
    assert (list(table), cares(table)) == ([3, 0, 1, 0], [0b0101, 0b0101])
    assert "4 don't-care bits" in repr(table)
    assert table != TruthTable.from_values([3, 0, 1, 0]) == without_blanks(table)


def test_signed_values_are_in_twos_complement():
    assert list(table_of_values([-4, -1, 0, 3], None, None, signed=True)) == [4, 7, 0, 3]


def test_a_table_remembers_its_network():
    network = Network.from_expression("a & ~b | c")
    table = table_of_network(network)
    assert (list(table), table._network) == ([0, 1, 0, 1, 1, 1, 0, 1], network)


def test_real_values():
    assert real_values([1, 0.5, True, DONT_CARE]).tolist() == [1, 0.5, 1, 0]
    with pytest.raises(TsaiKuoError, match="Row 1 of the table is nan"):
        real_values([0, float("nan")])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: TruthTable.from_values([1, 2, 3]), "Pad it to 4 rows"),
        (lambda: TruthTable.from_values({1: 1}), "Say what the other rows hold"),
        (lambda: TruthTable.from_values({1: 1, "1": 0}, fill=0), "gives a row twice"),
        (lambda: TruthTable.from_values({0, 1}), "use TruthTable.from_marked"),
        (lambda: TruthTable.from_values("a & b"), "use TruthTable.from_expression"),
        (lambda: TruthTable.from_values([0, 4], out_bits=2), "Row 1 of the table is 4"),
        (lambda: TruthTable.from_marked("101"), "is not a list of states"),
        (lambda: TruthTable.from_marked(["1", "10"]), "all of one length"),
        (lambda: TruthTable.from_marked([]), "Give bits="),
        (lambda: TruthTable.from_marked([8], bits=3), "Give bits=4 or more"),
        (lambda: TruthTable.from_marked([1], bits=27), "lambda x: x in STATES"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        make()
