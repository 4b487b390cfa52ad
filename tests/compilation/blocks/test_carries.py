"""The carries of two rows, on every supply."""

import math

import pytest
from benches import assert_acts, built, paid

from pennylane_tsaikuo.circuits.counting import is_paid
from pennylane_tsaikuo.compilation.blocks.bench import Bench, NoRoom, bits_on, row_of
from pennylane_tsaikuo.compilation.blocks.carries import Carries, pebbling
from pennylane_tsaikuo.compilation.parities import ZERO, on


def carry_out(width, constant):
    """With a constant for one row, no carry has a wire of its own."""
    left, right = [*bits_on(range(width)), ZERO], row_of(constant, width + 1)
    return lambda bench: Carries(bench, {width: width + 1}, left, right, on(width)).run()


@pytest.mark.parametrize("constant", [0, 0b101101, 0b111111])
@pytest.mark.parametrize("free", [3, 4, 5, 9])
def test_the_top_carry_with_a_constant(constant, free):
    steps = built(carry_out(6, constant), 8, free)
    assert_acts(steps, range(256), lambda state: state ^ ((state & 63) + (state >> 6 & 1) + constant >> 6) << 7)


@pytest.mark.parametrize(("width", "free"), [(8, 3), (12, 4), (12, 7), (32, 5), (32, 8), (32, 16), (32, 31)])
def test_pebbling_states_what_is_built(width, free):
    steps = built(carry_out(width, 0x9E3779B9 % 2**width), width + 2, free)
    stated = Bench([], width + 2, width + 2 + free).price_of(carry_out(width, 0x9E3779B9 % 2**width)).toffolis
    assert paid(steps, width + 2, free) <= sum(map(is_paid, steps)) <= stated == pebbling(width, free)[0]


def test_each_wire_doubles_the_places_that_can_be_reached():
    for free in range(1, 7):
        assert pebbling(2**free, free)[0] < math.inf == pebbling(2**free + 1, free)[0]
    with pytest.raises(NoRoom):
        built(carry_out(9, 0b101010101), 11, 3)


def test_more_wires_never_cost_more():
    costs = [pebbling(64, free)[0] for free in range(6, 70)]
    assert costs == sorted(costs, reverse=True) and costs[-1] == 64


@pytest.mark.parametrize("places", [[3], [1, 3], [0, 1, 2, 3]])
@pytest.mark.parametrize("free", [0, 2])
def test_any_places_of_two_registers_under_a_control(places, free):
    left, right = [*bits_on(range(3)), ZERO], [*bits_on(range(3, 6)), ZERO]
    targets = {place: 7 + place for place in places}
    steps = built(lambda bench: Carries(bench, targets, left, right, ZERO, on(6)).run(), 11, free)

    def image(state):
        a, b = state & 7, state >> 3 & 7
        return state ^ ((a + b ^ a) & sum(1 << place for place in places)) * (state >> 6 & 1) << 7

    assert_acts(steps, [*range(128), *range(1920, 2048)], image)
