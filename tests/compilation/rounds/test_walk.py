"""Rounds in place, on small ciphers."""

import random

import pennylane as qml
import pytest
from ciphers import CIPHERS, adding, by_nibbles, bytewise, compressing, feistel, sliced, substitution
from networks import ROWS, grown, results
from reference import transformed
from wide import assert_computes, bits_of, run_flips

from pennylane_tsaikuo import decompose_oracles, tsaikuo_oracle
from pennylane_tsaikuo.circuits.embedding import layout_on
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.circuits.simulator import Run
from pennylane_tsaikuo.compilation import search
from pennylane_tsaikuo.compilation.rewriting.words import streamlined
from pennylane_tsaikuo.compilation.rounds.ladder import offers_of
from pennylane_tsaikuo.compilation.rounds.operations import Operations
from pennylane_tsaikuo.compilation.rounds.walk import Walk
from pennylane_tsaikuo.logic.builder import pruned
from pennylane_tsaikuo.logic.network import network_of
from pennylane_tsaikuo.logic.nodes import on_columns
from pennylane_tsaikuo.values.registers import Register

KEY = 0xBEEF


@pytest.fixture
def alone(monkeypatch):
    """No other circuit takes part."""
    monkeypatch.setattr(search.Search, "strategies", lambda self, effort: [])


def offers(function):
    network = tsaikuo_oracle(function, bits=16, method="trace")._route.network
    return offers_of(
        Job(network, Action.WRITE, layout_on(32, 16, 16, range(16), False)),
        streamlined(network.nodes, 16, network.results),
    )


@pytest.mark.parametrize(("share", "clears"), [(0, False), (0.5, False), (1, False), (1, True)])
@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sweep(quick=40)
def test_any_network_on_every_row(seed, share, clears):
    builder, known = grown(seed, 40)
    literals = list(known)[-4:]
    network = network_of(builder, (Register("x", 5),), (Register("f", 4),), literals, "f")
    operations = Operations(pruned(network.nodes, 5, network.results), 5)
    program = Walk(Job(network, Action.XOR, layout_on(9, 5, 4, range(5), True)), operations, share, clears).program()
    for row in ROWS:
        run = Run(program, [*bits_of([row], [5]), 1, 0, 1, 0], on_columns(1))
        wanted = [bit ^ start for bit, start in zip(results(builder.nodes, 5, literals, row), (1, 0, 1, 0))]
        assert run.wires == bits_of([row], [5]) + wanted + [0] * program.work and not run.claims


@pytest.mark.parametrize("work", [None, 60, 600])
@pytest.mark.parametrize("cipher", CIPHERS)
@pytest.mark.sweep(quick=1)
def test_a_key_search(cipher, work, alone):
    def is_key(key):
        return cipher(key) == cipher(KEY)

    oracle = tsaikuo_oracle(is_key, bits=16, method="trace", effort=0)
    work = max(work or 0, oracle.costs(phase=True).work_wires)
    assert_computes(oracle, is_key, 16, work, phase=True, to="temporary_and", extra=[[KEY], [KEY ^ 1]])


@pytest.mark.parametrize("xor", [False, True])
@pytest.mark.parametrize(
    ("cipher", "to"), [*((one, "mcx") for one in CIPHERS), (substitution, "cnot"), (sliced, "clifford_t")]
)
@pytest.mark.sweep(quick=1)
def test_all_its_outputs_under_each_target(cipher, xor, to, alone):
    oracle = tsaikuo_oracle(cipher, bits=16, method="trace", effort=0, xor=xor)
    assert_computes(oracle, lambda key: cipher(key), 16, to=to, count=2)


@pytest.mark.parametrize("cipher", CIPHERS)
@pytest.mark.sweep(quick=2)
def test_under_a_control_and_undone(cipher, alone):
    oracle = tsaikuo_oracle(lambda key: cipher(key) == cipher(KEY), bits=16, method="trace", effort=0)
    work = oracle.costs(phase=True).work_wires
    op = qml.ctrl(
        qml.adjoint(oracle.phase(wires=range(1, 17), work_wires=range(17, 17 + work), work_wire_type="zeroed")), 0
    )
    rows = [bits_of([control, key], [1, 16]) + [0] * work for control in (0, 1) for key in (KEY, KEY ^ 4)]
    assert run_flips(transformed(decompose_oracles, [op], to="mcx"), rows) == (rows, [0, 0, 1, 0])


@pytest.mark.parametrize(
    ("cipher", "rounds"), [(substitution, 6), (bytewise, 5), (feistel, 8), (sliced, 5), (compressing, 16), (adding, 12)]
)
@pytest.mark.sweep(quick=1)
def test_more_rounds_take_no_more_wires(cipher, rounds):
    short, long = (offers(lambda key, count=count: cipher(key, count))[0].rung for count in (rounds, rounds + 3))
    assert long.work <= short.work + 2 and long.toffolis > short.toffolis


@pytest.mark.parametrize("phase", [False, True])
@pytest.mark.sweep(quick=1)
def test_the_default_supply_has_a_circuit_for_every_target(phase):
    def rounds(x):
        for number in range(3):
            x = by_nibbles(x >> 16) << 16 | by_nibbles(x)
            x = (x ^ x << 7 ^ number) % 2**32
        return x == KEY

    costs = tsaikuo_oracle(rounds, bits=32, effort=0).costs(phase=phase)
    assert costs.work_wires == 1 and costs.t and costs.measured_toffolis


@pytest.mark.slow
def test_the_rungs_between_are_as_they_are_priced():
    found = offers(lambda key: bytewise(key, 10))
    assert len(found) > 4
    for rung, build in random.Random(0).sample(found, 3):
        assert abs(build().program.work - rung.work) <= 16
