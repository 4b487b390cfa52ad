"""Gates, shifts and counts on words, with the sign repeated for ever."""

import operator
from functools import partial

import pytest
from networks import count_of
from words import assert_agrees, nodes_of

from pennylane_tsaikuo.logic.nodes import AND, SUM
from pennylane_tsaikuo.tracing.words.bitwise import bit_count, bit_length, bitwise, low_bits, shift, shift_right
from pennylane_tsaikuo.tracing.words.division import absolute
from pennylane_tsaikuo.tracing.words.word import add, constant


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("ours", "pythons"),
    [
        *[(partial(bitwise, name), getattr(operator, name)) for name in ("and_", "or_", "xor")],
        (lambda a, b: bitwise("and_", a, constant(-6)), lambda a, b: a & -6),
        (lambda a, b: bitwise("and_", constant(63), add(a, b)), lambda a, b: 63 & a + b),
        (lambda a, b: low_bits(a, 0), lambda a, b: 0),
        (lambda a, b: shift_right(a, 9), lambda a, b: a >> 9),
        (lambda a, b: shift(a, absolute(b), True), lambda a, b: a << abs(b)),
        (lambda a, b: shift(a, absolute(b), False), lambda a, b: a >> abs(b)),
        (lambda a, b: bit_count(absolute(a)), lambda a, b: a.bit_count()),
        (lambda a, b: bit_length(absolute(a)), lambda a, b: a.bit_length()),
    ],
)
def test_an_operation(ours, pythons, signed):
    assert_agrees(ours, pythons, signed)


def test_masks_and_fixed_shifts_are_free():
    assert nodes_of(lambda a: bitwise("and_", shift(a, constant(3), True), constant(0x5A0)), 16) == ()


def test_a_masked_sum_is_only_as_wide_as_its_mask():
    nodes = nodes_of(lambda a, b: low_bits(add(a, b), 5), 32, 32)
    assert [node.width for node in nodes if node.kind == SUM] == [5]


def test_a_length_takes_one_and_a_bit():
    assert count_of(AND, nodes_of(bit_length, 64)) == 63
