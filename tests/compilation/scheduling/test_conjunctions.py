"""The AND of many conditions, in each style: right on every input, on the wires and the Toffolis that it states."""

import pytest
from networks import as_network, results, with_sign

from pennylane_tsaikuo.circuits.counting import toffolis_for
from pennylane_tsaikuo.circuits.job import Action, Job
from pennylane_tsaikuo.circuits.program import SIGN
from pennylane_tsaikuo.compilation.attempts import attempt
from pennylane_tsaikuo.compilation.strategy import Strategy
from pennylane_tsaikuo.logic.builder import Builder

STYLES = ("folded", "clean", "direct")


def literals(builder):
    return [bit ^ index % 3 // 2 for index, bit in enumerate(builder.inputs)]


def equalities(builder):
    return [builder.xor(a, b) ^ 1 for a, b in zip(builder.inputs[::2], builder.inputs[1::2])]


def clauses(builder):
    """Each input is read by three of them, so none can be changed in place."""
    bits = builder.inputs
    return [builder.any_([bits[k], bits[k - 1] ^ 1, bits[k - 3] ^ k & 1]) for k in range(len(bits))]


def carries(builder):
    """Each leaves garbage."""
    bits = builder.inputs
    return [builder.sum(1, [(bits[k - step], 1 + step % 3) for step in range(5)], 4)[2] for k in range(0, len(bits), 2)]


def compiled(conditions, count, **choices):
    builder = Builder(count)
    network = as_network(builder, [builder.all_(conditions(builder))])
    form = network.nodes, list(network.results)
    return attempt(Job(network, Action.SIGN), form, Strategy(**choices), 10**5).found.program, network


def assert_marks(program, network):
    count, marked = network.num_inputs, 0
    for row in range(2**count):
        state = int(f"{row:0{count}b}"[::-1], 2)
        [wanted] = results(network.nodes, count, network.results, row)
        assert with_sign(program.steps, state) == (state, wanted)
        marked += wanted
    assert 0 < marked < 2**count


def toffolis(program):
    return sum(toffolis_for(len(step.controls) - (step.target == SIGN)) for step in program.steps)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("conditions", [literals, equalities, clauses, carries])
def test_on_every_input(conditions, style):
    assert_marks(*compiled(conditions, 8 if conditions is equalities else 7, conjunctions=style))


@pytest.mark.parametrize("cleared", [0.5, 1])
@pytest.mark.parametrize("style", STYLES)
def test_with_conditions_that_are_cleared_at_once(style, cleared):
    assert_marks(*compiled(carries, 7, conjunctions=style, cleared=cleared))


@pytest.mark.parametrize("conditions", [literals, equalities])
def test_conditions_that_need_no_wire_bring_their_own(conditions):
    works = [compiled(conditions, count, conjunctions="folded")[0].work for count in (16, 64, 256)]
    assert max(works) <= 2


def test_other_conditions_need_wires_as_their_logarithm():
    folded, direct = ([compiled(clauses, n, conjunctions=style)[0].work for n in (16, 128)] for style in STYLES[::2])
    assert direct[1] >= 128 and folded[1] <= folded[0] + 5 <= 12


@pytest.mark.parametrize("style", STYLES[:2])
def test_a_condition_takes_one_toffoli_and_its_mirror(style):
    assert toffolis(compiled(literals, 40, conjunctions=style)[0]) <= 2 * 40 - 3


def test_clearing_trades_toffolis_for_wires():
    kept, cleared = (compiled(carries, 24, cleared=share)[0] for share in (0, 1))
    assert 2 * cleared.work < kept.work and toffolis(kept) < toffolis(cleared) <= 2 * toffolis(kept)
