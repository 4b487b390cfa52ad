"""Calls a function on arrays of inputs, and makes sure that NumPy has not changed its meaning.

NumPy adds bools by OR, and its ints overflow. So where the function also runs on plain ints, the two are compared.
"""

import math
import operator
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..bits.columns import Array
from ..checking.established import Check, on_rows
from ..errors import TsaiKuoError, brief
from ..logic.samples import sample_rows
from ..values.interface import Interface, Parameter
from ..values.registers import split
from ..values.results import DONT_CARE, as_tuple
from ..values.signature import Function

_COMPARED_ROWS = 1024


def call_on_arrays(function: Function, interface: Interface, rows: Array, name: str) -> tuple[list[Any], bool] | None:
    """An array for each result, masked outside the domains, and whether they were a tuple. None if all are blank."""
    valid = interface.is_valid(rows)
    inside = rows if valid is True else rows[valid]
    if not len(inside):
        return None
    try:
        returned = function(*map(_as_arrays, interface.parameters, split(inside, interface.registers)))
    except Exception as error:
        raise TsaiKuoError(
            f"{name} raised {error!r} on arrays of inputs. With vectorized=True, write & | and np.where "
            "for and, or and if; or drop vectorized=True to see which input fails."
        ) from error
    if returned is DONT_CARE:
        return None
    # A list with a number for each row is that array, and any other list a tuple of results.
    is_column = isinstance(returned, list) and len(returned) == len(inside) and not np.ndim(returned[0])
    is_tuple = isinstance(returned, tuple | list) and len(returned) > 0 and not is_column
    fields = []
    for member in returned if is_tuple else [returned]:
        values = np.asanyarray(member)
        if values.shape not in ((), inside.shape):
            raise TsaiKuoError(
                f"{name} returned {brief(member)} of shape {values.shape} for {len(inside)} inputs. "
                "Return one value for each input, or a tuple of such arrays."
            )
        if valid is not True:
            spread = np.ma.masked_array(np.zeros(len(rows), values.dtype), ~valid)
            spread[valid] = values
            values = spread
        fields.append(values if values.ndim else np.broadcast_to(values, len(rows)))
    return fields, is_tuple


def _as_arrays(given: Parameter, joined: Array) -> Any:
    entries = given.codes(joined)
    if isinstance(given.domain, range):
        entries = [given.domain.start + given.domain.step * given.index(codes) for codes in entries]
    elif given.domain is not None:
        entries = [np.array(given.domain)[codes] for codes in entries]
    return given.nested(entries)


def compare_with_python(
    function: Function, interface: Interface, name: str, tabulated: Callable[[int], Sequence[Any]], more: list[int]
) -> Check:
    """Refuses a table that differs from the function's values on plain ints, on a sample and on some `more` rows.

    The rows rise, so that an overflow shows before Python's own numbers grow huge.
    """
    rows = sorted(set(map(interface.nearest_valid, sample_rows(interface.registers, _COMPARED_ROWS) + more)))
    compared = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for row in rows:
            arguments, found = interface.decode(row, list), tabulated(row)
            plain = _result(function, arguments)
            if plain is not None and not _agree(plain, found):
                # `~` on a comparison means "not" on arrays, as its author knows, and -1 or -2 in Python.
                plain = _result(function, _with_logical_not(arguments))
            if plain is not None and _agree(plain, found):
                compared += len(plain) == len(found)
                continue
            if plain is None or not _is_row_by_row(function, interface, row, found):
                continue
            raise TsaiKuoError(
                f"{name}({interface.describe(row)}) is {brief(plain[0] if len(plain) == 1 else plain)} in Python, but "
                f"{brief(found[0] if len(found) == 1 else found)} with vectorized=True: NumPy adds bools by OR, and "
                "its ints overflow. Drop vectorized=True, or convert with `1 * (a < b)` and reduce before 2**63."
            )
    return on_rows(compared, interface.count, "called with Python's own ints; the table is NumPy's, on every input")


def _result(function: Function, arguments: Sequence[Any]) -> tuple[Any, ...] | None:
    """The results as plain numbers; None if the function does not run on plain arguments."""
    with suppress(Exception):
        returned = as_tuple(function(*arguments))
        members = returned if isinstance(returned, tuple) else (returned,)
        if not any(member is DONT_CARE or np.ma.is_masked(member) for member in members):
            numbers = tuple(np.asarray(member).item() for member in members)
            return numbers if all(isinstance(number, int | float) for number in numbers) else None
    return None


def _agree(plain: Sequence[Any], found: Sequence[Any]) -> bool:
    close = math.isclose
    return len(plain) != len(found) or all(
        a == b or (isinstance(b, float) and close(a, b, rel_tol=1e-9, abs_tol=1e-12)) for a, b in zip(plain, found)
    )


def _is_row_by_row(function: Function, interface: Interface, row: int, found: Sequence[Any]) -> bool:
    """False for a function of the whole array, such as a cumulative sum, which has no value on one row alone."""
    with suppress(TsaiKuoError):
        fields, _ = call_on_arrays(function, interface, np.array([row]), "") or ([], False)
        return _agree([np.ma.filled(field, 0).tolist()[0] for field in fields], found)
    return False


class _Number(int):
    """An int whose comparisons give a `_Flag`."""


class _Flag(_Number):
    """A bool that `~` negates."""

    def __invert__(self) -> "_Flag":
        return _Flag(not self)


def _lifted(name: str, gives_flag: Callable[[Any, Any], bool]) -> Callable[..., Any]:
    def method(self: int, *others: Any) -> Any:
        result = getattr(int, name)(self, *others)
        return (_Flag if gives_flag(self, (*others, 0)[0]) else _Number)(result) if isinstance(result, int) else result

    return method


for _name in ("eq", "ne", "lt", "le", "gt", "ge"):
    setattr(_Number, f"__{_name}__", _lifted(f"__{_name}__", lambda a, b: True))
for _name in ("add", "sub", "mul", "floordiv", "mod", "pow", "lshift", "rshift", "and", "or", "xor"):
    for _method in (f"__{_name}__", f"__r{_name}__"):
        _keeps = _name in ("and", "or", "xor")
        setattr(
            _Number,
            _method,
            _lifted(_method, lambda a, b, keeps=_keeps: keeps and isinstance(a, _Flag) and isinstance(b, _Flag | bool)),  # type: ignore[misc]
        )
for _name in ("neg", "abs", "invert"):
    setattr(_Number, f"__{_name}__", _lifted(f"__{_name}__", lambda a, b: False))


def _with_logical_not(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_with_logical_not, value))
    return _Number(operator.index(value)) if type(value) is int else value
