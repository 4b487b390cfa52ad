"""Random networks, and what nodes and steps mean on one row. Of the package, it uses the builder and the types."""

import random

import numpy as np
from reference import random_masks

from pennylane_tsaikuo.circuits.circuit import Gate
from pennylane_tsaikuo.circuits.program import ADD, CLEAN, FLIP, LOOKUP, SIGN, UNDO, Step
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.network import network_of
from pennylane_tsaikuo.logic.nodes import AND, BIT, SUM, TABLE, XOR
from pennylane_tsaikuo.values.registers import Register

ROWS, EVERY = range(32), 2**32 - 1
INPUTS = [sum((row >> bit & 1) << row for row in ROWS) for bit in reversed(range(5))]


def grown(seed, size=25):
    """A builder on five inputs, and the column of each literal that it gave."""
    rng, builder = random.Random(seed), Builder(5)
    known = [(0, 0), *zip(builder.inputs, INPUTS)]
    for _ in range(size):
        picked = [rng.choice(known) for _ in range(3)]
        (a, x), (b, y), (c, z) = (
            (bit ^ 1, column ^ EVERY) if rng.random() < 0.4 else (bit, column) for bit, column in picked
        )
        kind = rng.randrange(5)
        if kind == 0:
            known.append((builder.and_(a, b), x & y))
        elif kind == 1:
            known.append((builder.xor(a, b), x ^ y))
        elif kind == 2:
            known.append((builder.mux(a, b, c), x & y | ~x & z))
        elif kind == 3:
            totals = [5 + 3 * (x >> row & 1) - (y >> row & 1) + 6 * (z >> row & 1) for row in ROWS]
            third = sum((total >> 2 & 1) << row for row, total in enumerate(totals))
            known.append((builder.sum(5, [(a, 3), (b, -1), (c, 6)], 4)[2], third))
        else:
            known.append((builder.table([a, b, c], [0b11101000])[0], x & y | x & z | y & z))
    return builder, dict(known)


def results(nodes, num_inputs, literals, row):
    """The literals on a row, whose top bit is the first input."""
    values = [0, *(row >> bit & 1 for bit in reversed(range(num_inputs)))]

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
    for node in nodes[num_inputs + 1 :]:
        values.append(meanings[node.kind](node))
    return list(map(value, literals))


def number(bits):
    """Lowest first."""
    return sum(bit << place for place, bit in enumerate(bits))


def count_of(kind, nodes):
    return sum(node.kind == kind for node in nodes)


def as_network(builder, literals, **options):
    registers = (Register("x", len(builder.inputs)),), (Register("f", len(literals)),)
    return network_of(builder, *registers, literals, "f", **options)


def after(steps, state):
    """The state, whose bit i is wire i, after some steps. A step that says its target is clean must find it so."""
    return with_sign(steps, state)[0]


def with_sign(steps, state):
    sign = 0
    for step in steps:
        values = [state >> (control >> 1) & 1 ^ control & 1 for control in step.controls]
        if step.kind == ADD:
            state = _added(step, state)
            continue
        for wire in step.spread:
            values[1] ^= state >> wire & 1
        if step.kind == LOOKUP:
            row = number(values)
            acts = sum(row & ones == ones and not row & zeros for ones, zeros in step.cubes) & 1
        else:
            assert step.kind == FLIP
            acts = all(values)
        if step.target == SIGN:
            sign ^= acts
            continue
        before, state = state, state ^ acts << step.target
        assert not step.flags & CLEAN or not (state if step.flags & UNDO else before) >> step.target & 1
    return state, sign


def _added(step, state):
    register, constant, addends, *_ = step.addition
    amount = constant + sum(weight * (sum(state >> wire for wire in wires) & 1) for wires, weight in addends)
    total = number([state >> wire & 1 for wire in register]) + (-amount if step.flags & UNDO else amount)
    for place, wire in enumerate(register):
        state = state & ~(1 << wire) | (total >> place & 1) << wire
    return state


def value_of(parity, state):
    """What a parity of wires holds."""
    return sum(state >> wire for wire in parity.wires) & 1 ^ parity.negated


def random_gates(seed, width, count, signs=False):
    return [Gate(*gate) for gate in random_masks(random.Random(seed), width, count, signs)]


def random_flips(seed, width, count, most=3):
    """Plain flips and signs."""
    rng, steps = random.Random(seed), []
    for _ in range(count):
        target, *others = rng.sample(range(width), 1 + rng.randint(0, most))
        controls = tuple(2 * wire + rng.getrandbits(1) for wire in others)
        steps.append(Step(FLIP, SIGN if rng.random() < 0.2 else target, controls))
    return steps


def unitary_of_steps(steps, width):
    matrix = np.zeros((2**width, 2**width))
    for state in range(2**width):
        image, sign = with_sign([step.with_flags(step.flags & ~CLEAN) for step in steps], state)
        matrix[image, state] = 1 - 2 * sign
    return matrix


def toffolis_in(steps):
    return sum(len(step.controls) + (step.target != SIGN) == 3 for step in steps)
