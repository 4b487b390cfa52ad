"""Making an iterator's members before Python would, where nothing can tell.

    for weight, odd in zip(weights, (x for x in xs if x % 2)):

To search for each next odd number takes three times the gates of listing them all at once. The list is the same unless
making it changes something or raises, or unless the loop changes what it was made from. So all that is read on the way
is noted, and watched from then on. If any of that happens, the trace is begun again, and keeps to Python's pace.
"""

import gc
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from types import BuiltinMethodType, CellType, MethodType
from typing import Any, NoReturn

import numpy as np

from ...origins import is_users
from ...state.merging import Unmerged
from ...state.paths import PathEnded, Read, active
from ...state.values import PLAIN_TYPES, Bytes, Cells, Choice, Maybe, Narrow, Stream, View
from ...state.versions import MUTABLE, contents, has_contents, slots
from ...symbolic import Untraceable

_WRAPPERS = (tuple, MethodType, BuiltinMethodType, partial, Maybe, Choice, Unmerged, Narrow, View, Bytes, Cells)


def made_ahead(make: Callable[[], Any]) -> tuple[Any, Callable[[], None]]:
    """The members, and a check to call whenever Python would make the next one."""
    trace = active()
    heap, outer, raised = trace.heap, trace.reads, trace.catchers[-1] if trace.catchers else []
    start, errors, faults = heap.commit(), len(raised), len(trace.faults)
    trace.reads = reads = list[Read]()
    try:
        members = make()
    except PathEnded:
        _begin_again()
    finally:
        trace.reads = None if outer is None else outer + reads
    # The names of a call that has ended meanwhile are the iterator's own.
    names = [read for read in reads if read.name and getattr(read.holder, "is_over", False) == read.was_over]
    reached = _reached([read.value for read in reads])
    has_failed = [trace.literal_of(exit.path) for exit in raised[errors:]] + [f.literal for f in trace.faults[faults:]]
    if (
        any(isinstance(value, Iterator) or (isinstance(value, Stream) and value.is_kept) for value in reached.values())
        or any(id(holder) in reached for holder in heap.changed_since(start))
        or any(trace.can_hold(literal, False) for literal in has_failed)
    ):
        _begin_again()
    holders = [value for value in reached.values() if isinstance(value, (*MUTABLE, CellType)) or _has_slots(value)]
    checks = list(map(unchanged, holders))
    values = {(id(read.holder), read.name): read for read in reversed(names)}.values()

    def check() -> None:
        if any(read.holder.get(read.name) is not read.value for read in values):
            _begin_again()
        for check_one in checks:
            check_one()

    check()
    return members, check


def unchanged(holder: Any) -> Callable[[], None]:
    """Such a check for a copy of one container's members."""
    heap = active().heap
    stamp, saved = heap.stamp(holder), contents(holder)

    def check() -> None:
        if heap.stamp(holder) != stamp and not has_contents(holder, saved):
            _begin_again()

    return check


def watched(members: Iterable[Any], check: Callable[[], None]) -> Iterator[Any]:
    """The members, with the check wherever Python would look for one."""
    check()
    for held in members:
        yield held
        check()


def _reached(values: Iterable[Any]) -> dict[int, Any]:
    """By their ids, the values and all that they hold."""
    found: dict[int, Any] = {}
    waiting = list(values)
    while waiting:
        if type(value := waiting.pop()) not in PLAIN_TYPES and id(value) not in found:
            found[id(value)] = value
            if isinstance(value, (*MUTABLE, CellType, *_WRAPPERS)) or is_users(type(value)):
                waiting += [*gc.get_referents(value), getattr(value, "__dict__", None)]
                waiting += [value.base] if isinstance(value, np.ndarray) else []
    return found


def _has_slots(value: Any) -> bool:
    return is_users(type(value)) and bool(slots(value))


def _begin_again() -> NoReturn:
    active().has_run_ahead = True
    raise Untraceable(
        "The loop and the iterator that it goes through may change each other's values. "
        "Write the two as one loop, or go through a list."
    )
