"""A fault is planted in each maker of blocks and of rounds. The predicate has one solution, which no check is told."""

import random

import pytest
from ciphers import rotated
from sboxes import PRESENT, disguised_inversion

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.circuits.program import JOINED
from pennylane_tsaikuo.compilation import search
from pennylane_tsaikuo.compilation.blocks.bench import Bench
from pennylane_tsaikuo.compilation.planning import Planner
from pennylane_tsaikuo.compilation.rewriting import words
from pennylane_tsaikuo.compilation.rounds import walk
from pennylane_tsaikuo.compilation.rounds.frontier import Frontier
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.routes.bodies import repertoire

KEY, P, BYTE = 0x9E3779B97F4A7C15, 2**61 - 1, disguised_inversion(4)


def substituting(table, width):
    def encrypt(key):
        for number in range(3):
            key = sum(table[key >> place & 2**width - 1] << place for place in range(0, 64, width))
            key ^= rotated(key, 7, 64) ^ rotated(key, 26, 64) ^ number
        return key

    return encrypt


def adding(key):
    left, right = divmod(key, 2**32)
    for number in range(7):
        left = (rotated(left, 24, 32) + right + (left & right | ~left & rotated(right, 9, 32))) % 2**32 ^ number
        left, right = right, left
    return left << 32 | right


FUNCTIONS = {
    "nibbles": substituting(PRESENT, 4),
    "bytes": substituting(BYTE, 8),
    "sums": adding,
    "residues": lambda key: (key % 2**40 * 1234567891011 + (key >> 40) * 987654321) % P,
}


@pytest.fixture(autouse=True)
def only_blocks(monkeypatch):
    monkeypatch.setattr(search.Search, "strategies", lambda self, effort: [])
    repertoire._program.cache_clear()
    yield
    repertoire._program.cache_clear()


def costs(name):
    function = FUNCTIONS[name]
    secret = function(KEY)
    return tsaikuo_oracle(lambda key: function(key) == secret, bits=64, effort=0).costs(phase=True)


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.sweep(quick=1)
def test_without_a_fault_they_pass(name):
    assert costs(name).measured_toffolis > 63


@pytest.mark.parametrize("name", ["nibbles", "bytes"])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.sweep(quick=1)
def test_a_box_that_lacks_a_gate(name, seed, monkeypatch):
    right = walk.in_place

    def faulty(*args):
        gates = right(*args)
        lost = random.Random(seed).choice([k for k, step in enumerate(gates.steps) if len(step.controls) == 2])
        return gates._replace(steps=[step for k, step in enumerate(gates.steps) if k != lost])

    monkeypatch.setattr(walk, "in_place", faulty)
    with pytest.raises(InternalFault):
        costs(name)


@pytest.mark.parametrize("name", ["nibbles", "bytes", "sums"])
@pytest.mark.parametrize("change", [lambda values: values[1:], lambda values: [values[0].but(1), *values[1:]]])
@pytest.mark.sweep(quick=2)
def test_a_last_gate_with_a_wrong_condition(name, change, monkeypatch):
    def faulty(self, target, values, flags=0):
        right(self, target, change(values) if flags >= JOINED else values, flags)

    right = Frontier.flip
    monkeypatch.setattr(Frontier, "flip", faulty)
    monkeypatch.setattr(Planner, "_planned", lambda self, others: [])
    with pytest.raises(InternalFault):
        costs(name)


@pytest.mark.parametrize("name", ["sums", "residues"])
@pytest.mark.slow
def test_an_adder_that_loses_a_carry(name, monkeypatch):
    def faulty(self, target, controls, *rest, **named):
        if len(controls) < 2 or (target + sum(controls)) % 23:
            right(self, target, controls, *rest, **named)

    right = Bench.emit
    monkeypatch.setattr(Bench, "emit", faulty)
    with pytest.raises(InternalFault):
        costs(name)


@pytest.mark.slow
def test_a_choice_that_is_streamlined_wrongly(monkeypatch):
    wrong = {column: (a, b ^ 8, rest) for column, (a, b, rest) in words._one_and().items()}
    monkeypatch.setattr(words, "_one_and", lambda: wrong)
    monkeypatch.setattr(Planner, "_planned", lambda self, others: [])
    with pytest.raises(InternalFault):
        costs("sums")
