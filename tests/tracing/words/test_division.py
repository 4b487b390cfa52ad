"""Division that rounds down, as Python's does."""

import operator

import pytest
from networks import count_of
from words import assert_agrees, nodes_of

from pennylane_tsaikuo.logic.nodes import SUM
from pennylane_tsaikuo.tracing.words.division import absolute, divide, remainder
from pennylane_tsaikuo.tracing.words.word import add, constant, scale

both_signs = pytest.mark.parametrize("signed", [False, True])


@both_signs
@pytest.mark.parametrize("expands", [False, True])
def test_by_a_word(signed, expands):
    assert_agrees(lambda a, b: divide(a, b)[0], operator.floordiv, signed, expands)
    assert_agrees(remainder, operator.mod, signed, expands)
    assert_agrees(lambda a, b: absolute(a), lambda a, b: abs(a), signed, expands)


@both_signs
@pytest.mark.parametrize("divisor", [1, 3, 4, 7, 100, 12345, -1, -4, -5])
def test_a_long_sum_by_a_constant(signed, divisor):
    def ours(a, b):
        return add(scale(a, 1001), add(scale(b, -77), constant(9)))

    def pythons(a, b):
        return 1001 * a - 77 * b + 9

    assert_agrees(lambda a, b: divide(ours(a, b), constant(divisor))[0], lambda a, b: pythons(a, b) // divisor, signed)
    assert_agrees(lambda a, b: remainder(ours(a, b), constant(divisor)), lambda a, b: pythons(a, b) % divisor, signed)


def test_a_power_of_two_is_free():
    assert nodes_of(lambda a: add(*divide(scale(a, 64), constant(16))), 32, signed=True) == ()


def test_a_remainder_by_a_small_constant_takes_few_steps():
    assert count_of(SUM, nodes_of(lambda a: remainder(a, constant(13)), 64)) < 12
