"""Which route a source takes."""

from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace

from ..bits.columns import Array
from ..checking.established import EVERY_INPUT, Check
from ..checking.python_to_network import traced_network
from ..errors import TsaiKuoError, warn
from ..limits import MAX_IN_PLACE_WIRES, MAX_INPUTS, MAX_NODES
from ..logic.builder import Builder
from ..logic.network import Network, network_of
from ..logic.nodes import FALSE, TRUE
from ..logic.polynomial import sparse, spectrum_of, spectrum_of_values
from ..logic.table import TruthTable, table_of_network
from ..options import Options
from ..tabulation.row_by_row import tabulate, tabulate_reals
from ..values.interface import Interface
from ..values.registers import total_width
from ..values.results import OutBits
from ..values.signature import Function
from .inverses import Inverse
from .route import Route
from .tabulated import Tabulated
from .traced import Traced

# A real cost that is no polynomial is tabulated up to this width, where it needs no work wire.
_MAX_TABULATED_COST = 16
# With an inverse, a function in place is traced past this width, where a table's permutation grows long.
_MAX_TABULATED_BIJECTION = 12


def route_of_function(
    function: Function,
    name: str,
    interface: Interface,
    options: Options,
    out_bits: OutBits,
    vectorized: bool,
    examples: Sequence[int],
    executor: Executor | None,
    progress: bool | None,
    back: Function | None = None,
) -> Route:
    """A table up to 26 bits, and otherwise a trace."""
    m = total_width(interface.registers)
    in_place = len(options.preserved) < m
    if interface.returns == "real" and (in_place or out_bits is not None):
        raise TsaiKuoError('With returns="real" the value is on no wires. Drop preserve and out_bits.')
    inverse = Inverse(back, interface, options.preserved, out_bits) if back else None
    out_bits = inverse.out_bits if inverse else out_bits

    def traced() -> Route:
        _check_method(name, m, options)
        network, check, doubts = traced_network(function, interface, name, out_bits, in_place, examples, progress)
        for doubt in doubts:
            warn(doubt)
        network, check = inverse.added_to(network, check, progress) if inverse else (network, check)
        return _checked(Traced(network, check, interface, options, progress), executor)

    if m > MAX_INPUTS or options.method == "trace":
        return traced()
    if in_place and options.method == "auto" and m > (_MAX_TABULATED_BIJECTION if inverse else MAX_IN_PLACE_WIRES):
        # So wide a table has no good circuit in place. It still serves a function that has no other.
        with suppress(*[TsaiKuoError] * (not inverse)):
            return traced()
    if interface.returns == "real":
        with suppress(TsaiKuoError):
            network, check, _ = traced_network(function, interface, name, None, False, examples, progress)
            if m > _MAX_TABULATED_COST or not spectrum_of(network.nodes, m, network.summands or ())[1]:
                return Traced(network, check, interface, options, progress)
        values, check = tabulate_reals(function, interface, name, vectorized, examples, progress)
        return Traced(_network_of_values(values, interface, name), check, interface, options, progress, values)
    table, check = tabulate(function, interface, name, out_bits, vectorized, in_place, examples, progress)
    if inverse:
        inverse.check_table(table, vectorized)
    return Tabulated(table, interface, options, function, executor, progress, check, examples)


def route_of_values(
    source: TruthTable | Network,
    interface: Interface,
    options: Options,
    examples: Sequence[int],
    executor: Executor | None,
    progress: bool | None,
    check: Check | None = None,
) -> Route:
    """The same for a function that is already a table or a network. `check` is how that was compared with Python."""
    m = source.num_inputs
    if isinstance(source, TruthTable):
        if options.method != "trace":
            return Tabulated(source, interface, options, None, executor, progress, check, examples)
        if source._network is None:
            raise TsaiKuoError(
                'method="trace" needs a function, a formula or a file, and this is a plain table. Drop it.'
            )
        source = source._network
    if options.method not in ("auto", "trace") and m <= MAX_INPUTS:
        return Tabulated(table_of_network(source), interface, options, None, executor, progress, check, examples)
    _check_method(source.name, m, options)
    check = check or Check(EVERY_INPUT, 1 << m, "the network is the source")
    source = replace(source, rare_rows=tuple(dict.fromkeys((*examples, *source.rare_rows))))
    return _checked(Traced(source, check, interface, options, progress), executor)


def route_of_reals(values: Array, interface: Interface, options: Options, progress: bool | None) -> Route:
    """The same for a list of real costs."""
    network = _network_of_values(values, interface, "oracle")
    return Traced(network, Check(EVERY_INPUT, len(values)), interface, options, progress, values)


def _check_method(name: str, m: int, options: Options) -> None:
    if options.method not in ("auto", "trace"):
        raise TsaiKuoError(
            f"method={options.method!r} needs a table, but {name} has {m} input bits, and the limit is {MAX_INPUTS}. "
            'Use method="auto", which traces it.'
        )


def _checked(route: Traced, executor: Executor | None) -> Traced:
    route.executor = executor
    route.check_invertible()
    return route


def _network_of_values(values: Array, interface: Interface, name: str) -> Network:
    """A sum of parities, each one XOR more than another."""
    m = total_width(interface.registers)
    builder = Builder(m)
    parities = {0: FALSE}

    def parity(mask: int) -> int:
        if mask not in parities:
            parities[mask] = builder.xor(parity(mask & mask - 1), builder.inputs[m - (mask & -mask).bit_length()])
        return parities[mask]

    spectrum = sparse(spectrum_of_values(values), name, MAX_NODES // 2)
    summands = ((TRUE, float(values[0])), *((parity(mask), -2 * part) for mask, part in spectrum.items() if mask))
    return network_of(builder, interface.registers, (), [], name, summands=summands)
