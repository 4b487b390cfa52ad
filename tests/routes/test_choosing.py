"""Which route a source takes, and when a trace competes with a table."""

import pytest

from pennylane_tsaikuo import DONT_CARE, Network, TruthTable, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.circuits.job import Action
from pennylane_tsaikuo.oracle import route_of
from pennylane_tsaikuo.routes.route import Form
from pennylane_tsaikuo.routes.tabulated import Tabulated
from pennylane_tsaikuo.routes.traced import Traced

FORMULA = "a & b | c"


def route(source, **options):
    return route_of(tsaikuo_oracle(source, effort=0, **options))


@pytest.mark.parametrize(
    ("source", "options", "kind"),
    [
        (lambda x: x > 2, {"bits": 8}, Tabulated),
        (lambda x: x > 2, {"bits": 8, "method": "trace"}, Traced),
        (lambda x: x > 2, {"bits": 27}, Traced),
        (TruthTable.from_expression(FORMULA), {}, Tabulated),
        (TruthTable.from_expression(FORMULA), {"method": "trace"}, Traced),
        (Network.from_expression(FORMULA), {}, Traced),
        (Network.from_expression(FORMULA), {"method": "esop"}, Tabulated),
    ],
)
def test_the_route(source, options, kind):
    assert type(route(source, **options)) is kind


def test_a_real_cost_is_tabulated_only_if_it_is_no_polynomial():
    assert route(lambda a, b: 0.5 * a * b, bits=4, returns="real").values is None
    assert route(lambda x: x**0.5, bits=8, returns="real").values.tolist() == [x**0.5 for x in range(256)]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ([0, 1], {"method": "trace"}, "this is a plain table"),
        (lambda x: x > 2, {"bits": 27, "method": "esop"}, "needs a table"),
        (lambda x: 0.5 * x, {"returns": "real", "preserve": 0}, "Drop preserve and out_bits"),
    ],
)
def test_refusals(source, options, message):
    with pytest.raises(TsaiKuoError, match=message):
        route(source, **options)


@pytest.mark.parametrize(
    ("source", "options", "reason"),
    [
        (lambda a, b: a < b, {}, None),
        (lambda a, b: a < b, {"method": "esop"}, "method='esop' was asked for"),
        (lambda a, b: a < b, {"preserve": 0}, "or garbage"),
        (lambda a, b: a < b if a else DONT_CARE, {}, "With don't-cares"),
        ([0, 1, 1, 0], {}, "no function to trace"),
    ],
)
def test_why_a_table_has_no_traced_rival(source, options, reason):
    found = route(source, bits=2, **options).why_not_traced()
    assert found is None if reason is None else reason in found


@pytest.mark.parametrize(
    ("options", "action"),
    [({}, Action.XOR), ({"xor": False}, Action.WRITE), ({"preserve": "a"}, Action.IN_PLACE)],
)
def test_the_action_of_each_form(options, action):
    made = route(lambda a, b: a ^ b, **options)
    assert [made.action(form) for form in Form] == [action, Action.SIGN, Action.SIGN, Action.TURN]


def test_a_taken_name_gets_an_underscore():
    sizes = route(lambda f, work: f + work, bits=2).register_sizes(4)
    assert sizes == {"f": 2, "work": 2, "f_": 3, "work_": 4}
