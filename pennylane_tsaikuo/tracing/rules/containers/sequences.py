"""Lists and tuples: reading and storing by a computed index, membership, comparison and methods."""

import operator
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ....limits import MAX_NARROW_BITS
from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, equal, for_each_option, handles, truth
from ...dispatch.narrow import looked_up
from ...dispatch.natives import Reach
from ...library import sequences
from ...origins import users_method
from ...state.merging import select
from ...state.numbers import as_bool, as_word, is_integer, settled
from ...state.paths import active
from ...state.values import (
    IMPOSSIBLE,
    SEQUENCES,
    VIEWS,
    Bytes,
    Choice,
    Entry,
    Narrow,
    Span,
    Text,
    View,
    entry,
    has_gaps,
    is_fixed,
    is_symbolic,
    member,
    unbagged,
)
from ...state.versions import MUTABLE, contents
from ...words.word import Word, from_terms
from ..arithmetic import ORDERS
from ..iterating.members import each, listed, listed_into
from ..iterating.positions import closed_up
from ..iterating.reductions import sorted_list
from ..iterating.streams import Order
from .sets import SETS, check_hashable, is_like_a_set

# Up to this many bits, membership in a plain collection is one lookup rather than a chain of equalities.
_LOOKED_UP_BITS = 6


def _base(value: Any) -> Any:
    """Which builtin collection a value is. Two of different kinds are never equal."""
    if is_like_a_set(value):
        return set
    return next((kind for kind in (*SEQUENCES, dict, Text, Bytes) if isinstance(value, kind)), None)


def position(index: Word, length: Any) -> Word:
    """An index counted from the start. Past either end, the function raises."""
    inside = active().builder.and_(
        truth(apply(operator.lt, index, length)), truth(apply(operator.ge, index, apply(operator.neg, length)))
    )
    active().fail(inside ^ 1, IndexError("index out of range"))
    index = index.as_kind(int)
    if index.high < 0:
        return as_word(apply(operator.add, settled(index), length))
    return as_word(select(index.sign, apply(operator.add, index, length), index)) if index.low < 0 else index


def picked(members: Sequence[Any], index: Word) -> Any:
    """The member at a position that is known to exist."""
    count = min(max(len(members) - 1, 0), max(index.high, 0)).bit_length()
    bits, members = index.bits(count), list(members[: 1 << count])
    rows = members + [IMPOSSIBLE] * ((1 << count) - len(members))
    is_plain = all(map(is_fixed, members)) or not (
        any(isinstance(v, MUTABLE) for v in members) or Reach(members).is_symbolic
    )
    if is_plain and count <= MAX_NARROW_BITS:
        return looked_up(bits, rows)
    for bit in bits:
        rows = [low if high is IMPOSSIBLE else select(bit, high, low) for low, high in zip(rows[::2], rows[1::2])]
    return rows[0]


@handles(operator.getitem, always=True)
def _item(holder: Any, key: Any) -> Any:
    if not isinstance(holder, (*SEQUENCES, str, bytes, range)):
        return NotImplemented
    trace = active()
    gaps = isinstance(holder, SEQUENCES) and has_gaps(holder)
    if users_method(key, "__index__"):
        return _item(holder, apply(operator.index, key))
    if not gaps and not is_symbolic(key):
        found = trace.run(operator.getitem, holder, key)
        return trace.heap.born(found) if type(key) is slice and type(found) is list else found
    if type(key) is slice:
        return _sliced(holder, key) if is_symbolic(holder) and not isinstance(holder, deque) else NotImplemented
    if isinstance(key, int) and gaps:
        return _by_plain_index(holder, key)
    if not is_integer(key):
        return NotImplemented
    index = position(as_word(apply(operator.index, key)), apply(len, holder))
    if isinstance(holder, range):
        return apply(operator.add, holder.start, apply(operator.mul, index, holder.step))
    return picked([entry(held)[1] for held in closed_up(list(holder))], index)


def _by_plain_index(holder: Any, index: int) -> Any:
    """From the end, it is the same as from the start of the reversed sequence."""
    members, place = list(holder)[:: 1 if index >= 0 else -1], max(index, ~index)
    if place or active().is_closed(members):
        present, value = entry(closed[place]) if place < len(closed := closed_up(members)) else (FALSE, None)
    else:
        present, value = truth(holder), IMPOSSIBLE
        for there, earlier in map(entry, reversed(members)):
            value = select(there, earlier, value)
    active().fail(present ^ 1, IndexError("index out of range"))
    return value


def _sliced(holder: Any, key: slice) -> Any:
    members = list(holder)
    if is_symbolic(key) or (found := _plain_slice(members, key)) is None:
        return apply(sequences.sliced, holder, key)
    return active().heap.born(found) if isinstance(holder, list) else tuple(found)


def _plain_slice(members: list[Any], key: slice) -> list[Any] | None:
    """What lies beyond a run of certain members at either end is known without closing the gaps."""
    start, stop, step = key.start, key.stop, 1 if key.step is None else key.step

    def is_fixed_end(end: Any) -> bool:
        return end is None or not has_gaps(
            members[: end + (step < 0)] if end >= 0 else members[end + (step < 0) or len(members) :]
        )

    is_past_an_end = any(end is not None and abs(end) >= len(members) for end in (start, stop))
    if abs(step) == 1 and is_fixed_end(start) and is_fixed_end(stop) and not is_past_an_end:
        return members[key]
    return closed_up(members)[key] if step >= 0 and min(start or 0, stop or 0) >= 0 else None


@handles(operator.setitem, list.__setitem__, always=True)
def _store(holder: Any, key: Any, value: Any) -> Any:
    trace = active()
    if not isinstance(holder, list | deque):
        return NotImplemented
    if isinstance(key, Choice) or users_method(key, "__index__"):
        return for_each_option(
            key if isinstance(key, Choice) else apply(operator.index, key), lambda one: _store(holder, one, value)
        )
    if type(key) is slice and isinstance(holder, list):
        is_whole, value = not is_symbolic(key) and key == slice(None), listed(value, Order.WANTED)
        if not is_whole and (is_symbolic(key) or has_gaps(holder) or (has_gaps(value) and key.step is not None)):
            return apply(sequences.store_slice, holder, key, value)
    if not is_symbolic(key) and (type(key) is slice or not has_gaps(holder)):
        trace.heap.touch(holder)
        return trace.run(_base(holder).__setitem__, holder, key, value)
    index = position(as_word(apply(operator.index, key)), apply(len, holder))
    low_bits = apply(operator.mod, settled(index), 1 << (len(holder) - 1).bit_length())
    closed = enumerate(map(entry, closed_up(contents(holder))))
    return active().heap.refill(
        holder, [member(there, select(equal(low_bits, place), value, old)) for place, (there, old) in closed]
    )


@handles(operator.contains)
def _contains(holder: Any, value: Any) -> Any:
    builder = active().builder
    if isinstance(holder, range | Span) and is_integer(value):
        first, last = (holder.start, holder.stop) if holder.step > 0 else (holder.stop, holder.start)
        tests = [
            truth(apply(operator.le if holder.step > 0 else operator.lt, first, value)),
            truth(apply(operator.lt if holder.step > 0 else operator.le, value, last)),
            equal(*(apply(operator.mod, apply(int, end), abs(holder.step)) for end in (value, holder.start))),
        ]
        return as_bool(builder.all_(tests))
    if not isinstance(holder, (*SEQUENCES, *SETS, dict, View, *VIEWS)):
        return NotImplemented
    if isinstance(holder, (*SETS, dict)) and not (isinstance(holder, SETS) and isinstance(value, set)):
        check_hashable(value)
    members = list(holder) if isinstance(holder, SETS) else listed(holder, Order.FREE)
    if all(map(is_fixed, members)) and (
        isinstance(value, Narrow) or (type(value) is Word and value.width <= _LOOKED_UP_BITS)
    ):
        return NotImplemented
    return as_bool(builder.any_(builder.and_(there, equal(value, held)) for there, held in map(entry, members)))


@handles(operator.eq, operator.ne, named=True)
def _equality(function: Any, a: Any, b: Any) -> Any:
    builder = active().builder
    if isinstance(a, Narrow) and isinstance(b, Narrow) and a.values is b.values and _are_distinct(a.values):
        same = builder.all_(builder.xor(x, y) ^ 1 for x, y in zip(a.literals, b.literals))
    elif _base(a) is _base(b) in SEQUENCES:
        same = same_members(list(a), list(b))
    elif _base(a) is not _base(b) and all(_base(v) or v is None for v in (a, b)):
        same = FALSE
    else:
        return NotImplemented
    return as_bool(same ^ (function is operator.ne))


def _are_distinct(values: Sequence[Any]) -> bool:
    labels = [value for value in values if value is not IMPOSSIBLE]
    return all(type(label) is str for label in labels) and len(set(labels)) == len(labels)


def same_members(a: list[Any], b: list[Any], are_equal: Callable[[Any, Any], int] = equal) -> int:
    """The literal for two sequences being equal."""
    builder = active().builder
    first, second = ([entry(held) for held in closed_up(side)] for side in (a, b))
    shorter = min(len(first), len(second))
    tests = [there ^ 1 for there, _ in first[shorter:] + second[shorter:]]
    for (there, value), (also_there, other) in zip(first, second):
        tests += [builder.xor(there, also_there) ^ 1, builder.or_(there ^ 1, are_equal(value, other))]
    return builder.all_(tests)


@handles(*ORDERS, named=True)
def _order(function: Any, a: Any, b: Any) -> Any:
    if not _base(a) is _base(b) in SEQUENCES:
        return NotImplemented
    first, second = ([entry(held) for held in closed_up(list(side))] for side in (a, b))
    result, pairs = apply(function, apply(len, a), apply(len, b)), list(zip(first, second))
    if not all(is_integer(x) and is_integer(y) for (_, x), (_, y) in pairs):
        return _first_difference(function, pairs, result)
    for (there, x), (also_there, y) in reversed(pairs):
        if (same := active().builder.or_(active().both(there, also_there) ^ 1, equal(x, y))) != TRUE:
            result = select(same, result, apply(function, x, y))
    return result


def _first_difference(function: Any, pairs: list[tuple[Entry, Entry]], if_none: Any) -> Any:
    """Python orders only the first pair that differs, and a later one might raise."""
    if not pairs:
        return if_none
    trace, ((there, x), (also_there, y)) = active(), pairs[0]

    def compared() -> Any:
        return trace.branch(
            equal(x, y), partial(_first_difference, function, pairs[1:], if_none), partial(apply, function, x, y)
        )

    return trace.branch(trace.both(there, also_there), compared, lambda: if_none)


@handles(operator.add, operator.mul, named=True)
def _joined_or_repeated(function: Any, a: Any, b: Any) -> Any:
    if function is operator.add:
        is_plain = isinstance(a, SEQUENCES) and isinstance(b, SEQUENCES)
    else:
        is_plain = any(isinstance(x, SEQUENCES) and type(y) is int for x, y in ((a, b), (b, a)))
    if any(isinstance(value, deque) and value.maxlen is not None for value in (a, b)):
        return NotImplemented
    if function is operator.mul and any(type(x) in (list, tuple) and type(y) is Word for x, y in ((a, b), (b, a))):
        return apply(sequences.repeated, a, b)
    return active().run(function, a, b) if is_plain else NotImplemented


@handles(list.count, tuple.count, deque.count)
def _count(holder: Any, value: Any) -> Any:
    and_ = active().builder.and_
    return settled(
        from_terms(0, [(and_(there, equal(held, value)), 1) for there, held in map(entry, unbagged(holder))])
    )


@handles(list.index, tuple.index, deque.index)
def _index(holder: Any, value: Any) -> Any:
    builder, result, found = active().builder, 0, FALSE
    for place, (there, held) in reversed(list(enumerate(map(entry, closed_up(list(holder)))))):
        match = builder.and_(there, equal(held, value))
        result, found = select(match, place, result), builder.or_(match, found)
    active().fail(found ^ 1, ValueError("the value is not in the sequence"))
    return result


@handles(
    list.append,
    list.reverse,
    list.clear,
    deque.append,
    deque.appendleft,
    deque.clear,
    deque.reverse,
    dict.clear,
    set.clear,
    named=True,
    always=True,
)
def _change(function: Any, holder: Any, *values: Any) -> Any:
    if not isinstance(holder, MUTABLE):
        return NotImplemented
    is_bounded = isinstance(holder, deque) and holder.maxlen is not None and values
    if is_bounded and function is deque.extend:
        return each(values[0], partial(apply, deque.append, holder))
    if is_bounded and has_gaps(holder):
        return NotImplemented
    active().heap.touch(holder)
    return active().run(function, holder, *values)


@handles(list.insert, list.pop, deque.pop, deque.popleft, deque.rotate, operator.delitem, named=True)
def _change_by_position(function: Any, holder: Any, *args: Any) -> Any:
    if is_symbolic(args[:1]) or not isinstance(holder, list | deque):
        return NotImplemented
    if has_gaps(holder) and function in (list.pop, deque.pop) and args in ((), (-1,)):
        return _pop_last(holder)
    if has_gaps(holder) and not (function is list.insert and args[0] == 0):
        key = args[0] if function is operator.delitem else None
        if type(key) is not slice or min(key.start or 0, key.stop or 0) < 0 or key.step is not None:
            return NotImplemented
        active().heap.refill(holder, closed_up(contents(holder)))
    return _change(function, holder, *args)


def _pop_last(holder: Any) -> Any:
    trace = active()
    builder, later, result = trace.builder, FALSE, IMPOSSIBLE
    trace.fail_like(truth(holder) ^ 1, (list if isinstance(holder, list) else deque)().pop)
    members = contents(holder)
    is_closed = trace.is_closed(members)
    for place in reversed(range(len(members))):
        there, value = entry(members[place])
        result = select(later, result, value) if there != FALSE else result
        members[place] = member(later if is_closed else builder.and_(there, later), value)
        later = there if is_closed else builder.or_(there, later)
    trace.heap.refill(holder, [held for held in members if entry(held)[0] != FALSE])
    return result


@handles(list.extend, deque.extend, named=True)
def _extend(function: Any, holder: Any, added: Any) -> Any:
    add = partial(apply, list.append if isinstance(holder, list) else deque.append, holder)
    return _change(function, holder, listed_into(holder, add, added, Order.WANTED))


@handles(list.sort)
def _sort(holder: list[Any], **options: Any) -> Any:
    return for_each_option(sorted_list(holder, **options), partial(active().heap.refill, holder))


@handles(deque)
def _deque(collection: Any, maxlen: int | None = None) -> Any:
    if is_symbolic(maxlen):
        return NotImplemented
    _change(deque.extend, made := active().heap.born(deque(maxlen=maxlen)), listed(collection, Order.WANTED))
    return made
