"""Generators, which stop at a `yield` and go on from it later, on some inputs or on all.

There is no second stack. A `yield` calls the taker at once, after noting itself as the generator's place. If the taker
leaves there, that place and the generator's names stay on the heap. To go on, the body is entered again, and passes
over all that does not lead to that `yield`. Its loops keep their iterators among its names.
"""

import ast
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

from ..dispatch.handlers import apply
from ..dispatch.hints import refuse
from ..library import iterators
from ..rules.iterating.members import each, has_state, iterator_of
from ..rules.iterating.streams import Generator, Order, Place, Take, move
from ..source import own_nodes
from ..state.paths import Exit, PathEnded, active
from ..state.values import IMPOSSIBLE, SEQUENCES, Choice, Stream, has_gaps
from ..symbolic import Symbolic, Untraceable
from .frames import Frame, Running, Scope

_ENDLESS = frozenset({"count", "cycle", "repeat"})
_LEAVING_OUT = ast.If | ast.Match | ast.Try


def generator(
    node: Any, outer: Frame, scope: Scope | None, arguments: dict[str, Any], body: Callable[[Frame, bool], Any]
) -> Generator:
    """The generator of a definition or an expression. `body(frame, is_first)` runs its code."""
    trace, first = active(), outer.inner(scope)
    is_builtin = scope is not None and outer.module is vars(iterators)
    # A name that has no value yet, or has none any more, takes the other side's in a merge.
    unset = dict.fromkeys((*(scope.own if scope else ()), *_hidden_names(node)), IMPOSSIBLE)
    first.names.update(unset | arguments)

    def run(place: Any, take: Take, order: Order, answer: Callable[[], Any] | None) -> Any:
        take = trace.outside_later_handlers(take)
        if isinstance(node, ast.ListComp | ast.SetComp | ast.DictComp):
            return go_on(place, take, order, answer)
        return _with_own_errors(partial(go_on, place, take, order, answer), stream, is_builtin)

    def go_on(place: Any, take: Take, order: Order, answer: Callable[[], Any] | None) -> Any:
        names = outer.inner(scope).names if first.names.ended else first.names
        frame = replace(first, names=names, returns=[], loops=[])
        frame.running = Running(stream, stream.is_kept, take, order, answer)
        if trace.reads is not None:
            trace.note_read([arguments, *(held for name, held in names.items() if not name.startswith("@"))])
        if place is Place.START:
            trace.heap.refill(frame.names, arguments)
            if answer:
                trace.throw(TypeError("a value is sent to a generator that has not started"))
        else:
            frame.running.way = _way_to(node, place)
        if not stream.is_kept:
            try:
                return body(frame, True)
            finally:
                frame.end()
        move(stream, Place.END)
        result = body(frame, place is Place.START)
        if not frame.names.is_captured:
            trace.heap.refill(frame.names, dict.fromkeys((*frame.names, *unset), IMPOSSIBLE))
        return result

    may_not_end, leaves_out, has_cleanup = _habits(node)
    sources = [part for value in arguments.values() for part in (value if type(value) is tuple else [value])]
    is_uneven = leaves_out or any(map(_has_gaps, sources))
    stream = Generator(run, not may_not_end and not any(map(has_state, sources)), is_uneven)
    if has_cleanup:
        stream.is_kept = True
        trace.final_checks.append(lambda place=trace.place: _check_finished(stream, place))  # type: ignore[misc]
    return stream


def _with_own_errors(body: Callable[[], Any], stream: Stream, is_builtin: bool) -> Any:
    """Runs a generator, out of which a `StopIteration` comes as a `RuntimeError`.

    One that stands for `map` or the like differs from Python's: that would end at a `StopIteration`, and could go on
    after any other error.
    """
    trace = active()
    if not trace.catchers:
        return body()
    ends: list[Exit] = []
    with trace.catching() as raised, suppress(PathEnded):
        trace.leave(ends, body())
    for exit in raised:
        trace.resume(exit)
        with suppress(PathEnded):
            if isinstance(error := exit.value, StopIteration):
                if is_builtin:
                    apply(refuse, "A StopIteration ends `map`, `filter` or the like early. Give `next` a default.")
                error = RuntimeError("generator raised StopIteration")
                error.__cause__ = exit.value
            if is_builtin and stream.is_kept:
                move(stream, Place.FAILED)
            trace.throw(error)
    return trace.join(ends)


def _has_gaps(source: Any) -> bool:
    if isinstance(source, Stream):
        return not isinstance(source, Generator) or source.is_uneven
    return isinstance(source, Symbolic) or (isinstance(source, (*SEQUENCES, dict)) and has_gaps(source))


def hand_over(node: ast.AST | Place, value: Any, frame: Frame) -> None:
    """Gives a member to the generator's taker."""
    running = frame.running
    assert running is not None
    if running.is_kept:
        move(running.stream, node)
    running.take(value)
    if running.is_kept:
        move(running.stream, Place.END)


def is_passed_over(node: ast.AST, frame: Frame) -> bool:
    """True for a statement that lies before the `yield` from which the generator goes on."""
    return frame.running is not None and bool(frame.running.way) and node not in frame.running.way


def is_resumed(frame: Frame) -> bool:
    """True until the generator has come back to its `yield`."""
    return frame.running is not None and bool(frame.running.way)


def arrived(frame: Frame) -> Any:
    """Ends the way back, and gives the value of the `yield`."""
    assert frame.running is not None
    frame.running.way = frozenset()
    return frame.running.answer and frame.running.answer()


def kept(node: ast.AST, frame: Frame, make: Callable[[], Any], keep: Callable[[Any], Any] = iterator_of) -> Any:
    """What a loop or a `with` holds meanwhile. In a generator that may stop inside it, it lies among the names."""
    if is_resumed(frame):
        return frame.read(_name_for(node))
    held = make()
    if frame.running and frame.running.is_kept and _yields_within(node):
        frame.bind(_name_for(node), held := keep(held))
    return held


def yield_from(node: ast.YieldFrom, frame: Frame, make: Callable[[], Any]) -> Any:
    """Hands on each member of another iterable, and gives what that returns."""
    source, running = kept(node, frame, make), frame.running
    assert running is not None
    if running.way and running.answer:
        raise Untraceable("It sends a value through `yield from`. Write the inner generator's loop in the outer one.")
    running.way = frozenset()
    return each(source, lambda value: hand_over(node, value, frame), running.order)


def _name_for(node: ast.AST) -> str:
    return f"@{id(node)}"


@lru_cache(maxsize=4096)
def _yields_within(node: ast.AST) -> bool:
    parts = (node, *own_nodes(node))
    return isinstance(node, ast.comprehension | ast.withitem) or any(
        isinstance(part, ast.Yield | ast.YieldFrom) for part in parts
    )


@lru_cache(maxsize=1024)
def _hidden_names(node: Any) -> list[str]:
    if hasattr(node, "generators"):
        targets = (part for clause in node.generators for part in ast.walk(clause.target))
        return [*map(_name_for, node.generators), *(part.id for part in targets if isinstance(part, ast.Name))]
    holders = (part for part in own_nodes(node) if isinstance(part, ast.For | ast.YieldFrom | ast.withitem))
    return list(map(_name_for, holders))


@lru_cache(maxsize=1024)
def _habits(node: Any) -> tuple[bool, bool, bool]:
    """Whether it may not end, whether it may leave members out, and whether it has work to do when it is closed."""
    parts = list(own_nodes(node))
    names = {getattr(part, "id", None) or getattr(part, "attr", None) for part in parts}
    around_a_yield = [part for part in parts if isinstance(part, ast.stmt) and _yields_within(part)]
    return (
        any(isinstance(part, ast.While) for part in parts) or not _ENDLESS.isdisjoint(names),
        any(isinstance(part, _LEAVING_OUT) for part in around_a_yield)
        or any(isinstance(part, ast.Continue) for part in parts)
        or any(clause.ifs for clause in getattr(node, "generators", ())),
        any(isinstance(part, ast.With) or getattr(part, "finalbody", None) for part in around_a_yield),
    )


@lru_cache(maxsize=1024)
def _way_to(definition: Any, place: ast.AST) -> frozenset[ast.AST]:
    """The nodes around a `yield`."""
    if isinstance(definition, ast.GeneratorExp):
        return frozenset({place})
    parents = {child: node for node in ast.walk(definition) for child in ast.iter_child_nodes(node)}
    way = [place]
    while way[-1] is not definition:
        way.append(parents[way[-1]])
    is_a_statement = isinstance(way[1], ast.Expr | ast.Assign | ast.Return) and way[1].value is place
    if not is_a_statement or any(_lies_in_a_handler(*pair) for pair in pairwise(way)):
        raise Untraceable(
            "It goes on from a `yield` inside an expression, an `except` or a `finally`. "
            "Give that `yield` a statement of its own, outside those blocks."
        )
    return frozenset(way)


def _lies_in_a_handler(node: ast.AST, parent: ast.AST) -> bool:
    return isinstance(parent, ast.Try) and node not in (*parent.body, *parent.orelse)


def _check_finished(stream: Stream, place: tuple[str, int]) -> None:
    stands = stream.state[0]
    places: Iterable[Any] = [option for _, option in stands.options] if isinstance(stands, Choice) else [stands]
    if not all(isinstance(found, Place) for found in places):
        active().place = place
        raise Untraceable(
            "It leaves a generator inside a `with` or a `finally`, which Python would finish at some later time. "
            "Make a list of that generator, and use the list."
        )
