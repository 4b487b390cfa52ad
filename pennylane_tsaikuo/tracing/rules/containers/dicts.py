"""Dicts whose keys may depend on the input.

A key with few values is tried as each of them, so that a histogram has one counter for each. A wide one is stored as it
is, under a `Key`, and every later key is compared with it: n such keys take n² comparisons, whatever their width.
"""

import math
import operator
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, equal, for_each_option, handles
from ...dispatch.narrow import MAX_OPTIONS, as_choice
from ...state.merging import select
from ...state.numbers import as_bool, as_word, is_integer
from ...state.paths import active
from ...state.values import (
    IMPOSSIBLE,
    NO_ORDER,
    UNORDERED_KEY,
    Choice,
    Key,
    Maybe,
    Narrow,
    Ranked,
    View,
    entry,
    is_ranked,
    is_symbolic,
    member,
    pairs_of,
    ranked,
)
from ...state.versions import contents
from ...symbolic import Untraceable
from ...words.word import Word
from ..iterating.members import each, listed
from ..iterating.positions import certain
from ..iterating.streams import NOTHING, Order
from .sequences import picked
from .sets import check_hashable

# Up to this many bits, reading a plain dict of integers is one lookup rather than a chain of equalities.
_LOOKED_UP_BITS = 12
# A key with no more values than the first is always tried as each, and one with more than the second never.
_FEW_KEYS, _MAX_KEYS = 8, 1024


def has_wide_keys(holder: dict[Any, Any]) -> bool:
    """True if some key is held in a `Key`."""
    return active().has_wide_keys and Key in map(type, dict.keys(holder))


def _count_of(key: Any) -> float:
    """How many values a key may have."""
    if isinstance(key, Choice | Narrow):
        options = [value for _, value in key.options] if isinstance(key, Choice) else key.values
        distinct = {id(value): value for value in options if value is not IMPOSSIBLE}
        return sum(map(_count_of, distinct.values())) if len(distinct) <= MAX_OPTIONS else math.inf
    if isinstance(key, tuple):
        return (
            math.inf
            if any(isinstance(part, Choice | Narrow | Maybe) for part in key)
            else math.prod(map(_count_of, key))
        )
    return min(key.high - key.low, _MAX_KEYS) + 1 if type(key) is Word else math.inf if is_symbolic(key) else 1


def _values_of(key: Any) -> list[Any]:
    if isinstance(key, tuple):
        return [tuple.__new__(type(key), parts) for parts in product(*map(_values_of, key))]
    return list(map(key.kind, range(key.low, key.high + 1))) if type(key) is Word else [key]


def _is_stored_wide(holder: dict[Any, Any], key: Any) -> bool:
    """A dict that has grown longer than its keys have values goes back to an entry for each value."""
    count = _count_of(key)
    if not has_wide_keys(holder):
        return count > _MAX_KEYS or (count > _FEW_KEYS and 2 * len(holder) < count)
    pairs = pairs_of(holder)
    if len(pairs) < max(2 * count, 4 * _FEW_KEYS) or is_ranked(holder) or dict.__contains__(holder, UNORDERED_KEY):
        return True
    if not 1 < max(_count_of(entry(pair)[1][0]) for pair in pairs) <= count <= _MAX_KEYS:
        return True
    active().heap.refill(holder, {})
    each(pairs, lambda pair: _by_key(holder, pair[0], lambda plain: _store_plain(holder, plain, pair[1]), True))
    return False


def _by_key(holder: dict[Any, Any], key: Any, action: Callable[[Any], Any], stores: bool = False) -> Any:
    """The action on each plain key that a key may be. `IMPOSSIBLE` stands for all that the dict lacks."""
    check_hashable(key)
    if not is_symbolic(key):
        return action(key)
    if isinstance(key, Choice) or (isinstance(key, Narrow) and _count_of(key) < math.inf):
        return for_each_option(as_choice(key), lambda option: _by_key(holder, option, action, stores))
    keys = _values_of(key) if stores else [*dict.keys(holder), IMPOSSIBLE]
    return for_each_option(
        Choice([(FALSE if other is IMPOSSIBLE else equal(key, other), other) for other in keys]), action
    )


def _matches(holder: dict[Any, Any], key: Any) -> dict[Any, int]:
    """For each stored key that may equal this one, the literal for its being there and doing so."""
    trace = active()
    trace.spend(len(holder) // 4)
    check_hashable(key)
    pairs = zip(contents(holder), map(entry, pairs_of(holder)))
    found = {stored: there and trace.builder.and_(there, equal(key, other)) for stored, (there, (other, _)) in pairs}
    return {stored: literal for stored, literal in found.items() if literal != FALSE}


def _read(holder: dict[Any, Any], key: Any, missing: Callable[[], Any]) -> Any:
    trace = active()
    if not has_wide_keys(holder):
        return _by_key(holder, key, lambda plain: _read_plain(holder, plain, missing))
    value, matches = IMPOSSIBLE, _matches(holder, key)
    for stored, literal in matches.items():
        value = select(literal, entry(dict.__getitem__(holder, stored))[1], value)
    return trace.branch(trace.builder.any_(matches.values()), lambda: value, missing)


def _read_plain(holder: dict[Any, Any], key: Any, missing: Callable[[], Any]) -> Any:
    trace = active()
    is_there = trace.run(dict.__contains__, holder, key)
    present, value = entry(dict.__getitem__(holder, key)) if is_there else (FALSE, None)
    return trace.branch(present, lambda: value, missing)


def _looked_up(holder: dict[Any, Any], key: Any) -> Any:
    if type(key) is Word and type(holder) is dict and key.low >= 0 and key.width <= _LOOKED_UP_BITS:
        values = [holder.get(row) for row in range(key.high + 1)]
        if all(is_integer(value) and type(value) is not Word for value in values):
            return picked(values, key)
    return NotImplemented


def _read_or_store(holder: dict[Any, Any], key: Any, make: Callable[[], Any]) -> Any:
    def stored(store: Callable[..., None], key: Any) -> Any:
        store(holder, key, made := make())
        return made

    if _is_stored_wide(holder, key):
        return _read(holder, key, partial(stored, _store_wide, key))
    return _by_key(holder, key, lambda plain: _read_plain(holder, plain, partial(stored, _store_plain, plain)), True)


@handles(operator.getitem, dict.__getitem__, always=True)
def _item(holder: Any, key: Any) -> Any:
    if not isinstance(holder, dict):
        return NotImplemented
    if (found := _looked_up(holder, key)) is not NotImplemented:
        return found
    hook = getattr(type(holder), "__missing__", None)
    if hook is defaultdict.__missing__ and (factory := getattr(holder, "default_factory", None)) is not None:
        return _read_or_store(holder, key, partial(apply, factory))

    def absent() -> Any:
        if hook in (None, defaultdict.__missing__):
            active().throw(KeyError(key))
        return 0 if hook is Counter.__missing__ else apply(hook, holder, key)

    return _read(holder, key, absent)


@handles(dict.get)
def _get(holder: dict[Any, Any], key: Any, default: Any = None) -> Any:
    return _read(holder, key, lambda: default) if (found := _looked_up(holder, key)) is NotImplemented else found


@handles(dict.setdefault, OrderedDict.setdefault)
def _set_default(holder: dict[Any, Any], key: Any, default: Any = None) -> Any:
    return _read_or_store(holder, key, lambda: default)


@handles(operator.setitem, dict.__setitem__, always=True)
def _store(holder: Any, key: Any, value: Any) -> Any:
    if not isinstance(holder, dict):
        return NotImplemented
    if _is_stored_wide(holder, key):
        return _store_wide(holder, key, value)
    return _by_key(holder, key, lambda plain: _store_plain(holder, plain, value), stores=True)


def _store_plain(holder: dict[Any, Any], key: Any, value: Any) -> None:
    trace = active()
    old = trace.run(dict.get, holder, key, Maybe(FALSE, None) if is_ranked(holder) else None)
    # A key that is there on some inputs keeps its place on those, and goes last on the others.
    if isinstance(old, Maybe) and not trace.heap.is_namespace(holder):
        if not is_ranked(holder) and key != next(reversed(contents(holder))):
            trace.heap.refill(holder, ranked(contents(holder)))
            old = dict.__getitem__(holder, key)
        if is_ranked(holder):
            last = _next_rank(holder)
            value = Ranked(TRUE, value, select(trace.known(old.present), getattr(old, "rank", last), last))
    trace.heap.touch(holder)
    (OrderedDict if isinstance(holder, OrderedDict) else dict).__setitem__(holder, key, value)


def _next_rank(holder: dict[Any, Any]) -> int:
    return 1 + max(as_word(held.rank).high for held in dict.values(holder))


def _like(held: Any, present: int, value: Any) -> Any:
    return Ranked(present, value, held.rank) if type(held) is Ranked else member(present, value)


def _store_wide(holder: dict[Any, Any], key: Any, value: Any) -> None:
    trace, saved, matches = active(), contents(holder), _matches(holder, key)
    for stored, literal in matches.items():
        present, old = entry(saved[stored])
        saved[stored] = _like(saved[stored], present, select(literal, value, old))
    if (is_new := trace.known(trace.builder.any_(matches.values())) ^ 1) != FALSE:
        _append(saved, Key(key), is_new, value)
    trace.heap.refill(holder, saved)


def _append(saved: dict[Any, Any], key: Key, present: int, value: Any) -> None:
    active().has_wide_keys = True
    saved[key] = Ranked(present, value, _next_rank(saved)) if is_ranked(saved) else member(present, value)


@handles(dict.pop, OrderedDict.pop, operator.delitem, named=True)
def _pop(function: Any, holder: Any, key: Any, default: Any = NOTHING) -> Any:
    if not isinstance(holder, dict):
        return NotImplemented
    trace = active()

    def missing() -> Any:
        is_forgiven = function is operator.delitem and isinstance(holder, Counter)
        return None if is_forgiven else trace.throw(KeyError(key)) if default is NOTHING else default

    def taken(plain: Any) -> Any:
        value = _read_plain(holder, plain, missing)
        if dict.__contains__(holder, plain):
            trace.heap.touch(holder)
            (OrderedDict if isinstance(holder, OrderedDict) else dict).__delitem__(holder, plain)
        return value

    if has_wide_keys(holder):
        value, saved = _read(holder, key, missing), contents(holder)
        for stored, literal in _matches(holder, key).items():
            present, old = entry(saved[stored])
            saved[stored] = _like(saved[stored], trace.builder.xor(present, literal), old)
        trace.heap.refill(holder, saved)
    else:
        value = _by_key(holder, key, taken)
    return None if function is operator.delitem else value


@handles(*(getattr(kind, part) for kind in (dict, OrderedDict) for part in ("keys", "values", "items")), named=True)
@handles(dict.keys, dict.values, dict.items, named=True, always=True)
def _view(function: Any, holder: Any) -> Any:
    return View(holder, function.__name__) if isinstance(holder, dict) else NotImplemented


@handles(dict, OrderedDict, named=True)
def _dict(kind: Any, pairs: Any = (), /, **named: Any) -> Any:
    made = active().heap.born(kind(contents(pairs) if isinstance(pairs, dict) else {}))
    _update(made, () if isinstance(pairs, dict) else pairs, **named)
    return made


@handles(defaultdict)
def _default_dict(factory: Any, pairs: Any = (), /, **named: Any) -> Any:
    _update(made := active().heap.born(active().run(defaultdict, factory)), pairs, **named)
    return made


@handles(dict.update, OrderedDict.update)
def _update(holder: Any, other: Any = (), /, **named: Any) -> None:
    trace = active()
    lost = trace.lost_orders

    def take(pair: Any) -> None:
        if len(parts := certain(listed(pair))) != 2:
            trace.throw(ValueError("a dict is made of pairs"))
        key, value = parts
        # Of two values for one key the later stays, and in a set's order it is not known which that is.
        if trace.lost_orders != lost and trace.is_possible(equal(_get(holder, key, value), value) ^ 1):
            raise Untraceable(NO_ORDER)
        _store(holder, key, value)

    for source in (other, named):
        each(View(source, "items") if isinstance(source, dict) else source, take, Order.WANTED)
    if trace.lost_orders != lost:
        _append(saved := contents(holder), UNORDERED_KEY, FALSE, None)
        trace.heap.refill(holder, saved)
    trace.lost_orders = lost


@handles(operator.eq, operator.ne, named=True)
def _equality(function: Any, a: Any, b: Any) -> Any:
    kinds = type(a), type(b)
    if not {dict, defaultdict, Counter}.issuperset(kinds) or kinds == (Counter, Counter):
        return NotImplemented
    builder, tests = active().builder, []
    if has_wide_keys(a) or has_wide_keys(b):
        for there, (key, value) in map(entry, pairs_of(a)):
            matches = _matches(b, key).items() if there else ()
            found = (builder.and_(same, equal(value, entry(dict.get(b, stored))[1])) for stored, same in matches)
            tests.append(builder.or_(there ^ 1, builder.any_(found)))
        return as_bool(builder.all_([*tests, equal(apply(len, a), apply(len, b))]) ^ (function is operator.ne))
    for key in contents(a) | contents(b):
        (there, value), (also_there, other) = (entry(dict.get(side, key, Maybe(FALSE, None))) for side in (a, b))
        tests += [
            builder.xor(there, also_there) ^ 1,
            builder.or_(there ^ 1, equal(value, other)) if there and also_there else TRUE,
        ]
    return as_bool(builder.all_(tests) ^ (function is operator.ne))
