"""The builder's folding: it must keep every function, and make no node that it can do without."""

import itertools
import random

import pytest
from networks import EVERY, INPUTS, count_of, grown, number, results

from pennylane_tsaikuo.logic.builder import Builder, TooManyNodes, fold_terms, pruned
from pennylane_tsaikuo.logic.nodes import AND, FALSE, SUM, TABLE, TRUE, evaluate, on_columns

seeds = pytest.mark.parametrize("seed", range(8))


@seeds
def test_folding_and_pruning_keep_every_column(seed):
    builder, columns = grown(seed)
    nodes, literals = pruned(builder.nodes, 5, list(columns))
    assert evaluate(nodes, INPUTS, literals, on_columns(32)) == list(columns.values())


def test_each_gate_on_related_literals():
    builder = Builder(5)
    (a, b, *_), (x, y, *_) = builder.inputs, INPUTS
    plain = [(FALSE, 0), (a, x), (b, y), (builder.and_(a, b ^ 1), x & ~y), (builder.xor(a, b), x ^ y)]
    known = plain + [(literal ^ 1, column ^ EVERY) for literal, column in plain]
    for (p, u), (q, v), (r, w) in itertools.product(known, repeat=3):
        made = [builder.and_(p, q), builder.or_(p, q), builder.xor(p, q), builder.mux(p, q, r)]
        assert evaluate(builder.nodes, INPUTS, made, on_columns(32)) == [u & v, u | v, u ^ v, u & v | ~u & w]


def test_equal_nodes_are_shared():
    builder = Builder(3)
    a, b, c = builder.inputs
    assert builder.and_(a, b) == builder.and_(b, a)
    assert builder.xor(a ^ 1, b) == builder.xor(b, a) ^ 1
    assert builder.sum(1, [(a, 3), (b, 1), (c, 1)], 3) == builder.sum(1, [(c, 1), (b, 1), (a, 3)], 3)


def test_absorption_makes_no_node():
    builder = Builder(2)
    a, b = builder.inputs
    both, size = builder.and_(a, b), len(builder.nodes)
    assert (builder.and_(both, a), builder.and_(both, a ^ 1), builder.or_(both, a)) == (both, FALSE, a)
    assert len(builder.nodes) == size
    assert (builder.all_([]), builder.any_([])) == (TRUE, FALSE)


@pytest.mark.parametrize("seed", range(20))
def test_a_sum_with_any_weights(seed):
    rng, builder = random.Random(seed), Builder(4)
    width, constant = rng.randint(1, 7), rng.randint(-40, 40)
    terms = [(rng.randrange(10), rng.choice([1, -1, 2, 4, -8, rng.randint(-70, 70)])) for _ in range(rng.randint(0, 6))]
    bits = builder.sum(constant, terms, width)
    for row in range(16):
        values = results(builder.nodes, 4, [literal for literal, _ in terms], row)
        wanted = constant + sum(value * weight for value, (_, weight) in zip(values, terms))
        assert number(results(builder.nodes, 4, bits, row)) == wanted % 2**width


def test_a_sum_without_carries_is_no_node():
    builder = Builder(3)
    a, b, c = builder.inputs
    assert builder.sum(4, [(a, 1), (b, 2), (c, 8)], 4) == [a, b, TRUE, c]
    assert builder.sum(7, [(a, -1), (b, -2)], 3) == [a ^ 1, b ^ 1, TRUE]
    assert builder.sum(3, [(a, 2)], 3) == [TRUE, a ^ 1, a]
    assert not count_of(SUM, builder.nodes)


def test_the_low_places_stay_out_of_a_sum():
    builder = Builder(4)
    a, b, c, d = builder.inputs
    assert builder.sum(2, [(a, 1), (b, 4), (c, 4), (d, 4)], 5)[:2] == [a, TRUE]
    assert [node.width for node in builder.nodes if node.kind == SUM] == [3]


def test_terms_are_folded_to_small_weights():
    assert fold_terms(0, [(2, 3), (3, 1), (TRUE, 5), (FALSE, 9), (4, 16)], 4) == (6, {1: 2})
    assert fold_terms(-1, [(2, 15)], 4) == (15, {1: -1})


@pytest.mark.parametrize("seed", range(12))
def test_a_table_on_constant_negated_and_repeated_literals(seed):
    rng, builder = random.Random(seed), Builder(5)
    literals, columns = [rng.randrange(12) for _ in range(5)], [rng.getrandbits(32) for _ in range(3)]
    made = builder.table(literals, columns)
    for row in range(32):
        index = number(results(builder.nodes, 5, literals, row))
        assert results(builder.nodes, 5, made, row) == [column >> index & 1 for column in columns]


def test_a_table_keeps_only_the_columns_that_need_it():
    builder, majority = Builder(3), 0b11101000
    made = builder.table(builder.inputs, [majority, majority ^ 255, 0b11001100, 255])
    assert made[1:] == [made[0] ^ 1, builder.inputs[1], TRUE]
    assert [node.columns for node in builder.nodes if node.kind == TABLE] == [(majority,)]


def test_a_table_that_ignores_an_input_becomes_gates():
    builder = Builder(3)
    assert builder.table(builder.inputs, [0b10001000]) == [builder.and_(*builder.inputs[:2])]


def test_pruning_narrows_a_sum_to_the_bits_that_are_read():
    builder = Builder(4)
    a, b, c, d = builder.inputs
    bits = builder.sum(0, [(a, 1), (b, 1), (c, 3), (builder.and_(c, d), 16)], 6)
    nodes, _ = pruned(builder.nodes, 4, bits[:3])
    assert [node.width for node in nodes if node.kind == SUM] == [3]
    assert not count_of(AND, nodes)


@seeds
def test_copying_onto_other_inputs(seed):
    old, columns = grown(seed)
    builder = Builder(2)
    a, b = builder.inputs
    copied = builder.copy(old.nodes, [a, b ^ 1, TRUE, a, FALSE], list(columns))
    for row, source in enumerate((0b01100, 0b00100, 0b11110, 0b10110)):
        assert results(builder.nodes, 2, copied, row) == [column >> source & 1 for column in columns.values()]


def test_too_many_nodes_are_refused():
    builder = Builder(8, most=5)
    with pytest.raises(TooManyNodes, match="Use fewer bits"):
        builder.all_(builder.inputs)
