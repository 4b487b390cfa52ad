"""Multiplying a register in place by constants, modulo a number. Which constants may depend on other bits.

Action: x *= the constant, and each factor whose bit is set. x is below the modulus, and each factor is coprime to it.
Cost: write the product onto zeros, and clear x by the inverse factor (Bennett 1973): two residues for each window of
those bits (Gidney 2019), on 2n to 3n free wires. A power starts from one lookup. Doubling and negating take 2n.

>>> bench = Bench([], 32, 200)
>>> bench.price_of(lambda sketch: multiply(sketch, range(32), 2**32 - 5, 0x9E3779B9, [], [])).toffolis < 2000
True
"""

from collections.abc import Sequence
from functools import partial

from ..parities import ONE, Parity, on
from .adders import add
from .bench import Bench, Way, bits_on, row_of
from .residues import Weights, write_residue

_MAX_SELECTORS = 5
_MAX_FIRST_SELECTORS = 10
_MAX_DOUBLINGS = 16


def multiply(
    bench: Bench, register: Sequence[int], modulus: int, constant: int, bits: Sequence[Parity], factors: Sequence[int]
) -> None:
    """In place."""

    def by_windows(size: int, bench: Bench) -> None:
        for start in range(0, max(len(bits), 1), size):
            scales = _scales(modulus, 1 if start else constant, factors[start : start + size])
            _scale(bench, register, modulus, bits[start : start + size], scales)

    def by_doubling(count: int, bench: Bench) -> None:
        for _ in range(abs(count)):
            _double(bench, register, modulus) if count > 0 else bench.backwards(
                partial(_double, bench, register, modulus)
            )

    if constant == 1 and not bits:
        return
    if {constant, *factors} <= {1, modulus - 1}:
        sign = ONE.but(constant == 1)
        for bit, factor in zip(bits, factors):
            sign = sign.plus(bit) if factor > 1 else sign
        _negate(bench, register, modulus, sign)
        return
    counts = range(-_MAX_DOUBLINGS, _MAX_DOUBLINGS + 1) if modulus & 1 and not bits else ()
    doublings = sorted((count for count in counts if pow(2, count, modulus) == constant), key=abs)[:1]
    ways: list[Way] = [partial(by_windows, size) for size in range(1, max(min(len(bits), _MAX_SELECTORS), 1) + 1)]
    ways += [partial(by_doubling, count) for count in doublings]
    bench.cheapest(("multiply", modulus, len(bits), *doublings), ways)


def write_multiple(
    bench: Bench,
    register: Sequence[int],
    value: Sequence[Parity],
    modulus: int,
    constant: int,
    bits: Sequence[Parity],
    factors: Sequence[int],
) -> None:
    """The same for any value, onto a register at 0. With no value's bits, it is a power."""

    def from_window(size: int, bench: Bench) -> None:
        scales = _scales(modulus, constant, factors[:size])
        weights = Weights(modulus, int(not value), value, [1 << k for k in range(len(value))], bits[:size], scales)
        write_residue(bench, register, weights) if value else weights.look_up(bench, register)
        multiply(bench, register, modulus, 1, bits[size:], factors[size:])

    most = min(len(bits), _MAX_SELECTORS if value else _MAX_FIRST_SELECTORS)
    ways = [partial(from_window, size) for size in range(bool(bits), most + 1)]
    bench.cheapest(("multiple", modulus, len(value), len(bits)), ways, register)


def _scales(modulus: int, constant: int, factors: Sequence[int]) -> list[int]:
    scales = [constant % modulus]
    for factor in factors:
        scales += [scale * factor % modulus for scale in scales]
    return scales


def _scale(bench: Bench, register: Sequence[int], modulus: int, selectors: Sequence[Parity], scales: list[int]) -> None:
    product, places = bench.take(len(register)), [1 << place for place in range(len(register))]
    write_residue(bench, product, Weights(modulus, 0, bits_on(register), places, selectors, scales))
    back = Weights(modulus, 0, bits_on(product), places, selectors, [pow(scale, -1, modulus) for scale in scales])
    bench.clear(register, lambda: write_residue(bench, register, back))
    _move(bench, product, register)
    bench.give(product)


def _move(bench: Bench, sources: Sequence[int], targets: Sequence[int]) -> None:
    """Each target is 0 when its turn comes, and each source is then."""
    for source, target in zip(sources, targets):
        bench.add_into(target, on(source))
        bench.clear([source], partial(bench.add_into, source, on(target)))


def _double(bench: Bench, register: Sequence[int], modulus: int) -> None:
    """The result is odd just where the modulus was taken off."""
    [flag], width = bench.take(1), len(register)
    wires = [*register, flag]
    _move(bench, wires[-2::-1], wires[:0:-1])
    # The modulus is odd, so the lowest place is known: it turns to 1, and borrows.
    add(bench, wires[1:], row_of(~(modulus >> 1), width))
    add(bench, wires[1:-1], row_of(0, width - 1, on(flag), modulus + 1 >> 1))
    _move(bench, [flag], wires[:1])
    bench.add_into(wires[0], ONE)
    bench.give([flag])


def _negate(bench: Bench, register: Sequence[int], modulus: int, control: Parity) -> None:
    """modulus - x, and then one long gate swaps the modulus with 0."""
    for wire in register:
        bench.add_into(wire, control)
    add(bench, register, row_of(0, len(register), control, modulus + 1))
    *others, top = register

    def join() -> None:
        for place, wire in enumerate(others):
            if modulus >> place & 1:
                bench.add_into(wire, on(top))

    def factors() -> list[Parity]:
        join()
        zeros = [on(wire, 1) for wire in others]
        # A gate on every wire of the circuit could not be made of Toffolis.
        has_spare = len(bench.idle) > len(register) + len(control.wires)
        return zeros if has_spare or len(zeros) < 2 else [bench.product(zeros[:2]), *zeros[2:]]

    with bench.within(factors) as zeros:
        bench.flip(top, [control, *zeros])
