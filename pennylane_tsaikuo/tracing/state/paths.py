"""Runs both sides of a branch that depends on the input, and merges them where they meet.

Running the function once for each path is exponential: 32 `if`s in a loop have 2^32. Here a path that leaves by
`return`, `break`, `continue` or `raise` is set aside, and joins the others where it lands. Paths are joined latest
first, so that a chain of early returns becomes the nested conditions that it means. This is the state merging of
symbolic execution (Torlak and Bodik 2014).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from types import FunctionType
from typing import Any, NamedTuple, NoReturn, cast

from ...logic.builder import Builder
from ...logic.nodes import FALSE, TRUE
from ..symbolic import Untraceable, context
from .manner import Manner
from .merging import Merger
from .metering import LONG_LOOP, Loop, Metered
from .records import Recorder
from .versions import UNBORN, Change, Version, contents, differences, restore

# A condition that was tested this recently is not split on again.
_RECALLED = 8


class PathEnded(BaseException):
    """The present path has been set aside, or has raised."""


@dataclass(eq=False)
class Path:
    """The literals that hold, as a linked list."""

    literal: int
    before: "Path | None"
    depth: int
    whole: int | None = None

    def where(self, literal: int) -> "Path":
        """This path, where one more literal holds."""
        return self if literal == TRUE else Path(literal, self, self.depth + 1)

    def lies_within(self, other: "Path") -> bool:
        """True if this path went by way of the other."""
        path: Any = self
        while path.depth > other.depth:
            path = path.before
        return path is other


class Exit(NamedTuple):
    """A path that has been set aside, with the value that it carries."""

    path: Path
    version: Version
    value: Any = None


class Fault(NamedTuple):
    """The function raises where the literal holds."""

    literal: int
    error: BaseException
    place: tuple[str, int]


class Read(NamedTuple):
    """A value that was read: a collection, or that of a `name` in a `holder` whose call perhaps `was_over`."""

    value: Any
    holder: Any = None
    name: str = ""
    was_over: bool = False


class Trace(Metered):
    """The state of one trace. `call(function, *args)` applies any function to any values."""

    def __init__(self, builder: Builder, call: Callable[..., Any], expands: bool) -> None:
        super().__init__(builder, expands)
        self.call = call
        self.path = Path(TRUE, None, 0, TRUE)
        self.place = "", 0
        self.calling: list[Any] = []
        self.faults: list[Fault] = []
        self.branches: list[Path] = []
        self.catchers: list[list[Exit]] = []
        self.own_errors: dict[int, BaseException] = {}
        self.domains: dict[tuple[Any, ...], list[Any]] = {}
        self.recorder = Recorder()
        self.closures: dict[FunctionType, Any] = {}
        self.skims = False
        self.comparisons: list[tuple[Any, Any, Any, int]] = []
        # By id: each object that no branch can restore, with its last use; those that several paths have used; and
        # what lies inside each.
        self.uses: dict[int, tuple[Any, Path, Any]] = {}
        self.shared: dict[int, tuple[Any, Any, tuple[str, int]]] = {}
        self.insides: dict[int, tuple[dict[int, Any], list[Any]]] = {}
        self.narrow_seconds, self.narrow_bytes = 0.0, 0
        self.replayed_functions: dict[FunctionType, None] = {}
        # Whether some input makes a literal hold. If the answer is needed, a long search ends in a refusal.
        self.can_hold: Callable[[int, bool], bool] = lambda literal, needed: bool(literal)
        self.closings: dict[tuple[int, ...], tuple[list[Any], list[Any]]] = {}
        self.lost_orders = 0
        self.reads: list[Read] | None = None
        self.manner = Manner()
        self.has_wide_keys = self.has_stand_ins = self.could_stand_in = False
        self.keeps_pace = self.has_run_ahead = False
        # The loops whose values come in another order than Python's, and what must hold once the function has returned.
        self.unwatched: set[Any] = set()
        self.final_checks: list[Callable[[], None]] = []

    def note_read(self, value: Any, holder: Any = None, name: str = "") -> None:
        """While an iterator is made ahead, all that it reads is noted."""
        if self.reads is not None:
            self.reads.append(Read(value, holder, name, getattr(holder, "is_over", False)))

    def literal_of(self, path: Path) -> int:
        """The AND of a path's literals."""
        waiting = []
        while path.whole is None:
            waiting.append(path)
            assert path.before is not None
            path = path.before
        whole = path.whole
        for path in reversed(waiting):
            whole = path.whole = self.builder.and_(whole, path.literal)
        return whole

    def known(self, literal: int) -> int:
        """The literal, or a constant if the path has just tested it."""
        path: Path | None = self.path
        for _ in range(_RECALLED):
            if path is None or literal <= TRUE:
                break
            if path.literal >> 1 == literal >> 1:
                return int(path.literal == literal)
            path = path.before
        return literal

    def here(self, value: Any = None) -> Exit:
        """The present path, to come back to."""
        return Exit(self.path, self.heap.commit(), value)

    def resume(self, exit: Exit) -> None:
        """Goes on from a path that was set aside."""
        self.heap.move_to(exit.version)
        self.path = exit.path

    def bookmark(self) -> Callable[[], None]:
        """A function that comes back here, as if nothing had been traced since."""
        start, place = self.here(), self.place
        growing: list[list[Any]] = [self.faults, self.branches, self.recorder.calls, *self.catchers]
        lengths = [(found, len(found)) for found in growing]

        def back() -> None:
            self.resume(start)
            self.place = place
            for found, length in lengths:
                del found[length:]

        return back

    def leave(self, exits: list[Exit], value: Any = None, where: int = TRUE) -> None:
        """Sets the path aside where the literal holds, and goes on with the rest."""
        if (where := self.known(where)) != FALSE:
            exits.append(Exit(self.path.where(where), self.heap.commit(), value))
            if where == TRUE:
                raise PathEnded
            self.branches.append(exits[-1].path)
            self.path = self.path.where(where ^ 1)

    def gather(self, body: Callable[[], Any], exits: list[Exit]) -> Any:
        """Runs the body, then joins its end with the paths that it put in `exits`."""
        try:
            value = body()
            if not exits:
                return value
            exits.append(self.here(value))
        except PathEnded:
            pass
        return self.join(exits)

    def branch(self, literal: int, yes: Callable[[], Any], no: Callable[[], Any] = lambda: None) -> Any:
        """`yes() if literal else no()`, with all that they change."""
        if (literal := self.known(literal)) <= TRUE:
            return yes() if literal else no()
        start, exits = self.here(), []
        for side, body in ((literal, yes), (literal ^ 1, no)):
            self.resume(start._replace(path=start.path.where(side)))
            self.branches.append(self.path)
            try:
                exits.append(self.here(body()))
            except PathEnded:
                continue
        return self.join(exits)

    def join(self, exits: list[Exit]) -> Any:
        """Goes on from all these paths at once, and gives their values as one."""
        if not exits:
            raise PathEnded
        joined = exits[-1]
        newborn: dict[int, Change] = {}
        with self.looping(len(exits)) if len(exits) >= LONG_LOOP else nullcontext(Loop(0, None)) as loop:
            for loop.turns, earlier in enumerate(reversed(exits[:-1])):
                joined = self._joined(earlier, joined, newborn)
        self.resume(joined)
        for change in newborn.values():
            self.heap.born(change.holder)
        return joined.value

    def _joined(self, first: Exit, second: Exit, newborn: dict[int, Change]) -> Exit:
        """The objects made since the paths parted go into `newborn`, and no later step goes through them again."""
        condition, self.path = self._parting(first.path, second.path)
        ancestor, *sides = differences(first.version, second.version)
        self.heap.move_to(ancestor)
        self.spend(1 + (len(sides[0]) + len(sides[1])) // 8)
        changed: dict[int, tuple[Any, Any, Any]] = {}
        for side in reversed(sides):
            for key, (holder, before, after) in side.items():
                if before is not UNBORN:
                    changed[key] = holder, *(other[key].after if key in other else before for other in sides)
                elif key in newborn:
                    # Both paths have it, and a path that was joined before has not.
                    changed[key] = holder, after, contents(holder)
                else:
                    newborn[key] = side[key]
                    restore(holder, after)
        roots = [held for key, (_, *both) in changed.items() for held in both]
        merger = Merger(condition, newborn, [*roots, first.value, second.value])
        merged = {key: merger.contents(*change) for key, change in changed.items()}
        for key, (holder, *_) in changed.items():
            if key not in newborn:
                self.heap.touch(holder)
            restore(holder, merged[key])
        return self.here(merger.values(first.value, second.value))

    def _parting(self, first: Path, second: Path) -> tuple[int, Path]:
        """A literal that tells the first path from the second, and the path that is either."""
        ends, tails = [first, second], ([], [])  # type: ignore[var-annotated]
        while ends[0] is not ends[1]:
            deeper = int(ends[1].depth > ends[0].depth)
            tails[deeper].append(ends[deeper].literal)
            ends[deeper] = ends[deeper].before  # type: ignore[assignment]
        builder = self.builder
        if tails[0] and tails[1] and tails[0][-1] == tails[1][-1] ^ 1:
            condition = tails[0][-1]
            return condition, ends[0].where(builder.mux(condition, *(builder.all_(tail[-2::-1]) for tail in tails)))
        condition, other = (builder.all_(reversed(tail)) for tail in tails)
        return condition, ends[0].where(builder.or_(condition, other))

    def fail(self, where: int, error: BaseException) -> None:
        """Raises in the traced function, where the literal holds."""
        if (where := self.known(where)) == FALSE:
            return
        if self.catchers:
            self.leave(self.catchers[-1], error, where)
            return
        self.faults.append(Fault(self.builder.and_(self.literal_of(self.path), where), error, self.place))
        if where == TRUE:
            raise PathEnded

    def fail_like(self, where: int, function: Callable[..., Any], *args: Any) -> None:
        """The same with the error of a plain call, which has Python's own wording."""
        if where != FALSE:
            try:
                function(*args)
            except Exception as error:
                self.fail(where, error)

    def throw(self, error: BaseException) -> NoReturn:
        """Raises in the traced function, on the whole path."""
        self.fail(TRUE, error)
        raise AssertionError

    def run(self, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        """Calls a function that looks into no symbolic value. What it raises, the traced function raises."""
        try:
            return function(*args, **kwargs)
        except (Exception, SystemExit) as error:
            self.throw(error)

    def end_if_unreached(self) -> None:
        """Ends the path if no input takes it."""
        if not self.can_hold(self.literal_of(self.path), True):
            raise PathEnded

    def is_possible(self, literal: int) -> bool:
        """False if it is proved, within a small budget, that no input on this path makes the literal hold."""
        return literal != FALSE and self.can_hold(self.builder.and_(self.literal_of(self.path), literal), False)

    def refusal_of(self, unknown: Any) -> Untraceable:
        """The refusal for a value that was not worked out, at the place where it was made."""
        self.place = unknown.place
        return Untraceable(unknown.reason)

    def attempt(self, body: Callable[[], Any], caught: Any, handler: Callable[[], Any]) -> Any:
        """`try: body()`, and `except caught: handler()`."""
        return self.guarded(body, lambda error: handler() if isinstance(error, caught) else self.throw(error))

    def guarded(
        self, body: Callable[[], Any], handle: Callable[[Any], Any], after: Callable[[], Any] | None = None
    ) -> Any:
        """Runs the body and then `after`; or, where the body raises, `handle(error)`."""
        done: list[Exit] = []
        with suppress(PathEnded):
            with self.catching() as raised:
                value = body()
            if not raised and after is None:
                return value
            done.append(self.here(value if after is None else after()))
        handled = []
        for exit in raised:
            self.resume(exit)
            with suppress(PathEnded):
                handled.append(self.here(handle(exit.value)))
        return self.join(handled + done)

    @contextmanager
    def skimming(self) -> Iterator[None]:
        """Meanwhile only effects matter, and a call that cannot be traced gives `Unknown`."""
        before, self.skims = self.skims, True
        try:
            yield
        finally:
            self.skims = before

    def outside_later_handlers(self, take: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """A generator's own `try` does not catch what its consumer raises."""
        count, skims = len(self.catchers), self.skims

        def guarded(value: Any) -> Any:
            inner, self.catchers[count:] = self.catchers[count:], []
            before, self.skims = self.skims, skims
            try:
                return take(value)
            finally:
                self.catchers += inner
                self.skims = before

        return guarded

    @contextmanager
    def catching(self) -> Iterator[list[Exit]]:
        """Collects the paths that raise."""
        self.catchers.append([])
        try:
            yield self.catchers[-1]
        finally:
            self.catchers.pop()


active = cast(Callable[[], Trace], context)
"""The trace that is running."""
