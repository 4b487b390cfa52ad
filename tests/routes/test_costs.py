"""How costs are shown and compared."""

from dataclasses import replace

import pytest

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.routes.costs import is_cheaper


@pytest.fixture(scope="module")
def toffoli():
    return tsaikuo_oracle("0001").costs()


def test_each_figure_stands_under_its_target(toffoli):
    parts = dict(part.split(": ") for part in str(toffoli).removeprefix("3 qubits (0 work). ").split("; "))
    assert parts == {
        "cnot": f"6 CNOTs, depth {toffoli.depth}",
        "clifford_t": "7 T",
        "temporary_and": "1 Toffolis, depth 1",
        "mcx": "1 Toffolis",
    }


def test_what_has_no_circuit_says_so():
    costs = tsaikuo_oracle("00000001").costs()
    assert (costs.t, costs.measured_toffolis, costs.toffoli_depth, costs.toffolis) == (None, None, None, 3)
    assert "clifford_t: no exact T count; temporary_and: no circuit" in repr(costs)


@pytest.mark.parametrize(
    ("change", "is_gain"),
    [
        ({}, False),
        ({"cnots": 5, "t": 99}, True),
        ({"t": 4}, True),
        ({"measured_toffolis": 0}, True),
        ({"toffolis": 0, "qubits": 1}, False),
        ({"t": None}, False),
    ],
)
def test_a_step_of_the_tradeoff_gains_in_some_count(toffoli, change, is_gain):
    assert is_cheaper(replace(toffoli, **change), toffoli, by_depth=False) == is_gain


def test_having_a_circuit_is_a_gain(toffoli):
    assert is_cheaper(toffoli, replace(toffoli, t=None), by_depth=False)
