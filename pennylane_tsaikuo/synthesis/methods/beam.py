"""Method "beam": adds gates at both ends until the permutation is the identity.

States are ranked by the monomials in which they differ from the identity, higher degrees counting more.
For each cost spent so far the best few are kept, and all their successors are scored at once on packed
columns. It finds the short circuits of small or structured permutations, and gives up on the rest.

The ranking follows Gupta, Agrawal and Jha (2006). A decrement:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> print(tsaikuo_oracle(lambda x: (x - 1) % 8, bits=3, preserve=0, method="beam").circuit)
T(000,001,010)
T(000,000,001)
T(011,000,100)
"""

from collections import defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...bits.columns import Array, bits_of, variable
from ...bits.cubes import cover
from ...circuits.circuit import Gate
from ...circuits.simulator import EveryState
from ...lowering.objectives import weights
from ..peephole import simplify
from ..problem import Attempt, Candidate, Method, Problem
from . import young

_MAX_WIDTH = 8
_BEAM = {4: 100, 5: 32, 6: 12, 7: 8, 8: 4}
_PROPOSED = 6
_PATIENCE = 14


class _Path(NamedTuple):
    """The moves that led to a state, as a linked list."""

    earlier: "_Path | None"
    move: int


class _Space:
    """The gates on some wires, and what they do to arrays of shape (states, wires, words)."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.dtype = np.dtype(f"<u{min(max(1 << width, 8), 64) // 8}")
        self.word_width = min(width, 6)
        most = 4 if width <= 5 else 3 if width == 6 else 2
        self.gates = [
            Gate(ones, zeros, 1 << wire)
            for wire, ones, zeros in product(range(width), range(1 << width), range(1 << width))
            if not ones & zeros and not (ones | zeros) >> wire & 1 and (ones | zeros).bit_count() <= most
        ]
        self.targets = np.array([gate.I.bit_length() - 1 for gate in self.gates])
        self.conditions = self.packed([cover([gate.cube], width) for gate in self.gates])
        self.identity = self.packed([variable(bit, width) for bit in range(width)])
        # Rows of the table of literals: each wire, each wire negated, and true.
        literals = [[*bits_of(gate.S | gate.R << width), *[2 * width] * most][:most] for gate in self.gates]
        self.literals = np.array(literals).T
        monomials = range(1 << width)
        self.degrees = self.packed([sum(1 << m for m in monomials if m.bit_count() > least) for least in range(3)])

    def packed(self, columns: list[int]) -> Array:
        data = b"".join(column.to_bytes(max(1 << self.width, 8) // 8, "little") for column in columns)
        return np.frombuffer(data, self.dtype).reshape(len(columns), -1)

    def _negated(self, columns: Array, bit: int) -> Array:
        """The columns with one input negated."""
        if bit >= self.word_width:
            return columns[..., np.arange(columns.shape[-1]) ^ 1 << (bit - self.word_width)]
        return (columns & self.identity[bit]) >> (1 << bit) | (columns << (1 << bit)) & self.identity[bit]

    def distance(self, differences: Array, worth: tuple[int, ...]) -> Array:
        """The weighted monomials of each column. Overwrites `differences`."""
        for bit in range(self.word_width):
            differences ^= (differences << (1 << bit)) & self.identity[bit, 0]
        for bit in range(self.width - self.word_width):
            halves = differences.reshape(-1, 2, 1 << bit)
            halves[:, 1] ^= halves[:, 0]
        total = np.bitwise_count(differences).astype(np.int16)
        for degree, weight in zip(self.degrees, worth):
            total += np.bitwise_count(differences & degree) * np.int16(weight)
        return total[..., 0] if total.shape[-1] == 1 else np.einsum("...w->...", total)

    def successors(self, states: Array, worth: tuple[int, ...]) -> tuple[Array, Array, Array]:
        """The states after each gate at the start, each gate's new column at the end, and all their distances."""
        derivatives = np.stack([states ^ self._negated(states, bit) for bit in range(self.width)], axis=1)
        at_start = states[:, None] ^ derivatives[:, self.targets] & self.conditions[:, None]
        true = self.identity[:1] | self._negated(self.identity[:1], 0)
        table = np.concatenate([states, states ^ true, np.broadcast_to(true, states[:, :1].shape)], axis=1)
        at_end = states[:, self.targets] ^ np.bitwise_and.reduce(table[:, self.literals], axis=1)
        now = self.distance(states ^ self.identity, worth)
        changed = self.distance(at_end ^ self.identity[self.targets], worth)
        after_start = np.einsum("sgw->sg", self.distance(at_start ^ self.identity, worth))
        return (at_start, at_end, np.hstack([after_start, now.sum(axis=1)[:, None] - now[:, self.targets] + changed]))


_space = cache(_Space)


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """Circuits in place on up to 8 wires. An embedding is first completed by the Young method."""
    start = young.run(problem, attempt._replace(round=min(attempt.round, 1) * _has_freedom(problem)))[0].gates
    rng = attempt.rng()
    worth = (rng.randint(1, 3), rng.randint(1, 4), rng.randint(0, 3))
    columns = EveryState(problem.width).run(start).wires
    backwards = attempt.number % 2 == 1
    if backwards:
        columns = EveryState(problem.width).run(start[::-1]).wires
    size = _BEAM[max(problem.width, 4)] * max(attempt.round, 1) ** 3
    found = _search(_space(problem.width), columns, _prices(problem), worth, size)
    circuits = [simplify(gates[::-1] if backwards else gates) for gates in found]
    return [Candidate(gates) for gates in circuits or [start]]


def _has_freedom(problem: Problem) -> bool:
    assert problem.layout is not None
    return bool(problem.layout.garbage or problem.layout.zeroed or any(problem.table.blanks))


def _prices(problem: Problem) -> Array:
    """Each move's cost in small whole numbers. Nothing is free, or the search would never move on."""
    by_controls = weights(problem.objective, problem.width, "flip")
    scale = 3 if problem.objective == "toffolis" else 1
    return np.array(
        [max(round(scale * by_controls[gate.controls.bit_count()]), 1) for gate in _space(problem.width).gates] * 2
    )


def _search(space: _Space, columns: list[int], prices: Array, worth: tuple[int, ...], size: int) -> list[list[Gate]]:
    count = len(space.gates)
    by_price = {int(price): np.flatnonzero(prices == price) for price in np.unique(prices)}
    first = space.packed(columns)
    waiting: dict[int, list[tuple[int, bytes, _Path | None]]] = defaultdict(list)
    waiting[0].append((int(space.distance(first ^ space.identity, worth).sum()), first.tobytes(), None))
    seen = set()
    found: list[list[Gate]] = []
    nearest, last_chance = waiting[0][0][0], _PATIENCE
    for spent in range(400):
        if spent > last_chance or len(found) >= _PROPOSED:
            break
        kept: list[tuple[bytes, _Path | None]] = []
        for distance, state, path in sorted(waiting.pop(spent, []), key=lambda entry: entry[0]):
            if distance == 0:
                found.append(_gates(path, space))
                nearest, last_chance = 0, min(last_chance, spent + 1)
            elif state not in seen and len(kept) < size:
                seen.add(state)
                kept.append((state, path))
                if distance < nearest:
                    nearest, last_chance = distance, spent + _PATIENCE
        if not kept:
            continue
        states = np.frombuffer(b"".join(state for state, _ in kept), space.dtype).reshape(-1, *first.shape)
        at_start, at_end, distances = space.successors(states, worth)
        for price, moves in by_price.items():
            scores = distances[:, moves].ravel().astype(np.int64) << 32 | np.arange(len(kept) * len(moves))
            best = np.sort(np.partition(scores, min(3 * size, len(scores) - 1))[: 3 * size])
            parents, chosen = np.divmod(best & 0xFFFFFFFF, len(moves))
            chosen = moves[chosen]
            children = np.where((chosen < count)[:, None, None], at_start[parents, chosen % count], states[parents])
            ends = np.flatnonzero(chosen >= count)
            children[ends, space.targets[chosen[ends] - count]] = at_end[parents[ends], chosen[ends] - count]
            waiting[spent + price] += [
                (distance, child.tobytes(), _Path(kept[parent][1], move))
                for distance, child, parent, move in zip(
                    (best >> 32).tolist(), children, parents.tolist(), chosen.tolist()
                )
            ]
    return found[:_PROPOSED]


def _gates(path: _Path | None, space: _Space) -> list[Gate]:
    """Walking back from the identity, each move is further out."""
    gates: list[Gate] = []
    while path:
        at_end, index = divmod(path.move, len(space.gates))
        gates.insert(len(gates) if at_end else 0, space.gates[index])
        path = path.earlier
    return gates


def _refusal(problem: Problem) -> str | None:
    return young.METHOD.refusal(problem) or (
        None if 3 <= problem.width <= _MAX_WIDTH else f"it takes 3 to {_MAX_WIDTH} wires"
    )


def _attempts(problem: Problem, round: int) -> int:
    """On more than five wires it seldom has the fewest CNOTs, so there it starts a round later."""
    return 4 * round if problem.width <= 5 else 2 * (round - (problem.objective == "cnots"))


METHOD = Method(run, _attempts, _refusal)
