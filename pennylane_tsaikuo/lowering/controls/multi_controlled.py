"""One gate with k positive controls, by dynamic programming over the identities.

Each function returns the cheapest `Recipe` for k controls and some spare wires, which are borrowed in
any state. With `coarse`, every angle is a multiple of pi/4, and a gate that has no such circuit costs
infinity. The ladders follow Maslov (2016).

`commutators.py` defines a flip, a turn and a sign. CNOTs for 2, 3 and 4 controls and no spare wire, up to a phase
and then exactly:

>>> [flip(k, 0, False).cnots for k in (2, 3, 4)], [sign(k + 1, 0, False).cnots for k in (2, 3, 4)]
([3, 6, 10], [6, 14, 28])
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

from ...circuits.elementary import GLOBAL, Ops, cz, inverse, within
from .commutators import commutator, flip_of_product, turn_of_product
from .conditionally_clean import fold, on_folded

Wires = Sequence[int]

# Past this many controls only the constructions of linear cost are weighed.
_SEARCHED = 24


class Recipe(NamedTuple):
    """A cost, and the function that builds the gates on given wires."""

    cnots: float
    build: Callable[..., Ops]


def _cheapest(recipes: list[Recipe]) -> Recipe:
    return min(recipes, key=lambda recipe: recipe.cnots, default=Recipe(math.inf, list))


@cache
def flip(k: int, spare: int, coarse: bool) -> Recipe:
    """`build(controls, target, spare)` is a flip."""
    if k <= 1:
        return Recipe(k, lambda c, target, _: [("cx", target, c[0]) if c else ("x", target, 0)])
    if spare > k:
        return flip(k, k, coarse)

    def product(a: int) -> Recipe:
        outer, inner = flip(a, spare + k - a, coarse), turn(k - a, spare + a, coarse)
        return Recipe(
            2 * outer.cnots + inner.cnots,
            lambda c, t, s: flip_of_product(
                outer.build(c[:a], t, [*s, *c[a:]]), inner.build(c[a:], t, [*s, *c[:a]]), t
            ),
        )

    return _cheapest([product(a) for a in range(1, min(k, 4))])


@cache
def _ladder(k: int, spare: int, coarse: bool) -> Recipe:
    """A flip that may leave the spare wires scrambled, at 4 CNOTs a control."""
    if k > _SEARCHED + 2 * spare:
        return _cheapest([])
    if spare > k:
        return _ladder(k, k, coarse)

    def rung(a: int) -> Recipe:
        outer, rest = flip(a, 0, coarse), _ladder(k - a, spare - 1, coarse)

        def build(c: Wires, t: int, s: Wires) -> Ops:
            toggle = [*cz(s[0], t), *rest.build(c[a:], s[0], s[1:]), *cz(s[0], t)]
            return flip_of_product(outer.build(c[:a], t, []), toggle, t)

        return Recipe(2 * outer.cnots + 2 + rest.cnots, build)

    plain = [flip(k, spare, coarse)] if k <= _SEARCHED else []
    return _cheapest(plain + [rung(a) for a in (2, 1) if spare and k > 3])


@cache
def turn(k: int, spare: int, coarse: bool) -> Recipe:
    """`build(controls, target, spare)` is a turn."""
    if spare > k:
        return turn(k, k, coarse)
    exact, rotated = sign(k + 1, spare, coarse), rotation(k, spare, 2 if coarse else None)
    recipes = [
        Recipe(exact.cnots, lambda c, t, s: exact.build([*c, t], s)),
        Recipe(rotated.cnots, partial(rotated.build, angle=1.0, kind="p")),
    ]
    return _cheapest([*recipes, coarse_half_turn(k, spare)] if coarse and k > 2 else recipes)


@cache
def coarse_half_turn(k: int, spare: int) -> Recipe:
    """`build(controls, target, spare)` is exactly a controlled RZ(-pi) in Clifford+T, for k of 2 or more."""

    def product(a: int) -> Recipe:
        first, second = turn(a, spare + k - a, True), turn(k - a, spare + a, True)
        return Recipe(
            2 * first.cnots + 2 * second.cnots,
            lambda c, t, s: turn_of_product(
                first.build(c[:a], t, [*s, *c[a:]]), second.build(c[a:], t, [*s, *c[:a]]), t
            ),
        )

    return _cheapest([product(a) for a in (range(1, k // 2 + 1) if k <= _SEARCHED else [k // 2])])


@cache
def rotation(k: int, spare: int, halvings: int | None) -> Recipe:
    """`build(controls, target, spare, angle, kind)` is exactly a controlled RZ(angle).

    `halvings` is how often the angle may still be halved; None is without limit.
    """
    if spare > k:
        return rotation(k, k, halvings)
    coarse = halvings is not None
    recipes = [Recipe(2**k if k else 0, _gray_rotation)] if k <= (3 if halvings is None else halvings) else []
    if halvings == 0:
        return _cheapest(recipes)
    left = None if halvings is None else halvings - 1

    def product(a: int, scrambles: bool) -> Recipe:
        outer = _ladder(a, spare, coarse) if scrambles else flip(a, spare + k - a, coarse)
        inner = rotation(k - a, spare + a, left)

        def build(c: Wires, t: int, s: Wires, angle: float, kind: str) -> Ops:
            flipped = outer.build(c[:a], t, s if scrambles else [*s, *c[a:]])
            return commutator(flipped, inner.build(c[a:], t, [*s, *c[:a]], -angle / 2, kind))

        return Recipe(2 * outer.cnots + 2 * inner.cnots, build)

    recipes += [product(k - b, True) for b in (2, 3) if b < k]
    recipes += [product(a, False) for a in range(1, k) if k <= _SEARCHED]
    if k > 5 and (left is None or left >= 2):
        recipes.append(Recipe(12 * k - 34, _folded_rotation))
    return _cheapest(recipes)


def _gray_rotation(controls: Wires, target: int, spare: Wires, angle: float, kind: str) -> Ops:
    if not controls:
        return [(kind, target, angle), (kind, GLOBAL, -angle / 2)]
    steps = 1 << len(controls)
    ops: Ops = []
    for step in range(1, steps + 1):
        changed = min((step & -step).bit_length(), len(controls)) - 1
        ops += [(kind, target, (angle if step & 1 else -angle) / steps), ("cx", target, controls[changed])]
    return ops


def _folded_rotation(controls: Wires, target: int, spare: Wires, angle: float, kind: str) -> Ops:
    # The two halves cancel unless the first two controls are 1, so there the first is a known wire.
    ands, pair = fold([(wire, 1) for wire in controls[2:]], (controls[0], 1))
    half = on_folded(ands, pair, _gray_rotation([wire for wire, _ in pair], target, [], -angle / 2, kind))
    return commutator(flip(2, 0, True).build(controls[:2], target, []), half)


@cache
def phase(n: int, spare: int) -> Recipe:
    """`build(wires, spare, angle, kind)` is a phase where all n wires are 1. It needs no spare wire.

    Each step takes some wires off the end, and leaves a smaller phase on the others.
    """
    if not n:
        return Recipe(0, lambda wires, spare, angle, kind: [(kind, GLOBAL, angle)])
    if spare > n:
        return phase(n, n)

    def step(m: int) -> Recipe:
        k = n - m
        first, rest = rotation(k, spare, None) if m == 1 else _overflow(k, m, spare), phase(k, spare + m)
        return Recipe(
            first.cnots + rest.cnots,
            lambda w, s, angle, kind: (
                first.build(w[:k], w[k] if m == 1 else w[k:], s, angle, kind)
                + rest.build(w[:k], [*s, *w[k:]], angle / 2**m, kind)
            ),
        )

    return _cheapest([step(m) for m in ((1, *range(3, min(n - 1, 10))) if n <= _SEARCHED else (8, 10, 12))])


def _overflow(k: int, m: int, spare: int) -> Recipe:
    """`build(controls, counter, spare, angle, kind)`: under the controls, angle * ([counter is full] - 1 / 2^m).

    That is counter - (counter + 1) over 2^m, since the sum wraps round only there. A phase in proportion
    to a counter is one gate a wire, and negating the counter's wires reverses it.
    """
    outer = flip(k, spare + m - 1, False)
    carries = [flip(bit, spare + k + m - 1 - bit, False) for bit in range(m)]

    def build(c: Wires, counter: Wires, s: Wires, angle: float, kind: str) -> Ops:
        fan: Ops = [("cx", wire, counter[0]) for wire in counter[1:]]
        negate = within(fan, outer.build(c, counter[0], [*s, *counter[1:]]))
        ramp = commutator(negate, [(kind, wire, -angle * 2.0 ** (bit - m - 1)) for bit, wire in enumerate(counter)])
        increment: Ops = []
        for bit in reversed(range(m)):
            increment += carries[bit].build(counter[:bit], counter[bit], [*s, *c, *counter[bit + 1 :]])
        return ramp + within(increment, inverse(ramp))

    return Recipe(4 * outer.cnots + 8 * (m - 1) + 2 * sum(carry.cnots for carry in carries), build)


@cache
def sign(n: int, spare: int, coarse: bool) -> Recipe:
    """`build(wires, spare)` negates the states where all n wires are 1."""
    if n <= 2:
        return Recipe(n // 2, lambda w, _: cz(*w) if n == 2 else [("p", w[0] if w else GLOBAL, 1.0)])
    if spare > n:
        return sign(n, n, coarse)
    if n == 3 or (not coarse and (n == 4 or not spare)):
        chain = phase(n, spare)
        return Recipe(chain.cnots, partial(chain.build, angle=1.0, kind="p"))
    if not spare:
        return _cheapest([])

    def product(a: int, scrambles: bool) -> Recipe:
        outer = _ladder(a, spare - 1, coarse) if scrambles else flip(a, spare - 1 + n - a, coarse)
        inner = turn(n - a, spare - 1 + a, coarse)

        def build(w: Wires, s: Wires) -> Ops:
            flipped = outer.build(w[:a], s[0], s[1:] if scrambles else [*s[1:], *w[a:]])
            return commutator(flipped, inner.build(w[a:], s[0], [*s[1:], *w[:a]]))

        return Recipe(2 * outer.cnots + 2 * inner.cnots, build)

    full_turn = rotation(n, spare - 1, 3 if coarse else None)
    recipes = [product(n - b, True) for b in (2, 3) if b < n - 1]
    recipes += [product(a, False) for a in range(2, n - 1) if n <= _SEARCHED]
    recipes.append(Recipe(full_turn.cnots, lambda w, s: full_turn.build(w, s[0], s[1:], 2.0, "p")))
    return _cheapest(recipes)
