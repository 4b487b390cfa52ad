"""One gate with many controls: each recipe does what it says, at the cost that it states."""

import itertools
import math

import numpy as np
import pytest
from reference import count_kind, is_clifford_t, unitary, unitary_of_masks

from pennylane_tsaikuo.circuits.elementary import cz
from pennylane_tsaikuo.lowering.controls import multi_controlled
from pennylane_tsaikuo.lowering.controls.commutators import commutator, flip_of_product, turn_of_product
from pennylane_tsaikuo.lowering.controls.conditionally_clean import fold

sizes = pytest.mark.parametrize(("controls", "spare"), [(2, 0), (3, 0), (3, 1), (4, 1), (5, 0), (4, 2)])
both_gate_sets = pytest.mark.parametrize("coarse", [False, True])


def rz_where(mask, target, angle, width):
    states = np.arange(2**width)
    return np.diag(np.exp(1j * np.pi * angle * (states & mask == mask) * ((states >> target & 1) - 0.5)))


def test_products_of_two_wires():
    flip, turn = [("cx", 2, 0)], cz(1, 2)
    assert np.allclose(abs(unitary(flip_of_product(flip, turn, 2), 3)), unitary_of_masks([(3, 0, 4)], 3))
    assert np.allclose(unitary(turn_of_product(cz(0, 2), turn, 2), 3), rz_where(3, 2, -1, 3))
    assert np.allclose(unitary(commutator(flip, turn), 3), unitary_of_masks([(3, 0, 0)], 3))


@pytest.mark.parametrize("count", range(3, 10))
@pytest.mark.parametrize("known", [0, 1])
def test_folding_keeps_the_and_at_one_toffoli_a_literal(count, known):
    literals = [(wire, wire % 3 & 1) for wire in range(count)]
    ands, pair = fold(literals, (count, known))
    assert len(ands) == count - 2
    for start in itertools.product((0, 1), repeat=count):
        bits = [*start, known]
        for (a, x), (b, y), target in ands:
            bits[target] ^= bits[a] == x and bits[b] == y
        assert all(bits[wire] == value for wire, value in pair) == all(start[wire] == value for wire, value in literals)


@sizes
@both_gate_sets
def test_one_gate(controls, spare, coarse):
    width, wires = controls + 1 + spare, list(range(controls + 1 + spare))
    flip = multi_controlled.flip(controls, spare, coarse).build(wires[:controls], controls, wires[controls + 1 :])
    assert np.allclose(abs(unitary(flip, width)), unitary_of_masks([(2**controls - 1, 0, 2**controls)], width))
    sign = multi_controlled.sign(controls, spare + 1, coarse).build(wires[:controls], wires[controls:])
    assert np.allclose(unitary(sign, width), unitary_of_masks([(2**controls - 1, 0, 0)], width))
    assert is_clifford_t(flip + sign) or not coarse


@sizes
@both_gate_sets
def test_a_turn_is_a_sign_but_for_a_phase_on_the_controls(controls, spare, coarse):
    width = controls + 1 + spare
    ops = multi_controlled.turn(controls, spare, coarse).build(range(controls), controls, range(controls + 1, width))
    stray = np.diag(unitary(ops, width) @ unitary_of_masks([(2 ** (controls + 1) - 1, 0, 0)], width))
    assert np.allclose(abs(stray), 1)
    assert np.allclose(stray, np.tile(stray[: 2**controls], 2 ** (spare + 1)))


@pytest.mark.parametrize(("controls", "spare"), [(0, 0), (1, 0), (3, 0), (4, 1), (5, 1), (6, 0)])
def test_a_controlled_rotation_and_a_phase(controls, spare):
    width, every = controls + 1 + spare, 2**controls - 1
    others = list(range(controls + 1, width))
    ops = multi_controlled.rotation(controls, spare, None).build(list(range(controls)), controls, others, 0.3, "p")
    assert np.allclose(unitary(ops, width), rz_where(every, controls, 0.3, width))
    ops = multi_controlled.phase(controls + 1, spare).build(list(range(controls + 1)), others, 0.3, "p")
    is_full = np.arange(2**width) % 2 ** (controls + 1) == 2 * every + 1
    assert np.allclose(unitary(ops, width), np.diag(np.exp(0.3j * np.pi * is_full)))


@pytest.mark.parametrize("size", [3, 7, 12, 30, 60])
@pytest.mark.parametrize("spare", [1, 4, 60])
@both_gate_sets
def test_the_stated_cost_is_the_count_and_is_linear(size, spare, coarse):
    wires, others = list(range(size)), list(range(size + 1, size + 1 + spare))
    sign, flip = multi_controlled.sign(size, spare, coarse), multi_controlled.flip(size, spare, coarse)
    assert count_kind(sign.build(wires, others)) == sign.cnots <= 24 * size
    assert count_kind(flip.build(wires, size, others)) == flip.cnots <= 24 * size


def test_a_sign_on_every_wire_has_no_clifford_t_circuit_from_four_on():
    assert [multi_controlled.sign(size, 0, True).cnots for size in (3, 4, 9)] == [6, math.inf, math.inf]
