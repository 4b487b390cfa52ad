"""Calling a function on every input."""

import sys

import pytest

from pennylane_tsaikuo import DONT_CARE, TsaiKuoError
from pennylane_tsaikuo.tabulation import row_by_row
from pennylane_tsaikuo.values.interface import Interface, Parameter

PAIR = Interface((Parameter("a", 3), Parameter("b", 4)))
DICE = Interface((Parameter("dice", 3, range(1, 7), (2,)),))


def tabulated(function, interface=PAIR, vectorized=False, in_place=False):
    return row_by_row.tabulate(function, interface, "f", None, vectorized, in_place, (), False)


@pytest.fixture(params=[8, 2**16], ids=["many blocks", "one block"])
def blocks(request, monkeypatch):
    monkeypatch.setattr(row_by_row, "BLOCK_ROWS", request.param)


def test_each_input_is_called_once_and_in_order(blocks):
    calls = []
    table, check = tabulated(lambda a, b: calls.append((a, b)) or a * b)
    assert calls == [(a, b) for a in range(8) for b in range(16)]
    assert list(table) == [a * b for a, b in calls]
    assert (check.how, check.rows) == ("every input", 128)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("in_place", [False, True])
def test_a_code_outside_the_domain_is_0_or_in_place_a_dont_care(blocks, vectorized, in_place):
    table, check = tabulated(lambda dice: 60 // dice[0] + dice[1], DICE, vectorized, in_place)
    inside = {8 * a + b: 60 // a + b for a in range(1, 7) for b in range(1, 7)}
    assert list(table) == [inside.get(row, 0) for row in range(64)]
    assert table.blanks[0] == in_place * sum(1 << row for row in range(64) if row not in inside)
    assert check.rows == 36


def test_the_users_own_dont_cares_stay_inside_a_domain():
    table, _ = tabulated(lambda dice: DONT_CARE if dice == [2, 3] else 1, DICE)
    assert table.blanks == (1 << 0o23,)


@pytest.mark.parametrize(
    "stop", [lambda: 1 // 0, lambda: next(iter(())), sys.exit], ids=["an error", "StopIteration", "an exit"]
)
def test_a_function_that_stops_is_refused_with_its_input(blocks, stop):
    with pytest.raises(TsaiKuoError, match=r"f\(a=5, b=11\) raised"):
        tabulated(lambda a, b: stop() if (a, b) == (5, 11) else 0)


def test_a_huge_result_is_refused_before_the_rest_are_made():
    calls = []
    with pytest.raises(TsaiKuoError, match=r"The result of f\(a=0, b=1\) has 5001 output bits"):
        tabulated(lambda a, b: calls.append(b) or b << 5000)
    assert len(calls) <= 8


@pytest.mark.parametrize("vectorized", [False, True])
def test_real_costs(blocks, vectorized):
    values, _ = row_by_row.tabulate_reals(lambda dice: dice[0] / dice[1], DICE, "f", vectorized, (), False)
    assert values.tolist() == [a / b if 0 < a < 7 and 0 < b < 7 else 0 for a in range(8) for b in range(8)]
