"""RevLib's REAL."""

import json
import re

from ..circuits.embedding import Layout
from ..routes.bodies.body import Body


def write_real(body: Body, work: int, name: str, names: tuple[list[str], list[str]], layout: Layout) -> str:
    """The file's text. A name becomes one word of letters, digits and underscores, distinct from the others."""
    t = layout.num_wires + work
    before, after = names
    zeroed, garbage = {*layout.zeroed, *range(layout.num_wires, t)}, set(layout.garbage)
    variables = _words([f"zero{wire}" if wire in zeroed else word for wire, word in enumerate(before)])
    lines = [
        f"# {json.dumps(name)}",
        ".version 2.0",
        f".numvars {t}",
        ".variables " + " ".join(variables),
        ".inputs " + " ".join("0" if wire in zeroed else word for wire, word in enumerate(variables)),
        ".outputs " + " ".join(_words(after)),
        ".constants " + "".join("0" if wire in zeroed else "-" for wire in range(t)),
        ".garbage " + "".join("1" if wire in garbage else "-" for wire in range(t)),
        ".begin",
    ]
    for step in body.chosen(work, "mcx").flips():
        words = ["-" * (control & 1) + variables[control >> 1] for control in step.controls] + [variables[step.target]]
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
