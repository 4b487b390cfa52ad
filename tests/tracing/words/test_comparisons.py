"""Each way to compare, and how little each needs."""

import random

import pytest
from networks import count_of
from words import assert_agrees, nodes_of

from pennylane_tsaikuo.logic.nodes import AND, BIT, FALSE, SUM, TRUE
from pennylane_tsaikuo.tracing.words.comparisons import at_least, at_least_zero, is_zero
from pennylane_tsaikuo.tracing.words.word import add, constant, flag, scale, subtract


@pytest.mark.parametrize("seed", range(30))
def test_a_weighted_sum_against_0(seed):
    rng = random.Random(seed)
    p, q = (rng.choice([0, 1, -1, 2, 16, rng.randint(-40, 40)]) for _ in range(2))
    offset = -p * rng.randrange(8) - q * rng.randrange(4)

    def total(a, b):
        return add(add(scale(a, p), scale(b, q)), constant(offset))

    assert_agrees(lambda a, b: flag(at_least_zero(total(a, b))), lambda a, b: p * a + q * b + offset >= 0, seed % 2)
    assert_agrees(lambda a, b: flag(is_zero(total(a, b))), lambda a, b: p * a + q * b + offset == 0, seed % 2)


@pytest.mark.parametrize("threshold", range(-1, 18))
def test_bits_against_each_constant(threshold):
    assert_agrees(lambda a, b: flag(at_least(a.bits(), threshold)), lambda a, b: a >= threshold, signed=False)


def test_what_the_bounds_decide_is_a_constant():
    assert (at_least_zero(constant(0)), is_zero(constant(3))) == (TRUE, FALSE)
    assert nodes_of(lambda a: at_least_zero(subtract(a, constant(256))), 8) == ()


def test_an_order_with_a_constant_is_a_chain_of_ands():
    nodes = nodes_of(lambda a: at_least_zero(subtract(a, constant(0x9E3779B9))), 32)
    assert len(nodes) == count_of(AND, nodes) == 31


def test_an_order_of_two_words_reads_one_bit_of_one_sum():
    assert [node.kind for node in nodes_of(lambda a, b: at_least_zero(subtract(a, b)), 32, 32)] == [SUM, BIT]


def test_an_equation_of_three_words_needs_no_adder():
    assert not count_of(SUM, nodes_of(lambda a, b, c: is_zero(subtract(add(a, b), c)), 32, 32, 32))
