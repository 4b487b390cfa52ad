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
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from ..checking.established import Check
from ..checking.network_to_program import Form, Origin, check_program
from ..circuits.job import Action, Job
from ..circuits.program import Program
from ..errors import TsaiKuoError
from ..limits import MAX_GATES, TooLong
from ..logic.builder import TooManyNodes, pruned
from ..logic.nodes import TABLE
from ..runtime.progress import progress_bar
from ..runtime.python_settings import without_collector
from .attempts import Attempts
from .entries import Entry
from .inversion import halves_of, joined
from .measured import measured_supplies, measured_toffolis
from .planning import Planner
from .rewriting.factoring import factored
from .rewriting.products import without_products
from .rewriting.resubstitution import with_fewer_ands
from .rewriting.tables import collapsed, expanded
from .rounds.ladder import offers_of
from .shallow.circuits import Shallow, shallowest
from .strategy import CHOICES, Strategy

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
# Tried last, while the fewest work wires are still many for the oracle's own.
_PEBBLED = [replace(_IN_PLACE, checkpoints=4, levels=levels) for levels in (2, 3)]
_WORTH_PEBBLING, _FEW_WIRES = 8, 64
# The steps that each unit of effort may make. Starting a strategy counts as some.
_STEPS = 150_000
_STEPS_PER_START = 600
# Rewriting a node for fewer ANDs takes about as long as this many steps.
_RESUBSTITUTION_STEPS = 10
# Past this many steps in all, even the first strategies are left out.
_MAX_QUICK_STEPS = 400_000
# A narrower circuit is not worth keeping at more than this many times the first one's CNOTs.
_MAX_BLOW_UP, _FREE_CNOTS = 16, 2000
_AHEAD = 8
_LONG_ROUNDS, _FAR = 100_000, 2
_WIDE_TABLE, _MANY_TABLES = 7, 128
_MANY_WIRES, _LITTLE_DEARER = 8, 1.5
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
        executor: Executor | None = None,
    ) -> None:
        self.job, self.effort, self._progress, self._chosen = job, effort, progress, chosen
        self.twin, self._executor = twin, executor
        self._halves: dict[Program, list[tuple[Compilation, Entry]]] = {}
        self._checks: dict[Program, Check] = {}
        self._origins: dict[Program, Origin] = {}
        self._shallow = Shallow(job)

    @cached_property
    def candidates(self) -> list[Entry]:
        """By their number of work wires."""
        with (
            progress_bar(f"Compiling {self.job.network.name}", None, self._progress) as advance,
            without_collector(),
            closing(Attempts(self.job, self._executor)) as attempts,
        ):
            search = _Search(self.job, attempts)
            known = self._chosen or (self.twin and self.twin.winners)
            for chosen in search.in_turn(known) if known else search.strategies(self.effort):
                advance(search.attempt(chosen))
        self._winners = search.winners
        with without_collector():
            self._planner = Planner(self.job, self.effort, search.front, search.rounds, search.is_outdone)
        fewest = self.twin.least if self.twin and not self.twin.refusal else 0
        front = search.front + [found for found in self._planner.usual() if search.admits(found, fewest)]
        front += self._by_inverse() if self.job.network.inverse and self.job.action is Action.IN_PLACE else []
        if not front:
            raise search.refusal or TooLong(
                f"{self.job.network.name} needs more than the limit of {MAX_GATES:,} gates. "
                "Use fewer bits, or split the function into smaller oracles."
            )
        return sorted(front, key=lambda candidate: candidate.program.work)

    def _by_inverse(self) -> Iterator[Entry]:
        halves = [Compilation(job, self.effort, self._progress, executor=self._executor) for job in halves_of(self.job)]
        for whole, *parts in joined(self.job, *(half.candidates for half in halves)):
            self._halves[whole.program] = list(zip(halves, parts))
            yield whole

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
        """The least in a depth, in measured Toffolis or in a field of `Tally` on so many work wires, not checked."""
        fitting = [candidate for candidate in self.candidates if candidate.program.work <= work]
        if metric.endswith("depth") and fitting:
            made = self._shallow.fitting(work) + self._planner.shallow(work)
            more = [found for found in self._planner.likely(work) if found.program.work <= work]
            self._origins |= {found.program: found.origin for found in made + more}
            plain = min(fitting, key=lambda found: found.tally.cnots)
            return shallowest(made, [*_likely(fitting + more), *[plain] * (metric == "depth")], work, metric)
        if metric == "measured":
            more = [found for found in self._planner.likely(work) if fitting and found.program.work <= work]
            self._origins |= {found.program: found.origin for found in more}
            return _with_fewest_toffolis(fitting + more, work)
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
            for half, part in self._halves.get(program, ()):
                half.check(part.program)
            origin = ({found.program: found.origin for found in self.candidates} | self._origins)[program]
            self._checks[program] = check_program(program, self.job, origin, proves=self.effort > 0)
        return self._checks[program]

    def supplies(self) -> list[int]:
        """The numbers of work wires at which some count may fall."""
        ends = sorted({*(candidate.program.work for candidate in self.candidates), *self._planner.supplies})
        found = set(ends)
        for work in ends:
            fitting = [candidate for candidate in self.candidates if candidate.program.work <= work]
            for candidate in _likely(fitting + self._planner.likely(work)):
                found.update(measured_supplies(candidate.program))
        if self.job.is_shallow:
            found.update(
                made.program.work for made in self._shallow.fitting(math.inf) + self._planner.shallow(math.inf)
            )
        return sorted(found)

    @property
    def is_searched(self) -> bool:
        """True once the search has run."""
        return "candidates" in self.__dict__


class _Search:
    def __init__(self, job: Job, attempts: Attempts) -> None:
        self._job, self._attempts = job, attempts
        self.plain = pruned(job.network.nodes, job.network.num_inputs, job.literals)
        self.rounds = offers_of(job, self.plain)
        self._forms: dict[tuple[Any, ...], Form] = {(): self.plain}
        self._passed: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        self._charged: set[tuple[Any, ...]] = set()
        self._tried: list[tuple[tuple[Any, ...], dict[str, Any]]] = []
        self._spent = 0
        self.most_cnots = math.inf
        self.front: list[Entry] = []
        self.winners: list[Strategy] = []
        self.refusal: Exception | None = None

    @property
    def is_outdone(self) -> bool:
        """True for a long job whose rounds in place need far fewer wires than any strategy so far."""
        least = min((found.program.work for found in self.front), default=math.inf)
        return (
            bool(self.rounds) and self.rounds[0].rung.gates > _LONG_ROUNDS and least > _FAR * self.rounds[0].rung.work
        )

    @property
    def _is_pointless(self) -> bool:
        """A strategy gives a wide table its own wires and its slowest gates. No long chain of them is worth that."""
        wide = sum(node.kind == TABLE and len(node.literals) >= _WIDE_TABLE for node in self.plain[0])
        works = [offer.rung.work for offer in self.rounds]
        return wide >= _MANY_TABLES and len(works) > 1 and max(works) > _FAR**2 * works[0]

    def strategies(self, effort: int) -> Iterator[Strategy]:
        if effort < 2 and self._is_pointless:
            return
        for chosen in self.in_turn(_QUICK + _THOROUGH * bool(effort)):
            if effort < 2 and self.is_outdone and chosen is not _NARROW and self.front:
                # The narrowest still runs, since a budget that it fits must go on being enough.
                continue
            if self._spent < _MAX_QUICK_STEPS * (1 + 2 * bool(effort)) or not self.front:
                yield chosen
        if effort < 2 and self.is_outdone:
            return
        yield from self._changed(effort)
        for chosen in _PEBBLED if effort else ():
            if (
                min((found.program.work for found in self.front), default=0)
                > _WORTH_PEBBLING * self._job.own + _FEW_WIRES
            ):
                yield chosen

    def _changed(self, effort: int) -> Iterator[Strategy]:
        opened: dict[int, Iterator[Strategy]] = {}
        kept: list[Entry] = []
        while self._spent < _STEPS * effort**2:
            # The circuits on the front take turns, so that every budget gets its share.
            turn = []
            for candidate in self.front:
                if id(candidate) not in opened:
                    kept.append(candidate)
                    opened[id(candidate)] = self.in_turn(_neighbours(candidate))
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

    def in_turn(self, strategies: Sequence[Strategy]) -> Iterator[Strategy]:
        """Each of them. Meanwhile an executor starts on the next few, once the first circuit has set their limit."""
        for index, chosen in enumerate(strategies):
            for later in strategies[index : index + _AHEAD] if self._attempts.executor and self.front else ():
                if not self._is_repeat(key := self._rewritten(later)[0], later):
                    self._attempts.start(self._forms[key], later, self._most_steps)
            yield chosen

    def attempt(self, chosen: Strategy) -> int:
        """Tries a strategy, unless it could only repeat an earlier one. Gives the steps that it took."""
        before, (key, passes) = self._spent, self._rewritten(chosen)
        self._spent += sum(steps for name, steps in passes.items() if name not in self._charged)
        self._charged.update(passes)
        if self._is_repeat(key, chosen):
            return 0
        found, read, steps = self._attempts.outcome(key, self._forms[key], chosen, self._most_steps)
        self._tried.append((key, read))
        if isinstance(found, Entry):
            self._keep(found)
        else:
            self.refusal = found or self.refusal
        self._spent += steps + _STEPS_PER_START
        return self._spent - before

    @property
    def _most_steps(self) -> int:
        return int(min(MAX_GATES, self.most_cnots))

    def _is_repeat(self, key: tuple[Any, ...], chosen: Strategy) -> bool:
        return any(key == old and read.items() <= vars(chosen).items() for old, read in self._tried)

    def admits(self, planned: Entry, fewest: int) -> bool:
        """The narrowest circuit is the default. So a narrower one must be little dearer, or save many wires."""
        narrowest = min(self.front, key=lambda found: (found.program.work, found.tally.cnots), default=planned)
        if (saved := narrowest.program.work - planned.program.work) <= 0:
            return True
        most = self.most_cnots if saved >= _MANY_WIRES else _LITTLE_DEARER * narrowest.tally.cnots
        return planned.tally.cnots <= most and planned.program.work >= fewest

    def _rewritten(self, chosen: Strategy) -> tuple[tuple[Any, ...], dict[tuple[Any, ...], int]]:
        """The passes that the strategy asks for, without those that change nothing; and what each counts as."""
        key: tuple[Any, ...] = ()
        passes = {}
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
                passes[longer] = len(self._forms[key][0]) * (_RESUBSTITUTION_STEPS if name == "minimised" else 1)
                key = self._passed[longer]
        return key, passes

    def _keep(self, new: Entry) -> None:
        if new.tally.cnots > self.most_cnots or new.tally.gates > MAX_GATES:
            return
        if not self.front:
            self.most_cnots = _MAX_BLOW_UP * new.tally.cnots + _FREE_CNOTS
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


def _likely(fitting: list[Entry]) -> list[Entry]:
    """Counting takes time, so a circuit that has far more Toffolis than another before any is saved is left out."""
    fewest = min((found.tally.toffolis for found in fitting), default=0)
    return list({id(found): found for found in fitting if found.tally.toffolis <= _MAX_SAVING * fewest}.values())


def _with_fewest_toffolis(fitting: list[Entry], work: int) -> Entry | None:
    likely = _likely(fitting)
    if len(likely) == 1:
        return likely[0]
    return min(likely, key=lambda found: (measured_toffolis(found.program, work), found.tally[:2]), default=None)


def _neighbours(candidate: Entry) -> list[Strategy]:
    """The strategies that differ in one choice, nearer values first."""
    changes = []
    for name in (name for name in (*candidate.read, *_PASSES) if name != "levels"):
        values = CHOICES[name]
        here = values.index(getattr(candidate.chosen, name))
        is_ordered = not isinstance(values[0], str)
        changes += [(abs(k - here) if is_ordered else 1, name, value) for k, value in enumerate(values) if k != here]
    changes.sort(key=lambda change: change[0])
    return [replace(candidate.chosen, **{name: value}) for _, name, value in changes]
