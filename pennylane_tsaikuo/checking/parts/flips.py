"""Proves the elementary gates of a flip, a sign or a lookup: on few wires by their matrix, and otherwise by paths.

One generic state tests a whole matrix, so it is run on two: one of equal amplitudes, which shows the phases, and one
that shows that there is nothing else.
"""

import random
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...bits.columns import unpack, unpack_bits, variable
from ...circuits.elementary import Op, run
from ...circuits.program import CLEAN, LOOSE, Program, Step, wires_in
from ...circuits.simulator import Run
from ...logic.nodes import on_columns
from ..established import wrong_gates
from .diagrams import TooLarge
from .product_states import ProductState, TooEntangled
from .wide_gates import action_of

_MAX_DENSE_WIRES = 10
SAMPLED_ROWS = 8
_AMPLITUDES_PER_GATE = 4096
_TOLERANCE = 1e-9


class Proof(NamedTuple):
    """`stray` are the wires on which a phase that is left over depends, or None if there is none."""

    stray: tuple[int, ...] | None
    is_sampled: bool = False


@lru_cache(maxsize=4096)
def prove_flip(step: Step, ops: tuple[Op, ...], width: int) -> Proof:
    """Raises unless the gates do the step, up to a phase if it is loose. It runs forwards, on the first wires."""
    zero = [step.target] if step.flags & CLEAN and not step.flags & LOOSE and step.target >= 0 else []
    program, proof = Program(width, 0, (step,)), None
    if width <= _MAX_DENSE_WIRES:
        proof = _by_matrix(program, ops, zero)
    else:
        with suppress(TooLarge):
            proof = _by_paths(program, ops, zero)
        proof = proof or _by_samples(program, ops, zero)
    if proof.stray is not None and not step.flags & LOOSE:
        raise wrong_gates()
    return proof


def _by_matrix(program: Program, ops: Sequence[Op], zero: Sequence[int]) -> Proof:
    count, states = 1 << program.own, np.arange(1 << program.own)
    wanted = Run(program, [variable(wire, program.own) for wire in range(program.own)], on_columns(count))
    images, signs = unpack_bits(wanted.wires, count), 1 - 2.0 * unpack(wanted.sign, count)
    inside = states & sum(1 << wire for wire in zero) == 0
    generic = np.random.default_rng(0).normal(size=(count, 2)) @ [1, 1j] * inside
    # The top wire tells the two states apart, and no gate touches it.
    phases, image = run(ops, np.concatenate([inside, generic])).reshape(2, count)[:, images] * signs
    if np.abs(np.abs(phases) - inside).max() > _TOLERANCE or np.abs(image - phases * generic).max() > _TOLERANCE:
        raise wrong_gates()
    if np.abs(phases - inside).max() < _TOLERANCE:
        return Proof(None)
    return Proof(
        tuple(wire for wire in range(program.own) if np.abs(phases - phases[states ^ 1 << wire]).max() > _TOLERANCE)
    )


def _by_paths(program: Program, ops: Sequence[Op], zero: Sequence[int]) -> Proof:
    [step] = program.steps
    turn: list[Op] = [("h", step.target, 0)]
    if step.target >= 0 and not zero and not step.flags & LOOSE and not step.spread:
        # An exact flip is a sign between Hadamards, without which its target holds a function all the way.
        program, ops = (
            Program(program.own, 0, (Step(step.kind, -1, (*step.controls, 2 * step.target)),)),
            [*turn, *ops, *turn],
        )
    found = action_of(ops, program.own, zero)
    wanted = Run(program, found.start, found.diagrams.algebra)
    if found.wires != wanted.wires:
        raise wrong_gates()
    phase = [found.diagrams.xor(found.phase[0], wanted.sign), *found.phase[1:]]
    return Proof(tuple(sorted(found.order[index] for index in found.diagrams.support(phase))) if any(phase) else None)


def _by_samples(program: Program, ops: Sequence[Op], zero: Sequence[int]) -> Proof:
    """On the rows where the gate acts, and those where just one control keeps it from that."""
    [step], rng = program.steps, random.Random(0)
    for number in range(SAMPLED_ROWS):
        start = [rng.getrandbits(1) * (wire not in zero and wire not in step.spread) for wire in range(program.own)]
        for control in step.controls:
            start[control >> 1] = 1 - (control & 1)
        if number % 2:
            start[rng.choice(step.controls) >> 1] ^= 1
        wanted, state = Run(program, start, on_columns(1)), ProductState(start, _AMPLITUDES_PER_GATE * len(ops))
        try:
            state.run(ops)
        except TooEntangled:
            raise wrong_gates() from None
        outcome = state.outcome()
        if outcome is None or outcome[0] != wanted.wires:
            raise wrong_gates()
        if not step.flags & LOOSE and abs(outcome[1] - (-1) ** wanted.sign) > 1000 * _TOLERANCE:
            raise wrong_gates()
    return Proof(tuple(sorted(set(wires_in(step)))) if step.flags & LOOSE else None, is_sampled=True)
