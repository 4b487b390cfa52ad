"""What may be given as a function or a table, and how the rest is refused."""

import functools
import inspect
import pickle
import random

import numpy as np
import pennylane as qml
import pytest

from pennylane_tsaikuo import DONT_CARE, TruthTable, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.runtime import progress


class Threshold:
    def __init__(self, limit):
        self.limit = limit

    def __call__(self, x):
        return x > self.limit

    def method(self, x):
        return x > self.limit


def above(limit, x):
    return x > limit


@pytest.mark.parametrize(
    "source",
    [
        Threshold(1),
        Threshold(1).method,
        functools.partial(above, 1),
        functools.partial(lambda x, limit: x > limit, limit=1),
        functools.cache(lambda x: x > 1),
        lambda x, limit=1: x > limit,
        lambda *, x: x > 1,
        lambda x: np.int64(x) > 1,
        lambda x: np.uint8(x >> 1),
        lambda x: tsaikuo_oracle(lambda a, b: a)(x >> 1, x & 1),
        [0, 0, 1, 1],
        (False, False, True, True),
        np.array([0, 0, 1, 1]),
        "0011",
    ],
)
def test_sources(source):
    assert list(tsaikuo_oracle(source, bits=2).table) == [0, 0, 1, 1]


def test_the_function_keeps_its_name_docstring_and_values():
    @tsaikuo_oracle(bits={"a": 2})
    def split(a, b):
        """Splits."""
        return (a + b, a > 1) if a else DONT_CARE

    assert (split.__name__, split.__doc__, str(inspect.signature(split))) == ("split", "Splits.", "(a, b)")
    for oracle in (split, pickle.loads(pickle.dumps(split))):
        assert oracle(3, b=1) == (4, True) and oracle(3, 1)[1] is True and oracle(0, 1) is DONT_CARE
    assert split(10, 1) == (11, True)


def test_a_loop_variable_cannot_change_the_oracle():
    oracles = [tsaikuo_oracle(lambda x: x == k, bits=2) for k in range(4)]  # noqa: B023
    assert [(oracle.table[k], oracle(k)) for k, oracle in enumerate(oracles)] == [(1, True)] * 4


def test_vectorized_gives_the_same_table_across_blocks():
    def function(a, b):
        return a * b % 1000, a > b

    tables = [tsaikuo_oracle(function, bits={"a": 9, "b": 8}, vectorized=flag).table for flag in (False, True)]
    assert tables[0] == tables[1]
    assert tables[0][400 << 8 | 201] == 400 * 201 % 1000 << 1 | 1


def test_named_inputs_stay_on_their_wires():
    add = tsaikuo_oracle(lambda a, b: (a + b) % 4, bits=2, preserve="b")
    assert (add.layout.preserved, add.layout.outputs, add.num_wires) == ((2, 3), (0, 1), 4)

    @qml.set_shots(1)
    @qml.qnode(qml.device("default.qubit"))
    def run(a, b):
        qml.BasisState(add.encode(a, b), range(4))
        add(wires=range(4))
        return qml.sample(wires=range(4))

    for a, b in np.ndindex(4, 4):
        assert add.decode_outputs(run(a, b)[0]) == (a + b) % 4
        assert add.decode_inputs(run(a, b)[0])[1] == b


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (lambda x: 1 // (x - 2) > 0, {"bits": 2}, r"x=2\) raised ZeroDivisionError.*DONT_CARE"),
        (lambda x: next(iter(range(3 - x))), {"bits": 2}, r"x=3\) raised StopIteration"),
        (lambda x: x, {"bits": 3, "out_bits": 2}, r"x=4\) returned 4.*raise out_bits"),
        (lambda x: x / 2, {}, r"x=0\) returned 0.0"),
        (lambda x: "1", {}, "returned '1'"),
        (lambda x: (x, x) if x else x, {}, r"x=1\) returned \(1, 1\)"),
        (lambda x: x and 1, {"vectorized": True}, "np.where"),
        (lambda x: x - 1, {"vectorized": True}, r"x=0\) returned -1"),
        (lambda x: 1 << 5000, {}, "limit"),
        (lambda *args: 1, {}, "named parameters"),
        (lambda x: x, {"bits": {"y": 2}}, "does not take"),
        (lambda x: x, {"bits": 0}, "at least 1"),
        (lambda x: x, {"preserve": 2}, "0 to 1"),
        (lambda x: x, {"preserve": "y"}, "preserve names"),
        (lambda x: x, {"preserve": 0, "xor": True}, "xor=False"),
        (lambda x: x, {"xor": "no"}, "True or False"),
        (lambda x: x, {"method": "magic"}, "tsai-kuo"),
        (lambda x: x, {"objective": "width"}, "toffolis"),
        (lambda x: x, {"effort": -1}, "at least 0"),
        (lambda x: x, {"executor": 4}, "Executor"),
        ([0, 1, 1], {}, "Pad it to 4"),
        ("01x1", {}, "Row 2"),
        ({0: 1, 1: 0}, {}, "in order"),
        (4, {}, "bits=4"),
    ],
)
def test_refusals_name_the_cause_and_the_remedy(source, options, message):
    with pytest.raises(TsaiKuoError, match=message):
        tsaikuo_oracle(source, **options)


def test_wrong_arguments_and_samples_are_refused():
    oracle = tsaikuo_oracle(lambda a, b: a * b, bits=2)
    for call in (
        lambda: oracle.encode(4, 0),
        lambda: oracle.encode(1),
        lambda: oracle.decode_inputs([0, 1, 0]),
        lambda: oracle.decode_inputs([1, -1, 1, 1]),
        lambda: oracle.decode_outputs(np.zeros((2, 7))),
    ):
        with pytest.raises(TsaiKuoError):
            call()


def test_too_many_wires_in_place_suggests_an_xor_oracle():
    with pytest.raises(TsaiKuoError, match=r'limit in place is 22.*preserve="all"'):
        tsaikuo_oracle(lambda x: x << 30, bits=3, preserve=0).circuit  # noqa: B018


def test_expressions_mean_what_python_means():
    rng = random.Random(0)

    def formula(depth, operators, negation):
        if not depth:
            return rng.choice(["a", "b", "x2", "x10", "1", "0"])
        text = f" {rng.choice(operators)} ".join(formula(rng.randrange(depth), operators, negation) for _ in "lr")
        return rng.choice(["{}", "({})", negation + "({})"]).format(text)

    names = ["a", "b", "x2", "x10"]
    for style in [(["&", "|", "^"], "~"), (["and", "or"], "not ")] * 40:
        text = formula(4, *style)
        expected = [eval(text, dict(zip(names, bits))) & 1 for bits in np.ndindex(2, 2, 2, 2)]
        assert list(TruthTable.from_expression(text, names)) == expected
    assert [name for name, _ in TruthTable.from_expression("x10 & b | x2 ^ a").inputs] == names


@pytest.mark.parametrize("text", ["", "a &", "(a", "a)", "a b", "a + b", "__import__('os')", "2", "(" * 999 + "a"])
def test_bad_expressions(text):
    with pytest.raises(TsaiKuoError):
        TruthTable.from_expression(text)


def test_summaries_start_no_search_and_escape_names():
    def function(a, b):
        return a * b == 6

    function.__name__ = "a<b>c"
    oracle = tsaikuo_oracle(function, bits=2)
    assert repr(oracle) == "<Oracle a<b>c(a:2, b:2) -> f on 5 wires (XOR); circuit found on first use>"
    assert "a&lt;b&gt;c" in oracle._repr_html_() and "a=1, b=3" in oracle._repr_html_()
    assert f"{oracle.report.cnots} CNOTs" in str(oracle.report) and "gates by" in repr(oracle)


def test_progress_shows_only_where_someone_watches(capsys, monkeypatch):
    monkeypatch.setattr(progress, "DELAY_SECONDS", 0)
    assert tsaikuo_oracle(lambda x: x > 3, bits=4).circuit.gates
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert tsaikuo_oracle(lambda x: x > 3, bits=4).circuit.gates
    shown = capsys.readouterr().err
    assert "Tabulating" in shown and "Searching" in shown


def test_ctrl_c_is_not_turned_into_a_refusal():
    def interrupted(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tsaikuo_oracle(interrupted)
