"""The gates of a shallow network, a layer of ANDs at a time.

Action: each AND on a wire of its own, for a frame that is undone again.
Cost: a Toffoli depth of one for each layer. Two gates that read one wire cannot be side by side, so each AND reads its
own copies. With fewer wires for those than a layer wants, it is made in several batches.

>>> from pennylane_tsaikuo.circuits.counting import toffoli_depth
>>> from pennylane_tsaikuo.compilation.blocks.bench import bits_on
>>> trees, bench = Trees(4), Bench([], 4, 20)
>>> a, b, c, d = trees.builder.inputs
>>> _ = in_layers(bench, trees, bits_on(range(4)), [trees.builder.and_(a, other) for other in (b, c, d)], 8)
>>> toffoli_depth(bench.steps)
1
"""

from collections import deque
from collections.abc import Sequence
from functools import partial

from ...circuits.program import JOINED
from ...logic.nodes import AND, Binary, cone, readers_in
from ..blocks.bench import Bench
from ..parities import ZERO, Parity, on
from .trees import Trees

# A parity of more wires than this gets a wire; and a shorter one too, if it is read often.
_MAX_PARITY, _MAX_READS = 24, 16


def in_layers(
    bench: Bench, trees: Trees, inputs: Sequence[Parity], literals: Sequence[int], copies: int
) -> list[Parity]:
    """The literals' values. No batch takes more than so many wires for `copies`."""
    nodes, values = trees.builder.nodes, dict(enumerate([ZERO, *inputs]))
    order = cone(nodes, (literal >> 1 for literal in literals), values)
    readers = readers_in(nodes[index] for index in order)
    layers: dict[int, list[tuple[int, Binary]]] = {}
    for index in order:
        node = nodes[index]
        assert isinstance(node, Binary)
        layers.setdefault(trees.level(2 * index), []).append((index, node))

    def value(literal: int) -> Parity:
        return values[literal >> 1].but(literal & 1)

    for level in sorted(layers):
        ands = [(index, [value(node.first), value(node.second)]) for index, node in layers[level] if node.kind == AND]
        for batch in _batches(ands, copies):
            wires = bench.take(len(batch))
            with bench.within(partial(_apart, bench, [factor for _, pair in batch for factor in pair])) as factors:
                for place, ((index, _), wire) in enumerate(zip(batch, wires)):
                    bench.flip(wire, factors[2 * place : 2 * place + 2], JOINED * trees.joined.get(index, 0))
                    values[index] = on(wire)
        for index, node in layers[level]:
            if node.kind != AND:
                parity = values[index] = value(node.first).plus(value(node.second))
                if (size := len(parity.wires)) > _MAX_PARITY or (size - 1) * (readers[index] - 1) > _MAX_READS:
                    values[index] = on(*bench.take(1))
                    bench.add_into(values[index].wire, parity)
    return list(map(value, literals))


def _batches(ands: list[tuple[int, list[Parity]]], copies: int) -> list[list[tuple[int, list[Parity]]]]:
    batches: list[list[tuple[int, list[Parity]]]] = []
    used, left = set[frozenset[int]](), 0
    for index, pair in ands:
        if left < sum(len(factor.wires) > 1 or factor.wires in used for factor in pair) or not batches:
            batches.append([])
            used, left = set(), copies
        for factor in pair:
            left -= len(factor.wires) > 1 or factor.wires in used
            used.add(factor.wires)
        batches[-1].append((index, pair))
    return batches


def _apart(bench: Bench, factors: Sequence[Parity]) -> list[Parity]:
    """Each on a wire of its own. Copies are made from copies, so that their number doubles with each CNOT's time."""
    holders: dict[frozenset[int], deque[int]] = {}
    found = []
    for wires, negated in factors:
        if len(wires) == 1 and wires not in holders:
            holders[wires] = deque(wires)
        elif wires:
            [wire], known = bench.take(1), holders.setdefault(wires, deque())
            bench.add_into(wire, on(known[0]) if known else Parity(wires))
            known.rotate(-1)
            known.append(wire)
        found.append(on(holders[wires][-1], negated) if wires else ZERO.but(negated))
    return found
