"""Checks what a function returns, a block of rows at a time, and packs it into columns."""

import enum
import math
import numbers
from array import array
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..bits.columns import Array
from ..errors import TsaiKuoError, brief, whole_number
from ..limits import check_table_size

BLOCK_ROWS = 1 << 16
_TAKEN_FOR_A_LIST = ("not iterable", "not subscriptable", "has no len", "non-iterable", "must support iteration")

OutBits = int | Sequence[int] | None


class _DontCare(enum.Enum):
    DONT_CARE = "DONT_CARE"

    def __repr__(self) -> str:
        return "DONT_CARE"

    def __bool__(self) -> bool:
        raise TsaiKuoError("DONT_CARE is neither true nor false. Return it as it is, or test it with `is`.")


DONT_CARE = _DontCare.DONT_CARE
"""Return this, alone or in a tuple, where any value will do."""


class _Field:
    """The packed bits of one result, which widens as larger values arrive."""

    def __init__(self, width: int | None) -> None:
        self.fixed_width = width
        self.planes = [bytearray() for _ in range(width or 1)]
        self.blanks = bytearray()

    def extend(self, values: Array, blanks: Array, width: int) -> None:
        self.planes += [bytearray(len(self.blanks)) for _ in range(width - len(self.planes))]
        self.blanks += np.packbits(blanks, bitorder="little").tobytes()
        for bit, plane in enumerate(self.planes):
            ones = (values >> bit & 1).astype(np.uint8) if bit < width else np.zeros(len(values), np.uint8)
            plane += np.packbits(ones, bitorder="little").tobytes()


class Results:
    """Collects all rows in order. `where(row)` opens the message about a bad one.

    A signed value v is held as 2v, or 2 * ~v + 1 if it is negative, which widens as an unsigned one does.
    """

    def __init__(self, num_inputs: int, out_bits: OutBits, where: Callable[[int], str], signed: bool = False) -> None:
        self._num_inputs, self._where, self._signed = num_inputs, where, signed
        self._rows = 0
        self._fields: list[_Field] = []
        self._each_width: int | None = None
        self._has_bytes = False
        self.is_tuple: bool | None = None
        self.booleans: tuple[int, ...] = ()
        if isinstance(out_bits, tuple | list):
            widths = [whole_number(width, "A width in out_bits", 1) for width in out_bits or [0]]
            check_table_size(num_inputs, sum(widths), "The result")
            self._fields = [_Field(width) for width in widths]
        elif out_bits is not None:
            self._each_width = whole_number(out_bits, "out_bits", 1)
            check_table_size(num_inputs, self._each_width, "The result")

    def add_rows(self, rows: Sequence[Any]) -> None:
        """Takes one result for each row."""
        first = next((row for row in rows if row is not DONT_CARE), DONT_CARE)
        if first is DONT_CARE:
            self._add_blank_rows(len(rows))
        elif isinstance(first := as_tuple(first), tuple) and first:
            check_table_size(self._num_inputs, len(first), "The result")
            blank = (DONT_CARE,) * len(first)
            self._has_bytes |= not {bytes, bytearray}.isdisjoint(map(type, rows))
            rows = [row if type(row) is tuple else blank if row is DONT_CARE else as_tuple(row) for row in rows]
            for offset, row in enumerate(rows):
                if not isinstance(row, tuple) or len(row) != len(first):
                    raise self._refusal(offset, row, f"Return a tuple of {len(first)} values on every input.")
            self.add_fields(list(zip(*rows)), True, len(rows))
        else:
            self.add_fields([rows], False, len(rows))

    def add_fields(self, fields: Sequence[Any], is_tuple: bool, count: int) -> None:
        """Takes one sequence or array of `count` values for each member of the result."""
        checked = [self._check_values(values) for values in fields]
        if self.is_tuple is None:
            self._start(len(fields), is_tuple)
            firsts = [next((value for value in values if value is not DONT_CARE), None) for values in fields]
            self.booleans = tuple(index for index, first in enumerate(firsts) if isinstance(first, bool | np.bool_))
        if is_tuple != self.is_tuple or len(fields) != len(self._fields):
            raise TsaiKuoError(
                f"{self._where(self._rows)} {len(fields)} values where {len(self._fields)} were expected. "
                "Return the same shape on every input, with one width in out_bits for each value."
            )
        widths = [self._check_width(values, field) for (values, _), field in zip(checked, self._fields)]
        if self._has_bytes:
            widths = [field.fixed_width or max(width, 8 + self._signed) for width, field in zip(widths, self._fields)]
        total = sum(max(width, len(field.planes)) for width, field in zip(widths, self._fields))
        check_table_size(self._num_inputs, total, "The result")
        for (values, blanks), field, width in zip(checked, self._fields, widths):
            field.extend(values, blanks, width)
        self._rows += count

    def finish(self) -> tuple[list[int], list[int], list[int]]:
        """The columns and their don't-care rows, first output first, and each result's width."""
        if self.is_tuple is None:
            self._start(len(self._fields) or 1, len(self._fields) > 1)
        columns: list[Any] = []
        blanks = []
        for field in self._fields:
            planes = [int.from_bytes(plane, "little") for plane in field.planes]
            columns += reversed([plane ^ planes[0] for plane in planes[1:]] + planes[:1] if self._signed else planes)
            blanks += [int.from_bytes(field.blanks, "little")] * len(field.planes)
        return columns, blanks, [len(field.planes) for field in self._fields]

    def _start(self, count: int, is_tuple: bool) -> None:
        fixed_widths(self._each_width, count, is_tuple, self._where(self._rows))
        self.is_tuple = is_tuple
        self._fields = self._fields or [_Field(self._each_width) for _ in range(count)]
        # Rows seen so far were all DONT_CARE, which shows no shape.
        skipped, self._rows = self._rows, 0
        if skipped:
            self._add_blank_rows(skipped)

    def _add_blank_rows(self, count: int) -> None:
        if self.is_tuple is not None:
            for field in self._fields:
                field.extend(np.zeros(count, np.uint8), np.ones(count, bool), 0)
        self._rows += count

    def _check_values(self, values: Any) -> tuple[Array, Array]:
        blanks = np.zeros(len(values), bool)
        if isinstance(values, np.ma.MaskedArray):
            blanks, values = np.ma.getmaskarray(values), values.filled(0)
        if isinstance(values, np.ndarray) and values.dtype.kind not in "biu":
            values = values.tolist()
        packed = None if self._signed else values if isinstance(values, np.ndarray) else _as_numbers(values)
        if packed is None:
            blanks = blanks | np.array([value is DONT_CARE for value in values])
            plain = [self._check_value(offset, value) for offset, value in enumerate(values)]
            packed = np.array(plain, dtype=np.int64 if max(plain) < 2**63 else object)
        elif packed.dtype.kind == "i" and packed.min() < 0:
            offset = int(np.argmax(packed < 0))
            self._check_value(offset, int(packed[offset]))
        return packed.view(np.uint8) if packed.dtype == bool else packed, blanks

    def _check_value(self, offset: int, value: Any) -> int:
        if value is DONT_CARE:
            return 0
        number = _checked_integer(value, self._signed, lambda: self._where(self._rows + offset))
        return (2 * number if number >= 0 else 2 * ~number + 1) if self._signed else number

    def _check_width(self, values: Array, field: _Field) -> int:
        width = int(values.max()).bit_length()
        if field.fixed_width is not None and width > field.fixed_width:
            offset = int(np.argmax(values >> field.fixed_width != 0))
            held = int(values[offset])
            value = held >> 1 ^ -(held & 1) if self._signed else held
            raise _too_wide(self._where(self._rows + offset), value, field.fixed_width)
        return width

    def _refusal(self, offset: int, value: Any, remedy: str) -> TsaiKuoError:
        return TsaiKuoError(f"{self._where(self._rows + offset)} {brief(value)}. {remedy}")


def as_tuple(result: Any) -> Any:
    """A list, an array or bytes as a tuple, and anything else as it is."""
    if isinstance(result, np.ndarray) and result.ndim == 1:
        return tuple(result.tolist())
    return tuple(result) if isinstance(result, list | bytes | bytearray) else result


def fixed_widths(out_bits: OutBits, count: int, is_tuple: bool, where: str) -> list[int | None]:
    """The width that `out_bits` gives each of `count` results."""
    if isinstance(out_bits, tuple | list):
        if len(out_bits) != count:
            raise TsaiKuoError(f"{where} has {count} results, but out_bits={brief(out_bits)}. Give one width for each.")
        return [whole_number(width, "A width in out_bits", 1) for width in out_bits]
    if out_bits is not None and is_tuple and count > 1:
        raise TsaiKuoError(
            f"{where} a tuple of {count} values, but out_bits={out_bits} is one width. "
            f"Give one for each, such as out_bits={brief((out_bits,) * count)}."
        )
    return [None if out_bits is None else whole_number(out_bits, "out_bits", 1)] * count


def checked_result(result: Any, widths: Sequence[int | None], signed: bool, where: Callable[[], str]) -> Any:
    """One row's result as a list of ints and don't-cares, or `DONT_CARE`."""
    if result is DONT_CARE:
        return result
    members = as_tuple(result)
    members = members if isinstance(members, tuple) and members else (result,)
    values = [value if value is DONT_CARE else _checked_integer(value, signed, where) for value in members]
    for value, width in zip(values, widths):
        if width and value is not DONT_CARE and max(value, ~value).bit_length() + signed > width:
            raise _too_wide(where(), value, width)
    return values


def checked_real(result: Any, where: Callable[[], str]) -> float:
    """One row's result as a finite float. A don't-care reads 0."""
    value = result.item() if isinstance(result, np.ndarray) and result.ndim == 0 else result
    if isinstance(value, numbers.Real | np.bool_) and not (isinstance(value, int) and value >> 1023 not in (0, -1)):
        if math.isfinite(value):
            return float(value)
    elif value is DONT_CARE:
        return 0.0
    raise TsaiKuoError(f'{where()} {brief(result)}. With returns="real", return one finite number on every input.')


def _checked_integer(value: Any, signed: bool, where: Callable[[], str]) -> int:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, int | np.integer | np.bool_) and (signed or value >= 0):
        return int(value)
    if value is None:
        remedy = "Add the missing `return`, or return DONT_CARE."
    elif isinstance(value, int | np.integer):
        remedy = (
            'It is negative: give returns="signed", or reduce it with `% 2**n` or a mask such as `& 1`, '
            "and write `not a` for `~a`."
        )
    elif isinstance(value, float | np.floating):
        remedy = 'For a cost in a phase or an observable, give returns="real". Otherwise round it to an int.'
    else:
        remedy = "Use a bool, an int, DONT_CARE, or always a flat tuple of those."
        remedy += " For a text, return its bytes with `.encode()`." * isinstance(value, str)
    raise TsaiKuoError(f"{where()} {brief(value)}. {remedy}")


def _too_wide(where: str, value: int, width: int) -> TsaiKuoError:
    return TsaiKuoError(
        f"{where} {brief(value)}. It does not fit in out_bits={width}: "
        f"raise out_bits, or reduce it with `% 2**{width}`."
    )


def _as_numbers(values: Sequence[Any]) -> Array | None:
    """The usual results as an array, at C speed; None if any needs a closer look."""
    if isinstance(values[0], np.bool_):
        return np.array(values) if set(map(type, values)) <= {np.bool_, bool} else None
    try:
        return np.frombuffer(bytearray(values), np.uint8)
    except (TypeError, ValueError):
        pass
    try:
        return np.frombuffer(array("Q", values), np.uint64)
    except (TypeError, OverflowError):
        return None


def raised(call: str, error: BaseException) -> TsaiKuoError:
    """The error for a function that raises."""
    remedy = "It needs a result on every input: handle this one, or return DONT_CARE for it."
    if isinstance(error, TypeError) and any(sign in str(error) for sign in _TAKEN_FOR_A_LIST):
        remedy = "If an argument is meant to be a list, give its length: shape={name: length}."
    return TsaiKuoError(f"{call} raised {error!r}. {remedy}")
