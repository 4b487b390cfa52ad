"""Pickles that name no module of ours, so that the package can be rearranged.

An object is pickled as a call of `pennylane_tsaikuo._unpickled` with the name of its kind and its parts. The parts
are plain values, other such objects, and for an oracle, a table or a network the text of the saved format.

>>> import pickle
>>> from pennylane_tsaikuo import TruthTable
>>> data = pickle.dumps(TruthTable.from_values("0110"))
>>> list(pickle.loads(data)), b"logic" in data
([0, 1, 1, 0], False)
"""

import copyreg
import json
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from ...checking.established import Check
from ...circuits.circuit import Circuit, Gate, Rotation
from ...circuits.embedding import Layout
from ...circuits.job import Action, Job
from ...compilation.compiler import Compilation
from ...errors import TsaiKuoError
from ...logic.network import Network
from ...logic.table import TruthTable
from ...quantum.amplification import TsaiKuoRounds
from ...quantum.emitting import WorkWire
from ...quantum.operations import TsaiKuoDiffusion, TsaiKuoOracle, TsaiKuoPhase
from ...routes.bodies.from_table import TableCircuit, TableRotation
from ...routes.bodies.repertoire import Repertoire
from ...routes.costs import Costs, costs_of
from ...routes.report import Checked, Report, TracedReport
from ...routes.route import Route
from ...routes.tabulated import Tabulated
from ...routes.traced import Traced
from ...synthesis.problem import Bound, Problem
from ...synthesis.search import Found
from ...values.interface import Interface
from ...values.registers import Register
from ...values.results import DONT_CARE
from .. import saved
from ..saved.fields import Field
from ..saved.values import network_as_json, read_network, read_table, table_as_json

# The names and the order of the parts are a format. A change to either needs a new name, beside the old one.
_MAKERS: dict[str, Callable[..., Any]] = {}


def _unpickled(kind: str, *parts: Any) -> Any:
    if kind not in _MAKERS:
        raise TsaiKuoError(
            f"This pickle holds a {kind!r}, which this release does not know. Upgrade pennylane_tsaikuo."
        )
    return _MAKERS[kind](*parts)


_unpickled.__module__ = "pennylane_tsaikuo"


def register(kind: str, cls: type, parts: Callable[[Any], Any], make: Callable[..., Any] | None = None) -> None:
    """Objects of the class are pickled as their `parts`, from which `make`, or else the class, builds them again."""
    _MAKERS[kind] = make or cls
    copyreg.pickle(cls, lambda value: (_unpickled, (kind, *parts(value))))


def _named(*names: str) -> Callable[[Any], list[Any]]:
    return lambda value: [getattr(value, name) for name in names]


def with_attributes(cls: Any, attributes: dict[str, Any]) -> Any:
    """An object of a class, made without its constructor."""
    made = cls.__new__(cls)
    vars(made).update(attributes)
    return made


def _with_domains(interface: Interface, domains: list[Any]) -> Interface:
    parameters = (replace(given, domain=domain) for given, domain in zip(interface.parameters, domains))
    return replace(interface, parameters=tuple(parameters))


def _route_parts(route: Route) -> tuple[Any, ...]:
    """A domain may hold what JSON cannot, so its values go beside the text."""
    domains = [given.domain for given in route.interface.parameters]
    numbered = [range(len(domain)) if isinstance(domain, tuple) else domain for domain in domains]
    return saved.as_text(route, _with_domains(route.interface, numbered)), domains, route.progress


def _route(text: str, domains: list[Any], progress: bool | None) -> Route:
    route = saved.from_text(text)
    route.interface, route.progress = _with_domains(route.interface, domains), progress
    return route


def _compilation_parts(compilation: Compilation) -> tuple[Any, ...]:
    job, strategies = compilation.job, list(map(asdict, compilation.known_strategies))
    return (
        job.network,
        job.action.name,
        job.layout,
        compilation.effort,
        strategies,
        None if strategies else compilation.twin,
        *[True] * job.is_shallow,
    )


def _compilation(
    network: Network, action: str, layout: Any, effort: int, strategies: Any, twin: Any, is_shallow: bool = False
) -> Compilation:
    return Compilation(
        Job(network, Action[action], layout, is_shallow), effort, None, saved.strategies_in(strategies), twin
    )


def _costs_parts(costs: Costs) -> tuple[Any, ...]:
    """Once the depths are known, the circuits are not needed."""
    depths = {name: vars(costs)[name] for name in ("depth", "toffoli_depth") if name in vars(costs)}
    figures = costs.qubits, costs.work_wires, costs.cnots, costs.t, costs.toffolis
    return depths, *figures, None if len(depths) == 2 else costs._body, costs._zeroed, costs.measured_toffolis


def _costs(depths: dict[str, int | None], *fields: Any) -> Costs:
    costs = Costs(*fields)
    vars(costs).update(depths)
    return costs


def _costs_without_measurements(depth: int | None, *fields: Any) -> Costs:
    """They were pickled before those were counted. Without its circuits, that count is not known."""
    *_, body, zeroed = fields
    return _costs({} if depth is None else {"depth": depth}, *fields, body and costs_of(body, zeroed).measured_toffolis)


def _report_parts(report: Report) -> tuple[Any, ...]:
    problem, (circuit, method, bound) = report._problem, report._found
    return problem.table, problem.layout, problem.objective, circuit, method, bound and tuple(bound), report._route


def _report(table: Any, layout: Any, objective: str, circuit: Circuit, method: str, bound: Any, route: Any) -> Report:
    return Report(Problem(table, layout, objective), Found(circuit, method, bound and Bound(*bound)), route)


register("don't care", type(DONT_CARE), lambda _: (), lambda: DONT_CARE)
register("register", Register, tuple)
register("check", Check, tuple)
register("checked", Checked, tuple)
register("gate", Gate, tuple)
register("layout", Layout, _named("num_wires", "inputs", "zeroed", "preserved", "outputs", "garbage", "xor"))
register("measured costs", Costs, _costs_parts, _costs)
_MAKERS["costs"] = _costs_without_measurements
register(
    "table",
    TruthTable,
    lambda table: (json.dumps(table_as_json(table)), table._network),
    lambda text, network: replace(read_table(Field(json.loads(text))), _network=network),
)
register(
    "network",
    Network,
    lambda network: (json.dumps(network_as_json(network)), network.rare_rows),
    lambda text, rows: replace(read_network(Field(json.loads(text))), rare_rows=rows),
)
register(
    "circuit",
    Circuit,
    lambda circuit: (circuit.num_wires, list(map(tuple, circuit.gates))),
    lambda width, gates: Circuit(width, tuple(map(Gate._make, gates))),
)
register("rotation", Rotation, _named("num_wires", "terms"))
register("table's circuit", TableCircuit, _named("circuit"))
register("table's rotation", TableRotation, _named("rotation"))
register("repertoire", Repertoire, _named("compilation", "rival", "controls", "power"))
register("compilation", Compilation, _compilation_parts, _compilation)
register("route", Tabulated, _route_parts, _route)
register("route", Traced, _route_parts, _route)
register("report", Report, _report_parts, _report)
register("traced report", TracedReport, lambda report: (report._repertoire, report.cost, report._first_check))
register("work wire", WorkWire, _named("key"))
for _kind, _class in (
    ("oracle", TsaiKuoOracle),
    ("phase", TsaiKuoPhase),
    ("diffusion", TsaiKuoDiffusion),
    ("rounds", TsaiKuoRounds),
):
    register(f"{_kind} operation", _class, lambda op: [vars(op)], partial(with_attributes, _class))
