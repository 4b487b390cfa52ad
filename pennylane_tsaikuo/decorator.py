"""`tsaikuo_oracle`: from a function, a table or a network to an `Oracle`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any, overload

from .errors import TsaiKuoError, brief, one_of
from .limits import MAX_EXAMPLES
from .logic.network import Network
from .logic.table import TruthTable, real_values, table_of_values
from .options import Preserve, check_flag, checked_options
from .oracle import Oracle, route_of
from .routes.choosing import route_of_function, route_of_reals, route_of_values
from .routes.traced import Traced
from .values.interface import RETURNS, Interface
from .values.registers import Register
from .values.results import OutBits
from .values.signature import Bits, function_name, inverse_by_position, parameters_of

_MISSING: Any = object()


@overload
def tsaikuo_oracle(source: Any, **options: Any) -> Oracle: ...
@overload
def tsaikuo_oracle(**options: Any) -> Callable[[Any], Oracle]: ...
def tsaikuo_oracle(  # type: ignore[misc]
    source: Any = _MISSING,
    *,
    bits: Bits = 1,
    domain: Any = None,
    shape: Mapping[str, Any] | None = None,
    returns: str = "unsigned",
    out_bits: OutBits = None,
    vectorized: bool = False,
    examples: Iterable[Any] | None = None,
    preserve: Preserve = "all",
    inverse: Callable[..., Any] | None = None,
    xor: bool | None = None,
    method: str = "auto",
    objective: str = "cnots",
    effort: int = 1,
    seed: int = 0,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Oracle | Callable[[Any], Oracle]:
    """Turns a function into a quantum oracle on the fewest wires. Use it bare, with options, or as a call.

    Up to 26 input bits, the function is called at once on every input. Past that it is traced, and never
    tabulated. The circuit is found on first use.
    Arguments lie on the wires left to right, each with its top bit first; outputs likewise.

    Args:
        source: A callable that returns a bool, an int, a tuple of those or `DONT_CARE`; or a `TruthTable`
            or a `Network`; or a list, array or bit string of values.
        bits: The width of every parameter, or {name: width}, where the others are 1.
        domain: In place of `bits`, the values of every parameter, or {name: values}.
        shape: {name: length} or {name: (rows, columns)}, for an argument that is a list, or for `*args`.
        returns: "unsigned"; "signed", in two's complement; or "real", for `phase(angle)` and `observable`.
        out_bits: The width of the result, or a tuple of widths. By default the least that fits.
        vectorized: Call the function on int64 arrays instead of row by row.
        examples: Tuples of arguments that you know, such as a solution. Every link is checked on them and on their
            neighbours. They never change the circuit.
        preserve: The inputs that must survive: "all", the number of leading bits, or parameter names.
        inverse: For a function in place. It has the same parameters; given the preserved arguments, and the results
            in the places of the others, it returns those others. It is checked.
        xor: True for |x, y> -> |x, y ^ f(x)> on every y, the default if all inputs are preserved. False
            for a circuit that is right only where the added wires start at 0.
        method: "auto" for the cheapest of all methods, "trace" for no table, "tsai-kuo" for the paper's
            circuit, or another name.
        objective: What to minimise: "cnots", "gates" or "toffolis" in a table's search. With "depth", each target gets
            the shallowest circuit on the budget.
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

    # A Dask client takes equal calls for one, whose result it then forgets.
    executor = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor  # type: ignore[union-attr]
    one_of(returns, "returns", RETURNS)
    examples = list(islice(examples, MAX_EXAMPLES + 1)) if isinstance(examples, Iterator) else examples
    describes = not (isinstance(bits, int) and bits == 1) or domain is not None or shape is not None

    def make(source: Any) -> Oracle:
        if inverse is not None and not (
            callable(inverse) and callable(source) and (describes or not isinstance(source, Oracle))
        ):
            raise TsaiKuoError(
                f"inverse={brief(inverse)} is not usable. Give a function, where a function is decorated."
            )
        if isinstance(source, Oracle) and not describes and out_bits is None and returns == "unsigned":
            return _with_other_options(source)
        if callable(source):
            parameters, by_position = parameters_of(source, bits, domain, shape)
            interface, on_arrays = Interface(parameters, returns), bool(check_flag(vectorized, "vectorized"))
            options, name = options_for(interface.registers), function_name(source)
            rows = interface.rows_of(examples)
            back = inverse and inverse_by_position(inverse, parameters, bits, domain, shape)
            route = route_of_function(
                by_position, name, interface, options, out_bits, on_arrays, rows, executor, progress, back
            )
            return Oracle(route, source)
        if isinstance(source, int | None):
            raise TsaiKuoError(f"{brief(source)} is neither a function nor a table. Name the options, as in bits=4.")
        if domain is not None or shape is not None:
            raise TsaiKuoError(
                "domain and shape describe a function's parameters. For a table, write `lambda x: TABLE[x]`."
            )
        if returns == "real":
            values = real_values(source)
            interface = Interface.of_bits((Register("x", len(values).bit_length() - 1),), returns)
            interface.rows_of(examples)
            return Oracle(route_of_reals(values, interface, options_for(interface.registers), progress))
        given = _as_table(source, bits, out_bits, returns == "signed")
        interface = Interface.of_bits(given.inputs, returns)
        return Oracle(
            route_of_values(
                given, interface, options_for(given.inputs), interface.rows_of(examples), executor, progress
            )
        )

    def _with_other_options(oracle: Oracle) -> Oracle:
        route = route_of(oracle)
        given, options = route.source, options_for(route.interface.registers)
        if isinstance(given, TruthTable) and isinstance(network := route.network(), Network):  # type: ignore[attr-defined]
            given = replace(given, _network=network)
        rows = route.interface.rows_of(examples)
        if rows and isinstance(route, Traced) and oracle._function is not None:
            raise TsaiKuoError(
                f"{oracle.__name__} has already been traced, so its examples could not be compared with Python. "
                "Give examples= where the function itself is decorated."
            )
        made = route_of_values(given, route.interface, options, rows, executor, progress, route.first_check)
        if isinstance(made, Traced) and isinstance(route, Traced):
            made.values = route.values
        return Oracle(made)

    return make if source is _MISSING else make(source)


def _as_table(source: Any, bits: Bits, out_bits: OutBits, signed: bool) -> TruthTable | Network:
    table = source if isinstance(source, TruthTable | Network) else table_of_values(source, out_bits, None, signed)
    if isinstance(bits, Mapping) or bits not in (1, table.num_inputs):
        raise TsaiKuoError(f"bits={brief(bits)} is for functions; this table has {table.num_inputs} inputs. Drop it.")
    widths = tuple(register.width for register in table.outputs)
    if table is source and out_bits not in (None, table.num_outputs, widths):
        raise TsaiKuoError(
            f"out_bits={brief(out_bits)}, but this table has {table.num_outputs} outputs. "
            "Drop it, or give it to TruthTable.from_values."
        )
    return table
