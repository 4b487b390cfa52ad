"""Tests a circuit where a rare conjunction holds, though no input that makes it hold is known.

`hash(x) == K` is the AND of 32 conditions, none of which is rare. So on random rows each condition is *forced*: where
one of the conjunction's own gates reads it, the wire is corrected to what we want it to be. On half the rows all are
made true, and on each of the others all but one. The network is run with the conjunction set likewise, and the two
must agree. A gate that reads anything but the network's conditions gets no correction, and so the run goes wrong.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ..logic.nodes import AND, Node, extend, on_columns, operands
from ..program import GIVES_UP, JOINED, UNDO, Program, Step
from ..running import Run

# With fewer conditions than this, a conjunction is not rare because of their number.
MIN_CONDITIONS = 8
_SPARE_ROWS = 96


def conjunctions(nodes: Sequence[Node], literals: Sequence[int]) -> dict[int, list[int]]:
    """The conditions of each long AND, seeing through the ANDs that nothing else reads."""
    readers = Counter(operand for node in nodes for operand in operands(node))
    readers.update(literal >> 1 for literal in literals)
    found: dict[int, list[int]] = {}
    for index, node in enumerate(nodes):
        if node[0] == AND:
            is_inner = [
                not literal & 1 and readers[literal >> 1] == 1 and literal >> 1 in found for literal in node[1:]
            ]
            parts = sorted(
                (found.pop(literal >> 1) if inner else [literal] for literal, inner in zip(node[1:], is_inner)), key=len
            )
            parts[1] += parts[0]
            found[index] = parts[1]
    return {index: list(dict.fromkeys(parts)) for index, parts in found.items() if len(parts) >= MIN_CONDITIONS}


class Span:
    """Columns, each with a label, and all their XORs."""

    def __init__(self) -> None:
        self._rows: dict[int, tuple[int, int]] = {}

    def reduced(self, column: int, label: int = 0) -> tuple[int, int]:
        """What is left of a column, which is 0 if it is among them; and the label with those that were taken out."""
        while column and (known := self._rows.get(column.bit_length())):
            column, label = column ^ known[0], label ^ known[1]
        return column, label

    def add(self, column: int, label: int = 0) -> bool:
        """False if the column was among them already."""
        column, label = self.reduced(column, label)
        if column:
            self._rows[column.bit_length()] = column, label
        return bool(column)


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
    """A run on a forcing's rows."""

    def __init__(self, program: Program, start: Sequence[int], forcing: Forcing) -> None:
        self._spans = forcing.spans
        self._kept: dict[Any, list[list[int]]] = {}
        super().__init__(program, start, forcing.algebra)

    def apply(self, step: Step) -> None:
        if (found := self._spans.get(step.flags // JOINED)) is None:
            super().apply(step)
            return
        (true, span), wires = found, self.wires
        corrections = []
        for index, control in enumerate(step.controls):
            value = wires[control >> 1] ^ (self.parity(step.data) if index == 1 else 0)
            left, correction = span.reduced(value & true)
            corrections.append(0 if left else correction)
            wires[control >> 1] ^= corrections[-1]
        super().apply(step)
        # A wire that the gate gives up is used as a known one until the gate is undone, so it stays corrected.
        lasting = [
            correction * bool(step.flags & GIVES_UP << index) for index, correction in enumerate(corrections[:2])
        ]
        kept = self._kept.setdefault(step[1:3], [])
        if step.flags & UNDO:
            lasting = kept.pop() if kept and step.flags & 3 * GIVES_UP else []
        elif step.flags & 3 * GIVES_UP:
            kept.append(lasting)
        for control, correction in (*zip(step.controls, corrections), *zip(step.controls, lasting)):
            wires[control >> 1] ^= correction
