"""The front door of compilation: tries strategies, and keeps each circuit that no other beats in wires and in cost.

Which strategies are tried depends on the network and the effort alone, never on the budget. A budget only picks
from what was found, so more work wires never cost more; and a higher effort goes on where a lower one stops.
The search starts from a few whole strategies, then changes one choice at a time in the best so far.

>>> from pennylane_tsaikuo import Network
>>> found = Compilation(Job(Network.from_expression("(a | b) & (c | d) & (e | f)"), Action.SIGN), 1, False)
>>> found.least, found.best(3, "cnots").tally.cnots
(1, 24)
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from ..checking.established import Check
from ..checking.network_to_program import Form, Origin, check_program
from ..circuits.job import Action, Job
from ..circuits.program import Program
from ..errors import TsaiKuoError
from ..limits import MAX_GATES, TooLong
from ..logic.builder import TooManyNodes, pruned
from ..lowering.programs.step_by_step import Tally, tally
from ..runtime.progress import progress_bar
from ..runtime.python_settings import without_collector
from .measured import measured_supplies, measured_toffolis
from .rewriting.factoring import factored
from .rewriting.products import doubled_sums, without_products
from .rewriting.resubstitution import with_fewer_ands
from .rewriting.tables import collapsed, expanded
from .scheduling.actions import compute_and_undo
from .scheduling.graph import Graph
from .scheduling.in_place import NotInvertible, replace_inputs
from .scheduling.machine import Machine
from .strategy import CHOICES, Infeasible, Strategy, Watched
from .tidying import tidied

_IN_PLACE = Strategy(sums="ripple", pairs="ripple", linearised=True, chunk=1, parities=3)
_NARROW = replace(_IN_PLACE, sums="fourier", cleared=1, apart=True, parities=8)
_QUICK = [Strategy(), _IN_PLACE, _NARROW]
_THOROUGH = [
    Strategy(parities=24),
    Strategy(minimised=True, factored=True, parities=3),
    Strategy(linearised=True),
    Strategy(minimised=True, parities=3),
    replace(_NARROW, cleared=0.8),
    replace(_IN_PLACE, cleared=0.8, chunk=24),
    replace(_NARROW, pairs="fourier", conjunctions="direct", depth=4),
    replace(_NARROW, minimised=True, checkpoints=4),
    Strategy(conjunctions="clean"),
]
# The steps that each unit of effort may make. Starting a strategy counts as some.
_STEPS = 150_000
_STEPS_PER_START = 600
# Rewriting a node for fewer ANDs takes about as long as this many steps.
_RESUBSTITUTION_STEPS = 10
# Past this many steps in all, even the first strategies are left out.
_MAX_QUICK_STEPS = 400_000
# A narrower circuit is not worth keeping at more than this many times the first one's CNOTs.
_MAX_BLOW_UP, _FREE_CNOTS = 16, 2000
# Measurements and spare wires are taken to save no more than this factor of a circuit's Toffolis.
_MAX_SAVING = 4
_METRICS = ("cnots", "t", "measured_t")

_PASSES: dict[str, Callable[..., Form]] = {
    "collapsed": collapsed,
    "expanded": expanded,
    "factored": factored,
    "minimised": with_fewer_ands,
    "linearised": without_products,
}


class Entry(NamedTuple):
    """A circuit, its costs, the choices that mattered to it, and what it was made from."""

    program: Program
    tally: Tally
    chosen: Strategy
    read: tuple[str, ...]
    origin: Origin


class Compilation:
    """The circuits of one job. They are searched for on first use, and each is checked before it is handed out.

    `chosen` strategies take the place of a search. So do those that won for a `twin`, the sign of the same function,
    which thus never needs more work wires.
    """

    def __init__(
        self,
        job: Job,
        effort: int,
        progress: bool | None,
        chosen: Sequence[Strategy] = (),
        twin: "Compilation | None" = None,
    ) -> None:
        self.job, self.effort, self._progress, self._chosen = job, effort, progress, chosen
        self.twin = twin
        self._checks: dict[Program, Check] = {}

    @cached_property
    def candidates(self) -> list[Entry]:
        """By their number of work wires."""
        search = _Search(self.job)
        with progress_bar(f"Compiling {self.job.network.name}", None, self._progress) as advance, without_collector():
            for chosen in self._chosen or (self.twin and self.twin.winners) or search.strategies(self.effort):
                advance(search.attempt(chosen))
        self._winners = search.winners
        if not search.front:
            raise search.refusal or TooLong(
                f"{self.job.network.name} needs more than the limit of {MAX_GATES:,} gates. "
                "Use fewer bits, or split the function into smaller oracles."
            )
        return sorted(search.front, key=lambda candidate: candidate.program.work)

    @property
    def winners(self) -> list[Strategy]:
        """The strategies that led at some time, in order. They give the same circuits again."""
        return self._winners if self.candidates else []

    @property
    def known_strategies(self) -> Sequence[Strategy]:
        """Those that give its circuits without a search, if any are known yet."""
        return self.winners if self.is_searched else self._chosen

    @cached_property
    def refusal(self) -> str | None:
        """Why there is no circuit, if there is none."""
        try:
            return None if self.candidates else ""
        except TsaiKuoError as error:
            return str(error)

    @property
    def least(self) -> int:
        """The fewest work wires of any circuit found."""
        return self.candidates[0].program.work

    def cheapest(self, work: int, metric: str) -> Entry | None:
        """The least in measured Toffolis or in one of `Tally`'s fields on so many work wires, not yet checked."""
        fitting = [candidate for candidate in self.candidates if candidate.program.work <= work]
        if metric == "measured":
            return _with_fewest_toffolis(fitting, work)
        return min(fitting, key=lambda found: (getattr(found.tally, metric), found.tally[:2]), default=None)

    def best(self, work: int, metric: str) -> Entry:
        """The same, checked. The budget must be at least `least`."""
        found = self.cheapest(work, metric)
        assert found is not None
        self.check(found.program)
        return found

    def check(self, program: Program) -> Check:
        """How the program was compared with the network."""
        if program not in self._checks:
            origin = next(found.origin for found in self.candidates if found.program is program)
            self._checks[program] = check_program(program, self.job, origin, proves=self.effort > 0)
        return self._checks[program]

    def supplies(self) -> list[int]:
        """The numbers of work wires at which some count may fall."""
        found = [candidate.program.work for candidate in self.candidates]
        for candidate in self.candidates:
            if candidate.tally.toffolis <= _MAX_SAVING * self._fewest_toffolis(candidate.program.work):
                found += measured_supplies(candidate.program)
        return sorted(set(found))

    def _fewest_toffolis(self, work: int) -> float:
        return min(candidate.tally.toffolis for candidate in self.candidates if candidate.program.work <= work)

    @property
    def is_searched(self) -> bool:
        """True once the search has run."""
        return "candidates" in self.__dict__


class _Search:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._forms: dict[tuple[Any, ...], Form] = {(): pruned(job.network.nodes, job.network.num_inputs, job.literals)}
        self._passed: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        self._graphs: dict[tuple[Any, ...], Graph] = {}
        self._tried: list[tuple[tuple[Any, ...], dict[str, Any]]] = []
        self._spent = 0
        self._most_cnots = math.inf
        self.front: list[Entry] = []
        self.winners: list[Strategy] = []
        self.refusal: Exception | None = None

    def strategies(self, effort: int) -> Iterator[Strategy]:
        for chosen in _QUICK + _THOROUGH * bool(effort):
            if self._spent < _MAX_QUICK_STEPS * (1 + 2 * bool(effort)) or not self.front:
                yield chosen
        opened: dict[int, Iterator[Strategy]] = {}
        kept: list[Entry] = []
        while self._spent < _STEPS * effort**2:
            # The circuits on the front take turns, so that every budget gets its share.
            turn = []
            for candidate in self.front:
                if id(candidate) not in opened:
                    kept.append(candidate)
                    opened[id(candidate)] = _neighbours(candidate)
                turn.append((candidate, opened[id(candidate)]))
            moved = False
            for candidate, neighbours in turn:
                spent = self._spent
                while self._spent == spent < _STEPS * effort**2 and any(candidate is other for other in self.front):
                    if (neighbour := next(neighbours, None)) is None:
                        break
                    moved = True
                    yield neighbour
            if not moved:
                return

    def attempt(self, chosen: Strategy) -> int:
        """Tries a strategy, unless it could only repeat an earlier one. Gives the steps that it took."""
        strategy, job, before = Watched(chosen), self._job, self._spent
        key = self._rewritten(chosen)
        if any(key == old and read.items() <= vars(chosen).items() for old, read in self._tried):
            return 0
        self._tried.append((key, strategy.read))
        if key not in self._graphs:
            nodes, literals = self._forms[key]
            flat = job.action is Action.IN_PLACE
            self._graphs[key] = Graph(nodes, job.network.num_inputs, literals, doubled_sums(nodes), flat)
        graph = self._graphs[key]
        machine = Machine(job.own, graph.num_inputs, graph.uses, int(min(MAX_GATES, self._most_cnots)))
        try:
            if job.layout and job.action is Action.IN_PLACE:
                replace_inputs(machine, graph, job.layout, strategy)
            else:
                compute_and_undo(machine, graph, job, strategy)
            program = replace(tidied(machine.steps, job.own), starts_at_zero=job.layout.zeroed if job.layout else ())
            origin = Origin(self._forms[key], Program(job.own, machine.width - job.own, tuple(machine.steps)))
            self._keep(Entry(program, tally(program), chosen, tuple(strategy.read), origin))
        except (Infeasible, TooLong):
            pass
        except NotInvertible as refusal:
            self.refusal = refusal
        self._spent += len(machine.steps) + machine.rotations + _STEPS_PER_START
        return self._spent - before

    def _rewritten(self, chosen: Strategy) -> tuple[Any, ...]:
        """The passes that the strategy asks for, without those that change nothing."""
        key: tuple[Any, ...] = ()
        for name, rewrite in _PASSES.items():
            if value := getattr(chosen, name):
                if (longer := (*key, name, value)) not in self._passed:
                    nodes, literals = form = self._forms[key]
                    try:
                        run = rewrite if value is True else partial(rewrite, most=value)
                        self._forms[longer] = run(nodes, self._job.network.num_inputs, literals)
                    except TooManyNodes:
                        self._forms[longer] = form
                    self._passed[longer] = key if self._forms[longer] == form else longer
                    self._spent += len(nodes) * (_RESUBSTITUTION_STEPS if name == "minimised" else 1)
                key = self._passed[longer]
        return key

    def _keep(self, new: Entry) -> None:
        if new.tally.cnots > self._most_cnots or new.tally.gates > MAX_GATES:
            return
        if not self.front:
            self._most_cnots = _MAX_BLOW_UP * new.tally.cnots + _FREE_CNOTS
        everyone = [*self.front, new]
        best = {
            id(
                min(
                    (c for c in everyone if c.program.work <= work),
                    key=lambda c: (getattr(c.tally, metric), c.tally[:2], c.program.work),
                )
            )
            for work in {candidate.program.work for candidate in everyone}
            for metric in _METRICS
        }
        self.front = [candidate for candidate in everyone if id(candidate) in best]
        self.winners += [new.chosen] * (id(new) in best)


def _with_fewest_toffolis(fitting: list[Entry], work: int) -> Entry | None:
    """Counting takes time, so a circuit that has far more Toffolis than another before any is saved is left out."""
    fewest = min((found.tally.toffolis for found in fitting), default=0)
    likely = [found for found in fitting if found.tally.toffolis <= _MAX_SAVING * fewest]
    if len(likely) == 1:
        return likely[0]
    return min(likely, key=lambda found: (measured_toffolis(found.program, work), found.tally[:2]), default=None)


def _neighbours(candidate: Entry) -> Iterator[Strategy]:
    """The strategies that differ in one choice, nearer values first."""
    changes = []
    for name in (*candidate.read, *_PASSES):
        values = CHOICES[name]
        here = values.index(getattr(candidate.chosen, name))
        is_ordered = not isinstance(values[0], str)
        changes += [(abs(k - here) if is_ordered else 1, name, value) for k, value in enumerate(values) if k != here]
    return (
        replace(candidate.chosen, **{name: value}) for _, name, value in sorted(changes, key=lambda change: change[0])
    )
