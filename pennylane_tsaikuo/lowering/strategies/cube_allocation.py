"""Chooses, for a whole stage, which cubes share one parity network and which are factored.

A network costs about one CNOT for each of up to 2^k parities on k wires, however many cubes there are. Factoring
is linear in the literals. So short cubes are pooled, and long ones are not. For ab ^ ac ^ bc onto wire 3,
up to a phase:

>>> count_cnots(lower_flip([(0b011, 0), (0b101, 0), (0b110, 0)], 3, Planner(4, coarse=False)))
6
"""

import math
from collections.abc import Iterator, Sequence

from ...bits.columns import bits_of
from ...bits.cubes import Cube, length
from ...circuits.elementary import Ops, count_cnots
from ...limits import MAX_LOWERED_CNOTS, check_cnot_count
from ..controls.cube_factoring import CNOTS_PER_PARITY, Planner
from ..diagonals.parity_networks import Terms, add_terms, costly, flip_network, network
from ..diagonals.phase_polynomials import Polynomial, polynomials, summed_terms

# Factoring seldom saves more than this share, so beyond it a dense stage is not planned at all.
_BEST_FACTORING = 0.4
# The prices of a parity under which cubes are shared out: a dense network, a usual one and a sparse one.
_PARITY_PRICES = (0.9, CNOTS_PER_PARITY, 1.7)
# A stage is split into pooled and factored cubes only up to these sizes.
_MAX_POOLED_LENGTH = 5
_MAX_SPLIT_CUBES = 400
_MAX_SPARSIFIED_CUBES = 16


def lower_flip(cubes: Sequence[Cube], target: int, planner: Planner) -> Ops:
    """A flip of `target` by the XOR of the cubes."""
    hub = 1 << target
    best: Ops | None = None
    ways = list(_ways(cubes, hub, planner, "flip"))
    floors = [_parities(way.terms, hub) + _least(way.rest, hub, "flip", planner) for way in ways]
    for floor, way in sorted(zip(floors, ways), key=lambda pair: pair[0]):
        if best is not None and floor >= count_cnots(best):
            break
        rest = planner.plan("flip", way.rest)
        if best is None or rest.cnots + _parities(way.terms, hub) - 1 < count_cnots(best):
            check_cnot_count(int(rest.cnots))
            ops = (flip_network(way.terms, target) if way.terms else []) + rest.build(target)
            best = ops if best is None else min(best, ops, key=count_cnots)
    return best or []


def lower_signs(cubes: Sequence[Cube], hubs: int, planner: Planner) -> tuple[Terms, Ops, Ops]:
    """The sign of the XOR of the cubes: terms, their network, and the gates for the remaining cubes.

    `hubs` are wires of which a cube holds at most one, and positive, as the targets of an XOR oracle are.
    """
    groups: dict[int, list[Cube]] = {}
    for ones, zeros in cubes:
        hub = next((1 << wire for wire in bits_of(ones & hubs)), 0)
        groups.setdefault(hub, []).append((ones ^ hub, zeros))
    choices = {hub: list(_ways(group, hub, planner, "sign")) for hub, group in groups.items()}
    mixes = {
        tuple(_choose(ways, hub, planner, weight, len(groups)) for hub, ways in choices.items())
        for weight in _PARITY_PRICES
    }
    plans = []
    for mix in sorted(mixes):
        terms: Terms = {}
        rest: list[Cube] = []
        for (hub, ways), index in zip(choices.items(), mix):
            add_terms(terms, ways[index].terms)
            rest += [(ones | hub, zeros) for ones, zeros in ways[index].rest]
        plan = planner.plan("sign", rest)
        plans.append((len(costly(terms)) + plan.cnots, terms, plan))
    plans.sort(key=lambda entry: entry[0])
    check_cnot_count(int(plans[0][0]))
    best: tuple[Terms, Ops, Ops] = {}, [], []
    least = math.inf
    for floor, terms, plan in plans:
        if floor < least:
            pooled, factored = network(terms), plan.build(0)
            if (cnots := count_cnots(pooled + factored)) < least:
                best, least = (terms, pooled, factored), cnots
    return best


def _ways(cubes: Sequence[Cube], hub: int, planner: Planner, kind: str) -> Iterator[Polynomial]:
    """No cube in the network; then all cubes up to each length."""
    yield Polynomial({}, tuple(cubes))
    lengths = sorted(set(map(length, cubes)))
    if planner.coarse:
        short = [cube for cube in cubes if length(cube) + bool(hub) <= 3]
        yield Polynomial(summed_terms(short, hub), tuple(cube for cube in cubes if length(cube) + bool(hub) > 3))
        return
    for limit in reversed(lengths):
        short = [cube for cube in cubes if length(cube) <= limit]
        long = tuple(cube for cube in cubes if length(cube) > limit)
        if long and (limit > _MAX_POOLED_LENGTH or limit + bool(hub) < 2 or len(cubes) > _MAX_SPLIT_CUBES):
            continue
        most = min(planner.unfactored(kind, _with_hub(short, hub, kind)) + 2, MAX_LOWERED_CNOTS)
        for way in polynomials(short, hub, not long or len(cubes) <= _MAX_SPARSIFIED_CUBES, most):
            yield Polynomial(way.terms, way.rest + long)


def _with_hub(cubes: Sequence[Cube], hub: int, kind: str) -> Sequence[Cube]:
    return [(ones | hub, zeros) for ones, zeros in cubes] if kind == "sign" and hub else cubes


def _parities(terms: Terms, hub: int) -> int:
    return sum(parity & hub == hub for parity in costly(terms))


def _least(cubes: Sequence[Cube], hub: int, kind: str, planner: Planner) -> float:
    """Less than factoring the cubes will cost, in all likelihood."""
    return planner.unfactored(kind, _with_hub(cubes, hub, kind)) * (_BEST_FACTORING if len(cubes) > 1 else 1)


def _choose(ways: list[Polynomial], hub: int, planner: Planner, weight: float, groups: int) -> int:
    """The best way if a parity costs `weight`. Parities without the hub are shared with other groups."""
    pooled = []
    for way in ways:
        own = _parities(way.terms, hub)
        pooled.append(weight * (own + (len(costly(way.terms)) - own) / math.sqrt(groups)))
    floors = [cnots + _least(way.rest, hub, "sign", planner) for cnots, way in zip(pooled, ways)]
    best = math.inf, 0
    for index in sorted(range(len(ways)), key=floors.__getitem__):
        if floors[index] < best[0]:
            rest = planner.plan("sign", _with_hub(ways[index].rest, hub, "sign"))
            best = min(best, (pooled[index] + rest.cnots, index))
    return best[1]
