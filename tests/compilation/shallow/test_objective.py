"""`objective="depth"` through the front door."""

import pickle
from collections import defaultdict

import pytest
from ciphers import bytewise
from wide import assert_computes, assert_replaces, some_arguments

from pennylane_tsaikuo import Oracle, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.compilation.shallow import trees

K = 0x9E3779B9
FUNCTIONS = {
    "less": (lambda a, b: a < b, 6),
    "sum": (lambda a, b: a + b, 6),
    "equal": (lambda a, b: a == b, 5),
    "below a constant": (lambda x: x < K, 7),
    "greatest": (lambda a, b: max(a, b), 7),
    "weight": (lambda x: x.bit_count() == 9, 13),
    "a sum is a constant": (lambda a, b: (a + b) % 2**32 == K, 11),
}


def toffoli_depth(ops):
    depths = defaultdict(int)
    for op in ops:
        end = max([depths[wire] for wire in op.wires], default=0) + (op.name in ("Toffoli", "TemporaryAND"))
        depths |= dict.fromkeys(op.wires, end)
    return max(depths.values())


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.sweep(quick=3)
def test_with_wires_to_spare_the_depth_is_logarithmic(name):
    function, most = FUNCTIONS[name]
    oracle = tsaikuo_oracle(function, bits=32, objective="depth", effort=0)
    ops = assert_computes(oracle, function, 32, 600, to="temporary_and", count=20)
    assert toffoli_depth(ops) == oracle.costs(600).toffoli_depth <= most


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.sweep(quick=1)
def test_no_budget_is_deeper_than_by_default_or_than_a_smaller_one(name):
    shallow, usual = (
        tsaikuo_oracle(FUNCTIONS[name][0], bits=32, objective=given, effort=0) for given in ("depth", "cnots")
    )
    assert shallow.min_work_wires == usual.min_work_wires
    found = []
    for work in (usual.min_work_wires + more for more in (1, 20, 70, 130, 600)):
        ours, theirs = shallow.costs(work), usual.costs(work)
        assert ours.toffoli_depth <= theirs.toffoli_depth and ours.depth <= theirs.depth and ours.work_wires <= work
        found.append((ours.toffoli_depth, ours.depth))
    assert all(list(depths) == sorted(depths, reverse=True) for depths in zip(*found))


@pytest.mark.parametrize("to", ["mcx", "cnot", "clifford_t"])
@pytest.mark.parametrize("phase", [False, True])
@pytest.mark.sweep(quick=2)
def test_every_target_is_exact(phase, to):
    oracle = tsaikuo_oracle(lambda a, b: a >= b, bits=5, method="trace", objective="depth", effort=0)
    assert_computes(oracle, lambda a, b: a >= b, 5, 25, phase, to, count=3)


def test_an_addition_in_place():
    def add(a, b):
        return (a + b) % 2**32

    oracle = tsaikuo_oracle(add, bits=32, preserve=["a"], objective="depth", effort=0)
    assert toffoli_depth(assert_replaces(oracle, add, [32, 32], some_arguments([32, 32], 30), 400)) <= 12


@pytest.mark.slow
def test_blocks_stand_side_by_side_as_the_budget_allows():
    def sums(a, b):
        return [(x + y) % 256 for x, y in zip(a, b)]

    oracle = tsaikuo_oracle(sums, bits=8, shape={"a": 8, "b": 8}, objective="depth", effort=0)
    narrow, middle, wide = (oracle.costs(work).toffoli_depth for work in (6, 56, 600))
    assert wide <= 4 and middle <= 14 and narrow >= middle


@pytest.mark.slow
def test_a_cipher_takes_four_layers_a_round():
    def is_key(key):
        return bytewise(key) == bytewise(0xBEEF)

    oracle = tsaikuo_oracle(is_key, bits=16, method="trace", objective="depth", effort=0)
    assert (
        toffoli_depth(assert_computes(oracle, is_key, 16, 3000, True, "temporary_and", extra=[[0xBEEF]])) <= 4 * 5 + 4
    )


def test_a_table_competes_by_depth_too():
    oracle = tsaikuo_oracle(lambda a, b: a + b > 20, bits=4, objective="depth", effort=0)
    assert toffoli_depth(assert_computes(oracle, lambda a, b: a + b > 20, 4, 40, to="temporary_and")) <= 5


@pytest.mark.slow
def test_a_fault_in_the_tree_of_a_rare_predicate_is_caught(monkeypatch):
    usual = trees.Trees._conjunction
    monkeypatch.setattr(trees.Trees, "_conjunction", lambda self, conditions, root: usual(self, conditions[1:], root))
    oracle = tsaikuo_oracle(lambda x: (x * K + (x >> 7)) % 2**64 == K, bits=64, objective="depth", effort=0)
    with pytest.raises(TsaiKuoError, match="fault in pennylane_tsaikuo"):
        oracle.costs(20_000, phase=True)


def test_it_is_kept_by_saving_and_pickling(tmp_path):
    oracle = tsaikuo_oracle(lambda a, b: a < b, bits=16, objective="depth", effort=0)
    oracle.save(tmp_path / "saved.json")
    costs = pickle.loads(pickle.dumps(oracle.costs(100)))
    assert Oracle.load(tmp_path / "saved.json").costs(100).toffoli_depth == costs.toffoli_depth == 5
    assert oracle.tradeoff()[-1].toffoli_depth == 5
    assert oracle(wires=range(33)) != tsaikuo_oracle(lambda a, b: a < b, bits=16, effort=0)(wires=range(33))
