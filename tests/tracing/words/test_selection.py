"""Choosing between words, and the spellings that must cost the same."""

import pytest
from networks import count_of
from words import assert_agrees, nodes_of, words_of

from pennylane_tsaikuo.logic.nodes import AND, SUM
from pennylane_tsaikuo.tracing.words.bitwise import low_bits
from pennylane_tsaikuo.tracing.words.comparisons import at_least_zero
from pennylane_tsaikuo.tracing.words.division import divide, remainder
from pennylane_tsaikuo.tracing.words.selection import select
from pennylane_tsaikuo.tracing.words.shortcuts import added, chosen, multiplied
from pennylane_tsaikuo.tracing.words.word import add, constant, scale, subtract


def odd(word):
    return word.bits()[0]


def not_below(a, b):
    return at_least_zero(subtract(a, b))


def spread(a, b):
    return added(chosen(not_below(a, b), a, b), chosen(not_below(a, b), b, a), -1)


def left_over(a, divisor):
    return subtract(a, multiplied(divide(a, constant(divisor))[0], constant(divisor)))


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("ours", "pythons"),
    [
        (lambda a, b: select(not_below(a, b), a, b), max),
        (lambda a, b: select(odd(b), add(a, constant(5)), a), lambda a, b: a + 5 * (b & 1)),
        (lambda a, b: select(odd(a), subtract(a, b), subtract(b, a)), lambda a, b: a - b if a & 1 else b - a),
        (lambda a, b: select(odd(b), scale(a, 3), constant(-9)), lambda a, b: 3 * a if b & 1 else -9),
        (lambda a, b: select(not_below(a, constant(5)), subtract(a, constant(5)), a), lambda a, b: a - 5 * (a >= 5)),
        (spread, lambda a, b: abs(a - b)),
        (lambda a, b: left_over(a, 3), lambda a, b: a % 3),
        (lambda a, b: chosen(odd(b), low_bits(add(a, b), 4), a), lambda a, b: (a + b) % 16 if b & 1 else a),
    ],
)
def test_an_operation(ours, pythons, signed):
    assert_agrees(ours, pythons, signed)


def test_what_both_sides_share_is_not_selected():
    nodes = nodes_of(lambda c, a: select(odd(c), add(a, constant(5)), a), 1, 32)
    assert (count_of(AND, nodes), count_of(SUM, nodes)) == (0, 1)


def test_the_condition_tightens_the_bounds():
    with words_of(8) as (_, a):
        reduced = select(not_below(a, constant(130)), subtract(a, constant(130)), a)
        assert (reduced.low, reduced.high) == (0, 129)


def test_a_maximum_less_a_minimum_has_no_multiplexer():
    assert not count_of(AND, nodes_of(spread, 16, 16))


def test_a_remainder_by_way_of_the_quotient_is_the_remainder():
    spelt_out, plain = nodes_of(lambda a: left_over(a, 13), 32), nodes_of(lambda a: remainder(a, constant(13)), 32)
    assert count_of(SUM, spelt_out) == count_of(SUM, plain)
