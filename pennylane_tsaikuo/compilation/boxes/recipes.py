"""Few ANDs for a small table, by linear algebra on its columns.

XORs are free, so what has been computed is a vector space. An AND of two of its members that brings one more XOR of
the outputs into it is never a loss, and for a given first factor the second is a linear problem. Where there is no such
AND, one is spent on nothing, and the one after which most follows is taken (Boyar, Find and Peralta 2019).

>>> from pennylane_tsaikuo import TruthTable
>>> present = TruthTable.from_values([12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2])
>>> len(searched_recipe(present.columns, 4))
4
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import combinations, islice
from operator import xor

from ...bits.columns import all_rows, degree, variable
from ...bits.linear import Span, combine, dependencies

Recipe = tuple[tuple[int, int], ...]
"""The two factors of each AND, as columns. Each is an XOR of 1, the inputs and the earlier ANDs."""

_MAX_WIDTH, _MAX_DEGREE = 5, 3
_MAX_FACTORS, _MAX_SPENT, _MAX_TRIED = 256, 3, 160


def affine_span(width: int) -> Span:
    """The XORs of 1 and the inputs. In a label, bit 0 stands for the 1."""
    span = Span()
    for place, column in enumerate([all_rows(width), *(variable(bit, width) for bit in range(width))]):
        span.add(column, 1 << place)
    return span


def is_recipe(recipe: Recipe, columns: Sequence[int], width: int) -> bool:
    """True if each factor is there when it is needed, and the columns at the end."""
    span = affine_span(width)
    for first, second in recipe:
        if span.reduced(first)[0] or span.reduced(second)[0]:
            return False
        span.add(first & second)
    return not any(span.reduced(column)[0] for column in columns)


@lru_cache(maxsize=1024)
def searched_recipe(columns: tuple[int, ...], width: int) -> Recipe | None:
    """None if the table is too large for the search, or if that finds nothing."""
    if width > _MAX_WIDTH or (width == _MAX_WIDTH and any(degree(column, width) > _MAX_DEGREE for column in columns)):
        return None
    state = _Search(columns, width, [variable(bit, width) for bit in range(width)], ()).closed()
    for _ in range(_MAX_SPENT):
        if not state.missing:
            break
        tried = []
        for first, second in islice(state.products(), _MAX_TRIED):
            tried.append(state.with_product(first, second).closed())
            if not tried[-1].missing:
                break
        state = min(tried, key=lambda other: other.missing)
    return None if state.missing else state.recipe


class _Search:
    """`known` are the inputs, and one column for each AND. `missing` counts the outputs that they do not span."""

    def __init__(self, columns: Sequence[int], width: int, known: list[int], recipe: Recipe) -> None:
        self._columns, self._width, self._known, self.recipe = columns, width, known, recipe
        self._span, self._with_outputs = affine_span(width), affine_span(width)
        for column in known:
            self._span.add(column)
            self._with_outputs.add(column)
        self.missing = sum(map(self._with_outputs.add, columns))

    def with_product(self, first: int, second: int) -> "_Search":
        # An output that it brings stands in its place, so that later factors are short in those.
        brought = (column for column in self._columns if not self._span.reduced(column ^ first & second)[0])
        known = [*self._known, next(brought, first & second)]
        return _Search(self._columns, self._width, known, (*self.recipe, (first, second)))

    def closed(self) -> "_Search":
        state = self
        while state.missing and (found := state._gain()):
            state = state.with_product(*found)
        return state

    def products(self) -> Iterator[tuple[int, int]]:
        seen = set()
        for count, first in enumerate(factors := list(self._factors())):
            for second in factors[:count]:
                if (rest := self._span.remainder(first & second)) and rest not in seen:
                    seen.add(rest)
                    yield first, second

    def _factors(self) -> Iterator[int]:
        sizes = range(1, len(self._known) + 1)
        return islice((reduce(xor, some) for size in sizes for some in combinations(self._known, size)), _MAX_FACTORS)

    def _gain(self) -> tuple[int, int] | None:
        for first in self._factors():
            found = dependencies(self._with_outputs.remainder(first & other) for other in self._known)
            for chosen in sorted(found, key=int.bit_count):
                if self._span.reduced(first & (second := combine(self._known, chosen)))[0]:
                    return first, second
        return None
