"""Traced circuits: right in every form, under every strategy and on every budget, and as cheap as stated."""

import random

import numpy as np
import pennylane as qml
import pytest
from programs import SBOX, pieces
from reference import count, transformed
from wide import assert_computes, bits_of, run_sparse

from pennylane_tsaikuo import TsaiKuoError, decompose_oracles, tsaikuo_oracle
from pennylane_tsaikuo.compilation import search
from pennylane_tsaikuo.compilation.planning import Planner
from pennylane_tsaikuo.compilation.strategy import CHOICES, Strategy

EDGES = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 1), (3, 2)]
WEIGHTS = [11, 29, 6, 17, 23, 3, 14, 31]


def rotl(x, k, width):
    return (x << k | x >> width - k) % 2**width


def arx(a, b):
    for k in range(2):
        a = (rotl(a, 1, 4) + b) % 16 ^ k
        b = rotl(b, 2, 4) ^ a
    return a, b


FLAGS = {
    "order": lambda a, b: a <= b,
    "sum is": lambda a, b: a + b == 13,
    "product": lambda a, b: a * b > 40 and a != 7,
    "circle": lambda a, b: (a - 7) ** 2 + b * b < 50,
    "knapsack": lambda a, b: 30 < sum(w for w, bit in zip(WEIGHTS, pieces(a * 16 + b, 1, 8)) if bit) < 70,
    "clauses": lambda a, b: all((a >> i | ~b >> j | a >> j ^ b >> i) & 1 for i in range(4) for j in range(4) if i != j),
    "cover": lambda a, b: (a + 16 * b).bit_count() < 6 and all((a >> i | b >> j) & 1 for i, j in EDGES),
    "votes": lambda a, b: sum(p < q for p in pieces(a, 2, 2) for q in pieces(b, 2, 2)) + (SBOX[a] > b) >= 3,
}
NUMBERS = {
    "difference": lambda a, b: abs(a - b),
    "sum": lambda a, b: (a + b, a + 11, a.bit_count()),
    "product": lambda a, b: a * b,
    "division": lambda a, b: divmod(3 * a + b, 5),
    "lookup": lambda a, b: SBOX[SBOX[a] ^ b] + (a if b & 1 else 3),
}
PERMUTATIONS = {
    "arx": arx,
    "odd multiple": lambda a, b: ((13 * a - 5 * b + 3) % 16, (9 - b) % 16),
    "feistel": lambda a, b: (b, a ^ (b * b >> 2) % 16 ^ (b & b >> 1)),
    "s-box": lambda a, b: (SBOX[a ^ b], b ^ b >> 1),
    "conditional": lambda a, b: ((a + 3) % 16 if b > 9 else a, b),
}


def check_strategy(function, seed, monkeypatch, phase=False, **options):
    """One random strategy in place of the search, which would keep only the few that win."""
    rng = random.Random(seed)
    chosen = {name: rng.choice(values) for name, values in CHOICES.items()}
    # These passes hide the steps by which a function is inverted.
    chosen |= {"collapsed": 0, "expanded": False, "minimised": False} if "preserve" in options else {}
    monkeypatch.setattr(search.Search, "strategies", lambda self, effort: [Strategy(**chosen)])
    oracle = tsaikuo_oracle(function, bits=4, method="trace", effort=0, **options)
    everything = [[a, b] for a in range(16) for b in range(16)]
    try:
        work = oracle.min_work_wires + 1
    except TsaiKuoError:
        # Not every sum can be written onto its outputs by every construction.
        assert options.get("xor") is False
        return
    costs = oracle.costs(work, phase=phase)
    assert_computes(oracle, function, 4, work, phase, "mcx", count=0, extra=everything)
    # Some random strategies give circuits that no search would keep, and that take minutes to lower.
    if max(costs.cnots, costs.t or 0) > 4000:
        return
    assert_computes(oracle, function, 4, work, phase, "temporary_and", count=0, extra=everything)
    if work > 14:
        return  # Too many wires would stand between Hadamards for `run_sparse`.
    ops = assert_computes(oracle, function, 4, work, phase, "clifford_t" if seed % 3 == 0 else "cnot", count=2)
    assert count(ops, "T") == costs.t if seed % 3 == 0 else count(ops) == costs.cnots


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", FLAGS)
@pytest.mark.sweep(quick=5)
def test_flags_under_any_strategy(name, seed, monkeypatch):
    check_strategy(FLAGS[name], seed + 10 * len(name), monkeypatch, phase=seed % 2 == 0)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", NUMBERS)
@pytest.mark.sweep(quick=2)
def test_numbers_under_any_strategy(name, seed, monkeypatch):
    check_strategy(NUMBERS[name], seed + 10 * len(name), monkeypatch, xor=seed % 2 == 0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", PERMUTATIONS)
@pytest.mark.sweep(quick=3)
def test_permutations_under_any_strategy(name, seed, monkeypatch):
    check_strategy(PERMUTATIONS[name], seed + 10 * len(name), monkeypatch, preserve=0, out_bits=(4, 4))


@pytest.mark.parametrize(
    ("construction", "function", "options", "work", "cnots", "t"),
    [
        ({"carries": "carry-save"}, lambda a, b: a < b, {}, 1, 10 * 6 - 3, 8 * 6 - 1),
        ({"pairs": "carry-save"}, lambda a, b: a + b, {"xor": False}, 0, 7 * 6 - 2, 4 * 6),
        ({"pairs": "ripple"}, lambda a, b: (a + b) % 64, {"preserve": "a"}, 1, 10 * 6 - 11, 8 * 6 - 9),
        ({"pairs": "ripple"}, lambda a, b: (b + 45) % 64, {"preserve": "a"}, 3, 7 * 6 - 14, 8 * 6 - 17),
        ({"sums": "fourier"}, lambda a, b: (a * 64 + b).bit_count(), {"xor": False}, 0, 78, None),
    ],
)
def test_each_construction_costs_what_it_states(construction, function, options, work, cnots, t, monkeypatch):
    monkeypatch.setattr(search.Search, "strategies", lambda self, effort: [Strategy(**construction)])
    monkeypatch.setattr(Planner, "usual", lambda self: [])
    oracle = tsaikuo_oracle(function, bits=6, method="trace", **options)
    assert oracle.min_work_wires == work
    assert count(assert_computes(oracle, function, 6, to="cnot", count=4)) == cnots
    assert t is None or count(assert_computes(oracle, function, 6, to="clifford_t", count=4), "T") == t


def by_loop(x):
    total = 0
    for k, weight in enumerate(WEIGHTS * 4):
        if x >> k & 1:
            total += weight
    return not total > 200


def by_flag(x):
    fine = True
    for k in range(15):
        if x >> 2 * k & 3 == x >> 2 * k + 2 & 3:
            fine = False
    return fine


def by_return(x):
    colours = pieces(x, 2, 16)
    for k in range(15):  # noqa: SIM110
        if not colours[k] - colours[k + 1]:
            return False
    return True


def by_swap(a, b):
    if a < b:
        a, b = b, a
    return a - b


SPELLINGS = {
    "knapsack": (
        lambda x: sum(w * (x >> k & 1) for k, w in enumerate(WEIGHTS * 4)) <= 200,
        lambda x: np.array(pieces(x, 1, 32)) @ np.array(WEIGHTS * 4) < 201,
        lambda x: sum(w for k, w in enumerate(WEIGHTS * 4) if x & 1 << k) <= 200,
        by_loop,
    ),
    "colouring": (lambda x: all(x >> 2 * k & 3 != x >> 2 * k + 2 & 3 for k in range(15)), by_flag, by_return),
    "order": (lambda a, b: a < b, lambda a, b: b - a > 0, lambda a, b: not a >= b),
    "equality": (lambda a, b: a == b, lambda a, b: not a ^ b, lambda a, b: a - b == 0),
    "sum is": (lambda a, b: a + b == 70001, lambda a, b: a == 70001 - b, lambda a, b: not a + b - 70001),
    "distance": (lambda a, b: abs(a - b), lambda a, b: max(a, b) - min(a, b), by_swap),
    "weight": (lambda x: x.bit_count(), lambda x: bin(x).count("1"), lambda x: sum(map(int, f"{x:032b}"))),
    "remainder": (lambda x: x % 11, lambda x: divmod(x, 11)[1], lambda x: x - x // 11 * 11),
    "square": (lambda a, b: (a >> 9) ** 2 < b, lambda a, b: pow(a // 512, 2) < b, lambda a, b: (a >> 9) * (a >> 9) < b),
}


@pytest.mark.parametrize("kind", SPELLINGS)
@pytest.mark.slow
def test_the_spelling_hardly_matters(kind):
    oracles = [tsaikuo_oracle(f, bits=32 // f.__code__.co_argcount, effort=0) for f in SPELLINGS[kind]]
    cnots = [oracle.costs(work_wires=200).cnots for oracle in oracles]
    assert max(cnots) <= 1.15 * min(cnots), cnots


@pytest.mark.parametrize("method", ["trace", "auto"])
@pytest.mark.slow
def test_costs_are_the_real_counts_and_fall_with_wires_and_effort(method):
    function = FLAGS["knapsack"]
    oracle, quick = (tsaikuo_oracle(function, bits=4, method=method, effort=effort) for effort in (1, 0))
    steps = oracle.tradeoff(phase=True)
    assert steps[0] == oracle.costs(phase=True) and len(steps) > 1
    assert (steps[-1].cnots, steps[-1].t) == ((roomy := oracle.costs(500, phase=True)).cnots, roomy.t)
    supplies = range(quick.min_work_wires + 1, 30, 4)
    for name in ("cnots", "t"):
        counts, quick_counts = ([getattr(o.costs(w, phase=True), name) for w in supplies] for o in (oracle, quick))
        assert counts == sorted(counts, reverse=True)
        # A table's search minimises its objective alone.
        assert (method, name) == ("auto", "t") or all(a <= b for a, b in zip(counts, quick_counts))
    for costs in (steps[1], steps[-1]):
        ops = assert_computes(oracle, function, 4, costs.work_wires, True, "cnot", count=1)
        gates = [op for op in ops if op.name not in ("Identity", "GlobalPhase")]
        assert (count(ops), qml.tape.QuantumScript(gates).graph.get_depth()) == (costs.cnots, costs.depth)
        assert (
            count(assert_computes(oracle, function, 4, costs.work_wires, True, "clifford_t", count=1), "T") == costs.t
        )
        plain = assert_computes(oracle, function, 4, costs.work_wires, True)
        assert sum(max(2 * len(op.wires) - 5, 0) for op in plain) == costs.toffolis
        assert costs.qubits == 8 + costs.work_wires and f"{costs.cnots:,} CNOTs" in str(costs)


def test_costs_of_a_table_with_no_exact_circuit():
    oracle = tsaikuo_oracle("00000100")
    assert (oracle.min_work_wires, oracle.costs().t, oracle.costs().cnots) == (0, None, oracle.report.cnots)
    assert oracle.costs(1).t == 15 and "no exact T" in str(oracle.costs())


@pytest.mark.slow
def test_too_few_work_wires_names_the_least():
    oracle = tsaikuo_oracle(lambda a, b: a * b > 2**30, bits=16, effort=0)
    least, wires = oracle.min_work_wires, range(33)
    for call in (
        lambda: oracle.costs(least - 1),
        lambda: oracle.to_qasm(work_wires=0),
        lambda: oracle(wires=wires, work_wires=[]),
        lambda: oracle(wires=wires, work_wires=range(33, 32 + least), work_wire_type="zeroed"),
        lambda: oracle(wires=wires, work_wires=range(33, 333)),
    ):
        with pytest.raises(TsaiKuoError, match=f"at least {least} zeroed"):
            call()
    with pytest.raises(TsaiKuoError, match="limit for a table is 26"):
        oracle.table  # noqa: B018


def test_a_table_skips_its_search_where_the_trace_must_win(monkeypatch):
    monkeypatch.delattr("pennylane_tsaikuo.routes.tabulated.synthesise")

    def fits(x):
        return sum(w for k, w in enumerate(WEIGHTS * 2) if x >> k & 1) <= 120

    assert count(assert_computes(tsaikuo_oracle(fits, bits=16), fits, 16, 20, True, "cnot", count=1)) < 500


@pytest.mark.slow
def test_a_long_table_is_never_above_unary_iteration():
    m, n = 11, 4
    values = random.Random(m).choices(range(2**n), k=2**m)
    oracle = tsaikuo_oracle(values, effort=0)
    assert oracle.costs(m - 1).t <= 8 * (2**m - 3)
    assert_computes(oracle, lambda x: values[x], m, m - 1, to="temporary_and")


@pytest.mark.slow
def test_the_widest_comparison():
    oracle = tsaikuo_oracle(lambda a, b: a < b, bits=2048, effort=0)
    assert (oracle.min_work_wires, oracle(2**2047, 2**2047 + 1), oracle(5, 5)) == (0, True, False)
    assert oracle.costs(phase=True).cnots < 10 * 2048


@pytest.mark.parametrize("chunk", [0, 1])
def test_a_phase_with_an_angle_on_work_wires(chunk):
    def cost(a, b):
        return 3 * (a < b) + (max(a, b) >> 13) - 2 * (a & 1) * (b & 1)

    oracle = tsaikuo_oracle(cost, bits=16, returns="signed", effort=0)
    work = oracle.min_work_wires + 40 * chunk
    ops = transformed(decompose_oracles, [oracle.phase(0.3, range(32), range(32, 32 + work), "zeroed")])
    for a, b in [(1, 65535), (40000, 9), (7, 7)]:
        bits = bits_of([a, b, 0], [16, 16, work])
        assert run_sparse(ops, bits) == (bits, pytest.approx(np.exp(0.3j * cost(a, b))))


def textbook_comparison(n):
    """Cuccaro's chain of majorities on wires 0 to 2n, a sign on the last carry, and the chain undone."""
    chain, carry = [], 0
    for a, b in zip(range(1, 2 * n, 2), range(2, 2 * n + 1, 2)):
        chain += [qml.CNOT([a, b]), qml.CNOT([a, carry]), qml.Toffoli([carry, b, a])]
        carry = a
    return chain, carry


@pytest.mark.parametrize("centre", [[qml.Z], [qml.H, qml.X, qml.H]])
def test_a_users_own_pairs_are_found_round_a_sign(centre):
    chain, carry = textbook_comparison(16)
    gates = [*chain, *(gate(carry) for gate in centre), *chain[::-1]]
    ops = transformed(decompose_oracles, gates)
    assert count(ops) <= 10 * 16
    for seed in range(4):
        bits = random.Random(seed).choices([0, 1], k=33)
        ended, amplitude = run_sparse(gates, bits)
        assert run_sparse(ops, bits) == (ended, pytest.approx(amplitude))


@pytest.mark.parametrize("work", [1, 2, 6])
def test_temporary_ands_for_a_table(work):
    rng = random.Random(work)
    values = [rng.getrandbits(2) for _ in range(32)]
    ops = assert_computes(tsaikuo_oracle(values, effort=0), lambda x: values[x], 5, work, to="temporary_and")
    assert count(ops, "TemporaryAND") == count(ops, "Adjoint(TemporaryAND)") > 0
    assert {op.name for op in ops} <= {"PauliX", "CNOT", "Toffoli", "TemporaryAND", "Adjoint(TemporaryAND)", "Identity"}
