"""How an oracle shows itself."""

import pytest

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.oracle import route_of
from pennylane_tsaikuo.routes import summary


def both(a, b):
    return a & b


@pytest.mark.parametrize(
    ("options", "roles", "before", "after"),
    [
        ({}, "2 for inputs, then 1 for outputs", "a b f 0", "a b f 0"),
        ({"xor": False}, "2 for inputs, then 1 starting at 0", "a b 0 0", "a b f 0"),
        ({"preserve": "b"}, "2 for inputs, then 1 starting at 0", "a b 0 0", "f b garbage 0"),
    ],
)
def test_what_the_wires_hold(options, roles, before, after):
    route = route_of(tsaikuo_oracle(both, **options))
    assert summary.wire_roles(route.layout) == roles
    assert summary.wire_names(route, work=1) == (before.split(), after.split())
    assert summary.wire_names(route, phase=True) == (["a", "b"], ["a", "b"])


@pytest.mark.parametrize(
    ("function", "options", "text"),
    [
        (both, {"bits": 2}, "both(a:2, b:2) -> f:2 on 6 wires (XOR)"),
        (both, {"domain": range(-2, 2), "returns": "signed"}, "b in range(-2, 2)) -> signed f:2 on 6 wires"),
        (lambda grid: grid[0], {"shape": {"grid": (2, 3)}}, "lambda(grid[2][3]) -> f0, f1, f2 on 9 wires"),
        (lambda x: [x] * 10, {"preserve": 0}, "f7, 2 more on 10 wires (in place, 0 preserved, 0 garbage)"),
        (lambda x: x / 2, {"returns": "real"}, "lambda(x) -> real, a cost on 1 wires"),
    ],
)
def test_the_headline(function, options, text):
    assert text in summary.as_text(route_of(tsaikuo_oracle(function, **options)))


def test_the_headline_says_what_has_been_found():
    oracle = tsaikuo_oracle(both, method="esop")
    assert repr(oracle).endswith("circuit found on first use>")
    assert len(oracle.circuit.gates) == 1
    assert repr(oracle).endswith("1 gates by 'esop'>")


def test_a_notebook_shows_only_rows_in_the_domain():
    html = summary.as_html(route_of(tsaikuo_oracle(lambda x: x > 1, domain=[5, 1, 2])))
    assert html.count("<td>x=") == 3 and "<td>x=1</td><td>False</td>" in html
