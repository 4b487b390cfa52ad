"""One strategy on one rewritten network, here or on an executor. Either way gives the same circuit."""

from concurrent.futures import Executor, Future
from typing import Any, NamedTuple

from ..checking.network_to_program import Form
from ..circuits.job import Job
from ..limits import TooLong
from ..runtime.python_settings import without_collector
from .entries import Entry, entry_of, graph_of
from .scheduling.actions import scheduled
from .scheduling.graph import Graph
from .scheduling.in_place import NotInvertible
from .scheduling.machine import Machine
from .strategy import Infeasible, Strategy, Watched


class Outcome(NamedTuple):
    """A circuit, a refusal or neither; the choices that were read; and the steps that it took."""

    found: Entry | NotInvertible | None
    read: dict[str, Any]
    steps: int


@without_collector()
def attempt(job: Job, form: Form, chosen: Strategy, most: int, graph: Graph | None = None) -> Outcome:
    """It gives up past the `most` steps."""
    graph, strategy = graph or graph_of(job, form), Watched(chosen)
    machine = Machine(job.own, graph.num_inputs, graph.uses, most)
    found: Entry | NotInvertible | None
    try:
        found = entry_of(scheduled(job, graph, strategy, machine), form, chosen, tuple(strategy.read))
    except (Infeasible, TooLong):
        found = None
    except NotInvertible as refusal:
        found = refusal
    return Outcome(found, strategy.read, len(machine.steps) + machine.rotations)


class Attempts:
    """An executor works ahead on the strategies that are likely to come. The search takes them in its own order."""

    def __init__(self, job: Job, executor: Executor | None) -> None:
        self._job, self.executor = job, executor
        self._graphs: dict[Any, Graph] = {}
        self._started: dict[tuple[Strategy, int], Future[Outcome]] = {}

    def start(self, form: Form, chosen: Strategy, most: int) -> None:
        """Begins one that may be asked for."""
        if self.executor and (chosen, most) not in self._started:
            self._started[chosen, most] = self.executor.submit(attempt, self._job, form, chosen, most)

    def outcome(self, key: Any, form: Form, chosen: Strategy, most: int) -> Outcome:
        """`key` tells the forms apart."""
        self.start(form, chosen, most)
        if self.executor:
            return self._started.pop((chosen, most)).result()
        if key not in self._graphs:
            self._graphs[key] = graph_of(self._job, form)
        return attempt(self._job, form, chosen, most, self._graphs[key])

    def close(self) -> None:
        """Drops those that were not needed."""
        for future in self._started.values():
            future.cancel()
