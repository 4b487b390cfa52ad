"""Tables on every supply."""

import random

import pytest
from benches import assert_acts, built, paid
from networks import number, value_of, with_sign

from pennylane_tsaikuo.circuits.program import SIGN
from pennylane_tsaikuo.compilation.blocks.bench import bits_on
from pennylane_tsaikuo.compilation.blocks.lookups import look_up, price_of
from pennylane_tsaikuo.compilation.parities import Parity, on


def random_columns(address, count):
    rng = random.Random(address)
    return [rng.getrandbits(2**address) for _ in range(count)]


@pytest.mark.parametrize("size", [0, 1, 2, 4, 6])
@pytest.mark.parametrize("free", [0, 1, 3, 5, 12, 40])
@pytest.mark.parametrize("is_zero", [False, True])
def test_each_row(size, free, is_zero):
    columns, targets = [*random_columns(size, 2), 0], [6, 7, 8]
    address = [Parity(frozenset({0, 1}), 1), *(on(wire, wire % 2) for wire in range(1, 6))][:size]

    def image(state):
        row = number([value_of(bit, state) for bit in address])
        return state ^ number([column >> row & 1 for column in columns]) << 6

    steps = built(lambda bench: look_up(bench, targets, address, lambda: columns), 9, free, targets * is_zero)
    assert_acts(steps, range(64) if is_zero else range(0, 512, 3), image)


@pytest.mark.parametrize("free", [0, 2, 9])
def test_one_column_as_a_sign(free):
    [column] = random_columns(6, 1)
    steps = built(lambda bench: look_up(bench, [SIGN], bits_on(range(6)), lambda: [column]), 6, free)
    assert [with_sign(steps, row) for row in range(64)] == [(row, column >> row & 1) for row in range(64)]


@pytest.mark.parametrize(("address", "count", "free", "stated"), [(8, 8, 7, 247), (8, 8, 28, 62), (9, 1, 99, 45)])
def test_the_stated_cost(address, count, free, stated):
    columns, own = random_columns(address, count), address + count
    steps = built(
        lambda bench: look_up(bench, range(address, own), bits_on(range(address)), lambda: columns), own, free
    )
    assert 0.9 * stated < paid(steps, own, free) <= price_of(address, count, free)[0].toffolis == stated
