"""Operations that look at how their operands were made, so that other spellings of one function cost the same.

max(a, b) - min(a, b)           two selections by one condition are one selection of the differences
x - x // m * m                  a multiple of a quotient is the dividend less the remainder
(x + k) % 2**n if c else x      the sum is chosen before it is reduced, and so is x + ck
(kx if c else x) % p            in place, each side is reduced before it is chosen
"""

from ..symbolic import context
from .bitwise import low_bits
from .division import remainder
from .products import multiply
from .residues import as_noted, note_choice, note_remainder
from .selection import select
from .word import Origin, Word, add, constant, scale, subtract


def added(a: Word, b: Word, sign: int) -> Word:
    """a + sign * b."""
    if a.origin and b.origin and a.origin.how == b.origin.how == "select" and a.origin.by >> 1 == b.origin.by >> 1:
        (yes, no), others = a.origin.parts, b.origin.parts[:: 1 if a.origin.by == b.origin.by else -1]
        if {frozenset(yes.form[1]), frozenset(no.form[1])} == {frozenset(other.form[1]) for other in others}:
            return select(a.origin.by, add(yes, scale(others[0], sign)), add(no, scale(others[1], sign)))
    total, trace = add(a, scale(b, sign)), context()
    if trace.is_in_place and len(b.form[1]) == 1 and trace.facts.keys() & {(bit := 2 * min(b.form[1])), bit ^ 1}:
        # s - p * (s >= p) is a selection, with its bounds. Elsewhere those would change the width of a released result.
        off, on = (add(a, constant(sign * (b.form[0] + b.form[1][bit >> 1] * side))) for side in (0, 1))
        return chosen(bit, on, off)
    return as_noted(total) if trace.is_in_place else total


def reduced(a: Word, b: Word) -> Word:
    """a % b."""
    if context().is_in_place and b.low == b.high and b.low & b.low - 1 and a.origin and a.origin.how == "select":
        return chosen(a.origin.by, *(reduced(side, b) for side in a.origin.parts))
    result = remainder(a, b)
    if b.low == b.high:
        note_remainder(a, b.low, result)
    return result


def multiplied(a: Word, b: Word) -> Word:
    """a * b."""
    for word, factor in ((a, b), (b, a)):
        if word.origin and word.origin.how == "quotient" and factor.low == factor.high == word.origin.by:
            [dividend] = word.origin.parts
            return subtract(dividend, reduced(dividend, constant(factor.low)))
    product = multiply(a, b)
    return product.made(Origin("product", 0, (a, b))) if a.low < a.high and b.low < b.high else product


def chosen(condition: int, yes: Word, no: Word) -> Word:
    """yes where the literal holds, and no elsewhere."""
    for side, changed, other in ((condition, yes, no), (condition ^ 1, no, yes)):
        if changed.origin and changed.origin.how == "low bits" and other.low >= 0 and other.width <= changed.origin.by:
            [whole], weights = changed.origin.parts, other.form[1]
            if weights and not whole.is_plain and weights.items() <= whole.form[1].items():
                return low_bits(select(side, whole, other), changed.origin.by)
    result = select(condition, yes, no).made(Origin("select", condition, (yes, no)))
    note_choice(condition, yes, no, result)
    return result
