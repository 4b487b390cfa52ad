"""A permutation in few Toffolis, by taking away one wire at a time, so that the later steps are narrow.

The images of states that differ on the top wire form a matching. Once a circuit has made those pairs neighbours
again, one stage settles the top wire, and a permutation of the other wires is left. This size reduction is that of
Lee, Jeong, Han and Kim (arXiv:2107.04298), who go block by block. Here the pairs are joined all at once. One stage puts
the ends of each pair on opposite sides of the top wire, and the pairs are then a permutation of the other wires. That
is a product of two matchings, each of which is straightened in the same way and then undone by one CNOT. CNOTs count
as free. O(4^n) on n wires.

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> cube = tsaikuo_oracle(lambda x: x**3 % 29 if x < 29 else x, bits=5, preserve=0, method="matchings", effort=0)
>>> cube.circuit.permutation()[:5].tolist()
[0, 1, 8, 27, 6]
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from ...bits.columns import Array, bits_of
from ...circuits.circuit import Gate
from ...lowering.objectives import estimate
from ..peephole import simplify
from ..problem import Attempt, Candidate, Method, Problem
from .young.colouring import simplest_colouring, two_colour
from .young.single_target import Stage, stage_cost, stage_gates, stage_through

_MIN_WIDTH, _MAX_WIDTH = 3, 10
# Up to this width a matching is straightened by search.
_SEARCHED_WIDTH, _BEAM = 4, 64
_MIN_WINNING_WIDTH, _MAX_QUICK_WIDTH = 6, 8
_DIRECTIONS = 48
_STAGE_STEPS = 10


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """Circuits for whole permutations."""
    rng = attempt.rng()
    images = problem.embedding(settle_blanks=True).images
    gates: list[Gate] = []
    for width in range(problem.width, 0, -1):
        top = 1 << width - 1
        matching = np.empty_like(images)
        matching[images] = np.roll(images, top)
        joining = _straightened(matching, width, rng)
        ends = _applied(joining, images)[:top]
        images = ends & top - 1
        gates[:0] = [*_gates(stage_through(images, ends >> width - 1, width - 1, width), rng), *joining[::-1]]
    return [Candidate(simplify(gates))]


def _straightened(matching: Array, width: int, rng: random.Random) -> list[Gate]:
    """Gates after which each state's partner differs from it on the top wire alone."""
    if width <= _SEARCHED_WIDTH:
        return _searched(matching, width)
    top = 1 << width - 1
    for gates, stage in _separations(matching, width, rng):
        gates = gates + _gates(stage, rng)
        if (mending := _mending(_moved(matching, gates)[:top] ^ top, width, rng)) is not None:
            gates += mending
            first = _first_factor(_moved(matching, gates)[:top] ^ top, rng)
            gates += [*_straightened(first, width - 1, rng), Gate(top, 0, top >> 1)]
            second = _moved(matching, gates)[:top] ^ top
            return [*gates, *_straightened(second, width - 1, rng), Gate(top, 0, top >> 1)]
    # No direction will do, so another matching is tried.
    target, *controls = rng.sample(range(width), width)
    shake = [Gate(sum(1 << wire for wire in controls[: rng.randint(2, width - 1)]), 0, 1 << target)]
    return shake + _straightened(_moved(matching, shake), width, rng)


def _separations(matching: Array, width: int, rng: random.Random) -> list[tuple[list[Gate], Stage]]:
    """CNOTs and a stage that put partners on opposite sides of the top wire, the cheapest first."""
    states, top = np.arange(len(matching)), 1 << width - 1
    low, side = states & top - 1, states >> width - 1
    found = []
    for direction in rng.sample(range(1, 2 * top), min(_DIRECTIONS, 2 * top - 1)):
        frame = _onto_top(direction, width)
        colours, components = two_colour(states ^ top, _moved(matching, frame))
        # Each component is a cycle of what is left. An odd number of them is no product of two matchings.
        if components.max() % 2:
            colours = simplest_colouring(colours, components, [(low, side)], width - 1)
            found.append((frame, stage_through(low, colours ^ side, width - 1, width)))
    return sorted(found, key=lambda way: stage_cost(way[1], "toffolis"))


def _mending(across: Array, width: int, rng: random.Random) -> list[Gate] | None:
    """CNOTs from the top wire, and at most one Toffoli, after which the cycles come in pairs of equal length."""
    top = 1 << width - 1
    toffolis = [[Gate(top | 1 << control, 0, 1 << target)] for control, target in permutations(range(width - 1), 2)]
    for gates in [[], *rng.sample(toffolis, len(toffolis))]:
        shifted = (_applied(gates, across | top) ^ top) ^ np.arange(top)[:, None]
        lengths = np.sort(_cycle_lengths(shifted), axis=1)
        if len(fitting := np.flatnonzero((lengths[:, ::2] == lengths[:, 1::2]).all(axis=1))):
            return gates + [Gate(top, 0, 1 << wire) for wire in bits_of(int(rng.choice(fitting)))]
    return None


def _cycle_lengths(rows: Array) -> Array:
    """For each permutation, each cycle's length at its least member, and 0 elsewhere. By pointer doubling."""
    count, size = rows.shape
    jumps = (rows + size * np.arange(count)[:, None]).ravel()
    least = np.arange(count * size)
    for _ in range(size.bit_length() - 1):
        least, jumps = np.minimum(least, least[jumps]), jumps[jumps]
    return np.bincount(least, minlength=count * size).reshape(count, size)


def _first_factor(across: Array, rng: random.Random) -> Array:
    """A matching that, applied after the permutation, leaves a matching. It lays equal cycles against each other."""
    by_length: dict[int, list[list[int]]] = defaultdict(list)
    waiting = set(range(len(across)))
    while waiting:
        cycle = [min(waiting)]
        while (state := int(across[cycle[-1]])) != cycle[0]:
            cycle.append(state)
        waiting.difference_update(cycle)
        by_length[len(cycle)].append(cycle)
    matching = np.empty_like(across)
    for length, cycles in by_length.items():
        for one, other in zip(cycles[::2], cycles[1::2]):
            against = np.roll(other[::-1], rng.randrange(length))
            matching[one], matching[against] = against, one
    return matching


def _searched(matching: Array, width: int) -> list[Gate]:
    """A beam search for matchings in which more pairs have the same difference."""
    states = np.arange(1 << width)
    moves, images = _small_moves(width)
    level, paths, seen = matching[None], [[]], set()  # type: ignore[var-annotated]
    while (level[0] ^ states != level[0, 0]).any():
        # Each move is its own inverse.
        children = np.concatenate([image[level[:, image]] for image in images])
        differences = children ^ states
        agreements = (differences[:, :, None] == differences[:, None, :]).sum(axis=(1, 2))
        kept: list[int] = []
        for index in np.argsort(-agreements, kind="stable").tolist():
            if len(kept) < _BEAM and (key := children[index].tobytes()) not in seen:
                seen.add(key)
                kept.append(index)
        paths = [paths[index % len(level)] + moves[index // len(level)] for index in kept]
        level = children[kept]
    return paths[0] + _onto_top(int(level[0, 0]), width)


@cache
def _small_moves(width: int) -> tuple[list[list[Gate]], list[Array]]:
    """The Toffolis on parities that differ by more than CNOTs, and their images."""
    top = 1 << width - 1
    planes = [(a, b) for a, b in combinations(range(1, top), 2) if b < a ^ b]
    moves = []
    for direction, (a, b) in product(range(1, 2 * top), planes):
        # The lesser parity lacks the top wire of the greater, which is therefore gathered first.
        first, second = 1 << b.bit_length() - 1, 1 << a.bit_length() - 1
        frame = _onto_top(direction, width) + [Gate(1 << wire, 0, first) for wire in bits_of(b ^ first)]
        frame += [Gate(1 << wire, 0, second) for wire in bits_of(a ^ second)]
        moves.append([*frame, Gate(first | second, 0, top), *frame[::-1]])
    return moves, [_applied(gates, np.arange(2 * top)) for gates in moves]


def _onto_top(direction: int, width: int) -> list[Gate]:
    """CNOTs that take states which differ by `direction` to states which differ on the top wire."""
    top = 1 << width - 1
    lift = [] if direction & top else [Gate(direction & -direction, 0, top)]
    return lift + [Gate(top, 0, 1 << wire) for wire in bits_of(direction & top - 1)]


def _gates(stage: Stage, rng: random.Random) -> list[Gate]:
    ways = [stage_gates(stage, "toffolis", rng, _STAGE_STEPS, conjugate) for conjugate in (False, True, True)]
    return min(ways, key=lambda gates: estimate(gates, stage.width, "toffolis"))


def _applied(gates: Sequence[Gate], states: Array) -> Array:
    for ones, zeros, target in gates:
        states = states ^ target * (states & (ones | zeros) == ones)
    return states


def _moved(matching: Array, gates: Sequence[Gate]) -> Array:
    """The matching of the states' images."""
    images, moved = _applied(gates, np.arange(len(matching))), np.empty_like(matching)
    moved[images] = images[matching]
    return moved


def _attempts(problem: Problem, round: int) -> int:
    """It spends CNOTs freely, so it serves one objective alone. On few wires other methods do better."""
    is_worth_it = problem.objective == "toffolis" and problem.width >= _MIN_WINNING_WIDTH
    return is_worth_it * (round if problem.width <= _MAX_QUICK_WIDTH else round - 1)


def _refusal(problem: Problem) -> str | None:
    table = problem.table
    is_whole = problem.in_place and table.num_inputs == table.num_outputs == problem.width and not any(table.blanks)
    if is_whole and _MIN_WIDTH <= problem.width <= _MAX_WIDTH:
        return None
    return f"it takes only permutations of {_MIN_WIDTH} to {_MAX_WIDTH} wires, with preserve=0 and no don't-cares"


METHOD = Method(run, _attempts, _refusal)
