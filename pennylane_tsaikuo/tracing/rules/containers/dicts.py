"""Dicts. Their keys are always plain: a key that depends on the input is tried as each value that it may have."""

import operator
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from ....logic.nodes import FALSE, TRUE
from ...dispatch.handlers import apply, equal, for_each_option, handles
from ...dispatch.narrow import as_choice
from ...state.merging import select
from ...state.numbers import as_bool, as_word, is_integer
from ...state.paths import active
from ...state.values import (
    IMPOSSIBLE,
    Choice,
    Maybe,
    Narrow,
    Ranked,
    View,
    certain,
    entry,
    is_ranked,
    is_symbolic,
    ranked,
)
from ...state.versions import contents, restore
from ...symbolic import Untraceable
from ...words.word import Word
from ..iterating.members import NOTHING, each, listed
from .sequences import picked

# Up to this many bits, reading a plain dict of integers is one lookup rather than a chain of equalities.
_LOOKED_UP_BITS = 12
_MAX_KEYS = 1024


def _by_key(holder: dict[Any, Any], key: Any, action: Callable[[Any], Any], stores: bool = False) -> Any:
    """The action on each plain key that a key may be. `IMPOSSIBLE` stands for all that the dict lacks."""
    if not is_symbolic(key):
        return action(key)
    if isinstance(key, Narrow | Choice):
        return for_each_option(as_choice(key), lambda option: _by_key(holder, option, action, stores))
    keys = _possible_values(key) if stores else [*dict.keys(holder), IMPOSSIBLE]
    return for_each_option(
        Choice([(FALSE if other is IMPOSSIBLE else equal(key, other), other) for other in keys]), action
    )


def _possible_values(key: Any) -> list[Any]:
    values: list[Any] = [key]
    if isinstance(key, tuple):
        values = [()]
        for part in key:
            values = [(*start, value) for start in values[: _MAX_KEYS + 1] for value in _possible_values(part)]
        values = [tuple.__new__(type(key), parts) for parts in values]
    elif type(key) is Word:
        values = list(map(key.kind, range(key.low, min(key.high, key.low + _MAX_KEYS) + 1)))
    if len(values) > _MAX_KEYS or is_symbolic(values):
        raise Untraceable(f"It stores under a key with more than {_MAX_KEYS:,} values. Keep a list of pairs instead.")
    return values


def _read(holder: dict[Any, Any], key: Any, missing: Callable[[], Any]) -> Any:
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


@handles(operator.getitem, dict.__getitem__, always=True)
def _item(holder: Any, key: Any) -> Any:
    if not isinstance(holder, dict):
        return NotImplemented
    if (found := _looked_up(holder, key)) is not NotImplemented:
        return found
    hook = getattr(type(holder), "__missing__", None)
    factory = holder.default_factory if isinstance(holder, defaultdict) else None

    def absent(plain: Any) -> Any:
        if hook is defaultdict.__missing__ and factory is not None:
            _store(holder, plain, made := apply(factory))
            return made
        if hook in (None, defaultdict.__missing__):
            active().throw(KeyError(key))
        return 0 if hook is Counter.__missing__ else apply(hook, holder, key)

    return _by_key(holder, key, lambda plain: _read(holder, plain, partial(absent, plain)), stores=factory is not None)


@handles(dict.get)
def _get(holder: dict[Any, Any], key: Any, default: Any = None) -> Any:
    if (found := _looked_up(holder, key)) is not NotImplemented:
        return found
    return _by_key(holder, key, lambda plain: _read(holder, plain, lambda: default))


@handles(dict.setdefault, OrderedDict.setdefault)
def _set_default(holder: dict[Any, Any], key: Any, default: Any = None) -> Any:
    def store(plain: Any) -> Any:
        _store(holder, plain, default)
        return default

    return _by_key(holder, key, lambda plain: _read(holder, plain, partial(store, plain)), stores=True)


@handles(operator.setitem, dict.__setitem__, always=True)
def _store(holder: Any, key: Any, value: Any) -> Any:
    if not isinstance(holder, dict):
        return NotImplemented
    if is_symbolic(key):
        return _by_key(holder, key, lambda plain: _store(holder, plain, value), stores=True)
    trace = active()
    old = trace.run(dict.get, holder, key, Maybe(FALSE, None) if is_ranked(holder) else None)
    # A key that is there on some inputs keeps its place on those, and goes last on the others.
    if isinstance(old, Maybe) and not trace.heap.is_namespace(holder):
        if not is_ranked(holder) and key != next(reversed(contents(holder))):
            trace.heap.refill(holder, ranked(contents(holder)))
            old = dict.__getitem__(holder, key)
        if is_ranked(holder):
            last = 1 + max(as_word(held.rank).high for held in dict.values(holder))
            value = Ranked(TRUE, value, select(trace.known(old.present), getattr(old, "rank", last), last))
    trace.heap.touch(holder)
    return (OrderedDict if isinstance(holder, OrderedDict) else dict).__setitem__(holder, key, value)


@handles(dict.pop, operator.delitem, named=True)
def _pop(function: Any, holder: Any, key: Any, default: Any = NOTHING) -> Any:
    if not isinstance(holder, dict):
        return NotImplemented
    trace = active()

    def taken(plain: Any) -> Any:
        value = _read(holder, plain, lambda: trace.throw(KeyError(key)) if default is NOTHING else default)
        if dict.__contains__(holder, plain):
            trace.heap.touch(holder)
            (OrderedDict if isinstance(holder, OrderedDict) else dict).__delitem__(holder, plain)
        return value if function is dict.pop else None

    return _by_key(holder, key, taken)


@handles(dict.keys, dict.values, dict.items, named=True, always=True)
def _view(function: Any, holder: Any) -> Any:
    return View(holder, function.__name__) if isinstance(holder, dict) else NotImplemented


@handles(dict)
def _dict(pairs: Any = (), **named: Any) -> Any:
    made = active().heap.born(contents(pairs) if isinstance(pairs, dict) else {})
    _update(made, () if isinstance(pairs, dict) else pairs, **named)
    return made


@handles(dict.update)
def _update(holder: Any, other: Any = (), **named: Any) -> None:
    def take(pair: Any) -> None:
        if len(parts := certain(listed(pair))) != 2:
            active().throw(ValueError("a dict is made of pairs"))
        _store(holder, *parts)

    for source in (other, named):
        each(View(source, "items") if isinstance(source, dict) else source, take)


@handles(Counter)
def _counter(collection: Any) -> Any:
    counts: Any = active().heap.born(Counter())
    if isinstance(collection, dict):
        restore(counts, contents(collection))
    else:
        each(collection, lambda key: _store(counts, key, apply(operator.add, _item(counts, key), 1)))
    return counts


@handles(operator.eq, operator.ne, named=True)
def _equality(function: Any, a: Any, b: Any) -> Any:
    kinds = type(a), type(b)
    if not {dict, defaultdict, Counter}.issuperset(kinds) or kinds == (Counter, Counter):
        return NotImplemented
    builder, tests = active().builder, []
    for key in contents(a) | contents(b):
        (there, value), (also_there, other) = (entry(dict.get(side, key, Maybe(FALSE, None))) for side in (a, b))
        tests += [
            builder.xor(there, also_there) ^ 1,
            builder.or_(there ^ 1, equal(value, other)) if there and also_there else TRUE,
        ]
    return as_bool(builder.all_(tests) ^ (function is operator.ne))
