"""Loops over a set whose members depend on the input. Python's order for those is not traced, so it must not matter.

    for value in seen:             It cannot matter here. `total` only takes sums, `best` only maxima, and nothing
        square = value * value     else in the loop reads them. `square` is made anew on each turn.
        total += square
        best = max(best, value)

The syntax shows which names are collected so. The turns have those to themselves, in a frame of their own: a closure or
an alias finds them unknown. Any other name that the loop binds is unknown between turns, and the heap shows that no
call has changed anything else. If some member can end the loop early, every other that can must end it in the same way.
"""

import ast
import builtins
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from keyword import iskeyword
from typing import Any, NamedTuple

from ...logic.nodes import TRUE
from ..rules.iterating.members import each, listed
from ..rules.iterating.streams import Generator, Order, Place, Take
from ..source import is_message, own_nodes
from ..state.numbers import is_integer
from ..state.paths import Exit, PathEnded, active
from ..state.values import NO_ORDER, Bag, Unknown, entry, is_symbolic, unbagged
from ..state.versions import Variables, contents
from ..symbolic import Untraceable
from .frames import Frame
from .generators import hand_over

Turn = Callable[[Take, Any], None]

_COMMUTING = {ast.Add: "+", ast.Sub: "+", ast.Mult: "*", ast.BitXor: "^", ast.BitOr: "|", ast.BitAnd: "&"}
_COLLECTING = ("add", "append")
_HOLDERS = {"add": set, "append": list, "[]": list}


class Effect(NamedTuple):
    """One way in which a turn changes a name, and how often it reads that name to do so."""

    name: str
    way: str
    reads: int = 0


def go_through(
    node: ast.For, collection: Any, turn: Callable[[Frame, Any], None], frame: Frame, breaks: list[Exit]
) -> None:
    """Runs `turn` on each member."""
    trace, running, (ways, others) = active(), frame.running, _ways(node)
    if ("yield" in ways and (running is None or running.order is Order.NEEDED)) or _has_own_extremes(node, frame):
        raise Untraceable(NO_ORDER)
    trace.unwatched.add(node)
    collected = {name: way for name, way in ways.items() if not iskeyword(name)}
    holders = {name: frame.read(name) for name, way in collected.items() if way in _HOLDERS}
    lengths = {name: len(holder) for name, holder in holders.items() if isinstance(holder, list)}
    inner = _set_apart(frame, collected, holders, others)

    def forget() -> None:
        for name in others:
            inner.write(name, Unknown(NO_ORDER, trace.place))

    def take(collect: Take, value: Any) -> None:
        forget()
        inner.running = running and replace(running, take=collect, is_kept=False)
        turn(inner, value)

    def hand_back() -> None:
        forget()
        for name, way in collected.items():
            _check_collected(value := inner.held(name), way, lengths.get(name))
            trace.heap.refill(holders[name], contents(value)) if name in holders else frame.write(name, value)

    ends: list[Exit] = []
    with suppress(PathEnded):
        own = [inner.names, *map(inner.held, holders)]
        trace.leave(ends, all_made(collection, take, own, "yield" in ways, [frame.returns, breaks]))
    for exits in (breaks, ends):
        for index, exit in enumerate(exits):
            trace.resume(exit)
            hand_back()
            exits[index] = trace.here(exit.value)
    inner.end()
    members = trace.join(ends)
    if running and members:
        trace.lost_orders += running.order is Order.WANTED
        each(members, lambda value: hand_over(Place.UNNOTED, value, frame))


def all_made(
    collection: Any, turn: Turn, own: Sequence[Any], is_lazy: bool, early: Sequence[list[Exit]] = ()
) -> list[Any]:
    """All that the turns hand to their taker. They may change only their `own` objects, and leave in only one way.

    The ways are the `early` exits and an error. The taker of a loop that `is_lazy` may stop before an error too.
    """
    trace = active()
    start, ends = trace.here(), list[Exit]()
    raised = trace.catchers[-1] if trace.catchers else []
    ways = [(exits, len(exits)) for exits in (*early, raised)]

    def check_changes() -> None:
        if not all(any(holder is other for other in own) for holder in trace.heap.changed_since(start.version)):
            raise Untraceable(NO_ORDER)

    with suppress(PathEnded):
        loop = Generator(lambda place, take, *_: each(collection, partial(turn, take), Order.FREE))
        members = listed(loop, Order.FREE)
        check_changes()
        trace.leave(ends, members)
    if any(exits[count:] for exits, count in ways):
        trace.resume(start)
        *left, errors = _ways_out(collection, turn, [exits for exits, _ in ways], check_changes)
        if sum(map(bool, left)) + bool(errors) * (1 + is_lazy) > 1:
            raise Untraceable(NO_ORDER)
        count = ways[-1][1]
        raised[count:] = [exit._replace(value=_one_error(errors)) for exit in raised[count:] if errors]
    return trace.join(ends)


def _ways_out(collection: Any, turn: Turn, ways: list[list[Exit]], check: Callable[[], None]) -> list[list[Any]]:
    """For each way, the values that leave by it. Each turn is run alone, since any member may come first."""
    trace, found = active(), [list[Any]() for _ in ways]

    def alone(value: Any) -> None:
        back, counts = trace.bookmark(), list(map(len, ways))
        with suppress(PathEnded):
            turn(lambda _: None, value)
            check()
        for exits, count, values in zip(ways, counts, found):
            for exit in exits[count:]:
                trace.resume(exit)
                if trace.is_possible(TRUE):
                    check()
                    values.append(exit.value)
            del exits[count:]
        back()

    each(collection, alone, Order.FREE)
    return found


def _one_error(errors: list[BaseException]) -> BaseException:
    """An error that stands for whichever of these comes first."""
    first, *others = errors
    if any(type(error) is not type(first) or vars(error) or vars(first) for error in others):
        raise Untraceable(NO_ORDER)
    if all(not is_symbolic((error.args, first.args)) and error.args == first.args for error in others):
        return first
    return type(first).__new__(type(first), Unknown(NO_ORDER, active().place))


def _set_apart(frame: Frame, collected: dict[str, str], holders: dict[str, Any], others: frozenset[str]) -> Frame:
    """The frame of the turns. It takes over what they collect, which the function's own frame no longer knows."""
    trace = active()
    is_shared = len(set(map(id, holders.values()))) < len(holders)
    if is_shared or any(type(holder) is not _HOLDERS[collected[name]] for name, holder in holders.items()):
        raise Untraceable(NO_ORDER)
    inner = replace(frame, outer=frame, scope=None, names=trace.heap.born(Variables()))
    for name in (*collected, *others):
        if name in holders:
            holder = holders[name]
            inner.bind(name, trace.heap.born(holder.copy()))
            trace.heap.refill(holder, type(holder)([Bag(None)]))
        else:
            inner.bind(name, frame.held(name))
            frame.write(name, Unknown(NO_ORDER, trace.place))
    return inner


def _has_own_extremes(node: ast.For, frame: Frame) -> bool:
    """True if the loop calls a `max` or a `min` that is not Python's."""
    called = {getattr(part.func, "id", None) for part in ast.walk(node) if isinstance(part, ast.Call)}
    return any(name in called and frame.read(name) is not getattr(builtins, name) for name in ("max", "min"))


def _check_collected(value: Any, way: str, length: int | None) -> None:
    if way == "append":
        members = contents(value)
        active().heap.refill(value, [*members[:length], Bag(unbagged(members[length:]))])
        return
    numbers = contents(value) if way == "[]" else [value]
    if not (way == "add" or way.startswith("=") or all(is_integer(entry(number)[1]) for number in numbers)):
        raise Untraceable(NO_ORDER)


@lru_cache(maxsize=256)
def _ways(node: ast.For) -> tuple[dict[str, str], frozenset[str]]:
    """The one way in which each collected name changes, and the other names that the loop binds."""
    effects = list(_effects(node.body))
    parts = [part for statement in node.body for part in ast.walk(statement)]
    reads = Counter(part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load))
    ways, others = {}, {part.id for part in ast.walk(node.target) if isinstance(part, ast.Name)}
    others |= {part.target.id for part in parts if isinstance(part, ast.NamedExpr)}
    for name in dict.fromkeys(effect.name for effect in effects):
        own = [effect for effect in effects if effect.name == name]
        is_one_way = len({effect.way for effect in own}) == 1 and own[0].way != "bound" and name not in others
        if is_one_way and reads[name] == sum(effect.reads for effect in own):
            ways[name] = own[0].way
        elif name == "return":
            raise Untraceable(NO_ORDER)
        else:
            others.add(name)
    # What has been collected before an early end would depend on the order.
    seen = {way for name, way in ways.items() if name != "return" and ("break" in ways or way in _HOLDERS)}
    if ("break" in ways and not _only_flags_before_breaks(node, ways)) or (
        "return" in ways and (seen or "yield" in ways)
    ):
        raise Untraceable(NO_ORDER)
    return ways, frozenset(others)


def _only_flags_before_breaks(node: ast.For, ways: dict[str, str]) -> bool:
    """True if the loop collects nothing but what every `break`, and nothing else, sets just before."""
    blocks: list[Any] = [getattr(part, field, ()) for part in (node, *own_nodes(node)) for field in ("body", "orelse")]
    blocks = [block for block in blocks if isinstance(block, list) and block and block is not node.orelse]
    wanted = {name for name in ways if name != "break"}
    for block in blocks:
        names = {effect.name for effect in _effects([part for part in block if isinstance(part, ast.Assign)])} & wanted
        if names != (wanted if isinstance(block[-1], ast.Break) else set()):
            return False
    return all(way.startswith("=") for way in ways.values())


def _effects(body: list[Any], is_inner: bool = False) -> Iterator[Effect]:
    for node in body:
        match node:
            case ast.If(
                test=ast.Compare(left=first, ops=[ast.Gt() | ast.Lt() as order], comparators=[second]),
                body=[ast.Assign(targets=[ast.Name(id=name)], value=value)],
                orelse=[],
            ) if {ast.unparse(first), ast.unparse(second)} == {name, ast.unparse(value)}:
                is_larger = isinstance(order, ast.Gt) == (ast.unparse(second) == name)
                yield Effect(name, "max" if is_larger else "min", 1)
            case ast.If():
                yield from _effects(node.body + node.orelse, is_inner)
            case ast.For() | ast.While():
                yield from _bound(getattr(node, "target", ast.Pass()))
                yield from _effects(node.body, True)
                yield from _effects(node.orelse, is_inner)
            case ast.AugAssign(target=ast.Name(id=name)):
                yield Effect(name, _COMMUTING.get(type(node.op), "bound"))
            case ast.AugAssign(target=ast.Subscript(value=ast.Name(id=name)), op=ast.Add() | ast.Sub()):
                yield Effect(name, "[]", 1)
            case ast.Assign(targets=[ast.Name(id=name)]):
                yield _assigned(name, node.value)
            case ast.Assign():
                yield from (effect for target in node.targets for effect in _bound(target))
            case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr=way))) if way in _COLLECTING:
                yield Effect(name, way, 1)
            case ast.Expr(value=ast.Yield()):
                yield Effect("yield", "=")
            case ast.Return(value=ast.Constant() | None):
                yield Effect("return", f"={node.value and ast.unparse(node.value)}")
            case ast.Break():
                yield from [Effect("break", "=")] * (not is_inner)
            case _ if not isinstance(node, ast.Pass | ast.Continue | ast.Raise | ast.Assert) and not is_message(node):
                raise Untraceable(NO_ORDER)


def _assigned(name: str, value: ast.expr) -> Effect:
    match value:
        case ast.Constant():
            return Effect(name, f"={value.value!r}")
        case ast.BinOp(left=ast.Name(id=same)) if same == name and type(value.op) in _COMMUTING:
            return Effect(name, _COMMUTING[type(value.op)], 1)
        case ast.Call(func=ast.Name(id="max" | "min" as way), args=[_, _, *_], keywords=[]) if name in map(
            ast.unparse, value.args
        ):
            return Effect(name, way, 1)
    return Effect(name, "bound")


def _bound(target: ast.AST) -> Iterator[Effect]:
    for part in ast.walk(target):
        if isinstance(part, ast.Subscript | ast.Attribute):
            raise Untraceable(NO_ORDER)
        if isinstance(part, ast.Name):
            yield Effect(part.id, "bound")
