"""An XOR oracle as signs of cubes, and back."""

import random

import pytest
from reference import column_of_cubes, images_of_masks

from pennylane_tsaikuo import DONT_CARE, TruthTable
from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.synthesis.methods import xor_form
from pennylane_tsaikuo.synthesis.problem import Problem


def problem_of(values, bits=3):
    table = TruthTable.from_values(values, out_bits=bits)
    return Problem(table, plan_layout(table, range(table.num_inputs), True), "cnots")


def gates_of(problem, terms):
    return xor_form.from_signs(problem, [Gate(*cube, 0) for cube in xor_form.as_signs(problem, terms)])


def xored(values):
    return [state ^ values[state >> 3] for state in range(8 * len(values))]


@pytest.mark.parametrize("seed", range(6))
def test_the_terms_are_the_oracle_before_and_after_they_are_shared(seed):
    rng = random.Random(seed)
    problem = problem_of(values := rng.choices(range(8), k=16))
    terms = xor_form.minimised(problem, xor_form.functions(problem), rng, 20)
    fewer = xor_form.shared(problem, terms, rng, 200)
    assert len(fewer) <= len(terms)
    assert images_of_masks(gates_of(problem, terms), 7) == images_of_masks(gates_of(problem, fewer), 7) == xored(values)


def test_equal_outputs_share_every_cube():
    problem, rng = problem_of([7 * (x % 3 == 1) for x in range(16)]), random.Random(0)
    one = xor_form.minimised(problem, xor_form.functions(problem)[:1], rng, 20)
    assert {
        outputs for _, outputs in xor_form.shared(problem, [(c, 1 << k) for c, _ in one for k in range(3)], rng, 0)
    } == {7}


def test_a_dont_care_row_is_outside_every_outputs_care():
    (low, low_care), (high, high_care) = xor_form.functions(problem_of([1, DONT_CARE, 2, 3], 2))
    assert (low & low_care, high & high_care, low_care, high_care) == (0b1001, 0b1100, 0b1101, 0b1101)


def test_outputs_that_nearly_agree_are_replaced_by_their_difference():
    rng = random.Random(1)
    hard = rng.choices((0, 1), k=32)
    problem = problem_of(values := [7 * bit ^ x & 3 for x, bit in enumerate(hard)])
    frame, outputs = xor_form.cheaper_basis(problem, rng)
    terms = xor_form.minimised(problem, outputs, rng, 0)
    sizes = sorted(sum(mask == 1 << place for _, mask in terms) for place in range(3))
    assert sizes[1] <= 2 < sizes[2] and column_of_cubes([cube for cube, mask in terms if mask == 1], 5) == outputs[0][0]
    signs = [Gate(*cube, 0) for cube in xor_form.as_signs(problem, terms)]
    assert images_of_masks(xor_form.from_signs(problem, [*frame, *signs, *frame[::-1]]), 8) == xored(values)


def test_a_moved_value_ends_on_its_new_wire():
    assert [image >> 1 for image in images_of_masks(xor_form.move_wire(1, 2), 2)] == [0, 1, 0, 1]
