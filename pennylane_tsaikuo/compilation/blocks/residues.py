"""Sums modulo a number that is no power of two. A register holds a value below that modulus, on its n bits.

    add_modulo     x += a. Add, subtract the modulus, add it back if that was too much, and clear the flag by
                   comparing (Vedral et al. 1996). 4n Toffolis, or 3n for a constant, on n + 1 free wires.
    write_residue  A weighted sum onto zeros. Each window of w terms is one lookup and one plain addition (Gidney 2019).
                   A short division follows, and the low bits of the same sum clear its quotient (Rines and Chuang
                   2018). About (n + 4 * 2^w) / w Toffolis a term, on 2n free wires.

>>> bench = Bench([], 8, 20)
>>> bench.price_of(lambda sketch: add_modulo(sketch, range(4), bits_on(range(4, 8)), 11)).toffolis
14
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...logic.samples import columns_of
from ..parities import ONE, ZERO, Parity, on
from .adders import Term, add, add_terms, xor_sum
from .bench import Bench, bits_on, negated, row_of
from .lookups import look_up

_MAX_ADDRESS = 9


class Weights(NamedTuple):
    """(constant + the sum of weight * bit) * scale, modulo the modulus. The `selectors` spell which of the scales."""

    modulus: int
    constant: int
    bits: Sequence[Parity]
    weights: Sequence[int]
    selectors: Sequence[Parity] = ()
    scales: Sequence[int] = (1,)

    def part(self, places: Sequence[int], constant: int = 0) -> "Weights":
        """Some of the terms."""
        bits, weights = [self.bits[place] for place in places], [self.weights[place] for place in places]
        return self._replace(constant=constant, bits=bits, weights=weights)

    def windows(self, size: int) -> list["Weights"]:
        """Parts of about equal size. The first has the constant."""
        count = max(-(-len(self.bits) // size), 1)
        ends = [len(self.bits) * index // count for index in range(count + 1)]
        return [self.part(range(low, high), self.constant * (not low)) for low, high in pairwise(ends)]

    def look_up(self, bench: Bench, targets: Sequence[int]) -> None:
        """XORs the low bits of the value onto wires."""

        def columns() -> list[int]:
            sums = [self.constant]
            for weight in self.weights:
                sums += [total + weight for total in sums]
            values = [total * scale % self.modulus % (1 << len(targets)) for scale in self.scales for total in sums]
            return columns_of(values, len(targets))[::-1]

        look_up(bench, targets, [*self.bits, *self.selectors], columns)

    def on_new_wires(self, bench: Bench, width: int) -> list[Parity]:
        """The same onto wires that are taken for it."""
        self.look_up(bench, wires := bench.take(width))
        return bits_on(wires)

    @property
    def sizes(self) -> range:
        """The windows that are worth trying."""
        return range(1, max(min(len(self.bits), _MAX_ADDRESS - len(self.selectors)), 1) + 1)


def add_modulo(bench: Bench, register: Sequence[int], addend: Sequence[Parity], modulus: int) -> None:
    """The addend too must be below the modulus."""
    [flag] = bench.take(1)
    width = len(register)
    read = {wire for bit in addend for wire in bit.wires}
    if len(read) <= 1:
        off, when_on = (
            sum((bit.negated ^ len(bit.wires) * side) << k for k, bit in enumerate(addend)) for side in (0, 1)
        )
        add(bench, [*register, flag], row_of(off - modulus, width + 1, Parity(frozenset(read)), when_on - modulus))
    else:
        add(bench, [*register, flag], addend)
        add(bench, [*register, flag], row_of(-modulus, width + 1))
    add(bench, register, row_of(0, width, on(flag), modulus))
    opposite = negated([*addend, *[ZERO] * (width - len(addend))])
    bench.clear([flag], lambda: xor_sum(bench, {width: flag}, bits_on(register), opposite, ONE))
    bench.give([flag])


def accumulate_modulo(bench: Bench, register: Sequence[int], given: Weights) -> None:
    """register += the sum."""

    def at_once(bench: Bench) -> None:
        with bench.within(lambda: _new_residue(bench, len(register), given)) as value:
            add_modulo(bench, register, value, given.modulus)

    ways = [partial(_add_windows, register=register, windows=given.windows(size)) for size in given.sizes]
    bench.cheapest(("accumulate", *_shape(given)), [*ways, at_once], register)


def _new_residue(bench: Bench, width: int, given: Weights) -> list[Parity]:
    write_residue(bench, wires := bench.take(width), given)
    return bits_on(wires)


def _add_windows(bench: Bench, register: Sequence[int], windows: Sequence[Weights]) -> None:
    for window in windows:
        shape = "window", window.modulus, len(window.bits), len(window.selectors)
        bench.priced_once(shape, partial(_add_window, register=register, window=window), register)


def _add_window(bench: Bench, register: Sequence[int], window: Weights) -> None:
    modulus, width = window.modulus, len(register)
    if len(window.bits) <= 1 and not window.selectors:
        values = [(window.constant + more) * window.scales[0] % modulus for more in (0, sum(window.weights))]
        add_modulo(bench, register, row_of(values[0], width, (*window.bits, ZERO)[0], values[1]), modulus)
        return
    with bench.within(partial(window.on_new_wires, bench, width)) as value:
        add_modulo(bench, register, value, modulus)


def write_residue(bench: Bench, register: Sequence[int], given: Weights) -> None:
    """Puts the sum on a register at 0."""

    def by_modular_sums(size: int, bench: Bench) -> None:
        first, *others = given.windows(size)
        first.look_up(bench, register)
        _add_windows(bench, register, others)

    ways: list[Callable[[Bench], None]] = [partial(by_modular_sums, size) for size in given.sizes]
    if given.modulus & 1:
        ways += [partial(_by_division, register=register, given=given, size=size) for size in given.sizes]
    bench.cheapest(("residue", *_shape(given)), ways, register)


def _shape(given: Weights) -> tuple[int, ...]:
    plain, rest = _plain_terms(given)
    most = sum(term.weight for term in plain) // given.modulus
    return given.modulus, len(given.bits), len(given.selectors), len(plain), most, bool(rest.constant)


def _plain_terms(given: Weights) -> tuple[list[Term], Weights]:
    """Those whose weights are powers of two, which need no lookup; and the others."""
    if given.selectors:
        return [], given
    modulus, [scale], constant = given.modulus, given.scales, given.constant
    plain, others = [], []
    for place, (bit, weight) in enumerate(zip(given.bits, given.weights)):
        if (added := weight * scale % modulus).bit_count() == 1:
            plain.append(Term(bit, added))
        elif (modulus - added).bit_count() == 1:
            plain.append(Term(bit.but(1), modulus - added))
            constant += weight
        else:
            others.append(place)
    return plain, given.part(others, constant % modulus)


def _by_division(bench: Bench, register: Sequence[int], given: Weights, size: int) -> None:
    modulus, width = given.modulus, len(register)
    plain, rest = _plain_terms(given)
    windows = rest.windows(size) if rest.bits or rest.constant else []
    mosts = [sum(term.weight for term in plain), *[modulus - 1] * len(windows)]
    quotient = bench.take((sum(mosts) // modulus).bit_length())

    def add_up(wires: list[int]) -> None:
        for number, window in enumerate(windows):
            if not number:
                window.look_up(bench, wires[:width])
                continue
            total = wires[: ((number + 1) * (modulus - 1)).bit_length()]
            shape = "plain window", width, len(total), len(window.bits), len(window.selectors)
            bench.priced_once(shape, partial(add_window, total, window), total)
        add_terms(bench, wires, 0, plain)

    def add_window(total: list[int], window: Weights, bench: Bench) -> None:
        with bench.within(partial(window.on_new_wires, bench, min(width, len(total)))) as value:
            add(bench, total, value)

    def write_quotient() -> None:
        """The sum is the quotient times the modulus, plus the remainder: also on their low bits alone."""
        add_up(quotient)
        bench.backwards(lambda: add(bench, quotient, bits_on(register)))
        inverse = pow(modulus, -1, 1 << len(quotient))
        for place in reversed(range(len(quotient) - 1)):
            above = quotient[place + 1 :]
            add(bench, above, row_of(0, len(above), on(quotient[place]), inverse >> 1))

    add_up([*register, *quotient])
    if quotient:
        _divide(bench, [*register, *quotient], width, modulus)
        bench.clear(quotient, write_quotient)
    bench.give(quotient)


def _divide(bench: Bench, wires: list[int], width: int, modulus: int) -> None:
    """Leaves the remainder below the quotient. After a step that goes below 0, the next adds, as `words/division`."""
    below_zero = ZERO
    for place in reversed(range(len(wires) - width)):
        add(bench, wires[place : place + width + 1], row_of(-modulus, width + 1, below_zero, modulus))
        below_zero = on(wires[place + width])
    add(bench, wires[:width], row_of(0, width, below_zero, modulus))
    for wire in wires[width:]:
        bench.add_into(wire, ONE)
