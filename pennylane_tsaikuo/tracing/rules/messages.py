"""Printing, logging, warnings, clocks and the wording of Python's errors. None is part of a function's value."""

import logging
import sys
import time
import traceback
import warnings
from typing import Any

from ..dispatch.handlers import handles
from ..origins import is_users
from ..source import MESSAGE_LEVELS
from ..state.paths import active
from ..state.values import Unknown
from ..symbolic import Untraceable

_OWNERS = (logging, logging.Logger, logging.LoggerAdapter)
_LOGGING = (
    warnings.warn,
    *(getattr(owner, name) for owner in _OWNERS for name in MESSAGE_LEVELS if hasattr(owner, name)),
)
_CLOCKS = (time.time, time.perf_counter, time.monotonic, time.process_time, time.time_ns, time.perf_counter_ns)
_HISTORY = ("__cause__", "__context__", "__suppress_context__", "__traceback__")
# These hold one of the function's values, and no wording.
_WITH_A_VALUE = (KeyError, StopIteration, AssertionError)


def is_silenced(function: Any) -> bool:
    """True for a function that only shows its arguments."""
    return any(getattr(function, "__func__", function) is other for other in (print, *_LOGGING))


@handles(*_LOGGING, always=True)
def _log(*values: Any, **options: Any) -> None:
    """Tracing logs nothing."""


@handles(print, always=True)
def _print(*values: Any, **options: Any) -> None:
    """Tracing prints nothing. A notebook or a test may have replaced the standard files by buffers."""
    if hasattr(file := options.get("file"), "getvalue") and file is not sys.stdout and file is not sys.stderr:
        raise Untraceable("It prints to a buffer, which is not traced. Join the text instead.")


@handles(*_CLOCKS, always=True)
def _clock() -> Unknown:
    return Unknown("It tests a clock's reading. Let the result depend on no clock.", active().place)


@handles(sys.exception, traceback.format_exc, always=True)
def detail_of_an_error(*options: Any) -> Unknown:
    """What the trace does not keep of an error."""
    return Unknown(
        "It tests the wording, the cause or the traceback of an error, and those are not traced. "
        "Test the error's type, or raise an error of your own that holds what you need.",
        active().place,
    )


@handles(sys.exc_info, always=True)
def _last_error() -> tuple[Unknown, ...]:
    return tuple(detail_of_an_error() for _ in range(3))


@handles(str, repr, format)
def _wording(error: Any, *options: Any) -> Any:
    is_plain = isinstance(error, BaseException) and not is_users(type(error))
    return next((arg for arg in error.args if type(arg) is Unknown), NotImplemented) if is_plain else NotImplemented


def note_as_reworded(error: BaseException) -> None:
    """An error that Python raised inside a model has the words of that step, and not of the function it stands for."""
    error.__traceback__ = None


def as_caught(error: BaseException) -> BaseException:
    """The error as the user's code gets it. Where a rule or a model worded it, Python's own words are not known."""
    is_real = error.__traceback__ is not None or id(error) in active().own_errors
    if is_real or is_users(type(error)) or type(error) in _WITH_A_VALUE or Unknown in map(type, error.args):
        return error
    return type(error).__new__(type(error), detail_of_an_error())


def is_lost(error: BaseException, name: str) -> bool:
    """True for an attribute that Python would have set on raising the error."""
    if name in _HISTORY:
        return not getattr(error, name)
    is_field = not is_users(type(error)) and hasattr(type(error), name) and not hasattr(BaseException, name)
    return is_field and (isinstance(error, NameError | AttributeError) or Unknown in map(type, error.args))
