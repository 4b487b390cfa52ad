"""The type of a traced number, where it wraps round, and how long a float stays exact."""

import enum
import operator
from fractions import Fraction

import numpy as np
import pytest
from words import assert_agrees, words_of

from pennylane_tsaikuo.logic.nodes import TRUE
from pennylane_tsaikuo.tracing.state import numbers
from pennylane_tsaikuo.tracing.state.values import Narrow
from pennylane_tsaikuo.tracing.words.word import add, constant, scale


class Level(enum.IntEnum):
    LOW = 1


@pytest.mark.parametrize(
    ("value", "is_integer", "is_number"),
    [
        (3, True, True),
        (np.True_, True, True),
        (np.uint8(3), True, True),
        (0.5, False, True),
        (np.float64(0.5), False, True),
        (np.float32(0.5), False, False),
        (float("inf"), False, False),
        (Level.LOW, False, False),
        (Fraction(1, 2), False, False),
    ],
)
def test_what_a_word_or_a_real_can_stand_for(value, is_integer, is_number):
    assert (numbers.is_integer(value), numbers.is_number(value)) == (is_integer, is_number)


@pytest.mark.parametrize(
    ("function", "kinds", "result"),
    [
        (operator.add, (bool, bool), int),
        (operator.and_, (bool, bool), bool),
        (operator.add, (np.bool_, np.bool_), np.bool_),
        (operator.sub, (np.bool_, np.bool_), None),
        (operator.mul, (np.uint8, int), np.uint8),
        (operator.add, (np.uint8, np.int8), np.int16),
        (operator.add, (np.uint64, np.int64), np.float64),
        (operator.lshift, (float, int), None),
    ],
)
def test_the_type_of_a_result(function, kinds, result):
    assert numbers.result_kind(function, *kinds) is result


@pytest.mark.parametrize("kind", [np.uint8, np.int8, np.int16, int])
def test_a_word_wraps_as_its_type_does(kind):
    def pythons(a, b):
        return 37 * a + b + 100 if kind is int else int(np.array(37 * a + b + 100).astype(kind))

    assert_agrees(lambda a, b: numbers.settled(add(add(scale(a, 37), b), constant(100)), kind), pythons)


def test_a_constant_word_is_plain_again():
    with words_of(3):
        found = [numbers.settled(constant(1), kind) for kind in (int, bool, np.uint8)]
    assert found == [1, 1, 1] and list(map(type, found)) == [int, bool, np.uint8]


def test_after_a_branch_each_type_has_its_condition():
    with words_of(1, 3) as (_, condition, word):
        [literal] = condition.bits()
        mixed = numbers.select_numbers(literal, word, False)
        assert set(numbers.kinds_of(mixed)) == {(literal, int), (literal ^ 1, bool)}
        assert set(numbers.result_kinds(operator.and_, mixed, True)) == {(literal, int), (literal ^ 1, bool)}
        assert numbers.result_kinds(operator.add, mixed, True) == ((TRUE, int),)
        assert {present: (value.high, value.kind) for present, value in numbers.by_kind(mixed).options} == {
            literal: (7, int),
            literal ^ 1: (1, bool),
        }
        assert numbers.gathered([(literal, int), (literal ^ 1, int), (0, bool)]) == ((TRUE, int),)


@pytest.mark.parametrize("value", [0.0, 0.1, -2.5, 3 * 2.0**70, 5e-324])
def test_a_float_is_a_word_times_a_power_of_two(value):
    with words_of(1):
        real = numbers.as_real(value)
    assert real.word.low * real.unit == Fraction(value) and (real.word.low % 2 or not value)


@pytest.mark.parametrize(("width", "is_exact"), [(50, True), (51, True), (52, False)])
def test_a_sum_is_exact_while_it_fits_in_53_bits(width, is_exact):
    with words_of(width) as (_, word):
        total = numbers.add_reals(numbers.as_real(word), numbers.as_real(0.25), 1)
    assert (total.exact, total.unit, numbers.kind_of(total)) == (is_exact, Fraction(1, 4), float)
    assert is_exact == (Fraction(2**width - 1 + 0.25) == 2**width - 1 + Fraction(1, 4))


def test_a_table_of_floats_is_a_polynomial_in_its_bits():
    values = [0.5, -1.25, 3, 0.0, 2.75, 2.75, -8.0, 0.125]
    assert_agrees(
        lambda a, b: numbers.as_real(Narrow(b.bits(), values)).word, lambda a, b: int(8 * values[b]), signed=False
    )


def test_a_narrow_numpy_integer_and_a_float_stay_two_numbers():
    with words_of(3) as (_, word):
        assert numbers.are_one_number(word, 0.5) and numbers.are_one_number(word, np.uint8(1))
        assert not numbers.are_one_number(word.as_kind(np.uint8), 0.5) and not numbers.are_one_number(word, None)
