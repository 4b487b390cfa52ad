"""Opens the pickles of the first two releases, which name our modules and hold our objects' own attributes.

Each name that they use is given a class here, in a module that is made for it if there is none now. Attributes that
have changed are converted by a `__setstate__`, which no later pickle calls.
"""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from ...checking.established import Check
from ...circuits.circuit import Circuit, Gate, Rotation
from ...circuits.embedding import Layout
from ...circuits.job import Action, Job
from ...circuits.program import ADD, FLIP, LOOKUP, TURN, Addend, Addition, Program, Step
from ...compilation.compiler import Compilation
from ...logic.network import Network
from ...logic.nodes import AND, BIT, INPUT, SUM, TABLE, XOR, Binary, Bit, Input, Sum, Table
from ...logic.table import TruthTable
from ...lowering.programs.step_by_step import Tally
from ...options import Options
from ...quantum.amplification import GroverOperator
from ...quantum.operations import TsaiKuoDiffusion, TsaiKuoOracle, TsaiKuoPhase
from ...routes.bodies.from_table import TableCircuit, TableRotation
from ...routes.bodies.from_trace import TracedCircuit
from ...routes.bodies.repertoire import Repertoire
from ...routes.costs import Costs
from ...routes.report import Checked, Report, TracedReport
from ...routes.route import Form
from ...routes.tabulated import Tabulated, unrecorded_check
from ...routes.traced import Traced
from ...synthesis.problem import Bound, Problem
from ...synthesis.search import Found
from ...values.interface import Interface, Parameter
from ...values.registers import Register
from ...values.results import DONT_CARE
from ..saved import strategies_in

_PACKAGE = "pennylane_tsaikuo"
State = dict[str, Any]


class _Dropped(tuple[Any, ...]):
    """A part of a finished search. Its circuits are built again from their strategies, and checked."""

    def __new__(cls, *parts: Any) -> "_Dropped":
        return super().__new__(cls)


class _OldStep:
    """Its fifth field meant something else for each kind."""

    def __new__(cls, kind: int, target: int, controls: tuple[int, ...], flags: int, data: Any) -> Any:
        name = {FLIP: "spread", ADD: "addition", LOOKUP: "cubes", TURN: "spectrum"}[kind]
        return Step(kind, target, controls, flags, **{name: data})


def _body(held: Any) -> Any:
    wrapper = {Circuit: TableCircuit, Rotation: TableRotation, Program: TracedCircuit}.get(type(held))
    return wrapper(held) if wrapper else held


def _without(state: State, *names: str) -> State:
    return {name: value for name, value in state.items() if name not in names}


def _oracle(state: State) -> State:
    """In the first release it held its table and circuits itself, rather than in a route."""
    if "_route" in state:
        return state
    table = state["_table"]
    route = Tabulated(table, Interface.of_bits(table.inputs), state["_options"], progress=state["_progress"])
    route.found = {Form(name): found for name, found in state["_found"].items()}
    replaced = ("_table", "_options", "_found", "_executor", "_progress", "_rotation", "layout", "report")
    return _without(state, *replaced) | {"_route": route}


def _network(state: State) -> State:
    classes: dict[int, Any] = {INPUT: Input, AND: Binary, XOR: Binary, SUM: Sum, TABLE: Table, BIT: Bit}
    return state | {"nodes": tuple(classes[node[0]](*node) for node in state["nodes"])}


def _compilation(state: State) -> State:
    chosen = strategies_in(state.get("_winners") or state["_chosen"])
    return vars(Compilation(state["job"], state["effort"], state["_progress"], chosen, state["_twin"]))


def _costs(state: State) -> State:
    """It held one circuit for its depth, rather than all those of the operation."""
    depth = state.get("depth") or _body(state["_circuit"]).depth("depth", state["_zeroed"])
    return _without(state, "_circuit") | {"_body": None, "depth": depth}


def _operation(state: State) -> State:
    return state | {"_hyperparameters": {name: _body(value) for name, value in state["_hyperparameters"].items()}}


_CONVERSIONS: dict[type, Callable[[State], State]] = {
    Network: _network,
    Compilation: _compilation,
    Repertoire: lambda state: (
        _without(state, "values", "_key") | {"controls": state["values"], "rival": _body(state["rival"])}
    ),
    Tabulated: lambda state: {"first_check": unrecorded_check(state["interface"]), "examples": ()} | state,
    Traced: lambda state: {"values": None} | state,
    TracedReport: lambda state: vars(TracedReport(state["_routine"], state["_bound"].cost, state["_first_check"])),
    Costs: _costs,
    TsaiKuoOracle: _operation,
    TsaiKuoPhase: _operation,
}

_NAMES: dict[str, dict[str, Any]] = {
    "checks": {"Check": Check},
    "circuit": {"Circuit": Circuit, "Gate": Gate, "Rotation": Rotation},
    "compilation.job": {"Action": Action, "Job": Job},
    "compilation.search": {"Compilation": Compilation, "Candidate": _Dropped},
    "costs": {"Costs": Costs},
    "embedding": {"Layout": Layout},
    "logic.interface": {"Interface": Interface, "Parameter": Parameter},
    "logic.network": {"Network": Network},
    "logic.registers": {"Register": Register},
    "logic.results": {"_DontCare": type(DONT_CARE)},
    "logic.table": {"TruthTable": TruthTable},
    "lowering.programs.step_by_step": {"Tally": Tally},
    "options": {"Options": Options},
    "program": {"Addend": Addend, "Addition": Addition, "Program": Program, "Step": _OldStep},
    "quantum.fast": {"FastOracle": TsaiKuoOracle, "FastPhase": TsaiKuoPhase, "FastDiffusion": GroverOperator},
    "quantum.operations": {cls.__name__: cls for cls in (TsaiKuoOracle, TsaiKuoPhase, TsaiKuoDiffusion)},
    "report": {"Checked": Checked, "Report": Report, "TracedReport": TracedReport},
    "routes.route": {"Form": Form},
    "routes.tabulated": {"Tabulated": Tabulated},
    "routes.traced": {"Traced": Traced},
    "routine": {"Routine": Repertoire},
    "synthesis.problem": {"Bound": Bound, "Problem": Problem},
    "synthesis.search": {"Found": Found},
}


def install(oracle: type) -> None:
    """Makes the old names resolve. The class `Oracle` is handed in, since it lies above this file."""
    for name, members in (_NAMES | {"oracle": {"Oracle": oracle}}).items():
        module = sys.modules.setdefault(f"{_PACKAGE}.{name}", ModuleType(f"{_PACKAGE}.{name}"))
        vars(module).update(members)
    for cls, convert in (_CONVERSIONS | {oracle: _oracle}).items():
        cls.__setstate__ = lambda self, state, convert=convert: vars(self).update(convert(state))  # type: ignore[attr-defined]
