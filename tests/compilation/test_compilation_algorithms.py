"""Each rewriting pass and each adder by itself, on every input."""

import random
from functools import partial

import pytest

from pennylane_tsaikuo.circuits.program import FLIP, LOOSE, Step
from pennylane_tsaikuo.compilation.arithmetic.carry_save import add_up
from pennylane_tsaikuo.compilation.arithmetic.ripple import add_row
from pennylane_tsaikuo.compilation.rewriting.factoring import factored
from pennylane_tsaikuo.compilation.rewriting.products import without_products
from pennylane_tsaikuo.compilation.rewriting.resubstitution import with_fewer_ands
from pennylane_tsaikuo.compilation.rewriting.tables import collapsed, expanded
from pennylane_tsaikuo.compilation.scheduling.machine import ONE, ZERO, Machine, on
from pennylane_tsaikuo.compilation.tidying import tidied
from pennylane_tsaikuo.logic.builder import Builder, pruned
from pennylane_tsaikuo.logic.nodes import AND, BIT, SUM, TABLE, XOR

seeds = pytest.mark.parametrize("seed", range(5))


def results(nodes, literals, row):
    values = [0, *(row >> bit & 1 for bit in range(6))]

    def value(literal):
        return values[literal >> 1] ^ literal & 1

    meanings = {
        AND: lambda node: value(node.first) & value(node.second),
        XOR: lambda node: value(node.first) ^ value(node.second),
        SUM: lambda node: (node.constant + sum(values[term] * weight for term, weight in node.terms)) % 2**node.width,
        TABLE: lambda node: sum(
            (column >> sum(value(bit) << k for k, bit in enumerate(node.literals)) & 1) << place
            for place, column in enumerate(node.columns)
        ),
        BIT: lambda node: values[node.whole] >> node.place & 1,
    }
    for node in nodes[7:]:
        values.append(meanings[node.kind](node))
    return list(map(value, literals))


@seeds
@pytest.mark.parametrize("rewrite", [factored, without_products, with_fewer_ands, expanded, partial(collapsed, most=4)])
def test_a_pass_keeps_the_function(rewrite, seed):
    rng, builder = random.Random(seed), Builder(6)
    bits = builder.inputs
    clauses = builder.all_(
        builder.any_(bit ^ rng.getrandbits(1) for bit in [bits[0], *rng.sample(bits[1:], 2)]) for _ in range(6)
    )
    square = builder.sum(seed, [(builder.and_(bits[i], bits[j]), 1 << i + j) for i in range(6) for j in range(i)], 10)
    [looked_up] = builder.table(bits[:4], [rng.getrandbits(16)])
    majority = builder.any_(builder.and_(bits[k], bits[(k + 1) % 3]) for k in range(3))
    old = pruned(builder.nodes, 6, [clauses, *square, builder.xor(looked_up, majority)])
    new = rewrite(old[0], 6, old[1])
    assert new != old and all(results(*new, row) == results(*old, row) for row in range(64))


def after(steps, state):
    for step in steps:
        values = [state >> (control >> 1) & 1 ^ control & 1 for control in step.controls]
        for wire in step.spread:
            values[1] ^= state >> wire & 1
        state ^= all(values) << step.target
    return state


@pytest.mark.parametrize("middle", [ZERO, ONE, on(5), on(5, 1)])
@pytest.mark.parametrize("carry", [ZERO, ONE, on(7)])
def test_the_ripple_adder(middle, carry):
    machine, row = Machine(8, 0, {}), [on(4), middle, on(6, 1), ZERO]
    add_row(machine, [0, 1, 2, 3], row, carry)
    for state in range(256):
        *bits, carried = (sum(state >> wire for wire in bit.wires) & 1 ^ bit.negated for bit in (*row, carry))
        assert (
            after(machine.steps, state) == state & 240 | state + carried + sum(b << k for k, b in enumerate(bits)) & 15
        )


@pytest.mark.parametrize("heights", [(3,), (2, 2), (4, 1, 2), (7,)])
def test_the_carry_save_adder(heights):
    count, places = sum(heights), [place for place, height in enumerate(heights) for _ in range(height)]
    machine = Machine(count, 0, {})
    heap = [[machine.hold(on(wire)) for wire in range(count) if places[wire] == place] for place in range(5)]
    bits = add_up(machine, heap, range(5))
    for state in range(2**count):
        end = after(machine.steps, state)
        total = sum((sum(end >> wire for wire in bit.wires) & 1 ^ bit.negated) << k for k, bit in enumerate(bits))
        assert total == sum((state >> wire & 1) << place for wire, place in enumerate(places))


@seeds
def test_tidying_keeps_the_permutation(seed):
    rng = random.Random(seed)
    steps = [Step(FLIP, target, (2 * control,), LOOSE) for control in (0, 1) for target in (2, 3, 4)]
    steps += [Step(FLIP, 2, (6, 9))] + [
        Step(FLIP, t, (2 * c,), LOOSE) for t, c in (rng.sample(range(3), 2) for _ in range(30))
    ]
    shorter = tidied(steps, 5).steps
    assert len(shorter) < len(steps) and all(after(shorter, state) == after(steps, state) for state in range(32))
