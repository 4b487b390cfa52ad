"""Notes which words are sums, multiples or powers modulo a constant, however they are spelt.

    (a + b) % p                      s - p if s >= p else s          s - s // p * p
    -x % p                           p - x if x else 0
    x * k % p if c else x            x * pow(k, c, p) % p            a loop that squares and multiplies

The network gets its usual gates. The notes become its outline, from which such words are made whole and in place.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...logic.calls import Action, Affine, Euclid
from ...logic.nodes import AND, TRUE, factors_of
from ...logic.outlines import Whole
from ..symbolic import context
from .comparisons import at_least, is_zero
from .word import Word, from_bits, from_terms, literal_terms

# Below this many bits, plain gates and lookups do as well.
_MIN_BITS = 3


class Note(NamedTuple):
    """`word` is the action on these literals. None of them is made from a node above `last`."""

    action: Action
    literals: Sequence[int]
    word: Word
    last: int


_Found = tuple[Affine, list[int]]


def note(action: Action, literals: Sequence[int], word: Word, last: int | None = None) -> None:
    """Files it under the last node of the word's sum."""
    if weights := word.form[1]:
        last = max(literals, default=0) >> 1 if last is None else last
        context().notes.setdefault(max(weights), []).append(Note(action, literals, word, last))


def note_remainder(dividend: Word, modulus: int, result: Word) -> None:
    """result is dividend % modulus."""
    if modulus.bit_length() < _MIN_BITS or not modulus & modulus - 1 or modulus < 0 or context().expands:
        return
    parts = dividend.origin.parts if dividend.origin and dividend.origin.how == "product" else ()
    for value, power in (parts, parts[::-1]) if parts else ():
        if (factor := _as_power(power, modulus)) and (multiple := _as_multiple(value, modulus)):
            (action, literals), (other, more) = multiple, factor
            constant = action.constant * other.constant % modulus
            note(replace(action, constant=constant, factors=action.factors + other.factors), literals + more, result)
            return
    note(*_described(dividend, modulus), result)


def note_choice(condition: int, yes: Word, no: Word, result: Word) -> None:
    """result is yes where the condition holds, and no elsewhere."""
    trace = context()
    if trace.expands or result.width < _MIN_BITS or condition <= TRUE:
        return
    (yes_offset, weights), (no_offset, others) = yes.form, no.form
    if weights and weights == others:
        if result.low >= 0 and result.high < abs(yes_offset - no_offset):
            note_remainder(no, abs(yes_offset - no_offset), result)
        return
    for side, changed, other in ((condition, yes, no), (condition ^ 1, no, yes)):
        if other.low == other.high == 0 and _note_negation(side, changed, result):
            return
        for noted, ratio in _notes_in(changed) if trace.notes and other.low < other.high else ():
            is_it = ratio == 1 and changed.form == noted.word.form and isinstance(noted.action, Affine)
            if is_it and (found := _either(side, (noted.action, list(noted.literals)), other)):  # type: ignore[arg-type]
                # The terms that it masks by the condition are newer than the result, but made from older nodes.
                note(*found, result, max(condition >> 1, noted.last, *other.form[1]))
                return


def note_inverse(value: Word, modulus: int, result: Word) -> None:
    """The modulus is odd."""
    if modulus.bit_length() >= _MIN_BITS and not context().expands:
        note(Euclid(modulus, value.width), value.bits(), result)


def as_noted(word: Word) -> Word:
    """The noted word with the same sum, if there is one. It has tighter bounds."""
    notes = context().notes.get(max(word.form[1], default=0), ())
    return next((noted.word for noted in notes if noted.word.form == word.form), word)


def wholes() -> Iterator[Whole]:
    """Each note, with its word's bits. The ANDs of a product are first added up, as they need no reducing."""
    nodes = context().builder.nodes
    for notes in list(context().notes.values()):
        for noted in notes:
            action, literals = noted.action, noted.literals
            if isinstance(action, Affine) and len(action.weights) > 4 * action.width:
                terms = list(zip(action.parts(literals)[2], action.weights))
                products = [term for term in terms if nodes[term[0] >> 1].kind == AND]
                if len(products) > 2 * (total := from_terms(0, products)).width:
                    total = from_bits(total.bits(), total.low < 0)
                    terms = [term for term in terms if nodes[term[0] >> 1].kind != AND] + literal_terms(total.form[1])
                    literals = [*literals[: action.size + len(action.factors)], *(literal for literal, _ in terms)]
                    action = replace(action, offset=action.offset + total.form[0], weights=tuple(w for _, w in terms))
            if isinstance(action, Affine):
                weights = tuple(weight % action.modulus for weight in action.weights)
                action = replace(action, offset=action.offset % action.modulus, weights=weights)
            yield Whole(action, literals, noted.word.bits(), noted.last)


def _notes_in(word: Word) -> Iterator[tuple[Note, int]]:
    """The noted words of which a multiple is part of this one's sum, the latest first."""
    notes, weights = context().notes, word.form[1]
    for node in sorted(weights.keys() & notes.keys(), reverse=True):
        for noted in reversed(notes[node]):
            ratio = weights[node] // noted.word.form[1][node]
            if ratio and all(weights.get(other) == ratio * weight for other, weight in noted.word.form[1].items()):
                yield noted, ratio
                break


def _described(word: Word, modulus: int) -> _Found:
    """The word, modulo the modulus. An earlier residue is written out if that leaves just one register."""
    plain = offset, weights = word.form
    for noted, ratio in _notes_in(word):
        action, (own_offset, own) = noted.action, noted.word.form
        if not isinstance(action, Affine) or action.modulus != modulus or action.is_guarded:
            continue
        if action.constant:
            if len(own) == len(plain[1]) and not (action.weights or action.offset or (offset - ratio * own_offset)):
                return replace(action, constant=action.constant * ratio % modulus), list(noted.literals)
        elif all(weights.get(node) == ratio * weight for node, weight in own.items()):
            terms = literal_terms({node: weight for node, weight in weights.items() if node not in own})
            terms += [(bit, ratio * weight % modulus) for bit, weight in zip(noted.literals, action.weights)]
            offset, weights = from_terms(offset + ratio * (action.offset - own_offset), terms).form
    if len(weights) > modulus.bit_length():
        offset, weights = _on_registers(word).form if context().is_in_place else plain
    return Affine(modulus, offset=offset, weights=tuple(weights.values())), [2 * node for node in weights]


def _on_registers(word: Word) -> Word:
    """The same number as a sum of the earlier residues' own bits, which is what wires hold between two steps."""
    for noted, ratio in _notes_in(word):
        if noted.word.low >= 0 and not noted.word.is_plain and noted.word.form[1].keys() <= word.form[1].keys():
            (offset, weights), (own_offset, own) = word.form, noted.word.form
            terms = literal_terms({node: weight for node, weight in weights.items() if node not in own})
            terms += [(bit, ratio << place) for place, bit in enumerate(noted.word.bits())]
            word = from_terms(offset - ratio * own_offset, terms)
    return word


def _as_power(word: Word, modulus: int) -> _Found | None:
    """A product of constants, of which each bit brings one."""
    return _power_of(*_described(word, modulus))


def _power_of(action: Affine, literals: list[int]) -> _Found | None:
    modulus = action.modulus
    if not action.constant and len(literals) <= 1 and math.gcd(action.offset, modulus) == 1:
        back = pow(action.offset, -1, modulus)
        factors = tuple((action.offset + weight) * back % modulus for weight in action.weights)
        action = Affine(modulus, 0, action.offset % modulus, factors)
    return (action, literals) if action.constant and not action.size and action.is_invertible else None


def _as_multiple(word: Word, modulus: int) -> _Found | None:
    if found := _as_power(word, modulus):
        return found
    action, literals = _described(word, modulus)
    if action.constant:
        return action, literals
    return (Affine(modulus, word.width, 1), list(word.bits())) if word.low >= 0 and word.is_plain else None


def _note_negation(condition: int, word: Word, result: Word) -> bool:
    """p - x where x is not 0."""
    modulus, weights = word.form
    is_likely = word.low > 0 and modulus & modulus - 1 and weights and all(weight < 0 for weight in weights.values())
    if not is_likely or not (value := from_terms(0, [(2 * node, -w) for node, w in weights.items()])).is_plain:
        return False
    if is_negation := condition == is_zero(value) ^ 1:
        note_remainder(word, modulus, result)
    return is_negation


def _either(condition: int, changed: _Found, other: Word) -> _Found | None:
    """One call for a residue where the condition holds, and for another word elsewhere."""
    modulus = changed[0].modulus
    if other.low < 0 or changed[0].is_guarded:
        return None
    register = other.bits() if other.is_plain else []
    if other.high >= modulus:
        return _guarded(condition, changed, register)
    if power := _power_of(*changed):
        return _merged(condition, power, _as_power(other, modulus))
    first = next((noted for noted, ratio in _notes_in(other) if noted.word.form == other.form), None)
    sides = [(Affine(modulus, offset=other.form[0], weights=tuple(other.form[1].values())), _literals(other))]
    if first and isinstance(first.action, Affine) and first.action.modulus == modulus and not first.action.is_guarded:
        sides.insert(0, (first.action, list(first.literals)))
    for side in sides:
        for x in (changed[1][: changed[0].size], side[1][: side[0].size], register, *_shared(changed, side)):
            if (
                x
                and (yes := changed[0].around(changed[1], x))
                and (found := _merged(condition, yes, side[0].around(side[1], x)))
            ):
                return found
    return None


def _literals(word: Word) -> list[int]:
    return [2 * node for node in word.form[1]]


def _shared(first: _Found, second: _Found) -> list[list[int]]:
    """The literals of both, and those that both weigh alike. Lowest first, and so the latest input first."""
    both = sorted(set(first[1]) & set(second[1]), reverse=True)
    terms = [set(zip(action.parts(literals)[2], action.weights)) for action, literals in (first, second)]
    return [both, sorted((literal for literal, _ in terms[0] & terms[1]), reverse=True)]


def _guarded(condition: int, changed: _Found, register: list[int]) -> _Found | None:
    """The residue where x is below the modulus, perhaps under a further condition; and x elsewhere."""
    modulus, nodes = changed[0].modulus, context().builder.nodes
    if len(register) != changed[0].width or not (yes := changed[0].around(changed[1], register)):
        return None
    below, parts = at_least(register, modulus) ^ 1, factors_of(nodes[condition >> 1]) * (not condition & 1)
    if condition != below and below in parts:
        yes = _merged(sum(parts) - below, yes, (Affine(modulus, len(register), 1), register))
    return (replace(yes[0], is_guarded=True), yes[1]) if yes and (condition == below or below in parts) else None


def _merged(condition: int, yes: _Found, no: _Found | None) -> _Found | None:
    """Both have the same x. What they share needs no condition."""
    if no is None or not (yes[0].is_invertible and no[0].is_invertible) or yes[0].size != no[0].size:
        return None
    modulus, and_ = yes[0].modulus, context().builder.and_
    ratio = yes[0].constant * pow(no[0].constant, -1, modulus) % modulus
    lists = []
    for part, name, own in (
        (1, "factors", (condition, ratio)),
        (2, "weights", (condition, yes[0].offset - no[0].offset)),
    ):
        first, second = (
            list(zip(action.parts(literals)[part], getattr(action, name))) for action, literals in (yes, no)
        )
        shared = [pair for pair in first if first.count(pair) == second.count(pair)]
        listed = [(and_(condition, bit), number) for bit, number in first if (bit, number) not in shared]
        listed += [(and_(condition ^ 1, bit), number) for bit, number in second if (bit, number) not in shared]
        lists.append([*shared, *listed, *[own] * (own[1] % modulus != 2 - part)])
    factors, weights = (tuple(number for _, number in pairs) for pairs in lists)
    literals = [*yes[1][: yes[0].size], *(bit for pairs in lists for bit, _ in pairs)]
    return replace(no[0], factors=factors, weights=weights), literals
