"""Each way to lower a whole circuit, against matrices, with the global phase."""

import random

import numpy as np
import pytest
from networks import random_gates
from reference import (
    count_kind,
    diagonal_of_terms,
    images_of_masks,
    is_clifford_t,
    random_cubes,
    unitary,
    unitary_of_masks,
)

from pennylane_tsaikuo.circuits.circuit import Circuit, Gate, Rotation
from pennylane_tsaikuo.lowering.cleanup.cnot_merging import merge_cnots
from pennylane_tsaikuo.lowering.cleanup.one_qubit_fusion import fuse_phases
from pennylane_tsaikuo.lowering.controls.cube_factoring import Planner
from pennylane_tsaikuo.lowering.strategies.angle_phase import lower_rotation
from pennylane_tsaikuo.lowering.strategies.barenco import lower_to_controlled_u
from pennylane_tsaikuo.lowering.strategies.cube_allocation import lower_flip, lower_signs
from pennylane_tsaikuo.lowering.strategies.deferred_phases import lower_deferred
from pennylane_tsaikuo.lowering.strategies.determinant_pairing import lower_full_width, needs_spare_wire
from pennylane_tsaikuo.lowering.strategies.draper_rotations import lower_by_rotations
from pennylane_tsaikuo.lowering.strategies.shared_ands import as_monomials, with_zeroed_wires
from pennylane_tsaikuo.lowering.strategies.stage_by_stage import lower_stagewise
from pennylane_tsaikuo.lowering.strategies.uncompute_pairs import find_stages

seeds = pytest.mark.parametrize("seed", range(5))
both_gate_sets = pytest.mark.parametrize("coarse", [False, True])


def columns_of(images):
    return tuple(sum((y >> bit & 1) << x for x, y in enumerate(images)) for bit in range(4))


@seeds
@both_gate_sets
def test_a_flip_by_many_cubes(seed, coarse):
    cubes = random_cubes(seed, 4, 5)
    ops = lower_flip(cubes, 4, Planner(6, coarse))
    assert np.allclose(abs(unitary(ops, 6)), unitary_of_masks([(*cube, 16) for cube in cubes], 6))


@seeds
@both_gate_sets
def test_the_signs_of_many_cubes(seed, coarse):
    cubes = random_cubes(seed, 5, 6)
    terms, pooled, rest = lower_signs(cubes, 0, Planner(6, coarse))
    assert np.allclose(unitary(pooled, 6), diagonal_of_terms(terms, 6))
    assert np.allclose(unitary(pooled + rest, 6), unitary_of_masks([(*cube, 0) for cube in cubes], 6))


@seeds
def test_whole_circuits(seed):
    frame, centre = random_gates(seed, 4, 3), random_gates(seed + 9, 4, 3, signs=True)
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


@pytest.mark.parametrize("spare", [0, 1, 2])
def test_the_papers_gates_with_and_without_idle_wires(spare):
    gate = Gate(0b10100, 0b01010, 0b00001)
    ops = lower_to_controlled_u(Circuit(5, (gate,)), 5 + spare)
    assert np.allclose(unitary(ops, 5 + spare), unitary_of_masks([gate], 5 + spare))


@seeds
@pytest.mark.parametrize("keep_last", [False, True])
def test_ands_on_zeroed_wires(seed, keep_last):
    gates = random_gates(seed, 5, 6)
    made = unitary_of_masks(with_zeroed_wires(gates, 5, 2, keep_last), 7)
    assert np.array_equal(made[:32, :32], unitary_of_masks(gates, 5))


@seeds
def test_an_xor_oracle_as_monomials(seed):
    gates = [Gate(ones << 2, zeros << 2, 1 << k % 2) for k, (ones, zeros) in enumerate(random_cubes(seed, 4, 7))]
    made = as_monomials(gates, 0b11)
    assert not any(gate.R for gate in made)
    assert images_of_masks(made, 6) == images_of_masks(gates, 6)


@pytest.mark.parametrize("image", [lambda x: x + 5, lambda x: 3 * x, lambda x: 11 - x])
def test_arithmetic_by_rotations(image):
    images = [image(x) % 16 for x in range(16)]
    assert np.allclose(unitary(lower_by_rotations(columns_of(images)), 4), np.eye(16)[:, images])


def test_a_permutation_that_is_no_arithmetic_gets_no_rotations():
    assert lower_by_rotations(columns_of(random.Random(0).sample(range(16), 16))) is None


@seeds
def test_a_phase_with_an_angle(seed):
    terms = tuple((cube, 3 - 2 * index) for index, cube in enumerate(random_cubes(seed, 5, 4)))
    values = [sum(w for (ones, zeros), w in terms if s & ones == ones and not s & zeros) for s in range(32)]
    assert np.allclose(unitary(lower_rotation(Rotation(5, terms)), 5, 0.3), np.diag(np.exp(0.3j * np.array(values))))


def test_a_phase_on_one_long_cube_is_linear_on_a_zeroed_wire():
    assert count_kind(lower_rotation(Rotation(40, (((2**40 - 1, 0), 1),)), zeroed=1)) <= 6 * 40


@pytest.mark.parametrize("seed", range(10))
def test_a_spare_wire_is_needed_just_where_the_determinant_is_negative(seed):
    gates = random_gates(seed, 4, 6, signs=True)
    assert needs_spare_wire(gates, 4) == (np.linalg.det(unitary_of_masks(gates, 4)) < 0)


@seeds
def test_two_gates_on_every_wire_in_clifford_t(seed):
    rng = random.Random(seed)
    gates = [
        Gate(ones := rng.getrandbits(4) & ~target, 15 ^ target ^ ones, target) for target in rng.choices([1, 4], k=2)
    ]
    ops = lower_full_width(gates, 4, lambda rest: lower_stagewise(find_stages(rest, 4), 0, Planner(4, True)))
    assert np.allclose(unitary(ops, 4), unitary_of_masks(gates, 4))
    assert is_clifford_t(ops)
