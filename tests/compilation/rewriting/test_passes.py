"""Each pass over a network keeps its function, and does what it is there for."""

import random
from functools import partial

import pytest
from networks import count_of, grown, results

from pennylane_tsaikuo import Network
from pennylane_tsaikuo.compilation.rewriting.factoring import factored
from pennylane_tsaikuo.compilation.rewriting.products import doubled_sums, without_products
from pennylane_tsaikuo.compilation.rewriting.resubstitution import with_fewer_ands
from pennylane_tsaikuo.compilation.rewriting.tables import collapsed, expanded
from pennylane_tsaikuo.logic.builder import Builder, pruned
from pennylane_tsaikuo.logic.nodes import AND, SUM, TABLE

seeds = pytest.mark.parametrize("seed", range(5))
passes = pytest.mark.parametrize(
    "rewrite", [factored, without_products, with_fewer_ands, expanded, partial(collapsed, most=4)]
)


def rewritten(rewrite, nodes, count, literals):
    """The new nodes, once they have been compared on every row."""
    new, moved = rewrite(nodes, count, literals)
    assert all(results(new, count, moved, row) == results(nodes, count, literals, row) for row in range(2**count))
    return new


def formula(text):
    network = Network.from_expression(text)
    return network.nodes, network.num_inputs, network.results


@seeds
@passes
def test_a_pass_keeps_the_function(rewrite, seed):
    rng, builder = random.Random(seed), Builder(6)
    bits = builder.inputs
    clauses = builder.all_(
        builder.any_(bit ^ rng.getrandbits(1) for bit in [bits[0], *rng.sample(bits[1:], 2)]) for _ in range(6)
    )
    square = builder.sum(seed, [(builder.and_(bits[i], bits[j]), 1 << i + j) for i in range(6) for j in range(i)], 10)
    [looked_up] = builder.table(bits[:4], [rng.getrandbits(16)])
    majority = builder.any_(builder.and_(bits[k], bits[(k + 1) % 3]) for k in range(3))
    nodes, literals = pruned(builder.nodes, 6, [clauses, *square, builder.xor(looked_up, majority)])
    assert rewritten(rewrite, nodes, 6, literals) != nodes


@seeds
@passes
def test_a_pass_keeps_a_random_network(rewrite, seed):
    builder, columns = grown(seed, 60)
    nodes, literals = pruned(builder.nodes, 5, list(columns)[-6:])
    assert len(rewritten(rewrite, nodes, 5, literals)) >= 6


@pytest.mark.parametrize(
    ("text", "ands"),
    [
        ("a & ~b | ~a & b", 0),
        ("s & a | ~s & b", 1),
        ("a & b | c & (a | b)", 1),
        ("a & c ^ a & d ^ b & c ^ b & d", 1),
        ("a & ~b | (a | ~b) & (c & ~d | (c | ~d) & e & ~f)", 3),
    ],
    ids=["xor", "multiplexer", "carry", "a product of sums", "comparison"],
)
def test_resubstitution_finds_what_ands_hide(text, ands):
    assert count_of(AND, rewritten(with_fewer_ands, *formula(text))) == ands


def test_factoring_takes_a_literal_out_of_cubes_too():
    given = formula("x & a & b | x & c & d | x & e & f")
    assert count_of(AND, rewritten(factored, *given)) == count_of(AND, given[0]) - 2


def test_a_product_without_ands_is_doubled():
    builder = Builder(8)
    a, b = builder.inputs[:4], builder.inputs[4:]
    bits = builder.sum(0, [(builder.and_(a[i], b[j]), 1 << i + j) for i in range(4) for j in range(4)], 8)
    nodes = rewritten(without_products, builder.nodes, 8, bits)
    assert count_of(AND, nodes) == 1
    assert [nodes[index].kind for index in doubled_sums(nodes)] == [SUM]
    assert not doubled_sums(builder.nodes)


def test_only_cones_of_few_inputs_collapse():
    given = formula("(a & b | b & c | ~a & ~c) & (d | e & f | ~f & d) & g")
    nodes = rewritten(partial(collapsed, most=3), *given)
    assert all(len(node.literals) == 3 for node in nodes if node.kind == TABLE) and count_of(TABLE, nodes) == 2
