"""`a if condition else b` on words, which is what a merged branch becomes.

What the two sides share stays outside the selection: `w + 5 if c else w` is w + 5c. What they hold with opposite
signs has its bits flipped by the condition, so `a - b if c else b - a` is one subtraction. Only the rest is chosen
bit by bit.
"""

from ...logic.nodes import TRUE
from ..symbolic import context
from .word import Word, add, from_bits, from_terms, literal_terms, reused


def select(condition: int, yes: Word, no: Word) -> Word:
    """yes where the literal holds, and no elsewhere."""
    if condition <= TRUE:
        return yes if condition else no
    (yes_low, yes_high), (no_low, no_high) = _bounds_where(condition, yes), _bounds_where(condition ^ 1, no)
    return _select(condition, yes, no).within(min(yes_low, no_low), max(yes_high, no_high))


def _select(condition: int, yes: Word, no: Word) -> Word:
    trace = context()
    builder = trace.builder
    if yes.form[1] != no.form[1] and not trace.expands:
        if yes.is_plain and no.is_plain:
            return _bit_by_bit(condition, yes, no)
        yes, no = reused(yes), reused(no)
    (yes_offset, yes_weights), (no_offset, no_weights) = yes.form, no.form
    terms = [(condition, yes_offset), (condition ^ 1, no_offset)]
    yes_rest, no_rest = {}, dict(no_weights)
    for node, weight in yes_weights.items():
        if no_rest.get(node) == weight:
            terms.append((2 * node, no_rest.pop(node)))
        elif no_rest.get(node) == -weight:
            terms += [(builder.xor(2 * node, condition ^ 1), weight), (condition ^ 1, no_rest.pop(node))]
        else:
            yes_rest[node] = weight
    if trace.expands:
        for side, rest in ((condition, yes_rest), (condition ^ 1, no_rest)):
            terms += [(builder.and_(side, literal), weight) for literal, weight in literal_terms(rest)]
    if trace.expands or not (yes_rest or no_rest):
        return from_terms(0, terms)
    trace.could_expand = True
    shared = len(yes_weights) - len(yes_rest)
    if 2 * shared < max(min(len(yes_weights), len(no_weights)), 1):
        return _bit_by_bit(condition, yes, no)
    rests = [from_terms(0, literal_terms(rest)) for rest in (yes_rest, no_rest)]
    # Each rest starts from 0, so that a negated bit needs no adder of its own.
    terms += [(condition, rests[0].low), (condition ^ 1, rests[1].low)]
    raised = [from_terms(-rest.low, literal_terms(rest.form[1])) for rest in rests]
    return add(from_terms(0, terms), _bit_by_bit(condition, *raised))


def _bit_by_bit(condition: int, yes: Word, no: Word) -> Word:
    mux, signed = context().builder.mux, min(yes.low, no.low) < 0
    count = max(word.width + (signed and word.low >= 0) for word in (yes, no))
    return from_bits([mux(condition, a, b) for a, b in zip(yes.bits(count), no.bits(count))], signed)


def _bounds_where(condition: int, word: Word) -> tuple[int, int]:
    """The word's bounds, tightened if the condition compares the same sum with a constant."""
    facts, low, high = context().facts, word.low, word.high
    for literal in (condition, condition ^ 1):
        if (compared := facts.get(literal)) is None:
            continue
        (offset, weights), (own_offset, own) = compared.form, reused(word).form
        if len(weights) != len(own):
            continue
        least, most = (0, compared.high) if literal == condition else (compared.low, -1)
        if weights == own:
            low, high = max(low, least - offset + own_offset), min(high, most - offset + own_offset)
        elif all(own.get(node) == -weight for node, weight in weights.items()):
            low, high = max(low, own_offset + offset - most), min(high, own_offset + offset - least)
    return (low, high) if low <= high else (word.low, word.high)
