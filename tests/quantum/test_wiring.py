"""The labels that a user gives, and what a transform must keep of a tape's wires."""

import re

import numpy as np
import pennylane as qml
import pytest

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.quantum.operations import checked_angle
from pennylane_tsaikuo.quantum.transforms.tapes import TapeWires
from pennylane_tsaikuo.quantum.wiring import Placed, placed

LESS = tsaikuo_oracle(lambda a, b: a < b, bits=2, effort=0)


def test_an_empty_list_of_work_wires_is_a_budget_and_none_is_not():
    assert placed("f", 2, "", np.arange(2), None, "zeroed") == Placed([0, 1], [], True, False)
    assert placed("f", 1, "", "ab", [], "borrowed") == Placed(["ab"], [], False, True)


@pytest.mark.parametrize(
    ("wires", "work_wires", "message"),
    [
        ([0], None, "acts on 2 wires here (its roles), but got 1"),
        ([0, 0], None, "Give distinct labels"),
        ({0, 1}, None, "is a set, which has no order"),
        ([[0], [1]], None, "is not usable"),
        ([0, 1], [2, 1], "work_wires [1] are among f's own wires"),
    ],
)
def test_bad_labels(wires, work_wires, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        placed("f", 2, "its roles", wires, work_wires, "zeroed")


def test_a_dict_of_wires_is_read_by_name_and_its_work_wires_are_zeroed():
    op = LESS(wires={"work": [9], "f": 4, "b": [2, 3], "a": [1, 0], "other": [7]})
    assert (op.wires.tolist(), op.hyperparameters["zeroed"]) == ([1, 0, 2, 3, 4, 9], True)


@pytest.mark.parametrize(
    ("wires", "message"),
    [({"a": [0, 1], "f": 4}, "has no ['b']"), ({"a": [0], "b": [1, 2, 3], "f": 4}, "Give it 2 wires")],
)
def test_a_bad_dict_of_wires(wires, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        LESS(wires=wires)


def test_integer_angles_become_floats_that_can_be_negated():
    assert (-checked_angle(np.array([1, 2], np.uint8))).tolist() == [-1.0, -2.0]
    assert checked_angle([0.5, 1.5]).tolist() == [0.5, 1.5]


@pytest.mark.parametrize("angle", [1j, "pi", np.ones((2, 2)), range(3), True])
def test_what_is_no_angle(angle):
    with pytest.raises(TsaiKuoError, match="Give a real number"):
        checked_angle(angle)


@pytest.mark.parametrize(
    ("measurement", "are_fixed", "idle"), [(qml.probs(wires=[5, 1]), False, (2, 5)), (qml.state(), True, (2,))]
)
def test_which_wires_may_be_borrowed(measurement, are_fixed, idle):
    wires = TapeWires(qml.tape.QuantumScript([qml.CNOT([1, 0]), qml.H(2)], [measurement]))
    assert (wires.are_fixed, wires.may_use(9), wires.idle([0, 1])) == (are_fixed, not are_fixed, idle)
