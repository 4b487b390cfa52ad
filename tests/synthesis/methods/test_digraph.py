"""The paper's digraph of completions, its cycles, and the completions that stand in for the exact search."""

import itertools
import random

import networkx as nx
import pytest

from pennylane_tsaikuo import TruthTable
from pennylane_tsaikuo.circuits.embedding import plan_layout
from pennylane_tsaikuo.synthesis.methods.tsai_kuo.completion import anneal, lower_bound, nearest_completion
from pennylane_tsaikuo.synthesis.methods.tsai_kuo.digraph import (
    CheapestCycles,
    Table,
    count_edges,
    digraph_components,
    enumerate_cycles,
    full_table,
)
from pennylane_tsaikuo.synthesis.problem import Problem

SEEDS = pytest.mark.parametrize("seed", range(6))


def blanked(seed, width=3):
    """A permutation, and a table that leaves some of its bits open."""
    rng = random.Random(seed)
    images = rng.sample(range(2**width), 2**width)
    return images, Table(images, [rng.getrandbits(width) | rng.getrandbits(width) for _ in images])


def edges_of(table):
    states = range(len(table.images))
    return {(s, end) for s in states for end in states if (end ^ table.images[s]) & table.masks[s] == 0}


def price(cycle):
    """Section 3.3: a step of distance d takes 2d - 1 gates, and the longest is left out."""
    steps = [2 * (p ^ q).bit_count() - 1 for p, q in zip(cycle, [*cycle[1:], cycle[0]]) if p != q]
    return sum(steps) - max(steps, default=0)


def total_price(images):
    return sum(map(price, nx.simple_cycles(nx.DiGraph(enumerate(images)))))


def completions(table):
    edges = edges_of(table)
    return [ends for ends in itertools.permutations(range(8)) if edges.issuperset(enumerate(ends))]


@SEEDS
def test_the_components_hold_every_edge_that_some_completion_uses(seed):
    _, table = blanked(seed)
    parts = digraph_components(table)
    kept = {edge for part in parts for edge in part.edges}
    assert count_edges(table) == len(edges_of(table))
    assert sorted(state for part in parts for state in part) == list(range(8))
    assert {edge for ends in completions(table) for edge in enumerate(ends)} <= kept <= edges_of(table)


def test_the_cycles_of_a_whole_graph_are_counted_and_start_from_their_least():
    graph = nx.DiGraph(itertools.product(range(4), repeat=2))
    cycles = enumerate_cycles(graph, 24)
    assert len({*map(tuple, cycles)}) == 4 + 6 + 4 * 2 + 6 and all(cycle[0] == min(cycle) for cycle in cycles)
    assert enumerate_cycles(graph, 23) is None


@SEEDS
def test_each_set_of_states_gets_its_cheapest_cycle(seed):
    graph = max(digraph_components(blanked(seed)[1]), key=len)
    states, least = sorted(graph), {}
    for cycle in nx.simple_cycles(graph):
        least[frozenset(cycle)] = min(price(cycle), least.get(frozenset(cycle), 99))
    found = CheapestCycles(graph, states)
    assert len(found.costs) == len(least)
    for index, cost in enumerate(found.costs):
        cycle = found[index]
        assert cost == price(cycle) == least[frozenset(cycle)]
        assert list(itertools.compress(states, found.incidence[index])) == sorted(cycle)
        assert all(map(graph.has_edge, cycle, [*cycle[1:], cycle[0]]))


@SEEDS
def test_annealing_stays_within_the_table_and_reaches_the_least_of_a_small_one(seed):
    images, table = blanked(seed)
    allowed = completions(table)
    least = min(map(total_price, allowed))
    annealed = anneal(table, images, least, 40_000, random.Random(seed))
    assert tuple(annealed) in allowed
    assert lower_bound(table, range(8)) <= least <= total_price(annealed) <= min(total_price(images), least + 2)


def test_the_bound_counts_forced_rises_or_falls_on_each_wire():
    assert lower_bound(Table([1, 0, 3, 2], [3] * 4), range(4)) == 2
    assert lower_bound(Table([1, 0, 3, 2], [2] * 4), range(4)) == 0
    assert lower_bound(Table([3, 1, 2, 0], [3] * 4), range(4)) == 2


@pytest.mark.parametrize("values", ["00010111", "00000001", [0, 1, 1, 2, 1, 2, 2, 3], [3, 3, 3, 0]])
def test_the_nearest_completion_is_a_permutation_that_the_table_allows(values):
    table = TruthTable.from_values(values)
    layout = plan_layout(table, (), False)
    embedding, t = Problem(table, layout, "gates").embedding(settle_blanks=False), layout.num_wires
    outputs, garbage = (sum(1 << t - 1 - wire for wire in wires) for wires in (layout.outputs, layout.garbage))
    images = nearest_completion(embedding, outputs, garbage, t)
    assert sorted(images) == list(range(2**t))
    assert edges_of(full_table(embedding, t)).issuperset(enumerate(images))
