"""The methods of sets, dicts and counters that come down to others. `Counter`'s own Python is traced as it stands."""

import collections
import operator
from collections import Counter, OrderedDict
from collections.abc import Iterator
from typing import Any

from ..dispatch.handlers import models

_ON_COUNTERS = ("eq", "ne", "lt", "le", "gt", "ge", "add", "sub", "and", "or")


@models(set.issubset, frozenset.issubset)
def _is_subset(members: Any, other: Any, /) -> bool:
    return members <= set(other)


@models(set.issuperset, frozenset.issuperset)
def _is_superset(members: Any, other: Any, /) -> bool:
    return all(value in members for value in other) if isinstance(other, Iterator) else members >= set(other)


@models(set.isdisjoint, frozenset.isdisjoint)
def _is_disjoint(members: Any, other: Any, /) -> bool:
    return not any(value in members for value in other) if isinstance(other, Iterator) else not members & set(other)


@models(set.symmetric_difference, frozenset.symmetric_difference)
def _in_one_only(members: Any, other: Any, /) -> Any:
    other = set(other)
    return (members - other) | (other - members)


@models(operator.xor)
def _xor(a: Any, b: Any, /) -> Any:
    return _in_one_only(a, b) if isinstance(a, set | frozenset) and isinstance(b, set | frozenset) else NotImplemented


@models(set.union, set.intersection, set.difference, named=True)
def _with_several(function: Any, members: Any, first: Any, second: Any, /, *others: Any) -> Any:
    return function(function(members, first), second, *others)


@models(set.difference_update)
def _take_out(members: Any, other: Any, /) -> Any:
    if not isinstance(other, Iterator):
        return NotImplemented
    for value in other:
        members.discard(value)
    return None


@models(set.difference_update, set.intersection_update, set.symmetric_difference_update, named=True)
def _in_place(function: Any, members: Any, /, *others: Any) -> None:
    kept = getattr(members, function.__name__.removesuffix("_update"))(*others)
    members.clear()
    members.update(kept)


@models(dict.fromkeys)
def _from_keys(keys: Any, value: Any = None, /) -> dict[Any, Any]:
    return {key: value for key in keys}  # noqa: C420


@models(OrderedDict.fromkeys)
def _ordered_from_keys(keys: Any, value: Any = None, /) -> Any:
    return OrderedDict(_from_keys(keys, value))


@models(operator.or_)
def _merged(a: Any, b: Any, /) -> Any:
    return {**a, **b} if type(a) is type(b) is dict else NotImplemented


@models(dict.popitem)
def _pop_item(mapping: Any, /) -> tuple[Any, Any]:
    return _pop_an_end(mapping) if mapping else {}.popitem()


@models(OrderedDict.popitem)
def _pop_an_end(mapping: Any, last: bool = True) -> tuple[Any, Any]:
    if not mapping:
        raise KeyError("dictionary is empty")
    key = list(mapping)[-1 if last else 0]
    return key, mapping.pop(key)


@models(OrderedDict.move_to_end)
def _move_to_end(mapping: Any, key: Any) -> None:
    mapping[key] = mapping.pop(key)


@models(Counter)
def _counter(iterable: Any, /) -> Any:
    counts: Any = Counter()
    if isinstance(iterable, dict):
        dict.update(counts, iterable)
    else:
        _count_elements(counts, iterable)
    return counts


@models(Counter.update, Counter.subtract, named=True)
def _count_in_turn(function: Any, counts: Any, iterable: Any, /) -> Any:
    if not isinstance(iterable, Iterator):
        return NotImplemented
    for key in iterable:
        counts[key] = counts.get(key, 0) + (1 if function is Counter.update else -1)
    return None


@models(collections._count_elements)  # type: ignore[attr-defined]
def _count_elements(counts: Any, iterable: Any, /) -> None:
    for key in iterable:
        counts[key] = counts.get(key, 0) + 1


@models(*(getattr(operator, f"__{name}__") for name in _ON_COUNTERS), named=True, last=True)
def _on_counters(function: Any, a: Any, b: Any, /) -> Any:
    return getattr(a, f"__{function.__name__.rstrip('_')}__")(b) if type(a) is type(b) is Counter else NotImplemented
