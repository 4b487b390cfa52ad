"""Runs elementary gates on a product state of any width, keeping wires apart until they are entangled.

A lowered oracle takes a basis state to a basis state, and on the way entangles few wires at a time. So each wire is a
plain bit, or two amplitudes, or part of a small cluster, which gives a wire back as soon as that is separable. The
time is the gates times the size of the clusters.

>>> state = ProductState([1, 0])
>>> state.run([("h", 1, 0), ("cx", 0, 1), ("p", 0, 1.0), ("cx", 0, 1), ("h", 1, 0)])
>>> bits, amplitude = state.outcome()
>>> bits, round(amplitude.real, 9)
([1, 1], -1.0)
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import Any

from ...circuits.elementary import GLOBAL, Op, controlled_phase

_ROOT_HALF = math.sqrt(0.5)
_TINY = 1e-10
_SETTLED = 1e-7


class TooEntangled(Exception):
    """The run would take more than its budget."""


class _Cluster:
    """Amplitudes by the mask of the wires at 1. `masks` has each wire's bit."""

    __slots__ = ("masks", "terms")

    def __init__(self, masks: dict[int, int], terms: dict[int, complex]) -> None:
        self.masks, self.terms = masks, terms


class ProductState:
    """`spare` is how many amplitudes of clusters may be worked on in all."""

    def __init__(self, bits: Sequence[int], spare: float = math.inf) -> None:
        self._wires: list[Any] = list(bits)
        self._amplitude = 1 + 0j
        self.spare = spare

    def run(self, ops: Iterable[Op], angle: float = 0.0) -> None:
        """Applies the gates. `angle` is the trainable one, in radians."""
        wires, amplitude = self._wires, self._amplitude
        factors: dict[float, complex] = {}
        for kind, wire, argument in ops:
            held = wires[wire]
            if kind == "cx":
                control = wires[argument]
                if control.__class__ is not int:
                    amplitude *= self._entangling(argument, wire)
                    continue
                if not control:
                    continue
                kind = "x"
            if kind == "x":
                if held.__class__ is int:
                    wires[wire] = held ^ 1
                elif held.__class__ is tuple:
                    wires[wire] = held[::-1]
                else:
                    mask = held.masks[wire]
                    held.terms = {key ^ mask: value for key, value in self._spent(held)}
            elif kind == "h":
                if held.__class__ is int:
                    wires[wire] = _ROOT_HALF, -_ROOT_HALF if held else _ROOT_HALF
                elif held.__class__ is tuple:
                    amplitude *= self._set(wire, (held[0] + held[1]) * _ROOT_HALF, (held[0] - held[1]) * _ROOT_HALF)
                else:
                    self._hadamard(held, wire)
            elif kind == "cp":
                self._amplitude = amplitude
                self.run(controlled_phase(wire, *argument))
                amplitude = self._amplitude
            elif wire == GLOBAL or held != 0:
                turns = argument if kind == "p" else argument * angle / math.pi
                if (factor := factors.get(turns)) is None:
                    factor = factors[turns] = cmath.exp(1j * math.pi * (turns % 2))
                if wire == GLOBAL or held.__class__ is int:
                    amplitude *= factor
                elif held.__class__ is tuple:
                    wires[wire] = held[0], held[1] * factor
                else:
                    mask = held.masks[wire]
                    held.terms = {key: value * factor if key & mask else value for key, value in self._spent(held)}
        self._amplitude = amplitude

    def outcome(self) -> tuple[list[int], complex] | None:
        """The basis state and its amplitude; None if the state is not one."""
        bits, amplitude = [], self._amplitude
        largest: dict[int, int] = {}
        for wire, held in enumerate(self._wires):
            if isinstance(held, tuple):
                bits.append(int(abs(held[1]) > abs(held[0])))
                amplitude *= held[bits[-1]]
            elif isinstance(held, _Cluster):
                if id(held) not in largest:
                    largest[id(held)] = max(held.terms, key=lambda key, terms=held.terms: abs(terms[key]))  # type: ignore[misc]
                    amplitude *= held.terms[largest[id(held)]]
                bits.append(int(largest[id(held)] & held.masks[wire] > 0))
            else:
                bits.append(held)
        return (bits, amplitude) if abs(abs(amplitude) - 1) < _SETTLED else None

    def _spent(self, cluster: _Cluster) -> Iterable[tuple[int, complex]]:
        self.spare -= len(cluster.terms)
        if self.spare < 0:
            raise TooEntangled
        return cluster.terms.items()

    def _set(self, wire: int, zero: complex, one: complex) -> complex:
        """Stores two amplitudes, as a bit if one is 0. Gives the factor that this takes out."""
        if abs(one) < _TINY or abs(zero) < _TINY:
            self._wires[wire] = bit = int(abs(zero) < _TINY)
            return one if bit else zero
        self._wires[wire] = zero, one
        return 1

    def _hadamard(self, cluster: _Cluster, wire: int) -> None:
        mask, terms = cluster.masks[wire], {}  # type: ignore[var-annotated]
        for key, value in self._spent(cluster):
            value *= _ROOT_HALF
            terms[key & ~mask] = terms.get(key & ~mask, 0) + value
            terms[key | mask] = terms.get(key | mask, 0) + (-value if key & mask else value)
        cluster.terms = {key: value for key, value in terms.items() if abs(value) > _TINY}

    def _entangling(self, control: int, target: int) -> complex:
        wires = self._wires
        if wires[target].__class__ is tuple and wires[control].__class__ is tuple:
            # An eigenstate of X only kicks its sign back.
            (zero, one), (low, high) = wires[target], wires[control]
            if abs(zero - one) < _TINY or abs(zero + one) < _TINY:
                wires[control] = low, high if abs(zero - one) < _TINY else -high
                return 1
        cluster = (
            wires[control] if wires[control].__class__ is _Cluster else self._joined(_Cluster({}, {0: 1}), control)
        )
        if wires[target] is not cluster:
            self._joined(cluster, target)
        read, flipped = cluster.masks[control], cluster.masks[target]
        cluster.terms = {key ^ flipped if key & read else key: value for key, value in self._spent(cluster)}
        factor = self._split_off(cluster, target) * self._split_off(cluster, control)
        if len(cluster.masks) == 1:
            factor *= self._split_off(cluster, next(iter(cluster.masks)))
        return factor if cluster.masks else factor * cluster.terms[0]

    def _joined(self, cluster: _Cluster, wire: int) -> _Cluster:
        held = self._wires[wire]
        if not isinstance(held, _Cluster):
            mask = 1 << wire
            held = _Cluster({wire: mask}, {mask * held: 1} if isinstance(held, int) else {0: held[0], mask: held[1]})
        self.spare -= len(cluster.terms) * len(held.terms)
        cluster.terms = {
            key | other: value * part for key, value in self._spent(cluster) for other, part in held.terms.items()
        }
        cluster.masks |= held.masks
        for member in held.masks:
            self._wires[member] = cluster
        return cluster

    def _split_off(self, cluster: _Cluster, wire: int) -> complex:
        mask, terms = cluster.masks[wire], cluster.terms
        some = max(terms, key=lambda key: abs(terms[key])) if len(terms) > 2 else next(iter(terms))
        zero, one = terms.get(some & ~mask, 0), terms.get(some | mask, 0)
        for key in terms:
            if abs(terms.get(key & ~mask, 0) * one - terms.get(key | mask, 0) * zero) > _TINY * abs(terms[some]):
                return 1
        size = math.hypot(abs(zero), abs(one))
        own = terms[some] / size
        cluster.terms = {key & ~mask: value / own for key, value in terms.items() if not (key ^ some) & mask}
        del cluster.masks[wire]
        return self._set(wire, zero / size, one / size)
