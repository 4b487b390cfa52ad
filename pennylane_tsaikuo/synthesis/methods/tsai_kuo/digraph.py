"""Section 3.4, the digraph of completions, and Step I: its cycles."""

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ....bits.columns import Array, bits_of
from ....circuits.embedding import Embedding
from .cycles import Cycle, step_cost

# NetworkX is imported where it is used: it takes longer to load than this whole package.
if TYPE_CHECKING:
    import networkx as nx

MAX_SUBSET_VERTICES = 16
_NO_PATH = 10_000


class Table(NamedTuple):
    """Step V's table of all 2^t rows: state s may go to any state that equals `images[s]` on `masks[s]`."""

    images: list[int]
    masks: list[int]

    def allows(self, source: int, image: int) -> bool:
        """The paper's "compatible"."""
        return not (image ^ self.images[source]) & self.masks[source]


def full_table(embedding: Embedding, t: int) -> Table:
    """The embedding's rows, and blank ones for the rest."""
    images, masks = np.zeros((2, 1 << t), np.int64)
    images[embedding.sources], masks[embedding.sources] = embedding.images, embedding.masks
    return Table(images.tolist(), masks.tolist())


def count_edges(table: Table) -> int:
    """The size of the digraph: 2^(t - u) edges for a row with u specified bits."""
    return sum(len(table.masks) >> mask.bit_count() for mask in table.masks)


def digraph_components(table: Table) -> list["nx.DiGraph"]:
    """The digraph has an edge from each state to each that it may go to, and a loop is a trivial cycle.

    No cycle leaves a strong component, so each of those can be solved by itself.
    """
    import networkx as nx

    graph: nx.DiGraph = nx.DiGraph()
    graph.add_nodes_from(range(len(table.masks)))
    for source, (image, mask) in enumerate(zip(*table)):
        ends = [image & mask]
        for bit in bits_of((len(table.masks) - 1) ^ mask):
            ends += [end | 1 << bit for end in ends]
        graph.add_edges_from((source, end) for end in ends)
    return [nx.DiGraph(graph.subgraph(part)) for part in sorted(nx.strongly_connected_components(graph), key=min)]


def enumerate_cycles(graph: "nx.DiGraph", most: int) -> Sequence[Cycle] | None:
    """Step I: all cycles, each from its least state; None if there are more than `most`."""
    import networkx as nx

    cycles = list(islice(nx.simple_cycles(graph), most + 1))
    if len(cycles) > most:
        return None
    return sorted(cycle[cycle.index(min(cycle)) :] + cycle[: cycle.index(min(cycle))] for cycle in cycles)


class CheapestCycles:
    """The bound that replaces Step I where cycles are too many: only the cheapest on each set of states counts.

    A cycle costs its path without the longest step, so that is the cheapest path through the set whose
    end may go to its start. Held and Karp's recurrence finds it for all sets in O(n^3 2^n).
    """

    def __init__(self, graph: "nx.DiGraph", states: Sequence[int]) -> None:
        self._states = states
        self._steps = np.array(
            [[step_cost(p, q) if graph.has_edge(p, q) else _NO_PATH for q in states] for p in states], np.int16
        )
        count = len(states)
        sets = np.arange(1 << count)
        # _paths[set, end, start]
        self._paths = np.full((1 << count, count, count), _NO_PATH, np.int16)
        self._paths[1 << np.arange(count), np.arange(count), np.arange(count)] = 0
        for size in range(2, count + 1):
            layer = sets[np.bitwise_count(sets) == size]
            for end in range(count):
                holding = layer[layer >> end & 1 == 1]
                shorter = self._paths[holding ^ 1 << end] + self._steps[:, end, None]
                self._paths[holding, end] = np.minimum(shorter.min(axis=1), _NO_PATH)
        self._paths_that_close = np.where(self._steps < _NO_PATH, 0, _NO_PATH).astype(np.int16)
        costs = (self._paths + self._paths_that_close).min(axis=(1, 2))
        self._sets = np.flatnonzero(costs < _NO_PATH)
        self.costs: Array = costs[self._sets].astype(np.int64)
        self.incidence: Array = (self._sets[:, None] >> np.arange(count) & 1).astype(bool)

    def __getitem__(self, index: int) -> Cycle:
        left = int(self._sets[index])
        end, start = divmod(int((self._paths[left] + self._paths_that_close).argmin()), len(self._states))
        path = [end]
        while left := left ^ 1 << path[-1]:
            path.append(int((self._paths[left, :, start] + self._steps[:, path[-1]]).argmin()))
        return [self._states[vertex] for vertex in reversed(path)]
