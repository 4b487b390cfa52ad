"""A table's route: which circuits it finds, when, and when a traced one may compete."""

import pytest

from pennylane_tsaikuo import DONT_CARE, TruthTable, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.routes.bodies.from_table import TableCircuit, TableRotation
from pennylane_tsaikuo.routes.bodies.repertoire import Repertoire
from pennylane_tsaikuo.routes.route import Form


def route_of(source, **options):
    return tsaikuo_oracle(source, effort=0, **options)._route


def test_nothing_is_searched_or_traced_until_it_is_needed():
    route = route_of(lambda a, b: a < b, bits=2)
    assert (route.found, route.traced, route.progress_so_far(), route.least(Form.ORACLE)) == ({}, None, None, 0)
    assert isinstance(route.body(Form.PHASE, 0), TableCircuit) and list(route.found) == [Form.PHASE]
    assert route.traced is None and route.solutions() == 6


def test_on_zeroed_wires_a_trace_competes_with_the_tables_own_circuit():
    route = route_of(lambda a, b: a < b, bits=2)
    body = route.body(Form.ORACLE, 5)
    assert isinstance(body, Repertoire) and body.rival == route.body(Form.ORACLE, 0) and body.least == 0
    assert route.why_not_traced() is None and not route.is_dropped


def test_a_wide_table_that_cannot_win_is_not_searched():
    route = route_of(lambda a, b: a + b, bits=6)
    assert route.body(Form.ORACLE, 20).rival is None and not route.found


def test_a_plain_table_competes_as_one_lookup_if_it_is_wide_enough():
    narrow, wide = (route_of(TruthTable.from_values([x * x % 7 for x in range(2**m)])) for m in (4, 5))
    assert isinstance(narrow.body(Form.ORACLE, 9), TableCircuit) and isinstance(wide.body(Form.ORACLE, 9), Repertoire)
    assert "no function" in wide.why_not_traced() and not wide.is_dropped


def test_a_search_marks_no_dont_care_and_shares_the_phase_where_there_is_none():
    whole, partial = route_of("00010111"), route_of("000-0111")
    assert whole.find(Form.MARKS) is whole.find(Form.PHASE)
    assert partial.body(Form.MARKS, 0).shuffle().signs.tolist() == [1, 1, 1, 1, 1, -1, -1, -1]
    assert partial.problem(Form.PHASE).table.blanks != partial.problem(Form.MARKS).table.blanks


def test_values_have_the_functions_own_types_and_dont_cares():
    route = route_of(lambda x: DONT_CARE if x == 3 else (x > 0, -x, DONT_CARE if x else 1), bits=2, returns="signed")
    assert [route.value(row) for row in range(4)] == [
        (False, 0, 1),
        (True, -1, DONT_CARE),
        (True, -2, DONT_CARE),
        DONT_CARE,
    ]
    assert type(route.value(1)[0]) is bool


def test_a_signed_value_has_its_sign_in_its_spectrum_and_its_phase():
    route = route_of(lambda x: x - 2, bits=2, returns="signed")
    assert route.spectrum() == {0: -0.5, 0b01: -0.5, 0b10: -1.0}
    assert isinstance(body := route.body(Form.ANGLE, 0), TableRotation) and body.values().tolist() == [-2, -1, 0, 1]


def test_a_depth_is_searched_for_by_its_cnots():
    assert route_of("0110", objective="depth").problem(Form.ORACLE).objective == "cnots"


@pytest.mark.parametrize("form", [Form.PHASE, Form.MARKS])
def test_only_one_bit_can_mark(form):
    route = route_of(lambda x: x, bits=2)
    route.check_form(Form.ANGLE)
    with pytest.raises(TsaiKuoError, match="2 output bits, and marking states needs one"):
        route.check_form(form)
