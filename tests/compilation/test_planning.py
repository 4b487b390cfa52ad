"""Each block gets the construction that suits the free wires."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from reference import count
from wide import assert_computes, assert_replaces, some_arguments

from pennylane_tsaikuo import Oracle, tsaikuo_oracle
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.compilation.blocks import boxes, lookups
from pennylane_tsaikuo.compilation.planning import Planner

DATA = Path(__file__).parents[1] / "data"


def add(a, b):
    return (a + b) % 2**32


def test_an_adder_falls_by_one_toffoli_for_each_wire():
    oracle = tsaikuo_oracle(add, bits=32, preserve=["a"], effort=0)
    counts = [oracle.costs(work).measured_toffolis for work in range(33)]
    assert counts == [max(61 - work, 31) for work in range(33)]
    for work in (0, 13, 30):
        ops = assert_replaces(oracle, add, [32, 32], some_arguments([32, 32], 30), work)
        assert count(ops, "Toffoli") + count(ops, "TemporaryAND") == counts[work]


@pytest.mark.parametrize(
    ("function", "options", "toffolis"),
    [
        (add, {"bits": 32}, 2 * 32),
        (lambda a, b: a < b, {"bits": 32}, 2 * 32),
        (lambda a, b: a * b, {"bits": 16, "xor": False}, 5 * 16**2),
        (lambda a, b: a * b, {"bits": 16}, 10 * 16**2),
    ],
)
@pytest.mark.sweep(quick=2)
def test_there_is_no_cliff_at_the_least_wires(function, options, toffolis):
    oracle = tsaikuo_oracle(function, effort=0, **options)
    costs = oracle.costs()
    assert costs.measured_toffolis <= toffolis and costs.t <= 7 * 2 * toffolis
    assert_computes(oracle, function, options["bits"], to="temporary_and", count=20)


def test_a_table_trades_wires_for_toffolis():
    table = [(index * 2654435761 >> 7) ** 2 % 251 for index in range(256)]
    oracle = tsaikuo_oracle(lambda i: table[i], bits=8, xor=False, method="trace", effort=0)
    assert oracle.costs(7).measured_toffolis <= 247 and oracle.costs(40).measured_toffolis <= 82
    assert_computes(oracle, lambda i: table[i], 8, 40, to="temporary_and", extra=[[row] for row in range(256)])


def test_a_block_is_built_once_for_itself_and_its_mirror(monkeypatch):
    table, built = [index**3 % 61 for index in range(64)], []
    usual = lookups.look_up
    monkeypatch.setattr(boxes, "look_up", lambda bench, *rest: (built.append(bench), usual(bench, *rest)))
    job = Job(tsaikuo_oracle(lambda x: table[x] > 30 + x % 4, bits=6, method="trace")._route.network, Action.SIGN)
    planner = Planner(job, 0, [])
    assert planner.likely(planner.supplies[0]) and sum(not bench.is_sketch for bench in built) == 1


def mixed(a, b):
    return (3 * a + b * b) % 256 < a


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *args, **kwargs):
        self.submitted += 1
        return super().submit(*pickle.loads(pickle.dumps(args)), **kwargs)


def test_an_executor_serves_the_search_and_changes_nothing():
    with Counting(2) as executor:
        shared = tsaikuo_oracle(mixed, bits=5, method="trace", executor=executor)
        figures = [str(shared.costs(work)) for work in (shared.min_work_wires, 40)]
    alone = tsaikuo_oracle(mixed, bits=5, method="trace")
    assert executor.submitted > 10 and figures == [str(alone.costs(work)) for work in (alone.min_work_wires, 40)]


def times_seven(x):
    return 7 * x % 1000003


def gray(x):
    return x ^ x >> 8 & x >> 9


@pytest.mark.parametrize("is_pickled", [False, True])
@pytest.mark.sweep(quick=1)
def test_version_4_opens(is_pickled):
    modular, inverted, *costs = (
        pickle.loads((DATA / "objects-v4.pickle").read_bytes())
        if is_pickled
        else [Oracle.load(DATA / name) for name in ("modular-v4.json", "inverse-v4.json")]
    )
    assert_replaces(modular, times_seven, [20], [[0], [1000002], [777777]])
    assert_replaces(inverted, gray, [16], some_arguments([16], 10))
    assert all(one.measured_toffolis >= one.toffoli_depth > 0 for one in costs)


@pytest.mark.slow
def test_a_circuit_of_rotations_on_the_least_wires_has_a_plan_on_as_few():
    def ordered(a, b, c, d):
        return a + b < c and b + c < d + 9 and a * 3 != d

    oracle = tsaikuo_oracle(ordered, bits=16)
    least = oracle.costs(phase=True)
    assert least.measured_toffolis < 3 * oracle.costs(least.work_wires + 1, phase=True).measured_toffolis
    assert_computes(oracle, ordered, 16, least.work_wires, True, "temporary_and", extra=[(1, 2, 9, 20), (1, 2, 9, 3)])
