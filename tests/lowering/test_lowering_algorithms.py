"""Each lowering by itself on a few wires, against matrices, with the global phase."""

import random

import numpy as np
import pytest
from reference import random_masks, unitary, unitary_of_masks

from pennylane_tsaikuo.circuits.circuit import Circuit, Gate, Rotation
from pennylane_tsaikuo.circuits.program import Addend, Addition
from pennylane_tsaikuo.lowering.cleanup.cnot_merging import merge_cnots
from pennylane_tsaikuo.lowering.cleanup.one_qubit_fusion import fuse_phases
from pennylane_tsaikuo.lowering.controls import multi_controlled
from pennylane_tsaikuo.lowering.controls.cube_factoring import Planner
from pennylane_tsaikuo.lowering.diagonals.hypercube_tours import tour
from pennylane_tsaikuo.lowering.diagonals.parity_networks import network
from pennylane_tsaikuo.lowering.diagonals.phase_polynomials import polynomials
from pennylane_tsaikuo.lowering.programs.fourier_adder import add_by_rotations
from pennylane_tsaikuo.lowering.strategies.angle_phase import lower_rotation
from pennylane_tsaikuo.lowering.strategies.barenco import lower_to_controlled_u
from pennylane_tsaikuo.lowering.strategies.cube_allocation import lower_flip
from pennylane_tsaikuo.lowering.strategies.deferred_phases import lower_deferred
from pennylane_tsaikuo.lowering.strategies.determinant_pairing import lower_full_width
from pennylane_tsaikuo.lowering.strategies.draper_rotations import lower_by_rotations
from pennylane_tsaikuo.lowering.strategies.shared_ands import with_zeroed_wires
from pennylane_tsaikuo.lowering.strategies.stage_by_stage import lower_stagewise
from pennylane_tsaikuo.lowering.strategies.uncompute_pairs import find_stages

seeds = pytest.mark.parametrize("seed", range(5))


def gates_from(seed, width, count, signs=False):
    return [Gate(*gate) for gate in random_masks(random.Random(seed), width, count, signs)]


def cubes_from(seed, width, count):
    return list(dict.fromkeys(gate.cube for gate in gates_from(seed, width, count)))


def diagonal(terms, width):
    angles = [
        sum(a for parity, a in terms.items() if not parity or (parity & s).bit_count() % 2) for s in range(2**width)
    ]
    return np.diag(np.exp(1j * np.pi * np.array(angles)))


@pytest.mark.parametrize(("controls", "spare"), [(2, 0), (3, 0), (3, 1), (4, 1), (5, 0), (4, 2)])
@pytest.mark.parametrize("coarse", [False, True])
def test_one_gate(controls, spare, coarse):
    width, wires = controls + 1 + spare, list(range(controls + 1 + spare))
    flip = multi_controlled.flip(controls, spare, coarse).build(wires[:controls], controls, wires[controls + 1 :])
    assert np.allclose(abs(unitary(flip, width)), unitary_of_masks([(2**controls - 1, 0, 2**controls)], width))
    sign = multi_controlled.sign(controls, spare + 1, coarse).build(wires[:controls], wires[controls:])
    assert np.allclose(unitary(sign, width), unitary_of_masks([(2**controls - 1, 0, 0)], width))


@seeds
def test_a_parity_network(seed):
    rng = random.Random(seed)
    terms = {parity: rng.choice([0.25, 0.5, 1, 0.3]) for parity in rng.sample(range(64), 4 + 12 * seed)}
    assert np.allclose(unitary(network(dict(terms)), 6), diagonal(terms, 6))
    assert sorted(tour(terms, closed=False)) == sorted(terms)


@seeds
def test_phase_polynomials(seed):
    cubes = cubes_from(seed, 6, 3 + seed)
    ways = polynomials(cubes, 0, True, 1000)
    for terms, rest in ways:
        made = diagonal(terms, 6) @ unitary_of_masks([(*cube, 0) for cube in rest], 6)
        assert np.allclose(made, unitary_of_masks([(*cube, 0) for cube in cubes], 6))
    assert ways


@seeds
@pytest.mark.parametrize("coarse", [False, True])
def test_a_flip_by_many_cubes(seed, coarse):
    cubes = cubes_from(seed, 4, 5)
    ops = lower_flip(cubes, 4, Planner(6, coarse))
    assert np.allclose(abs(unitary(ops, 6)), unitary_of_masks([(*cube, 16) for cube in cubes], 6))


@seeds
def test_whole_circuits(seed):
    frame, centre = gates_from(seed, 4, 3), gates_from(seed + 9, 4, 3, signs=True)
    gates = frame + centre + frame[::-1]
    stagewise = lower_stagewise(find_stages(gates, 4), 0, Planner(4, False))
    for ops in (
        stagewise,
        merge_cnots(stagewise, False),
        fuse_phases(stagewise),
        lower_deferred(find_stages(gates, 4), 4)[0],
        lower_to_controlled_u(Circuit(4, tuple(gates)), 4),
    ):
        assert np.allclose(unitary(ops, 4), unitary_of_masks(gates, 4))


@seeds
@pytest.mark.parametrize("keep_last", [False, True])
def test_ands_on_zeroed_wires(seed, keep_last):
    gates = gates_from(seed, 5, 6)
    made = unitary_of_masks(with_zeroed_wires(gates, 5, 2, keep_last), 7)
    assert np.array_equal(made[:32, :32], unitary_of_masks(gates, 5))


@pytest.mark.parametrize("image", [lambda x: x + 5, lambda x: 3 * x, lambda x: 11 - x])
def test_arithmetic_by_rotations(image):
    images = [image(x) % 16 for x in range(16)]
    ops = lower_by_rotations(tuple(sum((y >> bit & 1) << x for x, y in enumerate(images)) for bit in range(4)))
    assert np.allclose(unitary(ops, 4), np.eye(16)[:, images])


def test_the_fourier_adder():
    ops = add_by_rotations(Addition((0, 1, 2), 3, (Addend((3,), 5), Addend((3, 4), -2))), loose=False)
    images = [s & 24 | s + 3 + 5 * (s >> 3 & 1) - 2 * ((s >> 3 ^ s >> 4) & 1) & 7 for s in range(32)]
    assert np.allclose(unitary(ops, 5), np.eye(32)[:, images])


@seeds
def test_a_phase_with_an_angle(seed):
    terms = tuple((cube, 3 - 2 * index) for index, cube in enumerate(cubes_from(seed, 5, 4)))
    values = [sum(w for (ones, zeros), w in terms if s & ones == ones and not s & zeros) for s in range(32)]
    assert np.allclose(unitary(lower_rotation(Rotation(5, terms)), 5, 0.3), np.diag(np.exp(0.3j * np.array(values))))


@seeds
def test_two_gates_on_every_wire_in_clifford_t(seed):
    rng = random.Random(seed)
    gates = [
        Gate(ones := rng.getrandbits(4) & ~target, 15 ^ target ^ ones, target) for target in rng.choices([1, 4], k=2)
    ]
    ops = lower_full_width(gates, 4, lambda rest: lower_stagewise(find_stages(rest, 4), 0, Planner(4, True)))
    assert np.allclose(unitary(ops, 4), unitary_of_masks(gates, 4))
    assert all(4 * angle % 1 == 0 for kind, _, angle in ops if kind == "p")
