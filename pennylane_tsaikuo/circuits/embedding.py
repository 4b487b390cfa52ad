"""The paper's section 3.2: the quantum transformation table, on the fewest wires.

Steps I to IV need only counts, and give the `Layout`. The table itself, an `Embedding`, is built only
when a circuit is. Garbage is left blank, so that synthesis chooses it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..bits.columns import Array, all_rows, bits_of, mask_of, scatter, unpack, variable
from ..errors import TsaiKuoError
from ..limits import MAX_GATES
from ..logic.table import TruthTable


@dataclass(frozen=True)
class Layout:
    """Positions among an oracle's wires.

    Before it acts, `inputs` hold the arguments and `zeroed` must be 0 (none, for an XOR oracle).
    Afterwards `preserved` still hold their input bits, `outputs` the result and `garbage` anything.
    """

    num_wires: int
    inputs: tuple[int, ...]
    zeroed: tuple[int, ...]
    preserved: tuple[int, ...]
    outputs: tuple[int, ...]
    garbage: tuple[int, ...]
    xor: bool


class Embedding(NamedTuple):
    """The 2^m rows of the table whose added wires are 0. All other rows are blank (Step V).

    Row i takes state `sources[i]` to any state that equals `images[i]` on the bits of `masks[i]`.
    """

    sources: Array
    images: Array
    masks: Array


def wire_mask(positions: Sequence[int], num_wires: int) -> int:
    """The mask of some wires."""
    return mask_of(num_wires - 1 - position for position in positions)


def plan_layout(table: TruthTable, preserved: Sequence[int], xor: bool) -> Layout:
    """The wires for t = max(m, p + n + d)."""
    m, n, p = table.num_inputs, table.num_outputs, len(preserved)
    # Steps I and II: p wires keep their inputs, and the next n take the outputs.
    # Step III: d more tell apart the rows that would look the same.
    d = 0 if p == m else _distinguishing_bits(table, preserved)[0]
    # Step IV: wires that start at 0 make up the difference.
    return layout_on(max(m, p + n + d), m, n, preserved, xor)


def layout_on(t: int, m: int, n: int, preserved: Sequence[int], xor: bool) -> Layout:
    """The layout of m inputs and n outputs on t wires."""
    kept = set(preserved)
    others = tuple(wire for wire in range(t) if wire not in kept)
    zeroed = () if xor else tuple(range(m, t))
    return Layout(t, tuple(range(m)), zeroed, tuple(preserved), others[:n], others[n:], xor)


def transformation_table(table: TruthTable, layout: Layout, settle_blanks: bool = False) -> Embedding:
    """The table for a layout. With `settle_blanks`, a row's don't-care bits get values that fit."""
    t, rows = layout.num_wires, len(table)
    sources = np.arange(rows) << (t - table.num_inputs)
    masks = np.full(rows, wire_mask(layout.preserved, t))
    images = sources & masks
    for wire, column, blank in zip(layout.outputs, table.columns, table.blanks):
        images |= unpack(column, rows).astype(np.int64) << (t - 1 - wire)
        masks |= (1 - unpack(blank, rows).astype(np.int64)) << (t - 1 - wire)
    if settle_blanks and any(table.blanks):
        places = [t - 1 - wire for wire in reversed(layout.outputs)]
        for row, value in _distinguishing_bits(table, layout.preserved)[1].items():
            images[row] |= scatter(value, places)
            masks[row] |= mask_of(places)
    return Embedding(sources, images, masks)


def _distinguishing_bits(table: TruthTable, preserved: Sequence[int]) -> tuple[int, dict[int, int]]:
    """Step III: d = ceil(log2 M), and for each partly specified row a value that keeps M that low."""
    m, n, rows = table.num_inputs, table.num_outputs, len(table)
    some_blank, all_blank = 0, all_rows(m)
    for blank in table.blanks:
        some_blank, all_blank = some_blank | blank, all_blank & blank
    kept = [variable(m - 1 - wire, m) for wire in preserved]
    free_bits = max(0, m - len(kept) - n)
    if some_blank == all_blank:
        most = _largest_class([*kept, *table.columns], all_rows(m) ^ all_blank, rows)
        return max(free_bits, (max(most, 1) - 1).bit_length()), {}
    specified = np.flatnonzero(unpack(all_rows(m) ^ all_blank, rows)).tolist()
    if len(specified) > MAX_GATES:
        raise TsaiKuoError(
            f"{table.name} has {len(specified):,} rows to embed, some only partly specified, and the limit "
            f'for that is {MAX_GATES:,}. Use preserve="all", or give the don\'t-care bits values.'
        )
    values = np.asarray(table)[specified].tolist()
    blanks = np.asarray(TruthTable(m, table.blanks, (), (), ()))[specified].tolist()
    groups: dict[tuple[int, int], list[int]] = {}
    kept_mask = wire_mask(preserved, m)
    for row, value, blank in zip(specified, values, blanks):
        groups.setdefault(((row & kept_mask) << n | value, blank), []).append(row)
    d = free_bits
    while (patterns := _first_fit(groups, 1 << d) or _share_out(groups, 1 << d)) is None:
        d += 1
    return d, {row: pattern & ((1 << n) - 1) for row, pattern in patterns.items()}


def _largest_class(columns: list[int], counted: int, rows: int) -> int:
    """The most counted rows that agree on all the columns."""
    keep = unpack(counted, rows).view(bool)
    labels: Array = np.zeros(int(keep.sum()), np.uint32 if len(columns) <= 32 else np.uint64)
    width = 0
    for column in columns:
        if width == 64:
            labels, width = np.unique(labels, return_inverse=True)[1].astype(np.uint64), rows.bit_length()
        labels <<= 1
        labels |= unpack(column, rows)[keep]
        width += 1
    labels.sort()
    most = 1
    # Only the power of two matters, and comparing shifted copies needs no array of counts.
    while most < len(labels) and (labels[most:] == labels[:-most]).any():
        most *= 2
    return most


def _first_fit(groups: dict[tuple[int, int], list[int]], capacity: int) -> dict[int, int] | None:
    """Each row takes the first pattern with room, those with the fewest choices first. This nearly always does."""
    taken: Counter[int] = Counter()
    patterns = {}
    for value, blank in sorted(groups, key=lambda group: group[1].bit_count()):
        filled = 0
        for row in groups[value, blank]:
            while taken[value | filled] == capacity:
                if not (filled := filled - blank & blank):
                    return None
            taken[value | filled] += 1
            patterns[row] = value | filled
    return patterns


def _share_out(groups: dict[tuple[int, int], list[int]], capacity: int) -> dict[int, int] | None:
    """Gives each row a pattern that fits it, at most `capacity` rows to one: a maximum flow."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    if any(len(members) > capacity << blank.bit_count() for (_, blank), members in groups.items()):
        return None
    total = sum(map(len, groups.values()))
    # A group with room for every row always finds a place, so more choices cannot help it.
    enough = (total // capacity).bit_length()
    source, sink, first_pattern = len(groups), len(groups) + 1, len(groups) + 2
    nodes: dict[int, int] = {}
    edges = []
    for group, ((value, blank), members) in enumerate(groups.items()):
        edges.append((source, group, len(members)))
        choices = [value]
        for bit in list(bits_of(blank))[:enough]:
            choices += [choice | 1 << bit for choice in choices]
        edges += [(group, nodes.setdefault(choice, first_pattern + len(nodes)), total) for choice in choices]
    edges += [(node, sink, capacity) for node in nodes.values()]
    tails, heads, capacities = np.array(edges, np.int32).T
    size = first_pattern + len(nodes)
    result = maximum_flow(csr_array((capacities, (tails, heads)), shape=(size, size)), source, sink)
    if result.flow_value < total:
        return None
    patterns, waiting = list(nodes), [list(members) for members in groups.values()]
    flow = result.flow.tocoo()
    return {
        waiting[group].pop(): patterns[node - first_pattern]
        for group, node, amount in zip(flow.row.tolist(), flow.col.tolist(), flow.data.tolist())
        if group < source and node >= first_pattern
        for _ in range(amount)
    }
