"""One AND for a majority or a choice, and one register for a sum of sums."""

import pytest
from networks import ROWS, grown, results
from sboxes import shuffled

from pennylane_tsaikuo import Network, tsaikuo_oracle
from pennylane_tsaikuo.compilation.rewriting.words import streamlined, with_joined_sums, with_single_ands
from pennylane_tsaikuo.logic.network import values_on
from pennylane_tsaikuo.logic.nodes import AND, SUM, TABLE


@pytest.mark.parametrize("rewrite", [with_single_ands, with_joined_sums, streamlined])
@pytest.mark.parametrize("seed", range(20))
def test_the_network_is_equal(seed, rewrite):
    builder, known = grown(seed, 40)
    a, b, c = list(known)[-3:]
    inner = builder.sum(seed, [(a, 1), (b, 3), (c, -1)], 3)
    outer = builder.sum(1, [(a, 1), *((bit, 1 << seed % 2 << k) for k, bit in enumerate(inner))], 3 + seed % 3)
    rows = [(bit, 1 << place % 2) for place, bit in enumerate(builder.inputs[:4])]
    both = [bit for other in (a, b) for bit in builder.sum(other, [*rows, (other, 1)], 2)]
    columns = builder.table([a, b, c], [0b10010110, 0b11101000, 0b01111110 ^ seed % 2 * 0b11110000])
    literals = [*outer, *both, *columns, builder.or_(builder.and_(a, b), builder.and_(a ^ 1, c ^ seed & 1))]
    nodes, after = rewrite(builder.nodes, 5, literals)
    assert all(results(nodes, 5, after, row) == results(builder.nodes, 5, literals, row) for row in ROWS)


@pytest.mark.parametrize(
    "text", ["a & b ^ a & c ^ b & c", "a & b | c & (a | b)", "a & b ^ ~a & c", "a & b | ~a & c", "a & c | b & ~c"]
)
def test_each_spelling_takes_one_and(text):
    network = Network.from_expression(text)
    nodes, literals = with_single_ands(network.nodes, 3, network.results)
    assert sum(node.kind == AND for node in nodes) == 1
    assert [results(nodes, 3, literals, row)[0] for row in range(8)] == values_on(network, list(range(8)))


@pytest.mark.parametrize("majority", [lambda a, b, c: a & b ^ a & c ^ b & c, lambda a, b, c: b & c | a & c | a & b])
def test_so_does_a_majority_that_shares_an_and_with_the_round_before(majority):
    def rounds(a, b, c):
        for number in range(10):
            a, b, c = (majority(a, b, c) + (a >> 1) + number) % 256, a, b
        return a

    network = tsaikuo_oracle(rounds, bits=8, method="trace")._route.network
    nodes, literals = with_single_ands(network.nodes, 24, network.results)
    assert sum(node.kind == AND for node in nodes) == 80
    for row in (0x123456, 0xFEDCBA):
        assert results(nodes, 24, literals, row) == results(network.nodes, 24, network.results, row)


def test_a_sum_that_another_reads_alone_is_joined_to_it():
    def function(a, b, c, d):
        return ((a + b + (c ^ d)) % 2**16 + (c + d + (a ^ b)) % 2**16) % 2**16

    network = tsaikuo_oracle(function, bits=16)._route.network
    nodes, _ = with_joined_sums(network.nodes, 64, network.results)
    assert sum(node.kind == SUM for node in nodes) == 1


def test_a_linear_table_is_no_table_and_a_wide_one_keeps_its_basis():
    doubled = [x << 1 ^ (x >> 7) * 0x11B for x in range(256)]
    spread = [doubled[y] << 16 | y << 8 | doubled[y] ^ y for y in shuffled(0, 8)]
    network = tsaikuo_oracle(lambda a, b: doubled[a] ^ spread[b], bits=8, method="trace")._route.network
    nodes, _ = streamlined(network.nodes, 16, network.results)
    assert [len(node.columns) for node in nodes if node.kind == TABLE] == [8]


def test_rows_that_two_sums_share_are_added_once():
    def function(a, b, c, d):
        shared = a + b + (c ^ d)
        return (shared + c) % 2**16, (shared + d) % 2**16

    network = tsaikuo_oracle(function, bits=16)._route.network
    nodes, _ = streamlined(network.nodes, 64, network.results)
    assert sum(len(node.terms) for node in nodes if node.kind == SUM) <= 7 * 16
