"""What a report says of a circuit that is given by hand, and of a traced one."""

import pytest

from pennylane_tsaikuo import Network, TruthTable, tsaikuo_oracle
from pennylane_tsaikuo.checking.established import EVERY_INPUT
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.limits import TooLong
from pennylane_tsaikuo.routes import report
from pennylane_tsaikuo.routes.report import Report
from pennylane_tsaikuo.synthesis.problem import Bound, Problem
from pennylane_tsaikuo.synthesis.search import Found

TOFFOLI, CNOT = Gate(0b110, 0, 0b001), Gate(0b100, 0, 0b010)


def reported(gates, objective="toffolis", bound=None):
    table = TruthTable.from_values("0001")
    problem = Problem(table, plan_layout(table, (0, 1), True), objective)
    return Report(problem, Found(Circuit(3, tuple(gates)), "by hand", bound))


def test_the_counts():
    found = reported([CNOT, CNOT, TOFFOLI, TOFFOLI, TOFFOLI])
    assert (found.gates, found.toffolis, found.method, found.cost) == (5, 3, "by hand", "toffolis")
    assert reported([TOFFOLI]).cnots == 6


def test_optimal_is_said_only_where_the_cost_meets_a_bound():
    best, longer = reported([TOFFOLI]), reported([TOFFOLI] * 3)
    assert best.optimal and best.lower_bound == longer.lower_bound == 1 and not longer.optimal
    assert repr(best) == "1 gates on 3 wires by 'by hand', 6 CNOTs; optimal (toffolis)"
    assert "not proven optimal, lower bound 1 (toffolis)" in repr(longer)


def test_a_methods_own_bound_says_which_cost_it_is_of():
    found = reported([TOFFOLI], "cnots", Bound("gates", 1))
    assert (found.cost, found.optimal) == ("gates", True) and not reported([TOFFOLI], "cnots").optimal


def test_a_circuit_that_is_too_long_to_lower_still_has_a_report(monkeypatch):
    def refuse(*_):
        raise TooLong("It is too long.")

    monkeypatch.setattr(report, "cost", refuse)
    assert repr(reported([TOFFOLI])) == "1 gates on 3 wires by 'by hand'. It is too long."


def test_a_table_is_checked_on_every_input_at_each_link():
    found = reported([TOFFOLI])
    assert [check[:2] for check in found.checked[:2]] == [(EVERY_INPUT, 4)] * 2 and "no function" in found.trace
    assert [line.partition(":")[0] for line in repr(found.checked).splitlines()] == [
        "Python to network",
        "network to circuit",
        "circuit to elementary gates",
    ]


@pytest.mark.parametrize("objective", ["cnots", "toffolis"])
def test_a_traced_circuit_is_counted_on_its_least_wires_and_never_called_optimal(objective):
    oracle = tsaikuo_oracle(Network.from_expression("(a | b) & (c | d) & (a | e)"), effort=0, objective=objective)
    found = oracle.report
    assert (found.method, found.trace, found.cost, found.optimal) == ("trace", "used", objective, False)
    assert found.cnots == oracle.costs().cnots and found.gates == len(oracle.circuit.gates)
    assert f"6 wires and {oracle.min_work_wires} work wires" in repr(found)
