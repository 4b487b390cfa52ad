"""`decompose_oracles`: exact with the global phase, in the right gates, and as cheap as promised."""

import random

import numpy as np
import pennylane as qml
import pytest
from examples import EXAMPLES
from reference import assert_diagonal, assert_same_action, count, transformed

from pennylane_tsaikuo import TruthTable, TsaiKuoError, decompose_oracles, tsaikuo_oracle

ROTATIONS = {"RY", "RZ", "CNOT", "GlobalPhase", "Identity"}
GATES = {
    "mcx": {"MultiControlledX", "PauliX", "Hadamard", "GlobalPhase", "Identity"},
    "cnot": ROTATIONS,
    "controlled_u": ROTATIONS | {"ControlledPhaseShift"},
    "clifford_t": {"Hadamard", "PauliX", "PauliZ", "S", "T", "CNOT", "GlobalPhase", "Identity"},
}
# Qiskit 2.6.3's best CNOT counts for k = 1 to 10 controls.
PEER_CNOTS = {
    "none": [1, 6, 14, 36, 82, 122, 170, 226, 290, 362],
    "one borrowed": [1, 6, 14, 20, 42, 54, 66, 78, 90, 102],
    "one zeroed": [1, 6, 12, 18, 24, 30, 36, 42, 48, 54],
    "many borrowed": [1, 6, 14, 20, 28, 36, 44, 52, 60, 68],
    "many zeroed": [1, 6, 12, 18, 24, 30, 36, 42, 48, 54],
}


def lowered(*ops, to="cnot"):
    result = transformed(decompose_oracles, ops, to=to)
    assert {op.name for op in result} <= GATES[to]
    return result


def mcx(k, helpers=0, kind="borrowed"):
    values = [position % 3 > 0 for position in range(k)]
    return qml.MultiControlledX(range(k + 1), values, work_wires=range(k + 1, k + 1 + helpers), work_wire_type=kind)


@pytest.mark.parametrize("supply", PEER_CNOTS)
@pytest.mark.sweep(quick=1)
def test_one_gate_matches_the_best_known_counts(supply):
    kind = "zeroed" if "zeroed" in supply else "borrowed"
    for k, peer in enumerate(PEER_CNOTS[supply], 1):
        helpers = {"none": 0, "one": 1, "many": max(k - 1, 0) // 2}[supply.split()[0]]
        ops = lowered(mcx(k, helpers, kind))
        assert count(ops) <= peer
        assert_same_action(ops, [mcx(k)], range(k + 1 + helpers), helpers * (kind == "zeroed"))


@pytest.mark.parametrize("k", [13, 20, 41])
@pytest.mark.sweep(quick=1)
def test_long_gates_cost_linearly(k):
    assert count(lowered(mcx(k, 1, "zeroed"))) <= 6 * k - 6
    assert count(lowered(mcx(k, 1))) <= 12 * k - 18
    assert count(lowered(mcx(k, (k - 1) // 2))) <= 8 * k - 12


@pytest.mark.parametrize("to", ["cnot", "clifford_t"])
def test_the_constructions_for_long_gates_are_exact(to):
    assert_same_action(lowered(mcx(13, 1), to=to), [mcx(13)], range(15))


def test_idle_wires_are_borrowed():
    ops = lowered(mcx(6), qml.Identity(7), qml.Identity(8))
    assert count(ops) == 36
    assert_same_action(ops, [mcx(6)], range(9))


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.sweep(quick=2)
def test_every_lowering_of_the_examples(name):
    values, n = EXAMPLES[name]
    oracles = [tsaikuo_oracle(TruthTable.from_values(values, n), preserve=p) for p in ("all", 0)]
    ops = [oracle(wires=range(oracle.num_wires)) for oracle in oracles]
    ops += [oracles[0].phase(wires=range(oracles[0].table.num_inputs))] if n == 1 else []
    for op in ops:
        for to in GATES:
            spare = [qml.Identity(len(op.wires))] * (to == "clifford_t")
            result = lowered(op, *spare, to=to)
            assert {wire for gate in result for wire in gate.wires} == set(range(len(op.wires) + len(spare)))
            assert_same_action(result, op.decomposition(), range(len(op.wires) + len(spare)))


def random_gates(rng, width, length):
    gates = []
    for _ in range(length):
        wires = rng.sample(range(width), rng.randint(2, width))
        gates.append(qml.MultiControlledX(wires, [rng.random() < 0.7 for _ in wires[1:]]))
    return gates


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sweep(quick=4)
def test_random_circuits_with_uncomputation(seed):
    rng = random.Random(seed)
    width = rng.randint(3, 6)
    outer = random_gates(rng, width, rng.randint(0, 5))
    gates = [*outer, *random_gates(rng, width, rng.randint(1, 6)), *outer[::-1]]
    assert_same_action(lowered(*gates), gates, range(width))
    used = len({wire for gate in gates for wire in gate.wires})
    spare = [qml.Identity(width)] * (sum(len(gate.wires) == used for gate in gates) % 2)
    assert_same_action(lowered(*gates, *spare, to="clifford_t"), gates, range(width + 1))


@pytest.mark.parametrize("function", [lambda x: x + 1, lambda x: 37 * x + 90, lambda x: x & 112 | (x + (x >> 4)) % 16])
def test_arithmetic_modulo_a_power_of_two_costs_quadratically(function):
    oracle = tsaikuo_oracle(lambda x: function(x) % 128, bits=7, preserve=0, effort=0)
    ops = lowered(oracle(wires=range(7)))
    assert count(ops) <= 2 * 7 * 6
    assert_same_action(ops, [oracle(wires=range(7))], range(7))


def test_clifford_t_says_when_it_needs_a_spare_wire():
    oracle = tsaikuo_oracle(lambda x: x == 5, bits=3)
    with pytest.raises(TsaiKuoError, match="spare wire"):
        lowered(oracle(wires=range(4)), to="clifford_t")
    assert_same_action(
        lowered(oracle(wires=range(4), work_wires=4), to="clifford_t"), [oracle(wires=range(4))], range(5)
    )
    with pytest.raises(TsaiKuoError, match="no exact Clifford"):
        lowered(oracle.phase(0.3, wires=range(3)), to="clifford_t")


def test_an_even_number_of_marked_states_needs_no_spare_wire():
    values = [int(x in (0, 7, 9, 30)) for x in range(32)]
    op = tsaikuo_oracle(values, effort=0).phase(wires=range(5))
    assert_diagonal(lowered(op, to="clifford_t"), 1 - 2 * np.array(values))


@pytest.mark.parametrize("kind", ["borrowed", "zeroed"])
@pytest.mark.parametrize("name", ["one marked", "less than", "increment"])
@pytest.mark.sweep(quick=1)
def test_work_wires_come_back_and_never_cost_more(name, kind):
    oracle = tsaikuo_oracle(EXAMPLES[name][0], preserve=0 if name == "increment" else "all")
    t = oracle.num_wires
    for to, gate in [("cnot", "CNOT"), ("clifford_t", "T")]:
        costs = []
        for extra in range(to == "clifford_t", 4):
            ops = lowered(oracle(wires=range(t), work_wires=range(t, t + extra), work_wire_type=kind), to=to)
            assert_same_action(ops, [oracle(wires=range(t))], range(t + extra), extra * (kind == "zeroed"))
            costs.append(count(ops, gate))
        assert costs == sorted(costs, reverse=True)
        assert name != "one marked" or to != "cnot" or costs[1] < costs[0]


@pytest.mark.parametrize(("m", "n"), [(2, 3), (3, 4), (4, 4), (5, 3)])
@pytest.mark.sweep(quick=1)
def test_t_count_is_never_above_unary_iteration(m, n):
    rng = random.Random(m)
    oracle = tsaikuo_oracle([rng.getrandbits(n) for _ in range(2**m)], out_bits=n)
    op = oracle(wires=range(m + n), work_wires=range(m + n, 2 * m + n - 1), work_wire_type="zeroed")
    ops = lowered(op, to="clifford_t")
    assert count(ops, "T") <= 8 * (2**m - 3)
    assert_same_action(ops, [oracle(wires=range(m + n))], range(2 * m + n - 1), m - 1)


@pytest.mark.parametrize("to", ["mcx", "cnot", "controlled_u"])
@pytest.mark.sweep(quick=1)
def test_oracles_are_reached_inside_wrappers_and_templates(to):
    shift = tsaikuo_oracle(lambda x: (x + 3) % 8, bits=3, preserve=0)(wires=range(3))
    marks = tsaikuo_oracle(lambda x: x in (0, 5, 6), bits=3).phase(wires=range(3))
    start = qml.prod(*(qml.Hadamard(wire) for wire in range(3)))
    for op in [
        qml.adjoint(shift),
        qml.ctrl(qml.adjoint(shift), [4, 3], [0, 1]),
        qml.ctrl(marks, 3),
        qml.pow(shift, -2),
        qml.prod(shift, marks),
        qml.ControlledSequence(shift, [3, 4]),
        qml.change_op_basis(shift, marks),
        qml.AmplitudeAmplification(start, marks, iters=2),
        qml.GroverOperator(range(4)),
    ]:
        ops = transformed(decompose_oracles, [op], to=to)
        assert all(
            len(gate.wires) <= 2 or (to == "mcx" and gate.name in ("MultiControlledX", "Toffoli"))
            for gate in ops
            if gate.name != "GlobalPhase"
        )
        got = qml.matrix(qml.tape.QuantumScript(ops), wire_order=range(5))
        np.testing.assert_allclose(got, qml.matrix(op, wire_order=range(5)), atol=1e-9)


def test_other_gates_are_left_alone_and_a_wrong_target_is_refused():
    ops = [qml.CRX(0.1, [0, 1]), qml.SWAP([0, 1]), qml.CNOT([1, 2]), qml.QFT(range(3))]
    assert transformed(decompose_oracles, ops) == ops
    with pytest.raises(TsaiKuoError, match="clifford_t"):
        transformed(decompose_oracles, ops, to="toffoli")
