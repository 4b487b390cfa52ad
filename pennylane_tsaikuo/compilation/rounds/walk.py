"""Runs a network's operations so that they leave no garbage wherever they are bijections of what is still needed.

An operation that can overwrite its own inputs is made as soon as it is ready: a box that is a permutation, or a sum one
of whose rows is not needed again. When none can, the most urgent ones are XORed onto wires that only ever appear with
them, as a Feistel cipher's are, or else take new wires. So a key schedule keeps pace with the rounds that read it,
wherever the code computes it. An operation on new wires may be a passing one, as in a round function of several steps:
it is cleared again if its results are soon used up while its inputs are still there. The result is
then acted on, and all is undone (Bennett 1973).

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> def rounds(x):
...     for key in range(9):
...         x = sum([6, 5, 12, 10, 1, 14, 7, 9, 11, 0, 3, 13, 8, 15, 4, 2][x >> k & 15] << k for k in range(0, 32, 4))
...         x = (x ^ x << 7 ^ x << 13 ^ key) % 2**32
...     return x == 5
>>> tsaikuo_oracle(rounds, bits=32, effort=0).costs(phase=True).qubits <= 33
True
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from ...bits.columns import all_rows, variable
from ...circuits.job import Action, Job
from ...circuits.program import FLIP, JOINED, LOOSE, SIGN, Program, Step, moved, undone
from ...limits import MAX_GATES
from ...logic.nodes import AND, BIT, Binary, cone, factors_of, look_up, on_columns, operands
from ..blocks.adders import Term, add_terms
from ..blocks.bench import Bench
from ..blocks.boxes import write_box
from ..boxes.finding import Box, is_bijection
from ..boxes.recipes import Recipe
from ..parities import ZERO, Parity, on
from ..strategy import Infeasible
from .circuits import SPARE_WIRES, Gates, beside, in_place, without_negations
from .frontier import Frontier
from .operations import Operation, Operations

_MAX_TURNS, _MAX_PASSING = 4, 64


class Walk:
    """That `share` of the boxes that could replace their inputs do. The others cost less, and leave them as garbage.

    If it `clears` passing operations, each of those costs twice. `spills` are the turns in which it took new wires.
    """

    def __init__(self, job: Job, operations: Operations, share: float, clears: bool = False) -> None:
        self._job, self._operations, self.spills = job, operations, set[int]()
        self._nodes, self.frontier = operations.nodes, Frontier(job.own, job.network.num_inputs)
        self._share, self._due, self.is_trusting = share, 0.0, False
        self._passed: set[Operation] = set()
        # The operations that may yet be cleared, each with the turn that made it. They hold their inputs and results.
        self._passing: dict[Operation, int] = {}
        self._clears, self._turn = clears, 0
        self._uses = Counter(literal >> 1 for group in operations.conditions for literal in group)
        self._readers: dict[int, list[int | Operation]] = {}
        self._missing: dict[int | Operation, int] = {}
        items: list[int | Operation] = [*operations.xors, *operations.steps]
        for item in items:
            reads = item.reads if isinstance(item, Operation) else list(operands(self._nodes[item]))
            self._missing[item] = len(reads)
            self._uses.update(reads)
            for node in reads:
                self._readers.setdefault(node, []).append(item)
        self._ready: dict[Operation, None] = {}
        self._count = len(operations.steps)
        self._spread(range(1, job.network.num_inputs + 1))

    def program(self) -> Program:
        """The whole circuit."""
        self._run()
        job, frontier, is_trusting = self._job, self.frontier, self.is_trusting
        # A mirror of what arithmetic has cleared is not seen to meet the same values, so none of it may be loose.
        steps = frontier.steps if is_trusting else [step.with_flags(step.flags | LOOSE) for step in frontier.steps]
        targets, zeroed = (job.layout.outputs, job.layout.zeroed) if job.layout else ([SIGN], ())
        frontier.steps, frontier.zero = [], set(targets if job.action is Action.WRITE else ())
        for target, literal, conditions in zip(targets, self._operations.literals, self._operations.conditions):
            values = [frontier.value(one) if one > 1 else ZERO.but(one) for one in conditions]
            if len(values) > 1:
                frontier.flip(target, values, JOINED * (literal >> 1))
            frontier.add_into(target, (ZERO if len(values) > 1 else values[0]).but(literal & 1))
        work = max([job.own - 1, *(step.target for step in steps)]) + 1 - job.own
        return Program(job.own, work, (*steps, *frontier.steps, *undone(steps)), zeroed, is_trusting=is_trusting)

    def _run(self) -> None:
        while self._count:
            if not self._ready or 2 * len(self.frontier.steps) > MAX_GATES:
                raise Infeasible
            ready = sorted(self._ready, key=lambda step: step.node)
            if not sum(map(self._replaces, ready)) and not self._gives_up():
                height, self._turn = max(step.height for step in ready), self._turn + 1
                self._force([step for step in ready if step.height == height])
            for step in reversed(list(self._passing)):
                if all(self._uses[node] == 1 for node in step.defines):
                    self._clear(step)

    def _hold(self, step: Operation) -> None:
        """For an operation on new wires, before it reads its inputs."""
        self.spills.add(self._turn)
        if self._clears and len(self._passing) < _MAX_PASSING:
            self._passing[step] = self._turn
            self._uses.update([*step.reads, *step.defines])

    def _gives_up(self) -> bool:
        """What has lasted so long is part of the state, and holding it keeps later steps from being in place."""
        if not any(turn + _MAX_TURNS <= self._turn for turn in self._passing.values()):
            return False
        for step in self._passing:
            self._read([*step.reads, *step.defines])
        self._passing.clear()
        return True

    def _clear(self, step: Operation) -> None:
        frontier = self.frontier
        if len(frontier.isolate(step.defines, len(step.defines))) < len(step.defines):
            return
        values = [frontier.value(2 * node) for node in step.defines]
        wires = [value.wire for value in values]
        for value in values:
            frontier.add_into(value.wire, ZERO.but(value.negated))
        bench = self._bench(SPARE_WIRES + 2 * len(wires) + len(step.helpers), ())
        inputs = [frontier.value(2 * node) for node in step.reads]
        if total := step.total:
            bench.clear(wires, lambda: self._add_terms(bench, step, wires, total.constant, dict(total.terms)))
        elif box := step.box:
            bench.clear(wires, lambda: write_box(bench, wires, inputs, box.columns, box.recipe))
        else:
            bench.clear(wires, lambda: bench.flip(wires[0], map(frontier.value, factors_of(self._nodes[step.node]))))
        self._keep(bench)
        del self._passing[step]
        self._read([*step.reads, *step.defines])
        frontier.give(wires)

    def _spread(self, nodes: Iterable[int]) -> None:
        """Works out every XOR that these new values allow."""
        frontier, waiting = self.frontier, list(nodes)
        for node in waiting:
            if not self._uses[node] and node in frontier:
                frontier.drop(node)
            for item in self._readers.get(node, ()):
                self._missing[item] -= 1
                if self._missing[item]:
                    continue
                if isinstance(item, Operation):
                    self._ready[item] = None
                    continue
                xor = self._nodes[item]
                assert isinstance(xor, Binary)
                frontier.put(item, frontier.value(xor.first).plus(frontier.value(xor.second)))
                self._read(operands(xor))
                waiting.append(item)

    def _read(self, nodes: Iterable[int]) -> None:
        for node in nodes:
            self._uses[node] -= 1
            if not self._uses[node]:
                self.frontier.drop(node)

    def _finish(self, step: Operation, values: Sequence[Parity] = ()) -> None:
        self._read(step.reads)
        del self._ready[step]
        self._count -= 1
        if values:
            self._define(step, values)

    def _define(self, step: Operation, values: Sequence[Parity]) -> None:
        for node, value in zip(step.defines, values):
            self.frontier.put(node, value)
        self._spread(step.defines)

    def _replaces(self, step: Operation) -> bool:
        """Makes the operation if it can overwrite its inputs."""
        frontier, box = self.frontier, step.box
        if step.total:
            return self._add(step, (step.total.width + 1) // 2)
        if not box or step in self._passed or any(self._uses[node] > 1 for node in box.inputs):
            return False
        # Even where it will not be in place, its gates are fewest on wires of their own.
        is_private = frontier.isolate(box.inputs, len(box.inputs))
        if not (is_private and is_bijection(box.columns, len(box.inputs))):
            return False
        if (due := self._due + self._share) < 1:
            self._due = due
            self._passed.add(step)
            return False
        self._due = due - 1
        self._finish(step, self._box(box, None))
        return True

    def _force(self, steps: Sequence[Operation]) -> None:
        frontier = self.frontier
        for step in steps:
            if step.total:
                self._add(step, 0)
        steps = [step for step in steps if not step.total]
        for step in steps:
            self._define(step, [on(-node) for node in step.defines])
        for step in steps:
            placeholders = [-node for node in step.defines]
            start = len(frontier.steps)
            if step.box:
                frontier.gather(step.reads)
            if not (targets := frontier.hosts_for(placeholders)):
                targets = frontier.take(len(placeholders))
                self._hold(step)
                for node in step.defines if step in self._passing else ():
                    frontier.put(node, on(-node))
            cnots = [(made.controls[0] >> 1, made.target) for made in frontier.steps[start:]]
            if step.box:
                self._box(step.box, targets)
            else:
                frontier.flip(targets[0], list(map(frontier.value, factors_of(self._nodes[step.node]))))
            for placeholder, wire in zip(placeholders, targets):
                frontier.rename(placeholder, wire)
            frontier.zero.difference_update(targets)
            # Left as they are, these changes would make every parity long within a few rounds.
            frontier.change(cnots[::-1])
            self._finish(step)

    def _box(self, box: Box, targets: list[int] | None) -> list[Parity]:
        """In place, it gives the outputs."""
        frontier, width = self.frontier, len(box.inputs)
        address = [frontier.value(2 * node) for node in box.inputs]
        wires = [bit.wire for bit in address if len(bit.wires) == 1]
        if targets and (len(set(wires)) < width or len(targets) > width * 2):
            bench = self._bench(SPARE_WIRES, targets)
            write_box(bench, targets, address, box.columns, box.recipe)
            self._keep(bench)
            return []
        columns, inputs, outputs = without_negations(box.columns, width)
        shifted = [variable(k, width) ^ all_rows(width) * (inputs >> k & 1) for k in range(width)]
        recipe = _shifted(box.recipe, tuple(shifted))
        flipped = [Step(FLIP, bit.wire, ()) for k, bit in enumerate(address) if bit.negated ^ inputs >> k & 1]
        frontier.steps += flipped
        if targets is None:
            gates = in_place(columns, recipe)
            places = self._place(gates, wires)
            ends = [places[wire] for wire in gates.ends]
            frontier.give(set(places).difference(ends))
            frontier.zero.difference_update(ends)
            return [on(wire, outputs >> k & 1) for k, wire in enumerate(ends)]
        places = self._place(beside(columns, width, recipe, frontier.zero.issuperset(targets)), wires + targets)
        frontier.give(places[width + len(targets) :])
        frontier.steps += flipped + [Step(FLIP, wire, ()) for k, wire in enumerate(targets) if outputs >> k & 1]
        return []

    def _place(self, gates: Gates, wires: list[int]) -> list[int]:
        places = wires + self.frontier.take(gates.width - len(wires))
        self.frontier.steps += [moved(step, places) for step in gates.steps]
        self.is_trusting |= gates.is_trusting
        return places

    def _bench(self, spare: int, targets: Sequence[int]) -> Bench:
        frontier = self.frontier
        frontier.give(wires := frontier.take(spare))
        return Bench(wires, 0, 0, zero=frontier.zero.intersection(targets))

    def _keep(self, bench: Bench) -> None:
        self.frontier.steps += bench.steps
        self.is_trusting |= bench.is_trusting

    def _add(self, step: Operation, least: int) -> bool:
        """Makes a sum if at least so many of its places start as one of its terms."""
        frontier, nodes, total = self.frontier, self._nodes, step.total
        assert total is not None
        weights, constant = dict(total.terms), total.constant
        helped = {operand for index in step.helpers for operand in operands(nodes[index])}
        last = [
            k for k, weight in weights.items() if self._uses[k] == 1 and weight.bit_count() == 1 and k not in helped
        ]
        if len(last) < least or len(alone := frontier.isolate(last, least)) < least:
            return False
        hosts = {abs(weights[node]).bit_length() - 1: node for node in sorted(alone, reverse=True)}
        if len(hosts) < least:
            return False
        register = []
        for place in range(total.width):
            value = frontier.value(2 * hosts[place]) if place in hosts else on(*frontier.take(1))
            weight = weights.pop(hosts[place]) if place in hosts else 0
            frontier.add_into(value.wire, ZERO.but(value.negated ^ (weight < 0)))
            constant += min(weight, 0)
            register.append(value.wire)
        bench = self._bench(2 * total.width + len(step.helpers), register)
        self._add_terms(bench, step, register, constant, weights)
        if not hosts and len(step.defines) == total.width:
            self._hold(step)
        self._keep(bench)
        frontier.zero.difference_update(register)
        self._finish(step, [on(register[bit.place]) for node in step.defines if (bit := nodes[node]).kind == BIT])
        return True

    def _add_terms(
        self, bench: Bench, step: Operation, register: list[int], constant: int, weights: dict[int, int]
    ) -> None:
        plain = [Term(self.frontier.value(2 * k), weight) for k, weight in weights.items() if k not in step.helpers]
        add_terms(bench, register, constant, plain)
        for group in _groups([node for node in weights if node in step.helpers], weights):
            with bench.within(partial(self._helped, bench, step, group)) as values:
                add_terms(bench, register, 0, [Term(value, weights[node]) for node, value in zip(group, values)])

    def _helped(self, bench: Bench, step: Operation, wanted: Sequence[int]) -> list[Parity]:
        values: dict[int, Parity] = {}

        def value(literal: int) -> Parity:
            return values[literal >> 1].but(literal & 1) if literal >> 1 in values else self.frontier.value(literal)

        for index in cone(self._nodes, wanted, _Outside(step.helpers)):
            node = self._nodes[index]
            assert isinstance(node, Binary)
            first, second = value(node.first), value(node.second)
            values[index] = bench.product([first, second]) if node.kind == AND else first.plus(second)
        return [values[node] for node in wanted]


class _Outside:
    def __init__(self, inside: set[int]) -> None:
        self._inside = inside

    def __contains__(self, node: int) -> bool:
        return node not in self._inside


@lru_cache(maxsize=4096)
def _shifted(recipe: Recipe, inputs: tuple[int, ...]) -> Recipe:
    factors = look_up(inputs, [factor for pair in recipe for factor in pair], on_columns(1 << len(inputs)))
    return tuple(zip(factors[::2], factors[1::2]))


def _groups(terms: Sequence[int], weights: dict[int, int]) -> list[list[int]]:
    """Rows, each with one term of a weight."""
    rows: list[list[int]] = []
    heights: Counter[int] = Counter()
    for term in terms:
        rows += [[]] * (heights[weights[term]] == len(rows))
        rows[heights[weights[term]]].append(term)
        heights[weights[term]] += 1
    return rows
