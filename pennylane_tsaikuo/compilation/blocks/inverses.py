"""The binary algorithm for a divisor, which gives an inverse modulo an odd number (Kaliski 1995).

Action: `logic/calls.py` has the steps, as `Euclid`. Each leaves one bit of garbage: whether a was odd. Whether
it swapped needs none, since only a swap leaves v odd.
Cost: about 6n Toffolis for each of 2n steps, on 7n wires; up to half as many again with no further one.
"""

from collections.abc import Sequence

from ...logic.calls import Euclid
from ..parities import ONE, Parity, on
from .adders import add, xor_sum
from .bench import Bench, bits_on, negated


def garbage_of(action: Euclid) -> int:
    """The wires that it needs besides its results."""
    return 2 * action.size + action.steps + action.modulus.bit_length()


def run_euclid(bench: Bench, action: Euclid, value: Sequence[Parity], results: list[int], garbage: list[int]) -> None:
    """All the wires start at 0."""
    size, width = action.size, action.modulus.bit_length()
    (*v, sign), fresh = results, iter(garbage)
    # b is always odd, so its lowest bit has no wire.
    a, b, u, [swaps] = ([next(fresh) for _ in range(count)] for count in (size, size - 1, width, 1))
    for wire, bit in zip(a, value):
        bench.add_into(wire, bit)
    for wire in (*(wire for place, wire in enumerate(b) if action.modulus >> place + 1 & 1), u[0]):
        bench.add_into(wire, ONE)
    for step in range(action.steps):
        odd, *a = a
        low = v[action.steps - step :][:width]
        xor_sum(bench, {size - 1: swaps}, bits_on(b), negated(bits_on(a)), control=on(odd))
        for first, second in (*zip(a, b), *zip(u, low)):
            swap(bench, on(swaps), first, second)
        bench.add_into(sign, on(swaps))
        bench.add_into(swaps, on(low[0]))
        bench.backwards(lambda: add(bench, a, bits_on(b), control=on(odd)))  # noqa: B023
        add(bench, u[: len(low) + 1], bits_on(low), control=on(odd))
        a.append(next(fresh))


def swap(bench: Bench, control: Parity, first: int, second: int) -> None:
    """One Toffoli."""
    with bench.within(lambda: bench.add_into(second, on(first))):
        bench.flip(first, [control, on(second)])
