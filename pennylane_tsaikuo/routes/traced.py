"""A function with a network and no table."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..bits.columns import Array, unpack
from ..checking.established import Check
from ..circuits.circuit import Circuit
from ..circuits.conversion import as_circuit
from ..circuits.embedding import Layout, layout_on
from ..circuits.job import Action
from ..compilation.compiler import Compilation
from ..compilation.planning import is_invertible
from ..compilation.strategy import Strategy
from ..errors import TsaiKuoError
from ..limits import MAX_INPUTS, check_phase_bits, check_table_size
from ..logic.network import Network, all_columns, sums_on, values_on
from ..logic.polynomial import Spectrum, check_terms, sparse, spectrum_of_values
from ..logic.reals import lost_value, lost_weight, too_spread
from ..logic.table import TruthTable, table_of_network
from ..options import Options
from ..values.interface import Interface
from .bodies.from_trace import TracedCircuit
from .bodies.repertoire import Repertoire
from .report import Report, TracedReport
from .route import Form, Route


class Traced(Route):
    """`values` are a real cost's own, if it was tabulated. Its network is then only as exact as floats are."""

    def __init__(
        self,
        network: Network,
        first_check: Check,
        interface: Interface,
        options: Options,
        progress: bool | None = None,
        values: Array | None = None,
    ) -> None:
        super().__init__(interface, options, progress)
        self.network, self.first_check, self.values = network, first_check, values

    @property
    def source(self) -> Network:
        return self.network

    @cached_property
    def table(self) -> TruthTable:
        network = self.network
        self.check_form(Form.ORACLE)
        if network.num_inputs > MAX_INPUTS:
            raise TsaiKuoError(
                f"{network.name} has {network.num_inputs} input bits, and the limit for a table is {MAX_INPUTS}. "
                "Call the oracle on the inputs that you need."
            )
        check_table_size(network.num_inputs, network.num_outputs, network.name)
        return table_of_network(network)

    def _planned_layout(self) -> Layout:
        m, n, preserved = self.network.num_inputs, self.network.num_outputs, self.options.preserved
        return layout_on(max(m, len(preserved) + n), m, n, preserved, self.options.xor)

    def value(self, row: int) -> Any:
        if self.interface.returns == "real":
            return float(sums_on(self.network, [row])[0] if self.values is None else self.values[row])
        return self.shaped(values_on(self.network, [row])[0])

    def check_floats(self, is_observable: bool) -> None:
        """Refuses an observable or a phase that floats cannot hold."""
        if self.interface.returns != "real":
            return
        lost = self._lost_value if self.values is not None else lost_weight(self.network.summands or (), is_observable)
        if lost is not None:
            raise too_spread(self.network.name, lost, "its observable" if is_observable else "its phase")

    @cached_property
    def _lost_value(self) -> float | None:
        assert self.values is not None
        return lost_value(self.values)

    def _compiled(self, form: Form) -> Compilation:
        if form is Form.ANGLE:
            check_phase_bits(self.network.name, self.network.num_outputs)
        return self.compilation(self.network, self.action(form))

    def least(self, form: Form) -> int:
        return self._compiled(form).least

    def body(self, form: Form, zeroed: int) -> Repertoire:
        return Repertoire(self._compiled(form))

    def supplies(self, form: Form) -> Iterable[int]:
        return self._compiled(form).supplies()

    def circuit(self) -> Circuit:
        self.check_form(Form.ORACLE)
        program = self.body(Form.ORACLE, 0).program(0, "toffolis")
        return as_circuit(replace(program, steps=tuple(TracedCircuit(program).flips())))

    def report(self) -> Report:
        form = Form.ANGLE if self.interface.returns == "real" else Form.ORACLE
        body = self.body(form, 0)
        # A function that has no circuit is refused here, rather than by each figure.
        body.program(0, "toffolis")
        return TracedReport(body, self.options.objective, self.first_check)

    def progress_so_far(self) -> str | None:
        compilation = self.compilations.get(self.action(Form.ORACLE))
        return f"traced, on {compilation.least} or more work wires" if compilation and compilation.is_searched else None

    def spectrum(self) -> Spectrum:
        self.check_floats(is_observable=True)
        network, job = self.network, self._compiled(Form.ANGLE).job
        spectrum, rest = job.split_value
        if not rest:
            check_terms(len(spectrum), network.name)
            return spectrum
        if network.num_inputs > MAX_INPUTS:
            raise TsaiKuoError(
                f"{network.name} is not a polynomial of low degree in its bits, and is too wide for a table, so it has "
                "no observable. Sample its inputs, and average the oracle's values on the samples."
            )
        values = np.zeros(1 << network.num_inputs)
        for literal, weight in job.summands:
            values += float(weight) * unpack(all_columns(network.nodes, network.num_inputs, [literal])[0], len(values))
        return sparse(spectrum_of_values(values), network.name)

    def solutions(self) -> None:
        return None

    def check_invertible(self) -> None:
        """Refuses, at once, a function that cannot be made in place."""
        if self.is_in_place:
            job = self.compilation(self.network, Action.IN_PLACE).job
            if not (self.network.inverse or is_invertible(job)):
                Compilation(job, 0, False, [Strategy(pairs="ripple", sums="ripple")]).candidates  # noqa: B018
