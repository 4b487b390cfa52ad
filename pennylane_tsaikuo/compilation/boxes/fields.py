"""A table that is inversion in a field of 256 elements, between two affine maps, in 32 ANDs.

AES, SM4, Camellia and ARIA all have such S-boxes. The field is read from the table itself. The point that inversion
takes for 0 is in the one fourfold solution of every difference, and Hua's identity then gives products:
x + (1/x + 1/(1/y + x))^-1 = xxy. Over the subfield of 16 elements, 1/x is x^16 / x^17. The norm x^17 takes one product
there, of 9 ANDs, its inverse 5, and the result two more products (Canright 2005; Boyar and Peralta 2010).

>>> inversion_recipe(tuple(variable(bit, 8) for bit in range(8)), 8) is None
True
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce

from ...bits.columns import mask_of, unpack_bits, variable
from ...bits.linear import Span, combine
from ...logic.nodes import look_up, on_columns
from .recipes import Recipe, is_recipe, searched_recipe

_WIDTH, _SIZE = 8, 256

Times = Callable[[int, int], int]


@lru_cache(maxsize=256)
def inversion_recipe(columns: tuple[int, ...], width: int, is_shallow: bool = False) -> Recipe | None:
    """None for any other table. The shallow one has 37 ANDs, in four layers."""
    values = unpack_bits(columns, 1 << width).tolist() if len(columns) == width == _WIDTH else []
    if len(set(values)) < _SIZE or (zero := _origin(values)) is None:
        return None
    powers = _powers(_multiplication([values[x ^ zero] ^ values[zero] for x in range(_SIZE)]))
    recipe = _by_subfield(powers, zero, is_shallow) if powers else None
    return recipe if recipe and is_recipe(recipe, columns, width) else None


def _origin(values: Sequence[int]) -> int | None:
    common = set(range(_SIZE))
    for step in (1, 2, 4, 8):
        changes = [values[x] ^ values[x ^ step] for x in range(_SIZE)]
        [(change, _)] = Counter(changes).most_common(1)
        common &= {x for x in range(_SIZE) if changes[x] == change}
    return common.pop() if len(common) == 1 else None


def _multiplication(values: Sequence[int]) -> Times:
    """xxy, for a table that is inversion between two linear maps. Any input but 0 can be the field's 1."""
    back = {value: x for x, value in enumerate(values)}

    def sandwich(x: int, value: int) -> int:
        return x if back[value] == x else x ^ back[values[x] ^ values[back[value] ^ x]]

    as_value = {sandwich(1, value): value for value in range(1, _SIZE)}
    return lambda x, y: sandwich(x, as_value.get(y, 0))


def _powers(times_square: Times) -> list[int] | None:
    """All the powers of some element, in order. It is a square, as every element is."""
    for root in range(2, 40):
        powers = [1]
        while len(powers) < _SIZE - 1:
            powers.append(times_square(root, powers[-1]))
        if set(powers) == set(range(1, _SIZE)):
            return powers
    return None


def _by_subfield(powers: list[int], zero: int, is_shallow: bool) -> Recipe | None:
    logs = {x: place for place, x in enumerate(powers)}

    def raised(x: int, exponent: int, shift: int = 0) -> int:
        return x and powers[(logs[x] * exponent + shift) % (_SIZE - 1)]

    def column(function: Callable[[int], int], elements: Sequence[int]) -> int:
        return mask_of(row for row, x in enumerate(elements) if function(x))

    def karatsuba(elements: Sequence[int]) -> list[int]:
        """Nine parities of the subfield: three for each of three lines over the field of four."""
        shifts = [17 * (line + 5 * turn) for line in range(3) for turn in range(3)]
        sub = powers[::17]
        traces = [
            {x: reduce(int.__xor__, (raised(raised(x, 1, shift), 1 << k) for k in range(4))) for x in sub}
            for shift in shifts
        ]
        return [column(lambda x, trace=trace: trace.get(x, 0), elements) for trace in traces]  # type: ignore[misc]

    inputs = [row ^ zero for row in range(_SIZE)]
    halves = [karatsuba([(y := raised(x, 1, shift)) ^ raised(y, 16) for x in inputs]) for shift in (0, 1)]
    norms, basis = [raised(x, 17) for x in inputs], Span()
    for place in range(4):
        basis.add(powers[17 * place], 1 << place)
    subfield = [combine(powers[:68:17], code) for code in range(16)]
    inverse = tuple(column(lambda x, k=k: basis.reduced(raised(x, -1))[1] >> k & 1, subfield) for k in range(4))  # type: ignore[misc]
    if (small := every_product(4, 3) if is_shallow else searched_recipe(inverse, 4)) is None:
        return None
    bits = [column(lambda x, k=k: basis.reduced(x)[1] >> k & 1, norms) for k in range(4)]  # type: ignore[misc]
    inner = [tuple(look_up(bits, pair, on_columns(_SIZE))) for pair in small]
    scales = karatsuba([raised(norm, -1) for norm in norms])
    return (*zip(*halves), *inner, *(pair for half in halves for pair in zip(scales, half)))


def every_product(width: int, most: int) -> Recipe:
    """Each product of up to `most` inputs, as the AND of its two halves."""

    def product(places: Sequence[int]) -> int:
        return reduce(int.__and__, (variable(place, width) for place in places))

    monomials = ([k for k in range(width) if mask >> k & 1] for mask in sorted(range(1 << width), key=int.bit_count))
    return tuple(
        (product(places[: len(places) // 2]), product(places[len(places) // 2 :]))
        for places in monomials
        if 2 <= len(places) <= most
    )
