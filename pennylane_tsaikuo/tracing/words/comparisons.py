"""Comparisons, each for as little as it needs.

An order needs one carry of a sum, and against a constant only a chain of ANDs and ORs. An equality of up to three
rows needs no carry chain at all: x + y + z is all ones exactly when each sum bit of one layer of full adders differs
from the carry bit beside it (Cortadella and Llaberia 1992).
"""

import math
from collections.abc import Sequence

from ...logic.builder import fold_terms
from ...logic.nodes import FALSE, TRUE, heap_of
from ..symbolic import context
from .word import Word, add, constant, from_bits, literal_terms, remember, reused, scale


def at_least_zero(word: Word) -> int:
    """The literal for word >= 0."""
    if word.low >= 0 or word.high < 0:
        return TRUE if word.low >= 0 else FALSE
    if (rung := _on_a_ladder(word)) is not None:
        return rung
    word = reused(word)
    offset, weights = word.form
    common = math.gcd(*weights.values()) or 1
    divided = {node: weight // common for node, weight in weights.items()}
    literal = _at_least_zero(Word((offset // common, divided), None, word.low // common, word.high // common))
    context().facts.setdefault(literal, word)
    return literal


def _on_a_ladder(word: Word) -> int | None:
    """A list's length is a sum of literals that each imply the one before. It is at least k where the kth holds."""
    ladders = context().ladders
    for sign in (1, -1) if ladders and word._form else ():
        if found := ladders.get(frozenset((node, sign * weight) for node, weight in word.form[1].items())):
            offset, literals = found
            needed = offset - word.form[0] if sign > 0 else offset + word.form[0] + 1
            return (TRUE if needed <= 0 else literals[needed - 1] if needed <= len(literals) else FALSE) ^ (sign < 0)
    return None


def _at_least_zero(word: Word) -> int:
    builder, (offset, weights) = context().builder, word.form
    least = sum(weight for weight in weights.values() if weight < 0)
    row = builder.without_carries(-least, weights, sum(map(abs, weights.values())).bit_length())
    if row is not None:
        return at_least(row, -offset - least)
    # Raise the sum until the threshold is a round number, so that only the top bit or two are read.
    width = (word.high - word.low).bit_length()
    slack = (1 << width) - 1 - (word.high - word.low)
    rounded = [-(word.low >> place) << place for place in (width - 1, max(width - 2, 0))]
    threshold = next((value for value in rounded if value + word.low <= slack), None)
    if threshold is None:
        threshold, width = 1 << width, width + 1
        # Where the top place is all that is read, the sum need not hold its whole range.
        while max(word.high, ~word.low) < threshold >> 1:
            threshold, width = threshold >> 1, width - 1
    bits = builder.sum(offset + threshold, literal_terms(weights), width)
    remember(word, add(from_bits(bits), constant(-threshold)))
    return at_least(bits, threshold)


def at_least(bits: Sequence[int], threshold: int) -> int:
    """The literal for "the number with these bits is at least the threshold"."""
    if threshold <= 0 or threshold >> len(bits):
        return TRUE if threshold <= 0 else FALSE
    builder, result = context().builder, TRUE
    for place, bit in enumerate(bits):
        result = builder.and_(bit, result) if threshold >> place & 1 else builder.or_(bit, result)
    return result


def is_zero(word: Word) -> int:
    """The literal for word == 0."""
    if word.low > 0 or word.high < 0 or word.low == word.high:
        return int(word.low == word.high == 0)
    builder = context().builder
    if (rung := _on_a_ladder(word)) is not None:
        return builder.and_(rung, at_least_zero(scale(word, -1)))
    if word.is_plain:
        # From the top down, so that the tests of a word that is shifted out share their ANDs.
        return builder.all_(bit ^ 1 for bit in reversed(word.bits()))
    word = reused(word)
    width = max(word.high, -word.low).bit_length()
    offset, weights = fold_terms(word.form[0] - 1, literal_terms(word.form[1]), width)
    nodes = list(weights)
    ones, heap = heap_of(offset, weights.values(), width)
    places = [[2 * nodes[index] + negated for index, negated in entries] for entries in heap]
    if all(len(bits) <= 1 for bits in places):
        return _spells([bits[0] if bits else FALSE for bits in places], ~ones)
    places = [bits + [TRUE] * (ones >> place & 1) for place, bits in enumerate(places)]
    if all(len(bits) <= 3 for bits in places[:-1]):
        return _adds_to_all_ones(places)
    least = word.form[0] + sum(weight for weight in word.form[1].values() if weight < 0)
    return _spells(add(word, constant(-least)).bits(width), -least)


def _spells(bits: Sequence[int], value: int) -> int:
    return context().builder.all_(bit ^ 1 ^ value >> place & 1 for place, bit in enumerate(bits))


def _adds_to_all_ones(places: Sequence[list[int]]) -> int:
    builder = context().builder
    conditions, carry = [], FALSE
    for bits in places:
        total = carry
        for bit in bits:
            total = builder.xor(total, bit)
        conditions.append(total)
        x, y, z = sorted([*bits, FALSE, FALSE, FALSE][:3])
        if len(bits) == 2 and carry == FALSE:
            # The two bits differ wherever the conditions so far hold.
            continue
        carry = builder.xor(x, builder.and_(builder.xor(x, y), builder.xor(x, z)))
    return builder.all_(conditions)
