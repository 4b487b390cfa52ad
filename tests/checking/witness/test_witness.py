"""From Python to the network: a fault on the way to a rare result is seen, and the report says what was done."""

import importlib
import itertools
import math
import operator
import pickle
import random
import sys
import time

import pytest
from rare import CASES, K, mixed

from pennylane_tsaikuo import Network, Oracle, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.tracing.dispatch import narrow
from pennylane_tsaikuo.tracing.rules import arithmetic
from pennylane_tsaikuo.tracing.state import metering
from pennylane_tsaikuo.tracing.words import bitwise, comparisons


class Bin:
    def __init__(self):
        self.load = 0

    def put(self, weight):
        self.load += weight


def packs(choice):
    bins = [Bin() for _ in range(4)]
    for index, weight in enumerate([31, 7, 19, 44, 12, 28, 53, 9, 36, 21, 15, 40, 26, 59]):
        bins[choice[index]].put(weight)
    return all(one.load <= 100 for one in bins)


PACKED = [0, 1, 2, 1, 0, 2, 2, 1, 0, 0, 3, 1, 3, 3]


@pytest.mark.slow
def test_bin_packing():
    oracle = tsaikuo_oracle(packs, bits=2, shape={"choice": 14}, effort=0, examples=[(PACKED,)])
    assert (oracle(PACKED), oracle([0] * 14)) == (True, False)
    assert "values on the way" in oracle.report.checked.network.note


def test_a_wrong_value_names_its_line_both_values_and_the_tracer(monkeypatch):
    shift = bitwise.shift_right
    monkeypatch.setattr(bitwise, "shift_right", lambda word, places: shift(word, places + (places == 13)))
    pattern = (
        r"has \d+ for `state >> 13`, and Python \d+, at line \d+ of .*rare.py.*fault in pennylane_tsaikuo's tracer"
    )
    with pytest.raises(TsaiKuoError, match=pattern):
        tsaikuo_oracle(lambda x: mixed(x) == 5, bits=32)


def test_a_wrong_type_is_seen(monkeypatch):
    monkeypatch.setattr(arithmetic, "as_bool", lambda literal: arithmetic.settled(arithmetic.flag(literal)))
    with pytest.raises(TsaiKuoError, match=r"has [01] for `x > 99`, and Python (True|False)"):
        tsaikuo_oracle(lambda x: (x > 99) + x == K, bits=64)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("fault", ["never", "one bit wrong", "one bit left out"])
def test_a_wrong_last_comparison_is_seen(case, fault, monkeypatch):
    def faulty(word):
        bits = [bit ^ 1 for bit in word.bits()]
        bits = {"never": [0], "one bit wrong": [bits[0] ^ 1, *bits[1:]], "one bit left out": bits[1:]}[fault]
        return comparisons.context().builder.all_(bits)

    monkeypatch.setattr(arithmetic, "is_zero", faulty)
    with pytest.raises(TsaiKuoError, match="fault in pennylane_tsaikuo's tracer"):
        CASES[case].oracle()


def test_a_rare_test_that_is_no_branch_gets_its_row(monkeypatch):
    added = arithmetic._SUMS[operator.add]
    monkeypatch.setitem(arithmetic._SUMS, operator.add, lambda a, b: added(a, a if b.high == 256 else b))
    with pytest.raises(TsaiKuoError, match=r"x=123456789\)"):
        tsaikuo_oracle(lambda x: (0 * x + (x == 123456789) * 3 + 256 * (x == 123456789)) & 0 == x, bits=32)


STATE = [0]


def counting(x):
    STATE[0] += 1
    return x == K + STATE[0]


@pytest.mark.parametrize("function", [counting, lambda x: x == random.getrandbits(64)])
def test_the_function_is_blamed_only_if_it_varies(function):
    with pytest.raises(TsaiKuoError, match="changes from call to call") as caught:
        tsaikuo_oracle(function, bits=64)
    assert "tracer" not in str(caught.value)


def test_the_users_code_is_left_as_it_was():
    before = packs.__code__, Bin.put.__code__, sys.getrecursionlimit()
    tsaikuo_oracle(packs, bits=2, shape={"choice": 14})
    assert (packs.__code__, Bin.put.__code__, sys.getrecursionlimit()) == before


@pytest.mark.parametrize("function", [lambda x: x < 0, lambda x: x % 6 == 3 and x % 10 == 4, lambda x: (x ^ x, 7)])
def test_a_constant_result_is_warned_of(function):
    with pytest.warns(UserWarning, match="traced as a constant.*examples=") as caught:
        tsaikuo_oracle(function, bits=32)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_a_rare_result_is_not_called_constant():
    case = CASES["hash"]
    assert "give a solution in examples=" in case.oracle().report.checked.network.note
    assert "1 of the inputs are examples" in case.oracle(examples=[case.solution]).report.checked.network.note


@pytest.mark.slow
def test_an_example_reaches_what_no_solver_does():
    def function(x):
        return 1 // (x - x) if mixed(x) == mixed(0xDEC0DED) else x & 1

    assert "not proved that no input raises" in tsaikuo_oracle(function, bits=32, effort=0).report.checked.network.note
    with pytest.raises(TsaiKuoError, match=r"x=233573869\) raised ZeroDivisionError"):
        tsaikuo_oracle(function, bits=32, examples=[(0xDEC0DED,)])


@pytest.mark.slow
def test_examples_change_no_circuit_and_are_kept(tmp_path):
    case = CASES["subset sum"]
    plain, shown = case.oracle(), case.oracle(examples=[case.solution])
    assert plain.circuit == shown.circuit and plain(wires=range(29)) == shown(wires=range(29))
    shown.save(tmp_path / "saved.json")
    for again in (Oracle.load(tmp_path / "saved.json"), pickle.loads(pickle.dumps(shown))):
        assert again.report.checked == shown.report.checked != plain.report.checked


@pytest.mark.parametrize(
    ("examples", "message"),
    [
        (5, "is no list"),
        ((3, 5), r"examples\[0\] is 3. Give each example as a tuple"),
        ([(3,)], "do not match"),
        ([(1, 2), (3, 2**40)], r"examples\[1\].*does not fit in 20 bits"),
        (zip(itertools.count(), itertools.count()), "limit of 1,024"),
    ],
)
def test_bad_examples(examples, message):
    with pytest.raises(TsaiKuoError, match=message):
        tsaikuo_oracle(lambda a, b: a < b, bits=20, examples=examples)


def test_examples_of_other_sources():
    assert tsaikuo_oracle(Network.from_expression("a & b"), examples=[(1, 1)])(1, 1)
    assert tsaikuo_oracle("0001", examples=[3, (2,)])(3)


def test_a_file_that_was_edited_is_traced_as_python_runs_it(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    path = tmp_path / "edited_module.py"
    path.write_text("def f(a, b):\n    return a + b <= 1234567890\n")
    module = importlib.import_module("edited_module")
    monkeypatch.setitem(sys.modules, "edited_module", module)
    path.write_text("def f(a, b):\n    return a + b < 1234567890\n")
    assert tsaikuo_oracle(module.f, bits=32, effort=0)(1234567000, 890) is True
    again = tsaikuo_oracle(importlib.reload(module).f, bits=32, effort=0)
    assert again(1234567000, 890) is False and "values on the way" in again.report.checked.network.note


def test_the_report_counts_only_what_was_run():
    options = {"domain": range(5), "shape": {"x": 2}}
    for method in ("auto", "trace"):
        assert tsaikuo_oracle(lambda x: x[0] < x[1], method=method, **options).report.checked.network[:2] == (
            "every input",
            25,
        )
    calls = set()
    wide = tsaikuo_oracle(lambda x: calls.add(tuple(x)) or x[0] < x[1], domain=range(5), shape={"x": 12}, effort=0)
    assert wide.report.checked.network[:2] == ("sampled", len(calls))
    assert tsaikuo_oracle(wide, effort=0).report.checked.network == wide.report.checked.network


def test_a_vectorized_table_is_called_sampled(tmp_path):
    oracle = tsaikuo_oracle(lambda x: x > 9, bits=12, vectorized=True, effort=0)
    oracle.save(tmp_path / "saved.json")
    for same in (oracle, Oracle.load(tmp_path / "saved.json"), tsaikuo_oracle(oracle, effort=0)):
        assert same.report.checked.network.how == "sampled" and same.report.checked.network.rows < 1100
    with pytest.raises(TsaiKuoError, match=r"x=40002\) is 473582 in Python, but 114512"):
        tsaikuo_oracle(lambda x: (x == 40002) * x * x * x * x * x % 1000003, bits=16, vectorized=True)


def endless(x):
    for index in range(10**12):
        x ^= index & 1
    return x


def doubling(x):
    members = [x]
    while True:
        members = members + members


def spinning(x):
    while True:
        x ^= 1


@pytest.mark.parametrize(
    "function",
    [
        endless,
        doubling,
        spinning,
        lambda x: x + sum(range(10**12)),
        lambda x: len([0] * (x & 0xFFFF)),
        lambda x: x + 7 ** (10**9 + len([x])),
    ],
)
@pytest.mark.sweep(quick=1)
def test_work_without_an_end_is_refused(function, monkeypatch):
    monkeypatch.setattr(metering, "MAX_OPEN_SECONDS", 0.3)
    with pytest.raises(TsaiKuoError, match="limit of"):
        tsaikuo_oracle(function, bits=32)


def test_a_loop_whose_end_is_in_sight_is_waited_for(monkeypatch):
    def function(x):
        for index in range(2000):
            x ^= index
        return x

    monkeypatch.setattr(metering, "MAX_OPEN_SECONDS", -1)
    assert tsaikuo_oracle(function, bits=32)(5) == function(5)


def test_a_slow_table_is_refused_from_its_first_rows(monkeypatch):
    clock = itertools.count()
    monkeypatch.setattr(narrow, "time", type(time)("clock"))
    narrow.time.thread_time = lambda: next(clock)
    with pytest.raises(TsaiKuoError, match=r"all 65,536 values.*15 seconds"):
        tsaikuo_oracle(lambda x: math.sin(x & 0xFFFF) > 0, bits=32)


def test_out_bits_past_the_limit():
    for bits in (4, 32):
        with pytest.raises(TsaiKuoError, match="output bits, and the limit"):
            tsaikuo_oracle(lambda x: x, bits=bits, out_bits=10**9)
