"""Sums, multiples, powers and inverses modulo a number, on every input at small sizes."""

import itertools
import math
import random

import pytest
from benches import assert_acts, built, paid
from networks import after

from pennylane_tsaikuo.compilation.blocks.bench import Bench, bits_on, row_of
from pennylane_tsaikuo.compilation.blocks.calls import change_affine, write_affine, xor_bilinear
from pennylane_tsaikuo.compilation.blocks.inverses import garbage_of, run_euclid
from pennylane_tsaikuo.compilation.blocks.multiples import multiply
from pennylane_tsaikuo.compilation.blocks.residues import Weights, _by_division, add_modulo
from pennylane_tsaikuo.logic.calls import Affine, Bilinear, Euclid

moduli = pytest.mark.parametrize("modulus", [9, 10, 13, 15])
P32 = 3084996979


def with_register(modulus, others):
    return [x | rest << 4 for x in range(modulus) for rest in others]


@moduli
@pytest.mark.parametrize("free", [1, 2, 6])
def test_adding_a_register(modulus, free):
    steps = built(lambda bench: add_modulo(bench, range(4), bits_on(range(4, 8)), modulus), 8, free, idle=range(8))
    assert_acts(steps, with_register(modulus, range(modulus)), lambda s: s & ~15 | ((s & 15) + (s >> 4)) % modulus)


@moduli
@pytest.mark.parametrize("free", [6, 8, 30])
def test_every_multiple_in_place(modulus, free):
    for constant in (k for k in range(modulus) if math.gcd(k, modulus) == 1):
        steps = built(lambda bench, k=constant: multiply(bench, range(4), modulus, k, [], []), 4, free, idle=range(4))
        assert_acts(steps, range(modulus), lambda x, k=constant: x * k % modulus)


@pytest.mark.parametrize("seed", range(200))
@pytest.mark.sweep(quick=20)
def test_any_way_is_right_whether_or_not_it_is_the_cheapest(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(Bench, "cheapest", lambda bench, shape, ways, writes=(): rng.choice(ways)(bench))
    width, modulus = (width := rng.randint(3, 6)), rng.randrange(2 ** (width - 1) + 1, 2**width)
    constant, *factors = rng.choices([k for k in range(modulus) if math.gcd(k, modulus) == 1], k=rng.randint(1, 3))
    offset, *weights = (rng.randrange(modulus) for _ in range(rng.randint(1, 4)))
    action = Affine(modulus, width, constant, tuple(factors), offset, tuple(weights), seed % 3 == 0)
    own = action.count

    def image(state):
        x, chosen = state % 2**width, [state >> k & 1 for k in range(width, own)]
        total = x * constant * math.prod(map(pow, factors, chosen)) + offset
        total += sum(weight * bit for weight, bit in zip(weights, chosen[len(factors) :]))
        return state if x >= modulus else state - x + total % modulus

    steps = built(lambda bench: change_affine(bench, action, bits_on(range(width, own)), range(width), ()), own, 40)
    stop = 2**width if action.is_guarded else modulus
    assert_acts(steps, [rng.randrange(stop) | rng.getrandbits(own - width) << width for _ in range(12)], image)


@moduli
@pytest.mark.parametrize("is_guarded", [False, True])
@pytest.mark.parametrize("free", [14, 40])
@pytest.mark.parametrize("factors", [(), (-1,), (7, -7, 49)])
@pytest.mark.sweep(quick=6)
def test_an_affine_change(modulus, is_guarded, free, factors):
    action = Affine(modulus, 4, 1, tuple(factor % modulus for factor in factors), 5, (3, 8), is_guarded)
    own, count = action.count, len(factors)

    def image(state):
        x, chosen = state & 15, [state >> 4 + k & 1 for k in range(count + 2)]
        product = x * math.prod(factor**bit for factor, bit in zip(factors, chosen))
        return state if x >= modulus else state & ~15 | (product + 5 + 3 * chosen[-2] + 8 * chosen[-1]) % modulus

    steps = built(lambda bench: change_affine(bench, action, bits_on(range(4, own)), range(4), ()), own, free)
    states = with_register(16 if is_guarded else modulus, range(2 ** (count + 2)))
    assert_acts(steps, states[:: 1 + 2 * (count > 1)], image)
    assert all(action.value(state) == image(state) & 15 for state in states)


@pytest.mark.parametrize("seed", range(12))
def test_a_residue_by_division(seed):
    rng, modulus = random.Random(seed), 9 + 2 * (seed % 4)
    weights = [rng.choice([1, 2, 8, -4, rng.randint(-40, 40)]) for _ in range(1 + seed % 7)]
    given = Weights(modulus, seed % 3 * 5, bits_on(range(4, 4 + len(weights))), weights)

    def image(state):
        return state | (given.constant + sum(w * (state >> 4 + k & 1) for k, w in enumerate(weights))) % modulus

    steps = built(lambda bench: _by_division(bench, range(4), given, 1 + seed % 3), 11, 14, range(4))
    assert_acts(steps, range(0, 16 << len(weights), 16), image)


@moduli
@pytest.mark.parametrize("free", [6, 30])
@pytest.mark.parametrize("size", [0, 5])
@pytest.mark.sweep(quick=5)
def test_a_power_and_a_multiple_of_any_value(modulus, free, size):
    count = 3 if size else 12
    action = Affine(modulus, size, 7, tuple(pow(7, 2**k, modulus) for k in range(count)))
    own = 4 + action.count

    def image(state):
        return state | (state >> 4 & 31 if size else 1) * 7 ** (1 + (state >> 4 + size)) % modulus

    steps = built(lambda bench: write_affine(bench, action, bits_on(range(4, own)), range(4)), own, free, range(4))
    assert_acts(steps, range(0, 2**own, 16 if size else 16 * 37), image)


@pytest.mark.parametrize(("modulus", "count"), [(3, 2), (13, 4), (15, 4), (29, 3), (11, 6)])
def test_an_inverse(modulus, count):
    action = Euclid(modulus, count)
    results = list(range(count, count + action.width))
    garbage = list(range(results[-1] + 1, own := results[-1] + 1 + garbage_of(action)))
    steps = built(lambda b: run_euclid(b, action, bits_on(range(count)), results, garbage), own, 2, results + garbage)
    for x in range(2**count):
        value = after(steps, x) >> count & 2**action.width - 1
        sign, v = divmod(value, 2 << action.steps)
        assert value == action.value(x)
        if math.gcd(x, modulus) == 1:
            assert (v if sign else -v) * x % modulus == 2**action.steps % modulus


def test_products_of_parities():
    action = Bilinear(4, 3, (0b0001, 0b0010, 0b0011), (0b0100, 0b1000, 0b1100), (0b011, 0b110, 0b010))
    steps = built(lambda bench: xor_bilinear(bench, action, bits_on(range(4)), [4, 5, 6]), 7, 0)
    for a, b, y in itertools.product(range(4), range(4), range(8)):
        assert after(steps, a | b << 2 | y << 4) >> 4 == y ^ a * (b & 1) ^ a * (b & 2)
    assert paid(steps, 7, 0) == 3


@pytest.mark.parametrize(
    ("build", "most"),
    [
        (lambda bench: add_modulo(bench, range(32), bits_on(range(32, 64)), P32), 4 * 32),
        (lambda bench: add_modulo(bench, range(32), row_of(123456789, 32), P32), 3 * 32),
        (lambda bench: multiply(bench, range(32), P32, 2, [], []), 2 * 32),
        (lambda bench: multiply(bench, range(32), P32, P32 - 1, [], []), 2 * 32),
        (lambda bench: multiply(bench, range(32), P32, 123456789, [], []), 1700),
    ],
    ids=["sum", "constant", "double", "negation", "multiple"],
)
def test_the_stated_cost(build, most):
    assert paid(built(build, 64, 110), 64, 110) <= most
