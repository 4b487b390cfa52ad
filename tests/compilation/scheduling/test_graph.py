"""How a network falls into units and regions."""

import pytest
from networks import grown

from pennylane_tsaikuo import Network
from pennylane_tsaikuo.compilation.scheduling.graph import Graph, needs_of
from pennylane_tsaikuo.logic.builder import pruned
from pennylane_tsaikuo.logic.nodes import AND, XOR


def graph_of(text, **options):
    network = Network.from_expression(text)
    return Graph(network.nodes, network.num_inputs, network.results, **options)


def shapes(graph):
    return [(unit.kind, len(unit.operands)) for unit in graph.units.values()]


def test_an_xor_that_is_read_once_is_no_unit_unless_the_graph_is_flat():
    graph = graph_of("a ^ b ^ ~c")
    assert (shapes(graph), graph.outputs.operands) == ([], [((1, 2, 3), 1)])
    assert shapes(graph_of("a ^ b ^ ~c", flat=True)) == [(XOR, 1), (XOR, 1)]


def test_a_private_and_joins_its_reader():
    assert shapes(graph_of("a & b & (c & d)")) == [(AND, 4)]
    assert shapes(graph_of("a & b ^ c & d ^ e")) == [(XOR, 5)]


def test_what_one_condition_needs_is_its_region_and_what_two_need_lies_outside():
    graph = graph_of("((a | b) ^ c & d) & ((a | b) ^ e & f) & g")
    *_, top = graph.units.values()
    [outer] = graph.outputs.regions
    assert [region and len(region.units) for region in top.regions] == [None, 1, 1]
    assert [unit.kind for unit in outer.units] == [AND, AND]


@pytest.mark.parametrize("seed", range(6))
def test_each_unit_is_in_one_region_and_the_reads_add_up(seed):
    builder, columns = grown(seed, 60)
    nodes, literals = pruned(builder.nodes, 5, list(columns)[-4:])
    graph = Graph(nodes, 5, literals)
    regions = [graph.root, *dict.fromkeys(filter(None, graph.outputs.regions))]
    assert sorted(unit.node for region in regions for unit in region.all_units()) == list(graph.units)
    assert needs_of(graph.outputs.operands, regions) == graph.uses
