"""Runs an operation on symbolic words, with no interpreter round it."""

from contextlib import contextmanager

from pennylane_tsaikuo.logic.builder import Builder, pruned
from pennylane_tsaikuo.logic.nodes import evaluate, on_columns
from pennylane_tsaikuo.tracing.symbolic import ACTIVE, Context
from pennylane_tsaikuo.tracing.words.word import from_bits

_INPUTS = [sum((row >> bit & 1) << row for row in range(128)) for bit in range(7)]


class _Unlimited(Context):
    def spend(self, steps=1):
        pass

    check_time = spend


@contextmanager
def words_of(*widths, signed=False, expands=False):
    """Gives the builder, and then a word of each width."""
    builder = Builder(sum(widths))
    token, bits = ACTIVE.set(_Unlimited(builder, expands)), iter(builder.inputs)
    try:
        yield builder, *(from_bits([next(bits) for _ in range(width)], signed) for width in widths)
    finally:
        ACTIVE.reset(token)


def assert_agrees(ours, pythons, signed=True, expands=False):
    """On every a of four bits and b of three, wherever Python has a value; which must lie within the word's bounds."""
    with words_of(4, 3, signed=signed, expands=expands) as (builder, a, b):
        result = ours(a, b)
        literals = result.bits(24)
    columns = evaluate(builder.nodes, _INPUTS, literals, on_columns(128))
    for row in range(128):
        a, b = (row & 15 ^ 8 * signed) - 8 * signed, (row >> 4 ^ 4 * signed) - 4 * signed
        try:
            wanted = pythons(a, b)
        except ZeroDivisionError:
            continue
        assert sum((column >> row & 1) << place for place, column in enumerate(columns)) == wanted % 2**24, (a, b)
        assert result.low <= wanted <= result.high


def nodes_of(operation, *widths, signed=False):
    """The nodes after the inputs that an operation's bits need."""
    with words_of(*widths, signed=signed) as (builder, *words):
        result = operation(*words)
        literals = [result] if isinstance(result, int) else result.bits()
    return pruned(builder.nodes, sum(widths), literals)[0][sum(widths) + 1 :]
