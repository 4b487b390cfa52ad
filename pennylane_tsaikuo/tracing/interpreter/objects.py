"""Attributes, types and identity. A traced value answers as the Python value that it stands for."""

import contextlib
import dataclasses
import functools
import operator
from types import (
    FunctionType,
    GeneratorType,
    MemberDescriptorType,
    MethodDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any

import numpy as np

from ..dispatch.handlers import apply, for_each_option, handles
from ..dispatch.narrow import as_choice, is_stale
from ..dispatch.natives import Reach, natively
from ..origins import is_model, is_users, users_method
from ..rules import arrays
from ..rules.iterating.streams import NOTHING
from ..rules.messages import detail_of_an_error, is_lost
from ..state.numbers import kinds_of
from ..state.paths import active
from ..state.values import (
    IMPOSSIBLE,
    Bytes,
    Cells,
    Choice,
    Interpreted,
    Maybe,
    Narrow,
    Real,
    Span,
    Stream,
    Text,
    Unknown,
    View,
    entry,
    is_symbolic,
)
from ..symbolic import Symbolic, Untraceable
from ..words.word import Word

_ITERATOR_METHODS: dict[str, Any] = {"__next__": next, "__iter__": iter}
_ITERATOR_METHODS |= {"send": GeneratorType.send, "throw": GeneratorType.throw}
_STANDS_FOR: dict[type, type] = {Text: str, Cells: np.ndarray, Span: range}


@dataclasses.dataclass(eq=False)
class NarrowMethod(Interpreted):
    """A method of a value whose type may differ from row to row."""

    owner: Narrow
    name: str


def python_type(value: Any) -> Any:
    """What `type(value)` would be, which may be a `Choice`; None for a value that must be split up first."""
    if isinstance(value, Narrow | Choice | Unknown):
        return None
    if isinstance(value, Word | Real):
        kinds = kinds_of(value)
        return kinds[0][1] if len(kinds) == 1 else Choice(list(kinds))
    if isinstance(value, View):
        return type(value.plain())
    if isinstance(value, Stream | Interpreted):
        return GeneratorType if isinstance(value, Stream) else FunctionType
    if isinstance(value, Bytes):
        return value.kind
    return (
        getattr(value, "stands_for", type(value))
        if is_model(type(value))
        else _STANDS_FOR.get(type(value), type(value))
    )


def _one_type(value: Any) -> Any:
    """The same, also for a table whose values all have one type."""
    kinds = {type(row) for row in value.values if row is not IMPOSSIBLE} if type(value) is Narrow else ()
    return next(iter(kinds)) if len(kinds) == 1 else python_type(value)


@handles(type, always=True)
def _type(value: Any) -> Any:
    return NotImplemented if (kind := _one_type(value)) is None else kind


@handles(isinstance)
def _is_instance(value: Any, kinds: Any) -> Any:
    if (kind := _one_type(value)) is None or is_symbolic(kinds):
        return NotImplemented
    return for_each_option(kind, lambda one: active().run(issubclass, one, kinds))


@handles(callable)
def _is_callable(value: Any) -> Any:
    return NotImplemented if python_type(value) is None else callable(value)


@handles(operator.is_, always=True)
def _is(a: Any, b: Any) -> Any:
    if a is b:
        return True
    first, second = python_type(a), python_type(b)
    if any(kind is None or isinstance(kind, Choice) for kind in (first, second)) and not (a is None or b is None):
        for value, other in ((a, b), (b, a)):
            if type(value) is Real and not isinstance(other, Symbolic | int | float):
                return False
        return NotImplemented
    if first is None or second is None:
        return NotImplemented
    if first is second and type(a if isinstance(a, Symbolic) else b) in (Word, Real, Text, Bytes):
        if first not in (bool, np.bool_):
            raise Untraceable("`is` on numbers or text that depend on the input has no fixed meaning. Write ==.")
        return apply(bool, apply(operator.eq, a, b))
    return False


@handles(operator.is_not)
def _is_not(a: Any, b: Any) -> Any:
    return apply(operator.not_, apply(operator.is_, a, b))


@handles(id, always=True)
def _identity(value: Any) -> Any:
    if isinstance(value, Symbolic):
        raise Untraceable("id() of a value that depends on the input has no meaning. Use the value itself.")
    # Python's own run has other objects.
    active().recorder.identities[id(value)] = value
    return id(value)


@handles(hasattr)
def _has_attribute(owner: Any, name: Any) -> Any:
    def found() -> bool:
        apply(getattr, owner, name)
        return True

    return active().attempt(found, AttributeError, lambda: False)


@handles(getattr, always=True)
def _attribute(owner: Any, name: Any, default: Any = NOTHING) -> Any:
    trace = active()
    if isinstance(owner, Unknown) and owner.origin and name == "is_integer":
        return MethodType(float.is_integer, owner)
    if isinstance(owner, Unknown) and not any(hasattr(kind, str(name)) for kind in (str, float)):
        raise trace.refusal_of(owner)
    if isinstance(owner, Choice | Unknown) or type(name) is not str:
        return NotImplemented
    if is_stale(owner):
        return apply(getattr, as_choice(owner), name, *[default][: default is not NOTHING])
    if default is not NOTHING and not isinstance(owner, Narrow):
        return trace.attempt(lambda: apply(getattr, owner, name), AttributeError, lambda: default)
    if isinstance(owner, Narrow):
        if (kind := _one_type(owner)) in (str, bytes) and type(
            method := getattr(kind, name, 0)
        ) is MethodDescriptorType:
            return MethodType(method, owner)
        is_method = all(callable(getattr(type(value), name, None)) for value in owner.values if value is not IMPOSSIBLE)
        return NarrowMethod(owner, name) if is_method else NotImplemented
    if isinstance(owner, Symbolic):
        return _of_symbolic(owner, name)
    if isinstance(owner, BaseException) and is_lost(owner, name):
        return detail_of_an_error()
    if isinstance(owner, Interpreted):
        raise Untraceable("It reads an attribute of a local function. Define that function outside.")
    if method := users_method(owner, "__getattribute__"):
        found = functools.partial(apply, method, owner, name)
    else:
        found = functools.partial(_looked_up, owner, name)
    if fallback := users_method(owner, "__getattr__"):
        return trace.attempt(found, AttributeError, lambda: apply(fallback, owner, name))
    return found()


@handles(object.__getattribute__, always=True)
def _looked_up(owner: Any, name: str) -> Any:
    """Python's own order: a descriptor that can also set, the object's attributes, and then its class's."""
    trace, target, kinds = active(), owner, type(owner).__mro__
    if isinstance(owner, super):
        target, kinds = owner.__self__, owner.__self_class__.__mro__  # type: ignore[attr-defined]
        kinds = kinds[kinds.index(owner.__thisclass__) + 1 :]  # type: ignore[attr-defined]
    described = next((vars(kind)[name] for kind in kinds if name in vars(kind)), NOTHING)
    if not is_users(type(target)) and not isinstance(owner, SimpleNamespace | ModuleType):
        if isinstance(described, property | functools.cached_property) or hasattr(type(owner), "__getattr__"):
            reach = Reach(owner)
            return NotImplemented if reach.is_symbolic else natively(reach, getattr, owner, name)
        return _present(trace.run(getattr, owner, name), name)
    own = getattr(owner, "__dict__", {}) if target is owner and not hasattr(type(described), "__set__") else {}

    def from_class() -> Any:
        if isinstance(described, property) and described.fget:
            return apply(described.fget, target)
        if isinstance(described, functools.cached_property):
            _store_attribute(target, name, value := apply(described.func, target))
            return value
        if method := users_method(described, "__get__"):
            return apply(method, described, target, type(target))
        if described is NOTHING and is_users(type(target)):
            trace.throw(AttributeError(name))
        if name == "__dict__":
            return trace.heap.namespace(vars(target))
        if described is NOTHING or isinstance(target, type):
            return _present(trace.run(getattr, owner, name), name)
        bind = getattr(type(described), "__get__", None)
        return _present(trace.run(bind, described, target, type(target)), name) if bind else described

    if name not in own:
        return from_class()
    present, value = entry(own[name])
    return trace.branch(present, lambda: value, from_class)


def _present(held: Any, name: str) -> Any:
    if isinstance(held, Maybe):
        active().fail(held.present ^ 1, AttributeError(name))
    return entry(held)[1]


def _of_symbolic(owner: Symbolic, name: str) -> Any:
    if isinstance(owner, Cells) and (found := arrays.attribute(owner, name)) is not NotImplemented:
        return found
    kind = python_type(owner)
    if isinstance(kind, Choice) or name == "__class__":
        return kind if name == "__class__" else NotImplemented
    if isinstance(owner, Stream):
        owner.is_kept = True
        if name in _ITERATOR_METHODS:
            return functools.partial(_ITERATOR_METHODS[name], owner)
        raise Untraceable(f"An iterator's .{name} is not traced. Use a loop, or next().")
    if not hasattr(kind, name):
        active().throw(AttributeError(name))
    if isinstance(owner, Word) and kind is int and name in ("real", "numerator"):
        return owner
    if isinstance(owner, Word | Real) and name in ("item", "astype"):
        python = bool if kind is np.bool_ else int if isinstance(owner, Word) else float
        return functools.partial(python if name == "item" else _cast, owner)
    method = getattr(int if isinstance(owner, Word) and name == "bit_count" else kind, name)
    if isinstance(getattr(method, "__self__", None), type) or name == "maketrans":
        return method
    return MethodType(method, owner) if callable(method) else NotImplemented


def _cast(value: Any, dtype: Any) -> Any:
    return apply(np.dtype(dtype).type, value)


handles(_cast)(_cast)


@handles(setattr, object.__setattr__, named=True, always=True)
def _set_attribute(function: Any, owner: Any, name: Any, value: Any) -> Any:
    if isinstance(owner, Choice | Narrow):
        return for_each_option(as_choice(owner), lambda option: _set_attribute(function, option, name, value))
    if isinstance(name, Choice | Narrow):
        return for_each_option(as_choice(name), lambda one: _set_attribute(function, owner, one, value))
    if function is setattr and (method := users_method(owner, "__setattr__")):
        return apply(method, owner, name, value)
    described = getattr(type(owner), name, None)
    if isinstance(described, property):
        return apply(described.fset, owner, value) if described.fset else active().throw(AttributeError(name))
    if method := users_method(described, "__set__"):
        return apply(method, described, owner, value)
    is_usual = function is not setattr or not isinstance(type(owner).__setattr__, FunctionType)
    if isinstance(owner, Symbolic | Interpreted) or not is_usual:
        raise Untraceable("It stores to an attribute of an object that is not traced. Use a plain class or a dict.")
    return _store_attribute(owner, name, value)


def _store_attribute(owner: Any, name: str, value: Any) -> None:
    trace = active()
    if isinstance(getattr(type(owner), name, None), MemberDescriptorType) and is_users(type(owner)):
        trace.heap.touch(owner)
    elif type(getattr(owner, "__dict__", None)) is dict:
        trace.heap.touch(trace.heap.namespace(owner.__dict__))
    else:
        raise Untraceable("It stores to an object without a __dict__. Use a plain class, a list or a dict.")
    trace.run(setattr if isinstance(owner, ModuleType) else object.__setattr__, owner, name, value)


@handles(vars)
def _variables(owner: Any) -> Any:
    return apply(getattr, owner, "__dict__")


@handles(locals, globals, vars, dir, eval, exec, named=True, always=True)
def _looking_at_the_caller(function: Any, *args: Any) -> Any:
    if len(args) > (function in (eval, exec)):
        return NotImplemented
    raise Untraceable(f"{function.__name__}() looks at the function's own names, which is not traced. Use the names.")


@handles(functools.cache, functools.lru_cache, named=True, always=True)
def _uncached(function: Any, *args: Any, **kwargs: Any) -> Any:
    """Equal nodes are shared anyway, and a symbolic argument cannot be hashed."""
    return args[0] if args and callable(args[0]) else functools.cache


@handles(functools.wraps, always=True)
def _wraps(wrapped: Any) -> Any:
    return functools.partial(functools.update_wrapper, wrapped=wrapped)


@handles(functools.update_wrapper, always=True)
def _with_another_name(wrapper: Any, wrapped: Any) -> Any:
    """No attribute of a local function can be read, so none need be set."""
    return wrapper if isinstance(wrapper, Interpreted) else NotImplemented


@handles(
    contextlib.nullcontext,
    operator.itemgetter,
    functools.partial,
    slice,
    super,
    SimpleNamespace,
    dataclasses.fields,
    dataclasses.is_dataclass,
    named=True,
)
def _holder(kind: Any, *args: Any, **kwargs: Any) -> Any:
    """These only keep what they are given, or look at its class."""
    return active().run(kind, *args, **kwargs)
