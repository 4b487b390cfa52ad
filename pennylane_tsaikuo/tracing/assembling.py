"""From the words that a trace ends with to a network."""

from contextlib import suppress
from dataclasses import replace

from ..errors import TsaiKuoError
from ..limits import check_network_size
from ..logic.builder import Builder
from ..logic.network import Network, Weighted, network_of
from ..logic.nodes import FALSE
from ..logic.outlines import outline_of
from ..logic.polynomial import spectrum_of
from ..values.interface import Interface
from ..values.registers import Register, total_width
from ..values.signature import Function
from .trace import Field, Traced, trace

_MAX_EXPANDED_SIZE = 40_000


def fitted(field: Field, width: int | None, signed: bool, builder: Builder) -> tuple[list[int], int]:
    """The output literals, lowest first, and the literal for a value that does not fit in them."""
    sign = field.bits[-1] if field.low < 0 else FALSE
    width = width or max(field.width + signed - (field.low < 0), 1)
    bits = field.bits + [sign] * max(width + 1 - field.width, 1)
    return bits[:width], builder.any_(builder.xor(bit, bits[width - 1] if signed else FALSE) for bit in bits[width:])


def summands_of(
    function: Function, interface: Interface, name: str, builder: Builder, traced: Traced
) -> Weighted | None:
    """A second trace multiplies products out, and is kept if that makes the value a polynomial."""
    is_number = len(traced.fields) == 1 and traced.fields[0].width > 1
    if traced.summands is None or not (is_number and traced.could_expand) or builder.size > _MAX_EXPANDED_SIZE:
        return traced.summands
    apart = Builder(len(builder.inputs), most=10 * builder.size + _MAX_EXPANDED_SIZE)
    with suppress(TsaiKuoError):
        expanded = (
            trace(function, interface, name, apart, expands=True, manner=replace(traced.state.manner)).summands or ()
        )
        if not spectrum_of(apart.nodes, len(apart.inputs), expanded)[1]:
            literals = builder.copy(apart.nodes, builder.inputs, [literal for literal, _ in expanded])
            return tuple((literal, weight) for literal, (_, weight) in zip(literals, expanded))
    return traced.summands


def network_of_trace(
    builder: Builder,
    interface: Interface,
    name: str,
    traced: Traced,
    fields: list[list[int]],
    summands: Weighted | None,
) -> Network:
    """`fields` are the literals of each result, lowest first."""
    outputs = tuple(Register(f"f{index}" if traced.is_tuple else "f", len(bits)) for index, bits in enumerate(fields))
    check_network_size(1, total_width(outputs), name)
    booleans = tuple(index for index, field in enumerate(traced.fields) if field.is_boolean)
    results = [bit for bits in fields for bit in reversed(bits)]
    network = network_of(builder, interface.registers, outputs, results, name, traced.is_tuple, booleans, summands)
    outline = outline_of(builder.nodes, len(builder.inputs), results, traced.wholes) if traced.wholes else None
    return replace(network, outline=outline, gaps=interface.gaps * traced.state.is_in_place)


def with_lean(network: Network, lean: Network, signed: bool) -> Network:
    """Both as one. The lean network says how wide a result is, since its tables know values that a rule only bounds."""
    bits, results = iter(network.results), list[int]()
    for (_, width), (_, wanted) in zip(network.outputs, lean.outputs):
        field = [next(bits) for _ in range(width)]
        results += ([field[0] if signed else FALSE] * wanted + field)[-wanted:]
    outline = network.outline if network.outputs == lean.outputs else None
    return replace(network, outputs=lean.outputs, results=tuple(results), outline=outline, lean=lean)
