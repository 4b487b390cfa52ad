"""The scheduler and its constructions under one strategy, with no search, on every input of a small function."""

import pytest
from wide import assert_computes

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.circuits.program import SIGN, plain_steps
from pennylane_tsaikuo.compilation import search
from pennylane_tsaikuo.compilation.planning import Planner
from pennylane_tsaikuo.compilation.scheduling.actions import compute_and_undo
from pennylane_tsaikuo.compilation.scheduling.graph import Graph
from pennylane_tsaikuo.compilation.scheduling.in_place import replace_inputs
from pennylane_tsaikuo.compilation.scheduling.machine import Machine
from pennylane_tsaikuo.compilation.strategy import Strategy
from pennylane_tsaikuo.routes.route import Form

SBOX = [6, 4, 0, 5, 7, 2, 1, 3]


def job_of(function, form, **options):
    return tsaikuo_oracle(function, bits=3, method="trace", effort=0, **options)._route.body(form, 0).compilation.job


def run(machine, row):
    """The wires and the sign after the steps, from six input bits."""
    wires, sign = [row >> 5 - wire & 1 for wire in range(6)] + [0] * (machine.width - 6), 0
    for step in (part for whole in machine.steps for part in plain_steps(whole)):
        if all(wires[control >> 1] != control & 1 for control in step.controls):
            sign ^= step.target == SIGN
            wires[step.target] ^= step.target != SIGN
    assert not any(wires[6:])
    return int("".join(map(str, wires[:6])), 2), sign


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: a != b and a & 1 != b >> 2 and a < 6 and a + b != 7 and b > 0,
        lambda a, b: 3 * a + 5 * b + (a & b).bit_count() + a * b > 30,
        lambda a, b: SBOX[SBOX[a] ^ b] > b,
    ],
    ids=["conjunction", "sum", "lookups"],
)
@pytest.mark.parametrize(
    "strategy",
    [
        Strategy(),
        Strategy(conjunctions="clean", cleared=0.5, lookups="in place"),
        Strategy(conjunctions="direct", sums="ripple", pairs="ripple", carries="cleared", chunk=1),
        Strategy(sums="ripple", chunk=6, cleared=1, checkpoints=2),
        Strategy(sums="fourier", pairs="fourier", parities=8),
    ],
)
def test_compute_and_undo(function, strategy):
    job = job_of(function, Form.PHASE)
    graph = Graph(job.network.nodes, 6, job.literals)
    compute_and_undo(machine := Machine(6, 6, graph.uses), graph, job, strategy)
    assert [run(machine, row) for row in range(64)] == [(row, function(*divmod(row, 8))) for row in range(64)]


@pytest.mark.parametrize("function", [lambda a, b: (b, (a + b) % 8), lambda a, b: (5 * a % 8, SBOX[b] ^ a)])
@pytest.mark.parametrize("adder", ["ripple", "fourier"])
def test_in_place(function, adder):
    job = job_of(function, Form.ORACLE, preserve=0, out_bits=(3, 3))
    graph = Graph(job.network.nodes, 6, job.literals, flat=True)
    replace_inputs(machine := Machine(6, 6, graph.uses), graph, job.layout, Strategy(sums=adder, pairs=adder))
    assert [divmod(run(machine, row)[0], 8) for row in range(64)] == [function(*divmod(row, 8)) for row in range(64)]


def scrambled(x):
    for _ in range(81):
        x = (x & (x << 1 | x >> 7) ^ x >> 2 ^ (x | x << 3) ^ 0x5A) % 256
    return x


@pytest.mark.slow
def test_each_level_of_checkpoints_saves_wires_on_a_chain_that_is_no_bijection(monkeypatch):
    works = []
    for levels in (1, 2, 3):
        chosen = Strategy(checkpoints=2, levels=levels, parities=3)
        monkeypatch.setattr(search.Search, "strategies", lambda self, effort, chosen=chosen: [chosen])
        monkeypatch.setattr(Planner, "usual", lambda self: [])
        oracle = tsaikuo_oracle(scrambled, bits=8, method="trace")
        assert_computes(oracle, scrambled, 8, count=20)
        works.append(oracle.min_work_wires)
    assert works[2] < works[1] < 0.7 * works[0]
