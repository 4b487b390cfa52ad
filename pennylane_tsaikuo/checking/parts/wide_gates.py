"""Works out what elementary gates do to every basis state at once, on more wires than any matrix could hold.

The gates of a long control put few wires in superposition at a time, and soon bring them back. So a wire holds a
boolean function of the inputs, until a Hadamard takes it into a *patch*: a table of the states of a few wires, with
a row for each value of the few functions that have acted on them. When a wire is 0 or 1 on every row, it holds a
function again, and what is left of the patch is a phase. Those of a gate and its mirror cancel as they come. The rest
are added up as decision diagrams at the end. This is a sum over paths (Amy 2018) that is kept small.

A function is a *form*: the XOR of the atoms in a mask. Atom 0 is 1, then come the wires, and then ANDs of two forms.

>>> toffoli = [("h", 2, 0), ("p", 2, 0.25), ("cx", 2, 0), ("p", 2, -0.25), ("cx", 2, 1), ("p", 2, 0.25)]
>>> found = action_of([*toffoli, ("cx", 2, 0), ("p", 2, -0.25), ("h", 2, 0)], 3, ())
>>> a, b, c = found.start
>>> found.wires == [a, b, found.diagrams.xor(c, found.diagrams.and_(a, b))], any(found.phase)
(True, True)
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np

from ...bits.columns import Array, algebraic_normal_form, bits_of, pack
from ...bits.spectra import polynomial
from ...circuits.elementary import GLOBAL, Op, controlled_phase
from ...logic.nodes import signed_digits
from ...runtime.python_settings import deeper_recursion
from .diagrams import Diagrams, TooLarge

_MAX_PATCH_BITS = 18
_MAX_WIRES = 600
_BUDGET = 1_000_000
_ROOT_HALF = math.sqrt(0.5)
_TINY = 1e-9
# A patch's phases are whole multiples of a half turn over this.
_PARTS = 1 << 24


class Action(NamedTuple):
    """Diagrams of each wire before and after, and of the phase's binary digits. The first is half a turn."""

    diagrams: Diagrams
    start: list[int]
    wires: list[int]
    phase: list[int]
    order: list[int]
    """The wire of each of the diagrams' variables."""


def action_of(ops: Sequence[Op], width: int, zero: Collection[int]) -> Action:
    """Raises `TooLarge` if a patch grows too large, or stays: the gates may then be no permutation with phases."""
    if width > _MAX_WIRES:
        raise TooLarge
    paths = _Paths(width, zero)
    met = dict.fromkeys(wire for op in ops if op[0] == "cx" for wire in op[1:])
    for kind, wire, argument in ops:
        if kind == "cp":
            for part in controlled_phase(wire, *argument):
                paths.apply(*part)
        else:
            paths.apply(kind, wire, argument)
    # Wires that act together must be near each other in the diagrams.
    return paths.finish(list(met | dict.fromkeys(range(width)))[::-1])


class _Table:
    """Amplitudes by row and by the patch's wires. Equal histories share one table, and each step is worked out once."""

    __slots__ = ("following", "state")

    def __init__(self, state: Array) -> None:
        if state.size >> _MAX_PATCH_BITS:
            raise TooLarge
        self.state = state
        self.following: dict[Any, Any] = {}

    def after(self, step: Any, *arguments: Any) -> Any:
        if (found := self.following.get(key := (step, *arguments))) is None:
            result = step(self.state, *arguments)
            found = self.following[key] = _Table(result) if isinstance(result, np.ndarray) else result
        return found


class _Patch:
    """Bit k of a row is the value of `forms[k]`, and bit k of a column that of `wires[k]`.

    The forms that have acted are kept in reduced echelon form, which is the same for a gate and for its mirror. Those
    that the wires came with, marked in `own`, differ between the two, and so are kept out of it.
    """

    __slots__ = ("forms", "own", "table", "wires")

    def __init__(self, table: _Table) -> None:
        self.table, self.own = table, 0
        self.forms: list[int] = []
        self.wires: list[int] = []

    def place_of_own(self, form: int) -> tuple[int, int]:
        """The same for the form that a wire comes with."""
        if form <= 1:
            return 0, form
        self.own |= 1 << len(self.forms)
        self.forms.append(form)
        self.table = self.table.after(_with_form, 0)
        return 1 << len(self.forms) - 1, 0

    def place_of(self, form: int) -> tuple[int, int]:
        """A form as the XOR of some of the patch's, and perhaps 1."""
        mask, acted = 0, [(index, known) for index, known in enumerate(self.forms) if not self.own >> index & 1]
        for index, known in acted:
            if form >> known.bit_length() - 1 & 1:
                form, mask = form ^ known, mask | 1 << index
        if form > 1:
            top, new = form.bit_length() - 1, form & ~1
            shared = sum(1 << index for index, known in acted if known >> top & 1)
            self.forms = [known ^ new if shared >> index & 1 else known for index, known in enumerate(self.forms)] + [
                new
            ]
            self.table = self.table.after(_with_form, shared)
            mask |= (~(mask & shared).bit_count() & 1) << len(self.forms) - 1
        return mask, form & 1


def _parities(count: int, mask: int) -> Array:
    return np.bitwise_count(np.arange(count) & mask) & 1


def _with_form(state: Array, shared: int) -> Array:
    return np.concatenate([state, state[np.arange(len(state)) ^ shared]])


def _with_wire(state: Array, mask: int, negated: int) -> Array:
    ones = (_parities(len(state), mask) ^ negated)[:, None]
    return np.concatenate([state * (1 - ones), state * ones], axis=1)


def _flipped(state: Array, place: int, mask: int, negated: int) -> Array:
    rows = (_parities(len(state), mask) ^ negated).astype(bool)[:, None]
    return np.where(rows, state[:, np.arange(state.shape[1]) ^ 1 << place], state)


def _joined(state: Array, place: int, control: int) -> Array:
    columns = np.arange(state.shape[1])
    return state[:, columns ^ (columns >> control & 1) << place]


def _turned(state: Array, place: int, angle: float) -> Array:
    return state * np.where(np.arange(state.shape[1]) >> place & 1, cmath.exp(1j * math.pi * (angle % 2)), 1)


def _halves(state: Array, place: int) -> tuple[Array, Array]:
    view = state.reshape(len(state), -1, 2, 1 << place)
    return view[:, :, 0].reshape(len(state), -1), view[:, :, 1].reshape(len(state), -1)


def _hadamard(state: Array, place: int) -> Array:
    view = state.reshape(len(state), -1, 2, 1 << place)
    return (np.stack([view[:, :, 0] + view[:, :, 1], view[:, :, 0] - view[:, :, 1]], axis=2) * _ROOT_HALF).reshape(
        state.shape
    )


def _settled(state: Array, place: int) -> Any:
    """The monomials of a wire that is 0 or 1 on every row, and the table without it; otherwise False."""
    low, high = _halves(state, place)
    is_one, is_zero = (np.abs(half).max(axis=1) < _TINY for half in (low, high))
    if not (is_one | is_zero).all():
        return False
    return list(bits_of(algebraic_normal_form(pack(is_one), len(state).bit_length() - 1))), _Table(low + high)


def _by_result(state: Array, monomials: tuple[int, ...]) -> Array:
    """The table with the first form changed to the sum of these monomials."""
    rows = np.arange(len(state))
    return state[rows & ~1 | sum((rows & monomial == monomial).astype(int) for monomial in monomials) & 1]


def _as_phase(state: Array) -> Any:
    """The monomials of a table's phase, each with its share of a half turn."""
    parts = np.angle(state[:, 0]) / math.pi * _PARTS
    if np.abs(parts - parts.round()).max() > _PARTS * _TINY or np.abs(np.abs(state) - 1).max() > _TINY:
        raise TooLarge
    terms = polynomial(parts.round().astype(np.int64)) % (2 * _PARTS)
    return [(monomial, int(terms[monomial]) / _PARTS) for monomial in np.flatnonzero(terms).tolist()]


class _Paths:
    def __init__(self, width: int, zero: Collection[int]) -> None:
        self._width = width
        self._start = [0 if wire in zero else 2 << wire for wire in range(width)]
        self._wires: list[Any] = list(self._start)
        self._products: dict[frozenset[int], int] = {}
        self._phases: dict[int, Any] = defaultdict(Fraction)
        self._empty = _Table(np.ones((1, 1), complex))

    def apply(self, kind: str, wire: int, argument: Any) -> None:
        held: Any = 1 if wire == GLOBAL else self._wires[wire]
        control: Any = self._wires[argument] if kind == "cx" else 1
        if kind == "t":
            raise TooLarge
        if type(held) is int and kind != "h" and type(control) is int:
            if kind == "p":
                self._phases[held] += Fraction(argument)
            else:
                self._wires[wire] = held ^ control
            return
        if type(held) is int:
            held = self._taken_into(_Patch(self._empty) if type(control) is int else control, wire)
        place = held.wires.index(wire)
        if kind == "p":
            held.table = held.table.after(_turned, place, argument)
        elif kind == "h":
            held.table = held.table.after(_hadamard, place)
            self._release(held)
        elif type(control) is int:
            mask, negated = held.place_of(control)
            held.table = held.table.after(_flipped, place, mask, negated)
        else:
            held = held if control is held else self._merged(held, control)
            held.table = held.table.after(_joined, held.wires.index(wire), held.wires.index(argument))
            self._release(held)

    def _taken_into(self, patch: _Patch, wire: int) -> _Patch:
        mask, negated = patch.place_of_own(self._wires[wire])
        patch.table = patch.table.after(_with_wire, mask, negated)
        patch.wires.append(wire)
        self._wires[wire] = patch
        return patch

    def _merged(self, patch: _Patch, other: _Patch) -> _Patch:
        own = {k: patch.place_of_own(other.forms[k]) for k in bits_of(other.own)}
        for index, form in enumerate(other.forms):
            if index not in own:
                patch.place_of(form)
        places = tuple(own.get(index) or patch.place_of(form) for index, form in enumerate(other.forms))
        patch.table = patch.table.after(_product, other.table, places)
        patch.wires += other.wires
        for wire in other.wires:
            self._wires[wire] = patch
        return patch

    def _release(self, patch: _Patch) -> None:
        for place in reversed(range(len(patch.wires))):
            if settled := patch.table.after(_settled, place):
                monomials, patch.table = settled
                form = reduce(int.__xor__, (self._monomial(patch.forms, monomial) for monomial in monomials), 0)
                self._wires[patch.wires.pop(place)] = form
        if not patch.wires:
            # A gate and its mirror give their phases on the same one of their target's two values.
            is_flip = patch.own == 1 and [monomial for monomial in monomials if monomial & 1] == [1]
            if is_flip and form < patch.forms[0]:
                patch.forms[0], patch.table = form, patch.table.after(_by_result, tuple(monomials))
            for monomial, angle in patch.table.after(_as_phase):
                self._phases[self._monomial(patch.forms, monomial)] += Fraction(angle)

    def _monomial(self, forms: Sequence[int], mask: int) -> int:
        factors = frozenset(forms[index] for index in bits_of(mask))
        if len(factors) <= 1:
            return min(factors, default=1)
        return self._products.setdefault(factors, 2 << self._width + len(self._products))

    def finish(self, order: list[int]) -> Action:
        if any(type(held) is not int for held in self._wires):
            raise TooLarge
        diagrams = Diagrams(_BUDGET)
        variables = {wire: diagrams.variable(index) for index, wire in enumerate(order)}
        atoms: list[Any] = [1, *map(variables.get, range(self._width)), *self._products]

        @lru_cache(maxsize=None)  # noqa: UP033
        def function(form: int) -> int:
            parts = [atoms[atom] for atom in bits_of(form)]
            made = (part if type(part) is int else reduce(diagrams.and_, map(function, sorted(part))) for part in parts)
            return reduce(diagrams.xor, made, 0)

        with deeper_recursion(4 * (self._width + len(self._products))):
            terms = [(function(form), angle % 2) for form, angle in self._phases.items() if angle % 2]
            start, wires = (list(map(function, forms)) for forms in (self._start, self._wires))
            return Action(diagrams, start, wires, _total(terms, diagrams), order)


def _product(state: Array, other: _Table, places: tuple[tuple[int, int], ...]) -> Array:
    rows = sum(
        ((_parities(len(state), mask) ^ negated).astype(int) << k for k, (mask, negated) in enumerate(places)),
        np.zeros(len(state), int),
    )
    return (other.state[rows][:, :, None] * state[:, None, :]).reshape(len(state), -1)


def _total(terms: list[tuple[int, Fraction]], diagrams: Diagrams) -> list[int]:
    """The binary digits of the sum of each angle where its function holds, from the half turn down."""
    totals: dict[int, Fraction] = defaultdict(Fraction)
    for function, angle in terms:
        totals[function] += angle
    unit = max((angle.denominator for angle in totals.values()), default=1)
    digits = [0] * unit.bit_length()
    for function, angle in totals.items():
        for place, is_subtracted in signed_digits(int(angle * unit), len(digits)):
            carry = function
            while carry and place < len(digits):
                old = digits[place]
                digits[place], carry = diagrams.xor(old, carry), diagrams.and_(old ^ is_subtracted, carry)
                place += 1
    return digits[::-1]
