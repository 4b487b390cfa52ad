"""A table's elementary gates, by each of the ways that their width allows."""

import pytest
from networks import random_gates

from pennylane_tsaikuo.checking.circuit_to_gates import check_circuit, check_rewritten, check_rotation, generic_angle
from pennylane_tsaikuo.circuits.circuit import Circuit, Gate, Rotation
from pennylane_tsaikuo.circuits.program import FLIP, Program, Step
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.lowering.lower import lower
from pennylane_tsaikuo.lowering.strategies.angle_phase import lower_rotation

ONES = 0x9E3779 << 1
LONG = Gate(ONES, 2**25 - 2 - ONES, 1)


@pytest.mark.parametrize(
    ("circuit", "how"),
    [
        (Circuit(4, tuple(random_gates(0, 4, 6, signs=True))), "every input"),
        (Circuit(25, (LONG,)), "proved"),
        (Circuit(25, (Gate(2, 0, 4), LONG, Gate(2, 0, 4))), "sampled"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_no_gates_and_a_wrong_global_phase_are_refused(circuit, how):
    ops = list(lower(circuit, 1))
    assert check_circuit(ops, circuit, 1).how == how
    for wrong in ([("p", 0, 0.0)], [*ops, ("p", -1, 0.25)]):
        with pytest.raises(InternalFault):
            check_circuit(wrong, circuit, 1)


def test_a_work_wire_counts_as_0_only_if_it_is_zeroed():
    circuit, ops = Circuit(2, (Gate(1, 0, 2),)), [("cx", 2, 0), ("cx", 1, 2), ("cx", 2, 0)]
    assert check_circuit(ops, circuit, 1).how == "every input"
    with pytest.raises(InternalFault):
        check_circuit(ops, circuit, 0)


@pytest.mark.parametrize("width", [3, 24])
def test_a_phase_on_one_cube(width):
    rotation = Rotation(width, (((2**width - 2, 1), 3),))
    assert check_rotation(lower_rotation(rotation, 1), rotation, 1).how == ("every input" if width == 3 else "sampled")
    with pytest.raises(InternalFault):
        check_rotation([("p", 0, 0.0)], rotation, 1)


def test_a_large_weight_gets_a_small_angle():
    assert generic_angle([2**40, 1]) * 2**40 < 1024 and generic_angle([]) == generic_angle([5])


@pytest.mark.parametrize("count", [3, 64])
def test_a_long_gate_on_a_work_wire(count):
    circuit = Circuit(count + 1, (Gate(2**count - 2 << 1, 2, 1),))
    first = Step(FLIP, count + 1, (0, 2))
    last = Step(FLIP, count, (2 * count + 2, *range(4, 2 * count - 2, 2), 2 * count - 1))
    check_rewritten(Program(count + 1, 1, (first, last, first)), circuit)
    for steps in ((), (first, last), (first, last._replace(controls=last.controls[:-1]), first)):
        with pytest.raises(InternalFault):
            check_rewritten(Program(count + 1, 1, steps), circuit)
