"""The provers of rotations accept gates just if their matrix is right."""

import numpy as np
import pytest
from networks import unitary_of_steps
from reference import unitary

from pennylane_tsaikuo.checking.parts.rotations import prove_addition, prove_turn
from pennylane_tsaikuo.circuits.program import ADD, SIGN, Addend, Addition, Step
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.lowering.programs.fourier_adder import add_by_rotations

ADDITION = Addition((0, 1, 2), 3, (Addend((3,), 5), Addend((3, 4), -2)))


def test_a_turn():
    spectrum, ops = (((0, 1), 0.5),), [("t", -1, 0.5), ("cx", 1, 0), ("t", 1, -1.0), ("cx", 1, 0)]
    assert np.allclose(unitary(ops, 2, 0.3), np.diag(np.exp(0.15j * np.array([1, -1, -1, 1]))))
    prove_turn(spectrum, ops)
    for place in range(len(ops)):
        with pytest.raises(InternalFault):
            prove_turn(spectrum, ops[:place] + ops[place + 1 :])


def test_a_small_weight_is_not_lost_beside_a_large_one():
    spectrum = ((0,), 1e15), ((1,), 1e-3)
    with pytest.raises(InternalFault):
        prove_turn(spectrum, [("t", -1, 1e15 + 1e-3), ("t", 0, -2e15)])


@pytest.mark.parametrize("loose", [False, True])
def test_an_addition_says_whether_it_leaves_a_phase(loose):
    assert prove_addition(ADDITION, add_by_rotations(ADDITION, loose)) == loose


def test_no_addition_with_a_gate_left_out_is_called_exact_unless_it_is():
    ops, wanted = add_by_rotations(ADDITION, False), unitary_of_steps([Step(ADD, SIGN, (), addition=ADDITION)], 5)
    refused = 0
    for place in range(len(ops)):
        fewer = ops[:place] + ops[place + 1 :]
        try:
            has_phase = prove_addition(ADDITION, fewer)
        except InternalFault:
            refused += 1
            continue
        made = unitary(fewer, 5)
        assert np.allclose(abs(made) if has_phase else made, wanted)
    assert refused > len(ops) / 2


@pytest.mark.parametrize("change", [{"constant": 7}, {"register": (1, 0, 2)}, {"addends": ADDITION.addends[:1]}])
def test_the_gates_of_another_addition_are_refused(change):
    with pytest.raises(InternalFault):
        prove_addition(ADDITION, add_by_rotations(ADDITION._replace(**change), False))
