"""A word as a weighted sum with bounds."""

import operator

import pytest
from networks import count_of
from words import assert_agrees, nodes_of, words_of

from pennylane_tsaikuo.logic.nodes import AND, FALSE, SUM, TRUE
from pennylane_tsaikuo.tracing.symbolic import Untraceable
from pennylane_tsaikuo.tracing.words.products import multiply
from pennylane_tsaikuo.tracing.words.word import add, constant, from_bits, scale, subtract


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("expands", [False, True])
@pytest.mark.parametrize(
    ("ours", "pythons"),
    [
        (add, operator.add),
        (subtract, operator.sub),
        (lambda a, b: subtract(scale(a, -6), constant(5)), lambda a, b: -6 * a - 5),
        (lambda a, b: add(scale(a, 8), scale(b, 0)), lambda a, b: 8 * a),
        (multiply, operator.mul),
        (lambda a, b: multiply(a, a), lambda a, b: a * a),
        (lambda a, b: multiply(add(a, b), subtract(b, constant(2))), lambda a, b: (a + b) * (b - 2)),
        (lambda a, b: multiply(multiply(a, b), a), lambda a, b: a * b * a),
    ],
)
def test_an_operation(ours, pythons, signed, expands):
    assert_agrees(ours, pythons, signed, expands)


def test_a_sum_is_one_node_however_it_is_spelt():
    first = nodes_of(lambda a, b, c: add(add(a, scale(b, 3)), c), 8, 8, 8)
    second = nodes_of(lambda a, b, c: add(add(b, c), add(add(b, a), b)), 8, 8, 8)
    assert first == second and count_of(SUM, first) == 1


def test_what_cancels_leaves_tight_bounds_and_no_adder():
    with words_of(8, 30) as (_, a, b):
        left = subtract(add(a, b), b)
        assert (left.low, left.high, left.is_plain, left.bits()) == (0, 255, True, a.bits())


def test_constant_bits_tighten_the_bounds_and_a_repeated_sign_is_dropped():
    with words_of(2) as (builder, _):
        x, y = builder.inputs
        fixed, signed = from_bits([x, TRUE, y, FALSE]), from_bits([x, y, y, y], signed=True)
        assert (fixed.low, fixed.high, fixed.width) == (2, 7, 3)
        assert (signed.low, signed.high, signed.bits(), signed.bits(4)) == (-2, 1, [x, y], [x, y, y, y])


def test_known_bounds_narrow_a_word():
    with words_of(8) as (_, a):
        assert a.within(-5, 20).bits() == a.bits()[:5]
        assert a.within(7, 7).form == (7, {})


def test_a_square_has_one_and_for_each_pair_of_bits_and_is_not_negative():
    assert count_of(AND, nodes_of(lambda a: multiply(a, a), 8)) == 28
    with words_of(8, signed=True) as (_, a):
        assert (multiply(a, a).low, multiply(a, a).high) == (0, 128**2)


def test_a_word_that_grows_too_wide_is_refused_before_it_is_built():
    with words_of(8) as (_, a), pytest.raises(Untraceable, match="Reduce it as it grows"):
        scale(a, 1 << 40_000)
