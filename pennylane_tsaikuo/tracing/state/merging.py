"""Joins what two paths hold into one value: `yes if condition else no`, for values of every kind.

Numbers become one word, and tuples and texts join member by member. A list that both paths share joins its contents,
where a member that only one path has becomes a `Maybe`. Two different lists become one only if each is new on its path
and is held in one place, since otherwise a change through another name would miss it. All else stays a `Choice`.

A loop that can be left on each of n turns gives its variable n values, and most often nothing reads it again. So such a
variable is merged only when it is read.
"""

import gc
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property, partial
from itertools import zip_longest
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ...logic.nodes import FALSE, TRUE
from ..symbolic import Untraceable, context
from ..words.word import Word
from .characters import characters_of, is_character, is_text, select_character, select_text, text_of
from .numbers import are_one_number, is_number, select_numbers
from .values import (
    IMPOSSIBLE,
    PLAIN_TYPES,
    Bag,
    ByteArray,
    Bytes,
    Cells,
    Choice,
    Entry,
    Interpreted,
    Maybe,
    Narrow,
    Ranked,
    Real,
    Stream,
    Text,
    entry,
    has_gaps,
    is_ranked,
    is_symbolic,
    is_unordered,
    member,
    ranked,
    unbagged,
)
from .versions import Variables

Join = Callable[[Any, Any], Any]

_MISSING = FALSE, None
_LEAVES = (Word, Real, Text, type, ModuleType, FunctionType, CodeType)
# A variable with more values than this is left unmerged.
_MAX_EAGER_OPTIONS = 8


class Unmerged:
    """A variable's value, which is `yes if condition else no`."""

    __slots__ = ("condition", "no", "yes")

    def __init__(self, condition: int, yes: Any, no: Any) -> None:
        self.condition, self.yes, self.no = condition, yes, no

    def merged(self) -> Any:
        """The value. These come in long chains, so it is found without recursion."""
        waiting = [self]
        while waiting:
            last = waiting[-1]
            sides = [side for side in (last.yes, last.no) if type(side) is Unmerged]
            if unknown := [side for side in sides if side.condition != TRUE]:
                waiting += unknown
                continue
            yes, no = (side.yes if type(side) is Unmerged else side for side in (last.yes, last.no))
            last.condition, last.yes, last.no = TRUE, select(last.condition, yes, no), None
            waiting.pop()
        return self.yes


class Merger:
    """Joins values under one condition.

    `newborn` has the ids of the objects made since the paths parted, and `roots` all through which they may be held.
    """

    def __init__(self, condition: int, newborn: Collection[int] = (), roots: Iterable[Any] = ()) -> None:
        self._condition, self._newborn, self._roots = condition, newborn, roots

    def values(self, yes: Any, no: Any) -> Any:
        """One value."""
        if yes is no or self._condition <= TRUE:
            return yes if self._condition else no
        if yes is IMPOSSIBLE or no is IMPOSSIBLE:
            return no if yes is IMPOSSIBLE else yes
        if self._can_join(yes, no):
            return self._join(yes, no)
        builder = context().builder
        options, others = [], _options(no)
        for present, value in _options(yes):
            index = next((i for i, (_, other) in enumerate(others) if self._can_join(value, other)), None)
            other_present, other = (FALSE, value) if index is None else others.pop(index)
            options.append((builder.mux(self._condition, present, other_present), self.values(value, other)))
        options += [(builder.and_(self._condition ^ 1, present), value) for present, value in others]
        context().spend(len(options) // 4)
        options = [option for option in options if option[0] != FALSE]
        return options[0][1] if len(options) == 1 else Choice(options)

    def contents(self, holder: Any, yes: Any, no: Any) -> Any:
        """The contents of one object."""
        if type(holder) is Variables:
            return self._dict(yes, no, False, partial(self._variable, holder.is_over))
        if isinstance(yes, dict):
            has_order = isinstance(holder, dict) and not context().heap.is_namespace(holder)
            return self._dict(yes, no, has_order, self.values)
        if isinstance(yes, set):
            sides = (self._condition, yes - no), (self._condition ^ 1, no - yes)
            and_ = context().builder.and_
            return (yes & no) | {
                Maybe(and_(side, present), value) for side, only in sides for present, value in map(entry, only)
            }
        if isinstance(yes, np.ndarray) and yes.dtype == object:
            merged = yes.copy()
            for index in np.ndindex(yes.shape):
                merged[index] = self.values(yes[index], no[index])
            return merged
        if not isinstance(holder, np.ndarray | bytearray) and not isinstance(holder, array):
            return self._members(yes, no)
        if not np.array_equal(yes, no):
            remedy = "Make it with np.array or np.zeros, or use" if isinstance(holder, np.ndarray) else "Use"
            raise Untraceable(f"It changes this {type(holder).__name__} on some inputs only. {remedy} a list.")
        return yes

    def _variable(self, is_over: bool, yes: Any, no: Any) -> Any:
        is_long = any(
            type(side) is Unmerged or (type(side) is Choice and len(side.options) > _MAX_EAGER_OPTIONS)
            for side in (yes, no)
        )
        return Unmerged(self._condition, yes, no) if is_over or is_long else self.values(yes, no)

    def _members(self, yes: Sequence[Any], no: Sequence[Any]) -> list[Any]:
        trace = context()
        trace.spend(len(yes) // 64)
        pairs = zip_longest(yes, no, fillvalue=Maybe(FALSE, None) if len(yes) != len(no) else None)
        if trace.has_gaps and any(a is not b and Bag in (type(a), type(b)) for a, b in zip_longest(yes, no)):
            sides = (self._condition, yes), (self._condition ^ 1, no)
            every = ((side, *entry(held)) for side, members in sides for held in unbagged(members))
            return [Bag([member(trace.builder.and_(side, present), value) for side, present, value in every])]
        merged = [a if a is b else self._member(entry(a), entry(b), self.values) for a, b in pairs]
        if has_gaps(merged) and Bag not in map(type, merged) and trace.is_closed(yes) and trace.is_closed(no):
            trace.note_closed(merged)
        return merged

    def _member(self, yes: Entry, no: Entry, join: Join) -> Any:
        value = join(yes[1], no[1]) if yes[0] and no[0] else yes[1] if yes[0] else no[1]
        return member(context().builder.mux(self._condition, yes[0], no[0]), value)

    def _dict(self, yes: dict[Any, Any], no: dict[Any, Any], has_order: bool, join: Join) -> dict[Any, Any]:
        keys: Any = yes | no
        if has_order:
            fitting = (order for order in (keys, no | yes) if _keeps_order(order, yes) and _keeps_order(order, no))
            if is_ranked(yes) or is_ranked(no) or (keys := next(fitting, None)) is None:
                yes, no = ranked(yes), ranked(no)
                keys = yes | no
        merged = {}
        for key in keys:
            if key in yes and key in no and yes[key] is no[key]:
                merged[key] = yes[key]
                continue
            first, second = (entry(side[key]) if key in side else _MISSING for side in (yes, no))
            merged[key] = self._member(first, second, join)
            if ranks := [side[key].rank for side in (yes, no) if type(side.get(key)) is Ranked]:
                merged[key] = Ranked(*entry(merged[key]), self.values(ranks[0], ranks[-1]))
        return merged

    def _can_join(self, yes: Any, no: Any) -> bool:
        if yes is no or are_one_number(yes, no):
            return True
        if type(yes) is type(no) is Narrow and yes.values is no.values and yes.is_fixed:
            return True
        if Text in (type(yes), type(no)):
            return is_text(yes) and is_text(no)
        if Narrow in (type(yes), type(no)):
            return is_character(yes) and is_character(no)
        if {type(yes), type(no)} <= {Bytes, bytes}:
            kinds = {getattr(side, "kind", bytes) for side in (yes, no)}
            return kinds == {bytes} and len(_bytes(yes)) == len(_bytes(no))
        if type(yes) is not type(no):
            return False
        if isinstance(yes, Cells):
            is_like = (yes.dtype, yes.data.shape) == (no.dtype, no.data.shape)
            return is_like and self._is_alone(yes.data) and self._is_alone(no.data)
        if type(yes) is ByteArray:
            return all(self._is_alone(side.parts) for side in (yes, no))
        if type(yes) in (list, dict, set):
            return self._is_alone(yes) and self._is_alone(no)
        if type(yes) is tuple or (isinstance(yes, tuple) and hasattr(yes, "_make")):
            return len(yes) == len(no) and not (is_unordered(yes) or is_unordered(no))
        return type(yes) in (str, float) and yes == no

    def _join(self, yes: Any, no: Any) -> Any:
        if is_number(yes):
            return select_numbers(self._condition, yes, no)
        if isinstance(yes, tuple):
            return tuple.__new__(type(yes), self._members(yes, no) if has_gaps(yes + no) else map(self.values, yes, no))
        if Text in (type(yes), type(no)):
            return text_of(select_text(self._condition, characters_of(yes) or [], characters_of(no) or []))
        if type(yes) is type(no) is Narrow and yes.values is no.values:
            mux = context().builder.mux
            return Narrow([mux(self._condition, a, b) for a, b in zip(yes.literals, no.literals)], yes.values)
        if Narrow in (type(yes), type(no)):
            return select_character(self._condition, yes, no)
        if isinstance(yes, Bytes | bytes):
            parts = self._members(_bytes(yes), _bytes(no))
            return ByteArray(parts) if type(yes) is ByteArray else Bytes(parts) if is_symbolic(parts) else bytes(parts)
        born = context().heap.born
        if isinstance(yes, Cells):
            return Cells(born(self.contents(None, yes.data, no.data)), yes.dtype)
        return born(self.contents(yes, yes, no)) if isinstance(yes, list | dict | set) else yes

    def _is_alone(self, holder: Any) -> bool:
        return id(holder) in self._newborn and self._holdings[id(holder)] <= 1

    @cached_property
    def _holdings(self) -> Counter[int]:
        """How often each new object is held. What cannot change may be held twice, and counts each time."""
        counts: Counter[int] = Counter()
        waiting, seen = list(self._roots), Counter[int]()
        while waiting:
            value = waiting.pop()
            if type(value) in PLAIN_TYPES or type(value) is Bytes or isinstance(value, _LEAVES):
                continue
            counts[id(value)] += 1
            seen[id(value)] += 1
            if seen[id(value)] <= (2 if isinstance(value, tuple | Maybe | Choice | Cells | ByteArray) else 1):
                parts = _parts(value)
                waiting += () if PLAIN_TYPES.issuperset(map(type, parts)) else parts
        return counts


def _parts(value: Any) -> Sequence[Any]:
    if isinstance(value, np.ndarray):
        return [value.base]
    if isinstance(value, Choice):
        return [option for _, option in value.options]
    if isinstance(value, Stream) and not value.is_kept:
        return ()
    if isinstance(value, Interpreted):
        value = vars(value).get("frame", value)
    if hasattr(type(value), "capture"):
        return [value.names, value.outer]
    # An object that was there before, and has not changed, holds nothing new.
    is_old = isinstance(value, dict | list) and not isinstance(value, Variables) and len(value) > 4096
    return () if is_old and not context().heap.changed_among({id(value): value}) else gc.get_referents(value)


def _keeps_order(keys: dict[Any, Any], side: dict[Any, Any]) -> bool:
    return [key for key in keys if key in side] == list(side)


def _bytes(value: Any) -> list[Any]:
    return value.parts if isinstance(value, Bytes) else list(value)


def _options(value: Any) -> list[Entry]:
    return list(value.options) if isinstance(value, Choice) else [(TRUE, value)]


def select(condition: int, yes: Any, no: Any) -> Any:
    """yes where the literal holds, and no elsewhere."""
    return Merger(condition).values(yes, no)
