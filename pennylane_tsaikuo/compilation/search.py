"""Tries strategies, and keeps each circuit that no other beats in wires and in cost.

The order of the strategies never depends on the budget, and a higher effort goes on where a lower one stops. The search
starts from a few whole strategies, then changes one choice at a time in the best so far.

>>> from pennylane_tsaikuo import Network
>>> job = Job(Network.from_expression("(a | b) & (c | d) & (e | f)"), Action.SIGN)
>>> search = Search(job, Attempts(job, None))
>>> steps = [search.attempt(chosen) for chosen in search.strategies(effort=1)]
>>> min(found.program.work for found in search.front)
1
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..checking.network_to_program import Form
from ..circuits.job import Action, Job
from ..limits import MAX_GATES
from ..logic.builder import TooManyNodes, pruned
from ..logic.nodes import TABLE
from .attempts import Attempts
from .entries import Entry
from .rewriting.factoring import factored
from .rewriting.products import without_products
from .rewriting.resubstitution import with_fewer_ands
from .rewriting.tables import collapsed, expanded
from .rewriting.words import streamlined
from .rounds.ladder import offers_of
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
    replace(_NARROW, pairs="fourier", carries="fourier", conjunctions="direct", depth=4),
    replace(_NARROW, minimised=True, checkpoints=4),
    Strategy(conjunctions="clean"),
]
# Whatever garbage a step on a few bits leaves as gates, it leaves none as a lookup.
_COLLAPSED = [replace(_NARROW, collapsed=6), Strategy(collapsed=6)]
_MAX_COLLAPSED_NODES = 2000
# For a cipher or a hash, whose other passes take too long.
_STREAMLINED = Strategy(streamlined=True)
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
_METRICS = ("cnots", "t", "measured_t")

_PASSES: dict[str, Callable[..., Form]] = {
    "streamlined": streamlined,
    "collapsed": collapsed,
    "expanded": expanded,
    "factored": factored,
    "minimised": with_fewer_ands,
    "linearised": without_products,
}


class Search:
    """`front` is what it has kept so far. `rounds` are the offers of `rounds/`, which may make it pointless."""

    def __init__(self, job: Job, attempts: Attempts) -> None:
        self._job, self._attempts = job, attempts
        self.plain = pruned(job.network.nodes, job.network.num_inputs, job.literals)
        self._forms: dict[tuple[Any, ...], Form] = {(): self.plain}
        self._passed: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        self._charged: set[tuple[Any, ...]] = set()
        self._tried: list[tuple[tuple[Any, ...], dict[str, Any]]] = []
        self._spent = 0
        self.most_cnots = math.inf
        self.front: list[Entry] = []
        self.winners: list[Strategy] = []
        self.refusal: Exception | None = None
        is_in_rounds = job.action in (Action.SIGN, Action.XOR, Action.WRITE)
        self.rounds = offers_of(job, self._forms[self._rewritten(_STREAMLINED)[0]]) if is_in_rounds else []

    @property
    def _is_long(self) -> bool:
        return bool(self.rounds) and self.rounds[0].rung.gates > _LONG_ROUNDS

    @property
    def is_outdone(self) -> bool:
        """True for a long job whose rounds in place need far fewer wires than any strategy so far."""
        least = min((found.program.work for found in self.front), default=math.inf)
        return self._is_long and least > _FAR * self.rounds[0].rung.work

    @property
    def _is_pointless(self) -> bool:
        """A strategy gives a wide table its own wires and its slowest gates. No long chain of them is worth that."""
        wide = sum(node.kind == TABLE and len(node.literals) >= _WIDE_TABLE for node in self.plain[0])
        works = [offer.rung.work for offer in self.rounds]
        return wide >= _MANY_TABLES and len(works) > 1 and max(works) > _FAR**2 * works[0]

    def strategies(self, effort: int) -> Iterator[Strategy]:
        if effort < 2 and self._is_pointless:
            return
        for chosen in self.in_turn([_STREAMLINED] * self._is_long + _QUICK + _THOROUGH * bool(effort)):
            if effort < 2 and self.is_outdone and chosen is not _NARROW and self.front:
                # The narrowest still runs, since a budget that it fits must go on being enough.
                continue
            if self._spent < _MAX_QUICK_STEPS * (1 + 2 * bool(effort)) or not self.front:
                yield chosen
        if effort < 2 and self.is_outdone:
            return
        yield from self._changed(effort)
        yield from _COLLAPSED * (len(self.plain[0]) <= _MAX_COLLAPSED_NODES)
        yield from [_STREAMLINED] * bool(self.rounds)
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
        """The narrowest circuit is the default. So a narrower one must be little dearer, or save many wires.

        Nor may it take away the default's circuit of T gates.
        """
        narrowest = min(self.front, key=lambda found: (found.program.work, found.tally.cnots), default=planned)
        if (saved := narrowest.program.work - planned.program.work) <= 0:
            return True
        if planned.tally.t == math.inf > narrowest.tally.t:
            return False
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


def _neighbours(candidate: Entry) -> list[Strategy]:
    """The strategies that differ in one choice, nearer values first."""
    changes = []
    for name in (name for name in (*candidate.read, *_PASSES) if name not in ("levels", "streamlined")):
        values = CHOICES[name]
        here = values.index(getattr(candidate.chosen, name))
        is_ordered = not isinstance(values[0], str)
        changes += [(abs(k - here) if is_ordered else 1, name, value) for k, value in enumerate(values) if k != here]
    changes.sort(key=lambda change: change[0])
    return [replace(candidate.chosen, **{name: value}) for _, name, value in changes]
