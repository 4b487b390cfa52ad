"""Lists, domains, signs and real costs, for tabulated and traced oracles alike."""

import itertools
import math
import pickle
import random

import numpy as np
import pennylane as qml
import pytest
from reference import assert_diagonal, count, transformed
from wide import bits_of, run_flips, run_sparse

from pennylane_tsaikuo import (
    DONT_CARE,
    Oracle,
    TruthTable,
    TsaiKuoError,
    decompose_oracles,
    grover,
    grover_rounds,
    tsaikuo_oracle,
)

both = pytest.mark.parametrize("method", ["auto", "trace"])
COLOURS = ["red", "green", "blue"]


def run(oracle, rows):
    """The oracle's own wires after it has acted on each row of input bits."""
    own, work = oracle.num_wires, oracle.min_work_wires + 2
    op = oracle(wires=oracle.registers(work_wires=work))
    ends, _ = run_flips(
        transformed(decompose_oracles, [op], to="mcx"), [[*row, *[0] * (own + work - len(row))] for row in rows]
    )
    return [end[:own] for end in ends]


@both
def test_colours_in_a_list(method, tmp_path):
    seen = set()

    def proper(colour):
        return colour[0] != colour[1] != colour[2] and colour[0] != "green"

    tsaikuo_oracle(lambda colour: not seen.update(colour), shape={"colour": 3}, domain=COLOURS)
    assert seen == set(COLOURS)
    oracle = tsaikuo_oracle(proper, shape={"colour": 3}, domain=COLOURS, method=method, effort=0)
    oracle.save(tmp_path / "proper.json")
    rows = list(itertools.product([0, 1], repeat=6))
    for copy in (oracle, Oracle.load(tmp_path / "proper.json"), pickle.loads(pickle.dumps(oracle))):
        assert copy.encode(["blue", "red", "green"]).tolist() == [1, 0, 0, 0, 0, 1, 0]
        assert copy(("blue", "red", "green")) is True and copy.decode_inputs("100011") == (("blue", "red", None),)
        expected = [None not in colour and proper(colour) for (colour,) in copy.decode_inputs(rows)]
        assert copy.decode_outputs(run(copy, rows)) == expected
        assert "colour[3] in ('red', 'green', 'blue')" in repr(copy) and "&#x27;red&#x27;" in copy._repr_html_()
        assert '"colour[2][0]"' in copy.to_qasm()
    assert grover_rounds(oracle, solutions=8 if method == "trace" else None) == 2


@both
@pytest.mark.parametrize(
    "domain", [range(-8, 8), range(-3, 2), range(1, 7), range(5, 9), range(-20, -15), range(9, 0, -2), [7, -1, 4]]
)
@pytest.mark.sweep(quick=5)
def test_ranges_and_signs(domain, method):
    oracle = tsaikuo_oracle(lambda a, b: [a * b - 3, a < b], domain=domain, returns="signed", method=method, effort=0)
    width = max(len(domain) - 1, 1).bit_length()
    by_value = isinstance(domain, range) and domain.step == 1
    meaning = {value % 2**width if by_value else index: value for index, value in enumerate(domain)}
    codes = list(itertools.product(range(2**width), repeat=2))
    ends = run(oracle, [bits_of(pair, [width] * 2) for pair in codes])
    for pair, end in zip(codes, ends):
        a, b = map(meaning.get, pair)
        assert oracle.decode_inputs(end) == (a, b)
        if None in (a, b):
            assert not any(end[2 * width :])
            continue
        assert oracle.decode_outputs(end) == oracle(a, b) == (a * b - 3, a < b)
        assert end[2 * width] == (a * b < 3) and oracle.encode(a, b=b).tolist()[: 2 * width] == end[: 2 * width]


@both
def test_rows_columns_and_spread_arguments(method):
    grid = tsaikuo_oracle(lambda m, k: np.array(m)[k] * 2, shape={"m": (2, 2)}, bits={"m": 2}, method=method)
    assert grid([[0, 1], [2, 3]], 1) == (4, 6) and grid.decode_inputs("000110111") == (((0, 1), (2, 3)), 1)
    vote = tsaikuo_oracle(lambda first, *rest: first + sum(rest) > 2, shape={"rest": 3}, method=method)
    assert vote(1, 1, 0, 1) is vote(1, [1, 0, 1]) is True
    assert vote.registers(2) == qml.registers({"first": 1, "rest": 3, "f": 1, "work": 2})


def test_a_wide_list_of_colours():
    oracle = tsaikuo_oracle(
        lambda c: all(c[k] != c[k - 1] for k in range(20)), shape={"c": 20}, domain=COLOURS, effort=0
    )
    good = oracle.encode(["red", "blue"] * 10).tolist()[:40]
    assert oracle.decode_outputs(run(oracle, [good, [1, 1, *good[2:]], [1, 0, *good[2:]]])) == [1, 0, 0]


def test_in_place_on_a_domain():
    double = tsaikuo_oracle(lambda x: 2 * x % 5, domain=range(5), preserve=0)
    assert double.num_wires == 3 and double.circuit.permutation()[:5].tolist() == [0, 2, 4, 1, 3]


def test_arrays_with_a_domain():
    options = {"shape": {"s": 3}, "domain": range(-1, 2), "returns": "signed"}
    tables = [tsaikuo_oracle(lambda s: s[0] * s[1] - s[2], vectorized=flag, **options).table for flag in (False, True)]
    assert tables[0] == tables[1]


def test_samples_and_counts_decode():
    oracle = tsaikuo_oracle(lambda x, y: x * y == -2 and x > y > -2, domain=range(-2, 3))

    @qml.set_shots(50)
    @qml.qnode(qml.device("default.qubit", seed=1))
    def search():
        grover(oracle)
        return qml.sample(wires=range(6)), qml.counts(wires=range(6))

    samples, counts = search()
    assert oracle.decode_inputs(samples) == [(2, -1)] * 50 and oracle.decode_inputs(counts) == {(2, -1): 50}


def test_new_ways_to_make_a_table():
    assert list(TruthTable.from_values({1: 5, "10": 2}, fill=7)) == [7, 5, 2, 7]
    assert tsaikuo_oracle(TruthTable.from_values([3, 1, 4, 1, 5], fill=DONT_CARE))(6) is DONT_CARE
    assert (
        TruthTable.from_values("0xE8") == TruthTable.from_values("00010111") == TruthTable.from_marked([3, "101", 6, 7])
    )
    assert list(TruthTable.from_marked([1], bits=2)) == [0, 1, 0, 0]
    assert tsaikuo_oracle([-2, 1], returns="signed")(0) == -2


RNG = np.random.default_rng(0)
COVARIANCE, RETURNS = RNG.normal(size=(4, 4)), RNG.normal(size=4)
COSTS = {
    "quadratic": lambda p: float(np.array(p) @ COVARIANCE @ p - RETURNS @ p) + 0.3 * (sum(p) - 2) ** 2,
    "constrained": lambda p: RETURNS @ p if sum(p) == 2 else 1.5,
    "library": lambda p: math.log(1 + p[0] + 2 * p[1] + 4 * p[3]) / 3,
}


@both
@pytest.mark.parametrize("name", COSTS)
def test_real_costs(name, method, tmp_path):
    values = np.array([COSTS[name](list(pick)) for pick in itertools.product([0, 1], repeat=4)])
    oracle = tsaikuo_oracle(COSTS[name], shape={"p": 4}, returns="real", method=method)
    oracle.save(tmp_path / "cost.json")
    for copy in (oracle, Oracle.load(tmp_path / "cost.json"), pickle.loads(pickle.dumps(oracle))):
        assert_diagonal(transformed(decompose_oracles, [copy.phase(0.7, wires=range(4))]), np.exp(0.7j * values))
        np.testing.assert_allclose(qml.matrix(copy.observable(range(4))), np.diag(values), atol=1e-12)
        assert copy([0, 1, 1, 0]) == pytest.approx(values[6]) and "real" in repr(copy) + copy._repr_html_()


@pytest.mark.parametrize("method", ["backprop", "adjoint", "parameter-shift"])
def test_real_costs_train(method):
    oracle = tsaikuo_oracle(COSTS["constrained"], shape={"p": 4}, returns="real")
    values = np.array([COSTS["constrained"](list(pick)) for pick in itertools.product([0, 1], repeat=4)])

    @qml.qnode(qml.device("default.qubit"), diff_method=method)
    def mean(angle):
        for wire in range(4):
            qml.H(wire)
        oracle.phase(angle, wires=range(4))
        return qml.expval(qml.X(3))

    gaps = values[::2] - values[1::2]
    assert qml.grad(mean)(qml.numpy.array(0.4)) == pytest.approx(np.mean(-gaps * np.sin(0.4 * gaps)))


@pytest.mark.parametrize("returns", ["real", "unsigned"])
def test_a_wide_polynomial_needs_no_table_and_no_work_wire(returns):
    rng = random.Random(0)
    pairs = rng.sample(list(itertools.combinations(range(40), 2)), 90)
    edges = {pair: rng.random() if returns == "real" else rng.randint(1, 9) for pair in pairs}

    def cut(side):
        return sum(w for (i, j), w in edges.items() if side[i] != side[j]) + (sum(side[:3]) - 1) ** 2 * 0

    oracle = tsaikuo_oracle(cut, shape={"side": 40}, returns=returns, effort=0)
    ops = transformed(decompose_oracles, [oracle.phase(0.3, wires=range(40), work_wires=[])])
    side = rng.choices([0, 1], k=40)
    assert count(ops) <= 2 * len(edges) and run_sparse(ops, side) == (side, pytest.approx(np.exp(0.3j * cut(side))))
    assert len(oracle.observable(range(40)).operands) == len(edges) + 1


def test_an_integer_penalty_is_multiplied_out():
    oracle = tsaikuo_oracle(lambda x: (sum(x) - 9) ** 2, shape={"x": 30}, effort=0)
    assert len(oracle.observable(range(30)).operands) == 1 + 30 + 435


@both
def test_rounding_noise_adds_no_terms(method):
    oracle = tsaikuo_oracle(lambda a, b, c: (0.1 * a + 0.2 * a - 0.3 * a) * b + 0.7 * c, returns="real", method=method)
    assert len(oracle.observable(range(3)).operands) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tsaikuo_oracle(lambda x: math.nan if x == 2 else 0.5, bits=2, returns="real"), r"x=2\) returned nan"),
        (
            lambda: tsaikuo_oracle(lambda x: math.inf if x == 77 else 0.5, bits=40, returns="real"),
            r"x=77\) returned inf",
        ),
        (lambda: tsaikuo_oracle(lambda x: x / 3), 'returns="real"'),
        (lambda: tsaikuo_oracle(lambda x: -x), 'returns="signed"'),
        (lambda: tsaikuo_oracle(lambda x: x - 3, returns="signed", out_bits=2), r"x=0\) returned -3.*raise out_bits"),
        (lambda: tsaikuo_oracle(lambda x: x / 3, returns="real")(wires=[0]), r"phase\(angle"),
        (lambda: tsaikuo_oracle(lambda *x: 1), "shape="),
        (lambda: tsaikuo_oracle(lambda x: sum(x)), "shape="),
        (lambda: tsaikuo_oracle(lambda x: 1, domain={1, 2}), "no order"),
        (lambda: tsaikuo_oracle(lambda x: 1, domain=[1, 1]), "twice"),
        (lambda: tsaikuo_oracle(lambda x: 1, domain={"x": "ab"}, bits={"x": 2}), "Keep one"),
        (lambda: tsaikuo_oracle(lambda x: 1, domain="ab").encode("c"), "outside its domain"),
        (lambda: tsaikuo_oracle(lambda x: 1, shape={"x": 2}).encode([1, 0, 1]), "wrong shape"),
        (lambda: tsaikuo_oracle({0: 1}), "fill="),
        (lambda: tsaikuo_oracle({0, 1}), "from_marked"),
        (lambda: tsaikuo_oracle("a & b"), "from_expression"),
        (lambda: TruthTable.from_marked([9], bits=3), "bits=4"),
        (
            lambda: tsaikuo_oracle(lambda a, b, c: (a != b) + (b != c) + (a != c) >= 2, vectorized=True),
            r"a=0, b=0, c=1\) is 1",
        ),
        (lambda: tsaikuo_oracle(lambda x: 7**x % 15, bits=6, vectorized=True), r"x=23\) is 13 in Python, but 12"),
        (lambda: tsaikuo_oracle(lambda x: 1 << 10**6 * (x == 40001), bits=16), r"x=40001\).*limit"),
    ],
)
def test_refusals_name_the_option_that_would_take_it(call, message):
    with pytest.raises(TsaiKuoError, match=message):
        call()


@pytest.mark.parametrize(
    ("function", "values"),
    [
        (lambda x: np.where(~(x > 1), 1, 2), [1, 1, 2, 2]),
        (lambda x: ~(x == 2), [1, 1, 0, 1]),
        (lambda x: x.astype(np.uint8) - np.uint8(1), [255, 0, 1, 2]),
        (lambda x: np.cumsum(x), [0, 1, 3, 6]),
    ],
)
def test_functions_of_arrays_alone_keep_working(function, values):
    assert list(tsaikuo_oracle(function, bits=2, vectorized=True).table) == values


@pytest.mark.parametrize("large", [1e18, 1e12])
@pytest.mark.parametrize("bits", [7, 40])
def test_small_values_are_kept_beside_a_large_one(large, bits, tmp_path):
    def function(x):
        return 0.37 * x if x % 5 else large

    oracle = tsaikuo_oracle(function, bits=bits, returns="real", effort=0)
    oracle.save(tmp_path / "real.json")
    for copy in (
        oracle,
        Oracle.load(tmp_path / "real.json"),
        pickle.loads(pickle.dumps(Oracle.load(tmp_path / "real.json"))),
    ):
        assert [copy(x) for x in (19, 125, 127)] == pytest.approx([7.03, large, 46.99], rel=1e-12)
    with pytest.raises(TsaiKuoError, match="float"):
        oracle.phase(0.1, wires=range(bits)).decomposition()
