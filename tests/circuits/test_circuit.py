"""The paper's gates and circuits of them, against matrices."""

import itertools

import numpy as np
import pytest
from networks import random_gates
from reference import images_of_masks, random_cubes, unitary_of_masks

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate, Rotation, commute, controls_of, moved, narrowed, touched
from pennylane_tsaikuo.circuits.counting import toffolis_in

seeds = pytest.mark.parametrize("seed", range(5))


def test_gates_that_are_said_to_commute_do():
    pairs = list(itertools.combinations(set(random_gates(0, 3, 60, signs=True)), 2))
    said = [pair for pair in pairs if commute(*pair)]
    assert len(pairs) / 3 < len(said) < len(pairs)
    assert all(np.array_equal(unitary_of_masks(pair, 3), unitary_of_masks(pair[::-1], 3)) for pair in said)


def test_wire_0_is_the_top_bit():
    gate = Gate(S=0b1000, R=0b0001, I=0b0100)
    assert controls_of(gate, 4) == [(0, 1), (3, 0)]
    assert str(Circuit(4, (gate,))) == "T(1000,0001,0100)"
    assert Circuit(4, (gate,)).permutation()[[8, 9]].tolist() == [12, 9]


@seeds
def test_narrowing_undoes_moving(seed):
    gates, places = random_gates(seed, 4, 20), [9, 0, 70, 3]
    assert touched(moved(gates, places)) == sum(1 << place for place in places)
    assert narrowed(moved(gates, places), places) == gates


@pytest.mark.parametrize("power", [-2, -1, 0, 1, 3])
def test_powers(power):
    circuit = Circuit(3, tuple(random_gates(1, 3, 8, signs=True)))
    wanted = np.linalg.matrix_power(unitary_of_masks(circuit.gates, 3), power)
    assert np.allclose(unitary_of_masks(circuit.raised(power).gates, 3), wanted)


@seeds
@pytest.mark.parametrize("values", [(1,), (0, 1)])
def test_controls_act_only_on_their_values(seed, values):
    frame = random_gates(seed, 3, 4)
    gates = (*frame, *random_gates(seed + 9, 3, 3, signs=True), *frame[::-1], *frame[:2])
    made, start = Circuit(3, gates).controlled(values), 8 * int("".join(map(str, values)), 2)
    wanted = np.eye(2**made.num_wires)
    wanted[start : start + 8, start : start + 8] = unitary_of_masks(gates, 3)
    assert np.array_equal(unitary_of_masks(made.gates, made.num_wires), wanted)


def test_a_frame_takes_no_control():
    frame, centre = Gate(0b100, 0, 0b010), Gate(0b010, 0, 0b001)
    assert Circuit(3, (frame, centre, frame)).controlled([0]).gates == (frame, Gate(0b010, 0b1000, 0b001), frame)


@seeds
def test_the_permutation(seed):
    gates = random_gates(seed, 5, 12)
    assert Circuit(5, tuple(gates)).permutation().tolist() == images_of_masks(gates, 5)


def test_what_is_too_long_is_refused():
    circuit = Circuit(27, (Gate(0, 0, 1),))
    with pytest.raises(TsaiKuoError, match="too long to list"):
        circuit.permutation()
    with pytest.raises(TsaiKuoError, match="needs about 10,000,000,000 gates"):
        circuit.raised(-(10**10))


def test_the_repr_tells_circuits_apart():
    circuits = [Circuit(2, (gate,)) for gate in (Gate(1, 0, 2), Gate(0, 1, 2), Gate(2, 0, 1))]
    assert len(set(map(repr, circuits))) == 3
    assert repr(circuits[0]) == repr(Circuit(2, (Gate(1, 0, 2),)))


def test_a_sign_counts_as_a_flip_with_one_control_fewer():
    assert [toffolis_in([gate]) for gate in (Gate(3, 4, 8), Gate(3, 12, 0), Gate(3, 0, 0), Gate(0, 0, 0))] == [
        3,
        3,
        0,
        0,
    ]


@seeds
@pytest.mark.parametrize("is_positive", [False, True])
def test_the_values_of_a_rotation(seed, is_positive):
    terms = tuple(((a, 0 if is_positive else b), 5 - 3 * k) for k, (a, b) in enumerate(random_cubes(seed, 4, 6)))
    values = [sum(w for (ones, zeros), w in terms if s & ones == ones and not s & zeros) for s in range(16)]
    assert Rotation(4, terms).values().tolist() == values
    assert Rotation(4, terms).controlled([1, 0]).values().tolist() == [0] * 32 + values + [0] * 16
