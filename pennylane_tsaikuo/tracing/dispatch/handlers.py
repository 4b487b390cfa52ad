"""The table of what the trace does in place of builtins, operators and methods, when an argument is symbolic.

A function may have several handlers. Each gives `NotImplemented` for arguments that are not its own. A *rule* works on
the symbolic values themselves. A *model* is plain Python that does what the function does, and is traced in its place.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any, TypeVar

from ...logic.nodes import FALSE, TRUE
from ..state.paths import active
from ..state.values import Choice
from ..words.word import Word

Handler = TypeVar("Handler", bound=Callable[..., Any])

Table = dict[Any, list[tuple[Callable[..., Any], bool]]]

HANDLERS: Table = {}
ALWAYS: Table = {}
FALLBACKS: Table = {}
STAND_INS: Table = {}
"""Makers of objects that can hold symbolic values, as Python's own cannot. A trace is begun again to use them."""


def handles(
    *functions: Any, named: bool = False, always: bool = False, last: bool = False, stands_in: bool = False
) -> Callable[[Handler], Handler]:
    """With `named`, the handler gets the function first. With `always`, it sees every call as it is made. With `last`,
    it sees only those that are too wide for a table.
    """
    tables = [FALLBACKS] if last else [HANDLERS, *[ALWAYS] * always, *[STAND_INS] * stands_in]

    def register(handler: Handler) -> Handler:
        for function in functions:
            for table in tables:
                table.setdefault(function, []).append((handler, named))
        return handler

    return register


def models(*functions: Any, **options: bool) -> Callable[[Handler], Handler]:
    """The same for a model. Whether it gives `NotImplemented` must not depend on the input."""

    def register(model: Handler) -> Handler:
        handles(*functions, **options)(functools.wraps(model)(lambda *args, **kwargs: apply(model, *args, **kwargs)))
        return model

    return register


def apply(function: Any, *args: Any, **kwargs: Any) -> Any:
    """Calls a function under the trace."""
    return active().call(function, *args, **kwargs)


def truth(value: Any) -> int:
    """The literal for `bool(value)`."""
    if not (type(value) is bool or (type(value) is Word and value.kind is bool)):
        value = apply(bool, value)
    return value.bits(1)[0] if isinstance(value, Word) else TRUE if value else FALSE


def equal(a: Any, b: Any) -> int:
    """The literal for two members of collections being equal."""
    return TRUE if a is b else truth(apply(operator.eq, a, b))


def for_each_option(choice: Any, action: Callable[[Any], Any]) -> Any:
    """The action on each of the values of a `Choice`, merged; or on any other value as it is."""
    if not isinstance(choice, Choice):
        return action(choice)
    trace, exits = active(), []  # type: ignore[var-annotated]

    def body() -> Any:
        for present, value in choice.options[:-1]:
            trace.branch(present, lambda value=value: trace.leave(exits, action(value)))  # type: ignore[misc]
        return action(choice.options[-1][1])

    return trace.gather(body, exits)
