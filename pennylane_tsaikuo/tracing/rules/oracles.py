"""Another oracle as a step of the traced function."""

import operator
from collections.abc import Callable
from typing import Any

from ...limits import MAX_NARROW_BITS
from ...logic.network import Network
from ...logic.table import TruthTable
from ...values.interface import Interface
from ...values.registers import total_width
from ..dispatch.handlers import apply, truth
from ..dispatch.narrow import call_on_each_row
from ..state.numbers import as_word, is_integer, settled
from ..state.paths import active
from ..state.values import is_symbolic
from ..symbolic import Untraceable
from ..words.word import from_bits

# A table on this few bits is looked up as it is; a wider one is traced again, if its function is there.
_LOOKED_UP_BITS = 6


def call_oracle(
    source: TruthTable | Network,
    interface: Interface,
    value: Callable[[Any, Any], Any],
    function: Callable[..., Any] | None,
    args: tuple[Any, ...],
    kwargs: dict[str, Any],
) -> Any:
    """`value(args, kwargs)` is the oracle on plain arguments."""
    if not is_symbolic((args, kwargs)):
        return active().run(value, args, kwargs)
    network = source if isinstance(source, Network) else source._network
    widths = [width for _, width in interface.registers]
    is_plain = interface.is_plain and interface.returns != "real" and not kwargs and len(args) == len(widths)
    is_plain = is_plain and all(map(is_integer, args))
    fits = is_plain and all(as_word(arg).low >= 0 and as_word(arg).width <= width for arg, width in zip(args, widths))
    if function is not None and not (fits and (network or sum(widths) <= _LOOKED_UP_BITS)):
        return apply(function, *args, **kwargs)
    if is_plain and network and not (isinstance(source, TruthTable) and any(source.blanks)):
        return _copied(network, interface, args)
    if total_width(interface.registers) > MAX_NARROW_BITS:
        raise Untraceable(
            f"The oracle {source.name} is wide and has no function. Call it on plain integers by position."
        )
    return call_on_each_row(value, (args, kwargs), {})


def _copied(network: Network, interface: Interface, args: tuple[Any, ...]) -> Any:
    trace, inputs = active(), []
    for arg, (name, width) in zip(args, network.inputs):
        trace.fail(truth(apply(operator.rshift, arg, width)), ValueError(f"{name} does not fit in {width} bits"))
        inputs += as_word(arg).bits(width)[::-1]
    bits, results = iter(trace.builder.copy(network.nodes, inputs, network.results)), []
    for index, (_, width) in enumerate(network.outputs):
        word = from_bits([next(bits) for _ in range(width)][::-1], interface.returns == "signed")
        results.append(settled(word, bool if index in network.booleans else int))
    return tuple(results) if network.returns_tuple else results[0]
