"""&, |, ^ and shifts, on two's complement with the sign repeated for ever, as Python has them."""

from ..symbolic import context
from .selection import select
from .word import Origin, Word, check_width, from_bits, from_terms, scale


def bitwise(name: str, a: Word, b: Word) -> Word:
    """`name` is "and_", "or_" or "xor"."""
    for word, mask in ((a, b), (b, a)) if name == "and_" else ():
        if 1 < mask.low == mask.high and not mask.low & mask.low + 1:
            return low_bits(word, mask.width)
    gate = getattr(context().builder, name)
    masks = [word for word in (a, b) if word.low >= 0] if name == "and_" else []
    count = min(word.width for word in masks) if masks else max(a.width, b.width) + 1
    result = from_bits(list(map(gate, a.bits(count), b.bits(count))), signed=not masks)
    return result.within(0, min(word.high for word in masks)) if masks else result


def low_bits(word: Word, count: int) -> Word:
    """word % 2^count."""
    if word.low >= 0 and not word.high >> count:
        return word.as_kind(int)
    unreduced = Word(word._form, None, word.low, word.high) if word._form else word
    return from_bits(word.bits(count)).made(Origin("low bits", count, (unreduced,)))


def shift_right(word: Word, places: int) -> Word:
    """word >> places."""
    if not places:
        return word.as_kind(int)
    return Word(None, word.bits()[places:] or [word.sign] * (word.low < 0), word.low >> places, word.high >> places)


def shift(word: Word, amount: Word, left: bool) -> Word:
    """A shift by an amount that is not negative: one layer of selections for each of its bits."""
    check_width(word.width + amount.high * left)
    if amount.low == amount.high:
        return scale(word, 1 << amount.low) if left else shift_right(word, amount.low)
    word = from_bits(word.bits(), word.low < 0)
    for place, bit in enumerate(amount.bits()):
        moved = scale(word, 1 << (1 << place)) if left else shift_right(word, 1 << place)
        word = select(bit, moved, word)
    return word


def bit_count(word: Word) -> Word:
    """The ones in a word that is not negative."""
    return from_terms(0, [(bit, 1) for bit in word.bits()])


def significant(word: Word) -> list[int]:
    """For each place of a word that is not negative, whether a 1 stands there or higher."""
    seen = [0]
    for bit in reversed(word.bits()):
        seen.append(context().builder.or_(seen[-1], bit))
    return seen[:0:-1]


def bit_length(word: Word) -> Word:
    """The length of a word that is not negative. Bit k of a count changes at each multiple of 2^k."""
    places, xor = significant(word), context().builder.xor
    bits = [0] * len(places).bit_length()
    for k in range(len(bits)):
        for reached in places[(1 << k) - 1 :: 1 << k]:
            bits[k] = xor(bits[k], reached)
    return from_bits(bits).within(0, len(places))
