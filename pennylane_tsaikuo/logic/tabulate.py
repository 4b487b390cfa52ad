"""Turns a callable into a table by calling it on every input."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, product, starmap
from typing import Any

import numpy as np

from ..errors import TsaiKuoError, brief, whole_number
from ..limits import check_table_size
from ..progress import progress_bar
from .registers import Register, Registers, describe_row, split, total_width
from .results import BLOCK_ROWS, DONT_CARE, OutBits, Results
from .table import TruthTable, table_of_results

Bits = int | Mapping[str, int]
Function = Callable[..., Any]


def function_name(function: Any) -> str:
    """The name to show, seeing through `functools.partial`."""
    while not hasattr(function, "__name__") and hasattr(function, "func"):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def input_registers(function: Function, bits: Bits) -> tuple[Registers, Function]:
    """The function's inputs, and the function as one that takes exactly those by position.

    A parameter with a default keeps it, and is no input, unless `bits` names it.
    """
    name = function_name(function)
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError) as error:
        raise TsaiKuoError(f"{name} has no readable signature. Wrap it: lambda x: {name}(x).") from error
    widths = bits if isinstance(bits, Mapping) else {}
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    if unknown := [key for key in widths if key not in [p.name for p in named]]:
        raise TsaiKuoError(f"bits names {unknown}, which {name} does not take. Use {[p.name for p in named]}.")
    inputs = [p for p in named if p.default is p.empty or p.name in widths]
    if not inputs:
        raise TsaiKuoError(
            f"{name} has no input. Give it named parameters (*args has no width); "
            "one with a default is an input only if named in bits={...}."
        )
    usual = 1 if isinstance(bits, Mapping) else bits
    registers = tuple(
        Register(p.name, whole_number(widths.get(p.name, usual), f"bits for {p.name}", 1)) for p in inputs
    )
    check_table_size(total_width(registers), 1, name)
    if inputs == named[: len(inputs)] and inputs[-1].kind != inspect.Parameter.KEYWORD_ONLY:
        return registers, function

    def by_position(*values: Any) -> Any:
        given = {register.name: value for register, value in zip(registers, values)}
        leading = [given.pop(p.name, p.default) for p in named if p.kind == p.POSITIONAL_ONLY]
        return function(*leading, **given)

    return registers, by_position


def tabulate(
    function: Function, inputs: Registers, name: str, out_bits: OutBits, vectorized: bool, progress: bool | None
) -> TruthTable:
    """Calls `function` on all 2^m inputs, a block of rows at a time."""

    def call_text(row: int) -> str:
        return f"{name}({describe_row(row, inputs)})"

    rows = 1 << total_width(inputs)
    count = min(rows, BLOCK_ROWS)
    results = Results(total_width(inputs), out_bits, lambda row: f"{call_text(row)} returned")
    with progress_bar(f"Tabulating {name}", rows, progress) as advance:
        for start in range(0, rows, count):
            if vectorized:
                _call_on_arrays(function, split(np.arange(start, start + count), inputs), name, results)
                advance(count)
                continue
            values: list[Any] = []
            calls = _calls(function, inputs, start, count)
            try:
                # Steps that double keep the bar moving for a slow function, and cost a fast one nothing.
                while len(values) < count:
                    done = len(values)
                    step = min(max(done, 8), 4096)
                    values.extend(islice(calls, step))
                    if len(values) < done + step and len(values) < count:
                        raise StopIteration
                    advance(len(values) - done)
            except Exception as error:
                raise TsaiKuoError(
                    f"{call_text(start + len(values))} raised {error!r}. It is called on every input: "
                    "handle this one, or return DONT_CARE for it."
                ) from error
            results.add_rows(values)
    return table_of_results(results, inputs, name)


def _calls(function: Function, inputs: Registers, start: int, count: int) -> Iterator[Any]:
    """The results on an aligned block of rows, from a loop that runs in C."""
    first, last = split(start, inputs), split(start + count - 1, inputs)
    ranges = [range(low, high + 1) for low, high in zip(first, last)]
    return map(function, ranges[0]) if len(ranges) == 1 else starmap(function, product(*ranges))


def _call_on_arrays(function: Function, arguments: tuple[Any, ...], name: str, results: Results) -> None:
    count = len(arguments[0])
    try:
        returned = function(*arguments)
    except Exception as error:
        raise TsaiKuoError(
            f"{name} raised {error!r} on arrays of inputs. With vectorized=True, write & | and np.where "
            "for and, or and if; or drop vectorized=True to see which input fails."
        ) from error
    if returned is DONT_CARE:
        results.add_rows([DONT_CARE] * count)
        return
    is_tuple = isinstance(returned, tuple) and len(returned) > 0
    fields = []
    for member in returned if is_tuple else [returned]:
        values = np.asanyarray(member)
        if values.shape not in ((), (count,)):
            raise TsaiKuoError(
                f"{name} returned {brief(member)} of shape {values.shape} for {count} inputs. "
                "Return one value for each input, or a tuple of such arrays."
            )
        fields.append(values if values.ndim else np.broadcast_to(values, count))
    results.add_fields(fields, is_tuple, count)
