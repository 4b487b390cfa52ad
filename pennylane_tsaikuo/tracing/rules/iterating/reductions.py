"""The builtins that make one value of a collection."""

import functools
import math
import operator
from collections.abc import Callable
from typing import Any

from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, for_each_option, handles, truth
from ...state.merging import select
from ...state.numbers import as_bool, as_word, is_integer, kinds_of, settled, with_kinds
from ...state.paths import Exit, active
from ...state.values import (
    NO_ORDER,
    SEQUENCES,
    Bytes,
    Cells,
    Choice,
    Span,
    Stream,
    Text,
    View,
    entry,
    is_symbolic,
    is_unordered,
    member,
    unbagged,
)
from ...symbolic import Untraceable
from .members import each, listed
from .positions import count_of, sorted_rows
from .streams import NOTHING, Order
from .ties import check_no_ties, may_tie, order_to_compare

_COMMUTING = (operator.xor, operator.or_, operator.and_, min, max, math.gcd, math.lcm)
_SIZED = (*SEQUENCES, dict, set, frozenset, Text, Bytes, Span, View)


@handles(list, tuple, named=True)
def _sequence(kind: Any, collection: Any) -> Any:
    return kind(listed(collection, Order.WANTED))


@handles(len)
def _length(collection: Any) -> Any:
    if not isinstance(collection, (*_SIZED, Cells)):
        return NotImplemented
    return settled(count_of(listed(collection, Order.FREE)))


@handles(bool, operator.truth)
def _is_not_empty(collection: Any) -> Any:
    if not isinstance(collection, _SIZED):
        return NotImplemented
    members = collection if isinstance(collection, set | frozenset) else listed(collection, Order.FREE)
    literals = [entry(held)[0] for held in members]
    return as_bool(active().builder.any_(literals[:1] if active().is_closed(list(members)) else literals))


@handles(any, all, named=True)
def _any_or_all(function: Any, collection: Any) -> Any:
    trace, decided = active(), function is any
    exits: list[Exit] = []

    def body() -> bool:
        each(collection, lambda value: trace.leave(exits, decided, truth(value) ^ (not decided)), Order.FREE)
        return not decided

    return trace.gather(body, exits)


def _folded(
    step: Callable[[Any, Any], Any], collection: Any, start: Any, order: Order = Order.NEEDED, given: Any = None
) -> Any:
    """The running value lives in a list of its own, so that branches merge it like any other."""
    heap = active().heap
    held = heap.born([start])

    def advanced(last: Any, value: Any) -> Any:
        if isinstance(last, Choice) and any(option is NOTHING for _, option in last.options):
            return for_each_option(last, lambda option: advanced(option, value))
        return value if last is NOTHING else step(last, value)

    def take(value: Any) -> None:
        value = value if given is None else given(value)
        result = advanced(held[0], value)
        heap.touch(held)
        held[0] = result

    each(collection, take, order)
    return held[0]


def _or_default(result: Any, default: Any, error: Exception, found: Callable[[Any], Any] = lambda value: value) -> Any:
    def settle(value: Any) -> Any:
        if value is NOTHING and default is NOTHING:
            active().throw(error)
        return default if value is NOTHING else found(value)

    return for_each_option(result, settle)


@handles(sum, math.prod, math.fsum, named=True)
def _total(function: Any, collection: Any, start: Any = NOTHING) -> Any:
    given = {} if start is NOTHING else {"start": start}
    start = {sum: 0, math.prod: 1, math.fsum: 0.0}[function] if start is NOTHING else start
    step, members = operator.mul if function is math.prod else operator.add, []

    def noted(value: Any) -> Any:
        members.append(value)
        return apply(float, value) if function is math.fsum else value

    trace = active()
    lost = trace.lost_orders
    total = _folded(functools.partial(apply, step), collection, start, _order_for(collection, start), noted)
    if trace.lost_orders != lost and not is_integer(total):
        # Floats round in another way if they come in another order.
        raise Untraceable(NO_ORDER)
    trace.lost_orders = lost
    # Python adds floats with a correction for their rounding.
    return function(members, **given) if type(total) is float and not is_symbolic(members) else total


def _order_for(collection: Any, start: Any) -> Order:
    return Order.NEEDED if not is_integer(start) else Order.WANTED if isinstance(collection, Stream) else Order.FREE


@handles(functools.reduce)
def _reduce(function: Any, collection: Any, start: Any = NOTHING) -> Any:
    is_free = any(function is other for other in _COMMUTING) and is_unordered(collection)
    if is_free and (function is min or function is max):
        check_no_ties(list(map(entry, listed(collection, Order.FREE))))
    result = _folded(functools.partial(apply, function), collection, start, Order.FREE if is_free else Order.NEEDED)
    return _or_default(result, NOTHING, TypeError("reduce() of empty iterable with no initial value"))


@handles(min, max, named=True)
def _extreme(function: Any, *values: Any, key: Any = None, default: Any = NOTHING) -> Any:
    beats = operator.lt if function is min else operator.gt

    def better(best: Any, value: Any) -> Any:
        if not (is_integer(best) and is_integer(value)):
            return select(truth(apply(beats, value, best)), value, best)
        if kinds_of(best) == kinds_of(value):
            # Which of two equal integers is taken does not matter, so min and max can share one comparison.
            first, second = sorted((best, value), key=lambda number: max(as_word(number).form[1], default=0))
            found = select(truth(apply(operator.lt, first, second)) ^ (function is max), first, second)
        else:
            found = select(truth(apply(beats, value, best)), value, best)
        low, high = (function(getattr(as_word(best), end), getattr(as_word(value), end)) for end in ("low", "high"))
        return with_kinds(as_word(found).within(low, high), kinds_of(found))

    def better_by_key(best: Any, pair: Any) -> Any:
        return select(truth(apply(beats, pair[0], best[0])), pair, best)

    def better_by_new_keys(best: Any, value: Any) -> Any:
        return select(truth(apply(beats, apply(key, value), apply(key, best))), value, best)

    collection, empty = (
        values[0] if len(values) == 1 else values,
        ValueError(f"{function.__name__}() of an empty sequence"),
    )
    if key is None:
        return _or_default(_best_in_any_order(better, collection), default, empty)
    # Counting changes nothing, and to work it out again for the best so far may need fewer work wires.
    is_pure = getattr(key, "__name__", "") == "count" and type(getattr(key, "__self__", None)) in (list, tuple)
    active().manner.note_choice(is_pure)
    if is_pure and active().manner.is_lean:
        return _or_default(_folded(better_by_new_keys, collection, NOTHING), default, empty)
    found = _folded(better_by_key, collection, NOTHING, given=lambda value: (apply(key, value), value))
    return _or_default(found, default, empty, operator.itemgetter(1))


def _best_in_any_order(better: Callable[[Any, Any], Any], collection: Any) -> Any:
    trace, members = active(), []
    lost = trace.lost_orders

    def noted(value: Any) -> Any:
        if may_tie(value):
            members.append((trace.literal_of(trace.path), value))
        return value

    best = _folded(better, collection, NOTHING, order_to_compare(collection), noted)
    is_lost, trace.lost_orders = trace.lost_orders != lost, lost
    check_no_ties(members * is_lost)
    return best


@handles(sorted)
def sorted_list(collection: Any, key: Any = None, reverse: Any = False) -> Any:
    """`sorted`."""
    trace, rows = active(), []
    members = listed(collection, order_to_compare(collection) if key is None else Order.NEEDED)
    if key is None and is_unordered(members):
        check_no_ties(list(map(entry, members := unbagged(members))))
    for present, value in map(entry, members):
        rows.append((present, value, value if key is None else _key_where(present, key, value)))

    def in_order(is_before: Any) -> list[Any]:
        found = sorted_rows(list(rows), is_before)
        return trace.heap.born([member(present, value) for present, value, _ in found if present != FALSE])

    return trace.branch(truth(reverse), lambda: in_order(operator.gt), lambda: in_order(operator.lt))


def _key_where(present: int, key: Any, value: Any) -> Any:
    """Python never asks for a missing member's key, so what that would raise or change must not count."""
    if present == TRUE:
        return apply(key, value)
    found: list[Any] = [0]
    active().branch(present, lambda: found.append(apply(key, value)))
    return found[-1]
