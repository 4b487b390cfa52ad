"""A small table from a recipe of ANDs (`compilation/boxes/`).

Action: each target ^= its column. No garbage.
Cost: one Toffoli for each AND. Where the targets start at 0, an AND that completes an output is made on that output's
wire, and so is free in the mirror. An AND that no other reads goes straight onto the targets. The rest take a wire.

>>> bench = Bench([], 4, 4, zero=[3])
>>> write_box(bench, [3], [on(0), on(1), on(2)], (0b11101000,))  # the majority
>>> sum(len(step.controls) == 2 for step in bench.steps)
1
"""

from collections.abc import Sequence
from functools import partial

from ...bits.columns import bits_of
from ...bits.linear import combine, dependencies
from ..boxes.fields import inversion_recipe
from ..boxes.recipes import Recipe, affine_span, searched_recipe
from ..parities import ONE, Parity, on, parity_of
from .bench import Bench, Frame, Way
from .lookups import look_up, xor_product


def write_box(
    bench: Bench, targets: Sequence[int], address: Sequence[Parity], columns: tuple[int, ...], known: Recipe = ()
) -> None:
    """By the cheapest way that fits. `known` is a recipe that the function's own gates give."""
    found = [known, inversion_recipe(columns, len(address)) or searched_recipe(columns, len(address))]
    ways: list[Way] = [partial(_by_recipe, targets, address, columns, recipe) for recipe in found if recipe]
    ways.append(lambda bench: look_up(bench, targets, address, lambda: columns))
    bench.cheapest(("box", columns, known, bench.zero.issuperset(targets)), ways, targets)


class _Held:
    """Columns as parities of wires. A negative wire stands for an AND that has not been made yet."""

    def __init__(self, address: Sequence[Parity]) -> None:
        self._span, self._parities = affine_span(len(address)), [ONE, *address]

    def add(self, column: int, parity: Parity) -> None:
        self._span.add(column, 1 << len(self._parities))
        self._parities.append(parity)

    def rest(self, column: int) -> int:
        return self._span.remainder(column)

    def parity(self, column: int) -> Parity:
        return parity_of(self._parities, self._span.reduced(column)[1])


def _by_recipe(
    targets: Sequence[int], address: Sequence[Parity], columns: Sequence[int], recipe: Recipe, bench: Bench
) -> None:
    held, is_zero = _Held(address), bench.zero.issuperset(targets)
    inner, leaves = _sorted(recipe, len(address))
    factors = [factor for pair in (*inner, *leaves) for factor in pair]
    frames: list[Frame] = []
    owed: dict[int, frozenset[int]] = {}
    waiting: dict[int, list[Parity]] = {}
    # For each output that an AND has been made on, the outputs whose XOR its wire holds.
    mixed: dict[int, int] = {}

    def complete(wire: int, column: int) -> Parity:
        parity = held.parity(column)
        bench.add_into(wire, Parity(frozenset(other for other in parity.wires if other >= 0), parity.negated))
        owed[wire] = frozenset(other for other in parity.wires if other < 0)
        return Parity(owed[wire] | {wire})

    def kept(pair: list[Parity], change: int) -> Parity:
        return complete(bench.product(pair).wire, change)

    for index, (first, second) in enumerate((*inner, *leaves)):
        pair, product = [held.parity(first), held.parity(second)], first & second
        places = [place for place in range(len(columns)) if place not in mixed] * is_zero
        if not (rest := held.rest(product)):
            continue
        if chosen := _bringing(rest, {place: held.rest(columns[place]) for place in places}):
            mixed[place := next(bits_of(chosen))] = chosen
            bench.flip(targets[place], pair)
            value = combine(columns, chosen)
            held.add(value, complete(targets[place], value ^ product))
        elif index < len(inner):
            # Its wire holds a later factor if it can, which keeps the parities short.
            value = next((factor for factor in factors if held.rest(factor) == rest), product)
            parity, frame = bench.frame(partial(kept, pair, value ^ product))
            held.add(value, parity)
            frames.append(frame)
        else:
            waiting[~index] = pair
            held.add(product, on(~index))
    for place in sorted(set(range(len(columns))).difference(mixed)):
        complete(targets[place], columns[place])
    for name, pair in waiting.items():
        if wires := [wire for wire, names in owed.items() if name in names]:
            xor_product(bench, wires, pair)
    for frame in reversed(frames):
        bench.undo(frame._replace(price=frame.price._replace(toffolis=0)))
    for place, chosen in reversed(mixed.items()):
        bench.add_into(targets[place], Parity(frozenset(targets[other] for other in bits_of(chosen ^ 1 << place))))


def _sorted(recipe: Recipe, width: int) -> tuple[Recipe, Recipe]:
    """The ANDs that some factor needs, and the others."""
    span, read = affine_span(width), 0
    for index, (first, second) in enumerate(recipe):
        read |= span.reduced(first)[1] | span.reduced(second)[1]
        span.add(first & second, 2 << width + index)
    inner, leaves = (
        tuple(pair for k, pair in enumerate(recipe) if read >> width + 1 + k & 1 == side) for side in (1, 0)
    )
    return inner, leaves


def _bringing(product: int, outputs: dict[int, int]) -> int:
    """The mask of outputs whose XOR is the product. Both are given without what is held already."""
    places = list(outputs)
    found = [used for used in dependencies([*outputs.values(), product]) if used >> len(places)]
    return sum(1 << places[index] for index in bits_of(found[0] ^ 1 << len(places))) if found else 0
