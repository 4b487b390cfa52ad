"""Lets CPython run the function on a few rows, and holds each of its values against the trace's.

A search oracle is False on nearly every row, so its results say little. What lies on the way is not rare: a wrong
load in one bin shows on almost any row, long before `all(load <= 100 ...)` hides it. On one row, the values that the
trace met on that row's path must be CPython's values, in the same order.

A call is matched by its arguments, since Python may make calls that the trace did not, as `sorted` does, or leave
some out, as a cache does. A call with no match is not compared, but the expression that it is part of still is.
"""

import ast
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from ...runtime.python_settings import deeper_recursion
from ...tracing.state.paths import Trace
from ...tracing.state.records import BLANK, UNSEEN, Activation
from ...tracing.state.values import PLAIN_TYPES, Real
from ...tracing.words.word import Word
from .instrumenting import instrumented
from .values_on_rows import MAX_ROWS, Rows, is_same, shown

_LOOK_AHEAD, _MAX_MISSES = 32, 64
# An instrumented lambda takes two frames, and an instrumented sum is twice as deep.
_FRAMES = 3000
_RUN: ContextVar["_Run | None"] = ContextVar("run", default=None)


class Difference(NamedTuple):
    """The first place at which Python and the trace part. `what` has both values."""

    row: int
    place: tuple[str, int]
    what: str


class Witness:
    """`run(row)` calls the function. `compared` counts the values, and `reached` the expressions."""

    def __init__(self, trace: Trace, run: Callable[[int], object]) -> None:
        self._trace, self._run = trace, run
        self._watched: set[int] = set()
        self._reached: set[ast.AST] = set()
        self.compared = 0
        with deeper_recursion(_FRAMES):
            self._codes = {
                function: instrumented(function.__code__, closure.definition, _HOOK, self._watched, trace.unwatched)
                for function, closure in trace.closures.items()
                if closure and not closure.frame.is_library
            }

    @property
    def unreached(self) -> int:
        """How many of the traced expressions no row has come to."""
        return sum(id(node) in self._watched and node not in self._reached for node in self._trace.recorder.nodes())

    def first_difference(self, rows: Sequence[int]) -> Difference | None:
        """Each run starts from the state that the trace started from."""
        for start in range(0, len(rows), MAX_ROWS):
            some = rows[start : start + MAX_ROWS]
            prepared = _Prepared(self._trace, Rows(self._trace.builder, some), self._watched, self._reached)
            with _swapped(self._codes), deeper_recursion(_FRAMES):
                for index, row in enumerate(some):
                    if difference := self._on_row(_Run(prepared, index), row):
                        return difference
        return None

    def _on_row(self, run: "_Run", row: int) -> Difference | None:
        token = _RUN.set(run)
        try:
            self._run(row)
            run.finish()
        except _Parted:
            pass
        finally:
            _RUN.reset(token)
            self._trace.heap.reset()
        self.compared += sum(cursor.compared for cursor in run.cursors)
        return run.difference and Difference(row, *run.difference)


@contextmanager
def _swapped(codes: dict[FunctionType, Any]) -> Iterator[None]:
    """A function may be called from anywhere, so it is the function itself that gets the other code for a while."""
    own = {function: function.__code__ for function in codes}
    try:
        for function, code in codes.items():
            function.__code__ = code
        yield
    finally:
        for function, code in own.items():
            function.__code__ = code


Record = tuple[int, int, Any, Any, ast.AST]
"""An expression's id, the rows that reach it, its value on each row if that is a number, its image and its node."""


class _Prepared:
    """The records that some row reaches."""

    def __init__(self, trace: Trace, rows: Rows, watched: set[int], reached: set[ast.AST]) -> None:
        self.rows, self._watched, self._reached = rows, watched, reached
        self.calls: dict[int, list[tuple[int, Activation]]] = {}
        self._records: dict[Activation, list[Record]] = {}
        for definition, activation in trace.recorder.calls:
            if live := rows.on_path(activation.path):
                self.calls.setdefault(id(definition), []).append((live, activation))

    def records(self, activation: Activation) -> list[Record]:
        if (found := self._records.get(activation)) is None:
            found = self._records[activation] = []
            for node, path, image in activation.records or ():
                if id(node) in self._watched and (live := self.rows.on_path(path)):
                    numbers = self.rows.numbers(image) if type(image) in (Word, Real) else None
                    found.append((id(node), live, numbers, image, node))
                    self._reached.add(node)
        return found


class _Parted(BaseException):
    """Ends a run at its first difference."""


class _Run:
    """One row."""

    def __init__(self, prepared: _Prepared, index: int) -> None:
        self.prepared, self.index = prepared, index
        self.cursors: list[_Cursor] = []
        self.difference: tuple[tuple[str, int], str] | None = None
        self._waiting: dict[int, list[Activation]] = {}
        self._misses: dict[int, int] = {}

    def enter(self, definition: int, arguments: Sequence[Any]) -> Any:
        if (waiting := self._waiting.get(definition)) is None:
            calls = reversed(self.prepared.calls.get(definition, ()))
            waiting = self._waiting[definition] = [call for live, call in calls if live >> self.index & 1]
        misses, value = self._misses.get(definition, 0), self.prepared.rows.value
        for back in range(1, min(len(waiting), _LOOK_AHEAD if misses < _MAX_MISSES else 1) + 1):
            call = waiting[-back]
            if all(is_same(value(image, self.index), given) for image, given in zip(call.arguments, arguments)):
                del waiting[-back:]
                self._misses[definition] = 0
                return self.cursor(call)
        self._misses[definition] = misses + 1
        return _BLIND

    def cursor(self, activation: Activation) -> Any:
        if activation.records is None:
            return _BLIND
        self.cursors.append(_Cursor(self, activation))
        return self.cursors[-1]

    def finish(self) -> None:
        for cursor in self.cursors:
            cursor.finish()

    def part(self, filename: str, node: Any, what: str) -> None:
        line = getattr(node, "lineno", 0) or getattr(getattr(node, "iter", None), "lineno", 0)
        self.difference = self.difference or ((filename, line), what)
        raise _Parted


class _Cursor:
    """Walks through one activation's records as Python shows its values."""

    def __init__(self, run: _Run, activation: Activation) -> None:
        self._run, self._activation, self._index, self._bit = run, activation, run.index, 1 << run.index
        self._records = iter(run.prepared.records(activation))
        self._last: Any = None
        self.compared = 0

    def __call__(self, expression: int, actual: Any) -> Any:
        _, _, numbers, image, node = self._next(expression)
        traced = numbers[self._index] if numbers else image
        if type(traced) is not type(actual) or type(actual) not in PLAIN_TYPES or traced != actual:
            if image is BLANK and isinstance(actual, np.ndarray):
                actual[...] = 0
            elif not is_same(traced := self._run.prepared.rows.value(traced, self._index), actual):
                what = f"the trace has {shown(traced)} for `{_text(node)}`, and Python {shown(actual)}"
                self._run.part(self._activation.filename, node, what)
        self.compared += image is not UNSEEN
        return actual

    def open(self, clause: int, collection: Any) -> list[tuple[Any, Any]]:
        return [(self._run.cursor(self._next(clause)[3]), iter(collection))]

    def finish(self) -> None:
        if not self._activation.may_stop and (left := next((r for r in self._records if r[1] & self._bit), None)):
            self._run.part(
                self._activation.filename, left[4], f"the trace comes to `{_text(left[4])}`, and Python does not"
            )

    def _next(self, expression: int) -> Record:
        bit = self._bit
        for record in self._records:
            if record[1] & bit:
                if record[0] != expression:
                    what = f"the trace comes to `{_text(record[4])}`, and Python does not"
                    self._run.part(self._activation.filename, record[4], what)
                self._last = record[4]
                return record
        what = f"the trace stops{f' after `{_text(self._last)}`' if self._last else ''}, and Python goes on"
        self._run.part(self._activation.filename, self._last, what)
        raise AssertionError


def _text(node: ast.AST) -> str:
    text = ast.unparse(node).strip()
    return text if len(text) <= 60 else text[:57] + "..."


class _Blind:
    """The cursor of a call that is not compared."""

    def __call__(self, expression: int, actual: Any) -> Any:
        return actual

    def open(self, clause: int, collection: Any) -> list[tuple[Any, Any]]:
        return [(self, iter(collection))]


class _Hook:
    """What instrumented code calls. On another thread it finds no run, and compares nothing."""

    def enter(self, definition: int, arguments: Sequence[Any]) -> Any:
        return run.enter(definition, arguments) if (run := _RUN.get()) else _BLIND


_BLIND, _HOOK = _Blind(), _Hook()
