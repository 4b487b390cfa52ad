"""What both routes offer."""

import abc
import enum
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

from ..checking.established import Check
from ..circuits.circuit import Circuit
from ..circuits.embedding import Layout
from ..circuits.job import Action, Job
from ..compilation.compiler import Compilation
from ..compilation.strategy import Strategy
from ..errors import TsaiKuoError
from ..logic.network import Network
from ..logic.polynomial import Spectrum
from ..logic.table import TruthTable
from ..options import Options
from ..values.interface import Interface
from ..values.registers import Register
from .bodies.body import Body
from .report import Report


class Form(enum.Enum):
    """The operations that a function has. The values name them in saved files."""

    ORACLE = "oracle"
    PHASE = "phase"
    MARKS = "marks"
    """The phase with every don't-care at 0, for a search."""
    ANGLE = "angle"


class Route(abc.ABC):
    """A function with its options, and the circuits found for it so far."""

    first_check: Check
    """How the table or the network was compared with the function."""
    executor: Executor | None = None

    def __init__(self, interface: Interface, options: Options, progress: bool | None) -> None:
        self.interface, self.options, self.progress = interface, options, progress
        self.compilations: dict[Action, Compilation] = {}

    @property
    @abc.abstractmethod
    def source(self) -> TruthTable | Network:
        """What holds the function, with the names of its registers."""

    @property
    @abc.abstractmethod
    def table(self) -> TruthTable:
        """Its values."""

    @cached_property
    def layout(self) -> Layout:
        """The oracle's own wires."""
        return self._planned_layout()

    @abc.abstractmethod
    def _planned_layout(self) -> Layout: ...

    @abc.abstractmethod
    def value(self, row: int) -> Any:
        """What the function returns on a row."""

    @abc.abstractmethod
    def least(self, form: Form) -> int:
        """The fewest zeroed work wires."""

    @abc.abstractmethod
    def body(self, form: Form, zeroed: int) -> Body:
        """What an operation holds, given so many zeroed work wires."""

    @abc.abstractmethod
    def supplies(self, form: Form) -> Iterable[int]:
        """The numbers of work wires at which the costs may change."""

    @abc.abstractmethod
    def circuit(self) -> Circuit:
        """The oracle's gates on the least supply."""

    @abc.abstractmethod
    def report(self) -> Report:
        """What is known of that circuit."""

    @abc.abstractmethod
    def progress_so_far(self) -> str | None:
        """A few words on the circuit, if it has been found."""

    @abc.abstractmethod
    def spectrum(self) -> Spectrum:
        """The function as a sum of parities."""

    @abc.abstractmethod
    def solutions(self) -> int | None:
        """How many inputs give True, if that is known."""

    @property
    def is_in_place(self) -> bool:
        """True if some input need not survive."""
        return len(self.options.preserved) < self.source.num_inputs

    def check_form(self, form: Form) -> None:
        """Refuses an operation that the function's results do not allow."""
        source = self.source
        if self.interface.returns == "real" and form is not Form.ANGLE:
            raise TsaiKuoError(
                f'{source.name} has returns="real", so its value is on no wires. Use phase(angle, wires) or '
                "observable(wires); for anything else, scale it to an integer."
            )
        if form in (Form.PHASE, Form.MARKS) and source.num_outputs > 1:
            raise TsaiKuoError(
                f"{source.name} has {source.num_outputs} output bits, and marking states needs one. Return a bool, "
                "or give phase() an angle."
            )

    def check_floats(self, is_observable: bool) -> None:  # noqa: B027
        """Refuses an observable or a phase that floats cannot hold."""

    def action(self, form: Form) -> Action:
        """What a form's circuit does."""
        if form is not Form.ORACLE:
            return Action.TURN if form is Form.ANGLE else Action.SIGN
        return Action.IN_PLACE if self.is_in_place else Action.XOR if self.options.xor else Action.WRITE

    def compilation(self, network: Network, action: Action, chosen: Sequence[Strategy] = ()) -> Compilation:
        """The traced circuits for an action. `chosen` are strategies that take the place of a search."""
        if action not in self.compilations:
            layout = None if action in (Action.SIGN, Action.TURN) else self.layout
            job = Job(network, action, layout, self.options.objective == "depth")
            twin = self.compilation(network, Action.SIGN) if job.is_flag and not chosen else None
            self.compilations[action] = Compilation(
                job, self.options.effort, self.progress, chosen, twin, self.executor
            )
        return self.compilations[action]

    def register_sizes(self, work: int, with_added: bool = True) -> dict[str, int]:
        """The parameters, then the wires that the oracle adds, then the work wires. A name that is taken gets a `_`."""
        registers = list(self.interface.registers)
        if with_added and self.is_in_place:
            registers += [Register("zeroed", len(self.layout.zeroed))]
        elif with_added:
            registers += self.source.outputs
        sizes: dict[str, int] = {}
        for name, size in [*registers, ("work", work)]:
            while name in sizes:
                name += "_"
            sizes |= {name: size} if size else {}
        return sizes

    def numbers(self, joined: int) -> Any:
        """Output bits as an int, or a tuple of them."""
        values = self.interface.fields(joined, self.source.outputs)
        return values if self.source.returns_tuple else values[0]

    def shaped(self, joined: int, blanks: int = 0, blank: Any = None) -> Any:
        """Output bits as the function's ints and bools, with `blank` for each result that has a bit in `blanks`."""
        source = self.source
        values, blanked = (self.interface.fields(bits, source.outputs) for bits in (joined, blanks))
        results = [
            blank if is_blank else bool(value) if index in source.booleans and 0 <= value < 2 else value
            for index, (value, is_blank) in enumerate(zip(values, blanked))
        ]
        return blank if all(blanked) else tuple(results) if source.returns_tuple else results[0]
