"""Every method on the shared examples and on seeded random functions, and what the options promise."""

import multiprocessing
import random
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from examples import EXAMPLES, FOUR_49, GIFT, HWB4, PRESENT, shuffled
from reference import assert_diagonal, assert_meets_paper, assert_xor, count, images, transformed

from pennylane_tsaikuo import DONT_CARE, TruthTable, TsaiKuoError, decompose_oracles, tsaikuo_oracle
from pennylane_tsaikuo.checking.table_to_circuit import find_fault
from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.synthesis import search
from pennylane_tsaikuo.synthesis.methods import exact
from pennylane_tsaikuo.synthesis.problem import Candidate, Problem


def check(values, n, p, **options):
    oracle = tsaikuo_oracle(TruthTable.from_values(values, n), preserve=p, **options)
    wires = range(oracle.num_wires)
    permutation = images(oracle(wires=wires).decomposition(), wires)
    assert permutation.tolist() == oracle.circuit.permutation().tolist()
    assert_meets_paper(permutation, values, n, p)
    if oracle.layout.xor:
        assert_xor(permutation, values, n)
    return oracle


def check_phase(values, **options):
    oracle = tsaikuo_oracle(values, **options)
    assert_diagonal(oracle.phase(wires=range(oracle.table.num_inputs)).decomposition(), 1 - 2 * np.array(values))


@pytest.mark.parametrize("method", search.METHODS)
@pytest.mark.slow
def test_every_method_on_the_examples(method):
    taken = 0
    for values, n in EXAMPLES.values():
        m = len(values).bit_length() - 1
        for p, xor in [(0, False), (1, False), (m, False), (m, True)]:
            oracle = tsaikuo_oracle(TruthTable.from_values(values, n), preserve=p, xor=xor)
            if search.METHODS[method].refusal(Problem(oracle.table, oracle.layout, "cnots")):
                with pytest.raises(TsaiKuoError, match="Use method='auto'"):
                    check(values, n, p, xor=xor, method=method)
            elif oracle.num_wires <= 4 or (p != 1 and (xor or method != "tsai-kuo")):
                effort = int(oracle.num_wires <= 4 or method in ("esop", "conjugation"))
                assert check(values, n, p, xor=xor, method=method, effort=effort).report.method == method
                taken += 1
    assert taken >= (2 if method == "matchings" else 5)


@pytest.mark.parametrize("width", [3, 4, 5, 6])
@pytest.mark.sweep(quick=1)
def test_matchings_on_odd_even_and_linear_permutations(width):
    shuffled = random.Random(width).sample(range(2**width), 2**width)
    for values in (shuffled, [*shuffled[1::-1], *shuffled[2:]], [x ^ x >> 1 for x in range(2**width)]):
        check(values, width, 0, method="matchings", effort=0)


@pytest.mark.parametrize("p", range(4))
@pytest.mark.slow
def test_all_functions_of_three_inputs(p):
    for function in range(256):
        values = [function >> x & 1 for x in range(8)]
        check(values, 1, p, effort=int(function % 32 == 23))
        if p == 3:
            check_phase(values, effort=function % 2)


@pytest.mark.parametrize("seed", range(18))
@pytest.mark.sweep(quick=1)
def test_random_functions(seed):
    rng = random.Random(seed)
    m, n = rng.randint(3, 6), rng.randint(1, 3)
    values = [DONT_CARE if rng.random() < seed % 3 / 4 else rng.getrandbits(n) for _ in range(2**m)]
    objective = ("cnots", "gates", "toffolis")[seed // 3 % 3]
    chosen = rng.randint(0, m)
    for p in range(m + 1):
        check(values, n, p, objective=objective, effort=int(p == chosen), seed=seed)
    check_phase([int(rng.random() < 0.2) for _ in range(2 ** (m + 1))], objective=objective, seed=seed)


def test_partly_specified_results_are_embedded_on_the_fewest_wires():
    oracle = tsaikuo_oracle([(0, DONT_CARE), (0, DONT_CARE), (1, 0), (DONT_CARE, 1)], preserve=0)
    permutation = oracle.circuit.permutation().tolist()
    assert oracle.num_wires == 2
    assert sorted(permutation[:2]) == [0, 1] and permutation[2:] == [2, 3]


@pytest.mark.parametrize("width", [17, 19])
def test_wide_functions(width):
    oracle = tsaikuo_oracle(lambda x: (x % 1000 == 7) | (x > 100_000), bits=width, vectorized=True, effort=0)
    x = np.arange(2**width)
    assert (oracle.circuit.permutation()[::2] == 2 * x + ((x % 1000 == 7) | (x > 100_000))).all()


@pytest.mark.slow
def test_wide_comparisons_stay_short():
    for function in (lambda a, b: a == b, lambda a, b: a < b):
        oracle = tsaikuo_oracle(function, bits=9, vectorized=True)
        x = np.arange(2**18)
        assert (oracle.circuit.permutation()[::2] == 2 * x + function(x >> 9, x % 512)).all()
        assert oracle.report.cnots < 300


def test_a_hopeless_table_is_refused():
    values = np.random.default_rng(0).integers(0, 2, 2**24, np.uint8)
    with pytest.raises(TsaiKuoError, match="gates, and the limit is 2,000,000"):
        tsaikuo_oracle(values)(wires=range(25))


@pytest.mark.parametrize("method", ["esop", "conjugation"])
def test_the_gate_limit_counts_all_outputs_together(method, monkeypatch):
    monkeypatch.setattr("pennylane_tsaikuo.limits.MAX_GATES", 20)
    with pytest.raises(TsaiKuoError, match="the limit is 20"):
        tsaikuo_oracle(shuffled(5, 0), method=method, effort=0)(wires=range(10))


def test_many_outputs_need_no_table_of_all_wires():
    values = [x * 0x9E3779B97F4A7C15 % 2**63 for x in range(64)]
    oracle = tsaikuo_oracle(values, effort=0)
    for x, value in enumerate(values):
        state = x << 63
        for ones, zeros, target in oracle.circuit.gates:
            state ^= target * (state & (ones | zeros) == ones)
        assert state == x << 63 | value


def test_dont_cares_are_used():
    values = [x & 1 if x.bit_count() % 3 else DONT_CARE for x in range(64)]
    assert [tsaikuo_oracle(values, effort=effort).report.cnots for effort in (0, 1)] == [1, 1]


def test_three_wire_minima_have_the_published_distribution():
    distance = exact._distances(3, "gates")[0]
    assert sorted(Counter((distance // 64).tolist()).items()) == list(enumerate([1, 27, 369, 2925, 13282, 20480, 3236]))
    for seed in range(10):
        assert check(shuffled(3, seed), 3, 0, objective="gates", effort=seed % 2).report.optimal


@pytest.mark.parametrize(("values", "record"), [(HWB4, 11), (FOUR_49, 12)])
@pytest.mark.slow
def test_gate_records(values, record):
    assert check(values, 4, 0, objective="gates", effort=2).report.gates <= record


@pytest.mark.parametrize("values", [PRESENT, GIFT])
@pytest.mark.slow
def test_toffoli_records(values):
    oracle = check(values, 4, 0, objective="toffolis")
    assert (
        oracle.report.toffolis
        == sum(max(2 * (gate.S | gate.R).bit_count() - 3, 0) for gate in oracle.circuit.gates)
        == 4
    )


@pytest.mark.parametrize(("name", "p"), [("less than", "all"), ("shuffle", 0)])
@pytest.mark.slow
def test_more_effort_is_never_worse_and_the_report_is_the_real_count(name, p):
    counts = []
    for effort in range(3):
        oracle = tsaikuo_oracle(EXAMPLES[name][0], preserve=p, effort=effort)
        counts.append(count(transformed(decompose_oracles, [oracle(wires=range(oracle.num_wires))])))
        assert oracle.report.cnots == counts[-1] > oracle.report.lower_bound
        assert not oracle.report.optimal
    assert counts[0] > counts[1] >= counts[2]


def same_circuits_on(executor):
    for name, p in [("less than", "all"), ("shuffle", 0)]:
        here, there = (tsaikuo_oracle(EXAMPLES[name][0], preserve=p, seed=3, executor=e) for e in (None, executor))
        assert here.circuit.gates == there.circuit.gates


@pytest.mark.slow
def test_a_process_pool_gives_the_same_circuit():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        same_circuits_on(pool)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_circuit():
    distributed = pytest.importorskip("dask.distributed")
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        same_circuits_on(client.get_executor())
        first, second = (tsaikuo_oracle("00010111", executor=client).circuit for _ in range(2))
        assert first == second


def test_a_wrong_circuit_is_withheld(monkeypatch):
    wrong = search.METHODS["esop"]._replace(run=lambda problem, attempt: [Candidate([])])
    monkeypatch.setitem(search.METHODS, "esop", wrong)
    with pytest.raises(TsaiKuoError, match="failed its check: output bit 0 is wrong on x=9"):
        tsaikuo_oracle(lambda x: x == 9, bits=4)(wires=range(5))


@pytest.mark.slow
def test_the_checker_sees_every_dropped_gate_and_a_fault_beyond_y_zero():
    oracle = tsaikuo_oracle(EXAMPLES["multiply"][0])
    circuit, gates = oracle.circuit, oracle.circuit.gates
    for index in range(len(gates)):
        assert find_fault(replace(circuit, gates=gates[:index] + gates[index + 1 :]), oracle.table, oracle.layout)
    for stray in (Gate(0b10, 0, 0b01), Gate(0b110, 0, 0b01), Gate(0b1, 0, 0b10000)):
        assert "y other than 0" in find_fault(replace(circuit, gates=(stray, *gates)), oracle.table, oracle.layout)
