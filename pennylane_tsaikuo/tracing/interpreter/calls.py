"""Applies any callable under the trace.

The user's own functions are interpreted. A builtin or a library's function runs as it is if it can reach nothing
symbolic. Otherwise it needs a handler, or arguments so narrow that it can be run on each of their values.
"""

import ast
import functools
import inspect
import itertools
import math
import operator
from collections import deque
from collections.abc import Sequence, Sized
from types import BuiltinMethodType, FunctionType, MethodType, MethodWrapperType, ModuleType
from typing import Any

import numpy as np

from ...limits import MAX_CALL_DEPTH, MAX_PLAIN_MEMBERS
from ..dispatch.handlers import ALWAYS, HANDLERS, for_each_option
from ..dispatch.narrow import ChangesArgument, as_choice, call_on_each_row, is_stale
from ..dispatch.natives import Reach, natively
from ..origins import is_users, users_method
from ..rules import arithmetic, arrays, binary, text  # noqa: F401  Each registers its handlers.
from ..rules.containers import copying, dicts, sequences  # noqa: F401  Each registers its handlers.
from ..rules.iterating import reductions  # noqa: F401  Each registers its handlers.
from ..rules.iterating.iterators import LAZY
from ..rules.iterating.members import listed
from ..source import definition_of
from ..state.numbers import by_kind, kinds_of
from ..state.paths import Hopeless, active
from ..state.records import Activation
from ..state.values import PLAIN_TYPES, Cells, Choice, Interpreted, Narrow, Stream, Unknown, View, is_symbolic
from ..state.versions import MUTABLE
from ..symbolic import ARITHMETIC, COMPARISONS, Untraceable
from ..words.word import Word
from .expressions import value_of
from .frames import Closure, Frame, scope_of, signature_of
from .objects import NarrowMethod
from .protocols import SPECIAL, by_dataclass, by_users_method, made
from .replay import replay
from .statements import execute

# A helper on plain numbers that takes longer than this to interpret is run by Python instead.
_PLAIN_CALL_STEPS = 5000
# From this depth on, each call first makes sure that some input reaches it.
_WATCHED_DEPTH = 12
# An iterator over a longer plain list is left to Python.
_MAX_LAZY_MEMBERS = 1 << 14
_COMPARING = {getattr(operator, name) for name in COMPARISONS}
_OPERATORS = {getattr(operator, f"__{name}__") for name in (*ARITHMETIC, "neg", "pos", "invert")} | _COMPARING
_GROWING = {operator.pow, operator.lshift, operator.mul, operator.add, operator.iadd, list.extend, pow}
_TO_THE_END = {list, tuple, set, sum, sorted, min, max, math.prod}
_ON_NUMBERS = frozenset(_OPERATORS - _GROWING | {operator.add, operator.not_, abs})
_NUMBERS = frozenset({int, bool, float})
_WORDS = frozenset({int, Word})
# These give a container that nothing else holds yet.
_MAKERS = {list, dict, set, sorted, operator.add, operator.mul, operator.or_, operator.and_, operator.sub}
_MAKERS |= {list.copy, dict.copy, set.copy}
# On a builtin container these neither change it nor look into its members.
_SHALLOW = {len, bool, list, tuple, isinstance, operator.add, operator.mul, list.copy, dict.copy}
_CONTAINERS = PLAIN_TYPES | {list, tuple, dict, set, frozenset, deque, type}
# These treat a number alike whatever its type; and those, whether it is an int or a bool.
_BLIND_TO_KINDS = {bool, int, float, operator.truth, operator.not_, *_COMPARING, min, max, type, isinstance}
_BLIND_TO_BOOLS = _OPERATORS | {abs, pow, divmod, range, operator.getitem, operator.setitem, operator.contains}


def call(function: Any, /, *args: Any, **kwargs: Any) -> Any:
    """`function(*args, **kwargs)` on the present path."""
    kind = type(function)
    if kind is BuiltinMethodType and not kwargs:
        if function in _ON_NUMBERS and _NUMBERS.issuperset(map(type, args)):
            return active().run(function, *args)
        is_usual = function in arithmetic.ON_WORDS and len(args) == 2 and _WORDS.issuperset(map(type, args))
        if is_usual and (result := arithmetic.on_plain_words(function, *args)) is not NotImplemented:
            return result
    if kind is Closure:
        return _interpret(function, args, kwargs)
    if kind is MethodType:
        return call(function.__func__, function.__self__, *args, **kwargs)
    if kind is functools.partial:
        return call(function.func, *function.args, *args, **(function.keywords | kwargs))
    if kind in (BuiltinMethodType, MethodWrapperType) and not isinstance(function.__self__, ModuleType | type | None):
        return call(_unbound(function), function.__self__, *args, **kwargs)
    if kind is FunctionType and is_users(function):
        return _call_python(function, args, kwargs)
    if (result := _call_other(function, args, kwargs)) is not NotImplemented:
        return result
    result = _call_library(function, args, kwargs)
    if type(result) in (list, dict, set) and _among(function, _MAKERS) and not any(result is arg for arg in args):
        active().heap.born(result)
    return result


def _among(function: Any, functions: Any) -> bool:
    return type(function).__hash__ is not None and function in functions


def _unbound(method: Any) -> Any:
    """The builtin's own method, also where a subclass has one of that name."""
    found = (vars(kind).get(method.__name__) for kind in type(method.__self__).__mro__)
    return next((given for given in found if hasattr(given, "__objclass__")), None) or getattr(
        type(method.__self__), method.__name__
    )


def _call_other(function: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """Whatever is neither a plain function of the user's nor a library's; `NotImplemented` for the latter."""
    kind = type(function)
    if kind is BuiltinMethodType or kind is type:
        if function in SPECIAL:
            return by_users_method(function, args)
        return made(function, args, kwargs) if kind is type else NotImplemented
    if isinstance(function, Choice | Narrow):
        return for_each_option(as_choice(function), lambda option: call(option, *args, **kwargs))
    if kind is NarrowMethod:
        return _on_narrow(_call_method, (function.owner, function.name, *args), kwargs, _method_of_option)
    if hasattr(kind, "_under_trace"):
        return function._under_trace(args, kwargs)
    if isinstance(function, Interpreted | Unknown):
        return function if isinstance(function, Unknown) else function(*args, **kwargs)
    if isinstance(function, type):
        return made(function, args, kwargs)
    if method := users_method(function, "__call__"):
        return call(method, function, *args, **kwargs)
    if kind in (operator.itemgetter, operator.attrgetter) and len(args) == 1:
        found = tuple(_got(kind, args[0], key) for key in function.__reduce__()[1])
        return found if len(found) > 1 else found[0]
    if hasattr(function, "cache_info") and Reach(function, args, kwargs).is_symbolic:
        return call(function.__wrapped__, *args, **kwargs)
    return NotImplemented


def _got(kind: Any, value: Any, key: Any) -> Any:
    if kind is operator.itemgetter:
        return call(operator.getitem, value, key)
    return functools.reduce(functools.partial(call, getattr), key.split("."), value)


def _call_method(owner: Any, name: str, /, *args: Any, **kwargs: Any) -> Any:
    return getattr(owner, name)(*args, **kwargs)


def _method_of_option(_: Any, owner: Any, name: str, /, *args: Any, **kwargs: Any) -> Any:
    return call(call(getattr, owner, name), *args, **kwargs)


def _call_library(function: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    trace = active()
    handlers = HANDLERS.get(function, ()) if type(function).__hash__ is not None else ()
    if handlers and (result := _handled(ALWAYS.get(function, ()), function, args, kwargs)) is not NotImplemented:
        return result
    given = (*args, *kwargs.values())
    _check_size(function, args)
    if not any(map(is_symbolic, given)) and not (handlers and function in LAZY and _may_change(given)):
        if handlers and function in _SHALLOW and _CONTAINERS.issuperset(map(type, given)):
            return trace.run(function, *args, **kwargs)
        if not (reach := Reach(function, *given)).is_symbolic:
            return natively(reach, function, *args, **kwargs)
    for index, value in enumerate(given):
        if (options := _options(function, value, given)) is not None:
            return _on_each_option(call, function, args, kwargs, index, options)
    if any(type(value) is Unknown for value in given) and not _changes(function, args):
        if _among(function, (bool, operator.truth, operator.not_)):
            raise Untraceable("It tests a clock's reading or a message's text. Let the result depend on neither.")
        return Unknown()
    if (result := _handled(handlers, function, args, kwargs)) is not NotImplemented:
        return result
    return _without_handler(function, args, kwargs)


def _may_change(given: Sequence[Any]) -> bool:
    """True if an iterator over these may later read something symbolic."""
    sized = [
        value
        for value in given
        if isinstance(value, Sized) and not isinstance(value, type) and not is_users(type(value))
    ]
    is_open = any(isinstance(value, list | dict) or (callable(value) and is_users(value)) for value in given)
    return is_open and bool(sized) and all(_length(value) <= _MAX_LAZY_MEMBERS for value in sized)


def _length(value: Any) -> int:
    return len(value[: MAX_PLAIN_MEMBERS + 1]) if type(value) is range else len(value)


def _check_size(function: Any, args: Sequence[Any]) -> None:
    """Refuses, before Python starts on it, a step that would take minutes or fill the memory."""
    size: Any = 0
    if _among(function, _TO_THE_END) and args:
        is_endless = isinstance(
            args[0], itertools.count | itertools.cycle | itertools.repeat
        ) and not operator.length_hint(args[0])
        size = math.inf if is_endless else _length(args[0]) if type(args[0]) is range else 0
    elif _among(function, _GROWING) and len(args) == 2:
        first, second = args
        lengths = [len(value) for value in args if type(value) in (list, tuple, str, bytes)]
        counts = [value for value in args if type(value) is int]
        if lengths:
            size = math.prod(lengths + counts) if function is operator.mul else sum(lengths)
        elif len(counts) == 2 and function is not operator.add and abs(first) > (function is not operator.lshift):
            by = {operator.lshift: second, operator.mul: 4 * (first.bit_length() + second.bit_length())}
            size = by[function] if function in by else 4 * first.bit_length() * second
    if size > MAX_PLAIN_MEMBERS:
        raise Hopeless(
            f"It makes or goes through more than the limit of {MAX_PLAIN_MEMBERS:,} members or bits. Use fewer."
        )


def _options(function: Any, value: Any, given: Sequence[Any]) -> Choice | None:
    """The cases into which an argument must be split, if it must."""
    if type(value) is not Word:
        return value if isinstance(value, Choice) else as_choice(value) if is_stale(value) else None
    if value.kinds is None or _among(function, _BLIND_TO_KINDS):
        return None
    has_numpy = any(issubclass(kind, np.generic | np.ndarray) for other in given for _, kind in kinds_of(other))
    is_blind = _among(function, _BLIND_TO_BOOLS) or getattr(function, "__module__", None) == "math"
    return None if is_blind and not has_numpy and not any(type(other) is Cells for other in given) else by_kind(value)


def _without_handler(function: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    if any(isinstance(value, Stream | View) for value in args):
        # An iterator or a view that was traced in case its source changed may be plain after all.
        args = [
            Stream(None, iter(members))
            if isinstance(value, Stream) and Reach(members := listed(value)).is_symbolic
            else iter(members)
            if isinstance(value, Stream)
            else value
            for value in args
        ]
        plain = [getattr(dict, value.part)(value.holder) if isinstance(value, View) else value for value in args]
        if not (reach := Reach(function, plain, kwargs)).is_symbolic:
            return natively(reach, function, *plain, **kwargs)
    others = [value for value in args if type(value) is not Narrow]
    if len(others) < len(args) and any(isinstance(value, MUTABLE) and is_symbolic(value) for value in others):
        index = next(index for index, value in enumerate(args) if type(value) is Narrow)
        return _on_each_option(call, function, args, kwargs, index, as_choice(args[index]))
    if _changes(function, args):
        raise Untraceable(
            f"{function.__name__} with a value that depends on the input is not traced on a {type(args[0]).__name__}. "
            "Use a list, with append and stores by index."
        )
    return _on_narrow(function, args, kwargs, call)


def _on_narrow(function: Any, args: Sequence[Any], kwargs: dict[str, Any], on_option: Any) -> Any:
    """A table of objects is looked up if it can be. If the call changes one, each is taken by itself."""
    objects = [k for k, value in enumerate(args) if type(value) is Narrow and not value.is_fixed]
    is_wide = any(type(value) is not Narrow and is_symbolic(value) for value in args)
    if not objects or not (is_stale(args[objects[0]]) or (is_wide and function is _call_method)):
        if (
            active().skims
            and not objects
            and not Reach(function).has_users_code
            and all(type(value) not in MUTABLE for value in args[:1])
        ):
            return Unknown()
        try:
            return call_on_each_row(function, args, kwargs)
        except Untraceable as refusal:
            if not objects or not (
                isinstance(refusal, ChangesArgument) or Reach(tuple(args[objects[0]].values)).has_users_code
            ):
                raise
    return _on_each_option(on_option, function, args, kwargs, objects[0], as_choice(args[objects[0]]))


def _changes(function: Any, args: Sequence[Any]) -> bool:
    """True for a method that may change its object, which running it on each row would do many times."""
    if not args or not isinstance(args[0], MUTABLE):
        return False
    name = getattr(function, "__name__", "")
    is_method = not isinstance(args[0], np.ndarray) and getattr(type(args[0]), name, 0) is function
    return function is operator.setitem or (is_method and name not in (*dir(tuple), "most_common", "total", "get"))


def _on_each_option(
    how: Any, function: Any, args: Sequence[Any], kwargs: dict[str, Any], index: int, choice: Choice
) -> Any:
    def with_option(option: Any) -> Any:
        given = [*args, *kwargs.values()]
        given[index] = option
        return how(function, *given[: len(args)], **dict(zip(kwargs, given[len(args) :])))

    return for_each_option(choice, with_option)


def _handled(handlers: Any, function: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    for handler, named in handlers:
        given = (function, *args) if named else args
        if _takes(handler, len(given), tuple(kwargs)) and (result := handler(*given, **kwargs)) is not NotImplemented:
            return result
    return NotImplemented


@functools.cache
def _takes(handler: Any, count: int, keywords: tuple[str, ...]) -> bool:
    try:
        inspect.signature(handler).bind(*range(count), **dict.fromkeys(keywords))
    except TypeError:
        return False
    return True


def _call_python(function: FunctionType, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    trace = active()
    if function not in trace.closures:
        trace.closures[function] = _closure_of(function)
    given = (*args, *kwargs.values())
    if (closure := trace.closures[function]) is None:
        if (result := by_dataclass(function, args, kwargs)) is not NotImplemented:
            return result
        reach = Reach(function, *given)
        return replay(function, args, kwargs) if reach.is_symbolic else natively(reach, function, *args, **kwargs)
    if not PLAIN_TYPES.issuperset(map(type, given)):
        return _interpret(closure, args, kwargs)
    back, limit = trace.bookmark(), trace.step_limit
    trace.step_limit = min(limit, trace.steps + _PLAIN_CALL_STEPS)
    try:
        return _interpret(closure, args, kwargs)
    except Untraceable as refusal:
        if trace.step_limit == limit or isinstance(refusal, Hopeless):
            raise
        back()
    finally:
        trace.step_limit = limit
    reach = Reach(function)
    return _interpret(closure, args, kwargs) if reach.is_symbolic else natively(reach, function, *args, **kwargs)


def _closure_of(function: FunctionType) -> Closure | None:
    if (definition := definition_of(function)) is None:
        return None
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or ()))
    signature = signature_of(definition.args, list(function.__defaults__ or ()), function.__kwdefaults__ or {})
    return Closure(definition, signature, Frame(function.__code__.co_filename, function.__globals__, cells))


def _bound(signature: inspect.Signature, args: Sequence[Any], kwargs: dict[str, Any]) -> dict[str, Any]:
    parameters = signature.parameters
    if (
        not kwargs
        and len(args) == len(parameters)
        and all(p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters.values())
    ):
        return dict(zip(parameters, args))
    bound = active().run(signature.bind, *args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


def _interpret(closure: Closure, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    trace, definition = active(), closure.definition
    arguments, scope = _bound(closure.signature, args, kwargs), scope_of(definition)

    def run(take: Any = None) -> Any:
        if trace.depth >= MAX_CALL_DEPTH:
            raise Untraceable(f"Calls nest deeper than the limit of {MAX_CALL_DEPTH}. Write a loop of fixed length.")
        if trace.depth >= _WATCHED_DEPTH:
            trace.end_if_unreached()
        frame = closure.frame.inner(scope)
        frame.names.update(arguments)
        frame.take = take and trace.outside_later_handlers(take)
        activation = Activation(frame.filename, trace.path, may_stop=take is not None)
        activation.arguments = [trace.recorder.image(definition, value) for value in arguments.values()]
        activation.records = frame.records
        trace.recorder.calls.append((definition, activation))
        trace.depth += 1
        try:
            if isinstance(definition, ast.Lambda):
                trace.place = frame.filename, definition.lineno
                return value_of(definition.body, frame)

            def body() -> None:
                try:
                    execute(definition.body, frame)
                finally:
                    frame.end()

            return trace.gather(body, frame.returns)
        finally:
            trace.depth -= 1
            frame.end()

    return Stream(run) if scope.is_generator else run()
