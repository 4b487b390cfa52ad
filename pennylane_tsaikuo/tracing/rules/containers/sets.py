"""Sets. A symbolic member cannot be hashed, so it is held in a `Maybe`, and repeats are found when they matter."""

import operator
from functools import partial
from typing import Any

from ....logic.nodes import TRUE
from ...dispatch.handlers import apply, handles, truth
from ...dispatch.narrow import as_choice
from ...state.numbers import as_bool
from ...state.paths import active
from ...state.values import (
    PLAIN_TYPES,
    VIEWS,
    ByteArray,
    Cells,
    Choice,
    Maybe,
    Narrow,
    Stream,
    View,
    entry,
    is_symbolic,
    is_unordered,
    member,
    unbagged,
)
from ...symbolic import Symbolic, Untraceable
from ...words.word import Word
from ..arithmetic import ORDERS
from ..iterating.members import listed, listed_into, listed_with
from ..iterating.streams import Order

SETS = (set, frozenset)
_UNIONS = (operator.or_, set.union, frozenset.union)
_DIFFERENCES = (operator.sub, set.difference, frozenset.difference)


def is_like_a_set(value: Any) -> bool:
    """True for a set, and for a dict's keys or items."""
    return isinstance(value, (*SETS, *VIEWS[::2])) or (isinstance(value, View) and value.part != "values")


def check_hashable(value: Any, there: int = TRUE) -> None:
    """Raises where a value cannot be a key."""
    if isinstance(value, Choice | tuple):
        for present, part in value.options if isinstance(value, Choice) else map(entry, unbagged(value)):
            if type(part) not in PLAIN_TYPES and type(part) is not Word:
                check_hashable(part, active().builder.and_(there, present))
    elif isinstance(value, Narrow) and not value.is_fixed:
        check_hashable(as_choice(value), there)
    elif isinstance(value, ByteArray | Cells) or (not isinstance(value, Symbolic) and type(value).__hash__ is None):
        active().fail(there, TypeError("unhashable type"))


@handles(set, frozenset, named=True)
def as_set(kind: Any, collection: Any) -> Any:
    """A new set of the collection's members."""
    if isinstance(collection, Stream) and active().catchers:
        collection = listed_with(collection, check_hashable, Order.FREE)
    members = collection if isinstance(collection, SETS) else listed(collection, Order.FREE)
    for there, value in map(entry, members):
        check_hashable(value, there)
    return kind(Maybe(*entry(held)) if is_symbolic(held) else held for held in members)


def _is_subset(a: Any, b: Any) -> int:
    builder = active().builder
    a, b = (side if isinstance(side, SETS) else listed(side, Order.FREE) for side in (a, b))
    return builder.all_(builder.or_(there ^ 1, truth(apply(operator.contains, b, v))) for there, v in map(entry, a))


@handles(operator.eq, operator.ne, *ORDERS, named=True)
def _compare(function: Any, a: Any, b: Any) -> Any:
    if not (is_like_a_set(a) and is_like_a_set(b)):
        return NotImplemented
    a, b = (b, a) if function in (operator.ge, operator.gt) else (a, b)
    inside = _is_subset(a, b)
    other = TRUE if function in (operator.le, operator.ge) else _is_subset(b, a) ^ (function in ORDERS)
    return as_bool(active().builder.and_(inside, other) ^ (function is operator.ne))


@handles(*_UNIONS, *_DIFFERENCES, operator.and_, set.intersection, frozenset.intersection, named=True)
def _algebra(function: Any, a: Any, b: Any) -> Any:
    is_view = any(isinstance(side, (View, *VIEWS)) for side in (a, b))
    if not is_like_a_set(a) or not (is_like_a_set(b) or is_view or hasattr(function, "__objclass__")):
        return NotImplemented
    a, b = as_set(set, a) if is_view else a, as_set(set, b)
    if function in _UNIONS:
        return a | b
    negated, and_ = function in _DIFFERENCES, active().builder.and_
    kept = [
        member(and_(there, truth(apply(operator.contains, b, value)) ^ negated), value)
        for there, value in map(entry, a)
    ]
    return as_set(set if isinstance(a, set) else frozenset, [held for held in kept if entry(held)[0]])


@handles(set.update, set.add, named=True)
def _add(function: Any, holder: Any, *added: Any) -> Any:
    if function is set.add and len(added) != 1:
        return NotImplemented
    for collection in [added] if function is set.add else added:
        if isinstance(collection, Stream):
            collection = listed_into(holder, partial(_add, set.add, holder), collection, Order.FREE)
        members = as_set(set, collection)
        active().heap.touch(holder)
        active().run(set.update, holder, members)
    return None


@handles(set.discard, set.remove, named=True)
def _discard(function: Any, holder: Any, value: Any) -> None:
    if function is set.remove:
        active().fail(truth(apply(operator.contains, holder, value)) ^ 1, KeyError(value))
    active().heap.refill(holder, _algebra(set.difference, holder, [value]))


@handles(set.pop)
def _pop(holder: Any) -> Any:
    if is_unordered(holder) and active().is_possible(truth(apply(operator.gt, apply(len, holder), 1))):
        raise Untraceable(
            "Which member `pop` takes from this set depends on its order, and that order depends on the input. "
            "Take `min(...)` of the set, and `remove` that."
        )
    active().fail(truth(holder) ^ 1, KeyError("pop from an empty set"))
    value = apply(max, holder, key=None) if len(holder) > 1 else entry(next(iter(holder)))[1]
    active().heap.refill(holder, set())
    return value
