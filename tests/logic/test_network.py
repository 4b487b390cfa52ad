"""A whole network: its values on rows, and when two are the same."""

import pytest
from networks import as_network, grown, number

from pennylane_tsaikuo import Network
from pennylane_tsaikuo.logic import network as networks
from pennylane_tsaikuo.logic.builder import Builder

seeds = pytest.mark.parametrize("seed", range(4))


@seeds
def test_the_first_result_is_the_top_bit_of_a_value(seed):
    builder, columns = grown(seed)
    rows = [31, 0, 7, 7, 18]
    wanted = [number([column >> row & 1 for column in reversed(columns.values())]) for row in rows]
    assert networks.values_on(as_network(builder, list(columns)), rows) == wanted


@seeds
@pytest.mark.parametrize("block_width", [3, 18])
def test_all_columns_in_one_block_or_several(seed, block_width, monkeypatch):
    monkeypatch.setattr(networks, "_MAX_BLOCK_WIDTH", block_width)
    builder, columns = grown(seed)
    assert networks.all_columns(builder.nodes, 5, list(columns)) == list(columns.values())


def test_a_sum_of_floats_is_rounded_once():
    builder = Builder(3)
    network = as_network(builder, [], summands=tuple(zip(builder.inputs, (1e16, 1.0, -1e16))))
    assert networks.sums_on(network, [0b111, 0b001]) == [1.0, -1e16]


def test_a_sum_of_ints_stays_exact():
    builder = Builder(2)
    network = as_network(builder, [], summands=tuple(zip(builder.inputs, (2**80, 1))))
    assert networks.sums_on(network, [3]) == [2**80 + 1]


def test_what_no_result_reads_is_left_out():
    builder = Builder(3)
    a, b, c = builder.inputs
    builder.xor(builder.and_(a, c), b)
    assert repr(as_network(builder, [builder.and_(a, b)])) == "<Network 'f': 3 inputs, 1 outputs, 1 nodes>"


def test_networks_are_equal_whatever_their_names():
    assert Network.from_expression("a & ~b") == Network.from_expression("p and not q")
    assert Network.from_expression("a & ~b") != Network.from_expression("~a & b")


def test_a_digest_tells_shapes_and_long_numbers_apart():
    contents = [(1, 2), ((1,), 2), (1, (2,)), (18,), (1.0, 2), (10**5000,), (10**5000 + 1,), ()]
    assert len(set(map(networks.digest, contents))) == len(contents)
