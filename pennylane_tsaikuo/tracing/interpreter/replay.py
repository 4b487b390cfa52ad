"""A function without source, as in the plain REPL or under `exec`: it is run on symbolic values.

Straight-line code needs one run. Where it tests a value, the run is dropped and made again for each answer, so
the number of paths is limited. Its values cannot be compared with Python's one by one, so nothing may escape the
trace. The code holds only numbers, text and its own containers. Every other object, function and module stands
behind a `_StandIn`, and instructions that could see through one are refused.
"""

import builtins
import dis
import operator
import sys
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from types import CellType, CodeType, FunctionType, GeneratorType
from typing import Any

from ...limits import MAX_PATHS
from ...logic.nodes import TRUE
from ..dispatch.handlers import apply
from ..dispatch.narrow import as_choice
from ..rules.iterating.members import members_of
from ..source import nested_code
from ..state.metering import Hopeless
from ..state.paths import active
from ..state.values import PLAIN_TYPES, Choice, Maybe, Narrow, Real, entry, is_fixed
from ..state.versions import Variables, contents, restore
from ..symbolic import Symbolic, Untraceable
from ..words.word import Word

_REMEDY = "Define it in a file or a notebook, where its source can be read; if its file has changed, import it again."
_REFUSED = {"PUSH_EXC_INFO": "`try` or `with`", "STORE_GLOBAL": "`global`", "DELETE_GLOBAL": "`global`"}
_REFUSED |= dict.fromkeys(("MATCH_CLASS", "MATCH_MAPPING", "MATCH_SEQUENCE"), "a pattern")
_REFUSED |= {"LOAD_BUILD_CLASS": "`class`"}
_CHANGING = frozenset({"STORE_DEREF", "STORE_SUBSCR", "STORE_SLICE", "DELETE_SUBSCR"})
_CHANGING_METHODS = (
    frozenset(dir(list) + dir(set) + dir(dict))
    - frozenset(dir(tuple) + dir(frozenset))
    - {"get", "keys", "values", "items"}
)
_READ_TO_THE_END = (list, tuple, set, frozenset, dict, sum, min, max, sorted)
# From this many answers on, each new path is first shown to be one that some input takes.
_WATCHED_ANSWERS = 12


class _Undecided(BaseException):
    """The run met a test whose answer it was not given."""


class _StandIn(Choice):
    """An object for which every use goes through the trace. To the trace it is a choice of one."""

    __slots__ = ("_run",)

    def __init__(self, inner: Any, run: "_Run") -> None:
        object.__setattr__(self, "options", [(TRUE, inner)])
        object.__setattr__(self, "_run", run)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__array"):
            raise AttributeError(name)
        return self._run.call(getattr, self, name)

    def __setattr__(self, name: str, value: Any) -> None:
        self._run.call(setattr, self, name, value)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        function, caller = _inner(self), sys._getframe(1)
        given = [self._run.drained(arg, function, caller) if type(arg) is GeneratorType else arg for arg in args]
        return self._run.call(function, *given, **kwargs)

    def __iter__(self) -> Iterator[Any]:
        return self._run.members(self)

    def __len__(self) -> int:
        return operator.index(self._run.call(len, self))

    def __hash__(self) -> int:
        return hash(_inner(self))

    def __float__(self) -> float:
        return self._run.decide(self._run.call(float, self))


for _name in ("getitem", "setitem", "delitem", "contains", "iadd", "isub", "imul", "ior", "iand", "ixor"):
    setattr(
        _StandIn, f"__{_name}__", lambda self, *args, name=_name: self._run.call(getattr(operator, name), self, *args)
    )


def _inner(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_inner, value))
    return value.options[0][1] if type(value) is _StandIn else value


def replay(function: FunctionType, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """The function's result, merged over its paths."""
    trace, runs = active(), 0
    tests_identity, trace.replayed_functions[function] = _check_instructions(function), None

    def run(answers: list[bool]) -> Any:
        nonlocal runs
        if (runs := runs + 1) > 2 * MAX_PATHS:
            raise Untraceable(f"{function.__name__} has no source, and more than {MAX_PATHS:,} paths. {_REMEDY}")
        if len(answers) > _WATCHED_ANSWERS:
            trace.end_if_unreached()
        back, outer, this = trace.bookmark(), trace.replayed, _Run(answers, tests_identity)
        trace.replayed = this
        try:
            given = {name: this.outside(value) for name, value in kwargs.items()}
            return this.inside(this.copy_of(function)(*map(this.outside, args), **given))
        except (Exception, SystemExit) as error:
            if isinstance(error, TypeError | AttributeError):
                # Python has met a stand-in where it needs the real thing.
                raise Untraceable(
                    f"{function.__name__} has no source, and takes a step that needs it. {_REMEDY}"
                ) from None
            trace.throw(error)
        except Untraceable as refusal:
            if _REMEDY not in (reason := str(refusal)) and not isinstance(refusal, Hopeless):
                refusal.args = (f"{reason} Also, {function.__name__} has no source, so that less is traced. {_REMEDY}",)
            raise
        except _Undecided as undecided:
            literal = undecided.args[0]
        finally:
            trace.replayed = outer
        back()
        return trace.branch(literal, lambda: run([*answers, True]), lambda: run([*answers, False]))

    return run([])


@lru_cache(maxsize=256)
def _instructions(code: CodeType) -> list[dis.Instruction]:
    return [step for inner in nested_code(code) for step in dis.get_instructions(inner)]


def _check_instructions(function: FunctionType) -> bool:
    """Refuses what a stand-in would not see. Says whether the code uses `is`, which nothing can overload."""
    steps, code = _instructions(function.__code__), function.__code__
    refused = next((_REFUSED[step.opname] for step in steps if step.opname in _REFUSED), None)
    if any(step.opname == "STORE_DEREF" and step.argval in code.co_freevars for step in steps):
        refused = "`nonlocal`"
    for before, step in pairwise(steps):
        if step.opname == "IS_OP" and not _names_an_object(before, function):
            refused = "`is` on what may be a number"
    if refused:
        raise Untraceable(f"{function.__name__} has no source, and uses {refused}. {_REMEDY}")
    return any(step.opname == "IS_OP" or "NONE" in step.opname for step in steps)


def _names_an_object(step: dis.Instruction, function: FunctionType) -> bool:
    if step.opname == "LOAD_GLOBAL":
        return type(function.__globals__.get(step.argval, 0)) not in PLAIN_TYPES - {type(None)}
    return (step.opname == "LOAD_CONST" and step.argval is None) or (
        step.opname == "LOAD_ATTR" and step.argval.isupper()
    )


class _Run:
    """One run: the answers to its tests, and the border between its code and the trace."""

    def __init__(self, answers: list[bool], tests_identity: bool) -> None:
        self._answers, self._tests_identity = iter(answers), tests_identity
        self._given: dict[int, bool] = {0: False}
        self._stand_ins: dict[int, _StandIn] = {}
        self._own: dict[int, Any] = {}

    def copy_of(self, function: FunctionType) -> FunctionType:
        """The function with stand-ins for all that it names."""
        used = {name for code in nested_code(function.__code__) for name in code.co_names}
        known = vars(builtins) | function.__globals__
        names = {name: self.outside(known[name]) for name in used if name in known}
        names["__builtins__"] = vars(builtins) | {"__import__": lambda *args: self.outside(__import__(*args))}
        cells = tuple(CellType(*map(self.outside, contents(cell))) for cell in function.__closure__ or ())
        defaults = tuple(map(self.outside, function.__defaults__ or ()))
        copy = FunctionType(function.__code__, names, None, defaults, cells)
        copy.__kwdefaults__ = {name: self.outside(value) for name, value in (function.__kwdefaults__ or {}).items()}
        return copy

    def call(self, function: Any, /, *args: Any, **kwargs: Any) -> Any:
        """A call that the code makes. The trace's own work on it may test nothing."""
        trace = active()
        trace.spend(2)
        given, named = list(map(self.inside, args)), {name: self.inside(value) for name, value in kwargs.items()}
        start, trace.replayed = trace.heap.commit(), None
        try:
            result = apply(function, *given, **named)
        finally:
            trace.replayed = self
        for holder in trace.heap.changed_since(start):
            if id(holder) in self._own:
                self._refill(holder)
        return self.outside(result)

    def inside(self, value: Any) -> Any:
        """What the trace is given for one of the code's values. The code's own containers are noted."""
        if type(value) in (list, dict, set) and not PLAIN_TYPES.issuperset(
            map(type, value if type(value) is not dict else value.values())
        ):
            for held in value.values() if type(value) is dict else value:
                if id(held) not in self._own:
                    self._own[id(value)] = value
                    self.inside(held)
        if type(value) in (list, dict, set):
            self._own[id(value)] = value
        if type(value) is GeneratorType:
            raise Untraceable(f"A function without source hands on a generator. {_REMEDY}")
        return tuple(map(self.inside, value)) if type(value) is tuple else _inner(value)

    def outside(self, value: Any) -> Any:
        """What the code is given for one of the trace's values."""
        while type(value) is _StandIn and value._run is not self:
            value = _inner(value)
        if isinstance(value, Maybe):
            raise Untraceable(f"A function without source reads what only some inputs have. {_REMEDY}")
        if self._tests_identity and type(value) in (Choice, Narrow):
            options = (as_choice(value) if type(value) is Narrow else value).options
            return self.outside(next((one for literal, one in options[:-1] if self._bit(literal)), options[-1][1]))
        is_number = type(value) in (Word, Real, _StandIn) or (
            is_fixed(value) and type(value) is not tuple and type(value) is not object
        )
        if is_number or id(value) in self._own or (isinstance(value, type) and issubclass(value, BaseException)):
            return value
        if id(value) not in self._stand_ins:
            self._stand_ins[id(value)] = _StandIn(value, self)
        return self._stand_ins[id(value)]

    def _refill(self, holder: Any) -> None:
        """One of the code's own containers, which the trace has changed."""
        held = contents(holder)
        is_dict = type(held) is dict
        active().heap.touch(holder)
        restore(
            holder, {key: self.outside(held[key]) for key in held} if is_dict else type(held)(map(self.outside, held))
        )

    def members(self, collection: _StandIn) -> Iterator[Any]:
        """The members that are there on this run's path."""
        trace, members = active(), None
        while True:
            trace.replayed = None
            try:
                members = members or members_of(_inner(collection))
                held = next(members, self)
            finally:
                trace.replayed = self
            if held is self:
                return
            if self._bit(entry(held)[0]):
                yield self.outside(entry(held)[1])

    def drained(self, generator: Any, function: Any, caller: Any) -> Any:
        """A generator's members. It must run here, while its tests can still be answered."""
        trace = active()
        steps, start = _instructions(generator.gi_code), trace.heap.commit()
        is_kept = any(generator is value for value in caller.f_locals.values())
        changes = any(
            step.opname in _CHANGING
            or (step.opname in ("LOAD_METHOD", "LOAD_ATTR") and step.argval in _CHANGING_METHODS)
            for step in steps
        )
        if (is_kept or changes) and function in (any, all):
            return [function(generator)]
        members = list(generator)
        is_whole = function in _READ_TO_THE_END
        changes = changes or any(type(holder) is not Variables for holder in trace.heap.changed_since(start))
        if not is_whole and (is_kept or changes):
            raise Untraceable(f"A function without source hands on a generator that changes things. {_REMEDY}")
        return members

    def decide(self, value: Any) -> Any:
        """The plain value of a word on this run's path, asked for bit by bit."""
        if not isinstance(value, Symbolic):
            return value
        if type(value) is not Word:
            raise Untraceable(f"A function without source needs the plain value of something traced. {_REMEDY}")
        number = sum(self._bit(literal) << place for place, literal in enumerate(value.bits()))
        return (bool if value.kind is bool else int)(number - (self._bit(value.sign) << value.width))

    def _bit(self, literal: int) -> bool:
        if literal >> 1 not in self._given:
            if (answer := next(self._answers, None)) is None:
                raise _Undecided(literal & ~1)
            self._given[literal >> 1] = answer
        return self._given[literal >> 1] != bool(literal & 1)
