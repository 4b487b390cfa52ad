"""A trace is held against a Python that has since been made to differ from it; and a comparison is probed."""

import operator

import pytest

from pennylane_tsaikuo.checking.witness import probing
from pennylane_tsaikuo.checking.witness.comparing import Witness
from pennylane_tsaikuo.checking.witness.probing import wrong_comparison
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.nodes import FALSE
from pennylane_tsaikuo.tracing.trace import trace
from pennylane_tsaikuo.values.interface import Interface, Parameter

WIDE = Interface((Parameter("x", 64),))
ROWS = [0x0123456789ABCDEF, 2**64 - 1, 6, 0]
SECRET = 0x5EC2E7A1_5EC2E7A1


def witness(function, **later):
    """`later` are the globals that Python has, but that the trace had not."""
    state = trace(function, WIDE, "f", Builder(64)).state

    def run(row):
        before = {name: globals()[name] for name in later}
        globals().update(later)
        try:
            function(row)
        finally:
            globals().update(before)

    return Witness(state, run)


STEP, TURNS, LOADS = 3, 2, [0, 0]


def rare(x):
    loads = list(LOADS)
    for turn in range(TURNS):
        loads[turn % 2] += (x >> turn & 7) * STEP
    return all(load > 99 for load in loads) and x == SECRET


def test_a_right_trace_has_no_difference_and_many_values():
    found = witness(rare)
    assert found.first_difference(ROWS) is None and found.compared > 20 * len(ROWS)


@pytest.mark.parametrize(
    ("later", "line", "what"),
    [
        ({"STEP": 4}, 3, "the trace has 3 for `STEP`, and Python 4"),
        ({"STEP": 3.0}, 3, "the trace has 3 for `STEP`, and Python 3.0"),
        ({"TURNS": 1}, 2, "the trace has 2 for `TURNS`, and Python 1"),
        ({"LOADS": [0, False]}, 1, "the trace has [0, 0] for `LOADS`, and Python [0, False]"),
        ({"LOADS": (0, 0)}, 1, "the trace has [0, 0] for `LOADS`, and Python (0, 0)"),
    ],
)
def test_a_difference_that_no_result_shows_is_named_with_its_line(later, line, what):
    assert witness(rare, **later).first_difference(ROWS) == (
        ROWS[0],
        (__file__, rare.__code__.co_firstlineno + line),
        what,
    )


def on_one_side(x):
    return x * STEP if x & 1 else 0


def test_a_value_is_compared_only_on_the_rows_that_come_to_it():
    found = witness(on_one_side, STEP=5)
    assert found.first_difference([6, 0]) is None and found.unreached > 0
    assert found.first_difference([6, 7, 9]).row == 7 and found.unreached == 0


def key_of(value):
    return value * STEP


def test_a_call_that_python_makes_in_its_own_order_is_matched_by_its_arguments():
    def function(x):
        return sorted([x & 3, x >> 2 & 3], key=key_of)[0]

    assert witness(function).first_difference(ROWS) is None
    assert "`STEP`" in witness(function, STEP=2).first_difference(ROWS).what


def test_the_function_gets_its_own_code_back_after_an_error():
    code, found = rare.__code__, witness(rare)
    with pytest.raises(TypeError):
        Witness(found._trace, lambda row: rare(row) + None).first_difference(ROWS)
    assert rare.__code__ is code


def comparison(function):
    state = trace(lambda x: function(x ^ x >> 7, SECRET), WIDE, "f", Builder(64)).state
    return state, {literal for *_, literal in state.comparisons}


@pytest.mark.parametrize("function", [operator.eq, operator.ne, operator.lt, operator.ge])
def test_a_right_comparison_passes_its_probes(function):
    state, flags = comparison(function)
    size = len(state.builder.nodes)
    assert flags and wrong_comparison(state, ROWS, flags) is None and len(state.builder.nodes) > size


@pytest.mark.parametrize(
    ("function", "spoil"),
    [
        (operator.eq, lambda real: lambda function, a, b: FALSE),
        (operator.eq, lambda real: lambda function, a, b: real(operator.le, a, b)),
        (operator.lt, lambda real: lambda function, a, b: real(operator.le, a, b)),
    ],
    ids=["never equal", "equal or less", "less or equal"],
)
def test_a_rule_that_is_wrong_only_near_its_target_is_found(function, spoil, monkeypatch):
    state, flags = comparison(function)
    monkeypatch.setattr(probing, "compared", spoil(probing.compared))
    assert f"rule for `{function.__name__}`" in wrong_comparison(state, [6, *ROWS], flags)
    assert wrong_comparison(state, ROWS, set()) is None
