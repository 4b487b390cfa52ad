"""A table that trades wires for Toffolis.

Action: each target ^= its column's entry on the row that the address spells. No garbage.
Cost, for k address bits and b columns: with no wire to spare but k - 1, one AND for each product of address bits,
2^k - k - 1 at most (Babbush et al. 2018). With all products of the h low bits on wires, any function of those is a
parity, and a column is a sum of such parities times products of the others. Two such terms are one Toffoli, since
m.f + n.g = (m + g)(n + f) + m.n + f.g (Boyar, Peralta and Pochuev 2000). That is 2^h + 2^(k - h) + b.2^(k - h - 1).

>>> [price_of(10, 16, free)[0].toffolis for free in (9, 64, 128)]
[1013, 196, 188]
"""

from collections.abc import Callable, Sequence
from functools import cache

from ...bits.columns import algebraic_normal_form, all_rows, bits_of
from ..parities import ONE, Parity, on
from .bench import Bench, Price

_MAX_HELD_BITS = 12


@cache
def price_of(address: int, columns: int, free: int) -> tuple[Price, int]:
    """At most, with the best number of low bits whose products are held."""
    gates, levels = columns << address >> 1, max(address - 1, 0)
    # A product without a wire is a longer gate, on one column, with CNOTs to the others before and after.
    lacking = max(levels - free, 0)
    ands = (1 << address) - address - 1
    found = [(Price(ands * (1 + 2 * lacking), gates * (1 + bool(lacking)) + 2 * ands, levels - lacking), 0)]
    for held in range(2, min(address, _MAX_HELD_BITS + 1)):
        rest = address - held
        wires = (1 << held) - held - 1 + rest - 1
        ands = (1 << held) - held - 1 + (1 << rest) - rest - 1
        if wires <= free:
            found.append((Price(ands + (columns << rest - 1), 2 * gates + 2 * ands, wires), held))
    return min(found, key=lambda pair: pair[0].toffolis + pair[0].gates / 2000)


def look_up(
    bench: Bench, targets: Sequence[int], address: Sequence[Parity], columns: Callable[[], Sequence[int]]
) -> None:
    """Bit i of the row is `address[i]`. The columns are asked for only if the gates are."""
    price, held = price_of(len(address), len(targets), bench.free)
    if bench.is_sketch:
        bench.pay(*price)
        bench.write(targets)
        return
    forms = [algebraic_normal_form(column, len(address)) for column in columns()]
    if held:
        _with_held_products(bench, targets, address, forms, held)
    else:
        _each_product(bench, [], address, forms, lambda factors, forms: _onto(bench, targets, factors, forms), 0)


Visit = Callable[[list[Parity], list[int]], None]


def _each_product(
    bench: Bench, factors: list[Parity], bits: Sequence[Parity], forms: list[int], visit: Visit, low: int
) -> None:
    """Visits each product of the bits from `low` up that the polynomials have, with what multiplies it."""
    if any(parts := [form & all_rows(low) for form in forms]):
        visit(factors, parts)
    for top in range(low, len(bits)):
        if not any(parts := [form >> (1 << top) & all_rows(top) for form in forms]):
            continue
        if factors and bench.free and sum(parts) > 1:
            with bench.within(lambda top=top: bench.product([*factors, bits[top]])) as product:  # type: ignore[misc]
                _each_product(bench, [product], bits[:top], parts, visit, low)
        else:
            _each_product(bench, [*factors, bits[top]], bits[:top], parts, visit, low)


def _onto(bench: Bench, targets: Sequence[int], factors: list[Parity], chosen: list[int]) -> None:
    xor_product(bench, [target for target, is_chosen in zip(targets, chosen) if is_chosen], factors)


def xor_product(bench: Bench, targets: Sequence[int], factors: Sequence[Parity]) -> None:
    """XORs one AND onto several wires, with one Toffoli and no free wire."""
    if len(factors) < 2:
        for target in targets:
            bench.add_into(target, factors[0] if factors else ONE)
        return
    first, *others = targets
    copies = [] if first in bench.zero else others
    for target in copies:
        bench.add_into(target, on(first))
    bench.flip(first, factors)
    for target in others:
        bench.add_into(target, on(first))


def _with_held_products(
    bench: Bench, targets: Sequence[int], address: Sequence[Parity], forms: list[int], held: int
) -> None:
    """The product m of higher bits goes with n, which is m times the lowest of them."""
    size, products, left = 1 << held, {0: ONE}, [0] * len(targets)

    def hold() -> None:
        for mask in range(1, size):
            top = mask.bit_length() - 1
            rest = mask ^ 1 << top
            products[mask] = bench.product([products[rest], address[top]]) if rest else address[top]

    def parity(form: int) -> Parity:
        wires, negated = set[int](), 0
        for mask in bits_of(form):
            wires ^= products[mask].wires
            negated ^= products[mask].negated
        return Parity(frozenset(wires), negated)

    def visit(factors: list[Parity], parts: list[int]) -> None:
        halves = [(part & all_rows(held), part >> size) for part in parts]
        if not factors:
            for index, (target, (low, high)) in enumerate(zip(targets, halves)):
                left[index] ^= low
                bench.flip(target, [address[held], parity(high)])
            return
        with bench.within(lambda: _pair(bench, factors, address[held])) as (first, second):
            for index, (target, (low, high)) in enumerate(zip(targets, halves)):
                if low and high:
                    bench.flip(target, [first.plus(parity(high)), second.plus(parity(low))])
                    bench.add_into(target, second)
                    left[index] ^= _times(low, high, held)
                elif low or high:
                    bench.flip(target, [first if low else second, parity(low or high)])

    with bench.within(hold):
        _each_product(bench, [], address, forms, visit, held + 1)
        for target, form in zip(targets, left):
            bench.add_into(target, parity(form))


def _pair(bench: Bench, factors: list[Parity], bit: Parity) -> tuple[Parity, Parity]:
    first = factors[0] if len(factors) == 1 else bench.product(factors)
    return first, bench.product([first, bit])


def _times(first: int, second: int, width: int) -> int:
    """The product of two polynomials."""
    return algebraic_normal_form(algebraic_normal_form(first, width) & algebraic_normal_form(second, width), width)
