"""Runs an iterator from where it stands. That place is on the heap, so a branch that advances it merges like any other.

An iterator always pushes: it calls `take` on each member, under the conditions on which it makes it. To pull one
member is to leave at the first call. Most iterators are used once, straight from the call that made them. Only one that
`is_kept` pays for noting its place at each member.
"""

import enum
import functools
import operator
from collections.abc import Callable, Iterator
from typing import Any

from ....logic.nodes import TRUE
from ...dispatch.handlers import apply, for_each_option, truth
from ...dispatch.hints import refuse
from ...dispatch.natives import use
from ...state.paths import Exit, active
from ...state.values import IMPOSSIBLE, Maybe, Stream, entry, member
from ...symbolic import Untraceable

Take = Callable[[Any], Any]

NOTHING: Any = object()
CHANGED = "It changes the length of a collection while going through it. Go through a copy."


class Order(enum.Enum):
    """What the taker asks of the members' order. If it is `WANTED` and there is none, `Trace.lost_orders` grows."""

    NEEDED = enum.auto()
    WANTED = enum.auto()
    FREE = enum.auto()


class Place(enum.Enum):
    """Where an iterator stands, besides at a member's number or at a `yield`."""

    START = enum.auto()
    END = enum.auto()
    UNNOTED = enum.auto()
    FAILED = enum.auto()


class Walk(Stream):
    """An iterator over `members()`, each perhaps a `Maybe`. Those of a repeatable one can be asked for again."""

    __slots__ = ("is_repeatable", "length", "live", "members", "passed")

    def __init__(self, members: Callable[[], Iterator[Any]], length: int | None, is_repeatable: bool = True) -> None:
        super().__init__(active().heap.born([0]))
        self.members, self.length, self.is_repeatable = members, length, is_repeatable
        self.live: Iterator[Any] | None = None
        self.passed: list[int] = []


class Generator(Stream):
    """An iterator that runs code: `run(place, take, order, answer)`. The `yield` at that place gives `answer()`.

    It `is_finite` if it ends by itself and reads no other iterator, and `is_uneven` if it may leave members out.
    """

    __slots__ = ("is_finite", "is_uneven", "run")

    def __init__(self, run: Callable[..., Any], is_finite: bool = False, is_uneven: bool = False) -> None:
        super().__init__(active().heap.born([Place.START]))
        self.run, self.is_finite, self.is_uneven = run, is_finite, is_uneven


def walk_over(members: list[Any]) -> Walk:
    """An iterator over a list that nothing will change."""
    return Walk(members.__iter__, len(members))


def move(stream: Stream, place: Any) -> None:
    """Notes where an iterator stands."""
    active().heap.touch(stream.state)
    stream.state[0] = place


def drain(stream: Stream, take: Take, order: Order = Order.NEEDED, answer: Callable[[], Any] | None = None) -> Any:
    """Calls `take` on each member that is left, and gives what a generator returns."""
    trace = active()

    def from_here(take: Take) -> Any:
        return for_each_option(stream.state[0], lambda place: _go_on(stream, place, take, order, answer))

    if not stream.is_kept:
        return from_here(take)
    ends: list[Exit] = []

    def until_advanced(again: list[Exit]) -> None:
        def watched(value: Any) -> None:
            stamp = trace.heap.stamp(stream.state)
            take(value)
            # The taker has advanced the iterator itself.
            trace.leave(again, None, int(stamp != trace.heap.stamp(stream.state)))

        trace.leave(ends, from_here(watched))

    def rounds() -> None:
        nonlocal answer
        while True:
            again: list[Exit] = []
            trace.gather(functools.partial(until_advanced, again), again)
            trace.spend()
            answer = None

    return trace.gather(rounds, ends)


def pull(stream: Stream) -> Any:
    """The next member, as a `Maybe` if some inputs have none."""
    trace, stream.is_kept = active(), True
    found: list[Exit] = []

    def first() -> tuple[bool, Any]:
        drain(stream, lambda value: trace.leave(found, (True, value)))
        return False, IMPOSSIBLE

    is_there, value = trace.gather(first, found)
    return member(truth(is_there), value)


def pulled(stream: Stream) -> Iterator[Any]:
    """The members that are left, each made only when it is asked for."""
    trace, previous = active(), TRUE
    while True:
        present, value = entry(pull(stream))
        if (present := trace.both(present, previous)) != TRUE and not trace.is_possible(present):
            return
        trace.implied.add((present, previous))
        yield member(previous := present, value)


def each_member(members: Iterator[Any], take: Take, length: int | None) -> None:
    """Calls `take` on each, where it is there."""
    trace = active()
    with trace.looping(length) as loop:
        for held in members:
            trace.spend()
            if isinstance(held, Maybe):
                trace.branch(held.present, functools.partial(take, held.value))
            else:
                take(held)
            loop.turns += 1


def _go_on(stream: Any, place: Any, take: Take, order: Order, answer: Callable[[], Any] | None) -> Any:
    if place is Place.UNNOTED:
        raise Untraceable("It goes through an iterator a second time. Keep the iterator in a variable, and use that.")
    if place is Place.FAILED:
        apply(refuse, "It goes on with `map`, `filter` or the like after an error. Write that step as a loop.")
    if isinstance(place, Place) and answer:
        answer()
    if place is Place.END:
        return None
    if not stream.is_kept:
        move(stream, Place.UNNOTED)
    if isinstance(stream, Generator):
        return stream.run(place, take, order, answer)
    if not stream.is_kept or not stream.is_repeatable:
        return each_member(_live_members(stream) if stream.is_kept else stream.members(), take, stream.length)

    def take_numbered(numbered: tuple[int, Any]) -> None:
        move(stream, numbered[0] + 1)
        take(numbered[1])
        # Both sides of the member's branch then agree, and nothing is merged.
        move(stream, place)

    each_member(_numbered_from(stream, place), take_numbered, stream.length)
    return move(stream, Place.END)


def _live_members(walk: Walk) -> Iterator[Any]:
    walk.live = walk.live or walk.members()
    while True:
        use(walk)
        if (held := next(walk.live, NOTHING)) is NOTHING:
            return
        yield held


def _numbered_from(walk: Walk, place: Any) -> Iterator[Any]:
    """A place counts the missing members too, so those before it must still be missing on the same inputs."""
    trace = active()
    least, most = getattr(place, "low", place), getattr(place, "high", place)
    trace.spend(least // 64)
    for number, (present, value) in enumerate(map(entry, walk.members())):
        if number < most and walk.passed[number : number + 1] not in ([], [present]):
            raise Untraceable(CHANGED)
        walk.passed[number : number + 1] = [present]
        if number >= least:
            is_ahead = TRUE if number >= most else truth(apply(operator.le, place, number))
            yield member(trace.builder.and_(present, is_ahead), (number, value))
