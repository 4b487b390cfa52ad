"""Method "toffoli-classes": few Toffolis for an even permutation of four wires, with CNOTs free.

Up to CNOTs and Xs at its end, a circuit is the span of its four columns, and one more Toffoli leads to
105 other spans. Searching two steps from each end finds any circuit of four Toffolis; round 2 finds five.

The PRESENT S-box:

>>> from pennylane_tsaikuo import tsaikuo_oracle
>>> sbox = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
>>> tsaikuo_oracle(sbox, preserve=0, objective="toffolis", method="toffoli-classes").report.toffolis
4
"""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations, permutations

from ...bits.columns import all_rows, variable
from ...bits.linear import dependencies
from ...circuits.circuit import Gate
from ...circuits.simulator import EveryState
from ..peephole import affine_gates, simplify
from ..problem import Attempt, Candidate, Method, Problem
from . import young

Span = tuple[int, ...]
Move = tuple[tuple[tuple[int, int], ...], int, int, int]
"""CNOTs as (control, target), then a Toffoli's two controls and its target."""

_WIDTH = 4
_TRUE = all_rows(_WIDTH)
_IDENTITY = [variable(bit, _WIDTH) for bit in range(_WIDTH)]


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """Circuits in place on four wires. An embedding is first completed by the Young method."""
    start = young.run(problem, attempt._replace(round=0))[0].gates
    goal = EveryState(_WIDTH).run(start).wires
    is_odd = sum(gate.controls.bit_count() == _WIDTH - 1 for gate in start) % 2
    route = None if is_odd else _route(_span(goal), deep=attempt.round > 1)
    if route is None:
        return [Candidate(start)]
    gates: list[Gate] = []
    columns = list(_IDENTITY)
    for span in route:
        cnots, first, second, target = move = next(move for move in _moves() if _span(_after(columns, move)) == span)
        gates += [Gate(1 << control, 0, 1 << changed) for control, changed in cnots]
        gates.append(Gate(1 << first | 1 << second, 0, 1 << target))
        columns = _after(columns, move)
    recipes = [next(dependencies([*columns, _TRUE, column])) for column in goal]
    constant = sum((recipe >> _WIDTH & 1) << wire for wire, recipe in enumerate(recipes))
    return [Candidate(simplify(gates + affine_gates([recipe % (1 << _WIDTH) for recipe in recipes], constant)))]


def _span(columns: Iterable[int]) -> Span:
    """The reduced echelon basis, with constants left out."""
    basis: list[int] = []
    for column in columns:
        column ^= _TRUE * (column & 1)
        for row in basis:
            column = min(column, column ^ row)
        basis = [min(row, row ^ column) for row in basis] + [column]
    return tuple(sorted(basis))


def _after(columns: Sequence[int], move: Move) -> list[int]:
    cnots, first, second, target = move
    result = list(columns)
    for control, changed in cnots:
        result[changed] ^= result[control]
    result[target] ^= result[first] & result[second]
    return result


@cache
def _moves() -> list[Move]:
    """One move to each neighbouring span, with as few CNOTs as can be."""
    wires = range(_WIDTH)
    found: dict[Span, Move] = {}
    prefixes: list[tuple[tuple[int, int], ...]] = [()]
    while len(found) < 105:
        for cnots in prefixes:
            for first, second in combinations(wires, 2):
                for target in set(wires) - {first, second}:
                    found.setdefault(
                        _span(_after(_IDENTITY, (cnots, first, second, target))), (cnots, first, second, target)
                    )
        prefixes = [(*move[0], cnot) for move in found.values() for cnot in permutations(wires, 2)]
        prefixes += [(cnot, *move[0]) for move in found.values() for cnot in permutations(wires, 2)]
    return list(found.values())


def _routes(start: Span) -> dict[Span, list[Span]]:
    """The way to each span within two Toffolis, nearest first."""
    routes = {start: [start]}
    for _ in range(2):
        for span, route in list(routes.items()):
            for move in _moves():
                reached = _span(_after(span, move))
                routes.setdefault(reached, [*route, reached])
    return routes


def _route(goal: Span, deep: bool) -> list[Span] | None:
    forward, backward = _routes(_span(_IDENTITY)), _routes(goal)
    if met := [forward[span][1:] + backward[span][-2::-1] for span in backward if span in forward]:
        return min(met, key=len)
    for span in backward if deep else ():
        for move in _moves():
            if (reached := _span(_after(span, move))) in forward:
                return forward[reached][1:] + backward[span][::-1]
    return None


def _refusal(problem: Problem) -> str | None:
    return young.METHOD.refusal(problem) or (None if problem.width == _WIDTH else f"it takes {_WIDTH} wires")


METHOD = Method(run, lambda problem, round: int(problem.objective == "toffolis" and round <= 2), _refusal)
