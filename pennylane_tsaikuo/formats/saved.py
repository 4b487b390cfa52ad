"""An oracle as versioned JSON. docs/formats-and-limits.md describes the fields.

Nothing in a file is trusted: the layout is derived again, and every circuit is checked against the table.
"""

import hashlib
import json
from dataclasses import asdict
from typing import Any, NamedTuple

from ..checker import find_fault
from ..circuit import Circuit, Gate
from ..embedding import Layout, plan_layout
from ..errors import TsaiKuoError, brief, whole_number
from ..limits import MAX_FILE_BYTES, check_gate_count, check_table_size
from ..logic.registers import Register, Registers, total_width
from ..logic.table import TruthTable, without_blanks
from ..options import Options, checked_options
from ..synthesis.problem import Bound
from ..synthesis.search import Found
from .files import FilePath, damage, read_text, write_atomically

FORMAT = "pennylane_tsaikuo.oracle"
VERSION = 1


class Saved(NamedTuple):
    """What a file holds. `found` has the "oracle" circuit, and perhaps "phase" and "marks"."""

    table: TruthTable
    options: Options
    layout: Layout
    found: dict[str, Found]


def save(path: FilePath, saved: Saved) -> None:
    """Writes the file whole, or not at all."""
    table = saved.table
    described = {
        "name": table.name,
        "inputs": table.inputs,
        "outputs": table.outputs,
        "returns_tuple": table.returns_tuple,
        "booleans": table.booleans,
        "columns": [f"{column:x}" for column in table.columns],
        "dont_cares": [f"{blank:x}" for blank in table.blanks],
    }
    circuits = {
        kind: {
            "method": found.method,
            "gates": [f"{ones:x} {zeros:x} {target:x}" for ones, zeros, target in found.circuit.gates],
            "bound": found.bound and [*found.bound, _seal(table, saved.options, found.bound)],
        }
        for kind, found in saved.found.items()
    }
    content = {"format": FORMAT, "version": VERSION, "options": asdict(saved.options), "table": described}
    text = json.dumps(content | {"circuits": circuits}) + "\n"
    if len(text) > MAX_FILE_BYTES:
        raise TsaiKuoError(
            f"{path} would take {len(text) >> 20} MiB, and files over {MAX_FILE_BYTES >> 20} MiB are not read. "
            "Split the outputs over several oracles, or export with to_qasm()."
        )
    write_atomically(path, text)


def load(path: FilePath) -> Saved:
    """The file's content, checked."""
    text = read_text(path)
    remedy = "Restore the file, or save the oracle again."
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise damage(path, error.lineno, f"not valid JSON ({error.msg}). {remedy}") from error
    except (RecursionError, ValueError) as error:
        raise TsaiKuoError(f"{path} is damaged: {error}. {remedy}") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise TsaiKuoError(f"{path} is not a saved oracle. Give a file that Oracle.save wrote.")
    if type(content.get("version")) is not int:
        raise TsaiKuoError(
            f"{path} is damaged: its version is {brief(content.get('version'))}, not an integer. {remedy}"
        )
    if content["version"] != VERSION:
        raise TsaiKuoError(
            f"{path} has format version {brief(content.get('version'))}, and this release reads version "
            f"{VERSION}. Upgrade pennylane_tsaikuo."
        )
    try:
        return _read(content)
    except KeyError as error:
        raise TsaiKuoError(f"{path} is damaged: the field {error} is missing. {remedy}") from error
    except (TypeError, ValueError) as error:
        raise TsaiKuoError(f"{path} is damaged: {str(error)[:300].rstrip('.')}. {remedy}") from error


def _read(content: dict[str, Any]) -> Saved:
    table, given = _table(_typed(content["table"], dict)), _typed(content["options"], dict)
    preserved = [whole_number(position, "A preserved position") for position in _typed(given["preserved"], list)]
    bits = tuple(Register(str(position), 1) for position in range(table.num_inputs))
    options = checked_options(
        bits,
        map(str, preserved),
        _typed(given["xor"], bool),
        given["method"],
        given["objective"],
        given["effort"],
        given["seed"],
    )
    layout = plan_layout(table, options.preserved, options.xor)
    circuits = _typed(content["circuits"], dict)
    found = {}
    for kind in ["oracle", *(kind for kind in ("phase", "marks") if kind in circuits)]:
        entry = _typed(circuits[kind], dict)
        check_gate_count(len(_typed(entry["gates"], list)))
        gates = tuple(Gate(*map(_number, _typed(gate, str).split())) for gate in entry["gates"])
        circuit = Circuit(layout.num_wires if kind == "oracle" else table.num_inputs, gates)
        meant = without_blanks(table) if kind == "marks" else table
        if fault := find_fault(circuit, meant, layout if kind == "oracle" else None):
            raise ValueError(f"its {kind} circuit fails the check, as {fault}")
        found[kind] = Found(circuit, _typed(entry["method"], str), _bound(entry["bound"], table, options))
    return Saved(table, options, layout, found)


def _table(given: dict[str, Any]) -> TruthTable:
    inputs, outputs = _registers(given["inputs"]), _registers(given["outputs"])
    m, n = total_width(inputs), total_width(outputs)
    check_table_size(m, n, "the table")
    columns, blanks = (tuple(map(_number, _typed(given[key], list))) for key in ("columns", "dont_cares"))
    if not len(columns) == len(blanks) == n or any(c & b or (c | b) >> (1 << m) for c, b in zip(columns, blanks)):
        raise ValueError(f"the table's columns do not fit {m} inputs and {n} outputs")
    returns_tuple = _typed(given["returns_tuple"], bool) or len(outputs) > 1
    booleans = tuple(_typed(index, int) for index in _typed(given["booleans"], list))
    return TruthTable(m, columns, blanks, inputs, outputs, _typed(given["name"], str), returns_tuple, booleans)


def _registers(given: Any) -> Registers:
    if not _typed(given, list):
        raise ValueError("the table has no inputs or no outputs")
    return tuple(Register(_typed(name, str), whole_number(width, "A width", 1)) for name, width in given)


def _bound(given: Any, table: TruthTable, options: Options) -> Bound | None:
    """A proof cannot be run again without a search, so it is dropped if what it speaks of was edited."""
    if given is None:
        return None
    cost, least, seal = _typed(given, list)
    bound = Bound(_typed(cost, str), _typed(least, int))
    return bound if seal == _seal(table, options, bound) else None


def _seal(table: TruthTable, options: Options, bound: Bound) -> str:
    columns = [f"{column:x}" for column in table.columns + table.blanks]
    text = json.dumps([table.num_inputs, columns, options.preserved, options.xor, bound])
    return hashlib.sha256(text.encode()).hexdigest()


def _number(text: Any) -> int:
    if not _typed(text, str) or text.strip("0123456789abcdefABCDEF"):
        raise ValueError(f"{brief(text)} is not a hexadecimal number")
    return int(text, 16)


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"{brief(value)} stands where a {kind.__name__} should")
    return value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a field is given twice")
    return dict(pairs)
