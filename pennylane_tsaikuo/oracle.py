"""The `Oracle`: a table, its layout on wires, and the circuits that are found for it on first use."""

import functools
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from . import summary
from .circuit import Circuit, Rotation
from .embedding import Layout, plan_layout
from .errors import TsaiKuoError, brief
from .formats.files import FilePath
from .formats.qasm import write_qasm
from .formats.real import write_real
from .formats.saved import Saved, load, save
from .logic.columns import Array
from .logic.registers import from_bits, join, read_sample, split, to_bits
from .logic.table import TruthTable, check_boolean, result_on, shaped, without_blanks
from .options import Options
from .quantum.observable import diagonal_observable
from .quantum.operations import Operation, TsaiKuoOracle, TsaiKuoPhase, checked_angle, placed
from .report import Report
from .synthesis.problem import Problem
from .synthesis.rotation import integer_values, synthesise_rotation
from .synthesis.search import METHODS, Found, synthesise


class Oracle:
    """A function as a quantum oracle. Make one with `tsaikuo_oracle` or `Oracle.load`.

    `oracle(3, 5)` is the function itself, and `oracle(wires=...)` the PennyLane operation.
    """

    def __init__(
        self,
        table: TruthTable,
        options: Options,
        function: Callable[..., Any] | None = None,
        executor: Executor | None = None,
        progress: bool | None = None,
    ) -> None:
        self._table, self._options, self._function = table, options, function
        self._executor, self._progress = executor, progress
        self._found: dict[str, Found] = {}
        if function is not None:
            functools.update_wrapper(self, function, ("__module__", "__qualname__", "__doc__"), ())
        self.__name__ = table.name

    @property
    def table(self) -> TruthTable:
        """The function's values."""
        return self._table

    @functools.cached_property
    def layout(self) -> Layout:
        """Which positions hold inputs, outputs and garbage, and which must start at 0."""
        return plan_layout(self._table, self._options.preserved, self._options.xor)

    @property
    def num_wires(self) -> int:
        """The paper's minimum, t = max(m, p + n + d)."""
        return self.layout.num_wires

    @property
    def circuit(self) -> Circuit:
        """The checked T(S,R,I) gates."""
        return self._find("oracle").circuit

    @functools.cached_property
    def report(self) -> Report:
        """The circuit's method and costs, and what is proven about it."""
        return Report(self._problem("oracle"), self._find("oracle"))

    def __call__(
        self, /, *args: Any, wires: Any = None, work_wires: Any = None, work_wire_type: str = "borrowed", **kwargs: Any
    ) -> Any:
        """With `wires`, the operation; without, the function's value.

        Work wires make `decompose_oracles` cheaper and come back as they were. "zeroed" ones must be 0.
        """
        if wires is None and work_wires is None:
            return self._value(args, kwargs)
        if args or kwargs:
            raise TsaiKuoError(f"{self.__name__} takes arguments or wires, not both. Prepare inputs with encode().")
        labels, zeroed = placed(
            self.__name__, self.num_wires, summary.wire_roles(self.layout), wires, work_wires, work_wire_type
        )
        return TsaiKuoOracle(wires=labels, circuit=self.circuit, title=self.__name__, zeroed=zeroed)

    def phase(
        self, angle: Any = None, wires: Any = None, work_wires: Any = None, work_wire_type: str = "borrowed"
    ) -> Operation:
        """|x> -> (-1)^f(x) |x> on the input wires alone, or exp(i * angle * f(x)) |x> with an angle.

        The angle may be trained and broadcast, and f may then be an integer.
        """
        if angle is None:
            return self._signs("phase", wires, work_wires, work_wire_type)
        labels, zeroed = self._on_inputs(wires, work_wires, work_wire_type)
        return TsaiKuoPhase(
            checked_angle(angle), wires=labels, rotation=self._rotation, title=self.__name__, zeroed=zeroed
        )

    def observable(self, wires: Any) -> Any:
        """The diagonal observable with the value f(x) on |x>, as a sum of products of Pauli Z."""
        return diagonal_observable(
            integer_values(self._table), self._on_inputs(wires, None, "borrowed")[0], self.__name__
        )

    def encode(self, *args: Any, **kwargs: Any) -> Array:
        """The bits of all the oracle's wires for `qml.BasisState`: the arguments, then zeros."""
        row = join(args, self._table.inputs, kwargs)
        return np.array(to_bits(row << (self.num_wires - self._table.num_inputs), self.num_wires))

    def decode_inputs(self, bits: Any) -> tuple[int, ...]:
        """The arguments in one sample of the input wires, or of all the oracle's wires."""
        return split(self._read(bits, range(self._table.num_inputs), "input"), self._table.inputs)

    def decode_outputs(self, bits: Any) -> Any:
        """The result in one sample of all the oracle's wires, or of the output wires."""
        return shaped(self._table, self._read(bits, self.layout.outputs, "output"))

    def to_qasm(self, version: int = 3) -> str:
        """The circuit in OpenQASM 3 or 2, with wire i as q[i]."""
        return write_qasm(self.circuit, self._table, self.layout, version)

    def to_real(self) -> str:
        """The circuit in RevLib's REAL format."""
        return write_real(self.circuit, self._table, self.layout)

    def save(self, path: FilePath) -> None:
        """Writes the table, the circuit and any phase circuit found so far. A failure leaves the old file."""
        self._find("oracle")
        save(path, Saved(self._table, self._options, self.layout, self._found))

    @classmethod
    def load(cls, path: FilePath) -> "Oracle":
        """The oracle that `save` wrote. Its circuits are checked again, and no search runs."""
        saved = load(path)
        oracle = cls(saved.table, saved.options)
        oracle._found = saved.found
        return oracle

    def __repr__(self) -> str:
        return summary.as_text(self._table, self.layout, self._found.get("oracle"))

    def _repr_html_(self) -> str:
        return summary.as_html(self._table, self.layout, self._found.get("oracle"))

    def __getstate__(self) -> dict[str, Any]:
        # The table stands in for the function, which may be a lambda; an executor cannot travel.
        state = self.__dict__ | {"_function": None, "_executor": None}
        state.pop("__wrapped__", None)
        return state

    def _value(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        if len(args) == 1 and isinstance(args[0], list | range) and not kwargs:
            raise TsaiKuoError(f"{self.__name__} got {brief(args[0])} as an argument. Write wires={brief(args[0])}.")
        try:
            row = join(args, self._table.inputs, kwargs)
        except TsaiKuoError:
            if self._function is None:
                raise
            # Arrays, other keywords and values outside the table are the function's own business.
            return self._function(*args, **kwargs)
        return result_on(self._table, row)

    def _problem(self, kind: str) -> Problem:
        table = without_blanks(self._table) if kind == "marks" else self._table
        return Problem(table, self.layout if kind == "oracle" else None, self._options.objective)

    def _find(self, kind: str) -> Found:
        """The circuit for the "oracle", for its "phase", or for the "marks" of a search."""
        if kind not in self._found:
            problem, options = self._problem(kind), self._options
            method = options.method
            if kind != "oracle" and method != "auto" and METHODS[method].refusal(problem):
                method = "auto"
            self._found[kind] = synthesise(
                problem, method, options.effort, options.seed, self._executor, self._progress
            )
        return self._found[kind]

    def _signs(self, kind: str, wires: Any, work_wires: Any, work_wire_type: str) -> Operation:
        check_boolean(self._table)
        labels, zeroed = self._on_inputs(wires, work_wires, work_wire_type)
        circuit = self._find(kind if any(self._table.blanks) else "phase").circuit
        return TsaiKuoOracle(wires=labels, circuit=circuit, title=self.__name__, zeroed=zeroed)

    @functools.cached_property
    def _rotation(self) -> Rotation:
        return synthesise_rotation(self._table)

    def _on_inputs(self, wires: Any, work_wires: Any, work_wire_type: str) -> tuple[list[Any], bool]:
        return placed(self.__name__, self._table.num_inputs, "its inputs alone", wires, work_wires, work_wire_type)

    def _read(self, sample: Any, positions: Any, what: str) -> int:
        bits = read_sample(sample)
        if len(bits) == len(positions):
            return from_bits(bits)
        if len(bits) != self.num_wires:
            raise TsaiKuoError(
                f"The sample has {len(bits)} bits. Measure {self.__name__}'s {len(positions)} {what} wires, "
                f"or all {self.num_wires}."
            )
        return from_bits([bits[position] for position in positions])
