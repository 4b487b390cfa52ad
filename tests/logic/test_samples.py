"""The sampled rows must meet what uniform rows never would."""

import random

import pytest

from pennylane_tsaikuo.logic.samples import columns_of, neighbours, rows_of, sample_rows
from pennylane_tsaikuo.values.registers import Register

PAIR = Register("a", 40), Register("b", 40)


def test_a_sample_is_distinct_rising_and_repeatable():
    rows = sample_rows(PAIR, 300)
    assert rows == sorted(set(rows)) == sample_rows(PAIR, 300)
    assert (len(rows), rows[0], rows[-1]) == (300, 0, 2**80 - 1)


def test_a_small_function_gets_every_row():
    assert sample_rows((Register("x", 4),), 16) == list(range(16))


@pytest.mark.parametrize(
    "event",
    [
        lambda a, b: a == b > 1,
        lambda a, b: (a ^ b).bit_count() == 1 and a.bit_count() > 4,
        lambda a, b: 1 < a < 2**10 < b,
        lambda a, b: a + b == 2**40 and a.bit_count() > 4,
        lambda a, b: 2**40 - 2**10 < a < 2**40 - 1,
    ],
    ids=["equal", "one bit apart", "small", "longest carry", "nearly full"],
)
def test_a_sample_meets_what_is_rare_but_usual(event):
    assert any(event(*divmod(row, 2**40)) for row in sample_rows(PAIR, 512))


def test_neighbours_wrap_round():
    assert sorted(neighbours(0, 3)) == [1, 1, 2, 4, 7]
    assert [len(neighbours(5, 1000, is_thorough)) for is_thorough in (True, False)] == [258, 6]


@pytest.mark.parametrize("width", [1, 8, 13, 70])
@pytest.mark.parametrize("count", [1, 8, 11])
def test_rows_and_columns(width, count):
    rng = random.Random(width)
    rows = [rng.getrandbits(width) for _ in range(count)]
    columns = columns_of(rows, width)
    assert columns[0] == sum((row >> width - 1) << index for index, row in enumerate(rows))
    assert rows_of(columns, count) == rows
