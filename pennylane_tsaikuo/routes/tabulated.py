"""A function with a table. Given zeroed work wires, its traced circuits compete with the table's."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..checking.established import EVERY_INPUT, Check
from ..checking.python_to_network import check_against_table, network_beside
from ..circuits.circuit import Circuit, Rotation
from ..circuits.embedding import Layout, plan_layout
from ..compilation.compiler import Compilation
from ..compilation.strategy import Strategy
from ..errors import TsaiKuoError
from ..logic.builder import Builder
from ..logic.network import Network, network_of
from ..logic.polynomial import Spectrum, sparse, spectrum_of_values
from ..logic.table import TruthTable, without_blanks
from ..lowering.lower import supplies_tried
from ..options import Options
from ..synthesis.forecast import likely_least_cnots
from ..synthesis.problem import Problem
from ..synthesis.rotation import integer_values, synthesise_rotation
from ..synthesis.search import METHODS, Found, synthesise
from ..values.interface import Interface
from ..values.results import DONT_CARE
from ..values.signature import Function
from .bodies.body import Body
from .bodies.from_table import TableCircuit, TableRotation
from .bodies.repertoire import Repertoire
from .report import Report
from .route import Form, Route

# On this few wires the table's search is quick, and always runs.
_ALWAYS_SEARCHED = 8
_MAX_LOOKUP_BITS = 1 << 19
_NO_FUNCTION = "There is no function to trace."


def unrecorded_check(interface: Interface) -> Check:
    """What can be said of a table that was stored without its check."""
    return Check(EVERY_INPUT, interface.count, "the stored table is the source")


class Tabulated(Route):
    """`traced` is the network, or why there is none; None until a trace has been tried."""

    def __init__(
        self,
        table: TruthTable,
        interface: Interface,
        options: Options,
        function: Function | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
        first_check: Check | None = None,
        examples: Sequence[int] = (),
    ) -> None:
        super().__init__(interface, options, progress)
        self.first_check, self.examples = first_check or Check(EVERY_INPUT, interface.count), tuple(examples)
        self._table, self._function, self.executor = table, function, executor
        self.found: dict[Form, Found] = {}
        self.traced: Network | str | None = None
        self._forecasts: dict[Form, float] = {}

    @property
    def source(self) -> TruthTable:
        return self._table

    @property
    def table(self) -> TruthTable:
        return self._table

    def _planned_layout(self) -> Layout:
        return plan_layout(self._table, self.options.preserved, self.options.xor)

    def value(self, row: int) -> Any:
        table = self._table
        return self.shaped(table[row], table._blank_bits[row] if any(table.blanks) else 0, DONT_CARE)

    def least(self, form: Form) -> int:
        return 0

    def body(self, form: Form, zeroed: int) -> Body:
        compilation = self._competing(form) if zeroed else None
        if compilation is None or zeroed < compilation.least:
            return self._own(form)
        return Repertoire(compilation, self._own(form) if self._might_win(form, compilation, zeroed) else None)

    def supplies(self, form: Form) -> Iterable[int]:
        compilation = self._competing(form)
        traced = compilation.supplies() if compilation else []
        circuit = self.find(form).circuit
        own = [count for coarse in (False, True) for count in supplies_tried(circuit, circuit.num_wires, coarse)]
        return [*traced, *own, *TableCircuit(circuit).supplies(), 1]

    def circuit(self) -> Circuit:
        return self.find(Form.ORACLE).circuit

    def report(self) -> Report:
        return Report(self.problem(Form.ORACLE), self.find(Form.ORACLE), self)

    def progress_so_far(self) -> str | None:
        found = self.found.get(Form.ORACLE)
        return found and f"{len(found.circuit.gates)} gates by {found.method!r}"

    def spectrum(self) -> Spectrum:
        return sparse(spectrum_of_values(integer_values(self._table, self._is_signed)), self._table.name)

    def solutions(self) -> int:
        return self._table.columns[0].bit_count()

    def problem(self, form: Form) -> Problem:
        """What synthesis is given."""
        table = without_blanks(self._table) if form is Form.MARKS else self._table
        objective = "cnots" if self.options.objective == "depth" else self.options.objective
        return Problem(table, self.layout if form is Form.ORACLE else None, objective)

    def find(self, form: Form) -> Found:
        """The table's circuit."""
        form = Form.PHASE if form is Form.MARKS and not any(self._table.blanks) else form
        if form not in self.found:
            problem, options = self.problem(form), self.options
            method = options.method
            if form is not Form.ORACLE and method != "auto" and METHODS[method].refusal(problem):
                method = "auto"
            self.found[form] = synthesise(problem, method, options.effort, options.seed, self.executor, self.progress)
        return self.found[form]

    def network(self) -> Network | str:
        """The function as a network that gives the table on every row, or why there is none."""
        if self.traced is None:
            try:
                if self._function is not None:
                    is_free = self.is_in_place and self._table.num_inputs > _ALWAYS_SEARCHED
                    is_free = is_free and bool(self.interface.gaps or not any(self._table.blanks))
                    self.traced = network_beside(self._table, self._function, self.interface, is_free)
                elif self._table._network is not None:
                    check_against_table(self._table._network, self._table, self.interface)
                    self.traced = self._table._network
                else:
                    self.traced = _NO_FUNCTION
            except TsaiKuoError as error:
                self.traced = str(error)
        return self.traced

    @property
    def is_dropped(self) -> bool:
        """True if a trace has been tried, and has failed."""
        return isinstance(self.traced, str) and self.traced != _NO_FUNCTION

    def why_not_traced(self, form: Form = Form.ORACLE) -> str | None:
        """Why no traced circuit competes, if none does."""
        if self.options.method != "auto":
            return f"method={self.options.method!r} was asked for."
        if isinstance(network := self.network(), str):
            return network
        # A network with gaps was traced for the oracle in place, and gives anything outside the domains.
        unsafe = set(Form) - {Form.ORACLE} if network.gaps else {Form.ORACLE, Form.PHASE}
        if (any(self._table.blanks) and form in unsafe) or (form is Form.ORACLE and self.layout.garbage):
            return "With don't-cares or garbage, a traced circuit could act otherwise than the table's."
        return self.compilation(replace(network, rare_rows=self.examples), self.action(form)).refusal

    @property
    def _is_signed(self) -> bool:
        return self.interface.returns == "signed"

    @cached_property
    def _rotation(self) -> Rotation:
        return synthesise_rotation(self._table, self._is_signed)

    def _own(self, form: Form) -> Body:
        return TableRotation(self._rotation) if form is Form.ANGLE else TableCircuit(self.find(form).circuit)

    def _competing(self, form: Form) -> Compilation | None:
        if not self.why_not_traced(form):
            return self.compilations[self.action(form)]
        table, is_free = self._table, self.options.method == "auto" and isinstance(self.traced, str)
        is_exact = not any(table.blanks) and form is not Form.ANGLE and not (form is Form.ORACLE and self.is_in_place)
        if not (is_free and is_exact and table.num_inputs > _ALWAYS_SEARCHED // 2 and self._is_short):
            return None
        found = self.compilation(self._as_lookup, self.action(form), [Strategy()])
        return None if found.refusal else found

    @property
    def _is_short(self) -> bool:
        return self._table.num_outputs << self._table.num_inputs <= _MAX_LOOKUP_BITS

    @cached_property
    def _as_lookup(self) -> Network:
        """A table without a trace is one lookup, which can trade wires for Toffolis."""
        table, builder = self._table, Builder(self._table.num_inputs)
        return network_of(
            builder, table.inputs, table.outputs, builder.table(builder.inputs[::-1], table.columns), table.name
        )

    def _might_win(self, form: Form, compilation: Compilation, zeroed: int) -> bool:
        if compilation.job.own <= _ALWAYS_SEARCHED:
            return True
        if form not in self._forecasts:
            self._forecasts[form] = (
                len(self._rotation.terms) / 4 if form is Form.ANGLE else likely_least_cnots(self.problem(form))
            )
        found = compilation.cheapest(zeroed, "cnots")
        return found is None or self._forecasts[form] < found.tally.cnots
