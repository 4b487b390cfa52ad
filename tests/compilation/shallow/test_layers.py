"""A shallow network's ANDs, a layer at a time, on more or fewer wires for copies."""

import itertools

import pytest
from networks import ROWS, after, grown, results, value_of

from pennylane_tsaikuo.circuits.counting import is_paid, toffoli_depth
from pennylane_tsaikuo.circuits.program import FLIP, Program, Step
from pennylane_tsaikuo.compilation.blocks.bench import Bench, bits_on
from pennylane_tsaikuo.compilation.shallow.circuits import depth_on
from pennylane_tsaikuo.compilation.shallow.layers import in_layers
from pennylane_tsaikuo.compilation.shallow.trees import Trees


def layered(trees, literals, copies):
    count = len(trees.builder.inputs)
    bench = Bench([], count, 9999)
    return in_layers(bench, trees, bits_on(reversed(range(count))), literals, copies), bench.steps


@pytest.mark.parametrize("copies", [2, 5, 200])
@pytest.mark.parametrize("seed", range(6))
def test_any_network_on_every_row(seed, copies):
    builder, known = grown(seed, 30)
    literals, trees = list(known)[-5:], Trees(5)
    values, steps = layered(trees, trees.copy(builder.nodes, literals), copies)
    for row in ROWS:
        state = after(steps, row)
        assert [value_of(value, state) for value in values] == results(builder.nodes, 5, literals, row)


def test_copies_buy_depth_and_cost_no_toffoli():
    trees, found = Trees(6), []
    products = [trees.builder.and_(a, b) for a, b in itertools.combinations(trees.builder.inputs, 2)]
    for copies in (2, 8, 24):
        _, steps = layered(trees, products, copies)
        assert sum(map(is_paid, steps)) == 15 and max(step.target for step in steps) < 6 + 15 + copies
        found.append(toffoli_depth(steps))
    assert found[0] > found[1] > found[2] == 1


def test_the_copies_of_one_wire_double_with_each_cnots_time():
    trees = Trees(33)
    first, *others = trees.builder.inputs
    _, steps = layered(trees, [trees.builder.and_(first, other) for other in others], 64)
    depths = dict.fromkeys(range(200), 0)
    for step in itertools.takewhile(lambda step: len(step.controls) == 1, steps):
        wires = step.target, step.controls[0] >> 1
        depths |= dict.fromkeys(wires, 1 + max(map(depths.get, wires)))
    assert max(depths.values()) == 5


def test_the_depth_of_a_long_program_is_estimated_near_that_of_a_short_one():
    def chain(count):
        return Program(3, 0, tuple(Step(FLIP, k % 3, (2 * ((k + 1) % 3), 2 * ((k + 2) % 3))) for k in range(count)))

    assert depth_on(chain(30), 0, "toffoli depth") == 30
    assert depth_on(chain(45_000), 0, "depth") == pytest.approx(1500 * depth_on(chain(30), 0, "depth"), rel=0.3)
