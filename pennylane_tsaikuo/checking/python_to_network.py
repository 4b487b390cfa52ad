"""From a trace to a network that has been compared with Python.

Every value on the way is compared on a few rows (`witness/`), and the results on many. Among the rows are the user's
examples, and those that a SAT solver finds for whatever the sample never made happen.
"""

import math
import threading
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..errors import TsaiKuoError, brief
from ..limits import MAX_OPEN_SECONDS, check_network_size
from ..logic.builder import Builder, TooManyNodes
from ..logic.network import Network, Weighted, all_columns, sums_on, values_on
from ..logic.nodes import FALSE, evaluate, on_columns
from ..logic.samples import columns_of, neighbours, sample_rows
from ..logic.solver import Solver, Verdict
from ..logic.table import TruthTable
from ..runtime.progress import progress_bar
from ..tracing.assembling import fitted, network_of_trace, summands_of, with_lean
from ..tracing.state.manner import Manner
from ..tracing.state.paths import Fault
from ..tracing.trace import Traced, located, trace
from ..values.interface import Interface
from ..values.registers import total_width
from ..values.results import DONT_CARE, OutBits, checked_real, checked_result, fixed_widths, raised
from ..values.signature import Function
from .established import Check, on_rows
from .witness.comparing import Witness
from .witness.probing import wrong_comparison
from .witness.rare_rows import MAX_QUESTIONED_SIZE, RowFinder

# Python is run for about this many of the trace's steps, on a number of rows between these two; or on every row.
_COMPARED_STEPS = 200_000
_MIN_ROWS, _MAX_ROWS, _MAX_EXHAUSTIVE_ROWS = 32, 256, 4096
# The same for the rows on which every value is compared. As many again may be rare rows.
_WITNESSED_VALUES = 20_000
_MIN_WITNESSED, _MAX_WITNESSED = 6, 32
_PROOF_CONFLICTS = 30_000
_MAX_KEPT_ROWS = 32
# A larger network is not traced again for fewer wires.
_MAX_LEAN_SIZE = 20_000
_TOLERANCE = 1e-9
# A trace changes the user's globals for a while, and a witness their functions.
_ONE_AT_A_TIME = threading.RLock()

Compared = tuple[Network, Check, list[str]]
"""A function's network, how it was compared with the function, and what the user should be warned of."""


def traced_network(
    function: Function,
    interface: Interface,
    name: str,
    out_bits: OutBits,
    in_place: bool,
    examples: Sequence[int],
    progress: bool | None,
) -> Compared:
    """A function that leaves the choice is traced in both manners, and each trace is compared."""

    def run(manner: Manner, most: int | None = None) -> Traced:
        with progress_bar(f"Tracing {name}", None, progress) as advance:
            builder = Builder(total_width(interface.registers), most)
            return trace(function, interface, name, builder, in_place, advance=advance, manner=manner)

    def compared(traced: Traced, examples: Sequence[int]) -> Compared:
        builder = traced.state.builder
        widths = fixed_widths(out_bits, len(traced.fields), traced.is_tuple, name) if traced.fields else []
        check_network_size(1, sum(width or 0 for width in widths), name)
        signed = interface.returns == "signed"
        fits = [fitted(field, width, signed, builder) for field, width in zip(traced.fields, widths)]
        overflow = builder.and_(traced.valid, builder.any_(overflow for _, overflow in fits))
        summands = summands_of(function, interface, name, builder, traced)
        fields = [bits for bits, _ in fits]
        network = network_of_trace(builder, interface, name, traced, fields, summands)
        python = _Python(function, interface, name, widths, in_place, traced)
        return _Comparison(builder, traced, python, examples).of(network, fields, overflow)

    with _ONE_AT_A_TIME:
        started = time.thread_time()
        try:
            traced = run(manner := Manner())
        except TsaiKuoError as refusal:
            # A refusal that was long in coming is not waited for twice.
            if not manner.had_choice or time.thread_time() - started > MAX_OPEN_SECONDS / 2:
                raise
            try:
                traced = run(manner := Manner(is_lean=True))
            except TsaiKuoError:
                raise refusal from refusal.__cause__
        network, check, doubts = compared(traced, examples)
        if manner.had_choice and not manner.is_lean and len(network.nodes) <= _MAX_LEAN_SIZE:
            with suppress(TsaiKuoError):
                most = 2 * traced.state.builder.size + _MAX_LEAN_SIZE
                lean, _, _ = compared(run(Manner(is_lean=True), most), network.rare_rows)
                network = with_lean(network, lean, interface.returns == "signed")
    return network, check, doubts


def network_beside(table: TruthTable, function: Function, interface: Interface, in_place: bool = False) -> Network:
    """The network of a function that is already tabulated. It must give the table on every row."""
    builder = Builder(table.num_inputs)
    with _ONE_AT_A_TIME:
        traced = trace(function, interface, table.name, builder, in_place)
        summands = summands_of(function, interface, table.name, builder, traced)
    if len(traced.fields) != len(table.outputs):
        raise TsaiKuoError("The trace differs from the table in the number of results.")
    fields = [fitted(field, width, False, builder)[0] for field, (_, width) in zip(traced.fields, table.outputs)]
    network = network_of_trace(builder, interface, table.name, traced, fields, summands)
    check_against_table(network, table, interface)
    return network


def check_against_table(network: Network, table: TruthTable, interface: Interface) -> None:
    """Refuses a network that differs from a table on any row. Don't-cares must read 0, unless it has `gaps`."""
    if (network.num_inputs, network.num_outputs) != (table.num_inputs, table.num_outputs):
        raise TsaiKuoError("The trace differs from the table in its size.")
    columns = all_columns(network.nodes, network.num_inputs, network.results)
    for column, wanted, blanks in zip(columns, table.columns, table.blanks):
        if wrong := (column ^ wanted) & ~(blanks if network.gaps else 0):
            raise TsaiKuoError(
                f"The trace differs from the table on {interface.describe((wrong & -wrong).bit_length() - 1)}."
            )


class _Python:
    """The function itself, with its result checked as tabulation would."""

    def __init__(
        self,
        function: Function,
        interface: Interface,
        name: str,
        widths: Sequence[int | None],
        in_place: bool,
        traced: Traced,
    ) -> None:
        self._function, self._widths, self._heap = function, widths, traced.state.heap
        self.interface, self.name, self.in_place = interface, name, in_place

    def on(self, row: int) -> Any:
        """A float, or a list of the results; `DONT_CARE` where there are none."""
        if not self.interface.is_valid(row):
            return DONT_CARE
        try:
            result = self._function(*self.interface.decode(row, list))
        except (Exception, SystemExit) as error:
            raise raised(self.text(row), error) from error
        if self.interface.returns == "real":
            return checked_real(result, lambda: f"{self.text(row)} returned")
        return checked_result(
            result, self._widths, self.interface.returns == "signed", lambda: f"{self.text(row)} returned"
        )

    def text(self, row: int) -> str:
        return f"{self.name}({self.interface.describe(row)})"

    def differs(self, row: int, what: str, varies: bool = False) -> TsaiKuoError:
        """The function is blamed only if it is seen to vary from call to call."""
        with suppress(TsaiKuoError):
            later = self.on(row)
            self._heap.reset()
            varies = varies or not later == self.on(row) == self.on(row)
        blame = (
            "Python's own value changes from call to call. A function must give the same result on every call: keep "
            "no state in it, and draw no random numbers."
            if varies
            else "This is a fault in pennylane_tsaikuo's tracer: please report it, and write that step another way."
        )
        return TsaiKuoError(f"{self.name} cannot be traced: on {self.text(row)}, {what}. {blame}")


class _Comparison:
    """The rows, and what is learnt on them."""

    def __init__(self, builder: Builder, traced: Traced, python: _Python, examples: Sequence[int]) -> None:
        self._builder, self._traced, self._python, self._examples = builder, traced, python, examples
        interface, self._m = python.interface, len(builder.inputs)
        self._solver = Solver(builder.nodes, self._m)
        count = _COMPARED_STEPS // (traced.steps + self._m // 4 + 1)
        is_exhaustive = 1 << self._m <= min(max(5 * count, 4 * _MIN_ROWS), _MAX_EXHAUSTIVE_ROWS)
        self._sample = sample_rows(
            interface.registers, 1 << self._m if is_exhaustive else min(max(count, _MIN_ROWS), _MAX_ROWS)
        )
        self._valid = sorted({*map(interface.nearest_valid, self._sample), *examples})
        self._finder = RowFinder(builder, Solver(builder.nodes, self._m, needed=False), self._valid)
        self._notes: list[str] = []
        self._warnings: list[str] = []

    def of(self, network: Network, fields: list[list[int]], overflow: int) -> Compared:
        python, finder, m = self._python, self._finder, self._m
        is_every_row = len(self._valid) == python.interface.count
        varies = self._varies(
            [bit for bits in fields for bit in bits] or [bit for bit, _ in self._traced.summands or ()]
        )
        if not is_every_row:
            finder.find([varies, *self._rare_literals(fields)])
        found = [row for row in finder.found if python.interface.is_valid(row)]
        # Python is first run here, so that it starts from the state that the trace started from.
        try:
            self._witness(found)
        except TsaiKuoError as error:
            if error.__cause__:
                # The trace can say where the function raises.
                self._look_for_faults(self._traced.faults)
            raise
        self._prove_fit(overflow)
        self._look_for_faults(self._traced.faults)
        near = [
            near
            for row in (*self._examples, *found[:_MAX_KEPT_ROWS])
            for near in neighbours(row, m, row in self._examples)
        ]
        rows = sorted({*self._valid, *self._sample[:: 1 if is_every_row else 8], *found, *near, *finder.edges(varies)})
        _compare(network, {row: python.on(row) for row in rows}, python)
        self._judge(varies, is_every_row)
        self._notes[1:1] = [f"{len(self._examples):,} of the inputs are examples"] * bool(self._examples)
        self._notes[1:1] = [f"{len(found):,} of the inputs were found by a SAT solver"] * bool(found)
        check = on_rows(sum(map(python.interface.is_valid, rows)), python.interface.count, "; ".join(self._notes))
        shown = [row] if isinstance(row := finder.verdicts.get(varies), int) else []
        kept = dict.fromkeys([*self._examples, *shown, *found[:_MAX_KEPT_ROWS]])
        return replace(network, rare_rows=tuple(kept)), check, self._warnings

    def _varies(self, literals: list[int]) -> int:
        """The literal for a result that differs from the usual one."""
        builder, count = self._builder, len(self._valid)
        columns = evaluate(builder.nodes, columns_of(self._valid, self._m), literals, on_columns(count))
        changed = (literal ^ (2 * column.bit_count() > count) for literal, column in zip(literals, columns))
        with suppress(TooManyNodes):
            return builder.and_(self._traced.valid, builder.any_(changed))
        return self._traced.valid

    def _rare_literals(self, fields: list[list[int]]) -> list[int]:
        """Each output bit at each value, each branch, and each test each way."""
        traced, builder = self._traced, self._builder
        wanted = [bit ^ value for bits in fields for bit in bits for value in (1, 0)] + traced.branches[::-1]
        if builder.size <= MAX_QUESTIONED_SIZE:
            tests = traced.state.recorder.tests[::-1]
            wanted += [
                builder.and_(traced.state.literal_of(path), bit ^ value) for path, bit in tests for value in (0, 1)
            ]
            wanted = [builder.and_(traced.valid, literal) for literal in wanted]
        return wanted

    def _witness(self, found: list[int]) -> None:
        python, state, valid = self._python, self._traced.state, self._valid
        count = min(max(_WITNESSED_VALUES // (state.recorder.count + 1), _MIN_WITNESSED), _MAX_WITNESSED)
        # Rows with about half their bits set leave the fewest values at 0.
        mixed = sorted(valid, key=lambda row: abs(2 * row.bit_count() - self._m))[: count // 2]
        others = [*list(self._finder.covering)[: count // 2], *valid[:: len(valid) // count + 1]]
        usual = list(dict.fromkeys(mixed + others))[:count]
        rows = list(dict.fromkeys([*self._examples[:_MAX_WITNESSED], *usual, *found[: 2 * count]]))
        witness = Witness(state, python.on)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if difference := witness.first_difference(rows):
                varies = witness.first_difference([difference.row]) != difference
                raise python.differs(difference.row, f"{difference.what}{located(difference.place)}", varies)
        flags = [literal for *_, literal in state.comparisons]
        if flags and self._builder.size <= MAX_QUESTIONED_SIZE and len(valid) < python.interface.count:
            columns = evaluate(self._builder.nodes, columns_of(valid, self._m), flags, on_columns(len(valid)))
            rare = {flag for flag, column in zip(flags, columns) if column.bit_count() in (0, len(valid))}
            if wrong := wrong_comparison(state, usual, rare):
                raise python.differs(usual[0], wrong)
        if witness.compared:
            missed = f", though no input came to {witness.unreached:,} of the expressions" * bool(witness.unreached)
            self._notes.append(f"on {len(rows)} of them, {witness.compared:,} values on the way too{missed}")
        if names := [function.__name__ for function in state.replayed_functions]:
            self._notes.append(f"no value inside {brief(names[0])} was compared, as it has no source")

    def _prove_fit(self, overflow: int) -> None:
        python, row = self._python, self._solver.find(overflow, _PROOF_CONFLICTS)
        if isinstance(row, int):
            python.on(row)
            raise python.differs(row, "the trace gives a result that does not fit, and Python does not")
        if row is Verdict.UNKNOWN:
            raise TsaiKuoError(
                f"By its bounds, the result of {python.name} may be negative or wider than out_bits, and no proof was "
                'found that it is not. Reduce it with % or a mask, drop out_bits, or give returns="signed".'
            )

    def _look_for_faults(self, faults: list[Fault]) -> None:
        """Raises if some input makes the function raise, and says so if that could not be settled."""
        builder, python = self._builder, self._python
        row = self._solver.find(builder.any_(fault.literal for fault in faults), _PROOF_CONFLICTS)
        if row is Verdict.UNKNOWN:
            self._notes.append("not proved that no input raises")
            for fault in [fault for fault in faults if isinstance(fault.error, TypeError | AttributeError | NameError)][
                :1
            ]:
                self._warnings.append(
                    f"{python.name} may raise {brief(fault.error)}{located(fault.place)}. No input that does was "
                    "found, but on such an input the oracle could give anything. If you know one, give it in examples=."
                )
        if not isinstance(row, int):
            return
        met = evaluate(builder.nodes, columns_of([row], self._m), [fault.literal for fault in faults], on_columns(1))
        fault = faults[met.index(1)]
        try:
            python.on(row)
        except TsaiKuoError as error:
            raise TsaiKuoError(f"{error} The trace met this{located(fault.place)}.") from error.__cause__
        raise python.differs(row, f"the trace raises {brief(fault.error)}{located(fault.place)}, and Python does not")

    def _judge(self, varies: int, is_every_row: bool) -> None:
        builder, valid, python = self._builder, self._valid, self._python
        verdict = self._finder.verdicts.get(varies, Verdict.NEVER if varies == FALSE else Verdict.UNKNOWN)
        if is_every_row:
            [column] = evaluate(builder.nodes, columns_of(valid, self._m), [varies], on_columns(len(valid)))
            verdict = 0 if column else Verdict.NEVER
        if verdict is Verdict.NEVER:
            value = python.on(valid[0])
            shown = value if not isinstance(value, list) else tuple(value) if self._traced.is_tuple else value[0]
            self._warnings.append(
                f"{python.name} was traced as a constant: it gives {brief(shown)} on every input. If you know an input "
                "on which it does not, give it in examples=, which will show where the trace goes wrong."
            )
        elif verdict is Verdict.UNKNOWN:
            self._notes.append("all gave the same result, so give a solution in examples= if you know one")


def _compare(network: Network, expected: dict[int, Any], python: _Python) -> None:
    rows = list(expected)
    if python.interface.returns == "real":
        # Python rounds on the way, by no more than a share of the terms that it adds up.
        sizes = sums_on(replace(network, summands=_sizes(network.summands or ())), rows)
        for row, total, size in zip(rows, sums_on(network, rows), sizes):
            if abs(total - (wanted := 0.0 if expected[row] is DONT_CARE else expected[row])) > _TOLERANCE * size:
                raise python.differs(row, f"the trace gives {total!r} and Python {wanted!r}")
        return
    values = [python.interface.fields(joined, network.outputs) for joined in values_on(network, rows)]
    for row, got in zip(rows, values):
        wanted = [DONT_CARE] * len(got) if expected[row] is DONT_CARE else expected[row]
        blanks = got if python.in_place else [0] * len(got)
        if len(wanted) != len(got) or [b if w is DONT_CARE else w for w, b in zip(wanted, blanks)] != list(got):
            raise python.differs(row, f"the trace gives {brief(list(got))} and Python {brief(wanted)}")
    if network.summands is not None and not python.in_place:
        some = range(0, len(rows), len(rows) // _MIN_ROWS + 1)
        for index, total in zip(some, sums_on(network, [rows[index] for index in some])):
            if values[index] != (total,):
                what = f"the trace's terms add up to {brief(total)} and its bits to {brief(values[index][0])}"
                raise python.differs(rows[index], what)


def _sizes(summands: Weighted) -> Weighted:
    """Each term at its size where it counts, and at a rounding of that everywhere."""
    whole = math.fsum(abs(weight) for _, weight in summands)
    return ((1, whole * 2.0**-20), *((literal, abs(weight)) for literal, weight in summands))
