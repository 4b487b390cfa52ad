"""A network as the steps that are not linear: boxes, sums and single ANDs, with XORs between them.

An AND that only one sum reads, as a hash's choice or majority, belongs to that sum, which computes it and clears it
again. The long AND of a predicate is no step: it is the circuit's last gate.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...checking.network_to_program import Form
from ...checking.runs.forcing import conjunctions
from ...logic.nodes import AND, BIT, CALL, SUM, TABLE, XOR, Node, Sum, operands
from ..boxes.finding import Box, boxes_in

_SEVERAL = -1


@dataclass(eq=False)
class Operation:
    """It `reads` some nodes and `defines` others. `height` is the longest chain of operations that waits for it."""

    node: int
    reads: Sequence[int]
    defines: Sequence[int]
    box: Box | None = None
    total: Sum | None = None
    helpers: set[int] = field(default_factory=set)
    height: int = 0


class Operations:
    """`conditions` has, for each result, the literals whose AND it is. There are no `steps` if it has no rounds."""

    def __init__(self, form: Form, num_inputs: int) -> None:
        self.nodes, self.literals = nodes, literals = form
        long = conjunctions(nodes, literals)
        self.conditions = [long.get(literal >> 1, [literal & ~1]) for literal in literals]
        ends = [literal >> 1 for group in self.conditions for literal in group]
        self.steps: list[Operation] = []
        self.xors: list[int] = []
        if not set(long) <= {literal >> 1 for literal in literals}.difference(*map(operands, nodes), ends):
            return
        if any(node.kind == CALL for node in nodes):
            return
        owners = _owners(nodes, ends)
        bits: dict[int, dict[int, int]] = {}
        for index, node in enumerate(nodes):
            if node.kind == BIT:
                bits.setdefault(node.whole, {})[node.place] = index
        helpers = _helpers(nodes, owners)
        usable = owners.keys() - {index for group in helpers.values() for index in group}
        made = [_of_box(box) for box in boxes_in(nodes, literals, usable)]
        makers = {node: step for step in made for node in step.defines}
        seen, waiting = set(range(num_inputs + 1)), ends[:]
        while waiting:
            if (index := waiting.pop()) in seen:
                continue
            node = nodes[index]
            if index not in makers and node.kind == XOR:
                seen.add(index)
                self.xors.append(index)
                waiting += operands(node)
                continue
            whole = node.whole if node.kind == BIT else index
            self.steps.append(step := makers.get(index) or _of_node(nodes, whole, bits, helpers))
            seen.update(step.defines)
            waiting += step.reads
        self.steps.sort(key=lambda step: step.node)
        self._measure_heights()

    def _measure_heights(self) -> None:
        heights = [0] * len(self.nodes)
        order = sorted([*((step.node, step) for step in self.steps), *((k, None) for k in self.xors)], key=_first)
        for index, step in reversed(order):
            if step:
                step.height = 1 + max(heights[node] for node in step.defines)
            for operand in step.reads if step else operands(self.nodes[index]):
                heights[operand] = max(heights[operand], step.height if step else heights[index])


def _first(pair: tuple[int, object]) -> int:
    return pair[0]


def _owners(nodes: Sequence[Node], ends: Sequence[int]) -> dict[int, int]:
    """For each node that is needed, the one sum that all its ways to a result first meet, if there is one."""
    owners = dict.fromkeys(ends, _SEVERAL)
    for index in reversed(range(len(nodes))):
        if index in owners:
            kind = nodes[index].kind
            owner = index if kind == SUM else owners[index] if kind in (AND, XOR) else _SEVERAL
            for operand in operands(nodes[index]):
                owners[operand] = owner if owners.get(operand, owner) == owner else _SEVERAL
    return owners


def _helpers(nodes: Sequence[Node], owners: dict[int, int]) -> dict[int, set[int]]:
    """For each sum, its own ANDs and the XORs that follow them."""
    found: dict[int, set[int]] = {}
    for index in sorted(owners):
        if owners[index] != _SEVERAL and (node := nodes[index]).kind in (AND, XOR):
            own = found.setdefault(owners[index], set())
            if node.kind == AND or not own.isdisjoint(operands(node)):
                own.add(index)
    return found


def _of_box(box: Box) -> Operation:
    return Operation(min(box.outputs), box.inputs, box.outputs, box)


def _of_node(
    nodes: Sequence[Node], index: int, bits: dict[int, dict[int, int]], helpers: dict[int, set[int]]
) -> Operation:
    node = nodes[index]
    if node.kind == TABLE:
        places = sorted(bits[index])
        outputs, columns = (tuple(of[place] for place in places) for of in (bits[index], node.columns))
        return _of_box(Box(tuple(operands(node)), outputs, columns))
    if node.kind != SUM:
        return Operation(index, list(operands(node)), [index])
    own = helpers.get(index, set())
    reads = {operand for reader in (index, *own) for operand in operands(nodes[reader])} - own
    return Operation(index, sorted(reads), [bit for _, bit in sorted(bits[index].items())], total=node, helpers=own)
