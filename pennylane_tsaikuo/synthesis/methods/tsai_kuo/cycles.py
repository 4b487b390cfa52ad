"""Section 3.3: a permutation as cycles, a cycle as transpositions, a transposition as T(S,R,I) gates."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ....bits.columns import bits_of
from ....circuits.circuit import Gate

Cycle = Sequence[int]
"""States, each of which goes to the next, and the last to the first."""


def distance(p: int, q: int) -> int:
    """The paper's Delta: the number of bits in which two states differ."""
    return (p ^ q).bit_count()


def step_cost(p: int, q: int) -> int:
    """The gates in the transposition (p, q)."""
    return max(2 * distance(p, q) - 1, 0)


def adjacent_transposition(p: int, q: int, t: int) -> Gate:
    """Proposition I: one gate swaps two states at distance 1."""
    return Gate(S=p & q, R=~p & ~q & ((1 << t) - 1), I=p ^ q)


def transposition(p: int, q: int, t: int) -> list[Gate]:
    """Proposition II: 2d - 1 gates swap two states at distance d, along a path and back."""
    path = [p]
    for bit in reversed(list(bits_of(p ^ q))):
        path.append(path[-1] ^ 1 << bit)
    gates = [adjacent_transposition(a, b, t) for a, b in pairwise(path)]
    return gates + gates[-2::-1]


def cycle_gates(cycle: Cycle, t: int) -> list[Gate]:
    """Proposition III: n - 1 transpositions, leaving out the longest step. The rightmost acts first."""
    longest = max(range(len(cycle)), key=lambda index: distance(cycle[index - 1], cycle[index]))
    path = [*cycle[longest:], *cycle[:longest]]
    return [gate for p, q in reversed(list(pairwise(path))) for gate in transposition(p, q, t)]


def permutation_gates(cycles: Iterable[Cycle], t: int) -> list[Gate]:
    """Proposition IV: disjoint cycles commute, so each is made by itself."""
    return [gate for cycle in cycles for gate in cycle_gates(cycle, t)]


def cycle_cost(cycle: Cycle) -> int:
    """The paper's Omega: the gates of all steps but the longest.

    >>> cycle_cost([0b00, 0b01, 0b11])
    2
    """
    steps = [step_cost(cycle[index - 1], state) for index, state in enumerate(cycle)]
    return sum(steps) - max(steps)


def cycle_through(state: int, images: Sequence[int]) -> list[int]:
    """The cycle of a permutation that holds a state."""
    cycle = [state]
    while images[cycle[-1]] != state:
        cycle.append(images[cycle[-1]])
    return cycle


def cycles_of(images: Sequence[int], states: Iterable[int]) -> Iterator[list[int]]:
    """The disjoint cycles through some states, trivial ones included."""
    seen: set[int] = set()
    for state in states:
        if state not in seen:
            cycle = cycle_through(state, images)
            seen.update(cycle)
            yield cycle
