"""Method "tsai-kuo": the paper's circuit, unsimplified.

The table is completed to the permutation whose cycles cost least (section 3.4), and the cycles are built
from gates that are controlled on all other wires (section 3.3). The result is proven on up to four wires,
and beyond that whenever the search finishes within its steps or meets the lower bound.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....circuits.embedding import wire_mask
from ....limits import MAX_PAPER_WIRES, check_gate_count
from ...problem import PAPER_COST, Attempt, Bound, Candidate, Method, Problem
from .completion import anneal, lower_bound, nearest_completion
from .cycles import Cycle, cycle_cost, cycles_of, permutation_gates
from .digraph import (
    MAX_SUBSET_VERTICES,
    CheapestCycles,
    Table,
    count_edges,
    digraph_components,
    enumerate_cycles,
    full_table,
)
from .partition import OutOfSteps, cheapest_partition

_MAX_EDGES = 40_000
_MAX_CYCLES = 3000
_MAX_COMPONENT = 64
_ANNEALING_STEPS = 600_000
_BRANCHING_STEPS = 5000
# Listing cycles, and the recurrence over subsets, each use up some of this.
_BUDGET = 300_000


def run(problem: Problem, attempt: Attempt) -> list[Candidate]:
    """Any oracle on up to 16 wires but a phase oracle."""
    assert problem.layout is not None
    t = problem.width
    table = full_table(problem.embedding(), t)
    outputs, garbage = wire_mask(problem.layout.outputs, t), wire_mask(problem.layout.garbage, t)
    images = nearest_completion(problem.embedding(settle_blanks=True), outputs, garbage, t)
    states = range(1 << t)
    floor = lower_bound(table, states)
    if 1 << t > MAX_SUBSET_VERTICES:
        # On few wires one run settles in a local minimum too often, so it is heated again.
        rng = attempt.rng()
        for _ in range(4 if t <= 6 and attempt.round == 0 else 1):
            images = anneal(table, images, floor, _ANNEALING_STEPS, rng)
    cycles: list[Cycle] = list(cycles_of(images, states))
    if count_edges(table) == len(states):
        floor = sum(map(cycle_cost, cycles))
    elif count_edges(table) <= _MAX_EDGES:
        cycles, floor = _search(table, images)
    check_gate_count(sum(map(cycle_cost, cycles)))
    return [Candidate(permutation_gates(cycles, t), Bound(PAPER_COST, floor))]


def _search(table: Table, images: list[int]) -> tuple[list[Cycle], int]:
    """The best cycles and a lower bound."""
    cycles: list[Cycle] = []
    floor, budget = 0, _BUDGET
    for component in digraph_components(table):
        states = sorted(component)
        known: list[Cycle] = list(cycles_of(images, states))
        best = known if component.number_of_edges() == len(states) else None
        if best is None and budget > 0 and len(states) <= _MAX_COMPONENT:
            best, used = _solve(component, states, sum(map(cycle_cost, known)))
            budget -= used
        cycles += best or known
        floor += sum(map(cycle_cost, best)) if best else lower_bound(table, states)
    return cycles, floor


def _solve(graph: Any, states: list[int], ceiling: int) -> tuple[list[Cycle] | None, int]:
    """The cheapest cycles that cover one component, or None if that is out of reach; and the steps used."""
    listed = enumerate_cycles(graph, _MAX_CYCLES)
    if listed is None and len(states) > MAX_SUBSET_VERTICES:
        return None, 10 * _MAX_CYCLES
    cycles: Sequence[Cycle] | CheapestCycles
    if listed is None:
        cycles = CheapestCycles(graph, states)
        incidence, costs, used = cycles.incidence, cycles.costs, 10 * _MAX_CYCLES + (1 << len(states))
    else:
        cycles, used = listed, 500 + 10 * len(listed)
        incidence = np.array([[state in cycle for state in states] for cycle in map(set, listed)])
        costs = np.array([cycle_cost(cycle) for cycle in listed])
    try:
        # On few states the search is bounded by the number of their subsets, and needs no budget.
        steps = _BRANCHING_STEPS if len(states) > MAX_SUBSET_VERTICES else np.inf
        return [cycles[index] for index in cheapest_partition(incidence, costs, ceiling, steps) or []], used
    except OutOfSteps:
        return None, used + 20 * _BRANCHING_STEPS


def _refusal(problem: Problem) -> str | None:
    if problem.layout is None:
        return "it makes no phase oracles"
    if problem.width > MAX_PAPER_WIRES:
        return f"it takes {problem.width} wires, and the limit for this method is {MAX_PAPER_WIRES}"
    return None


def _attempts(problem: Problem, round: int) -> int:
    """Among the other methods it can win only on few wires, or where few states move."""
    if round > 1 or problem.width > 10:
        return 0
    sources, images, masks = problem.embedding()
    return int(problem.width <= 4 - (problem.objective == "cnots") or np.count_nonzero((sources ^ images) & masks) <= 4)


METHOD = Method(run, _attempts, _refusal)
