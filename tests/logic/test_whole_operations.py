"""What a whole operation gives on a row, and its other ways to be written."""

import math
import random

import pytest

from pennylane_tsaikuo.logic.calls import Affine, Bilinear, Euclid


def test_an_affine_call_on_every_row():
    action = Affine(11, size=4, constant=2, factors=(3, 7), offset=5, weights=(4, 9))
    assert (action.width, action.count) == (4, 8) and action.parts("xxxxffww") == ("xxxx", "ff", "ww")
    for row in range(256):
        f, g, v, w = (row >> place & 1 for place in range(4, 8))
        assert action.value(row) == (row % 16 * 2 * 3**f * 7**g + 5 + 4 * v + 9 * w) % 11
        assert action.unguarded().value(row | 256) == action.value(row)


def test_with_no_bits_it_is_a_power():
    action = Affine(21, constant=1, factors=tuple(pow(2, 1 << place, 21) for place in range(5)))
    assert [action.value(e) for e in range(32)] == [pow(2, e, 21) for e in range(32)]


def test_a_guard_leaves_the_codes_past_the_modulus():
    action = Affine(5, size=3, constant=2, is_guarded=True)
    assert [action.value(x) for x in range(8)] == [0, 2, 4, 1, 3, 5, 6, 7]


@pytest.mark.parametrize(("constant", "factors"), [(0, ()), (1, ()), (3, ()), (2, (4,)), (2, (4, 5))])
def test_it_is_invertible_just_if_it_is_always_a_bijection(constant, factors):
    action = Affine(15, size=4, constant=constant, factors=factors, offset=7)
    images = ({action.value(chosen << 4 | x) for x in range(15)} for chosen in range(2 ** len(factors)))
    assert action.is_invertible == all(len(image) == 15 for image in images)


@pytest.mark.parametrize("seed", range(5))
def test_a_run_of_weights_becomes_the_register(seed):
    rng, register = random.Random(seed), [20, 8, 14]
    terms = rng.sample([*((bit, (5 << k) % 13) for k, bit in enumerate(register)), (2, 7), (4, 11)], 5)
    literals, action = [bit for bit, _ in terms], Affine(13, offset=3, weights=tuple(weight for _, weight in terms))
    changed, order = action.around(literals, register)
    assert (changed.size, changed.constant, order[:3]) == (3, 5, register)
    for row in range(32):
        moved = sum((row >> literals.index(bit) & 1) << place for place, bit in enumerate(order))
        assert changed.value(moved) == action.value(row)
    assert not any(action.around(literals, other) for other in ([8, 20, 14], [20, 20], [20, 6], [20, 2]))


@pytest.mark.parametrize(("modulus", "count"), [(3, 2), (13, 4), (15, 4), (13, 7), (101, 3), (255, 8)])
def test_euclid_leads_to_the_inverse(modulus, count):
    action = Euclid(modulus, count)
    for x in range(2**count):
        sign, v = divmod(action.value(x), 2 ** (action.width - 1))
        if not x or math.gcd(x, modulus) == 1:
            assert (v if sign else -v) * pow(2, -action.steps, modulus) % modulus == (x and pow(x, -1, modulus))


def test_karatsubas_three_ands_are_a_product_of_polynomials():
    action = Bilinear(4, 3, (0b01, 0b10, 0b11), (0b0100, 0b1000, 0b1100), (0b011, 0b110, 0b010))
    for a in range(4):
        assert [action.value(b << 2 | a) for b in range(4)] == [0, a, a << 1, a ^ a << 1]
