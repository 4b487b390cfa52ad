"""Proves a phase with an angle, and an addition by rotations, by their phase polynomials.

Between Hadamards, CNOTs only move parities about, and each rotation adds a term on one of them. In an addition, the
first Hadamard on wire k of the register brings in a variable y, and the second the result's bit z. The terms in y
must come to y * (the register before + the addends - the register after) / 2^k half turns. The sum over y then leaves
only the right z, from the lowest wire up (Draper 2000).

>>> prove_turn((((0, 1), 0.5),), [("cx", 0, 1), ("t", 0, -1.0), ("cx", 0, 1), ("t", GLOBAL, 0.5)])
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

from ...circuits.elementary import GLOBAL, Op
from ...circuits.program import Addition
from ..established import wrong_gates

_ONE = 1
_TOLERANCE = 1e-12

Terms = dict[int, float]
"""A coefficient for each parity of variables, as a mask. Variable 0 is 1, and variable w + 1 is wire w at the start."""


def prove_turn(spectrum: Sequence[tuple[Sequence[int], float]], ops: Sequence[Op]) -> None:
    """Raises unless the gates give the sum of weight * (-1)^parity, times the angle."""
    held: dict[int, int] = {GLOBAL: _ONE}
    terms: dict[int, list[float]] = defaultdict(list)
    for wires, weight in spectrum:
        terms[_ONE].append(-weight)
        terms[_parity(wires)].append(2 * weight)
    for kind, wire, argument in ops:
        if kind == "cx":
            held[wire] = held.get(wire, 2 << wire) ^ held.get(argument, 2 << argument)
        elif kind == "t":
            terms[held.get(wire) or 2 << wire].append(argument)
        else:
            raise wrong_gates()
    is_restored = all(parity == 2 << wire for wire, parity in held.items() if wire != GLOBAL)
    if not is_restored or any(
        parity and abs(math.fsum(parts)) > _TOLERANCE * max(map(abs, parts)) for parity, parts in terms.items()
    ):
        raise wrong_gates()


def prove_addition(addition: Addition, ops: Sequence[Op]) -> bool:
    """Raises unless the gates do the addition, or their share of a continued one. Says whether a phase is left over."""
    # A loose change of basis leaves out a CNOT, so the variable that a wire goes on to hold is the Hadamard's own
    # plus a parity of the register. A first pass finds that parity.
    run = _AdditionRun(addition, ops, _AdditionRun(addition, ops, {}).shifts)
    for place, terms in enumerate(run.terms):
        terms[_ONE] -= addition.constant % (2 << place) / (1 << place)
        for wires, weight in addition.addends:
            terms[_parity(wires)] -= weight % (2 << place) / (1 << place)
        for low, wire in enumerate(addition.register[: place + 1]):
            if not addition.continues and wire not in addition.zero:
                terms[2 << wire] -= 2.0 ** (low - place)
            if not addition.is_continued:
                terms[run.results[low]] += 2.0 ** (low - place)
    ends = dict(zip(addition.register, run.middles if addition.is_continued else run.results))
    is_restored = all(parity == ends.get(wire, 2 << wire) for wire, parity in run.held.items())
    if not is_restored or not all(map(_is_whole_turns, run.terms)):
        raise wrong_gates()
    return run.has_products or not _is_whole_turns(run.rest)


class _AdditionRun:
    """`terms[k]` is what multiplies y of wire k, in half turns, and `rest` the terms without any y."""

    def __init__(self, addition: Addition, ops: Sequence[Op], shifts: dict[int, int]) -> None:
        register = addition.register
        first = 2 + max(
            [*register, *(wire for addend in addition.addends for wire in addend.wires), *(op[1] for op in ops)]
        )
        count = len(register)
        self.middles, self.results = (
            [1 << start + place for place in range(count)] for start in (first, first + count)
        )
        self.terms: list[Terms] = [defaultdict(float) for _ in register]
        self.rest: Terms = defaultdict(float)
        self.held = held = dict(
            zip(
                register,
                self.middles
                if addition.continues
                else [(2 << wire) * (wire not in addition.zero) for wire in register],
            )
        )
        self.has_products, self.shifts = False, dict[int, int]()
        hadamards = dict.fromkeys(register, int(addition.continues))
        ys, starts = sum(self.middles), _parity(register)
        for kind, wire, argument in ops:
            parity = _ONE if wire == GLOBAL else held.get(wire, 2 << wire)
            y, other = parity & ys, parity & ~ys
            if y & y - 1 and kind in ("p", "h"):
                raise wrong_gates()
            if kind == "cx":
                held[wire] = parity ^ held.get(argument, 2 << argument)
            elif kind == "p":
                self.rest[other] = (self.rest[other] + argument) % 2
                if y:
                    terms = self.terms[y.bit_length() - 1 - first]
                    terms[_ONE], terms[other] = (terms[_ONE] + argument) % 2, (terms[other] - 2 * argument) % 2
            elif (
                kind != "h"
                or hadamards.get(wire, 2) > 1
                or y != self.middles[place := register.index(wire)] * hadamards[wire]
            ):
                raise wrong_gates()
            elif hadamards[wire]:
                self.terms[place][self.results[place]] += 1
                self.has_products, self.shifts[wire] = self.has_products or bool(other), other & starts
                held[wire], hadamards[wire] = self.results[place], 2
            else:
                self.terms[place][other] += 1
                self.has_products = self.has_products or bool(shifts.get(wire))
                held[wire], hadamards[wire] = self.middles[place] ^ shifts.get(wire, 0), 1
        self.shifts |= {wire: held[wire] & starts for wire in register if hadamards[wire] == 1}


def _is_whole_turns(terms: Terms) -> bool:
    """A half turn on each of some parities is one on their XOR."""
    if any(parity and angle % 1 for parity, angle in terms.items()):
        return False
    return not reduce(int.__xor__, (parity for parity, angle in terms.items() if angle % 2 == 1), 0)


def _parity(wires: Sequence[int]) -> int:
    return reduce(int.__xor__, (2 << wire for wire in wires), 0)
