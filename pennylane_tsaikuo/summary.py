"""How an oracle shows itself in a REPL and in a notebook. Neither starts a search."""

from collections.abc import Sequence
from html import escape

from .embedding import Layout, wire_names
from .logic.registers import Registers, describe_row
from .logic.table import TruthTable, result_on
from .synthesis.search import Found

_SHOWN_ROWS = 8
_SHOWN_REGISTERS = 8
_SHOWN_WIRES = 32


def wire_roles(layout: Layout) -> str:
    """What the wires are for, in a few words."""
    added = layout.num_wires - len(layout.inputs)
    if layout.xor:
        return f"{len(layout.inputs)} for inputs, then {added} for outputs"
    return f"{len(layout.inputs)} for inputs" + (f", then {added} starting at 0" if added else "")


def as_text(table: TruthTable, layout: Layout, found: Found | None) -> str:
    """One line."""
    return f"<Oracle {_headline(table, layout, found)}>"


def as_html(table: TruthTable, layout: Layout, found: Found | None) -> str:
    """The headline, what each wire holds, and the first rows."""
    before, after = wire_names(table, layout)
    wires = [("wire", "before", "after"), *zip(map(str, range(_SHOWN_WIRES)), before, after)]
    rows = [
        (describe_row(row, table.inputs), str(result_on(table, row))) for row in range(min(len(table), _SHOWN_ROWS))
    ]
    values = [("input", "result"), *rows, *([("...", "...")] if len(table) > _SHOWN_ROWS else [])]
    return f"<p><b>Oracle</b> {escape(_headline(table, layout, found))}</p>{_grid(list(zip(*wires)))}{_grid(values)}"


def _grid(rows: Sequence[Sequence[str]]) -> str:
    cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def _headline(table: TruthTable, layout: Layout, found: Found | None) -> str:
    form = "XOR" if layout.xor else f"in place, {len(layout.preserved)} preserved, {len(layout.garbage)} garbage"
    circuit = f"{len(found.circuit.gates)} gates by {found.method!r}" if found else "circuit found on first use"
    signature = f"{table.name}({_listed(table.inputs)}) -> {_listed(table.outputs)}"
    return f"{signature} on {layout.num_wires} wires ({form}); {circuit}"


def _listed(registers: Registers) -> str:
    shown = [name if width == 1 else f"{name}:{width}" for name, width in registers[:_SHOWN_REGISTERS]]
    return ", ".join(shown + [f"{len(registers) - len(shown)} more"] * (len(registers) > len(shown)))
