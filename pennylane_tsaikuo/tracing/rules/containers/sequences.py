"""Lists, tuples and sets: reading and storing by a computed index, membership, comparison and methods."""

import operator
from collections import deque
from collections.abc import Sequence
from functools import partial
from typing import Any

from ....limits import MAX_NARROW_BITS
from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, equal, for_each_option, handles, truth
from ...dispatch.narrow import looked_up
from ...dispatch.natives import Reach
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
    Maybe,
    Narrow,
    Span,
    Text,
    View,
    certain,
    entry,
    has_gaps,
    is_fixed,
    is_symbolic,
    member,
)
from ...state.versions import MUTABLE, contents
from ...symbolic import Untraceable
from ...words.word import Word, from_terms
from ..arithmetic import ORDERS
from ..iterating.members import closed_up, listed
from ..iterating.reductions import sorted_list

# Up to this many bits, membership in a plain collection is one lookup rather than a chain of equalities.
_LOOKED_UP_BITS = 6
_SETS = (set, frozenset)


def _base(value: Any) -> Any:
    """Which builtin collection a value is. Two of different kinds are never equal."""
    if isinstance(value, (*_SETS, *VIEWS[::2])) or (isinstance(value, View) and value.part != "values"):
        return set
    return next((kind for kind in (*SEQUENCES, dict, Text, Bytes) if isinstance(value, kind)), None)


def _as_set(value: Any) -> Any:
    return value if isinstance(value, _SETS) else as_set(set, value)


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
    if type(key) is slice and not is_symbolic(key):
        return _sliced(holder, key)
    if not is_integer(key):
        return NotImplemented
    index = position(as_word(apply(operator.index, key)), apply(len, holder))
    if isinstance(holder, range):
        return apply(operator.add, holder.start, apply(operator.mul, index, holder.step))
    return picked([entry(held)[1] for held in closed_up(list(holder))], index)


def _sliced(holder: Any, key: slice) -> Any:
    if key not in (slice(None), slice(None, None, -1)):
        if min(key.start or 0, key.stop or 0, key.step or 0) < 0:
            return NotImplemented
        holder = _base(holder)(closed_up(list(holder)))
    return active().heap.born(holder[key]) if type(holder) is list else holder[key]


@handles(operator.setitem, list.__setitem__, always=True)
def _store(holder: Any, key: Any, value: Any) -> Any:
    trace = active()
    if not isinstance(holder, list | deque):
        return NotImplemented
    if isinstance(key, Choice) or users_method(key, "__index__"):
        return for_each_option(
            key if isinstance(key, Choice) else apply(operator.index, key), lambda one: _store(holder, one, value)
        )
    if type(key) is slice and not is_symbolic(key):
        value = listed(value) if key == slice(None) else certain(listed(value))
        certain([] if key == slice(None) else list(holder))
    if not is_symbolic(key) and (type(key) is slice or not has_gaps(holder)):
        trace.heap.touch(holder)
        return trace.run(_base(holder).__setitem__, holder, key, value)
    if not is_integer(key):
        raise Untraceable("It stores to a slice that depends on the input. Store one member at a time.")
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
    if not isinstance(holder, (*SEQUENCES, *_SETS, dict, View, *VIEWS)):
        return NotImplemented
    members = list(holder) if isinstance(holder, _SETS) else listed(holder, in_order=False)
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
    elif _base(a) is _base(b) is set:
        a, b = _as_set(a), _as_set(b)
        same = builder.and_(_is_subset(a, b), _is_subset(b, a))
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


def same_members(a: list[Any], b: list[Any]) -> int:
    """The literal for two sequences being equal."""
    builder = active().builder
    first, second = ([entry(held) for held in closed_up(side)] for side in (a, b))
    shorter = min(len(first), len(second))
    tests = [there ^ 1 for there, _ in first[shorter:] + second[shorter:]]
    for (there, value), (also_there, other) in zip(first, second):
        tests += [builder.xor(there, also_there) ^ 1, builder.or_(there ^ 1, equal(value, other))]
    return builder.all_(tests)


def _is_subset(a: Any, b: Any) -> int:
    builder = active().builder
    return builder.all_(builder.or_(there ^ 1, truth(apply(operator.contains, b, v))) for there, v in map(entry, a))


@handles(*ORDERS, named=True)
def _order(function: Any, a: Any, b: Any) -> Any:
    if _base(a) is _base(b) is set:
        a, b = map(_as_set, (a, b) if function in (operator.le, operator.lt) else (b, a))
        proper = _is_subset(b, a) ^ 1 if function in (operator.lt, operator.gt) else TRUE
        return as_bool(active().builder.and_(_is_subset(a, b), proper))
    if not _base(a) is _base(b) in SEQUENCES:
        return NotImplemented
    result, pairs = function(len(certain(list(a))), len(certain(list(b)))), list(zip(a, b))
    if not all(is_integer(first) and is_integer(second) for first, second in pairs):
        return _first_difference(function, pairs, result)
    for first, second in reversed(pairs):
        if (same := equal(first, second)) != TRUE:
            result = select(same, result, apply(function, first, second))
    return result


def _first_difference(function: Any, pairs: list[tuple[Any, Any]], if_none: bool) -> Any:
    """Python orders only the first pair that differs, and a later one might raise."""
    if not pairs:
        return if_none
    rest = partial(_first_difference, function, pairs[1:], if_none)
    return active().branch(equal(*pairs[0]), rest, partial(apply, function, *pairs[0]))


@handles(operator.add, operator.mul, named=True)
def _joined_or_repeated(function: Any, a: Any, b: Any) -> Any:
    if function is operator.add:
        is_plain = isinstance(a, SEQUENCES) and isinstance(b, SEQUENCES)
    else:
        is_plain = any(isinstance(x, SEQUENCES) and type(y) is int for x, y in ((a, b), (b, a)))
    for value in (a, b):
        if isinstance(value, deque) and value.maxlen is not None:
            return NotImplemented
    return active().run(function, a, b) if is_plain else NotImplemented


@handles(set, frozenset, named=True)
def as_set(kind: Any, collection: Any) -> Any:
    """A symbolic member cannot be hashed, so it is held in a `Maybe`, and repeats are found when they matter."""
    members = collection if isinstance(collection, _SETS) else listed(collection, in_order=False)
    return kind(Maybe(*entry(held)) if is_symbolic(held) else held for held in members)


@handles(operator.or_, operator.and_, operator.sub, set.union, set.intersection, set.difference, named=True)
def _set_algebra(function: Any, a: Any, b: Any) -> Any:
    is_view = any(isinstance(side, (View, *VIEWS)) for side in (a, b))
    if _base(a) is not set or not (_base(b) is set or is_view or function.__qualname__.startswith("set.")):
        return NotImplemented
    a, b = as_set(set, a) if is_view else a, as_set(set, b)
    if function in (operator.or_, set.union):
        return a | b
    negated, and_ = function in (operator.sub, set.difference), active().builder.and_
    kept = [
        member(and_(there, truth(apply(operator.contains, b, value)) ^ negated), value)
        for there, value in map(entry, a)
    ]
    return as_set(set if isinstance(a, set) else frozenset, kept)


@handles(set.issubset, set.issuperset, set.isdisjoint, named=True)
def _set_tests(function: Any, a: Any, b: Any) -> Any:
    if function is set.isdisjoint:
        return apply(operator.not_, _set_algebra(operator.and_, a, as_set(set, b)))
    return _order(operator.le if function is set.issubset else operator.ge, a, as_set(set, b))


@handles(list.count, tuple.count, deque.count)
def _count(holder: Any, value: Any) -> Any:
    and_ = active().builder.and_
    return settled(from_terms(0, [(and_(there, equal(held, value)), 1) for there, held in map(entry, holder)]))


@handles(list.index, tuple.index)
def _index(holder: Any, value: Any) -> Any:
    builder, result, found = active().builder, 0, FALSE
    for place, (there, held) in reversed(list(enumerate(map(entry, closed_up(list(holder)))))):
        match = builder.and_(there, equal(held, value))
        result, found = select(match, place, result), builder.or_(match, found)
    active().fail(found ^ 1, ValueError("the value is not in the sequence"))
    return result


@handles(list.append, list.reverse, list.clear, deque.append, deque.appendleft, dict.clear, named=True, always=True)
def _change(function: Any, holder: Any, *values: Any) -> Any:
    if not isinstance(holder, MUTABLE):
        return NotImplemented
    if isinstance(holder, deque) and holder.maxlen is not None:
        certain([*holder, *(values[0] if function is deque.extend else ())])
    active().heap.touch(holder)
    return active().run(function, holder, *values)


@handles(list.insert, list.pop, deque.pop, deque.popleft, deque.rotate, operator.delitem, named=True)
def _change_by_position(function: Any, holder: Any, *args: Any) -> Any:
    if is_symbolic(args[:1]) or not isinstance(holder, list | deque):
        return NotImplemented
    if function in (list.pop, deque.pop) and not args and has_gaps(holder):
        return _pop_last(holder)
    certain(list(holder))
    return _change(function, holder, *args)


def _pop_last(holder: Any) -> Any:
    trace = active()
    builder, later, result = trace.builder, FALSE, None
    trace.fail(truth(holder) ^ 1, IndexError("pop from empty list"))
    members = contents(holder)
    for place in reversed(range(len(members))):
        there, value = entry(members[place])
        result = select(later, result, value) if there != FALSE else result
        members[place], later = member(builder.and_(there, later), value), builder.or_(there, later)
    active().heap.refill(holder, members)
    return result


@handles(list.extend, deque.extend, set.update, set.add, named=True)
def _extend(function: Any, holder: Any, added: Any) -> Any:
    if isinstance(holder, set):
        return _change(set.update, holder, as_set(set, [added] if function is set.add else added))
    return _change(function, holder, listed(added))


@handles(set.discard, set.remove, named=True)
def _discard(function: Any, holder: Any, value: Any) -> Any:
    if function is set.remove:
        active().fail(truth(apply(operator.contains, holder, value)) ^ 1, KeyError("the value is not in the set"))
    return active().heap.refill(holder, _set_algebra(set.difference, holder, [value]))


@handles(list.sort)
def _sort(holder: list[Any], **options: Any) -> Any:
    return for_each_option(sorted_list(holder, **options), partial(active().heap.refill, holder))


@handles(deque)
def _deque(collection: Any, maxlen: int | None = None) -> Any:
    return deque(listed(collection) if maxlen is None else certain(listed(collection)), maxlen)
