"""A fault is planted in each stage from the network to PennyLane's gates, for predicates that no sample makes true."""

import random
from dataclasses import replace
from functools import cache

import pennylane as qml
import pytest
from rare import CASES
from reference import transformed

from pennylane_tsaikuo import decompose_oracles, tsaikuo_oracle
from pennylane_tsaikuo.checking import program_to_flips, program_to_gates
from pennylane_tsaikuo.circuits.program import ADD, CLEAN, JOINED, LOOSE, SIGN, UNDO, Program
from pennylane_tsaikuo.compilation import entries, search
from pennylane_tsaikuo.compilation.planning import Planner
from pennylane_tsaikuo.compilation.scheduling import actions
from pennylane_tsaikuo.compilation.strategy import Strategy
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.logic.nodes import AND, Binary
from pennylane_tsaikuo.lowering.programs import step_by_step
from pennylane_tsaikuo.quantum import emitting
from pennylane_tsaikuo.routes.bodies import body, from_trace, repertoire

# The hash takes seconds for each lowering.
EVERY_CASE = pytest.mark.parametrize(
    "case", [pytest.param(name, marks=[pytest.mark.slow] * (name == "hash")) for name in CASES]
)


@pytest.fixture(autouse=True)
def forget():
    def clear():
        for cached in (
            body._remembered_gates,
            body._remembered_steps,
            repertoire._program,
            step_by_step.tally,
        ):
            cached.cache_clear()

    clear()
    yield clear
    clear()


@cache
def operation(case, spare=300):
    oracle = CASES[case].oracle()
    count = oracle.num_wires - 1
    return oracle.phase(wires=range(count), work_wires=range(count, count + spare), work_wire_type="zeroed")


def plant(monkeypatch, module, name, fault):
    right = getattr(module, name)

    def faulty(*args):
        made = right(*args)
        return fault(made if isinstance(made, Program) else list(made))

    monkeypatch.setattr(module, name, faulty)


def in_steps(change):
    return lambda program: replace(program, steps=tuple(change(list(program.steps))))


def without(items, place):
    return [*items[:place], *items[place + 1 :]]


def with_control_negated(step, place=0):
    return step._replace(controls=tuple(c ^ (k == place) for k, c in enumerate(step.controls)))


def is_centre(step):
    return not step.flags & LOOSE


def on_a_joining_pair(change):
    """The same fault in a gate of the conjunction and in its mirror, so that all work wires still come back to 0."""

    def fault(steps):
        first = next(step for step in steps if step.flags >= JOINED and len(step.controls) > 1)
        return [change(step) if step[:3] == first[:3] else step for step in steps]

    return fault


SCHEDULING_FAULTS = {
    "an empty circuit": lambda steps: [],
    "no centre": lambda steps: [step for step in steps if not is_centre(step)],
    "a negated condition": on_a_joining_pair(with_control_negated),
    "a lost condition": on_a_joining_pair(lambda step: step._replace(controls=step.controls[:-1], spread=())),
    "a lost mirror": lambda steps: without(steps, max(k for k, step in enumerate(steps) if len(step.controls) > 1)),
}


@EVERY_CASE
@pytest.mark.parametrize("fault", SCHEDULING_FAULTS)
@pytest.mark.parametrize("spare", [0, 300])
@pytest.mark.sweep(quick=10)
def test_scheduling(case, fault, spare, monkeypatch):
    right = actions.compute_and_undo

    def faulty(machine, *args):
        right(machine, *args)
        machine.steps = SCHEDULING_FAULTS[fault](machine.steps)

    monkeypatch.setattr(actions, "compute_and_undo", faulty)
    with pytest.raises(InternalFault, match="The circuit of"):
        CASES[case].oracle().costs(work_wires=spare or None)


@EVERY_CASE
@pytest.mark.parametrize("fault", SCHEDULING_FAULTS)
@pytest.mark.sweep(quick=3)
def test_tidying(case, fault, monkeypatch):
    plant(monkeypatch, entries, "tidied", in_steps(SCHEDULING_FAULTS[fault]))
    with pytest.raises(InternalFault, match="The circuit of"):
        CASES[case].oracle().costs()


def stirred(x):
    state = (x ^ x >> 7) * 0x2D + x & 0xFFFFFF
    return state ^ state >> 11


@pytest.mark.parametrize(
    ("function", "chosen"),
    [
        (lambda a, b: (stirred(a) == 5) | (stirred(a) == 77777), {"minimised": True}),
        (lambda a, b: a & b == 16433527 or (a ^ b) & 1 == 1, {"cleared": 1}),
        (lambda a, b: a & b == (a - b) % 2**24 and a < stirred(b), {"sums": "ripple"}),
        (lambda a, b: a if max(a, b) & 1 or stirred(b) < 8310418 or max(a, b) != 7192695 else b, {}),
        (
            lambda a, b: b == 2380100 and a & 4095 == 3926 and stirred(a ^ b) < a & b and a == a * 5 % 2**24,
            {"sums": "ripple", "cleared": 1},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:.*traced as a constant")
@pytest.mark.sweep(quick=2)
def test_right_circuits_with_conjunctions_inside_others_pass(function, chosen, monkeypatch):
    monkeypatch.setattr(search.Search, "strategies", lambda *_: [Strategy(**chosen)])
    assert "forced" in tsaikuo_oracle(function, bits=24, xor=False, effort=0).report.checked.circuit.note


@EVERY_CASE
@pytest.mark.parametrize("fault", ["never", "negated", "lost"])
@pytest.mark.sweep(quick=3)
def test_rewriting(case, fault, monkeypatch):
    def wrong(nodes, num_inputs, literals):
        [literal], nodes = literals, list(nodes)
        if fault == "never":
            return tuple(nodes), [0]
        place = literal >> 1
        while inner := [k for k in nodes[place][1:] if not k & 1 and nodes[k >> 1].kind == AND]:
            place = max(inner) >> 1
        _, first, second = nodes[place]
        nodes[place] = Binary(AND, first, second ^ 1 if fault == "negated" else first)
        return tuple(nodes), literals

    monkeypatch.setattr(search, "_PASSES", {"linearised": wrong})
    monkeypatch.setattr(search, "_QUICK", [search._IN_PLACE])
    # A plan is made from the network as it was traced, and would win with a right circuit.
    monkeypatch.setattr(Planner, "usual", lambda self: [])
    monkeypatch.setattr(Planner, "likely", lambda self, work: [])
    with pytest.raises(InternalFault):
        CASES[case].oracle().costs(work_wires=300)


@EVERY_CASE
@pytest.mark.parametrize(
    ("name", "wrap", "fault"),
    [
        ("under_controls", lambda op: qml.ctrl(op, "c"), lambda steps: []),
        (
            "under_controls",
            lambda op: qml.ctrl(op, "c"),
            lambda steps: [s._replace(controls=s.controls[1:]) if is_centre(s) else s for s in steps],
        ),
        (
            "under_controls",
            lambda op: qml.ctrl(op, ["c", "d"], control_values=[1, 0]),
            lambda steps: [with_control_negated(s, 1) if is_centre(s) else s for s in steps],
        ),
        ("raised", lambda op: qml.pow(op, 3), lambda steps: []),
        ("raised", lambda op: qml.pow(op, 3), lambda steps: [s for s in steps if not is_centre(s)]),
    ],
)
def test_controls_and_powers(case, name, wrap, fault, monkeypatch):
    held = operation(case).hyperparameters["circuit"]
    plant(monkeypatch, repertoire, name, in_steps(fault))
    with pytest.raises(InternalFault, match=r"controlled circuit|adjoint or power"):
        if name == "raised":
            held.raised(-1).program(300, "cnots")
        else:
            transformed(decompose_oracles, [wrap(operation(case))], to="mcx")


def somewhere(seed, change):
    """Changes one item of a list, if it can."""

    def fault(items):
        places = random.Random(seed).sample(range(len(items)), len(items))
        for place in places:
            if (changed := change(items[place])) is not None:
                return [*items[:place], *changed, *items[place + 1 :]]
        return items

    return fault


def dropped(item):
    return []


def negated(step):
    return [with_control_negated(step)] if step.controls else None


def in_a_group(change):
    return lambda parts: [somewhere(0, change)(parts)] if any(change(part) is not None for part in parts) else None


def falsely_clean(step):
    return [step._replace(flags=step.flags ^ UNDO)] if step.flags & CLEAN and len(step.controls) == 2 else None


def op_of_kind(kind):
    return lambda op: [] if op[0] == kind else None


def gate_of_kind(*kinds):
    return lambda gate: [] if isinstance(gate, kinds) else None


def turned_further(gate):
    return [qml.RZ(gate.data[0] + 1e-4, gate.wires)] if isinstance(gate, qml.RZ) else None


LATER_FAULTS = [
    (program_to_flips, "plain_steps", "mcx", dropped),
    (program_to_flips, "plain_steps", "temporary_and", negated),
    (program_to_flips, "as_toffolis", "temporary_and", lambda parts: [[]]),
    (program_to_flips, "as_toffolis", "temporary_and", in_a_group(negated)),
    (program_to_flips, "as_toffolis", "temporary_and", in_a_group(falsely_clean)),
    *[
        (from_trace, "lower_program", to, op_of_kind(kind))
        for to in ("cnot", "clifford_t")
        for kind in ("cx", "p", "h")
    ],
    (emitting, "mcx_gates", "mcx", dropped),
    (emitting, "toffoli_gates", "temporary_and", dropped),
    (emitting, "clifford_t_gates", "clifford_t", gate_of_kind(qml.T)),
    (emitting, "rotation_gates", "cnot", gate_of_kind(qml.CNOT)),
    (emitting, "rotation_gates", "cnot", gate_of_kind(qml.RY)),
    (emitting, "rotation_gates", "cnot", turned_further),
    (emitting, "rotation_gates", "controlled_u", dropped),
]


@EVERY_CASE
@pytest.mark.parametrize(("module", "name", "to", "change"), LATER_FAULTS)
@pytest.mark.sweep(quick=12)
def test_later_stages(case, module, name, to, change, monkeypatch):
    op = operation(case)
    plant(monkeypatch, module, name, somewhere(len(name), change))
    with pytest.raises(InternalFault):
        transformed(decompose_oracles, [op], to=to)


@EVERY_CASE
@pytest.mark.parametrize(("to", "name"), [("cnot", "lower_program"), ("mcx", "mcx_gates"), ("cnot", "rotation_gates")])
def test_no_gates_at_all(case, to, name, monkeypatch):
    op = operation(case)
    plant(monkeypatch, from_trace if name == "lower_program" else emitting, name, lambda gates: [])
    with pytest.raises(InternalFault):
        transformed(decompose_oracles, [op], to=to)


@EVERY_CASE
@pytest.mark.parametrize("to", ["cnot", "clifford_t"])
@pytest.mark.parametrize("seed", range(3))
def test_the_gates_of_a_step(case, to, seed, monkeypatch):
    """The prover is given the same wrong gates as the user would be, so only the proof of a part can tell."""
    op, right = operation(case), step_by_step.step_gates
    program = op.hyperparameters["circuit"].program(300, body.METRICS[to])
    steps = [step for step in program.steps if len(step.controls) > 1]
    struck = random.Random(seed).choice(steps) if seed else next(filter(is_centre, steps))

    def faulty(step, *args):
        gates = right(step, *args)
        return somewhere(seed, op_of_kind("cx"))(gates) if step[:3] == struck[:3] else gates

    for module in (step_by_step, program_to_gates):
        monkeypatch.setattr(module, "step_gates", faulty)
    with pytest.raises(InternalFault, match="lowered circuit"):
        transformed(decompose_oracles, [op], to=to)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["cx", "p", "h"])
@pytest.mark.sweep(quick=1)
def test_an_addition_by_rotations(seed, kind, monkeypatch):
    """A phase that is lost before the register's Hadamards is lost in the mirror too, and is no fault. These are."""
    oracle = CASES["subset sum"].oracle()
    least = oracle.phase(wires=range(28)).hyperparameters["circuit"].least
    op = operation("subset sum", least)
    assert any(step.kind == ADD for step in op.hyperparameters["circuit"].program(least, "cnots").steps)
    plant(monkeypatch, step_by_step, "_addition", somewhere(seed, op_of_kind(kind)))
    with pytest.raises(InternalFault, match="lowered circuit"):
        transformed(decompose_oracles, [op], to="cnot")


@pytest.mark.parametrize("spare", [1, 2, 8, 70])
@pytest.mark.parametrize("seed", range(4))
def test_one_long_gate(spare, seed, monkeypatch):
    op = operation("equality", spare)
    plant(monkeypatch, step_by_step, "_gate", somewhere(seed, op_of_kind("p" if seed % 2 else "cx")))
    plant(monkeypatch, step_by_step, "_margolus", somewhere(seed, op_of_kind("p" if seed % 2 else "cx")))
    with pytest.raises(InternalFault, match="lowered circuit"):
        transformed(decompose_oracles, [op], to="cnot")


@pytest.mark.parametrize("change", [op_of_kind("t"), op_of_kind("cx")])
def test_a_trained_phase(change, monkeypatch):
    oracle = tsaikuo_oracle(lambda a, b: 0.5 * (a == b) + 0.25 * (a & b & 1), bits=32, returns="real", effort=0)
    op = oracle.phase(0.3, wires=range(64), work_wires=range(64, 128), work_wire_type="zeroed")
    plant(monkeypatch, step_by_step, "_turn", somewhere(1, change))
    with pytest.raises(InternalFault, match="lowered circuit"):
        transformed(decompose_oracles, [op], to="cnot")


def test_examples_reach_the_check_of_the_circuit(monkeypatch):
    """This fault is on one row, and in no conjunction of the function's own."""
    case = CASES["subset sum"]
    row = tuple(2 * wire + 1 - bit for wire, bit in enumerate(case.solution[0]))
    plant(
        monkeypatch,
        entries,
        "tidied",
        in_steps(lambda steps: [*steps, steps[0]._replace(kind=0, target=SIGN, controls=row, flags=0, spread=())]),
    )
    with pytest.raises(InternalFault, match="is wrong on x="):
        case.oracle(examples=[case.solution]).costs()
