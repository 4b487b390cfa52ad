"""The number of rounds, against the chance of success worked out from its angle."""

import math
import pickle

import numpy as np
import pennylane as qml
import pytest

from pennylane_tsaikuo import (
    TruthTable,
    TsaiKuoError,
    decompose_oracles,
    fast_simulation,
    grover,
    grover_rounds,
    tsaikuo_oracle,
)

WIDE = tsaikuo_oracle(lambda x: x == 12345, bits=200, effort=0)


def chance(solutions, bits, rounds):
    return math.sin((2 * rounds + 1) * math.asin(math.sqrt(solutions / 2**bits))) ** 2


def marking(solutions, bits):
    return tsaikuo_oracle(TruthTable.from_marked(range(solutions), bits), effort=0)


@pytest.mark.parametrize("solutions", [1, 2, 3, 10, 37, 64, 127])
def test_the_rounds_are_the_first_peak(solutions):
    rounds = grover_rounds(marking(solutions, 8))
    chances = [chance(solutions, 8, count) for count in range(rounds + 2)]
    assert chances[:-1] == sorted(chances[:-1]) and chances[-1] < chances[-2]


@pytest.mark.parametrize(("solutions", "message"), [(0, "has no solution"), (4, "half or more"), (8, "probability 1")])
def test_a_search_that_cannot_help_has_no_rounds(solutions, message):
    with pytest.warns(UserWarning, match=message):
        assert grover_rounds(marking(solutions, 3)) == 0


def test_the_rounds_of_a_search_too_wide_for_floats():
    assert grover_rounds(WIDE, solutions=4) / 2**99 == pytest.approx(math.pi / 4, rel=1e-15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: grover_rounds(WIDE), "Give solutions="),
        (lambda: grover_rounds(marking(1, 3), 9), "is more than"),
        (lambda: grover_rounds(tsaikuo_oracle([0, 2])), "marking states needs one"),
        (lambda: grover_rounds(lambda x: x), "is not an oracle"),
        (lambda: grover(marking(1, 3), rounds=1.5), "rounds is 1.5"),
        (lambda: grover(marking(1, 3), wires=range(4)), "acts on 3 wires"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(TsaiKuoError, match=message):
        call()


@pytest.mark.parametrize("rounds", [0, 1, 2, 5, 11])
@pytest.mark.parametrize(("solutions", "bits"), [(1, 4), (3, 9)])
def test_the_chance_after_any_number_of_rounds(solutions, bits, rounds):
    @qml.qnode(qml.device("default.qubit"))
    def search():
        grover(marking(solutions, bits), rounds=rounds)
        return qml.probs(range(bits))

    assert np.allclose(search()[:solutions], chance(solutions, bits, rounds) / solutions)


@pytest.mark.parametrize("bits", [41, 64, 128, 500])
@pytest.mark.parametrize("solutions", [1, 3])
def test_very_many_rounds_are_exact(bits, solutions):
    mpmath = pytest.importorskip("mpmath")
    with mpmath.workprec(bits + 80):
        wanted = int(mpmath.pi / 4 / mpmath.asin(mpmath.sqrt(mpmath.mpf(solutions) / 2**bits)))
    assert grover_rounds(tsaikuo_oracle(lambda x: x == 5, bits=bits), solutions) == wanted


@pytest.mark.parametrize("work", [None, range(128, 140)])
def test_the_estimator_counts_any_number_of_rounds(work):
    oracle = tsaikuo_oracle(lambda a, b: (a + b) % 2**64 == 12345, bits=64, effort=0)

    def estimated(rounds):
        return qml.estimator.estimate(lambda: grover(oracle, rounds=rounds, work_wires=work))()

    one, two, many = map(estimated, (1, 2, 2**64))
    assert many.total_wires == one.total_wires >= 128 + (12 if work else oracle.costs(phase=True).work_wires)
    for name, count in one.gate_counts.items():
        assert many.gate_counts[name] == count + (two.gate_counts[name] - count) * (2**64 - 1)
    assert many.gate_counts["Toffoli"] > 2**64


def test_an_oracle_is_estimated_as_its_gates_are():
    op = tsaikuo_oracle(lambda a, b: a * b % 7 == 3, bits=3).phase(wires=range(6))
    ours, theirs = (qml.estimator.estimate(queue)() for queue in (lambda: qml.apply(op), op.decomposition))
    assert ours.gate_counts == theirs.gate_counts and ours.total_wires == theirs.total_wires


@pytest.mark.parametrize("transform", [lambda qnode: qnode, fast_simulation, decompose_oracles])
def test_only_running_so_many_is_refused(transform):
    oracle = tsaikuo_oracle(lambda x: x == 5, bits=4)
    search = qml.QNode(lambda: (grover(oracle, rounds=2**64), qml.probs(range(4)))[1], qml.device("default.qubit"))
    assert "^18446744073709551616" in qml.draw(search, max_length=200)()
    with pytest.raises(TsaiKuoError, match="limit is 100,000"):
        transform(search)()


@pytest.mark.parametrize("device", ["default.qubit", "lightning.qubit", "default.mixed"])
@pytest.mark.parametrize("method", ["auto", "trace"])
@pytest.mark.sweep(quick=3)
def test_the_one_operation_runs_everywhere(device, method, graph):
    oracle = tsaikuo_oracle(lambda x: 4 < x < 6, bits=4, method=method, effort=0)

    @qml.qnode(qml.device(device))
    def search():
        grover(oracle, list("abcd"), rounds=9)
        return qml.probs(list("abcd"))

    for qnode in (search, fast_simulation(search), decompose_oracles(search)):
        assert qnode()[5] == pytest.approx(chance(1, 4, 9))


def test_it_is_undone_controlled_moved_and_pickled():
    oracle = tsaikuo_oracle(lambda x: x == 5, bits=3)
    op = qml.tape.make_qscript(grover)(oracle, rounds=9)[-1]
    matrix = np.linalg.matrix_power((np.full((8, 8), 1 / 4) - np.eye(8)) @ np.diag(1 - 2 * (np.arange(8) == 5)), 9)
    assert np.allclose(qml.matrix(pickle.loads(pickle.dumps(op))), matrix)
    assert np.allclose(qml.matrix(qml.adjoint(op)), matrix.T)
    assert np.allclose(qml.matrix(qml.map_wires(op, {0: "a", 2: 0}), ["a", 1, 0]), matrix)
    assert np.allclose(qml.matrix(qml.ctrl(op, "c"))[8:, 8:], matrix)
