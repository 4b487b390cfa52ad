"""Each adder by itself, against its action on every input and against its stated cost."""

import random

import pytest
from networks import after, number, toffolis_in, value_of

from pennylane_tsaikuo.compilation.arithmetic.accumulation import rows_of
from pennylane_tsaikuo.compilation.arithmetic.carry_save import add_up
from pennylane_tsaikuo.compilation.arithmetic.heap import CONSTANT, heap
from pennylane_tsaikuo.compilation.arithmetic.ripple import add_row
from pennylane_tsaikuo.compilation.parities import ONE, ZERO, on
from pennylane_tsaikuo.compilation.scheduling.machine import Machine

seeds = pytest.mark.parametrize("seed", range(8))


def random_heap(seed):
    rng = random.Random(seed)
    constant, weights = rng.randint(-99, 99), [rng.randint(-99, 99) for _ in range(1 + seed % 5)]
    return constant, weights, heap(constant, weights, 8)


@seeds
def test_a_heap_is_its_sum(seed):
    constant, weights, places = random_heap(seed)
    for row in range(2 ** len(weights)):
        bits = [sum(bit == CONSTANT or row >> bit[0] & 1 ^ bit[1] for bit in column) for column in places]
        assert number(bits) % 256 == (constant + sum(w * (row >> k & 1) for k, w in enumerate(weights))) % 256


@seeds
def test_rows_hold_each_bit_once_and_one_a_place_but_for_a_carry(seed):
    *_, places = random_heap(seed)
    rows = list(rows_of(places, 255))
    assert [sorted(bit for row in rows for bit in row[place]) for place in range(8)] == list(map(sorted, places))
    for row in rows:
        first, *others = [len(column) for column in row if column]
        assert first <= 2 and set(others) <= {1}


@pytest.mark.parametrize("middle", [ZERO, ONE, on(5), on(5, 1)])
@pytest.mark.parametrize("carry", [ZERO, ONE, on(7)])
def test_the_ripple_adder(middle, carry):
    machine, row = Machine(8, 0, {}), [on(4), middle, on(6, 1), ZERO]
    add_row(machine, [0, 1, 2, 3], row, carry)
    for state in range(256):
        added = value_of(carry, state) + number([value_of(bit, state) for bit in row])
        assert after(machine.steps, state) == state & 240 | state + added & 15


@pytest.mark.parametrize("width", [3, 8, 32])
def test_the_ripple_adder_takes_two_toffolis_a_place_and_one_wire(width):
    machine = Machine(2 * width, 0, {})
    add_row(machine, range(width), [on(width + place) for place in range(width)], ZERO)
    assert (toffolis_in(machine.steps), machine.width) == (2 * width - 3, 2 * width + 1)


def carry_save(heights, wanted):
    count, places = sum(heights), [place for place, height in enumerate(heights) for _ in range(height)]
    machine = Machine(count, 0, {})
    columns = [[machine.hold(on(wire)) for wire in range(count) if places[wire] == place] for place in range(5)]
    bits = add_up(machine, columns, wanted)
    for state in range(2**count):
        end, total = after(machine.steps, state), sum((state >> wire & 1) << place for wire, place in enumerate(places))
        assert all(value_of(bits[place], end) == total >> place & 1 for place in wanted)
    return machine


@pytest.mark.parametrize(("heights", "carries"), [((3,), 1), ((2, 2), 2), ((4, 1, 2), 4), ((7,), 4)])
def test_the_carry_save_adder_takes_an_and_and_a_wire_for_each_carry(heights, carries):
    machine = carry_save(heights, range(5))
    assert toffolis_in(machine.steps) == machine.width - sum(heights) == carries


def test_a_comparison_needs_one_wire():
    machine = carry_save((2, 2, 2, 2), [4])
    assert (toffolis_in(machine.steps), machine.width) == (4, 9)
