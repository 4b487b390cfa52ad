"""The gate to code that is run rather than interpreted: builtins, libraries, and the user's code that those call.

Such code may take a symbolic value for something else, so it gets none: not in a list, an object, a closure or a
global that it can reach. What it changes there is noted, so that a branch can undo it.
"""

import contextlib
import dis
import enum
import gc
import logging
import re
import struct
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache, partial
from types import BuiltinMethodType, CellType, CodeType, FrameType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from ..origins import is_plain_number, is_users
from ..source import nested_code
from ..state.paths import active
from ..state.values import PLAIN_TYPES, VIEWS, Interpreted
from ..state.versions import MUTABLE, contents, has_contents, slots
from ..symbolic import Symbolic, Untraceable

_INERT = (np.generic, enum.Enum, ModuleType, CodeType, FrameType, np.dtype, np.ufunc)
_INERT += (re.Pattern, struct.Struct, logging.Logger)  # type: ignore[assignment]
# These only pass on what they hold.
_WRAPPERS = (tuple, frozenset, slice, MethodType, BuiltinMethodType, partial, property, cached_property)
_WRAPPERS += (staticmethod, classmethod, super, BaseException, *VIEWS)  # type: ignore[assignment]
_MEMBERS_PER_STEP = 64


class Reach:
    """All that code can get at from some values.

    `holders` are the containers, cells and objects whose changes the heap can follow. `opaque` are the objects that
    may have some other state, such as iterators and random number generators.
    """

    def __init__(self, *values: Any) -> None:
        self.is_symbolic = self.has_users_code = False
        self.holders: list[Any] = []
        self.opaque: list[Any] = []
        self._seen: dict[int, Any] = {}
        waiting = list(values)
        while waiting and not self.is_symbolic:
            if type(value := waiting.pop()) not in PLAIN_TYPES and id(value) not in self._seen:
                self._seen[id(value)] = value
                parts = self._parts(value)
                waiting += () if PLAIN_TYPES.issuperset(map(type, parts)) else parts
        active().spend(len(self._seen) // _MEMBERS_PER_STEP)

    def _parts(self, value: Any) -> Sequence[Any]:
        kind = type(value)
        if isinstance(value, Symbolic | Interpreted):
            self.is_symbolic = True
        elif kind is FunctionType:
            return self._of_function(value)
        elif isinstance(value, type):
            owners = [] if issubclass(value, enum.Enum) else filter(is_users, value.__mro__)
            return [member for owner in owners for name, member in vars(owner).items() if _is_read(name, member)]
        elif not (_is_inert(value) or hasattr(kind, "_under_trace") or kind is object):
            return [*self._members(value), *self._attributes(value)] if is_users(kind) else self._members(value)
        return ()

    def _of_function(self, function: FunctionType) -> list[Any]:
        parts = [*(function.__closure__ or ()), function.__defaults__, function.__kwdefaults__]
        if not is_users(function):
            return parts
        self.has_users_code = True
        names, stores = _names_in(function.__code__)
        spaces = [function.__globals__]
        spaces += [vars(found) for name in names if _is_users_module(found := function.__globals__.get(name))]
        self.holders += map(active().heap.namespace, spaces[:stores])
        return parts + [space[name] for space in spaces for name in names if name in space]

    def _members(self, value: Any) -> Sequence[Any]:
        if isinstance(value, (*MUTABLE, CellType)):
            self.holders.append(value)
            if isinstance(value, np.ndarray):
                return list(value.flat) if value.dtype == object else ()
            held = contents(value)
            return [*held, *held.values(), getattr(value, "default_factory", None)] if type(held) is dict else held
        if isinstance(value, tuple | frozenset):
            return list(tuple.__iter__(value) if isinstance(value, tuple) else frozenset.__iter__(value))
        if hasattr(type(value), "cache_info"):
            return [value.__wrapped__]
        if isinstance(value, _WRAPPERS):
            return [part for part in gc.get_referents(value) if part is not getattr(value, "__dict__", None)]
        if all(
            is_users(owner) or owner.__module__ in ("abc", "typing", "numbers") for owner in type(value).__mro__[:-1]
        ):
            return ()
        if not hasattr(value, "__objclass__"):
            self.opaque.append(value)
        return _held_by(value)

    def _attributes(self, value: Any) -> list[Any]:
        own = slots(value)
        self.holders += [value] * bool(own and not isinstance(value, MUTABLE))
        names = [active().heap.namespace(vars(value))] if hasattr(value, "__dict__") else []
        return [type(value), *own.values(), *names]


def _is_inert(value: Any) -> bool:
    """A user's class may call itself a number, and still hold anything."""
    return isinstance(value, _INERT) or is_plain_number(value)


def _is_read(name: str, member: Any) -> bool:
    """Python's own notes on a class, such as its annotations, hold nothing of the function's."""
    return not name.startswith(("__", "_abc_")) or callable(member)


def _is_users_module(value: Any) -> bool:
    return isinstance(value, ModuleType) and is_users(value)


@lru_cache(maxsize=1024)
def _names_in(code: CodeType) -> tuple[frozenset[str], bool]:
    """The names that code reads, and whether it stores to a global."""
    codes = list(nested_code(code))
    stores = any(step.opname == "STORE_GLOBAL" for inner in codes for step in dis.get_instructions(inner))
    return frozenset(name for inner in codes for name in inner.co_names), stores


def _held_by(thing: Any) -> list[Any]:
    """What lies in a library's object and matters: the user's code, and containers that the trace has changed."""
    trace = active()
    if id(thing) not in trace.insides:
        inside, waiting = {id(thing): thing}, [thing]
        while waiting:
            for part in gc.get_referents(waiting.pop()):
                if type(part) not in PLAIN_TYPES and id(part) not in inside:
                    inside[id(part)] = part
                    is_end = _is_inert(part) or isinstance(part, type | FunctionType | Symbolic) or is_users(type(part))
                    waiting += [part] * (not is_end)
        users = [
            part
            for part in inside.values()
            if isinstance(part, Symbolic | Interpreted) or is_users(part if type(part) is FunctionType else type(part))
        ]
        trace.insides[id(thing)] = inside, users
    inside, users = trace.insides[id(thing)]
    return users + trace.heap.changed_among(inside)


@contextlib.contextmanager
def changes_noted(reach: Reach) -> Iterator[None]:
    """Tells the heap which of the holders change meanwhile."""
    trace = active()
    for thing in reach.opaque:
        use(thing)
    before = list(map(contents, reach.holders))
    try:
        yield
    finally:
        for holder, saved in zip(reach.holders, before):
            if not has_contents(holder, saved):
                trace.heap.note(holder, saved)


def natively(reach: Reach, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
    """Runs a function that can reach nothing symbolic. What it raises, the traced function raises."""
    assert not reach.is_symbolic
    try:
        with changes_noted(reach):
            return function(*args, **kwargs)
    except (Exception, SystemExit) as error:
        active().throw(error)


def use(thing: Any) -> None:
    """Call this before using an object whose state no branch can undo.

    That is right if every input that comes here also came to its last use. Otherwise it must never have changed.
    """
    trace = active()
    _, last, state = trace.uses.get(id(thing), (thing, trace.path, None))
    is_consumed = isinstance(thing, Iterator | Symbolic)
    if not trace.path.lies_within(last):
        if is_consumed:
            raise Untraceable("It advances an iterator on some inputs only. Make a list of it, and index that.")
        trace.shared[id(thing)] = thing, state, trace.place
    if state is None and trace.path.depth and not is_consumed:
        state = state_of(thing)
    trace.uses[id(thing)] = thing, trace.path, state


def check_shared_objects() -> None:
    """Refuses an object that was used on several paths, if it has changed."""
    trace = active()
    for thing, state, place in trace.shared.values():
        if state != state_of(thing):
            trace.place = place
            raise Untraceable(
                f"It changes a {type(thing).__name__} on some inputs only, which cannot be undone for the others. "
                "Use it outside the branch, or keep that state in a list."
            )


def state_of(thing: Any) -> list[Any]:
    """All the plain values in an object, as pickling would find them."""
    atoms: list[Any] = []
    seen: dict[int, Any] = {}
    waiting = [thing]
    while waiting:
        value = waiting.pop()
        if type(value) in PLAIN_TYPES or _is_inert(value) or isinstance(value, type | FunctionType | Symbolic):
            atoms.append(value if type(value) in PLAIN_TYPES and value == value else type(value))
        elif id(value) not in seen:
            seen[id(value)] = value
            waiting += _state_parts(value)
    return atoms


def _state_parts(value: Any) -> Sequence[Any]:
    if type(value) in (list, tuple, set, frozenset):
        return [len(value), *value]
    if isinstance(value, dict):
        return [*dict.keys(value), *dict.values(value)]
    with contextlib.suppress(TypeError, ValueError, BufferError):
        return [bytes(memoryview(value))]
    if hasattr(value, "hexdigest"):
        return [value.copy().digest(*[32] * (not value.digest_size))]
    if type(value).__reduce__ is object.__reduce__ and type(value).__getstate__ is object.__getstate__:
        own = getattr(value, "__dict__", {}).items()
        # A cache is no change.
        return [
            held
            for name, held in own
            if "cache" not in name and not isinstance(getattr(type(value), name, 0), cached_property)
        ]
    with contextlib.suppress(Exception):
        return [list(part) if isinstance(part, Iterator) else part for part in value.__reduce_ex__(2)[1:]]
    return ()
