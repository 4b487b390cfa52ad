"""The limits on a trace's steps, time and memory."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...limits import MAX_OPEN_MEMBERS, MAX_OPEN_SECONDS, MAX_TRACE_STEPS
from ...logic.builder import Builder
from ..symbolic import Context, Untraceable
from .versions import Heap

_SHOWN_STEPS = 100
LONG_LOOP = 1000


class Hopeless(Untraceable):
    """Work that is not worth leaving to Python either."""


@dataclass(eq=False)
class Loop:
    """A loop that is being traced: the steps before it, and its turns so far and in all, if that is known."""

    start: int
    length: int | None
    turns: int = 0

    def is_on_course(self, steps: int) -> bool:
        """True if, going on as it has, it ends within the limit."""
        return (
            self.length is not None
            and self.start + (steps - self.start) * self.length / max(self.turns, 1) <= MAX_TRACE_STEPS
        )


class Metered(Context):
    """The part of a trace that counts its work, and shows it by calling `advance`."""

    def __init__(self, builder: Builder, expands: bool) -> None:
        super().__init__(builder, expands)
        self.heap: Heap = Heap()
        self.steps, self.step_limit = 0, MAX_TRACE_STEPS
        self.advance: Callable[[int], object] = lambda steps: None
        self.loops: list[Loop] = []
        self._shown, self._started = 0, time.thread_time()

    def spend(self, steps: int = 1) -> None:
        """Counts work towards the limit."""
        self.steps += steps
        if self.steps - self._shown > _SHOWN_STEPS:
            self.advance(self.steps - self._shown)
            self._shown = self.steps
            self.check_time()
        if self.steps > self.step_limit:
            raise Untraceable(
                f"It takes more than the limit of {MAX_TRACE_STEPS:,} steps. "
                "Work out what does not depend on the input beforehand, or split the function."
            )

    def check_time(self) -> None:
        """Steps differ in cost, so their limit may be minutes away. It is waited for only if the end is in sight."""
        is_slow, is_large = time.thread_time() - self._started > MAX_OPEN_SECONDS, self.heap.size > MAX_OPEN_MEMBERS
        if (is_slow or is_large) and not (self.loops and all(loop.is_on_course(self.steps) for loop in self.loops)):
            limit = f"{MAX_OPEN_SECONDS} seconds" if is_slow else f"{MAX_OPEN_MEMBERS:,} copied members"
            raise Hopeless(
                f"It has passed the limit of {limit} with no end in sight. Work out what does not depend on the "
                "input beforehand, give each loop a fixed length, or split the function."
            )

    @contextmanager
    def looping(self, length: int | None) -> Iterator[Loop]:
        """Notes a loop of so many turns."""
        self.loops.append(loop := Loop(self.steps, length))
        is_long = (length or 0) >= LONG_LOOP and len(self.loops) == 1
        started = time.thread_time() if is_long else 0
        try:
            yield loop
        finally:
            self.loops.pop()
            # Its end was in sight, so its time is not held against what comes after.
            self._started += time.thread_time() - started if is_long else 0
