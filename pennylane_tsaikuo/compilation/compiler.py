"""The front door of compilation: all the circuits of one job, and the choice among them for a budget and a count.

They come from the search over strategies, from plans of blocks, from rounds in place, from an inverse, and from the
lean network. Which are made depends on the network and the effort alone. A budget only picks from them, so more
work wires never cost more.

>>> from pennylane_tsaikuo import Network
>>> found = Compilation(Job(Network.from_expression("(a | b) & (c | d) & (e | f)"), Action.SIGN), 1, False)
>>> found.least, found.best(3, "cnots").tally.cnots
(1, 24)
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import cached_property

from ..checking.established import Check
from ..checking.network_to_program import Origin, check_program
from ..circuits.job import Action, Job
from ..circuits.program import Program
from ..errors import TsaiKuoError
from ..limits import MAX_GATES, TooLong
from ..runtime.progress import progress_bar
from ..runtime.python_settings import without_collector
from .attempts import Attempts
from .entries import Entry
from .inversion import halves_of, joined
from .measured import measured_supplies, measured_toffolis
from .planning import Planner
from .search import Search
from .shallow.circuits import Shallow, shallowest
from .strategy import Strategy

# Measurements and spare wires are taken to save no more than this factor of a circuit's Toffolis.
_MAX_SAVING = 4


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
        self._borrowed: set[Program] = set()

    @cached_property
    def _lean(self) -> "Compilation | None":
        """The circuits of the lean network. No strategy of theirs is saved, so they always come the same way."""
        if not (network := self.job.network.lean):
            return None
        job = replace(self.job, network=replace(network, rare_rows=network.rare_rows or self.job.network.rare_rows))
        twin = self.twin and self.twin._lean
        if not twin and job.is_flag:
            sign = replace(job, action=Action.SIGN, layout=None)
            twin = Compilation(sign, self.effort, self._progress, executor=self._executor)
        return Compilation(job, self.effort, self._progress, (), twin, self._executor)

    @cached_property
    def candidates(self) -> list[Entry]:
        """By their number of work wires."""
        with (
            progress_bar(f"Compiling {self.job.network.name}", None, self._progress) as advance,
            without_collector(),
            closing(Attempts(self.job, self._executor)) as attempts,
        ):
            search = Search(self.job, attempts)
            known = self._chosen or (self.twin and self.twin.winners)
            for chosen in search.in_turn(known) if known else search.strategies(self.effort):
                advance(search.attempt(chosen))
        self._winners = search.winners
        with without_collector():
            self._planner = Planner(self.job, self.effort, search.front, search.rounds, search.is_outdone)
        fewest = self.twin.least if self.twin and not self.twin.refusal else 0
        front = search.front + [found for found in self._planner.usual() if search.admits(found, fewest)]
        front += self._by_inverse() if self.job.network.inverse and self.job.action is Action.IN_PLACE else []
        if self._lean and all(found.program.work for found in front) and not self._lean.refusal:
            front += self._lean.candidates
            self._borrowed = {found.program for found in self._lean.candidates}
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
        if self._lean and program in self._borrowed:
            return self._lean.check(program)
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


def _likely(fitting: list[Entry]) -> list[Entry]:
    """Counting takes time, so a circuit that has far more Toffolis than another before any is saved is left out."""
    fewest = min((found.tally.toffolis for found in fitting), default=0)
    return list({id(found): found for found in fitting if found.tally.toffolis <= _MAX_SAVING * fewest}.values())


def _with_fewest_toffolis(fitting: list[Entry], work: int) -> Entry | None:
    likely = _likely(fitting)
    if len(likely) == 1:
        return likely[0]
    return min(likely, key=lambda found: (measured_toffolis(found.program, work), found.tally[:2]), default=None)
