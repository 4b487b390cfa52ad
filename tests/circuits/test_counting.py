"""The counts of Toffolis and the two depths, on circuits that are small enough to count by eye."""

import networkx as nx
import pytest
from networks import random_flips, random_gates, unitary_of_steps
from reference import unitary_of_masks

from pennylane_tsaikuo.circuits import conversion
from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.circuits.conversion import as_circuit, steps_of
from pennylane_tsaikuo.circuits.counting import depth_in, is_paid, measured_t_for, toffoli_depth, toffolis_in
from pennylane_tsaikuo.circuits.elementary import GLOBAL
from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, LOOSE, SIGN, UNDO, Program, Step
from pennylane_tsaikuo.limits import TooLong


def test_a_sign_costs_what_a_flip_on_as_many_wires_does():
    flips = [Gate(0b0010, 0, 1), Gate(0b0010, 0b0100, 1), Gate(0b1010, 0b0100, 1)]
    signs = [Gate(gate.S | 1, gate.R, 0) for gate in flips]
    assert [toffolis_in([gate]) for gate in flips] == [toffolis_in([gate]) for gate in signs] == [0, 1, 3]
    assert toffolis_in([*flips, *signs, Gate(0, 0, 0)]) == 8


@pytest.mark.parametrize(
    ("flags", "t_gates"), [(0, 7), (UNDO, 7), (LOOSE, 7), (CLEAN, 4), (CLEAN | LOOSE, 4), (CLEAN | UNDO, 0)]
)
def test_only_a_gate_that_clears_its_target_is_free(flags, t_gates):
    assert measured_t_for(flags) == t_gates and is_paid(Step(FLIP, 2, (0, 3), flags)) == bool(t_gates)


def test_cliffords_are_free():
    steps = [Step(FLIP, 0, ()), Step(FLIP, 0, (2,), CLEAN), Step(FLIP, SIGN, ()), Step(FLIP, SIGN, (0, 2))]
    assert not any(map(is_paid, steps)) and is_paid(Step(FLIP, SIGN, (0, 2, 5)))


def test_a_cnot_adds_no_toffoli_depth_but_joins_two_paths():
    first, second = Step(FLIP, 2, (0, 2)), Step(FLIP, 5, (6, 8))
    assert toffoli_depth([first, second]) == 1 and toffoli_depth([first, Step(FLIP, 3, (4,)), second]) == 2
    assert toffoli_depth([first, first.with_flags(CLEAN | UNDO)]) == 1 and toffoli_depth([]) == 0


@pytest.mark.parametrize("seed", range(6))
def test_the_toffoli_depth_is_the_longest_path(seed):
    steps, graph = random_flips(seed, 7, 25, most=2), nx.DiGraph()
    wires = [{step.target, *(control >> 1 for control in step.controls)} - {SIGN} for step in steps]
    for index, own in enumerate(wires):
        earlier = ["start", *(other for other in range(index) if wires[other] & own)]
        graph.add_weighted_edges_from((other, index, int(len(own) == 3)) for other in earlier)
    assert toffoli_depth(steps) == nx.dag_longest_path_length(graph)


def test_the_depth_counts_rotations_and_no_global_phase():
    ops = [("ry", 0, 0.3), ("rz", 0, 0.2), ("rz", 2, 1.0), ("cx", 1, 0), ("p", GLOBAL, 1.0), ("cx", 2, 1)]
    assert [depth_in(ops[:count]) for count in range(7)] == [0, 1, 2, 2, 3, 3, 4]


@pytest.mark.parametrize("seed", range(6))
def test_masks_and_steps_are_the_same_gates_with_the_first_wire_on_top(seed):
    gates = random_gates(seed, 4, 12, signs=True)
    steps = steps_of(gates, 4)
    mirrored = [int(f"{state:04b}"[::-1], 2) for state in range(16)]
    assert (unitary_of_steps(steps, 4)[mirrored][:, mirrored] == unitary_of_masks(gates, 4)).all()
    assert list(as_circuit(Program(3, 1, tuple(steps))).gates) == gates


def test_masks_that_would_fill_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr(conversion, "MAX_MASK_BITS", 11)
    with pytest.raises(TooLong, match=r"3 gates on 4 wires.*costs\(\)"):
        as_circuit(Program(4, 0, (Step(FLIP, 0, ()),) * 3))
