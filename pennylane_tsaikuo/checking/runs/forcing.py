"""Tests a circuit where a rare conjunction holds, though no input that makes it hold is known.

`hash(x) == K` is the AND of 32 conditions, none of which is rare. So on random rows each condition is *forced*: where
one of the conjunction's own gates reads it, the wire is corrected to what we want it to be. On half the rows all are
made true, and on each of the others all but one. The network is run with the conjunction set likewise, and the two
must agree. A gate that reads anything but the network's conditions gets no correction, and so the run goes wrong.
"""

import random
from collections.abc import Iterator, Sequence
from typing import Any

from ...bits.linear import Span
from ...circuits.program import GIVES_UP, JOINED, UNDO, Program, Step
from ...circuits.simulator import Run
from ...logic.nodes import AND, Node, extend, factors_of, on_columns, readers_in

# With fewer conditions than this, a conjunction is not rare because of their number.
MIN_CONDITIONS = 8
_SPARE_ROWS = 96


def conjunctions(nodes: Sequence[Node], literals: Sequence[int]) -> dict[int, list[int]]:
    """The conditions of each long AND, seeing through the ANDs that nothing else reads."""
    readers = readers_in(nodes, literals)
    found: dict[int, list[int]] = {}
    for index, node in enumerate(nodes):
        if node.kind == AND:
            is_inner = [
                not literal & 1 and readers[literal >> 1] == 1 and literal >> 1 in found for literal in factors_of(node)
            ]
            parts = sorted(
                (found.pop(literal >> 1) if inner else [literal] for literal, inner in zip(factors_of(node), is_inner)),
                key=len,
            )
            parts[1] += parts[0]
            found[index] = parts[1]
    return {index: list(dict.fromkeys(parts)) for index, parts in found.items() if len(parts) >= MIN_CONDITIONS}


class Forcing:
    """Rows, and the network's values on them with the `rare` conjunctions forced. `skipped` could not be."""

    def __init__(self, nodes: Sequence[Node], num_inputs: int, rare: dict[int, list[int]]) -> None:
        rng = random.Random(0)
        self.count = count = 4 * (max(map(len, rare.values())) + _SPARE_ROWS)
        self.inputs = [rng.getrandbits(count) for _ in range(num_inputs)]
        self.values: dict[int, Any] = dict(enumerate([0, *self.inputs]))
        self.algebra, self.skipped = on_columns(count), 0
        self.spans: dict[int, tuple[int, Span]] = {}
        for node, literals in sorted(rare.items()):
            rows = rng.sample(range(count), count)
            true = sum(1 << row for row in rows[: count // 2])
            others = list(_dealt(rows[count // 2 :], len(literals)))
            self._force(node, extend(self.values, nodes, literals, self.algebra), true, others)

    def _force(self, node: int, columns: list[int], true: int, others: list[int]) -> None:
        span, result = Span(), self.algebra.one
        span.add(true)
        for column, false in zip(columns, others):
            wanted = self.algebra.one ^ false
            if not span.add(column & true, column ^ wanted):
                # It follows from the others.
                wanted = column ^ span.reduced(column & true)[1]
                if wanted & true != true:
                    self.skipped += 1
                    return
            result &= wanted
        self.values[node], self.spans[node] = result, (true, span)


def _dealt(rows: list[int], count: int) -> Iterator[int]:
    return (sum(1 << row for row in rows[hand::count]) for hand in range(count))


class ForcedRun(Run):
    """A run on a forcing's rows.

    A wire that a gate gives up is used as a known one until that gate is undone, so it stays corrected so long. Where
    its condition is false, what is computed on it is garbage, in which no condition of another conjunction could be
    recognised. So unless its conjunction is the only forced one, it is set to the known value on every row.
    """

    def __init__(self, program: Program, start: Sequence[int], forcing: Forcing) -> None:
        self._spans, self._everywhere = forcing.spans, forcing.algebra.one
        self._kept: dict[Any, list[list[int]]] = {}
        super().__init__(program, start, forcing.algebra)
        # A condition that never holds is on a wire at 0, which is corrected all the same. Other runs check these.
        self.claims.clear()

    def apply(self, step: Step) -> None:
        if step.flags < JOINED:
            super().apply(step)
            return
        node, gives_up = step.flags // JOINED, step.flags & 3 * GIVES_UP
        kept = self._kept.setdefault((step.target, step.controls), [])
        if gives_up and step.flags & UNDO and kept:
            self._correct(step, kept.pop())
        corrections = self._corrections(step, *self._spans[node]) if node in self._spans else []
        self._correct(step, corrections)
        super().apply(step)
        self._correct(step, corrections)
        if gives_up and not step.flags & UNDO:
            if self._spans.keys() != {node}:
                corrections = [
                    self.wires[control >> 1] ^ self._everywhere * (~control & 1) for control in step.controls
                ]
            kept.append([correction * bool(gives_up & GIVES_UP << k) for k, correction in enumerate(corrections[:2])])
            self._correct(step, kept[-1])

    def _corrections(self, step: Step, true: int, span: Span) -> list[int]:
        corrections = []
        for index, control in enumerate(step.controls):
            value = self.wires[control >> 1] ^ (self.parity(step.spread) if index == 1 else 0)
            left, correction = span.reduced(value & true)
            corrections.append(0 if left else correction)
        return corrections

    def _correct(self, step: Step, corrections: Sequence[int]) -> None:
        for control, correction in zip(step.controls, corrections):
            self.wires[control >> 1] ^= correction
