"""`finally` and `with`: work that is done on every way out of a block.

The paths that leave by `return`, `break`, `continue` or an exception are first collected as the block's own. The work
is done on each kind of them, and only then do they go where they were bound.
"""

import contextlib
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from ..dispatch.handlers import apply, for_each_option, truth
from ..origins import is_users
from ..rules.messages import as_caught, detail_of_an_error
from ..state.paths import Exit, PathEnded, active
from ..symbolic import Symbolic, Untraceable
from .frames import Frame

# These change no value that the trace has a rule for.
_IDLE = (np.errstate, warnings.catch_warnings, type(threading.Lock()), type(threading.RLock()))
_PLAIN_PYTHON = (contextlib.suppress, contextlib.nullcontext, contextlib.closing)


def finishing(body: Callable[[], Any], finish: Callable[[BaseException | None], Any], frame: Frame) -> None:
    """Runs the body, and then `finish(error)` however it ends. An error goes on unless that gives something true."""
    trace, returns, loops = active(), frame.returns, frame.loops
    frame.returns, frame.loops = [], [([], []) for _ in loops[-1:]]
    ends: list[Exit] = []
    bound = [(ends, ends_after := []), (frame.returns, returns), *zip(*frame.loops, *loops[-1:])]  # type: ignore[var-annotated]
    try:
        with trace.catching() as raised, contextlib.suppress(PathEnded):
            body()
            trace.leave(ends)
    finally:
        frame.returns, frame.loops = returns, loops
    for exit in raised:
        trace.resume(exit)
        with contextlib.suppress(PathEnded):
            trace.leave(ends_after, None, truth(finish(exit.value)))
            trace.throw(exit.value)
    for own, outer in reversed(bound):
        with contextlib.suppress(PathEnded):
            value = trace.join(own)
            finish(None)
            trace.leave(outer, value)
    trace.join(ends_after)


def entered(manager: Any) -> Any:
    """What `with manager as name` binds."""

    def enter(one: Any) -> Any:
        if _is_idle(one):
            return True if hasattr(one, "acquire") else None
        if isinstance(one, Symbolic) or not (is_users(type(one)) or isinstance(one, _PLAIN_PYTHON)):
            raise Untraceable("This `with` uses a library's object that is not traced. Move it around the decorator.")
        return apply(apply(getattr, one, "__enter__"))

    return for_each_option(manager, enter)


def left(manager: Any, error: BaseException | None) -> Any:
    """True where the manager swallows the error."""

    def leave(one: Any) -> Any:
        if isinstance(one, contextlib.suppress):
            return isinstance(error, one._exceptions)  # type: ignore[attr-defined]
        given = (None,) * 3 if error is None else (type(error), as_caught(error), detail_of_an_error())
        return not _is_idle(one) and apply(apply(getattr, one, "__exit__"), *given)

    return for_each_option(manager, leave)


def _is_idle(manager: Any) -> bool:
    settings = [getattr(manager, f"_{name}", None) for name in ("all", "divide", "over", "under", "invalid", "action")]
    is_strict = any(setting in ("raise", "call", "error") for setting in settings) or getattr(manager, "_record", False)
    return isinstance(manager, _IDLE) and not is_strict
