"""Under `fast_simulation`, wires in a basis state stay out of the state vector."""

import random

import numpy as np
import pennylane as qml
import pytest
from wide import bits_of

from pennylane_tsaikuo import TsaiKuoError, fast_simulation, tsaikuo_oracle

add = tsaikuo_oracle(lambda a, b: a + b, bits=50, effort=0)
WIRES = range(add.num_wires)


def added(measure, before=lambda: None, shots=3, device="default.qubit", **options):
    @fast_simulation
    @qml.qnode(qml.device(device, **options), shots=shots)
    def circuit():
        qml.BasisState(np.array(bits_of([123456, 7654321], [50, 50])), range(100))
        before()
        add(wires=WIRES)
        return measure()

    return circuit()


@pytest.mark.parametrize("options", [{}, {"wires": WIRES}, {"wires": 200}, {"device": "lightning.qubit"}])
@pytest.mark.parametrize("wires", [WIRES, None])
def test_a_wide_sum_is_sampled(wires, options):
    samples = added(lambda: qml.sample(wires=wires), **options)
    assert samples.shape == (3, 151 if wires or options.get("wires") != 200 else 200)
    assert [add.decode_outputs(row[:151]) for row in samples] == [7777777] * 3


def test_other_measurements():
    counts, probabilities, low = added(
        lambda: (qml.counts(wires=WIRES[100:]), qml.probs(wires=[149, 150]), qml.expval(qml.Z(150) @ qml.Z(149)))
    )
    assert (counts, list(probabilities), low) == ({f"{7777777:051b}": 3}, [0, 1, 0, 0], -1)


def test_a_few_wires_in_superposition():
    counts = added(lambda: qml.counts(wires=WIRES), lambda: (qml.H(48), qml.H(49)), shots=200, seed=1)
    assert {(add.decode_inputs(bits[:100]), add.decode_outputs(bits)) for bits in counts} == {
        ((123456 + low, 7654321), 7777777 + low) for low in range(4)
    }


def test_too_many_in_superposition_name_the_remedy():
    with pytest.raises(TsaiKuoError, match="fewer in superposition"):
        added(qml.sample, lambda: [qml.H(wire) for wire in range(40)])


def test_a_search_on_a_few_bits_of_a_wide_predicate():
    marks = tsaikuo_oracle(lambda x: x * 0x9E3779B1 % 2**40 == 5 * 0x9E3779B1, bits=40, effort=0)

    @fast_simulation
    @qml.qnode(qml.device("default.qubit"))
    def circuit():
        for wire in (37, 38, 39):
            qml.H(wire)
        for _ in range(2):
            marks.phase(wires=range(40))
            qml.GroverOperator([37, 38, 39])
        return qml.probs(wires=[37, 38, 39])

    assert circuit()[5] == pytest.approx(121 / 128)


def test_a_value_outside_its_domain_is_refused():
    oracle = tsaikuo_oracle(lambda x: (x + 9) % 1000003, domain=range(1000003), preserve=0, method="trace", effort=0)

    @fast_simulation
    @qml.qnode(qml.device("default.qubit"), shots=1)
    def circuit():
        qml.BasisState(np.ones(20, int), range(20))
        oracle(wires=range(20))
        return qml.sample(wires=range(20))

    with pytest.raises(TsaiKuoError, match="within its domain"):
        circuit()


ORACLES = [
    tsaikuo_oracle(lambda a, b: a * b % 4, bits=2, effort=0),
    tsaikuo_oracle(lambda a, b: (a + b) % 8, bits=3, preserve=["a"], method="trace", effort=0),
    tsaikuo_oracle(lambda a, b: a > b, bits=2, method="trace", effort=0),
]


def random_circuit(seed, angle):
    rng = random.Random(seed)
    qml.BasisState(np.array([rng.getrandbits(1) for _ in range(13)]), range(13))
    for _ in range(14):
        wires, oracle = rng.sample(range(13), 7), rng.choice(ORACLES)
        own = wires[: oracle.num_wires]
        rng.choice(
            [
                lambda wires, own, oracle: qml.H(wires[0]),
                lambda wires, own, oracle: qml.RY(angle, wires[0]),
                lambda wires, own, oracle: qml.CNOT(wires[:2]),
                lambda wires, own, oracle: qml.SWAP(wires[:2]),
                lambda wires, own, oracle: qml.T(wires[0]),
                lambda wires, own, oracle: qml.MultiControlledX(wires[:4], [1, 0, 1]),
                lambda wires, own, oracle: oracle(wires=own),
                lambda wires, own, oracle: qml.adjoint(oracle(wires=own)),
                lambda wires, own, oracle: qml.ctrl(oracle(wires=own), wires[6]),
                lambda wires, own, oracle: ORACLES[2].phase(wires=wires[:4]),
                lambda wires, own, oracle: ORACLES[0].phase(angle, wires=wires[:4]),
            ]
        )(wires, own, oracle)
    a, b, c = rng.sample(range(13), 3)
    return qml.probs(wires=[a, b, c]), qml.expval(qml.X(a) @ qml.Z(b) + qml.Y(c) / 2), qml.var(qml.X(b))


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sweep(quick=8)
def test_results_are_those_of_the_whole_state(seed):
    plain = qml.QNode(random_circuit, qml.device("default.qubit"))
    for ours, theirs in zip(fast_simulation(plain)(seed, 0.7), plain(seed, 0.7), strict=True):
        assert np.allclose(ours, theirs)


@pytest.mark.parametrize("method", ["backprop", "parameter-shift", "adjoint"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sweep(quick=1)
def test_gradients_are_too(seed, method):
    def one_value(angle):
        *others, kept, last = random_circuit(seed, angle)
        for other in (*others, last):
            qml.QueuingManager.remove(other)
        return kept

    ours = qml.grad(fast_simulation(qml.QNode(one_value, qml.device("default.qubit"), diff_method=method)))
    plain = qml.QNode(one_value, qml.device("default.qubit"))
    assert ours(qml.numpy.array(0.7)) == pytest.approx((plain(0.7001) - plain(0.6999)) / 0.0002, abs=1e-6)
