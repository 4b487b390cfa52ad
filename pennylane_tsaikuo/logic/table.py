"""The truth table that every source of a function becomes."""

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from ..errors import TsaiKuoError, brief
from ..limits import MAX_INPUTS, check_table_size
from .columns import Array, all_rows, unpack_bits
from .expression import evaluate_expression
from .registers import Register, Registers, from_bits, split, total_width
from .results import BLOCK_ROWS, DONT_CARE, OutBits, Results


@dataclass(frozen=True, repr=False)
class TruthTable:
    """A function from `num_inputs` bits to `num_outputs` bits; `table[x]` is its value on row x.

    Row x is the arguments joined left to right, each with its top bit first. A don't-care bit reads 0.
    Make one with `from_values`, `from_expression`, `read_pla` or `read_dimacs`. Tables are equal when
    their values and don't-cares are, whatever their names.

    >>> table = TruthTable.from_values([0, 1, 1, 2])
    >>> table.num_inputs, table.num_outputs, table[3]
    (2, 2, 2)
    """

    num_inputs: int
    columns: tuple[int, ...]
    blanks: tuple[int, ...]
    inputs: Registers = field(compare=False)
    outputs: Registers = field(compare=False)
    name: str = field(compare=False, default="oracle")
    returns_tuple: bool = field(compare=False, default=False)
    booleans: tuple[int, ...] = field(compare=False, default=())

    @classmethod
    def from_values(cls, values: Iterable[Any], out_bits: OutBits = None) -> "TruthTable":
        """The table that lists f(0), f(1), ...: a list, an array, or a string of 0, 1 and - (don't care).

        >>> list(TruthTable.from_values("0001 0111"))
        [0, 0, 0, 1, 0, 1, 1, 1]
        """
        rows = _listed(values)
        num_inputs = (len(rows) - 1).bit_length()
        check_table_size(num_inputs, 1, "The table")
        if len(rows) < 2 or len(rows) != 1 << num_inputs:
            raise TsaiKuoError(
                f"The table has {len(rows)} rows, which is not a power of two from 2 up. "
                f"Pad it to {max(2, 1 << num_inputs)} rows, with DONT_CARE if any value will do."
            )
        results = Results(num_inputs, out_bits, lambda row: f"Row {row} of the table is")
        for start in range(0, len(rows), BLOCK_ROWS):
            block = rows[start : start + BLOCK_ROWS]
            if isinstance(block, np.ndarray) and block.dtype != object:
                fields = list(block.T) if block.ndim == 2 else [block]
                results.add_fields(fields, block.ndim == 2, len(block))
            else:
                results.add_rows([_CHARACTERS.get(c, c) for c in block] if isinstance(block, str) else list(block))
        return table_of_results(results, (Register("x", num_inputs),), "oracle")

    @classmethod
    def from_expression(cls, text: str, variables: Sequence[str] | str | None = None) -> "TruthTable":
        """The table of a formula in `& | ^ ~`, `and or not`, brackets, 0, 1, True and False.

        The variables take wires in sorted order, numbers by value (x2 before x10), unless `variables`
        gives the order. Precedence is Python's. The text is parsed, never executed.

        >>> list(TruthTable.from_expression("b & ~a"))
        [0, 1, 0, 0]
        """
        names, column = evaluate_expression(text, variables)
        inputs = tuple(Register(name, 1) for name in names)
        return cls(len(names), (column,), (0,), inputs, (Register("f", 1),), "expression")

    @property
    def num_outputs(self) -> int:
        """The width of a value."""
        return len(self.columns)

    def __len__(self) -> int:
        return 1 << self.num_inputs

    def __getitem__(self, row: int) -> int:
        if not -len(self) <= operator.index(row) < len(self):
            raise IndexError(f"Row {row} is outside the table. Use 0 to {len(self) - 1}.")
        byte, bit = divmod(operator.index(row) % len(self), 8)
        return from_bits([packed[byte] >> bit & 1 for packed in self._bytes])

    def __iter__(self) -> Iterator[int]:
        return iter(self.__array__().tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(unpack_bits(self.columns[::-1], len(self)), dtype)

    def __repr__(self) -> str:
        blanks = sum(blank.bit_count() for blank in self.blanks)
        extra = f", {blanks} don't-care bits" if blanks else ""
        return f"<TruthTable {self.name!r}: {self.num_inputs} inputs, {self.num_outputs} outputs{extra}>"

    @cached_property
    def _bytes(self) -> list[bytes]:
        # An int has no random access, and a shift for each row would make a loop over rows quadratic.
        return [column.to_bytes((len(self) + 7) // 8, "little") for column in self.columns]

    @cached_property
    def _blank_bits(self) -> "TruthTable":
        return replace(self, columns=self.blanks)


_CHARACTERS = {"0": 0, "1": 1, "-": DONT_CARE}


def _listed(values: Any) -> Any:
    if isinstance(values, str):
        return "".join(values.replace("_", " ").split())
    if isinstance(values, np.ndarray) and values.ndim == 1:
        return values
    if isinstance(values, np.ndarray) and values.ndim == 2 and values.size and values.dtype != object:
        return values
    if isinstance(values, Mapping | Set | np.ndarray | bytes) or not isinstance(values, Iterable):
        raise TsaiKuoError(f"{brief(values)} is not a table. List f(0), f(1), ... in order.")
    return values if isinstance(values, list | tuple | range) else list(islice(values, 2**MAX_INPUTS + 1))


def table_of_results(results: Results, inputs: Registers, name: str) -> TruthTable:
    """The table of a finished collection of results."""
    columns, blanks, widths = results.finish()
    is_tuple = bool(results.is_tuple)
    outputs = tuple(Register(f"f{index}" if is_tuple else "f", width) for index, width in enumerate(widths))
    return TruthTable(
        total_width(inputs), tuple(columns), tuple(blanks), inputs, outputs, name, is_tuple, results.booleans
    )


def shaped(table: TruthTable, value: int) -> Any:
    """A row's value in the shape that the function returns: an int, or a tuple of them."""
    return split(value, table.outputs) if table.returns_tuple else value


def result_on(table: TruthTable, row: int) -> Any:
    """What the function returned on a row: its ints, bools and DONT_CAREs."""
    values = split(table[row], table.outputs)
    results: list[Any] = [
        bool(value) if index in table.booleans and value < 2 else value for index, value in enumerate(values)
    ]
    if any(table.blanks):
        blanks = split(table._blank_bits[row], table.outputs)
        if all(blanks):
            return DONT_CARE
        results = [DONT_CARE if blank else result for result, blank in zip(results, blanks)]
    return tuple(results) if table.returns_tuple else results[0]


def check_boolean(table: TruthTable) -> None:
    """Refuses a function that cannot mark states."""
    if table.num_outputs > 1:
        raise TsaiKuoError(
            f"{table.name} has {table.num_outputs} output bits, and marking states needs one. Return a bool, "
            "or give phase() an angle."
        )


def cares(table: TruthTable) -> list[int]:
    """For each output, the column of the rows on which it is specified."""
    everything = all_rows(table.num_inputs)
    return [everything ^ blank if blank else everything for blank in table.blanks]


def without_blanks(table: TruthTable) -> TruthTable:
    """The table with every don't-care bit fixed at the 0 that it reads."""
    return replace(table, blanks=(0,) * table.num_outputs)
