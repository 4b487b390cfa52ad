"""Arithmetic on words by itself, on every pair of small signed numbers."""

import operator
from functools import partial

import pytest

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.nodes import evaluate, on_columns
from pennylane_tsaikuo.tracing.symbolic import ACTIVE, Context
from pennylane_tsaikuo.tracing.words import bitwise, comparisons, division, products, selection, word


class Unlimited(Context):
    def spend(self, steps=1):
        pass

    check_time = spend


@pytest.mark.parametrize("expands", [False, True])
@pytest.mark.parametrize(
    ("ours", "pythons"),
    [
        (word.add, operator.add),
        (word.subtract, operator.sub),
        (products.multiply, operator.mul),
        (lambda a, b: products.multiply(a, a), lambda a, b: a * a),
        (lambda a, b: division.divide(a, b)[0], operator.floordiv),
        (division.remainder, operator.mod),
        (lambda a, b: division.remainder(a, word.constant(3)), lambda a, b: a % 3),
        *[(partial(bitwise.bitwise, name), getattr(operator, name)) for name in ("and_", "or_", "xor")],
        (lambda a, b: bitwise.shift(a, division.absolute(b), True), lambda a, b: a << abs(b)),
        (lambda a, b: bitwise.shift(a, division.absolute(b), False), lambda a, b: a >> abs(b)),
        (lambda a, b: bitwise.bit_count(division.absolute(a)), lambda a, b: a.bit_count()),
        (lambda a, b: bitwise.bit_length(division.absolute(a)), lambda a, b: a.bit_length()),
        (lambda a, b: word.flag(comparisons.is_zero(word.add(a, b))), lambda a, b: a == -b),
        (lambda a, b: selection.select(comparisons.at_least_zero(word.subtract(a, b)), a, b), max),
    ],
)
def test_an_operation(ours, pythons, expands):
    builder = Builder(7)
    token = ACTIVE.set(Unlimited(builder, expands))
    try:
        result = ours(word.from_bits(builder.inputs[:4], signed=True), word.from_bits(builder.inputs[4:], signed=True))
        literals = result.bits(12)
    finally:
        ACTIVE.reset(token)
    inputs = [sum((row >> bit & 1) << row for row in range(128)) for bit in range(7)]
    columns = evaluate(builder.nodes, inputs, literals, on_columns(128))
    for row in range(16, 128):
        wanted = pythons((row & 15 ^ 8) - 8, (row >> 4 ^ 4) - 4)
        assert sum((column >> row & 1) << place for place, column in enumerate(columns)) == wanted % 2**12
        assert result.low <= wanted <= result.high
