"""The contents of variables and containers on each path, as a tree of changes.

The traced function works on real lists and dicts. Before one changes, its contents are noted. Moving to another
path undoes the changes up to the common ancestor and redoes those below it, so a branch costs what it changes.
"""

import operator
from array import array
from collections import OrderedDict, deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from types import CellType, MemberDescriptorType
from typing import Any, NamedTuple

import numpy as np

from ..symbolic import Untraceable

UNBORN: Any = object()
"""The contents of an object that does not exist yet."""

MUTABLE = (list, dict, set, deque, bytearray, array, np.ndarray)


class Variables(dict[str, Any]):
    """A call's local names. Once the call `is_over`, only a closure can read them, and only if they are captured."""

    is_over = is_captured = False

    @property
    def ended(self) -> bool:
        """True if nothing reads them again."""
        return self.is_over and not self.is_captured


class Change(NamedTuple):
    """An object's contents before and after."""

    holder: Any
    before: Any
    after: Any


@dataclass(eq=False)
class Version:
    """The changes since the parent, by the id of the object."""

    parent: "Version | None"
    depth: int
    changes: dict[int, Change]


class Heap:
    """The present version, and the objects that have changed since."""

    def __init__(self) -> None:
        self.root = self._version = Version(None, 0, {})
        self._changed: dict[int, tuple[Any, Any]] = {}
        self._first: dict[int, tuple[Any, Any]] = {}
        self._namespaces: dict[int, Any] = {}
        self._frozen: dict[int, Any] = {}
        self._stamps: dict[int, int] = {}
        self.size = 0
        """The members that all the versions hold."""

    def touch(self, holder: Any) -> None:
        """Call this just before changing an object: a branch or a possible error in between would undo it."""
        while isinstance(holder, np.ndarray) and isinstance(holder.base, np.ndarray):
            holder = holder.base
        self._stamps[id(holder)] = self._stamps.get(id(holder), 0) + 1
        if id(holder) not in self._changed or self._frozen:
            self.note(holder, contents(holder))

    def refill(self, holder: Any, members: Any) -> None:
        """Gives an object other contents."""
        self.touch(holder)
        restore(holder, members)

    def note(self, holder: Any, before: Any) -> None:
        """Or call this after, with the contents that it had."""
        if isinstance(holder, np.ndarray) and isinstance(holder.base, np.ndarray):
            now = contents(holder)
            restore(holder, before)
            self.note(holder.base, contents(holder.base))
            restore(holder, now)
            return
        self._stamps[id(holder)] = self._stamps.get(id(holder), 0) + 1
        saved = self._changed.setdefault(id(holder), (holder, before))
        if type(holder) is not Variables:
            self._first.setdefault(id(holder), saved)
        if id(holder) in self._frozen:
            raise Untraceable(
                "It changes an object that an untraced step has picked or passed on. Pick it with an index or a loop."
            )

    def freeze(self, *holders: Any) -> None:
        """These stand for one object, so none may change."""
        self._frozen |= {id(holder): holder for holder in holders}

    def namespace(self, holder: dict[str, Any]) -> dict[str, Any]:
        """Notes that a dict holds attributes or globals, whose order is of no account, and gives it back."""
        return self._namespaces.setdefault(id(holder), holder)

    def is_namespace(self, holder: Any) -> bool:
        """True for such a dict, and for a call's names."""
        return type(holder) is Variables or id(holder) in self._namespaces

    def changed_among(self, holders: dict[int, Any]) -> list[Any]:
        """Those of some objects, by their ids, that the trace has made or changed."""
        return [holders[key] for key in holders.keys() & self._first.keys()]

    def changed_since(self, start: Version) -> list[Any]:
        """The objects, and the calls' names, that were there at a version and have changed since."""
        return [
            change.holder for change in differences(start, self.commit())[2].values() if change.before is not UNBORN
        ]

    def stamp(self, holder: Any) -> int:
        """A number that grows whenever an object is changed."""
        return self._stamps.get(id(holder), 0)

    def reset(self) -> None:
        """Once the trace is over: gives what it changed the contents that it started from, if Python has changed it."""
        for holder, before in self._first.values():
            if not has_contents(holder, before):
                restore(holder, before)

    def forget_own(self) -> None:
        """Leaves `reset` only the objects that were there before the trace."""
        self._first = {key: saved for key, saved in self._first.items() if saved[1] is not UNBORN}

    def born(self, holder: Any) -> Any:
        """Notes that an object is new, and gives it back."""
        self._changed[id(holder)] = holder, UNBORN
        if type(holder) is not Variables:
            self._first[id(holder)] = holder, UNBORN
        return holder

    def commit(self) -> Version:
        """The version as it is now."""
        if self._changed:
            changes = {
                key: Change(holder, before, contents(holder))
                for key, (holder, before) in self._changed.items()
                if not (type(holder) is Variables and holder.ended)
            }
            self.size += sum(2 * len(getattr(change.after, "flat", change.after)) for change in changes.values())
            self._version, self._changed = Version(self._version, self._version.depth + 1, changes), {}
        return self._version

    def move_to(self, version: Version) -> None:
        """Gives every object the contents that it has in a version."""
        _, undone, redone = differences(self.commit(), version)
        for change in undone.values():
            restore(change.holder, change.before)
        for change in redone.values():
            restore(change.holder, change.after)
        self._version = version


def differences(first: Version, second: Version) -> tuple[Version, dict[int, Change], dict[int, Change]]:
    """The common ancestor, and all that changed from there to each."""
    sides, changes = [first, second], ({}, {})  # type: ignore[var-annotated]
    while sides[0] is not sides[1]:
        deeper = int(sides[1].depth > sides[0].depth)
        version, later = sides[deeper], changes[deeper]
        for key, change in _living(version):
            later[key] = change._replace(after=later[key].after) if key in later else change
        assert version.parent is not None
        sides[deeper] = version.parent
    return sides[0], *changes


def _living(version: Version) -> Iterator[tuple[int, Change]]:
    return (
        item for item in version.changes.items() if not (type(item[1].holder) is Variables and item[1].holder.ended)
    )


def attributes(owner: Any) -> dict[str, Any]:
    """An object's own attributes, in its dict or its slots."""
    return getattr(owner, "__dict__", {}) | slots(owner)


def slots(owner: Any) -> dict[str, Any]:
    """The attributes that an object keeps in slots."""
    found = {}
    for name, slot in _slots_of(owner.__class__).items():
        with suppress(AttributeError):
            found[name] = slot.__get__(owner)
    return found


@lru_cache(maxsize=256)
def _slots_of(kind: Any) -> dict[str, Any]:
    owners = (vars(owner) for owner in kind.__mro__ if "__slots__" in vars(owner))
    return {name: slot for names in owners for name, slot in names.items() if type(slot) is MemberDescriptorType}


def contents(holder: Any) -> Any:
    """A shallow copy: of a container's members, a cell's value or an object's slots."""
    if isinstance(holder, dict):
        return dict(OrderedDict.items(holder) if isinstance(holder, OrderedDict) else dict.items(holder))
    if isinstance(holder, CellType):
        with suppress(ValueError):
            return [holder.cell_contents]
        return []
    if isinstance(holder, np.ndarray):
        return holder.copy()
    kind = _base(holder)
    return slots(holder) if kind is None else set(holder) if kind is set else list(kind.__iter__(holder))


def has_contents(holder: Any, saved: Any) -> bool:
    """True if the object has just the members that it had."""
    now = contents(holder)
    if isinstance(now, np.ndarray):
        return now.shape == saved.shape and now.tobytes() == saved.tobytes()
    if isinstance(now, set) or isinstance(holder, bytearray | array):
        return bool(now == saved)
    pairs = [(now, saved), (now.values(), saved.values())] if isinstance(now, dict) else [(now, saved)]
    return len(now) == len(saved) and all(all(map(operator.is_, *pair)) for pair in pairs)


def restore(holder: Any, saved: Any) -> None:
    """The inverse of `contents`."""
    if saved is UNBORN:
        return
    if isinstance(holder, dict):
        _restore_dict(holder, saved)
    elif isinstance(holder, CellType):
        holder.cell_contents = saved[0] if saved else None
        if not saved:
            del holder.cell_contents
    elif isinstance(holder, np.ndarray):
        if holder.flags.writeable:
            holder[...] = saved
    elif (kind := _base(holder)) is None:
        for name, slot in _slots_of(holder.__class__).items():
            slot.__set__(holder, saved.get(name))
            if name not in saved:
                slot.__delete__(holder)
    else:
        kind.__delitem__(holder, slice(None)) if kind is array else kind.clear(holder)
        (set.update if kind is set else kind.extend)(holder, saved)


def _restore_dict(holder: Any, saved: dict[Any, Any]) -> None:
    kind: Any = OrderedDict if isinstance(holder, OrderedDict) else dict
    # A module's globals must never be empty, even for a moment: another thread may be reading them.
    for key in [key for key in kind.keys(holder) if key not in saved]:
        kind.__delitem__(holder, key)
    is_in_order = type(holder) is Variables or all(map(operator.is_, kind.keys(holder), saved))
    for key, value in saved.items():
        if not is_in_order and key in kind.keys(holder):
            kind.__delitem__(holder, key)
        kind.__setitem__(holder, key, value)


def _base(holder: Any) -> Any:
    """The builtin container that an object is. A subclass's own methods must not run."""
    return next((kind for kind in (list, set, deque, bytearray, array) if isinstance(holder, kind)), None)
