"""How an oracle shows itself: in a REPL, in a notebook, and in the names of its wires. None starts a search."""

from collections.abc import Sequence
from html import escape
from itertools import islice

from ..circuits.embedding import Layout
from ..errors import brief
from ..values.interface import Parameter
from ..values.registers import bit_names
from .route import Route

_SHOWN_ROWS = 8
_SHOWN_REGISTERS = 8
_SHOWN_WIRES = 32
_SCANNED_ROWS = 4096


def wire_roles(layout: Layout) -> str:
    """What the wires are for, in a few words."""
    added = layout.num_wires - len(layout.inputs)
    if layout.xor:
        return f"{len(layout.inputs)} for inputs, then {added} for outputs"
    return f"{len(layout.inputs)} for inputs" + (f", then {added} starting at 0" if added else "")


def wire_names(route: Route, phase: bool = False, work: int = 0) -> tuple[list[str], list[str]]:
    """What each wire holds before the oracle, and after it."""
    inputs, outputs = list(route.interface.bit_names()), bit_names(route.source.outputs)
    if phase:
        return inputs + ["0"] * work, inputs + ["0"] * work
    layout = route.layout
    before = inputs + (outputs if layout.xor else ["0"] * len(layout.zeroed))
    after = {wire: inputs[wire] for wire in layout.preserved} | dict(zip(layout.outputs, outputs))
    return before + ["0"] * work, [after.get(wire, "garbage") for wire in range(layout.num_wires)] + ["0"] * work


def as_text(route: Route) -> str:
    """One line."""
    return f"<Oracle {_headline(route)}>"


def as_html(route: Route) -> str:
    """The headline, what each wire holds, and the first rows."""
    interface, count = route.interface, 1 << route.source.num_inputs
    wires = [("wire", "before", "after"), *zip(map(str, range(_SHOWN_WIRES)), *wire_names(route))]
    valid = dict.fromkeys(map(interface.nearest_valid, range(min(count, _SCANNED_ROWS))))
    rows = [(interface.describe(row)[:200], brief(route.value(row))) for row in islice(valid, _SHOWN_ROWS)]
    values = [("input", "result"), *rows, *([("...", "...")] if len(valid) > _SHOWN_ROWS else [])]
    return f"<p><b>Oracle</b> {escape(_headline(route))}</p>{_grid(list(zip(*wires)))}{_grid(values)}"


def _grid(rows: Sequence[Sequence[str]]) -> str:
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def _headline(route: Route) -> str:
    source, layout, returns = route.source, route.layout, route.interface.returns
    start = f"{source.name}({_listed(route.interface.parameters)})"
    if returns == "real":
        return f"{start} -> real, a cost on {layout.num_wires} wires"
    results = "signed " * (returns == "signed") + _listed([Parameter(*register) for register in source.outputs])
    form = "XOR" if layout.xor else f"in place, {len(layout.preserved)} preserved, {len(layout.garbage)} garbage"
    state = route.progress_so_far() or "circuit found on first use"
    return f"{start} -> {results} on {layout.num_wires} wires ({form}); {state}"


def _listed(parameters: Sequence[Parameter]) -> str:
    shown = [_described(given) for given in parameters[:_SHOWN_REGISTERS]]
    return ", ".join(shown + [f"{len(parameters) - len(shown)} more"] * (len(parameters) > len(shown)))


def _described(given: Parameter) -> str:
    name = given.name + "".join(f"[{length}]" for length in given.shape)
    if given.domain is not None:
        return f"{name} in {brief(given.domain)}"
    return name if given.width == 1 else f"{name}:{given.width}"
