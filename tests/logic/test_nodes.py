"""What nodes mean, on columns and on another network's literals."""

import random

import pytest
from networks import INPUTS, count_of, grown, number, results

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.nodes import (
    AND,
    SUM,
    TABLE,
    add_up,
    cone,
    evaluate,
    factors_of,
    heap_of,
    look_up,
    on_columns,
    signed_digits,
)

seeds = pytest.mark.parametrize("seed", range(6))


def test_signed_digits_add_up_and_are_never_more_than_plain_ones():
    for weight in range(-300, 300):
        digits = list(signed_digits(weight, 8))
        assert sum(-(1 << place) if subtracted else 1 << place for place, subtracted in digits) % 256 == weight % 256
        assert len(digits) <= min((abs(weight) % 256).bit_count(), 5)


@seeds
def test_a_heap_is_its_sum(seed):
    rng = random.Random(seed)
    given, weights = rng.randint(-99, 99), [rng.randint(-99, 99) for _ in range(4)]
    constant, heap = heap_of(given, weights, 7)
    for row in range(16):
        made = constant + sum(
            (row >> k & 1 ^ negated) << place for place, bits in enumerate(heap) for k, negated in bits
        )
        assert made % 128 == (given + sum(weight * (row >> k & 1) for k, weight in enumerate(weights))) % 128


@seeds
def test_adding_up_columns(seed):
    rng = random.Random(seed)
    constant, weights = rng.randint(-99, 99), [rng.randint(-99, 99) for _ in INPUTS]
    bits = add_up(constant, list(zip(INPUTS, weights)), 9, on_columns(32))
    for row in range(32):
        wanted = constant + sum(weight * (column >> row & 1) for column, weight in zip(INPUTS, weights))
        assert number([column >> row & 1 for column in bits]) == wanted % 512


def test_two_words_are_added_with_one_and_a_carry():
    builder = Builder(16)
    add_up(0, [(bit, 1 << place % 8) for place, bit in enumerate(builder.inputs)], 8, builder.algebra)
    assert count_of(AND, builder.nodes) == 7


@seeds
def test_looking_up_on_the_variables_gives_the_columns_back(seed):
    columns = [0, 2**32 - 1, *(random.Random(seed + k).getrandbits(32) for k in range(3))]
    assert look_up(INPUTS[::-1], columns, on_columns(32)) == columns


@seeds
def test_evaluating_on_a_builder_expands_sums_and_tables(seed):
    old, columns = grown(seed, 40)
    builder = Builder(5)
    literals = evaluate(old.nodes, builder.inputs, list(columns), builder.algebra)
    assert not count_of(SUM, builder.nodes) + count_of(TABLE, builder.nodes)
    for row in range(32):
        assert results(builder.nodes, 5, literals, row) == [column >> row & 1 for column in columns.values()]


def test_a_cone_stops_at_what_is_known():
    builder = Builder(4)
    a, b, c, d = builder.inputs
    both, unread = builder.and_(a, b ^ 1), builder.xor(c, d)
    top = builder.xor(both, c)
    assert cone(builder.nodes, [top >> 1]) == [1, 2, 3, both >> 1, top >> 1]
    assert cone(builder.nodes, [top >> 1], {both >> 1}) == [3, top >> 1]
    assert (factors_of(builder.nodes[both >> 1]), factors_of(builder.nodes[unread >> 1])) == ((a, b ^ 1), ())
