"""Turns a callable into a table by calling it on every input."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product, starmap
from typing import Any

import numpy as np

from ..bits.columns import Array, all_rows, pack
from ..checking.established import EVERY_INPUT, Check
from ..limits import MAX_OUTPUTS, check_table_size
from ..logic.table import TruthTable, table_of_results
from ..runtime.progress import progress_bar
from ..values.interface import Interface
from ..values.registers import split, total_width
from ..values.results import BLOCK_ROWS, DONT_CARE, OutBits, Results, as_tuple, checked_real, raised
from ..values.signature import Function
from .vectorized import call_on_arrays, compare_with_python

# The size of the results is looked at this often, so that huge ones are refused before they fill the memory.
_STEP_ROWS = 256
_RARE_ROWS, _MAX_RARE_COLUMNS = 4, 32
_MAX_HELD_VALUES = 1 << 21


def tabulate(
    function: Function,
    interface: Interface,
    name: str,
    out_bits: OutBits,
    vectorized: bool,
    in_place: bool,
    examples: Sequence[int],
    progress: bool | None,
) -> tuple[TruthTable, Check]:
    """Calls `function` on all 2^m inputs. A code outside a domain gives 0, or `in_place` a don't-care."""
    m = total_width(interface.registers)
    results = Results(
        m, out_bits, lambda row: f"{name}({interface.describe(row)}) returned", interface.returns == "signed"
    )
    with progress_bar(f"Tabulating {name}", 1 << m, progress) as advance:
        if vectorized:
            for rows in _blocks(m):
                if (returned := call_on_arrays(function, interface, rows, name)) is None:
                    results.add_rows([DONT_CARE] * len(rows))
                else:
                    results.add_fields(*returned, len(rows))
                advance(len(rows))
        else:
            for values in _row_by_row(function, interface, name, advance):
                results.add_rows(values)
    table = table_of_results(results, interface.registers, name)
    check = Check(EVERY_INPUT, interface.count)
    if vectorized:
        rare = [*examples, *(row for column in table.columns[:_MAX_RARE_COLUMNS] for row in _rarer_rows(column, m))]
        check = compare_with_python(
            function, interface, name, lambda row: interface.fields(table[row], table.outputs), rare
        )
    if in_place or interface.is_valid(np.zeros(0, np.int64)) is True:
        return table, check
    valid = sum(pack(interface.is_valid(rows)) << int(rows[0]) for rows in _blocks(m))
    return replace(table, blanks=tuple(blank & valid for blank in table.blanks)), check


def _rarer_rows(column: int, m: int) -> list[int]:
    """The first and the last few rows on which a bit has its rarer value, which a sample might never meet."""
    column ^= all_rows(m) * (2 * column.bit_count() > 1 << m)
    rows: list[int] = []
    while column and len(rows) < _RARE_ROWS:
        rows += [(column & -column).bit_length() - 1, column.bit_length() - 1]
        column &= ~(1 << rows[-1] | 1 << rows[-2])
    return rows


def tabulate_reals(
    function: Function,
    interface: Interface,
    name: str,
    vectorized: bool,
    examples: Sequence[int],
    progress: bool | None,
) -> tuple[Array, Check]:
    """The same for a real cost."""
    m = total_width(interface.registers)
    table, start = np.zeros(1 << m), 0

    def by_arrays() -> Iterator[list[Any]]:
        for rows in _blocks(m):
            fields, is_tuple = call_on_arrays(function, interface, rows, name) or ([np.zeros(len(rows))], False)
            yield list(zip(*fields)) if is_tuple else np.ma.filled(fields[0], 0).tolist()

    with progress_bar(f"Tabulating {name}", 1 << m, progress) as advance:
        for values in by_arrays() if vectorized else _row_by_row(function, interface, name, advance):
            for row, value in enumerate(values, start):
                table[row] = checked_real(value, lambda row=row: f"{name}({interface.describe(row)}) returned")  # type: ignore[misc]
            start += len(values)
    if not vectorized:
        return table, Check(EVERY_INPUT, interface.count)
    rows = [*examples, int(table.argmin()), int(table.argmax())]
    return table, compare_with_python(function, interface, name, lambda row: (table[row],), rows)


def _blocks(m: int) -> Iterator[Array]:
    count = min(1 << m, BLOCK_ROWS)
    return (np.arange(start, start + count) for start in range(0, 1 << m, count))


def _row_by_row(
    function: Function, interface: Interface, name: str, advance: Callable[[int], object]
) -> Iterator[list[Any]]:
    """The results in blocks, each of a whole number of bytes unless it is the only one."""
    m = total_width(interface.registers)
    count = min(1 << m, BLOCK_ROWS)
    for start in range(0, 1 << m, count):
        calls, done, values = _calls(function, interface, start, count), 0, []  # type: ignore[var-annotated]
        while done < count:
            # Steps that double keep the bar moving for a slow function, and cost a fast one nothing.
            step, held = min(max(done, 8), _STEP_ROWS, count - done), len(values)
            try:
                values.extend(islice(calls, step))
                if len(values) < held + step:
                    raise StopIteration
            except (Exception, SystemExit) as error:
                raise raised(f"{name}({interface.describe(start + done + len(values) - held)})", error) from error
            members = _check_sizes(
                values[held:],
                m,
                lambda offset, first=start + done: f"The result of {name}({interface.describe(first + offset)})",  # type: ignore[misc]
            )
            done += step
            advance(step)
            if done == count or len(values) * members > _MAX_HELD_VALUES:
                yield values
                values = []


def _check_sizes(values: list[Any], m: int, what: Callable[[int], str]) -> int:
    """Refuses the first result that is too wide for any table. Gives about how many numbers a result holds."""
    try:
        if int(max(values)).bit_length() <= 64 and int(values[-1]).bit_length() <= 64:
            return 1
    except (TypeError, ValueError, OverflowError):
        pass
    members = 1
    for offset, value in enumerate(values):
        parts = parts if isinstance(parts := as_tuple(value), tuple) else (value,)
        bits = sum([part.bit_length() or 1 for part in parts if isinstance(part, int)])
        members = max(members, len(parts), bits // 64)
        if max(bits, len(parts)) > MAX_OUTPUTS:
            check_table_size(m, max(bits, len(parts)), what(offset))
    return members


def _calls(function: Function, interface: Interface, start: int, count: int) -> Iterator[Any]:
    """The results on an aligned block of rows. For plain arguments the loop runs in C."""
    if not interface.is_plain:
        valid = np.broadcast_to(interface.is_valid(np.arange(start, start + count)), count).tolist()
        return map(
            lambda row, is_valid: function(*interface.decode(row, list)) if is_valid else DONT_CARE,
            range(start, start + count),
            valid,
        )
    first, last = (split(row, interface.registers) for row in (start, start + count - 1))
    ranges = [range(low, high + 1) for low, high in zip(first, last)]
    return map(function, ranges[0]) if len(ranges) == 1 else starmap(function, product(*ranges))
