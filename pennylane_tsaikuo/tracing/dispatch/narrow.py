"""Any call at all, if its arguments depend on few bits: Python is run on each of their values, and looked up.

This is how `math.sin(x >> 26)` or a regular expression is traced. It is exact, and takes 2^bits calls.
"""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...bits.columns import pack, unpack, variable
from ...limits import MAX_NARROW_BITS, MAX_NARROW_BYTES, MAX_NARROW_SECONDS
from ...logic.nodes import FALSE, SUM, TABLE, extend, on_columns, operands
from ..state.characters import character
from ..state.numbers import as_real, is_integer, is_number, kinds_in, with_kinds
from ..state.paths import active
from ..state.tables import table_bits, without_unread
from ..state.values import IMPOSSIBLE, PLAIN_TYPES, Choice, Narrow, Real, Unknown
from ..state.versions import contents, has_contents, restore
from ..symbolic import NoTable, Untraceable
from ..words.word import Word, check_width, from_bits
from .natives import Reach, state_of
from .reading import Reader, Unreachable

MAX_OPTIONS = 256
_ROWS_PER_STEP = 4
_FEW_BITS, _FEW_INPUTS = 8, 10
# Rows are taken this far apart, round and round, so that the first few foretell the time and the memory.
_STRIDE = 40503
_FORECAST_ROWS = 16
_CUT_STEPS, _MAX_CUT = 300, 96
_VARYING_ERROR = "It tests what an error holds, and that differs from input to input. Test the error's type."


def call_on_each_row(function: Callable[..., Any], args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """The result of a call that has no handler."""
    trace, name = active(), getattr(function, "__name__", "this call").strip("_")
    reader = Reader(name)
    read = reader.of((function, tuple(args), tuple(kwargs.items())))
    nodes = _few_nodes(reader.literals)
    if nodes is None:
        raise NoTable(_too_wide(name, args, len({literal >> 1 for literal in reader.literals} - {0})))
    count = 1 << len(nodes)
    trace.spend(count // _ROWS_PER_STEP)
    known = {0: 0} | {node: variable(place, len(nodes)) for place, node in enumerate(nodes)}
    columns = extend(known, trace.builder.nodes, reader.literals, on_columns(count))
    rows = np.array([unpack(column, count) for column in columns]).reshape(len(columns), count).T.tolist()
    values: list[Any] = [IMPOSSIBLE] * count
    errors: dict[type, tuple[BaseException, list[int]]] = {}
    guard, meter = _Guard(reader, name, count), _Meter(name, count)
    for number in (turn * _STRIDE % count for turn in range(count)):
        try:
            plain, given, keywords = read(rows[number])
            values[number] = plain(*given, **dict(keywords))
        except Unreachable:
            pass
        except (Exception, SystemExit) as error:
            first, numbers = errors.setdefault(type(error), (error, []))
            numbers.append(number)
            if trace.catchers and not all(map(_is_same, first.args, error.args)):
                first.args = (Unknown(_VARYING_ERROR, trace.place),)
        guard.after(values[number])
        meter.add(values[number])
    guard.finish()
    literals = [2 * node for node in nodes]
    for error_, numbers in errors.values():
        trace.fail(trace.builder.table(literals, [sum(1 << number for number in numbers)])[0], error_)
    return looked_up(literals, values)


def _is_same(a: Any, b: Any) -> bool:
    return type(a) is Unknown or a is b or (type(a) in PLAIN_TYPES and a == b)


def is_narrow(value: Any) -> bool:
    """True if the value depends on few enough bits for a table."""
    reader = Reader("this value")
    reader.of(value)
    return _few_nodes(reader.literals) is not None


class _Guard:
    """Makes sure that the calls change nothing, and that no result is taken for the object that it is a copy of."""

    def __init__(self, reader: Reader, name: str, count: int) -> None:
        self._reader, self._name = reader, name
        reach = Reach(*reader.shared)
        if count > 1 and any(isinstance(thing, Iterator) for thing in reach.opaque):
            raise NoTable(f"{name} would use up its iterator. Give it a list.")
        self._before = [(holder, contents(holder)) for holder in reach.holders]
        self._states = [(thing, state_of(thing)) for thing in reach.opaque]
        # Large ones are looked at only at the end.
        self._is_small = (
            sum(np.size(saved) if isinstance(saved, np.ndarray) else len(saved) for _, saved in self._before) < 64
        )

    def after(self, result: Any) -> None:
        copies, self._reader.copies = self._reader.copies, []
        if copies and type(result) not in PLAIN_TYPES:
            held = {id(holder) for holder in Reach(result).holders}
            for made, _, original in copies:
                if id(made) in held:
                    active().heap.freeze(made, original)
        if any(not has_contents(made, saved) for made, saved, _ in copies):
            self._refuse()
        if self._before and self._is_small:
            self._compare()

    def finish(self) -> None:
        self._compare()
        if any(state_of(thing) != state for thing, state in self._states):
            self._refuse()

    def _compare(self) -> None:
        if not all(has_contents(*saved) for saved in self._before):
            self._refuse()

    def _refuse(self) -> None:
        for saved in self._before:
            if not has_contents(*saved):
                restore(*saved)
        raise NoTable(f"{self._name} changes its argument, which is not traced. Write that step as a loop.", True)


class _Meter:
    """Refuses a table that would take too long or too much memory, as soon as its first rows show that."""

    def __init__(self, name: str, count: int) -> None:
        self._name, self._count, self._done, self._bytes = name, count, 0, 0
        self._start, self._before = time.thread_time(), active().narrow_seconds

    def add(self, value: Any) -> None:
        trace = active()
        self._done += 1
        if type(value) is int:
            check_width(value.bit_length())
        elif type(value) is not bool:
            size = sys.getsizeof(value)
            self._bytes += size
            trace.narrow_bytes += size
        if self._done & self._done - 1 and self._done % 64:
            return
        seconds, left = time.thread_time() - self._start, (self._count - self._done) / self._done
        trace.narrow_seconds = self._before + seconds
        # A first call may be slow once, as it imports or compiles something.
        if trace.narrow_seconds + seconds * left * (seconds > 2 and self._done > 1) > MAX_NARROW_SECONDS:
            self._refuse(f"{MAX_NARROW_SECONDS} seconds")
        if trace.narrow_bytes + self._bytes * left * (self._done >= _FORECAST_ROWS) > MAX_NARROW_BYTES:
            self._refuse(f"{MAX_NARROW_BYTES >> 20} MiB")

    def _refuse(self, limit: str) -> None:
        raise NoTable(
            f"{self._name} cannot be traced, and running it on all {self._count:,} values of its arguments passes "
            f"the limit of {limit}. Give it narrower pieces, or look its values up in a list."
        )


def _too_wide(name: str, args: Sequence[Any], bits: int) -> str:
    if any(isinstance(value, Real | float) for value in args):
        return (
            f"It needs a rounded float exactly ({name}), and that depends on {bits} bits; up to {MAX_NARROW_BITS} are "
            'tabulated. Scale the numbers to integers, or return the float with returns="real".'
        )
    return (
        f"{name} cannot be traced, and its arguments depend on {bits} bits; up to {MAX_NARROW_BITS} are tabulated. "
        "Write it with integer arithmetic and loops, or give it narrower pieces."
    )


def looked_up(literals: Sequence[int], values: Sequence[Any]) -> Any:
    """`values[row]`, where literal i is bit i of the row: a word if they are all integers. None is symbolic."""
    reached = [value for value in values if value is not IMPOSSIBLE]
    if not reached:
        active().throw(ValueError("no input reaches this"))
    if len(values) == 1:
        return values[0]
    kinds = set(map(type, reached))
    if len(kinds) == 1 and type(reached[0]) is tuple and len(set(map(len, reached))) == 1:
        return tuple(
            looked_up(literals, [value if value is IMPOSSIBLE else value[k] for value in values])
            for k in range(len(reached[0]))
        )
    if kinds == {str} and len(literals) > _FEW_BITS and active().manner.is_lean:
        # Each later step on a part of a text would otherwise run on all the rows of the whole.
        literals, values = without_unread(literals, values)
        if not literals:
            return values[0]
    table = Narrow(literals, values)
    if kinds == {str} and table.text_lengths == {1}:
        return character(literals, values)
    if not all(kind in (int, bool) or issubclass(kind, np.integer | np.bool_) for kind in kinds):
        return table
    low, high = min(map(int, reached)), max(map(int, reached))
    width = Word(None, None, low, high).width
    bits = table_bits(literals, [None if value is IMPOSSIBLE else int(value) for value in values], width)
    word = from_bits(bits, low < 0).within(low, high)
    return with_kinds(word, kinds_in(table, (None if value is IMPOSSIBLE else type(value) for value in values)))


def floats_as_real(value: Narrow) -> Any:
    """Finite floats as a `Real`, which can join a wide sum. Anything else stays as it is."""
    reached = [given for given in value.values if given is not IMPOSSIBLE]
    if not all(is_number(given) or (isinstance(given, np.floating) and np.isfinite(given)) for given in reached):
        return value
    if all(map(is_integer, reached)):
        return looked_up(value.literals, value.values)
    return as_real(Narrow(value.literals, [reached[0] if given is IMPOSSIBLE else given for given in value.values]))


def as_choice(value: Any) -> Any:
    """The distinct values, each with its literal. What is no `Narrow` stays as it is."""
    if not isinstance(value, Narrow):
        return value
    labels: dict[Any, int] = {}
    keys = [(type(v), repr(v) if type(v) is float else v) if type(v) in PLAIN_TYPES else id(v) for v in value.values]
    rows = np.array([labels.setdefault(key, row) for row, key in enumerate(keys)])
    firsts = [row for row in labels.values() if value.values[row] is not IMPOSSIBLE]
    if len(firsts) > MAX_OPTIONS:
        raise Untraceable(f"It branches on a value with more than {MAX_OPTIONS} cases. Use integers for it.")
    literals = active().builder.table(value.literals, [pack(rows == row) for row in firsts])
    return Choice([(literal, value.values[row]) for literal, row in zip(literals, firsts) if literal != FALSE])


def is_stale(value: Any) -> bool:
    """True for a table of objects that have come to hold something symbolic, so that it is a table no more."""
    return type(value) is Narrow and not value.is_fixed and Reach(tuple(value.values)).is_symbolic


def _few_nodes(literals: Sequence[int]) -> list[int] | None:
    """The literals' own nodes or the inputs behind them, whichever are fewer; None if both are too many."""
    nodes = sorted({literal >> 1 for literal in literals} - {0})
    # A table on inputs leaves no garbage, which is what a lean trace is for.
    if nodes and active().manner.is_lean and (inputs := _inputs_behind(nodes, _FEW_INPUTS)):
        return inputs
    if len(nodes) > 4:
        nodes = _inputs_behind(nodes, min(len(nodes) - 1, MAX_NARROW_BITS)) or nodes
    return nodes if len(nodes) <= MAX_NARROW_BITS else _narrowest_cut({literal >> 1 for literal in literals} - {0})


def _inputs_behind(nodes: list[int], most: int) -> list[int] | None:
    """None as soon as there are too many. The oldest operand comes first, as it is the nearest to the inputs."""
    builder, waiting, seen = active().builder, nodes[::-1], {0, *nodes}
    inputs: list[int] = []
    while waiting and len(inputs) <= most:
        if (node := waiting.pop()) <= len(builder.inputs):
            inputs.append(node)
        waiting += sorted(new := set(operands(builder.nodes[node])) - seen, reverse=True)
        seen |= new
    return sorted(inputs) if len(inputs) <= most else None


def _narrowest_cut(cut: set[int]) -> list[int] | None:
    """Goes back from some nodes, the latest first, for a while. They may all be made of a few others."""
    builder, best = active().builder, None
    for _ in range(_CUT_STEPS if len(cut) <= _MAX_CUT else 0):
        if (latest := max(cut)) <= len(builder.inputs) or len(cut) > _MAX_CUT:
            break
        cut = cut - {latest} | set(operands(builder.nodes[latest])) - {0}
        is_of_bits = all(builder.nodes[node].kind not in (SUM, TABLE) for node in cut)
        if is_of_bits and len(cut) <= (len(best) - 1 if best else MAX_NARROW_BITS):
            best = sorted(cut)
    return best
