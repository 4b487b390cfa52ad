"""The front door of tracing: from a function and its interface to the words of its results.

>>> from pennylane_tsaikuo.values.interface import Parameter
>>> interface = Interface((Parameter("a", 32), Parameter("b", 32)))
>>> [field.width for field in trace(lambda a, b: (a + b, a < b), interface, "f", Builder(64)).fields]
[33, 1]
"""

import linecache
import operator
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..bits.columns import variable
from ..errors import TsaiKuoError
from ..limits import MAX_CALL_DEPTH, MAX_LOOP_TURNS, MAX_TRACE_STEPS
from ..logic.builder import Builder, TooManyNodes
from ..logic.network import Weighted
from ..logic.nodes import FALSE, TRUE, extend, on_columns
from ..logic.outlines import Whole
from ..logic.samples import columns_of, sample_rows
from ..logic.solver import Solver, Verdict
from ..runtime.python_settings import deeper_recursion, without_collector
from ..values.interface import Interface, Parameter
from ..values.results import DONT_CARE
from ..values.signature import ByPosition, Function
from .dispatch.handlers import apply, for_each_option
from .dispatch.narrow import as_choice, floats_as_real, looked_up
from .dispatch.natives import check_shared_objects
from .interpreter.calls import call
from .rules.iterating.members import listed
from .rules.iterating.positions import certain
from .state.manner import Manner
from .state.numbers import as_real, as_word, is_integer, is_number, kinds_of, settled
from .state.paths import Fault, Path, PathEnded, Trace, active
from .state.values import IMPOSSIBLE, Bytes, Cells, Choice, Interpreted, Narrow, Real, Unknown
from .symbolic import ACTIVE, Symbolic, Untraceable
from .words.comparisons import at_least
from .words.residues import wholes
from .words.selection import select
from .words.word import constant, from_bits, from_terms, literal_terms

_SEQUENCES = (tuple, list, bytes, bytearray, Bytes)
_FRAMES_PER_CALL = 40
_EXHAUSTIVE_INPUTS = 16
_SAMPLED_ROWS = 512
_MAX_UNDECIDED = 6
_LOOP_CONFLICTS = 20_000
_LOOP_STEPS = 30_000_000
_GUESS_CONFLICTS, _GUESS_STEPS = 2000, 20_000_000


class Field(NamedTuple):
    """One result: its literals, lowest first and the last a sign if `low` is negative."""

    bits: list[int]
    low: int
    is_boolean: bool

    @property
    def width(self) -> int:
        """The number of literals."""
        return len(self.bits)


class Traced(NamedTuple):
    """What a trace found. `branches` are the conditions of its paths, and `steps` the work that it took."""

    fields: list[Field]
    is_tuple: bool
    summands: Weighted | None
    faults: list[Fault]
    branches: list[int]
    steps: int
    could_expand: bool
    valid: int
    state: Trace
    wholes: list[Whole]


def trace(
    function: Function,
    interface: Interface,
    name: str,
    builder: Builder,
    in_place: bool = False,
    expands: bool = False,
    advance: Any = None,
    manner: Manner | None = None,
) -> Traced:
    """Runs the function on symbolic arguments, and leaves everything that it touched as it was.

    A code outside a domain and a don't-care give 0, or `in_place` whatever is cheapest.
    """
    state = Trace(builder, call, expands or interface.returns == "real")
    state.manner = manner = manner or Manner()
    while True:
        try:
            return _traced(state, function, interface, name, in_place, advance)
        except TsaiKuoError:
            # It may have made an object, such as a bytearray, that cannot hold what depends on the input. Or it has
            # made an iterator's members too early.
            tried = state.has_stand_ins, state.keeps_pace
            wanted = tried[0] or state.could_stand_in, tried[1] or state.has_run_ahead
            if wanted == tried or state.steps > MAX_TRACE_STEPS // 2:
                raise
        state = Trace(builder, call, state.expands)
        (state.has_stand_ins, state.keeps_pace), state.manner = wanted, manner


def _traced(state: Trace, function: Function, interface: Interface, name: str, in_place: bool, advance: Any) -> Traced:
    builder = state.builder
    state.can_hold = _Reachability(builder, interface)
    state.advance, state.is_in_place = advance or state.advance, in_place
    with _running(state, name):
        bits = iter(builder.inputs)
        entries = [
            [_entry(given, [next(bits) for _ in range(given.width)][::-1]) for _ in range(given.count)]
            for given in interface.parameters
        ]
        valid = builder.all_(inside for row in entries for _, inside in row)
        state.path = Path(valid, None, 0, valid)
        args = [given.nested([value for value, _ in row]) for given, row in zip(interface.parameters, entries)]
        args, kwargs = function.arranged(args) if isinstance(function, ByPosition) else (args, {})
        try:
            result = call(function.function if isinstance(function, ByPosition) else function, *args, **kwargs)
            values, is_tuple = _members(result, interface.returns == "real", in_place)
            is_bytes = _is_bytes(result)
            for check in state.final_checks:
                check()
        except PathEnded:
            values, is_tuple, is_bytes = [0], False, False
        check_shared_objects()
        inside, valid = valid, TRUE if in_place else valid
        summands = None if is_tuple else _summands(values[0], valid, interface.returns == "real")
        fields = [_field(value, valid, 8 * is_bytes) for value in values if interface.returns != "real"]
        spread = state.branches[:: len(state.branches) // MAX_LOOP_TURNS + 1]
        branches = list(dict.fromkeys(map(state.literal_of, spread)))
        found = []
        with suppress(TooManyNodes):
            found = list(wholes())
    return Traced(
        fields, is_tuple, summands, state.faults, branches, state.steps, state.could_expand, inside, state, found
    )


@contextmanager
def _running(state: Trace, name: str) -> Iterator[None]:
    token = ACTIVE.set(state)
    try:
        with warnings.catch_warnings(), without_collector(), deeper_recursion(_FRAMES_PER_CALL * MAX_CALL_DEPTH):
            warnings.simplefilter("ignore")
            yield
    except (Untraceable, TooManyNodes) as refusal:
        raise TsaiKuoError(f"{name} cannot be traced{located(state.place)}. {refusal}") from None
    except RecursionError:
        raise TsaiKuoError(
            f"{name} cannot be traced{located(state.place)}. It nests too deeply. Write a loop of fixed length."
        ) from None
    except Exception as error:
        raise TsaiKuoError(
            f"{name} cannot be traced{located(state.place)}. Tracing it met {_in_users_terms(error)}. "
            "Write that step with integer arithmetic, comparisons, lists and loops."
        ) from error
    finally:
        state.heap.move_to(state.heap.root)
        state.heap.forget_own()
        ACTIVE.reset(token)


def _in_users_terms(error: Exception) -> str:
    """Python's messages name the class of a value, and ours mean nothing to the user."""
    kinds: list[type] = [Symbolic, Interpreted]
    for kind in kinds:
        kinds += kind.__subclasses__()
    ours = "|".join(kind.__name__ for kind in kinds)
    return re.sub(rf"(?<=['\" ])({ours})\b", "traced value", repr(error))


def located(place: tuple[str, int]) -> str:
    """Where in the user's code, for a message."""
    filename, line = place
    text = linecache.getline(filename, line).strip()
    return f", at line {line} of {filename}" + f" (`{text[:100]}`)" * bool(text) if line else ""


def _entry(given: Parameter, bits: list[int]) -> tuple[Any, int]:
    """One entry of an argument, and the literal for its code being in the domain."""
    builder, domain = active().builder, given.domain
    if domain is None:
        return from_bits(bits), TRUE
    first, end, whole = given.first_code, given.first_code + given.size, 1 << given.width
    wraps = at_least(bits, first) ^ 1
    inside = at_least(bits, end % whole) ^ 1
    if given.size == whole or end == whole:
        inside = TRUE if given.size == whole else wraps ^ 1
    else:
        inside = builder.or_(wraps ^ 1, inside) if end > whole else builder.and_(wraps ^ 1, inside)
    if not isinstance(domain, range):
        rows = active().domains.setdefault(
            tuple((type(value), value) for value in domain), [*domain, *[IMPOSSIBLE] * (whole - given.size)]
        )
        return looked_up(bits, rows), inside
    if domain.step != 1:
        return apply(
            operator.add, domain.start, apply(operator.mul, from_bits(bits).within(0, given.size - 1), domain.step)
        ), inside
    if -whole // 2 <= domain.start < 0 and domain.stop <= whole // 2:
        word = from_bits(bits, signed=True)
    else:
        base = domain.start - first
        word = from_bits([*bits, wraps if end > whole else FALSE])
        word = as_word(apply(operator.add, word, base)) if base else word
    return settled(word.within(domain.start, domain.stop - 1)), inside


def _members(result: Any, is_real: bool, in_place: bool) -> tuple[list[Any], bool]:
    """The result's numbers, and whether it is a tuple."""

    def plain(value: Any, blank: Any = 0) -> Any:
        if isinstance(value, Unknown):
            raise active().refusal_of(value)
        if isinstance(value, Narrow) and all(
            row is IMPOSSIBLE or type(row) in (bytes, bytearray) for row in value.values
        ):
            value = listed(value)
        if isinstance(value, Narrow):
            value = floats_as_real(value) if is_real else value
            value = as_choice(value)
        if isinstance(value, Choice):
            value = Choice([option for option in value.options if _may_be_the_result(*option)] or value.options)
            cared = [option for option in value.options if option[1] is not DONT_CARE]
            shape = plain(cared[0][1]) if cared and isinstance(cared[0][1], _SEQUENCES) else 0
            blank = (0,) * len(shape) if isinstance(shape, tuple) else 0
            return for_each_option(Choice(cared) if in_place and cared else value, lambda option: plain(option, blank))
        if isinstance(value, Cells | np.ndarray):
            value = apply(np.ndarray.tolist, value)
        if isinstance(value, _SEQUENCES) and (members := certain(listed(value))):
            return tuple(map(plain, members))
        value = float(value) if isinstance(value, np.floating) else blank if value is DONT_CARE else value
        if not (is_number(value) if is_real else is_integer(value) or isinstance(value, int)) and value is not blank:
            active().throw(TypeError("the result is not a number of the kind that `returns` names"))
        return int(value) if isinstance(value, int) and type(value) is not bool else value

    result = plain(result)
    values = list(result) if isinstance(result, tuple) else [result]
    if not all(map(is_number, values)) or (is_real and isinstance(result, tuple)):
        raise Untraceable(
            "Its result changes shape, or is nested. Return one number, or always a flat tuple of integers."
        )
    return values, isinstance(result, tuple)


def _may_be_the_result(present: int, value: Any) -> bool:
    """A list that is built under conditions has lengths that no input gives it."""
    return not isinstance(value, _SEQUENCES) or active().is_possible(present)


def _is_bytes(result: Any) -> bool:
    if isinstance(result, Choice | Narrow):
        return any(map(_is_bytes, result.values if isinstance(result, Narrow) else [o for _, o in result.options]))
    return isinstance(result, Bytes | bytes | bytearray)


def _field(value: Any, valid: int, least_width: int) -> Field:
    word = select(valid, as_word(value), constant(0))
    return Field(
        word.bits(max(len(word.bits()), least_width)),
        word.low,
        all(kind in (bool, np.bool_) for _, kind in kinds_of(value)),
    )


def _summands(value: Any, valid: int, is_real: bool) -> Weighted:
    word, unit = (
        (value.word, value.unit)
        if type(value := as_real(value) if is_real else value) is Real
        else (as_word(value), Fraction(1))
    )
    offset, weights = word.form
    masked = from_terms(
        0,
        [
            (active().builder.and_(valid, literal), weight)
            for literal, weight in [(TRUE, offset), *literal_terms(weights)]
        ],
    )
    terms = [(TRUE, masked.form[0]), *literal_terms(masked.form[1])]
    if is_real:
        return tuple((literal, part) for literal, weight in terms for part in _as_floats(weight * unit))
    return tuple((literal, weight) for literal, weight in terms if weight)


def _as_floats(weight: Fraction) -> Iterator[float]:
    """Floats that add up to a weight exactly. One alone would lose a small value beside a large one that cancels."""
    while part := float(weight):
        yield part
        weight -= Fraction(part)


class _Reachability:
    """Whether some input makes a literal hold: by sampled rows first, and then by the solver."""

    def __init__(self, builder: Builder, interface: Interface) -> None:
        self._builder, self._interface = builder, interface
        self._solver = Solver(builder.nodes, len(builder.inputs))
        self._quick = Solver(builder.nodes, len(builder.inputs), needed=False)
        self._values: dict[int, Any] = {}
        self._undecided = 0

    def __call__(self, literal: int, needed: bool) -> bool:
        m = len(self._builder.inputs)
        is_exhaustive = m <= _EXHAUSTIVE_INPUTS
        if not self._values:
            rows = [*map(self._interface.nearest_valid, sample_rows(self._interface.registers, _SAMPLED_ROWS))]
            columns = [variable(bit, m) for bit in reversed(range(m))] if is_exhaustive else columns_of(rows, m)
            self._values = dict(enumerate([0, *columns]))
        algebra = on_columns(1 << m if is_exhaustive else _SAMPLED_ROWS)
        if (holds := bool(extend(self._values, self._builder.nodes, [literal], algebra)[0])) or is_exhaustive:
            return holds
        if not needed:
            return self._quick.steps > _GUESS_STEPS or self._quick.find(literal, _GUESS_CONFLICTS) is not Verdict.NEVER
        verdict = self._solver.find(literal, _LOOP_CONFLICTS)
        self._undecided += verdict is Verdict.UNKNOWN
        if self._undecided > _MAX_UNDECIDED or self._solver.steps > _LOOP_STEPS:
            raise Untraceable(
                "It could not be proved that this loop or recursion ends. "
                "Bound it: `for _ in range(N):` with a `break`."
            )
        return verdict is not Verdict.NEVER
