"""The truth table that every source of a function becomes."""

import operator
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice
from typing import Any

import numpy as np

from ..bits.columns import Array, all_rows, pack, unpack_bits
from ..errors import TsaiKuoError, brief, whole_number
from ..limits import MAX_INPUTS, check_table_size
from ..values.registers import Register, Registers, from_bits, total_width
from ..values.results import BLOCK_ROWS, DONT_CARE, OutBits, Results, checked_real
from .network import Network, all_columns


@dataclass(frozen=True, repr=False)
class TruthTable:
    """A function from `num_inputs` bits to `num_outputs` bits; `table[x]` is its value on row x.

    Row x is the arguments joined left to right, each with its top bit first. A don't-care bit reads 0.
    Make one with `from_values`, `from_marked`, `from_expression`, `read_pla` or `read_dimacs`.
    Tables are equal when their values and don't-cares are, whatever their names.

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
    _network: Network | None = field(compare=False, default=None)
    """The cubes, clauses or formula that it came from, for a circuit on work wires."""

    @classmethod
    def from_values(cls, values: Iterable[Any], out_bits: OutBits = None, fill: Any = None) -> "TruthTable":
        """The table that lists f(0), f(1), ...: a list, an array, or a string of 0, 1 and - (don't care).

        With `fill`, a value or `DONT_CARE`, it may also be a dict, or a list of any length. In a string such as
        "0xE8", row r is bit r.

        >>> list(TruthTable.from_values("0001 0111")), list(TruthTable.from_values({2: 7}, fill=1))
        ([0, 0, 0, 1, 0, 1, 1, 1], [1, 1, 7, 1])
        """
        return table_of_values(values, out_bits, fill, signed=False)

    @classmethod
    def from_marked(cls, states: Iterable[int | str], bits: int | None = None) -> "TruthTable":
        """The table that is True on these inputs, given as ints or bit strings. `bits` defaults to the least.

        >>> list(TruthTable.from_marked(["01", "10"]))
        [0, 1, 1, 0]
        """
        if isinstance(states, str | Mapping) or not isinstance(states, Iterable):
            raise TsaiKuoError(f"{brief(states)} is not a list of states. Give one such as [3, 5] or ['011', '101'].")
        rows, width = _rows(list(states), bits)
        marks = np.zeros(1 << width, np.uint8)
        marks[rows] = 1
        return cls(width, (pack(marks),), (0,), (Register("x", width),), (Register("f", 1),), booleans=(0,))

    @classmethod
    def from_expression(cls, text: str, variables: Sequence[str] | str | None = None) -> "TruthTable":
        """The table of a formula in `& | ^ ~`, `and or not`, brackets, 0, 1, True and False.

        The variables take wires in sorted order, numbers by value (x2 before x10), unless `variables`
        gives the order. Precedence is Python's. The text is parsed, never executed.

        >>> list(TruthTable.from_expression("b & ~a"))
        [0, 1, 0, 0]
        """
        network = Network.from_expression(text, variables)
        check_table_size(network.num_inputs, 1, "The expression", "Use Network.from_expression")
        return table_of_network(network)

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


def table_of_values(values: Any, out_bits: OutBits, fill: Any, signed: bool) -> TruthTable:
    """`TruthTable.from_values`, for results of either kind."""
    rows = _from_mapping(values, fill) if isinstance(values, Mapping) else _listed(values)
    num_inputs = max(len(rows) - 1, 1).bit_length()
    check_table_size(num_inputs, 1, "The table")
    if len(rows) < 1 << num_inputs:
        if fill is None:
            raise TsaiKuoError(
                f"The table has {len(rows)} rows, which is not a power of two from 2 up. Pad it to {1 << num_inputs} "
                "rows with TruthTable.from_values(values, fill=0), or fill=DONT_CARE if any value will do."
            )
        given = (
            [_CHARACTERS.get(c, c) for c in rows] if isinstance(rows, str) else getattr(rows, "tolist", lambda: rows)()
        )
        rows = [*given, *[_filling(fill, given)] * ((1 << num_inputs) - len(rows))]
    results = Results(num_inputs, out_bits, lambda row: f"Row {row} of the table is", signed)
    for start in range(0, len(rows), BLOCK_ROWS):
        block = rows[start : start + BLOCK_ROWS]
        if isinstance(block, np.ndarray) and block.dtype != object:
            results.add_fields(list(block.T) if block.ndim == 2 else [block], block.ndim == 2, len(block))
        else:
            results.add_rows([_CHARACTERS.get(c, c) for c in block] if isinstance(block, str) else list(block))
    return table_of_results(results, (Register("x", num_inputs),), "oracle")


def real_values(values: Any) -> Array:
    """A list of real costs as an array."""
    rows = _listed(list(values) if isinstance(values, TruthTable) else values)
    check_table_size((len(rows) - 1).bit_length(), 1, "The table")
    if len(rows) < 2 or len(rows) & len(rows) - 1:
        raise TsaiKuoError(f"The table has {len(rows)} rows, which is not a power of two from 2 up. Pad it with 0.")
    return np.array(
        [checked_real(value, partial("Row {} of the table is".format, row)) for row, value in enumerate(rows)]
    )


def _filling(fill: Any, given: Iterable[Any]) -> Any:
    """One number fills each member of a tuple."""
    first = next((row for row in given if row is not DONT_CARE), None)
    return (fill,) * len(first) if isinstance(first, tuple | list) and isinstance(fill, int) else fill


def _rows(states: list[Any], bits: int | None) -> tuple[list[int], int]:
    """The row of each int or bit string, and the width that holds them."""
    texts = [state for state in states if isinstance(state, str)]
    widths = {len(text) for text in texts} | ({whole_number(bits, "bits", 1)} if bits is not None else set())
    if len(widths) > 1 or not all(re.fullmatch("[01]+", text) for text in texts):
        raise TsaiKuoError(f"The states {brief(texts)} are not usable. Give strings of 0 and 1, all of one length.")
    rows = [int(state, 2) if isinstance(state, str) else whole_number(state, "A state") for state in states]
    if not rows and not widths:
        raise TsaiKuoError("There is no state to show the width. Give bits=, or at least one state.")
    least = max([1, *rows]).bit_length()
    width = widths.pop() if widths else least
    if least > width:
        raise TsaiKuoError(f"The state {brief(max(rows))} does not fit in {width} bits. Give bits={least} or more.")
    check_table_size(width, 1, "The table", "Write a function such as `lambda x: x in STATES`, with bits=")
    return rows, width


def _from_mapping(values: Mapping[Any, Any], fill: Any) -> list[Any]:
    if fill is None:
        raise TsaiKuoError(
            f"{brief(values)} is a dict. Say what the other rows hold, with TruthTable.from_values(values, fill=0) or "
            "fill=DONT_CARE; or list f(0), f(1), ... in order."
        )
    keys, width = _rows(list(values), None)
    if len(set(keys)) < len(keys):
        raise TsaiKuoError(f"{brief(values)} gives a row twice, as an int and as a bit string. Keep one.")
    rows = [_filling(fill, values.values())] * (1 << width)
    for key, value in zip(keys, values.values()):
        rows[key] = value
    return rows


def _listed(values: Any) -> Any:
    if isinstance(values, str):
        text = "".join(values.replace("_", " ").split())
        if re.fullmatch("0[xX][0-9a-fA-F]+", text):
            return f"{int(text, 16):0{4 * len(text) - 8}b}"[::-1]
        if re.search(r"[&|^~()]|[A-Za-z]\w*\s|^[A-Za-z]", values):
            raise TsaiKuoError(
                f"{brief(values)} is not a string of 0, 1 and -. For a formula, use TruthTable.from_expression."
            )
        return text
    if isinstance(values, np.ndarray) and values.ndim == 1:
        return values
    if isinstance(values, np.ndarray) and values.ndim == 2 and values.size and values.dtype != object:
        return values
    if isinstance(values, Set | np.ndarray | bytes) or not isinstance(values, Iterable):
        raise TsaiKuoError(
            f"{brief(values)} is not a table. List f(0), f(1), ... in order, or use TruthTable.from_marked for the "
            "inputs that give True."
        )
    return values if isinstance(values, list | tuple | range) else list(islice(values, 2**MAX_INPUTS + 1))


def table_of_results(results: Results, inputs: Registers, name: str) -> TruthTable:
    """The table of a finished collection of results."""
    columns, blanks, widths = results.finish()
    is_tuple = bool(results.is_tuple)
    outputs = tuple(Register(f"f{index}" if is_tuple else "f", width) for index, width in enumerate(widths))
    return TruthTable(
        total_width(inputs), tuple(columns), tuple(blanks), inputs, outputs, name, is_tuple, results.booleans
    )


def table_of_network(network: Network) -> TruthTable:
    """The table of a network of few inputs, which it remembers."""
    columns = tuple(all_columns(network.nodes, network.num_inputs, network.results))
    described = network.inputs, network.outputs, network.name, network.returns_tuple, network.booleans
    return TruthTable(network.num_inputs, columns, (0,) * len(columns), *described, network)


def cares(table: TruthTable) -> list[int]:
    """For each output, the column of the rows on which it is specified."""
    everything = all_rows(table.num_inputs)
    return [everything ^ blank if blank else everything for blank in table.blanks]


def without_blanks(table: TruthTable) -> TruthTable:
    """The table with every don't-care bit fixed at the 0 that it reads."""
    return replace(table, blanks=(0,) * table.num_outputs)
