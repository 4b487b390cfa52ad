"""A circuit against its table: each fault is named, with an input that shows it."""

import numpy as np
import pytest

from pennylane_tsaikuo import TruthTable
from pennylane_tsaikuo.checking.established import Check, on_rows
from pennylane_tsaikuo.checking.table_to_circuit import find_fault, find_rotation_fault
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate, Rotation
from pennylane_tsaikuo.circuits.embedding import layout_on

AND = TruthTable.from_expression("a & b")
TOFFOLI = Gate(0b110, 0, 0b001)
XOR, WRITTEN = (layout_on(3, 2, 1, (0, 1), xor) for xor in (True, False))


def fault(*gates, table=AND, layout=XOR):
    return find_fault(Circuit(3 if layout else 2, gates), table, layout)


def test_right_circuits():
    assert fault(TOFFOLI) is fault(Gate(0b11, 0, 0), layout=None) is None


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ((), "output bit 0 is wrong on a=1, b=1"),
        ((Gate(0b100, 0, 0b001),), "output bit 0 is wrong on a=1, b=0"),
        ((TOFFOLI, Gate(0b001, 0, 0b010)), "it changes input wire 1 on a=1, b=1"),
        ((Gate(0b110, 0b010, 0b001),), "is not a gate"),
        ((Gate(0b111, 0, 0b001),), "is not a gate"),
        ((Gate(0b100, 0, 0b011),), "is not a gate"),
        ((Gate(0b1000, 0, 0b001),), "is not a gate"),
        ((TOFFOLI, Gate(0b110, 0, 0)), "is not a gate"),
    ],
)
def test_wrong_circuits(gates, message):
    assert message in fault(*gates)


def test_an_xor_oracle_must_be_right_on_every_y():
    right_from_0 = Gate(0b001, 0, 0b100), TOFFOLI
    assert fault(*right_from_0, layout=WRITTEN) is None
    assert "start at a y other than 0" in fault(*right_from_0)


def test_a_dont_care_may_be_anything():
    assert fault(Gate(0b100, 0, 0b001), table=TruthTable.from_values("00-1")) is None


def test_the_wrong_shape():
    assert find_fault(Circuit(4, ()), AND, XOR) == "it has 4 wires, not 3"
    assert fault(table=TruthTable.from_values(range(4)), layout=None) == "a phase oracle has one output"


def test_a_rotation():
    rotation = Rotation(2, (((0b10, 0), 2), ((0b11, 0), -1)))
    assert find_rotation_fault(rotation, np.array([0, 0, 2, 1]), AND.inputs) is None
    assert find_rotation_fault(rotation, np.array([0, 0, 2, 2]), AND.inputs) == "the phase is wrong on a=1, b=1"


def test_a_sample_is_called_a_sample():
    assert [str(on_rows(rows, 4096)) for rows in (4095, 4096)] == [
        "sampled (4,095 inputs)",
        "every input (4,096 inputs)",
    ]
    assert str(Check("proved", 2**100, "by parts")) == "proved (2^100 inputs; by parts)"
