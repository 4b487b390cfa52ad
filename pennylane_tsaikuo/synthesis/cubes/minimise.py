"""A short ESOP for one function: completion, expansion in some order of the variables, then rewriting."""

import random
from collections.abc import Sequence

from ...bits.columns import all_rows, bits_of, reorder, scatter
from ...bits.cubes import Cube, cover
from .completion import complete
from .kronecker import expand, sizes
from .rewriting import Esop

MAX_REWRITTEN = 1500
_MAX_REORDERED_WIDTH = 16


def minimise(
    column: int, care: int, width: int, weights: Sequence[float], rng: random.Random, steps: int
) -> list[Cube]:
    """Cubes whose XOR equals `column` on the `care` rows, after about `steps` rewrites for each."""
    cubes = _in_best_order(complete(column, care, width, rng, 3 if width <= 12 else 0), width, rng)
    if len(cubes) > 4 * MAX_REWRITTEN:
        return cubes
    esop = Esop(((cube, 1) for cube in cubes), (1 << width) - 1, weights)
    if len(esop.terms) <= MAX_REWRITTEN:
        for _ in range(2):
            esop.anneal(affordable(steps, len(esop.terms)) // 2, rng)
            if care != all_rows(width) and width <= _MAX_REORDERED_WIDTH:
                _use_blanks(esop, care, width)
    return list(esop.terms)


def affordable(steps: int, terms: int) -> int:
    """`steps` for each term, but fewer on a long ESOP, where a step takes longer."""
    return min(steps * terms, steps * 6000 // (60 + terms))


def _in_best_order(column: int, width: int, rng: random.Random) -> list[Cube]:
    """Hill climbing on the order of expansion: one variable at a time moves to another place."""
    if not 4 < width <= _MAX_REORDERED_WIDTH:
        return expand(column, width)
    order = list(range(width))
    for _ in range(width - 4 if width <= 13 else 4):
        orders = [order]
        for _ in range(8 if width <= 13 else 3):
            other = list(order)
            other.insert(rng.randrange(width), other.pop(rng.randrange(width)))
            orders.append(other)
        cubes, literals = sizes([reorder(column, other) for other in orders], width)
        order = orders[int((cubes + literals).argmin())]
    return [(scatter(ones, order), scatter(zeros, order)) for ones, zeros in expand(reorder(column, order), width)]


def _use_blanks(esop: Esop, care: int, width: int) -> None:
    """A cube of don't-cares is free to add: it may cancel a cube, or double one and so shorten it."""
    for ones, zeros in list(esop.terms):
        for bit in [0, *(1 << bit for bit in bits_of(ones | zeros))]:
            beside = ones ^ bit, zeros ^ bit
            if (ones, zeros) in esop.terms and not cover([beside], width) & care:
                esop.try_adding([(beside, 1)])
