"""The block for each action of `logic/calls.py`."""

from collections.abc import Sequence
from functools import partial

from ...bits.columns import bits_of
from ...logic.calls import Affine, Bilinear
from ..parities import Parity, on, parity_of
from .adders import xor_sum
from .bench import Bench, bits_on, row_of
from .inverses import swap
from .lookups import xor_product
from .multiples import multiply, write_multiple
from .residues import Weights, accumulate_modulo, add_modulo, write_residue

Run = tuple[list[int], int]
"""The places of some terms that spell a number below the modulus, lowest first, and whether it is added (1) or not."""


def write_affine(bench: Bench, action: Affine, bits: Sequence[Parity], register: Sequence[int]) -> None:
    """Onto a register at 0. Any bits will do."""
    value, selectors, terms = action.parts(bits)
    rest = Weights(action.modulus, action.offset, terms, action.weights)
    if not action.constant:
        write_residue(bench, register, rest)
        return
    write_multiple(bench, register, value, action.modulus, action.constant, selectors, action.factors)
    if terms or action.offset:
        accumulate_modulo(bench, register, rest)


def change_affine(
    bench: Bench, action: Affine, bits: Sequence[Parity], register: Sequence[int], runs: Sequence[Run]
) -> None:
    """In place. The bits are the selectors and the terms."""
    if action.is_guarded:
        _below_modulus(bench, action, bits, register)
        return
    modulus, (selectors, terms) = action.modulus, (bits[: len(action.factors)], bits[len(action.factors) :])
    multiply(bench, register, modulus, action.constant, selectors, action.factors)
    for places, sign in runs:
        added = partial(add_modulo, bench, register, [terms[place] for place in places], modulus)
        added() if sign > 0 else bench.backwards(added)
    others = sorted(set(range(len(terms))).difference(*(places for places, _ in runs)))
    if others or action.offset:
        accumulate_modulo(bench, register, Weights(modulus, 0, terms, action.weights).part(others, action.offset))


def _below_modulus(bench: Bench, action: Affine, bits: Sequence[Parity], register: Sequence[int]) -> None:
    """A value that is too large steps aside for a 0, to which nothing is added."""
    width, [is_large] = len(register), bench.take(1)

    def compare() -> None:
        xor_sum(bench, {width: is_large}, bits_on(register), row_of(-action.modulus, width))

    def step_aside() -> list[Parity]:
        for wire, aside in zip(register, bench.take(width)):
            swap(bench, on(is_large), aside, wire)
        terms = [bench.product([on(is_large, 1), term]) for term in bits[len(action.factors) :]]
        return [*bits[: len(action.factors)], *terms, *[on(is_large, 1)] * bool(action.offset)]

    compare()
    with bench.within(step_aside, loose=False) as masked:
        change_affine(bench, action.unguarded(), masked, register, ())
    bench.clear([is_large], compare)
    bench.give([is_large])


def xor_bilinear(bench: Bench, action: Bilinear, bits: Sequence[Parity], targets: Sequence[int | None]) -> None:
    """One Toffoli for each product, and no free wire. A result that is not wanted has no target."""
    for first, second, results in zip(action.firsts, action.seconds, action.results):
        if wires := [wire for place in bits_of(results) if (wire := targets[place]) is not None]:
            xor_product(
                bench,
                sorted(wires, key=lambda wire: wire not in bench.zero),
                [parity_of(bits, first), parity_of(bits, second)],
            )
