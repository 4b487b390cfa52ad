"""The fields `table`, `network` and `interface`."""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

from ...errors import TsaiKuoError, brief
from ...limits import MAX_NODES, MAX_WORD_BITS, check_network_size, check_table_size
from ...logic.calls import Action, Affine, Bilinear, Euclid
from ...logic.network import Network, Outline
from ...logic.nodes import AND, BIT, CALL, SUM, TABLE, XOR, Binary, Bit, Call, Input, Node, Sum, Table
from ...logic.table import TruthTable
from ...values.interface import RETURNS, Interface, Parameter
from ...values.registers import Gap, Register, Registers, total_width
from .fields import Field

_KINDS = {AND: "and", XOR: "xor", SUM: "sum", TABLE: "table", BIT: "bit"}
_ACTIONS = {"affine": Affine, "euclid": Euclid, "bilinear": Bilinear}
_OTHER_NETWORKS = ("inverse", "lean")
_MAX_LOOKUP_BITS = 26


def _names_as_json(source: TruthTable | Network) -> dict[str, Any]:
    return {key: getattr(source, key) for key in ("name", "inputs", "outputs", "returns_tuple", "booleans")}


def _names(given: Field) -> tuple[Registers, Registers, str, bool, tuple[int, ...]]:
    inputs, outputs = (
        tuple(Register(name.of(str), width.whole(1)) for name, width in (pair.parts(2) for pair in given[key]))
        for key in ("inputs", "outputs")
    )
    if not inputs:
        raise given["inputs"].damaged("there are no inputs")
    returns_tuple = given["returns_tuple"].of(bool) or len(outputs) > 1
    return inputs, outputs, given["name"].of(str), returns_tuple, tuple(index.of(int) for index in given["booleans"])


def table_as_json(table: TruthTable) -> dict[str, Any]:
    """One hexadecimal number for each output bit."""
    columns, blanks = ([f"{column:x}" for column in columns] for columns in (table.columns, table.blanks))
    return _names_as_json(table) | {"columns": columns, "dont_cares": blanks}


def read_table(given: Field) -> TruthTable:
    """The inverse of `table_as_json`."""
    names = _names(given)
    m, n = total_width(names[0]), total_width(names[1])
    check_table_size(m, n, "the field 'table'")
    columns, blanks = (tuple(column.number() for column in given[key]) for key in ("columns", "dont_cares"))
    if not 0 < len(columns) == len(blanks) == n or any(c & b or (c | b) >> (1 << m) for c, b in zip(columns, blanks)):
        raise given["columns"].damaged(f"the table's columns do not fit {m} inputs and {n} outputs")
    return TruthTable(m, columns, blanks, *names)


def network_as_json(network: Network) -> dict[str, Any]:
    """The nodes after the inputs. No table can vouch for them, so a digest shows whether they were edited."""
    summands = network.summands and [
        [literal, weight if isinstance(weight, float) else f"{weight:x}"] for literal, weight in network.summands
    ]
    nodes = [_node_as_json(node) for node in network.nodes[network.num_inputs + 1 :]]
    content = _names_as_json(network) | {"nodes": nodes, "results": network.results, "summands": summands}
    if outline := network.outline:
        nodes = [_node_as_json(node) for node in outline.nodes[network.num_inputs + 1 :]]
        content["outline"] = {"nodes": nodes, "results": outline.results}
    if network.gaps:
        content["gaps"] = [[low, width, f"{first:x}", f"{size:x}"] for low, width, first, size in network.gaps]
    content |= {key: network_as_json(other) for key in _OTHER_NETWORKS if (other := getattr(network, key))}
    return content | {"digest": _seal(content)}


def _seal(content: dict[str, Any]) -> str:
    widths = [[width for _, width in content[key]] for key in ("inputs", "outputs")]
    more = [[key, content[key]] for key in ("outline", "gaps", *_OTHER_NETWORKS) if key in content]
    text = json.dumps([widths, *(content[key] for key in ("nodes", "results", "summands")), *more], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _node_as_json(node: Node) -> list[Any]:
    if node.kind == SUM:
        return ["sum", f"{node.constant:x}", [[term, f"{weight:x}"] for term, weight in node.terms], node.width]
    if node.kind == TABLE:
        return ["table", node.literals, [f"{column:x}" for column in node.columns]]
    if node.kind == CALL:
        parts = {
            name: [f"{number:x}" for number in value] if isinstance(value, tuple) else f"{value:x}"
            for name, value in vars(node.action).items()
        }
        return [type(node.action).__name__.lower(), node.literals, parts]
    return [_KINDS[node.kind], *node[1:]]


def read_network(given: Field) -> Network:
    """The inverse of `network_as_json`."""
    inputs, outputs, *names = _names(given)
    check_network_size(total_width(inputs), total_width(outputs), "the field 'network'")
    m = total_width(inputs)
    nodes, results = _read_nodes(given, m, total_width(outputs), has_calls=False)
    summands = None
    if given["summands"].value is not None:
        pairs = (pair.parts(2) for pair in given["summands"])
        summands = tuple(
            (_literal(bit, nodes), weight.value if type(weight.value) is float else weight.number())
            for bit, weight in pairs
        )
    network = Network(inputs, outputs, nodes, results, *names, summands)  # type: ignore[arg-type, call-arg]
    if "outline" in given.value:
        network = replace(network, outline=Outline(*_read_nodes(given["outline"], m, len(results), has_calls=True)))
    if "gaps" in given.value:
        gaps = (gap.parts(4) for gap in given["gaps"])
        made = (Gap(low.whole(0, m), width.whole(1, m + 1), a.number(), b.number()) for low, width, a, b in gaps)
        network = replace(network, gaps=tuple(made))
    others: dict[str, Any] = {key: read_network(given[key]) for key in _OTHER_NETWORKS if key in given.value}
    network = replace(network, **others)
    if given["digest"].value != _seal(given.value):
        raise given["digest"].damaged("the digest does not match, so the network has been changed")
    return network


def _literal(field: Field, nodes: Sequence[Node], scale: int = 2) -> int:
    if nodes[field.whole(0, scale * len(nodes)) // scale].kind in (SUM, TABLE, CALL):
        raise field.damaged("a whole sum or table is read as a bit")
    return field.value


def _read_nodes(given: Field, m: int, n: int, has_calls: bool) -> tuple[tuple[Node, ...], tuple[int, ...]]:
    if len(given["nodes"].of(list)) > MAX_NODES:
        raise given["nodes"].damaged(f"there are more than the limit of {MAX_NODES:,} nodes")
    nodes: list[Node] = [Input()] * (m + 1)
    literal = partial(_literal, nodes=nodes)
    for entry in given["nodes"]:
        kind, *parts = entry.parts(4 if entry.of(list)[:1] == ["sum"] else 3)
        if kind.value in ("and", "xor"):
            nodes.append(Binary(AND if kind.value == "and" else XOR, *map(literal, parts)))
        elif kind.value == "sum":
            pairs = (pair.parts(2) for pair in parts[1])
            terms = tuple((literal(term, scale=1), weight.number()) for term, weight in pairs)
            nodes.append(Sum(SUM, parts[0].number(), terms, parts[2].whole(1, MAX_WORD_BITS + 2)))
        elif kind.value == "table" and len(parts[0].of(list)) <= _MAX_LOOKUP_BITS:
            nodes.append(Table(TABLE, tuple(map(literal, parts[0])), tuple(column.number() for column in parts[1])))
        elif has_calls and kind.value in tuple(_ACTIONS):
            action = _action(_ACTIONS[kind.value], parts[1])
            nodes.append(Call(CALL, tuple(map(literal, parts[0].parts(action.count))), action))
        elif kind.value == "bit" and isinstance(whole := nodes[parts[0].whole(0, len(nodes))], Sum | Table | Call):
            count = (
                whole.width if whole.kind == SUM else len(whole.columns) if whole.kind == TABLE else whole.action.width
            )
            nodes.append(Bit(BIT, parts[0].value, parts[1].whole(0, count)))
        else:
            raise entry.damaged(f"{brief(entry.value)} is not a node")
    return tuple(nodes), tuple(map(literal, given["results"].parts(n)))


def _action(kind: Any, given: Field) -> Action:
    parts = {part.name: (given[part.name], part.type) for part in fields(kind)}
    return kind(
        **{
            name: of_type(part.number()) if of_type in (int, bool) else tuple(number.number() for number in part)
            for name, (part, of_type) in parts.items()
        }
    )


def interface_as_json(interface: Interface) -> dict[str, Any]:
    """A domain is null, {"range": [start, stop, step]} or {"values": [...]}."""
    parameters = []
    for given in interface.parameters:
        domain: Any = None
        if isinstance(given.domain, range):
            domain = {"range": [f"{end:x}" for end in (given.domain.start, given.domain.stop, given.domain.step)]}
        elif given.domain is not None:
            domain = {"values": _value_as_json(given.domain)}
        parameters.append({"width": given.width, "shape": given.shape, "domain": domain})
    return {"parameters": parameters, "returns": interface.returns}


def _value_as_json(value: Any) -> Any:
    if type(value) is tuple:
        return [_value_as_json(member) for member in value]
    if value is None or type(value) in (bool, int, str) or (type(value) is float and not math.isnan(value)):
        return value
    raise TsaiKuoError(
        f"The domain holds {brief(value)}, which JSON cannot. Use numbers, strings and tuples, or pickle the oracle."
    )


def read_interface(given: Field, inputs: Registers) -> Interface:
    """The inverse of `interface_as_json`."""
    parameters = []
    for (name, width), entry in zip(inputs, given["parameters"].parts(len(inputs))):
        domain: Any = entry["domain"].of(dict, type(None))
        if domain is not None and "range" in domain:
            start, stop, step = (end.number() for end in entry["domain"]["range"].parts(3))
            domain = range(start, stop, step) if step else range(0)
        elif domain is not None:
            domain = _value(entry["domain"]["values"])
        parameter = Parameter(name, entry["width"].whole(1), domain, tuple(size.whole(1) for size in entry["shape"]))
        if parameter.width * parameter.count != width or (
            domain is not None
            and not (domain and type(domain) in (range, tuple) and parameter.size <= 1 << parameter.width)
        ):
            raise entry.damaged(f"the width, the shape and the domain do not fit the {width} bits of {name}")
        parameters.append(parameter)
    if given["returns"].value not in RETURNS:
        raise given["returns"].damaged(f"{brief(given['returns'].value)} is none of {RETURNS}")
    return Interface(tuple(parameters), given["returns"].value)


def _value(given: Field) -> Any:
    return tuple(map(_value, given)) if type(given.value) is list else given.of(str, int, float, bool, type(None))
