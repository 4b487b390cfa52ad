"""`tsaikuo_oracle`: from a function or a table to an `Oracle`."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any, overload

from .errors import TsaiKuoError, brief
from .logic.results import OutBits
from .logic.table import TruthTable
from .logic.tabulate import Bits, function_name, input_registers, tabulate
from .options import Preserve, check_flag, checked_options
from .oracle import Oracle

_MISSING: Any = object()


@overload
def tsaikuo_oracle(source: Any, **options: Any) -> Oracle: ...
@overload
def tsaikuo_oracle(**options: Any) -> Callable[[Any], Oracle]: ...
def tsaikuo_oracle(  # type: ignore[misc]
    source: Any = _MISSING,
    *,
    bits: Bits = 1,
    out_bits: OutBits = None,
    vectorized: bool = False,
    preserve: Preserve = "all",
    xor: bool | None = None,
    method: str = "auto",
    objective: str = "cnots",
    effort: int = 1,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Oracle | Callable[[Any], Oracle]:
    """Turns a function into a quantum oracle on the fewest wires. Use it bare, with options, or as a call.

    The function is called at once on every input, with plain ints. The circuit is found on first use.
    Arguments lie on the wires left to right, each with its top bit first; outputs likewise.

    Args:
        source: A callable that returns a bool, a non-negative int, a tuple of those or `DONT_CARE`; or a
            `TruthTable`; or a list, array or bit string of values.
        bits: The width of every parameter, or {name: width}, where the others are 1.
        out_bits: The width of the result, or a tuple of widths. By default the least that fits.
        vectorized: Call the function on int64 arrays instead of row by row.
        preserve: The inputs that must survive: "all", the number of leading bits, or parameter names.
        xor: True for |x, y> -> |x, y ^ f(x)> on every y, the default if all inputs are preserved. False
            for a circuit that is right only where the added wires start at 0.
        method: "auto" for the cheapest of all methods, "tsai-kuo" for the paper's circuit, or another name.
        objective: What to minimise: "cnots", "gates" or "toffolis".
        effort: 0 is one fast pass; more searches longer, and is never worse.
        seed: The same arguments give the same circuit.
        executor: Any `concurrent.futures.Executor` to spread the search over.
        progress: Whether to show a bar. By default, on long work in a terminal or a notebook.

    >>> @tsaikuo_oracle(bits=2)
    ... def equal(a, b):
    ...     return a == b
    >>> equal.num_wires, equal(3, 3), equal.encode(3, 1).tolist()
    (5, True, [1, 1, 0, 1, 0])
    """
    progress = check_flag(None if isinstance(progress, str) and progress == "auto" else progress, "progress")
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TsaiKuoError(f"executor={brief(executor)} has no submit(). Give a concurrent.futures.Executor.")
    options_for = partial(
        checked_options, preserve=preserve, xor=xor, method=method, objective=objective, effort=effort, seed=seed
    )

    def make(source: Any) -> Oracle:
        if isinstance(source, Oracle) and bits == 1 and out_bits is None:
            source = source.table
        if not callable(source):
            table = _as_table(source, bits, out_bits)
            return Oracle(table, options_for(table.inputs), executor=executor, progress=progress)
        inputs, by_position = input_registers(source, bits)
        options = options_for(inputs)
        on_arrays = bool(check_flag(vectorized, "vectorized"))
        table = tabulate(by_position, inputs, function_name(source), out_bits, on_arrays, progress)
        return Oracle(table, options, source, executor, progress)

    return make if source is _MISSING else make(source)


def _as_table(source: Any, bits: Bits, out_bits: OutBits) -> TruthTable:
    if isinstance(source, int | None):
        raise TsaiKuoError(f"{brief(source)} is neither a function nor a table. Name the options, as in bits=4.")
    table = source if isinstance(source, TruthTable) else TruthTable.from_values(source, out_bits)
    if isinstance(bits, Mapping) or bits not in (1, table.num_inputs):
        raise TsaiKuoError(f"bits={brief(bits)} is for functions; this table has {table.num_inputs} inputs. Drop it.")
    widths = tuple(register.width for register in table.outputs)
    if table is source and out_bits not in (None, table.num_outputs, widths):
        raise TsaiKuoError(
            f"out_bits={brief(out_bits)}, but this table has {table.num_outputs} outputs. "
            "Drop it, or give it to TruthTable.from_values."
        )
    return table
