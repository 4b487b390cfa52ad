"""`map`, `filter` and `itertools`, as generators."""

import itertools
import operator
from collections.abc import Iterator
from typing import Any

from ..dispatch.handlers import models

_END: Any = object()


def by_next(owner: Any) -> Iterator[Any]:
    """Goes through an object by its `__next__`."""
    while True:
        try:
            value = next(owner)
        except StopIteration:
            return
        yield value


def by_index(owner: Any) -> Iterator[Any]:
    """Goes through an object by its `__getitem__`."""
    index = 0
    while True:
        try:
            value = owner[index]
        except IndexError:
            return
        index += 1
        yield value


def backwards(members: Any, length: int) -> Iterator[Any]:
    """`reversed` of a list that changes meanwhile."""
    for passed in range(length):
        if length - passed > len(members):
            return
        yield members[length - passed - 1]


def by_keys(mapping: Any, keys: Any, part: str) -> Iterator[Any]:
    """A dict's values or items, in the order of these keys."""
    for key in keys:
        yield mapping[key] if part == "values" else (key, mapping[key])


def numbered(iterable: Any, start: int) -> Iterator[tuple[int, Any]]:
    """`enumerate` of a generator."""
    for value in iterable:
        start += 1
        yield start - 1, value


@models(iter)
def _until(function: Any, sentinel: Any) -> Iterator[Any]:
    while (value := function()) != sentinel:
        yield value


@models(map)
def _map(function: Any, iterable: Any, /) -> Iterator[Any]:
    for value in iterable:
        yield function(value)


@models(map)
def _map_together(function: Any, first: Any, second: Any, /, *others: Any) -> Iterator[Any]:
    return _starmap(function, zip(first, second, *others))


@models(itertools.starmap)
def _starmap(function: Any, rows: Any, /) -> Iterator[Any]:
    for row in rows:
        yield function(*row)


@models(filter)
def _filter(function: Any, iterable: Any, /) -> Iterator[Any]:
    for value in iterable:
        if value if function is None else function(value):
            yield value


@models(itertools.filterfalse)
def _filterfalse(function: Any, iterable: Any, /) -> Iterator[Any]:
    for value in iterable:
        if not (value if function is None else function(value)):
            yield value


@models(itertools.compress)
def _compress(data: Any, selectors: Any) -> Iterator[Any]:
    for value, is_chosen in zip(data, selectors):
        if is_chosen:
            yield value


@models(itertools.chain)
def _chain(*iterables: Any) -> Iterator[Any]:
    for iterable in iterables:
        yield from iterable


@models(itertools.chain.from_iterable)
def _chain_from(iterables: Any, /) -> Iterator[Any]:
    for iterable in iterables:
        yield from iterable


@models(itertools.accumulate)
def _accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> Iterator[Any]:
    totals = [] if initial is None else [initial]
    yield from totals[:]
    for value in iterable:
        totals[:] = [(func or operator.add)(totals[0], value) if totals else value]
        yield totals[0]


@models(itertools.pairwise)
def _pairwise(iterable: Any, /) -> Iterator[tuple[Any, Any]]:
    last: list[Any] = []
    for value in iterable:
        if last:
            yield last[0], value
        last[:] = [value]


@models(itertools.takewhile)
def _takewhile(function: Any, iterable: Any, /) -> Iterator[Any]:
    for value in iterable:
        if not function(value):
            return
        yield value


@models(itertools.dropwhile)
def _dropwhile(function: Any, iterable: Any, /) -> Iterator[Any]:
    has_begun = False
    for value in iterable:
        if has_begun := has_begun or not function(value):
            yield value


@models(itertools.islice)
def _islice(iterable: Any, first: Any, /, *others: Any) -> Iterator[Any]:
    window = slice(first, *others)
    start, step = window.start or 0, 1 if window.step is None else window.step
    if start < 0 or step < 1 or (window.stop is not None and window.stop < 0):
        raise ValueError("islice() takes no negative index, and a positive step")
    return _window(iterable, start, None if window.stop is None else max(start, window.stop), step)


def _window(iterable: Any, start: int, stop: int | None, step: int) -> Iterator[Any]:
    place = -1
    if stop == 0:
        return
    for value in iterable:
        if (place := place + 1) >= start and (place - start) % step == 0:
            yield value
        if place + 1 == stop:
            return


@models(itertools.zip_longest)
def _zip_longest(*iterables: Any, fillvalue: Any = None) -> Iterator[tuple[Any, ...]]:
    iterators = [iter(iterable) for iterable in iterables]
    while True:
        row, has_any = [], False
        for iterator in iterators:
            row.append(fillvalue)
            for value in iterator:
                row[-1], has_any = value, True
                break
        if not has_any:
            return
        yield tuple(row)


@models(itertools.cycle)
def _cycle(iterable: Any, /) -> Iterator[Any]:
    seen = []
    for value in iterable:
        seen.append(value)
        yield value
    while seen:
        yield from seen


@models(itertools.repeat)
def _repeat(value: Any, times: Any = None) -> Iterator[Any]:
    while times is None:
        yield value
    for _ in range(times):
        yield value


@models(itertools.count)
def _count(start: Any = 0, step: Any = 1) -> Iterator[Any]:
    while True:
        yield start
        start += step


def labelled(iterable: Any, key: Any) -> Iterator[tuple[Any, Any]]:
    """Each member after its key."""
    for value in iterable:
        yield value if key is None else key(value), value


def whole_groups(pairs: Any) -> Iterator[tuple[Any, Iterator[Any]]]:
    """`groupby` of labelled members. A group is whole when it is handed out, and no use once the next is asked for."""
    label: list[Any] = []
    group: list[Any] = []
    for own, value in pairs:
        if label and label[0] != own:
            members = iter(group[:])
            yield label[0], members
            for _ in members:
                pass
            group.clear()
            label.clear()
        label[:] = label or [own]
        group.append(value)
    if label:
        members = iter(group)
        yield label[0], members
        for _ in members:
            pass


def runs(pairs: Any) -> tuple[tuple[Any, tuple[Any, ...]], ...]:
    """The same for a table to hold."""
    return tuple((label, tuple(members)) for label, members in whole_groups(pairs))


def handed_out(groups: Any) -> Iterator[tuple[Any, Iterator[Any]]]:
    """`groupby` of such runs."""
    for label, group in groups:
        members = iter(group)
        yield label, members
        for _ in members:
            pass


def groups_in_turn(iterable: Any, key: Any) -> Iterator[tuple[Any, Iterator[Any]]]:
    """`groupby`, reading no member before Python would. `waiting` has one that was read and not handed out."""
    pairs, turn = iter(labelled(iterable, key)), [0]
    waiting: list[Any] = []

    def group(label: Any, own_turn: int) -> Iterator[Any]:
        if turn[0] != own_turn or (waiting and waiting[0][0] != label):
            return
        if waiting:
            yield waiting.pop()[1]
        if turn[0] == own_turn:
            for pair in pairs:
                if pair[0] != label:
                    waiting[:] = [pair]
                    return
                yield pair[1]
                if turn[0] != own_turn:
                    return

    last: list[Any] = []
    while True:
        if not waiting or (last and waiting[0][0] == last[0]):
            for pair in pairs:
                if not last or pair[0] != last[0]:
                    waiting[:] = [pair]
                    break
            else:
                return
        last[:] = [waiting[0][0]]
        yield last[0], group(last[0], turn[0])
        turn[0] += 1
