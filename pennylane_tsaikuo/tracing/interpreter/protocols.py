"""The user's own classes: making an object, and finding the method that an operator or a builtin would call."""

import dataclasses
import inspect
import operator
from collections.abc import Sequence
from types import FunctionType
from typing import Any

from ..dispatch.handlers import apply, equal, for_each_option, handles, truth
from ..dispatch.narrow import as_choice
from ..origins import is_users, users_method
from ..rules.arithmetic import ORDERS
from ..rules.iterating.members import each
from ..rules.iterating.streams import NOTHING, Order
from ..state.numbers import as_bool, is_integer
from ..state.paths import Exit, active
from ..state.values import Choice, Interpreted, Narrow, Stream
from ..symbolic import ARITHMETIC, Symbolic

_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "gt": "lt", "le": "ge", "ge": "le"}
_MIRRORED |= {name: f"r{name}" for name in (*ARITHMETIC, "matmul")}
_BINARY: dict[Any, tuple[str, str]] = {
    getattr(operator, f"__{name}__"): (f"__{name}__", f"__{other}__") for name, other in _MIRRORED.items()
}
_BINARY |= {divmod: ("__divmod__", "__rdivmod__"), pow: ("__pow__", "__rpow__")}
_NAMES = ("neg", "pos", "invert", "abs", "getitem", "setitem", "delitem", "contains")
_ON_FIRST: dict[Any, str] = {getattr(operator, name): f"__{name}__" for name in _NAMES}
_ON_FIRST |= {function: f"__{function.__name__}__" for function in (len, abs, bool, int)}
SPECIAL = frozenset({*_BINARY, *_ON_FIRST, operator.truth})


def by_users_method(function: Any, args: Sequence[Any]) -> Any:
    """One of `SPECIAL`; `NotImplemented` if no method of the user's takes part."""
    if function in _BINARY:
        return _binary(function, *args) if len(args) == 2 else NotImplemented
    function = bool if function is operator.truth else function
    if not args or not is_users(type(args[0])):
        return NotImplemented
    if method := users_method(args[0], _ON_FIRST[function]):
        result = apply(method, *args)
        return (
            as_bool(truth(result))
            if function is operator.contains
            else apply(int, result)
            if function in (len, int)
            else result
        )
    if function is bool and not hasattr(args[0], "__bool__") and users_method(args[0], "__len__"):
        return apply(bool, apply(len, args[0]))
    return NotImplemented


def _method(owner: Any, name: str) -> Any:
    if name == "__ne__" and type(owner).__ne__ is object.__ne__ and (equality := users_method(owner, "__eq__")):
        return lambda other: for_each_option(
            apply(equality, owner, other), lambda same: same if same is NotImplemented else apply(operator.not_, same)
        )
    method = users_method(owner, name)
    return method and (lambda other: apply(method, owner, other))


def _binary(function: Any, a: Any, b: Any) -> Any:
    name, mirrored = _BINARY[function]
    first, second = _method(a, name), _method(b, mirrored)
    if not (first or second):
        return NotImplemented
    for index, value in enumerate((a, b)):
        if isinstance(value, Choice) or (isinstance(value, Narrow) and not value.is_fixed and not first):
            return for_each_option(as_choice(value), lambda one, k=index: apply(function, *((one, b), (a, one))[k]))  # type: ignore[misc]
    is_comparison = name.strip("_") not in (*ARITHMETIC, "matmul", "divmod")
    attempts = [(first, b), (second if is_comparison or type(a) is not type(b) else None, a)]
    if type(a) is not type(b) and isinstance(b, type(a)) and second:
        attempts.reverse()

    def attempt(rest: list[tuple[Any, Any]]) -> Any:
        if not rest and function in (operator.eq, operator.ne):
            return (a is b) == (function is operator.eq)
        if not rest:
            active().throw(TypeError(f"these types have no {name}"))
        method, other = rest[0]
        result = method(other) if method else NotImplemented
        if isinstance(result, Choice) and not any(option is NotImplemented for _, option in result.options):
            return result
        return for_each_option(result, lambda found: attempt(rest[1:]) if found is NotImplemented else found)

    return attempt(attempts)


@handles(float, operator.index, round, hash, str, repr, format, reversed, next, bytes, named=True)
def _by_name(function: Any, value: Any, *args: Any) -> Any:
    """Python is left to call these on an object that holds nothing symbolic."""
    if not (method := users_method(value, f"__{function.__name__}__")):
        return NotImplemented
    if function is next and args:
        return active().attempt(lambda: apply(method, value), StopIteration, lambda: args[0])
    return apply(method, value, *args)


@handles(int)
def _by_index(value: Any) -> Any:
    return apply(operator.index, value) if users_method(value, "__index__") else NotImplemented


def _is_bare(value: Any, *names: str) -> bool:
    """True for an object, a function or an iterator that has these methods from `object` alone, or lacks them."""
    if isinstance(value, Stream | Interpreted):
        return True
    return not isinstance(value, Symbolic) and all(
        getattr(type(value), name, None) is getattr(object, name, None) for name in names
    )


@handles(bool, operator.truth)
def _is_true(value: Any) -> Any:
    return True if _is_bare(value, "__bool__", "__len__") else NotImplemented


@handles(operator.eq, operator.ne, named=True)
def _is_the_same(function: Any, a: Any, b: Any) -> Any:
    for value, other in ((a, b), (b, a)):
        is_simple = (
            _is_bare(other, "__eq__") or type(other) in (str, float, list, tuple, dict, set) or is_integer(other)
        )
        if is_simple and value is not None and _is_bare(value, "__eq__", "__ne__"):
            return (a is b) == (function is operator.eq)
    return NotImplemented


@handles(operator.contains)
def _is_among(holder: Any, value: Any) -> Any:
    if not isinstance(holder, Stream) and not (is_users(type(holder)) and not hasattr(holder, "__contains__")):
        return NotImplemented
    trace = active()
    exits: list[Exit] = []

    def body() -> bool:
        each(
            holder,
            lambda held: trace.leave(exits, True, equal(held, value)),
            Order.FREE,
        )
        return False

    return trace.gather(body, exits)


def made(kind: type, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """A new object of a class that only keeps its arguments, or is the user's; otherwise `NotImplemented`."""
    trace = active()
    # A named tuple's own `__new__` has no source.
    if issubclass(kind, tuple) and getattr(getattr(kind.__new__, "__code__", None), "co_filename", None) == "<string>":
        return trace.run(kind, *args, **kwargs)
    if issubclass(kind, BaseException) and not isinstance(kind.__new__, FunctionType):
        error = trace.run(kind.__new__, kind)
        error.args = tuple(args)
        if method := users_method(error, "__init__"):
            apply(method, error, *args, **kwargs)
        elif kind is StopIteration and args:
            error.value = args[0]
        return error
    if not is_users(kind) or kind.__new__ is not object.__new__ or type(kind).__call__ is not type.__call__:
        return NotImplemented
    thing: Any = trace.run(object.__new__, kind)
    if hasattr(thing, "__dict__"):
        trace.heap.born(trace.heap.namespace(vars(thing)))
    apply(kind.__init__, trace.heap.born(thing), *args, **kwargs)  # type: ignore[misc]
    return thing


@handles(object.__init__, always=True)
def _nothing_to_do(thing: Any) -> None:
    return None


@handles(
    *{
        vars(kind)["__init__"]
        for kind in (
            BaseException,
            Exception,
            ValueError,
            ArithmeticError,
            RuntimeError,
            LookupError,
            KeyError,
            IndexError,
            TypeError,
        )
        if "__init__" in vars(kind)
    }
)
def _keep_arguments(error: BaseException, *args: Any) -> None:
    error.args = args


def by_dataclass(function: FunctionType, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """A method that `dataclass` has written, and that has no source; `NotImplemented` for any other."""
    name, thing = function.__code__.co_name, args[0] if args else None
    if not function.__code__.co_qualname.startswith("__create_fn__") or not dataclasses.is_dataclass(thing):
        return NotImplemented
    owner = next((kind for kind in type(thing).__mro__ if vars(kind).get(name) is function), type(thing))
    fields = dataclasses.fields(owner)
    if name == "__init__":
        given = active().run(inspect.signature(function).bind, *args, **kwargs).arguments
        return _initialise(thing, owner, given)
    if name == "__setattr__":
        if type(thing) is owner or args[1] in [field.name for field in fields]:
            active().throw(dataclasses.FrozenInstanceError(args[1]))
        return apply(object.__setattr__, *args)
    if (compare := getattr(operator, name, None)) not in (operator.eq, *ORDERS):
        return NotImplemented

    def compared(other: Any) -> Any:
        if type(other) is not type(thing):
            return Choice([(1, NotImplemented)])
        rows = (tuple(apply(getattr, side, field.name) for field in fields if field.compare) for side in (thing, other))
        return apply(compare, *rows)

    other = args[1]
    return for_each_option(as_choice(other), compared)


def _initialise(thing: Any, owner: Any, given: dict[str, Any]) -> None:
    stored, passed = {field.name for field in dataclasses.fields(owner)}, []
    parameters = inspect.signature(owner.__init__).parameters
    for name, field in owner.__dataclass_fields__.items():
        value = given.get(name, NOTHING if field.default is dataclasses.MISSING else field.default)
        if value is NOTHING and field.default_factory is not dataclasses.MISSING:
            value = apply(field.default_factory)
        if (
            name in stored
            and value is not NOTHING
            and (field.init or field.default is dataclasses.MISSING or not hasattr(thing, "__dict__"))
        ):
            apply(object.__setattr__ if owner.__dataclass_params__.frozen else setattr, thing, name, value)
        elif name not in stored and name in parameters:
            passed.append(value)
    if hasattr(owner, "__post_init__"):
        apply(apply(getattr, thing, "__post_init__"), *passed)
