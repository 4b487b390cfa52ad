"""Characters as places in an alphabet, and texts as lists of those."""

import itertools
from contextlib import contextmanager

import pytest
from networks import results

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.tracing.state.characters import (
    character,
    characters_of,
    is_character,
    is_text,
    possible_characters,
    select_character,
    select_text,
    text_of,
)
from pennylane_tsaikuo.tracing.state.paths import Trace
from pennylane_tsaikuo.tracing.state.values import IMPOSSIBLE, Choice, Narrow, Text, entry
from pennylane_tsaikuo.tracing.symbolic import ACTIVE


@contextmanager
def tracing(count):
    """Gives the builder, and its inputs with the lowest bit of a row first."""
    builder = Builder(count)
    token = ACTIVE.set(Trace(builder, None, False))
    try:
        yield builder, builder.inputs[::-1]
    finally:
        ACTIVE.reset(token)


def spelt(builder, characters, row):
    def bits(literals):
        return results(builder.nodes, len(builder.inputs), literals, row)

    there = [one for present, one in map(entry, characters) if bits([present]) == [1]]
    return "".join(
        one if type(one) is str else one.values[sum(bit << k for k, bit in enumerate(bits(one.literals)))]
        for one in there
    )


def test_what_cannot_vary_is_a_plain_character():
    with tracing(2) as (_, bits):
        assert character(bits, "aaa") == "a" and character([1, 0], "abcd") == "b"
        assert possible_characters(character(bits, "aba")) == {"a", "b"}


def test_equal_alphabets_are_one_object_and_idle_bits_are_dropped():
    with tracing(8) as (_, bits):
        assert character(bits[:2], "abcd").values is character(bits[2:4], list("abcd")).values
        assert list(character(bits, "aabb" * 64).literals) == [bits[1]]


@pytest.mark.parametrize(("first", "second"), [("abcd", "abcd"), ("abcd", "dcba"), ("abcd", "wxyz"), ("aabb", "bcca")])
def test_a_choice_of_two_characters(first, second):
    with tracing(5) as (builder, bits):
        chosen = select_character(bits[4], character(bits[:2], first), character(bits[2:4], second))
    for row in range(32):
        assert spelt(builder, [chosen], row) == (first[row & 3] if row >> 4 else second[row >> 2 & 3])


def test_in_one_alphabet_a_choice_takes_no_table():
    with tracing(5) as (builder, bits):
        select_character(bits[4], character(bits[:2], "abcd"), character(bits[2:4], "abcd"))
    assert len(builder.nodes) - 6 <= 2 * 3


TEXTS = ["", "a", "ab", "xab", "abcd", "zz"]


@pytest.mark.parametrize(("yes", "no"), list(itertools.permutations(TEXTS, 2)))
def test_a_choice_of_two_texts(yes, no):
    with tracing(1) as (builder, [condition]):
        chosen = select_text(condition, list(yes), list(no))
    assert [spelt(builder, chosen, row) for row in (1, 0)] == [yes, no]


def test_a_table_of_texts_is_spelt_out():
    with tracing(3) as (builder, bits):
        characters = characters_of(Narrow(bits, [*TEXTS, IMPOSSIBLE, IMPOSSIBLE]))
    assert [spelt(builder, characters, row) for row in range(6)] == TEXTS


def test_a_choice_of_plain_and_traced_texts_is_spelt_out():
    with tracing(3) as (builder, (low, high, last)):
        traced = Text(["<", character([last], "xy"), ">"])
        both = builder.and_(low, high)
        characters = characters_of(Choice([(low ^ 1, "no"), (builder.xor(both, low), "maybe"), (both, traced)]))
    assert [spelt(builder, characters, row) for row in (0, 1, 2, 3, 7)] == ["no", "maybe", "no", "<x>", "<y>"]


def test_what_counts_as_a_text():
    with tracing(1) as (_, [bit]):
        one = character([bit], "ab")
        assert text_of(["a", "b"]) == "ab" and text_of([one]) is one and type(text_of([one, "b"])) is Text
        assert is_character(one) and is_character(Choice([(bit, one), (bit ^ 1, "c")]))
        assert is_text(words := Narrow([bit], ["a", "bc"])) and not is_character(words)
        assert not is_text(mixed := Choice([(bit, "a"), (bit ^ 1, None)])) and characters_of(mixed) is None
