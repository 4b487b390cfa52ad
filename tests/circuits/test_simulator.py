"""The simulator on masks and on each kind of step, against arithmetic on one state at a time."""

import random

import numpy as np
import pytest
from reference import random_masks, unitary_of_masks

from pennylane_tsaikuo.bits.columns import unpack, unpack_bits, variable
from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.circuits.conversion import as_circuit, steps_of
from pennylane_tsaikuo.circuits.program import (
    ADD,
    CLEAN,
    FLIP,
    LOOKUP,
    SIGN,
    UNDO,
    Addend,
    Addition,
    Program,
    Step,
    plain_steps,
)
from pennylane_tsaikuo.circuits.simulator import EveryState, Run, added_columns
from pennylane_tsaikuo.logic.nodes import on_columns


@pytest.mark.parametrize("seed", range(8))
def test_masks(seed):
    rng = random.Random(seed)
    # So many gates on one target are tabulated rather than applied.
    run = [(ones & ~4, zeros & ~4, 4) for ones, zeros, _ in random_masks(rng, 5, 30)]
    gates = [Gate(*gate) for gate in random_masks(rng, 5, seed, signs=True) + run + random_masks(rng, 5, 9, signs=True)]
    result = EveryState(5).run(gates)
    assert np.array_equal(
        np.eye(32)[:, result.images()] * (1 - 2.0 * unpack(result.sign, 32)), unitary_of_masks(gates, 5)
    )
    assert list(as_circuit(Program(5, 0, tuple(steps_of(gates, 5)))).gates) == gates


def bit(state, wire):
    return state >> wire & 1


ADDITION = Addition((0, 1, 2), 3, (Addend((3,), 7), Addend((3, 4), 2)))


@pytest.mark.parametrize(
    ("step", "image"),
    [
        (Step(FLIP, 0, (3, 4), spread=(3, 4)), lambda s: s ^ (1 - bit(s, 1)) & (bit(s, 2) ^ bit(s, 3) ^ bit(s, 4))),
        (Step(LOOKUP, 4, (0, 3, 4), cubes=((1, 2), (4, 0))), lambda s: s ^ (s & s >> 1 & 1 ^ bit(s, 2)) << 4),
        (Step(ADD, SIGN, (), addition=ADDITION), lambda s: s & 24 | s + 3 + 7 * bit(s, 3) + 2 * bit(s ^ s >> 1, 3) & 7),
        (
            Step(ADD, SIGN, (), UNDO, addition=ADDITION),
            lambda s: s & 24 | s - 3 - 7 * bit(s, 3) - 2 * bit(s ^ s >> 1, 3) & 7,
        ),
    ],
)
def test_a_step_and_its_plain_flips(step, image):
    for steps in ((step,), tuple(plain_steps(step))):
        run = Run(Program(5, 0, steps), [variable(wire, 5) for wire in range(5)], on_columns(32))
        assert unpack_bits(run.wires, 32).tolist() == list(map(image, range(32)))


def test_a_false_claim_of_a_clean_target_is_noted_with_its_rows():
    columns = [variable(wire, 3) for wire in range(3)]
    for flags, rows in ((CLEAN, 0b11110000), (CLEAN | UNDO, 0b01111000)):
        assert Run(Program(3, 0, (Step(FLIP, 2, (0, 2), flags),)), columns, on_columns(8)).claims == [rows]


def test_what_a_circuit_adds_to_its_outputs():
    mix, product = (0b010, 0, 0b001), (0b100, 0, 0b010)
    assert added_columns([mix, product, mix], 1, 2) == [0b10, 0b10]
    assert added_columns([product, mix], 1, 2) is None
    assert added_columns([(0, 0, 0b100)], 1, 2) is None
