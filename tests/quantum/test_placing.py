"""An operation on the user's wires and within their budget, and the gates that it then gives."""

import pennylane as qml
import pytest
from wide import run_flips

from pennylane_tsaikuo import Network, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.quantum.emitting import WorkWire, gates_of, missing_wires
from pennylane_tsaikuo.quantum.operations import TsaiKuoOracle, TsaiKuoPhase
from pennylane_tsaikuo.quantum.placing import inputs_placed, operation, supply
from pennylane_tsaikuo.routes.route import Form

FORMULA = "(a | b) & (c | d) & (a | e) & (b | ~c)"


@pytest.fixture(scope="module")
def route():
    return tsaikuo_oracle(Network.from_expression(FORMULA), effort=0)._route


@pytest.fixture(scope="module")
def less():
    return tsaikuo_oracle(lambda a, b: a < b, bits={"a": 2, "b": 1}, effort=0)._route


def test_each_form_has_its_operation_and_its_wires(less):
    for form, wires in ((Form.ORACLE, list("wxyz")), (Form.PHASE, [2, 0, 1])):
        op = operation(less, form, wires, None, "borrowed")
        assert isinstance(op, TsaiKuoOracle) and op.wires.tolist() == wires


def test_a_dict_of_registers_is_read_by_name_and_its_work_wires_are_zeroed(less):
    op = operation(less, Form.ORACLE, {"work": [9], "f": [0], "b": ["b"], "a": [5, 4]}, None, "borrowed")
    assert op.wires.tolist() == [5, 4, "b", 0, 9] and op.hyperparameters["zeroed"]


def test_work_wires_that_are_given_take_the_place_of_the_dicts(less):
    op = operation(less, Form.PHASE, {"a": [0, 1], "b": [2], "f": [3], "work": [9]}, [7], "borrowed")
    assert op.wires.tolist() == [0, 1, 2, 7] and not op.hyperparameters["zeroed"]


def test_an_angle_is_the_operations_parameter(less):
    op = operation(less, Form.ANGLE, range(3), None, "borrowed", 0.25)
    assert isinstance(op, TsaiKuoPhase) and op.data == (0.25,) and op.wires.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("wires", "message"),
    [
        ({"a": [0, 1], "f": [3]}, r"wires has no \['b'\].*registers\(\)"),
        ({"a": [0], "b": [2], "f": [3]}, r"wires\['a'\] is \[0\]. Give it 2 wires"),
    ],
)
def test_a_dict_that_does_not_fit(less, wires, message):
    with pytest.raises(TsaiKuoError, match=message):
        operation(less, Form.ORACLE, wires, None, "borrowed")


def test_the_inputs_alone_need_no_result(less):
    assert list(inputs_placed(less, {"a": [3, 2], "b": [1]}, None, "borrowed").own) == [3, 2, 1]
    with pytest.raises(TsaiKuoError, match="its inputs alone"):
        inputs_placed(less, range(4), None, "borrowed")


@pytest.mark.parametrize(("work", "kind", "got"), [([], "zeroed", "none"), (range(6, 20), "borrowed", "14 borrowed")])
def test_a_budget_that_is_too_small_says_what_is_enough(route, work, kind, got):
    least = route.least(Form.ORACLE)
    with pytest.raises(TsaiKuoError, match=f"at least {least} zeroed work wires here, but got {got}"):
        operation(route, Form.ORACLE, range(6), work, kind)
    assert len(operation(route, Form.ORACLE, range(6), range(6, 6 + least), "zeroed").wires) == 6 + least


def test_a_supply_is_a_number_or_some_wires_and_by_default_the_least(route):
    least = route.least(Form.ORACLE)
    assert [supply(route, Form.ORACLE, given) for given in (None, 9, range(3, 12), list("stuvwxyz"))] == [
        least,
        9,
        9,
        8,
    ]
    with pytest.raises(TsaiKuoError, match=f"Give {least} or more, not 0"):
        supply(route, Form.ORACLE, 0)
    for wrong in ("many", 2.5, -1):
        with pytest.raises(TsaiKuoError, match="work_wires"):
            supply(route, Form.ORACLE, wrong)


@pytest.mark.parametrize("to", ["mcx", "temporary_and"])
def test_gates_lie_on_the_labels_that_are_given(route, to):
    body = route.body(Form.ORACLE, 4)
    gates = gates_of(body, to, [5, 4, 3, 2, 1, 0], [6, 7, 8, 9], [])
    rows = [[0, *(row >> place & 1 for place in range(5)), 0, 0, 0, 0] for row in range(32)]
    for (_, e, d, c, b, a, *work), end in zip(rows, run_flips(gates, rows)[0]):
        assert end == [(a | b) & (c | d) & (a | e) & (b | 1 - c), e, d, c, b, a, *work]


def test_missing_wires_are_allocated_round_the_gates(route):
    body = route.body(Form.ORACLE, 0)
    assert missing_wires(body, body.least - 1) == body.least > 0 == missing_wires(body, body.least)
    start, *gates, end = gates_of(body, "cnot", range(6), [], [])
    assert isinstance(start, qml.allocation.Allocate) and isinstance(end, qml.allocation.Deallocate)
    assert len(start.wires) == body.least and all(isinstance(wire, WorkWire) for wire in start.wires)
    assert {wire for gate in gates for wire in gate.wires} == {*range(6), *start.wires} and end.wires == start.wires
