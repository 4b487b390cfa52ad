"""Adders and comparators on every supply, against their action on every input and against their stated cost."""

import random

import pytest
from benches import assert_acts, built, paid
from networks import number, value_of

from pennylane_tsaikuo.compilation.blocks.adders import Term, add, add_terms, xor_sum
from pennylane_tsaikuo.compilation.blocks.bench import Bench, NoRoom, bits_on, negated, row_of
from pennylane_tsaikuo.compilation.parities import ONE, ZERO, Parity, on

K = 0x9E3779B97F4A7C15


def random_bit(rng, wires):
    return Parity(frozenset(rng.sample(wires, rng.choice([0, 0, 1, 1, 1, 2]))), rng.getrandbits(1))


def total(row, state):
    return number([value_of(bit, state) for bit in row])


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.sweep(quick=20)
def test_any_row_on_any_supply(seed):
    rng, width = random.Random(seed), 1 + seed % 6
    row = [random_bit(rng, range(6, 9)) for _ in range(rng.randint(1, width))]
    carry, control = random_bit(rng, range(6, 9)), rng.choice([ONE, ONE, on(8, 1)])

    def image(state):
        added = (total(row, state) + value_of(carry, state)) * value_of(control, state)
        return state >> width << width | (state + added) % 2**width

    for free in (0, 1, 2, 6):
        steps = built(lambda bench: add(bench, range(width), row, carry, control), 10, free, idle=range(10))
        assert_acts(steps, rng.sample(range(1024), 200), image)


@pytest.mark.parametrize("width", [1, 2, 3, 4])
@pytest.mark.parametrize("carry", [ZERO, ONE, on(8)])
@pytest.mark.parametrize("control", [ONE, on(9)])
def test_two_registers_on_no_wire(width, carry, control):
    row = [on(4 + place, place % 2) for place in range(width)]

    def image(state):
        added = (total(row, state) + value_of(carry, state)) * value_of(control, state)
        return state >> width << width | (state + added) % 2**width

    assert_acts(built(lambda bench: add(bench, range(width), row, carry, control), 10, 0), range(1024), image)


@pytest.mark.parametrize("free", range(8))
@pytest.mark.parametrize("constant", [1, 0x1B5, -3])
@pytest.mark.sweep(quick=8)
def test_a_constant_on_every_supply(free, constant):
    steps = built(lambda bench: add(bench, range(9), row_of(constant, 9)), 10, free, idle=range(10))
    assert_acts(steps, range(0, 1024, 1 + 2 * bool(free)), lambda state: state & 512 | state + constant & 511)


def test_a_constant_needs_some_other_wire():
    with pytest.raises(NoRoom):
        add(Bench([], 9, 9), range(9), row_of(1, 9))


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.sweep(quick=15)
def test_some_places_of_a_sum_onto_other_wires(seed):
    rng, width = random.Random(seed), 1 + seed % 4
    left, right = ([on(start + k) if seed % 3 else random_bit(rng, range(8)) for k in range(width)] for start in (0, 4))
    targets = dict(zip(rng.sample(range(width + 1), 1 + seed % 2), (8, 9)))
    carry, control = rng.choice([ZERO, ONE]), rng.choice([ONE, on(10)])

    def image(state):
        value = (total(left, state) + total(right, state) + carry.negated) * value_of(control, state)
        return state ^ sum((value >> place & 1) << wire for place, wire in targets.items())

    for free in (0, 1, 4):
        steps = built(lambda bench: xor_sum(bench, targets, left, right, carry, control), 14, free, idle=range(11, 14))
        assert_acts(steps, rng.sample(range(2**14), 300), image)


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep(quick=10)
def test_weighted_terms(seed):
    rng, zero = random.Random(seed), range(seed % 3 * 3, 6)
    controls = [ONE, ONE, on(9), on(8, 1)]
    terms = [Term(random_bit(rng, range(6, 9)), rng.randint(-9, 20), rng.choice(controls)) for _ in range(seed % 7)]

    def image(state):
        added = sum(value_of(bit, state) * value_of(control, state) * weight for bit, weight, control in terms)
        return state & ~63 | state + seed + added & 63

    steps = built(lambda bench: add_terms(bench, range(6), seed, terms), 11, seed % 4, zero, range(11))
    assert_acts(steps, [state for state in range(0, 2048, 3) if not any(state >> wire & 1 for wire in zero)], image)


@pytest.mark.parametrize("free", [0, 1, 15, 30, 99])
def test_the_line_from_2n_on_no_wire_to_n_on_n(free):
    a, b = bits_on(range(32)), bits_on(range(32, 64))
    added = built(lambda bench: add(bench, range(32), b), 64, free)
    compared = built(lambda bench: xor_sum(bench, {32: 64}, a, negated(b)), 65, free)
    controlled = built(lambda bench: add(bench, range(32), b, control=on(64)), 65, free)
    assert paid(added, 64, free) == max(31, 61 - free)
    assert paid(compared, 65, free) == max(32, 63 - free)
    assert paid(controlled, 65, free) <= max(64, 96 - free)


@pytest.mark.parametrize(("free", "most"), [(64, 62), (11, 128), (6, 700), (1, 1500), (0, 3000)])
def test_a_wide_constant_with_the_longest_carry(free, most):
    steps = built(lambda bench: add(bench, range(64), row_of(K, 64)), 65, free, idle=range(65))
    states = [2**64 - K, 2**65 - K - 1, *(random.Random(k).getrandbits(65) for k in range(4))]
    assert_acts(steps, states, lambda state: state & 2**64 | (state + K) % 2**64)
    assert paid(steps, 65, free) <= most
