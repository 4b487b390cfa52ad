"""Applies any callable under the trace. The user's own functions, and the models of Python's, are interpreted."""

import ast
import functools
import inspect
import operator
from collections.abc import Sequence
from types import BuiltinMethodType, FunctionType, MethodType, MethodWrapperType, ModuleType
from typing import Any

from ...limits import MAX_CALL_DEPTH
from ...logic.nodes import TRUE
from ..dispatch.handlers import for_each_option
from ..dispatch.narrow import as_choice
from ..dispatch.natives import Reach, natively
from ..origins import is_model, is_users, users_method
from ..rules import arithmetic, registry  # noqa: F401  It fills the tables of handlers.
from ..rules.dispatching import GROWING, OPERATORS, Call, call_library, tabulated
from ..rules.messages import note_as_reworded
from ..source import definition_of
from ..state.metering import Hopeless
from ..state.paths import PathEnded, active
from ..state.records import Activation
from ..state.values import PLAIN_TYPES, Choice, Interpreted, Narrow, Unknown
from ..symbolic import NoTable, Untraceable
from ..words.word import Word
from .expressions import value_of
from .frames import Closure, Frame, scope_of, signature_of
from .generators import generator
from .objects import NarrowMethod
from .protocols import SPECIAL, by_dataclass, by_users_method, made
from .replay import replay
from .statements import execute

# A helper on plain numbers that takes longer than this to interpret is run by Python instead.
_PLAIN_CALL_STEPS = 5000
# From this depth on, each call first makes sure that some input reaches it. A recursive one always asks.
_WATCHED_DEPTH = 12
_ON_NUMBERS = frozenset(OPERATORS - GROWING | {operator.add, operator.not_, abs})
_NUMBERS = frozenset({int, bool, float})
_WORDS = frozenset({int, Word})
_AS_OPERATORS = {"__getitem__": operator.getitem, "__contains__": operator.contains, "__len__": len}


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
    return call_library(function, args, kwargs, _interpret_library)


def _unbound(method: Any) -> Any:
    """The builtin's own method, also where a subclass has one of that name."""
    if type(method.__self__) in (list, tuple, dict, set, frozenset, str, bytes) and method.__name__ in _AS_OPERATORS:
        return _AS_OPERATORS[method.__name__]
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
    if kind is Word:
        return active().throw(TypeError("a number is not callable"))
    if kind is FunctionType and args and isinstance(args[0], tuple) and _is_replace(function, args[0], kwargs):
        return call(type(args[0]), **dict(zip(args[0]._fields, args[0])) | kwargs)  # type: ignore[attr-defined]
    if kind is NarrowMethod:
        return _call_on_table(function, args, kwargs)
    if hasattr(kind, "_under_trace"):
        return function._under_trace(args, kwargs)
    if isinstance(function, Interpreted | Unknown):
        return function if isinstance(function, Unknown) else function(*args, **kwargs)
    if isinstance(function, type):
        return made(function, args, kwargs)
    if method := users_method(function, "__call__"):
        return call(method, function, *args, **kwargs)
    if kind is operator.methodcaller and len(args) == 1 and function.__reduce__()[0] is kind:
        name, *given = function.__reduce__()[1]
        return call(call(getattr, args[0], name), *given)
    if kind in (operator.itemgetter, operator.attrgetter) and len(args) == 1:
        found = tuple(_got(kind, args[0], key) for key in function.__reduce__()[1])
        return found if len(found) > 1 else found[0]
    if hasattr(function, "cache_info") and Reach(function, args, kwargs).is_symbolic:
        return call(function.__wrapped__, *args, **kwargs)
    return NotImplemented


def _is_replace(function: Any, given: Any, changes: dict[str, Any]) -> bool:
    """True for the `_replace` of a named tuple that is made in the usual way."""
    is_own = getattr(type(given), "_replace", None) is function and changes.keys() <= set(given._fields)
    return is_own and "_fields" in vars(type(given))


def _got(kind: Any, value: Any, key: Any) -> Any:
    if kind is operator.itemgetter:
        return call(operator.getitem, value, key)
    return functools.reduce(functools.partial(call, getattr), key.split("."), value)


def _call_on_table(method: NarrowMethod, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    given = Call(_call_method, (method.owner, method.name, *args), kwargs)
    try:
        return tabulated(given, _method_of_option, is_method=True)
    except NoTable:
        return given.on_each_option(0, as_choice(method.owner), _method_of_option)


def _call_method(owner: Any, name: str, /, *args: Any, **kwargs: Any) -> Any:
    return getattr(owner, name)(*args, **kwargs)


def _method_of_option(_: Any, owner: Any, name: str, /, *args: Any, **kwargs: Any) -> Any:
    return call(call(getattr, owner, name), *args, **kwargs)


def _interpret_library(function: FunctionType, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """A library's own Python. Where that fails too, the user is told of the call, and not of its insides."""
    trace = active()
    if (closure := _closure_of(function)) is None or function.__module__.partition(".")[0] == "numpy":
        return NotImplemented
    back = trace.bookmark()
    try:
        return _interpret(closure, args, kwargs)
    except Untraceable as refusal:
        if isinstance(refusal, Hopeless):
            raise
        back()
        return NotImplemented


def _call_python(function: FunctionType, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    trace = active()
    given = (*args, *kwargs.values())
    if (closure := _closure_of(function)) is None:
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
    closures = active().closures
    if function not in closures and (definition := definition_of(function)):
        code, is_library = function.__code__, is_model(function) or not is_users(function)
        cells = dict(zip(code.co_freevars, function.__closure__ or ()))
        signature = signature_of(definition.args, list(function.__defaults__ or ()), function.__kwdefaults__ or {})
        closures[function] = Closure(
            definition, signature, Frame(code.co_filename, function.__globals__, cells, is_library)
        )
    return closures.setdefault(function, None)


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

    def run(frame: Frame, is_first: bool) -> Any:
        if len(trace.calling) >= MAX_CALL_DEPTH:
            raise Untraceable(f"Calls nest deeper than the limit of {MAX_CALL_DEPTH}. Write a loop of fixed length.")
        if len(trace.calling) >= _WATCHED_DEPTH:
            trace.end_if_unreached()
        elif definition in trace.calling and trace.path.depth and not trace.is_possible(TRUE):
            raise PathEnded
        if is_first and not frame.is_library:
            activation = Activation(frame.filename, trace.path, may_stop=scope.is_generator)
            activation.arguments = [trace.recorder.image(definition, value) for value in arguments.values()]
            activation.records = frame.records
            trace.recorder.calls.append((definition, activation))
        trace.calling.append(definition)
        raised = trace.catchers[-1] if frame.is_library and trace.catchers else []
        count = len(raised)
        try:
            if isinstance(definition, ast.Lambda):
                frame.at(definition)
                return value_of(definition.body, frame)
            return trace.gather(functools.partial(body, frame), frame.returns)
        finally:
            trace.calling.pop()
            for exit in raised[count:]:
                note_as_reworded(exit.value)

    def body(frame: Frame) -> None:
        try:
            execute(definition.body, frame)  # type: ignore[arg-type]
        finally:
            # Before the returns are joined, so that the names need not be.
            if not (frame.running and frame.running.is_kept):
                frame.end()

    if scope.is_generator:
        return generator(definition, closure.frame, scope, arguments, run)
    frame = closure.frame.inner(scope)
    frame.names.update(arguments)
    try:
        return run(frame, True)
    finally:
        frame.end()
