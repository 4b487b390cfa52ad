"""A circuit that replaces its inputs, with no garbage, for a function that is invertible by its steps.

The wires hold some of the network's nodes. A step replaces one that nothing else will read: by an XOR, by a sum in
which it stands with an odd weight, by a lookup that is a permutation, or by a modular sum or multiple. Whatever else
the step reads is computed from the other wires and cleared again, as the round function of a Feistel cipher is.

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> feistel = tsaikuo_oracle(lambda a, b: (b, a ^ (b * b >> 7) % 2**16), bits=16, preserve=0, effort=0)
>>> feistel.num_wires
32
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...circuits.embedding import Layout
from ...errors import TsaiKuoError
from ...logic.nodes import CALL, SUM, TABLE, XOR
from ...values.registers import Gap
from ..arithmetic.lookups import is_permutation, permute
from ..arithmetic.sums import add_exactly
from ..parities import ZERO, on
from ..strategy import Strategy
from .graph import Form, Graph, Region, Unit, uses_in
from .machine import Machine
from .residues import Residues
from .scheduler import Scheduler


class NotInvertible(TsaiKuoError):
    """The function cannot be made in place from its steps."""


class _Move(NamedTuple):
    """A unit, and the nodes that it replaces. For a sum there is one for each low place."""

    unit: Unit
    hosts: list[int]


def replace_inputs(
    machine: Machine, graph: Graph, layout: Layout, strategy: Strategy, gaps: Sequence[Gap] = ()
) -> None:
    """Emits the steps. The graph is flat."""
    for unit in graph.units.values():
        unit.regions = [None] * len(unit.operands)
    wires = {node: node - 1 for node in range(1, graph.num_inputs + 1)}
    spare = list(layout.zeroed)
    machine.zero.update(spare)
    kept = {wire + 1 for wire in layout.preserved}
    residues = Residues(graph, gaps)
    while True:
        while moves := _ready_moves(graph, wires, kept, len(spare), residues):
            _make(machine, graph, moves, wires, spare, strategy, residues)
        if not (strategy.blocks and spare and _keep_an_output(machine, graph, wires, spare, strategy)):
            break
    _arrange(machine, graph, layout, wires, spare, strategy)


def _keep_an_output(
    machine: Machine, graph: Graph, wires: dict[int, int], spare: list[int], strategy: Strategy
) -> bool:
    """Puts an output that others are made from on a wire at 0, as a comparison is before its swap."""
    pending, outputs = _cone(graph, _reads(graph.outputs), wires), set(_reads(graph.outputs))
    wanted = outputs.intersection(uses_in(pending)).difference(wires)
    if (node := next((node for unit in pending for node in unit.defines if node in wanted), None)) is None:
        return False
    helpers, scheduler = _cone(graph, [node], wires), Scheduler(machine, strategy)
    machine.values = {held: on(wire) for held, wire in wires.items()}
    wires[node] = spare.pop(0)
    scheduler.outputs[node] = wires[node], 0
    with machine.scope(uses_in(helpers) + Counter([node])):
        scheduler.region(Region(None, 0, helpers))
    return True


def _cone(graph: Graph, nodes: Iterable[int], wires: dict[int, int]) -> list[Unit]:
    """The units, in order, between the wires and these nodes."""
    found: set[Unit] = set()
    waiting = list(nodes)
    while waiting:
        if (node := waiting.pop()) not in wires and (unit := graph.maker[node]) not in found:
            found.add(unit)
            waiting += [operand for form in unit.operands for operand in form.nodes]
    return sorted(found, key=lambda unit: unit.node)


def _reads(unit: Unit) -> list[int]:
    return [node for form in unit.operands for node in form.nodes]


def _ready_moves(graph: Graph, wires: dict[int, int], kept: set[int], spare: int, residues: Residues) -> list[_Move]:
    """The first move that can be made, with the XORs that can be made alongside it."""
    pending = _cone(graph, _reads(graph.outputs), wires)
    uses = uses_in([*pending, graph.outputs])
    free = {node for node in wires if uses[node] == 1 and node not in kept}
    moves: list[_Move] = []
    waits: set[int] = set()
    for unit in pending:
        if not waits.isdisjoint(_reads(unit)):
            waits.update(unit.defines)
        elif (hosts := residues.hosts(unit, free) if unit.kind == CALL else _hosts(unit, free, spare)) is not None:
            if unit.kind != XOR:
                return moves or [_Move(unit, hosts)]
            moves.append(_Move(unit, hosts))
            waits.add(unit.node)
    return moves


def _hosts(unit: Unit, free: set[int], spare: int) -> list[int] | None:
    if unit.kind == XOR:
        return [node for node in unit.operands[0].nodes if node in free][:1] or None
    nodes = _reads(unit)
    if unit.kind == TABLE:
        return nodes if free.issuperset(nodes) and is_permutation(unit) else None
    if unit.kind != SUM or unit.is_doubled:
        return None
    by_place: dict[int, int] = {}
    terms = [term for index, term in enumerate(zip(nodes, unit.weights)) if term[1] and index not in unit.controls]
    for node, weight in sorted(terms, key=lambda term: term[1].bit_count()):
        if node in free:
            by_place.setdefault((weight & -weight).bit_length() - 1, node)
    count = next(place for place in range(unit.width + 1) if place not in by_place)
    return [by_place[place] for place in range(count)] if count and count + spare >= unit.width else None


def _make(
    machine: Machine,
    graph: Graph,
    moves: list[_Move],
    wires: dict[int, int],
    spare: list[int],
    strategy: Strategy,
    residues: Residues,
) -> None:
    hosts = {node: wires.pop(node) for move in moves for node in move.hosts}
    unit = moves[0].unit
    if unit.kind == TABLE:
        inputs = [on(hosts[form.nodes[0]], form.negated) for form in unit.operands]
        ends = permute(machine, unit.columns, inputs, strategy.lookups == "searched")
        wires |= {node: ends[place] for place, node in unit.results.items()}
        return
    read = [node for move in moves for node in _reads(move.unit) if node not in hosts]
    helpers = _cone(graph, read, wires)
    scheduler = Scheduler(machine, strategy)
    if unit.kind == SUM:
        register = [*hosts.values(), *(spare.pop(0) for _ in range(unit.width - len(hosts)))]
        terms = {
            index: weight for index, weight in enumerate(unit.weights) if unit.operands[index].nodes[0] not in hosts
        }
        constant = unit.constant + _scale_in_place(machine, unit, moves[0].hosts, register, strategy)
    machine.values = {node: on(wire) for node, wire in wires.items()}
    with machine.scope(uses_in(helpers) + Counter(read)):
        scheduler.region(Region(None, 0, helpers))
        if unit.kind == CALL:
            residues.change(machine, unit, moves[0].hosts, register := list(hosts.values()))
            wires |= {node: register[place] for place, node in unit.results.items()}
            return
        if unit.kind == SUM:
            add_exactly(machine, unit, terms, constant, register, strategy, scheduler.region, 0)
            wires |= {node: register[place] for place, node in unit.results.items()}
            return
        for unit, [host] in moves:
            plain, *factors = unit.operands
            values = [machine.take(form) for form in (Form(tuple(n for n in plain.nodes if n != host), 0), *factors)]
            with machine.effect():
                machine.add_into(hosts[host], values[0])
                for index in range(1, len(values), 2):
                    machine.flip(hosts[host], values[index : index + 2])
            wires[unit.node] = hosts[host]


def _scale_in_place(machine: Machine, unit: Unit, hosts: list[int], register: list[int], strategy: Strategy) -> int:
    """Gives each host its own weight, from the top down, by adding the rest of it to the places above.

    A negative weight is taken on the negated bit. Gives the constant that this leaves to add.
    """
    weights = dict(zip(_reads(unit), unit.weights))
    constant = 0
    for place, node in reversed(list(enumerate(hosts))):
        weight = weights[node]
        if weight < 0:
            machine.emit(register[place], ())
            constant, weight = constant + weight, -weight
        if (above := register[place + 1 :]) and (rest := (weight >> place + 1) % (1 << len(above))):
            addition = Unit(0, SUM, [Form((node,), 0)], 0, [rest], len(above), regions=[None])
            machine.values = {node: on(register[place])}
            with machine.scope({node: 1}):
                add_exactly(machine, addition, {0: rest}, 0, above, strategy, lambda region: None, 0)
    return constant


def _arrange(
    machine: Machine, graph: Graph, layout: Layout, wires: dict[int, int], spare: list[int], strategy: Strategy
) -> None:
    """Puts each output on its wire. One that is not on a wire of its own by now needs a wire that is still 0."""
    used = set(layout.preserved)
    sources: list[int] = []
    copied: list[tuple[Form, int]] = []
    for form in graph.outputs.operands:
        wire = wires.get(form.nodes[0]) if form.nodes else None
        if wire is None or wire in used:
            if not spare:
                raise NotInvertible(
                    "In place, a traced function must be invertible by its steps: adding, subtracting, XOR, rotating, "
                    "multiplying by an odd constant, modular sums and multiples on a domain=range(modulus), "
                    "conditional swaps, and chains of these. For any other bijection give inverse=, or else use "
                    'preserve="all".'
                )
            copied.append((form._replace(negated=0), wire := spare.pop(0)))
        used.add(wire)
        sources.append(wire)
    read = [node for form, _ in copied for node in form.nodes]
    helpers = _cone(graph, read, wires)
    machine.values = {node: on(wire) for node, wire in wires.items()}
    with machine.scope(uses_in(helpers) + Counter(read)):
        Scheduler(machine, strategy).region(Region(None, 0, helpers))
        for form, wire in copied:
            machine.emit_value(machine.take(form), wire)
    for form, wire in zip(graph.outputs.operands, sources):
        machine.add_into(wire, ZERO.but(form.negated))
    holder = {wire: index for index, wire in enumerate(sources)}
    for index, target in enumerate(layout.outputs):
        if (wire := sources[index]) != target:
            for control, changed in ((wire, target), (target, wire), (wire, target)):
                machine.add_into(changed, on(control))
            del holder[wire]
            if (displaced := holder.get(target)) is not None:
                sources[displaced], holder[wire] = wire, displaced
            holder[target] = index
