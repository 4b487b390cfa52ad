"""An oracle as versioned JSON. docs/formats-and-limits.md describes the fields.

Nothing in a file is trusted: the layout is derived again, every circuit is checked against the table, and a traced
circuit is built again from its strategy and checked against the network.
"""

import base64
import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ...bits.columns import Array
from ...checking.established import EVERY_INPUT, SAMPLED, Check
from ...checking.python_to_network import check_against_table
from ...checking.table_to_circuit import find_fault
from ...circuits.circuit import Circuit, Gate
from ...circuits.job import Action
from ...compilation.strategy import CHOICES, Strategy
from ...errors import TsaiKuoError, brief
from ...limits import MAX_FILE_BYTES, check_gate_count
from ...logic.network import Network, sums_on, values_on
from ...logic.reals import lost_value
from ...logic.samples import sample_rows
from ...logic.table import TruthTable
from ...options import Options, checked_options
from ...routes.route import Form, Route
from ...routes.tabulated import Tabulated, unrecorded_check
from ...routes.traced import Traced
from ...synthesis.problem import Bound
from ...synthesis.search import Found
from ...values.interface import Interface
from ...values.registers import Register
from ..files import FilePath, damage, read_text, write_atomically
from .fields import Damaged, Field
from .values import interface_as_json, network_as_json, read_interface, read_network, read_table, table_as_json

FORMAT = "pennylane_tsaikuo.oracle"
VERSION = 4
# A longer table of a real cost is left out if its network gives it back.
_MAX_SAVED_VALUES = 1 << 20
# Files name these choices, though each is made one way in every strategy that is saved.
_RETIRED = frozenset({"written", "blocks"})


def save(path: FilePath, route: Route) -> None:
    """Writes the file whole, or not at all. The oracle's circuit is found first, so that loading needs no search."""
    route.body(Form.ANGLE if route.interface.returns == "real" else Form.ORACLE, 0).least  # noqa: B018
    text = as_text(route, route.interface)
    if len(text) > MAX_FILE_BYTES:
        raise TsaiKuoError(
            f"{path} would take {len(text) >> 20} MiB, and files over {MAX_FILE_BYTES >> 20} MiB are not read. "
            "Split the outputs over several oracles, or export with to_qasm()."
        )
    write_atomically(path, text)


def as_text(route: Route, interface: Interface) -> str:
    """The function and all that has been found for it so far."""
    content = {"format": FORMAT, "version": VERSION, "options": asdict(route.options)}
    content["interface"] = interface_as_json(interface)
    if isinstance(route, Tabulated):
        network = route.network()
        content["table"] = table_as_json(route.table)
        content["circuits"] = {form.value: _found_as_json(found, route) for form, found in route.found.items()}
        content["network"] = network if isinstance(network, str) else network_as_json(network)
    else:
        assert isinstance(route, Traced)
        content["network"] = network_as_json(route.network)
        if route.values is not None and (
            len(route.values) <= _MAX_SAVED_VALUES or lost_value(route.values) is not None
        ):
            content["values"] = base64.b64encode(route.values.astype("<f8").tobytes()).decode()
    how, rows, note = route.first_check
    content["checked"] = [how, f"{rows:x}", note]
    content["examples"] = [
        f"{row:x}" for row in (route.examples if isinstance(route, Tabulated) else route.network.rare_rows)
    ]
    content["digest"] = _meaning(json.loads(json.dumps(content)))
    known = {action.name.lower(): found.known_strategies for action, found in route.compilations.items()}
    content["strategies"] = {
        action: list(map(asdict, strategies)) for action, strategies in known.items() if strategies
    }
    return json.dumps(content) + "\n"


def _meaning(content: dict[str, Any]) -> str:
    """A digest of all that says which function the bits stand for, and that nothing else in the file can vouch for."""
    source = content["table" if "table" in content else "network"]
    names = [source[key] for key in ("inputs", "outputs", "returns_tuple", "booleans")]
    fields = [content.get(key) for key in ("options", "interface", "checked", "values")]
    return hashlib.sha256(json.dumps([names, fields], sort_keys=True).encode()).hexdigest()


def _found_as_json(found: Found, route: Tabulated) -> dict[str, Any]:
    return {
        "method": found.method,
        "gates": [f"{ones:x} {zeros:x} {target:x}" for ones, zeros, target in found.circuit.gates],
        "bound": found.bound and [*found.bound, _seal(route.table, route.options, found.bound)],
    }


def load(path: FilePath) -> Route:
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
    if not 1 <= content["version"] <= VERSION:
        raise TsaiKuoError(
            f"{path} has format version {brief(content.get('version'))}, and this release reads versions 1 to "
            f"{VERSION}. Upgrade pennylane_tsaikuo."
        )
    try:
        return _read(Field(content))
    except (RecursionError, ValueError) as error:
        raise TsaiKuoError(f"{path} is damaged: {str(error)[:300].rstrip('.')}. {remedy}") from error


def from_text(text: str) -> Route:
    """The inverse of `as_text`. A table's circuit need not have been found."""
    return _read(Field(json.loads(text)), needs_circuit=False)


def strategies_in(given: Sequence[dict[str, Any]]) -> list[Strategy]:
    """Choices that this release does not have are no damage. There are then none, and the search runs again."""
    given = [{name: value for name, value in strategy.items() if name not in _RETIRED} for strategy in given]
    is_known = all(value in CHOICES.get(name, ()) for strategy in given for name, value in strategy.items())
    return [Strategy(**strategy) for strategy in given] if is_known else []


def _read(content: Field, needs_circuit: bool = True) -> Route:
    version = content.value["version"]
    is_first_version = version == 1
    has_table = "table" in content.value or "network" not in content.value or "checked" not in content.value
    if version < 3 and "digest" in content.value:
        raise content["version"].damaged("a file with a digest has version 3 or later")
    source = read_table(content["table"]) if has_table or is_first_version else read_network(content["network"])
    interface = (
        Interface.of_bits(source.inputs) if is_first_version else read_interface(content["interface"], source.inputs)
    )
    if (interface.returns == "real") == bool(source.outputs) or (not source.outputs and source.summands is None):  # type: ignore[union-attr]
        raise content["interface"]["returns"].damaged("it does not match the outputs")
    options = _options(content["options"], source.num_inputs)
    examples = tuple(row.number() for row in content["examples"]) if version > 2 else ()
    if not all(0 <= row < 1 << source.num_inputs for row in examples):
        raise content["examples"].damaged("one of them is no input")
    route: Route
    if isinstance(source, TruthTable):
        route = _tabulated(content, source, interface, options, needs_circuit)
        route.first_check = _check(content["checked"]) if version > 2 else unrecorded_check(interface)
        route.examples, network = examples, route.traced
    else:
        network = replace(source, rare_rows=examples)
        values = _values(content["values"], network.num_inputs) if "values" in content.value else None
        route = Traced(network, _check(content["checked"]), interface, options, values=values)
    if version > 2 and content["digest"].value != _meaning(content.value):
        raise Damaged("the digest does not match, so its interface, options, names or values have been changed")
    if version == 2:
        _check_signs(content["interface"]["returns"], network)
    for action in Action if isinstance(network, Network) else ():
        if action.name.lower() in content["strategies"].of(dict):
            given = strategies_in([strategy.of(dict) for strategy in content["strategies"][action.name.lower()]])
            route.compilation(replace(network, rare_rows=examples), action, given)  # type: ignore[type-var, arg-type]
    return route


def _check(given: Field) -> Check:
    how, rows, note = given.parts(3)
    if how.value not in (EVERY_INPUT, SAMPLED):
        raise how.damaged(f"{brief(how.value)} is no kind of check")
    return Check(how.value, rows.number(), note.of(str))


def _values(given: Field, m: int) -> Array:
    data = base64.b64decode(given.of(str))
    if len(data) != 8 << m:
        raise given.damaged(f"there is not one float for each of 2^{m} inputs")
    return np.frombuffer(data, "<f8").astype(float)


def _check_signs(returns: Field, network: Any) -> None:
    """Version 2 has no digest. But a network's terms add up to its value, sign and all."""
    if isinstance(network, Network) and network.summands and network.results:
        rows, interface = sample_rows(network.inputs, 256), Interface((), returns.value)
        values = (interface.fields(joined, network.outputs)[0] for joined in values_on(network, rows))
        if any(abs(total - value) == 1 << network.num_outputs for total, value in zip(sums_on(network, rows), values)):
            raise returns.damaged(f"{brief(returns.value)} does not match the network's own values")


def _options(given: Field, m: int) -> Options:
    bits = tuple(Register(str(position), 1) for position in range(m))
    preserved = [str(position.whole(0, m)) for position in given["preserved"]]
    chosen = [given[key].of(kind) for key, kind in (("xor", bool), ("method", str), ("objective", str))]
    try:
        return checked_options(
            bits, preserved, chosen[0], chosen[1], chosen[2], given["effort"].whole(), given["seed"].whole()
        )
    except TsaiKuoError as error:
        raise given.damaged(str(error)) from error


def _tabulated(
    content: Field, table: TruthTable, interface: Interface, options: Options, needs_circuit: bool
) -> Tabulated:
    route, circuits = Tabulated(table, interface, options), content["circuits"]
    for form in (Form.ORACLE, Form.PHASE, Form.MARKS):
        if form.value not in circuits.of(dict) and not (needs_circuit and form is Form.ORACLE):
            continue
        entry, problem = circuits[form.value], route.problem(form)
        check_gate_count(len(entry["gates"].of(list)))
        masks = (Field(gate.of(str).split(), gate.name).parts(3) for gate in entry["gates"])
        circuit = Circuit(problem.width, tuple(Gate(*(mask.number() for mask in gate)) for gate in masks))
        if fault := find_fault(circuit, problem.table, problem.layout):
            raise entry.damaged(f"its {form.value} circuit fails the check, as {fault}")
        route.found[form] = Found(circuit, entry["method"].of(str), _bound(entry["bound"], table, options))
    if content.value["version"] > 1:
        route.traced = content["network"].of(str, dict)
        if not isinstance(route.traced, str):
            route.traced = read_network(content["network"])
            try:
                check_against_table(route.traced, table, interface)
            except TsaiKuoError as error:
                raise Damaged(f"the field 'network' fails the check. {error}") from error
    return route


def _bound(given: Field, table: TruthTable, options: Options) -> Bound | None:
    """A proof cannot be run again without a search, so it is dropped if what it speaks of was edited."""
    if given.value is None:
        return None
    cost, least, seal = given.parts(3)
    bound = Bound(cost.of(str), least.of(int))
    return bound if seal.value == _seal(table, options, bound) else None


def _seal(table: TruthTable, options: Options, bound: Bound) -> str:
    columns = [f"{column:x}" for column in table.columns + table.blanks]
    text = json.dumps([table.num_inputs, columns, options.preserved, options.xor, bound])
    return hashlib.sha256(text.encode()).hexdigest()


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a field is given twice")
    return dict(pairs)
