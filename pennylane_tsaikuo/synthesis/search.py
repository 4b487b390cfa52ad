"""Runs the methods' attempts, here or on an executor, and keeps the cheapest circuit that passes the check.

Lowering takes longer than most attempts. So each round ranks its circuits by a guess, and lowers only the first few.
No round depends on a later one, so more effort never costs more.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ..checking.table_to_circuit import find_fault
from ..circuits.circuit import Circuit
from ..errors import TsaiKuoError, internal_fault
from ..limits import TooLong, check_gate_count
from ..lowering.objectives import cost, estimate
from ..lowering.screening import guess_cnots
from ..runtime.progress import progress_bar
from ..runtime.python_settings import without_collector
from .methods import beam, conjugation, esop, exact, matchings, toffoli_classes, tsai_kuo, young
from .problem import Attempt, Bound, Method, Problem

# In round 0, "auto" runs only the first of these that takes the problem.
METHODS: dict[str, Method] = {
    "exact": exact.METHOD,
    "esop": esop.METHOD,
    "young": young.METHOD,
    "conjugation": conjugation.METHOD,
    "beam": beam.METHOD,
    "toffoli-classes": toffoli_classes.METHOD,
    "matchings": matchings.METHOD,
    "tsai-kuo": tsai_kuo.METHOD,
}

# A longer circuit is lowered only if there is another to compare it with, and one that it might beat.
_LONG = 2000
# How many circuits round 1 lowers, and how far their guesses may lie above the least.
_SHORTLIST = 4
_DEAR = 10_000  # Past so many CNOTs it lowers one.
_GUESS_RATIO, _GUESS_MARGIN = 1.25, 2


class Found(NamedTuple):
    """A circuit, the method that found it, and the strongest bound that any method proved."""

    circuit: Circuit
    method: str
    bound: Bound | None


class _Task(NamedTuple):
    problem: Problem
    method: str
    attempt: Attempt
    alone: bool


class _Result(NamedTuple):
    """A circuit of some round. A long one, or the only one, has no guess."""

    found: Found
    round: int
    guess: float | None


@without_collector()
def synthesise(
    problem: Problem,
    method: str,
    effort: int,
    seed: int,
    executor: Executor | None = None,
    progress: bool | None = False,
) -> Found:
    """The best checked circuit. The attempts are fixed beforehand, so no executor can change the result."""
    plan = list(_plan(problem, method, effort, seed))
    # No method reads a table's network, and an executor would copy it for each task.
    bare = replace(problem, table=replace(problem.table, _network=None)) if executor else problem
    tasks = [_Task(bare, name, attempt, len(plan) == 1) for name, attempt in plan]
    results = []
    with progress_bar(f"Searching {problem.table.name}", len(tasks), progress) as advance:
        for result in _run_all(tasks, executor if len(tasks) > 1 else None):
            results += result
            advance(1)
    best = _cheapest(results, problem.objective)
    if fault := find_fault(best.circuit, problem.table, problem.layout):
        raise internal_fault(f"The circuit from {best.method!r} failed its check: {fault}")
    bounds = [found.bound for found, *_ in results if found.bound and found.bound.cost == problem.objective]
    return best._replace(bound=max(bounds, default=None if method == "auto" else best.bound))


def _plan(problem: Problem, method: str, effort: int, seed: int) -> Iterator[tuple[str, Attempt]]:
    if method != "auto":
        if reason := METHODS[method].refusal(problem):
            raise TsaiKuoError(f"method={method!r} cannot make {problem.table.name}: {reason}. Use method='auto'.")
        names = [method]
    elif not (names := [name for name in METHODS if not METHODS[name].refusal(problem)]):
        raise TsaiKuoError(
            f"{problem.table.name} cannot be made in place: {young.METHOD.refusal(problem)}. "
            'Use preserve="all" for an XOR oracle, or fewer bits.'
        )
    yield names[0], Attempt(0, 0, seed)
    # The paper's circuit is chosen by the paper's cost, so by name it runs once, whatever the effort.
    for round in range(1, 0 if method == "tsai-kuo" else effort + 1):
        for name in names:
            yield from (
                (name, Attempt(round, number, seed)) for number in range(METHODS[name].attempts(problem, round))
            )


def _run_all(tasks: list[_Task], executor: Executor | None) -> Iterator[list[_Result]]:
    if executor is None:
        yield from map(_run, tasks)
        return
    futures = [executor.submit(_run, task) for task in tasks]
    try:
        for future in futures:
            yield future.result()
    finally:
        for future in futures:
            future.cancel()


def _run(task: _Task) -> list[_Result]:
    problem = task.problem
    try:
        candidates = METHODS[task.method].run(problem, task.attempt)
        check_gate_count(max((len(gates) for gates, _ in candidates), default=0))
    except TooLong:
        if task.attempt.round == 0:
            raise
        return []
    results = []
    for gates, bound in candidates:
        circuit = Circuit(problem.width, tuple(gates))
        guess = None if task.alone or len(gates) > _LONG else _guess(circuit, problem.objective)
        results.append(_Result(Found(circuit, task.method, bound), task.attempt.round, guess))
    return results


@lru_cache(maxsize=64)
def _guess(circuit: Circuit, objective: str) -> float:
    return guess_cnots(circuit) if objective == "cnots" else cost(circuit, objective)


def _cheapest(results: list[_Result], objective: str) -> Found:
    firsts: dict[Circuit, _Result] = {}
    for result in results:
        firsts.setdefault(result.found.circuit, result)
    distinct = list(firsts.values())
    if len(distinct) == 1:
        return distinct[0].found
    chosen = _shortlisted([result for result in distinct if result.guess is not None], objective)
    scored = [(_score(found.circuit, objective), found) for found, *_ in sorted(chosen, key=distinct.index)]
    least = min((score[0] for score, _ in scored), default=math.inf)
    scored += [
        (_score(found.circuit, objective), found)
        for found, _, guess in distinct
        if guess is None and 4 * least > len(found.circuit.gates)
    ]
    return min(scored, key=lambda entry: entry[0])[1]


def _shortlisted(results: list[_Result], objective: str) -> Iterator[_Result]:
    if objective != "cnots":
        yield from results
        return
    least = math.inf
    for round, group in groupby(results, lambda result: result.round):
        ranked = sorted(
            ((result.guess or 0.0, _rough(result.found.circuit), result) for result in group), key=lambda row: row[:2]
        )
        least = min(least, ranked[0][0])
        for guess, _, result in ranked[: (_SHORTLIST if least < _DEAR else 1) * max(round, 1) ** 2]:
            if not round or guess <= _GUESS_RATIO * least + _GUESS_MARGIN:
                yield result


def _rough(circuit: Circuit) -> float:
    return estimate(circuit.gates, circuit.num_wires, "cnots")


def _score(circuit: Circuit, objective: str) -> tuple[float, float]:
    try:
        return cost(circuit, objective), _rough(circuit)
    except TooLong:
        return math.inf, _rough(circuit)
