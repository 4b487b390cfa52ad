"""Ways to make one small table from others with few ANDs.

A recipe is a list of ANDs and a result, each part an XOR given as a mask: bit 0 is the constant 1, then come the
given tables, and then the ANDs so far. The majority of three tables is one AND of two XORs, XORed with a third:

>>> a, b, c = 0b10101010, 0b11001100, 0b11110000
>>> [f"{mask:05b}" for mask in cheapest_recipe(a & b | a & c | b & c, (a, b, c), (0, 1, 2), 3, 1)]
['00110', '01010', '10010']
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations

from ...bits.columns import algebraic_normal_form, all_rows, bits_of, cofactors, mask_of, variable

Recipe = tuple[int, ...]
"""The two factors of each AND in turn, and last the result."""

# An AND costs as much as three XORs in CNOTs, and all the T gates.
AND_WORTH = 6
_MAX_FACTORS = 10
_MAX_UNATE = 16


def worth_of(recipe: Recipe) -> int:
    """Its ANDs and XORs."""
    return AND_WORTH * (len(recipe) // 2) + sum(max((mask >> 1).bit_count() - 1, 0) for mask in recipe)


@lru_cache(maxsize=1 << 15)
def cheapest_recipe(
    goal: int, tables: tuple[int, ...], leaves: tuple[int, ...], width: int, most: int
) -> Recipe | None:
    """With at most `most` ANDs. The likeliest tables come first, and `leaves[k]` is the place of variable k."""
    one, shift = all_rows(width), len(tables) + 1
    if same := [2 << place | (table != goal) for place, table in enumerate(tables) if table in (goal, goal ^ one)]:
        return (same[0],)
    span = _Span(shift)
    span.add(one << shift | 1)
    basis = [place for place, table in enumerate(tables) if span.add(table << shift | 2 << place)]
    if not (rest := span.reduced(goal << shift)) >> shift:
        return (rest,)
    found = list(_plain_ands(goal, tables, one, most)) if most else []
    if most and not any(len(recipe) == 3 for recipe in found):
        found += _one_product(span, rest, [(place, tables[place]) for place in basis[:_MAX_FACTORS]], shift)
    if most > 1 and not any(len(recipe) == 3 for recipe in found) and (chain := _chain(goal, width, most)):
        places = [0, *(place + 1 for place in leaves), *range(shift, shift + most)]
        found.append(tuple(mask_of(places[bit] for bit in bits_of(mask)) for mask in chain))
    return min(found, key=worth_of, default=None)


class _Span:
    """The XORs of some tables. A vector carries, in its low bits, which tables it is made of."""

    def __init__(self, tag_bits: int) -> None:
        self._shift, self._pivots = tag_bits, 0
        self._rows: dict[int, int] = {}

    def reduced(self, vector: int) -> int:
        while hit := vector & self._pivots:
            vector ^= self._rows[hit.bit_length()]
        return vector

    def add(self, vector: int) -> bool:
        """Whether it was new."""
        if is_new := (top := (vector := self.reduced(vector)).bit_length()) > self._shift:
            self._rows[top] = vector
            self._pivots |= 1 << top - 1
        return is_new


def _plain_ands(goal: int, tables: Sequence[int], one: int, most: int) -> Iterator[Recipe]:
    """ab, abc or a(b or c), with any of them negated (Mishchenko and Brayton 2006)."""
    literals = [(2 << place | side, table ^ one * side) for place, table in enumerate(tables) for side in (0, 1)]
    first_and = 2 << len(tables)
    for negated in (0, 1):
        wanted = goal ^ one * negated
        covering = [literal for literal in literals if not wanted & ~literal[1]][:_MAX_UNATE]
        for (a, x), (b, y) in combinations(covering, 2):
            if x & y == wanted:
                yield a, b, first_and | negated
                return
        if most < 2:
            continue
        for (a, x), (b, y), (c, z) in combinations(covering, 3):
            if x & y & z == wanted:
                yield a, b, first_and, c, 2 * first_and | negated
                break
        for a, x in covering:
            inside = [(b, y) for b, y in literals if not x & y & ~wanted][:_MAX_UNATE]
            pair = next(((b, c) for (b, y), (c, z) in combinations(inside, 2) if x & (y | z) == wanted), None)
            if pair:
                yield pair[0] ^ 1, pair[1] ^ 1, first_and | 1, a, 2 * first_and | negated
                break


def _one_product(span: _Span, goal: int, factors: list[tuple[int, int]], shift: int) -> Iterator[Recipe]:
    """goal = AB ^ C. A is one factor or the XOR of two, and B and C are then solved for."""
    products = [[0] * len(factors) for _ in factors]
    whole = _Span(shift)
    for i, (_, first) in enumerate(factors):
        products[i][i] = span.reduced(first << shift)
        for j in range(i):
            products[i][j] = products[j][i] = span.reduced((first & factors[j][1]) << shift)
            whole.add(products[i][j])
    if whole.reduced(goal) >> shift:
        return
    for chosen in (*combinations(range(len(factors)), 1), *combinations(range(len(factors)), 2)):
        row = products[chosen[0]] if len(chosen) == 1 else [a ^ b for a, b in zip(*(products[i] for i in chosen))]
        multiples = _Span(2 * shift)
        for (place, _), product in zip(factors, row):
            multiples.add(product << shift | 2 << place)
        if not (rest := multiples.reduced(goal << shift)) >> 2 * shift:
            first, second, plain = sum(2 << factors[i][0] for i in chosen), rest & (1 << shift) - 1, rest >> shift
            # a ^ ab is a and not b.
            for a, b, c in (
                (first, second, plain),
                (first, second ^ 1, plain ^ first),
                (first ^ 1, second, plain ^ second),
            ):
                yield a, b, c | 1 << shift


@lru_cache(maxsize=1 << 15)
def _chain(goal: int, width: int, most: int) -> Recipe | None:
    """Over the variables alone: goal = L ^ A * rest, where it is the affine L wherever the affine A is 0.

    Carries, comparisons and priorities are chains of this kind, with one AND for each stage.
    """
    if (affine := _affine(goal, width)) is not None:
        return (affine,)
    read = [bit for bit in range(width) if len(set(cofactors(goal, bit, width))) > 1] if most else []
    for bit, other in [*((bit, None) for bit in read), *combinations(read, 2)]:
        low, high = (half | half << (1 << bit) for half in cofactors(goal, bit, width))
        follows = 0 if other is None else (low ^ high) & variable(other, width)
        halves = low ^ follows, high ^ follows
        for side in (0, 1):
            if (plain := _affine(halves[side], width)) is not None:
                rest = _chain(halves[0] ^ halves[1], width, most - 1)
                factor = 2 << bit | (0 if other is None else 2 << other) | side
                return rest and (*rest, factor, plain | 2 << width + len(rest) // 2)
    return None


def _affine(column: int, width: int) -> int | None:
    monomials = algebraic_normal_form(column, width)
    if monomials & ~_linear_monomials(width):
        return None
    return monomials & 1 | sum((monomials >> (1 << bit) & 1) << bit + 1 for bit in range(width))


@cache
def _linear_monomials(width: int) -> int:
    return 1 | mask_of(1 << bit for bit in range(width))
