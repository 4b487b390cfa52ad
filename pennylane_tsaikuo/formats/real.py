"""RevLib's REAL."""

import json
import re

from ..circuit import Circuit, controls_of, wires_of
from ..embedding import Layout, wire_names
from ..logic.table import TruthTable


def write_real(circuit: Circuit, table: TruthTable, layout: Layout) -> str:
    """The file's text. A name becomes one word of letters, digits and underscores, distinct from the others."""
    t = circuit.num_wires
    before, after = wire_names(table, layout)
    variables = _words([f"zero{wire}" if wire in layout.zeroed else name for wire, name in enumerate(before)])
    lines = [
        f"# {json.dumps(table.name)}",
        ".version 2.0",
        f".numvars {t}",
        ".variables " + " ".join(variables),
        ".inputs " + " ".join("0" if wire in layout.zeroed else name for wire, name in enumerate(variables)),
        ".outputs " + " ".join(_words(after)),
        ".constants " + "".join("0" if wire in layout.zeroed else "-" for wire in range(t)),
        ".garbage " + "".join("1" if wire in layout.garbage else "-" for wire in range(t)),
        ".begin",
    ]
    for gate in circuit.gates:
        words = [("" if value else "-") + variables[wire] for wire, value in controls_of(gate, t)]
        words += [variables[wire] for wire in wires_of(gate.I, t)]
        lines.append(f"t{len(words)} " + " ".join(words))
    return "\n".join([*lines, ".end", ""])


def _words(names: list[str]) -> list[str]:
    words: dict[str, None] = {}
    for wire, name in enumerate(names):
        word = re.sub(r"[^A-Za-z0-9_]+", "_", name).strip("_")
        word = word if word[:1].isalpha() else f"w{word}"
        while word in words:
            word += f"_{wire}"
        words[word] = None
    return list(words)
