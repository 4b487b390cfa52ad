"""Tries the rule for a comparison that no known row makes come out the other way, such as `digest == target`.

Both sides have been compared with Python, but the comparison itself could be anything. So it is made again with the
target moved to the value that the other side has on a known row, and to that value's neighbours.
"""

import operator
from collections.abc import Sequence

from ...tracing.rules.arithmetic import compared
from ...tracing.state.paths import Trace
from ...tracing.symbolic import ACTIVE
from ...tracing.words.bitwise import bitwise
from ...tracing.words.word import Word, add, constant
from .values_on_rows import Rows

_MAX_PROBES = 4
_MAX_PROBED_TERMS = 2000


def wrong_comparison(trace: Trace, rows: Sequence[int], is_rare: set[int]) -> str | None:
    """Says what is wrong, if a comparison with one of these literals is."""
    probed = [found for found in trace.comparisons if not {found[3], found[3] ^ 1}.isdisjoint(is_rare)]
    probed = [found for found in probed if len(found[1].form[1]) + len(found[2].form[1]) <= _MAX_PROBED_TERMS]
    if not probed:
        return None
    before, tests = Rows(trace.builder, rows), []
    token = ACTIVE.set(trace)
    try:
        for function, first, second, literal in probed[-_MAX_PROBES:]:
            pairs = zip(*(before.numbers(word.as_kind(int)) for word in (first, second)))
            index, (value, target) = next(((k, pair) for k, pair in enumerate(pairs) if None not in pair), (0, (0, 0)))
            tests.append((index, function, value, target, literal))
            is_equality = function in (operator.eq, operator.ne)
            for moved in (
                (value, value ^ 1, value ^ 1 << first.width - 1) if is_equality else (value, value + 1, value - 1)
            ):
                tests.append((index, function, value, moved, compared(function, first, _moved(second, target, moved))))
    finally:
        ACTIVE.reset(token)
    after = Rows(trace.builder, rows)
    for index, function, value, target, literal in tests:
        if (found := bool(after.column(literal) >> index & 1)) != function(value, target):
            return f"the trace's rule for `{function.__name__}` gives {found} on {value} and {target}"
    return None


def _moved(word: Word, value: int, wanted: int) -> Word:
    """A word like this one, which is `wanted` where this one is `value`."""
    if word.low != word.high and word.is_plain:
        return bitwise("xor", word, constant(value ^ wanted))
    return add(word, constant(wanted - value))
