"""Printing, logging, warnings and clocks. None of them is part of a function's value."""

import logging
import sys
import time
import warnings
from typing import Any

from ..dispatch.handlers import handles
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
