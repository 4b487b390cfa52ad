"""Products and powers. A product is one sum, of the ANDs of the factors' bits."""

from ...limits import MAX_NODES
from ..symbolic import Untraceable, context
from .word import Word, from_bits, from_terms, literal_terms, scale

# Up to this many terms, a polynomial is multiplied out when the trace asks for that.
_MAX_EXPANDED_TERMS = 200_000


def multiply(a: Word, b: Word) -> Word:
    """a * b. In a square, each pair of bits is one term."""
    if a.low == a.high or b.low == b.high:
        return scale(b, a.low) if a.low == a.high else scale(a, b.low)
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    low = max(min(corners), 0) if a.form == b.form else min(corners)
    (first_offset, first), (second_offset, second) = _factor(a, b).form, _factor(b, a).form
    if len(first) * len(second) > MAX_NODES:
        raise Untraceable(f"This product needs more than the limit of {MAX_NODES:,} nodes. Use fewer bits.")
    and_ = context().builder.and_
    terms = [(and_(x, y), v * w) for y, w in literal_terms(second) for x, v in literal_terms(first)]
    terms += [(x, v * second_offset) for x, v in literal_terms(first)]
    terms += [(y, w * first_offset) for y, w in literal_terms(second)]
    return from_terms(first_offset * second_offset, terms).within(low, max(corners))


def _factor(word: Word, other: Word) -> Word:
    """The word as it stands if its terms are few, and otherwise added up."""
    trace, count = context(), len(word.form[1])
    if word.is_plain or (count <= word.width and len(other.form[1]) == 1):
        return word
    if trace.expands and count * len(other.form[1]) <= _MAX_EXPANDED_TERMS:
        return word
    trace.could_expand |= count <= len(trace.builder.inputs) ** 2
    return from_bits(word.bits(), word.low < 0)
