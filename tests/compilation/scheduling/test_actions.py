"""Each action of a random network, under strategies that are drawn at random; and checkpoints on a chain."""

import random

import pytest
from networks import ROWS, as_network, grown, number, results, with_sign

from pennylane_tsaikuo.circuits.embedding import layout_on
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.circuits.program import TURN
from pennylane_tsaikuo.compilation.entries import graph_of
from pennylane_tsaikuo.compilation.scheduling.actions import scheduled
from pennylane_tsaikuo.compilation.scheduling.machine import Machine
from pennylane_tsaikuo.compilation.strategy import CHOICES, Strategy
from pennylane_tsaikuo.logic.builder import Builder, pruned


def drawn(seed):
    rng = random.Random(seed)
    return Strategy(**{name: rng.choice(values) for name, values in CHOICES.items()})


def program_of(network, action, strategy):
    m, n = network.num_inputs, network.num_outputs
    layout = layout_on(m + n, m, n, range(m), action is Action.XOR) if action in (Action.XOR, Action.WRITE) else None
    job = Job(network, action, layout)
    graph = graph_of(job, pruned(network.nodes, m, job.literals))
    return scheduled(job, graph, strategy, Machine(job.own, m, graph.uses))


def network_of(seed, outputs):
    builder, columns = grown(seed)
    return as_network(builder, list(columns)[-outputs:])


def state_of(row, count=5):
    return int(f"{row:0{count}b}"[::-1], 2)


def assert_xors(program, network, starts=(0,)):
    m = network.num_inputs
    for row in range(2**m):
        value = number(results(network.nodes, m, network.results, row))
        for start in starts:
            assert with_sign(program.steps, state_of(row, m) | start << m) == (
                state_of(row, m) | (start ^ value) << m,
                0,
            )


@pytest.mark.parametrize("seed", range(12))
def test_xor_onto_any_start(seed):
    assert_xors(program_of(network := network_of(seed, 3), Action.XOR, drawn(seed)), network, (0, 5))


@pytest.mark.parametrize("seed", range(12, 20))
def test_written_onto_zeros(seed):
    program = program_of(network := network_of(seed, 3), Action.WRITE, drawn(seed))
    assert_xors(program, network)
    assert list(program.starts_at_zero) == [5, 6, 7]


@pytest.mark.parametrize("seed", range(20, 28))
def test_a_sign(seed):
    program = program_of(network := network_of(seed, 1), Action.SIGN, drawn(seed))
    for row in ROWS:
        assert with_sign(program.steps, state_of(row)) == (
            state_of(row),
            *results(network.nodes, 5, network.results, row),
        )


@pytest.mark.parametrize("seed", range(4))
def test_a_turn_by_the_value(seed):
    # The top bit of so long a sum has too many parities, and is computed.
    builder = Builder(7)
    bits = builder.sum(3, [(bit, 1 + k % 3) for k, bit in enumerate(builder.inputs)], 4)
    network = as_network(builder, [bits[3] ^ seed & 1, builder.inputs[0], bits[2]])
    program = program_of(network, Action.TURN, drawn(seed))
    for row in range(0, 128, 3):
        state, turn = state_of(row, 7), 0
        for step in program.steps:
            turn += sum(part * (-1) ** sum(state >> wire & 1 for wire in wires) for wires, part in step.spectrum)
            state = state if step.kind == TURN else with_sign([step], state)[0]
        assert state == state_of(row, 7)
        assert turn == pytest.approx(number(results(network.nodes, 7, network.results, row)[::-1]))


@pytest.mark.parametrize("adder", ["ripple", "fourier"])
def test_a_sum_is_added_up_on_the_zeros_that_it_is_written_to(adder):
    builder = Builder(6)
    network = as_network(builder, builder.sum(1, [(bit, 3 + k) for k, bit in enumerate(builder.inputs)], 6))
    written, xored = (program_of(network, action, Strategy(sums=adder)) for action in (Action.WRITE, Action.XOR))
    assert_xors(written, network)
    assert written.work <= xored.work - 4


def test_outputs_that_are_made_apart_share_their_wires():
    builder = Builder(6)
    a, b, c, d, e, f = builder.inputs
    groups = (a, b, c, d), (c, d, e, f), (e, f, a, b ^ 1)
    network = as_network(builder, [builder.and_(builder.or_(p, q), builder.or_(r, s ^ 1)) for p, q, r, s in groups])
    together, apart = (program_of(network, Action.XOR, Strategy(apart=value)) for value in (False, True))
    assert_xors(apart, network, (0, 6))
    assert apart.work < together.work


def chain(length):
    """Each value is read by the next two, and none can be made in place."""
    builder = Builder(4)
    values = list(builder.inputs)
    for turn in range(length):
        values.append(builder.xor(builder.and_(values[-1], values[-2] ^ turn & 1), builder.inputs[turn % 4]))
    return as_network(builder, values[-1:])


def test_checkpoints_trade_steps_for_wires():
    network = chain(64)
    ways = [{}, {"checkpoints": 4}, {"checkpoints": 2, "levels": 3}]
    plain, once, nested = programs = [program_of(network, Action.XOR, Strategy(**way)) for way in ways]
    for program in programs:
        assert_xors(program, network)
    assert nested.work < once.work < plain.work / 2
    assert len(plain.steps) < len(once.steps) < 2.2 * len(plain.steps) and len(nested.steps) < 8 * len(plain.steps)
