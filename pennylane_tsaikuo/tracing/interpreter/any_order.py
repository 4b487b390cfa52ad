"""Loops over a set whose members depend on the input. Python's order for those is not traced, so it must not matter.

    for value in seen:             It cannot matter here. `total` only takes sums, `best` only maxima, and nothing
        square = value * value     else in the loop reads them. `square` is made anew on each turn.
        total += square
        best = max(best, value)

The syntax shows which names are collected so. Any other name that the loop binds is given an unknown value between
turns, so that it can decide nothing. Afterwards the heap shows that no call has changed anything else.
"""

import ast
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from ..rules.iterating.members import each, listed
from ..rules.iterating.streams import Generator, Order, Place, Take
from ..source import is_message, own_nodes
from ..state.numbers import is_integer
from ..state.paths import active
from ..state.values import NO_ORDER, Bag, Unknown, entry, unbagged
from ..state.versions import contents
from ..symbolic import Untraceable
from .frames import Frame
from .generators import hand_over

_COMMUTING = {ast.Add: "+", ast.Sub: "+", ast.Mult: "*", ast.BitXor: "^", ast.BitOr: "|", ast.BitAnd: "&"}
_COLLECTING = ("add", "append")


class Effect(NamedTuple):
    """One way in which a turn changes a name, and how often it reads that name to do so."""

    name: str
    way: str
    reads: int = 0


def go_through(
    node: ast.For, collection: Any, turn: Take, frame: Frame, rest: Callable[[Callable[[], None]], None]
) -> None:
    """Runs `turn` on each member. `rest(loop)` runs the loop with its `break` and its `else`."""
    trace, running, (ways, others) = active(), frame.running, _ways(node)
    if "yield" in ways and (running is None or running.order is Order.NEEDED):
        raise Untraceable(NO_ORDER)
    trace.unwatched.add(node)
    holders = {name: frame.read(name) for name, way in ways.items() if way in (*_COLLECTING, "[]")}
    lengths = {name: len(holder) for name, holder in holders.items() if isinstance(holder, list)}

    def forget() -> None:
        for name in others:
            frame.write(name, Unknown(NO_ORDER, trace.place))

    def take(value: Any) -> None:
        forget()
        turn(value)

    def loop(collect: Take) -> None:
        frame.running = running and replace(running, take=collect, is_kept=False)
        try:
            rest(lambda: each(collection, take, Order.FREE))
        finally:
            frame.running = running

    allowed = [*holders.values(), frame.names]
    members = all_made(loop, lambda holder: any(holder is other for other in allowed))
    forget()
    for name, way in ways.items():
        _check_collected(holders[name] if name in holders else frame.names.get(name), way, lengths.get(name))
    if running and members:
        trace.lost_orders += running.order is Order.WANTED
        each(members, lambda value: hand_over(Place.UNNOTED, value, frame))


def all_made(loop: Callable[[Take], None], may_change: Callable[[Any], bool]) -> list[Any]:
    """All that a loop hands to its taker. It must change nothing else that was there before."""
    trace = active()
    start = trace.heap.commit()
    members = listed(Generator(lambda place, take, *_: loop(take)), Order.FREE)
    if not all(map(may_change, trace.heap.changed_since(start))):
        raise Untraceable(NO_ORDER)
    return members


def _check_collected(value: Any, way: str, length: int | None) -> None:
    if way == "append" and type(value) is list:
        members = contents(value)
        active().heap.refill(value, [*members[:length], Bag(unbagged(members[length:]))])
        return
    numbers = contents(value) if way == "[]" and type(value) is list else [value]
    is_a_set = way == "add" and type(value) is set
    if not (is_a_set or way.startswith("=") or all(is_integer(entry(number)[1]) for number in numbers)):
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
    seen = {way for name, way in ways.items() if name != "return" and ("break" in ways or way in (*_COLLECTING, "[]"))}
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
