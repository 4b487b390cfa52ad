"""The `Oracle`: a function, its layout on wires, and the circuits that are found for it on first use."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .bits.columns import Array
from .circuits.circuit import Circuit
from .circuits.embedding import Layout
from .errors import TsaiKuoError, brief, whole_number
from .formats import pickles
from .formats.files import FilePath
from .formats.pickles import old_names
from .formats.qasm import write_qasm
from .formats.real import write_real
from .formats.saved import load, save
from .logic.table import TruthTable
from .quantum.observable import diagonal_observable
from .quantum.operations import Operation
from .quantum.placing import inputs_placed, operation, supply
from .quantum.wiring import named_wires
from .routes import summary
from .routes.costs import Costs, costs_of, is_cheaper
from .routes.report import Report
from .routes.route import Form, Route
from .tracing.rules.oracles import call_oracle
from .values.decoding import decoded
from .values.registers import to_bits


class Oracle:
    """A function as a quantum oracle. Make one with `tsaikuo_oracle` or `Oracle.load`.

    `oracle(3, 5)` is the function itself, and `oracle(wires=...)` the PennyLane operation.
    """

    def __init__(self, route: Route, function: Callable[..., Any] | None = None) -> None:
        self._route, self._function = route, function
        if function is not None:
            functools.update_wrapper(self, function, ("__module__", "__qualname__", "__doc__"), ())
        self.__name__ = route.source.name

    @property
    def table(self) -> TruthTable:
        """The function's values as the bits on the wires. An error past 26 input bits."""
        return self._route.table

    @property
    def layout(self) -> Layout:
        """Which positions hold inputs, outputs and garbage, and which must start at 0. Work wires are not in it."""
        return self._route.layout

    @property
    def num_wires(self) -> int:
        """The oracle's own wires. With a table this is the paper's minimum, t = max(m, p + n + d)."""
        return self.layout.num_wires

    @property
    def min_work_wires(self) -> int:
        """The fewest zeroed work wires on which it compiles: 0 with a table. `phase` needs no more."""
        route = self._route
        if route.interface.returns == "real":
            return route.least(Form.ANGLE)
        return route.least(Form.ORACLE)

    @functools.cached_property
    def circuit(self) -> Circuit:
        """The checked T(S,R,I) gates, with the least work wires last."""
        return self._route.circuit()

    @functools.cached_property
    def report(self) -> Report:
        """The circuit's method and costs, what is proven about it, and how it was checked."""
        return self._route.report()

    def __call__(
        self, /, *args: Any, wires: Any = None, work_wires: Any = None, work_wire_type: str = "borrowed", **kwargs: Any
    ) -> Any:
        """With `wires`, the operation |x, y> -> |x, y ^ f(x)>, or its form in place; without, the function's value.

        Work wires come back as they were. "zeroed" ones must be 0, and are the budget of a traced oracle: with None
        it allocates the least.

        >>> from pennylane_tsaikuo import tsaikuo_oracle
        >>> add = tsaikuo_oracle(lambda a, b: a + b, bits=2)
        >>> add(3, 2), add(wires=range(7))
        (5, lambda(wires=[0, 1, 2, 3, 4, 5, 6]))
        """
        if wires is None and work_wires is None:
            return self._value(args, kwargs)
        if args or kwargs:
            raise TsaiKuoError(f"{self.__name__} takes arguments or wires, not both. Prepare inputs with encode().")
        return operation(self._route, Form.ORACLE, wires, work_wires, work_wire_type)

    def phase(
        self, angle: Any = None, wires: Any = None, work_wires: Any = None, work_wire_type: str = "borrowed"
    ) -> Operation:
        """|x> -> (-1)^f(x) |x> on the input wires alone, or exp(i * angle * f(x)) |x> with an angle.

        The angle may be trained and broadcast, and f may then be an integer or a real cost.

        >>> import pennylane as qml
        >>> from pennylane_tsaikuo import tsaikuo_oracle
        >>> qml.matrix(tsaikuo_oracle(lambda a, b: a < b).phase(wires=[0, 1])).diagonal().real.round().tolist()
        [1.0, -1.0, 1.0, 1.0]
        """
        return operation(
            self._route, Form.PHASE if angle is None else Form.ANGLE, wires, work_wires, work_wire_type, angle
        )

    def observable(self, wires: Any) -> Any:
        """The diagonal observable with the value f(x) on |x>, as a sum of products of Pauli Z.

        >>> from pennylane_tsaikuo import tsaikuo_oracle
        >>> tsaikuo_oracle(lambda a, b: a ^ b).observable([0, 1])
        0.5 * I([0, 1]) + -0.5 * (Z(0) @ Z(1))
        """
        return diagonal_observable(self._route.spectrum(), inputs_placed(self._route, wires, None, "borrowed").own)

    def costs(self, work_wires: int | None = None, *, phase: bool = False) -> Costs:
        """What `decompose_oracles` gives on so many zeroed work wires, by default the least.

        >>> from pennylane_tsaikuo import tsaikuo_oracle
        >>> costs = tsaikuo_oracle(lambda a, b: a < b, bits=32).costs(work_wires=1, phase=True)
        >>> costs.qubits, costs.cnots < 320
        (65, True)
        """
        form = Form.PHASE if phase else Form.ORACLE
        zeroed = supply(self._route, form, work_wires)
        return costs_of(self._route.body(form, zeroed), zeroed)

    def tradeoff(self, *, phase: bool = False) -> list[Costs]:
        """The `costs` on the least supply, and on each at which CNOTs, T gates or measured Toffolis fall.

        With `objective="depth"`, also on each at which a depth does.
        """
        route, form = self._route, Form.PHASE if phase else Form.ORACLE
        steps, by_depth = [self.costs(phase=phase)], route.options.objective == "depth"
        for count in sorted(set(route.supplies(form))):
            if count > route.least(form) and is_cheaper(new := self.costs(count, phase=phase), steps[-1], by_depth):
                steps.append(new)
        return steps

    def registers(self, work_wires: int = 0) -> dict[str, Any]:
        """The wires by name, as `qml.registers` gives them: the parameters, the outputs, then "work".

        >>> from pennylane_tsaikuo import tsaikuo_oracle
        >>> tsaikuo_oracle(lambda a, b: a < b, bits=2).registers(work_wires=1)
        {'a': Wires([0, 1]), 'b': Wires([2, 3]), 'f': Wires([4]), 'work': Wires([5])}
        """
        return named_wires(self._route.register_sizes(whole_number(work_wires, "work_wires")))

    def encode(self, /, *args: Any, **kwargs: Any) -> Array:
        """The bits of all the oracle's own wires for `qml.BasisState`: the arguments, then zeros."""
        row = self._route.interface.encode(args, kwargs)
        return np.array(to_bits(row << (self.num_wires - self._route.source.num_inputs), self.num_wires))

    def decode_inputs(self, bits: Any) -> Any:
        """The tuple of arguments in a sample of the input wires, or of all the oracle's own.

        A batch of samples gives a list, and the dict of `qml.counts` a dict. A code outside a domain is None.

        >>> from pennylane_tsaikuo import tsaikuo_oracle
        >>> tsaikuo_oracle(lambda x: x > 0, domain=range(-2, 2)).decode_inputs({"01": 7, "10": 3})
        {(1,): 7, (-2,): 3}
        """
        route = self._route
        return decoded(
            bits,
            range(route.source.num_inputs),
            lambda: self.num_wires,
            f"input wires of {self.__name__}",
            route.interface.decode,
        )

    def decode_outputs(self, bits: Any) -> Any:
        """The result in a sample of all the oracle's own wires, or of the output wires; or in many, likewise."""
        route = self._route
        route.check_form(Form.ORACLE)
        return decoded(
            bits, self.layout.outputs, lambda: self.num_wires, f"output wires of {self.__name__}", route.numbers
        )

    def to_qasm(self, version: int = 3, *, work_wires: int | None = None, phase: bool = False) -> str:
        """The circuit in OpenQASM 3 or 2, with wire i as q[i] and the zeroed work wires last."""
        form = Form.PHASE if phase else Form.ORACLE
        zeroed = supply(self._route, form, work_wires)
        names = summary.wire_names(self._route, phase, zeroed)
        return write_qasm(self._route.body(form, zeroed), zeroed, self.__name__, names, version)

    def to_real(self, *, work_wires: int | None = None) -> str:
        """The circuit in RevLib's REAL format, with the zeroed work wires last."""
        zeroed = supply(self._route, Form.ORACLE, work_wires)
        names = summary.wire_names(self._route, False, zeroed)
        return write_real(self._route.body(Form.ORACLE, zeroed), zeroed, self.__name__, names, self.layout)

    def save(self, path: FilePath) -> None:
        """Writes the table or the network, and the circuits found so far. A failure leaves the old file."""
        save(path, self._route)

    @classmethod
    def load(cls, path: FilePath) -> "Oracle":
        """The oracle that `save` wrote. Its circuits are checked again, and no search is repeated."""
        return cls(load(path))

    def __repr__(self) -> str:
        return summary.as_text(self._route)

    def _repr_html_(self) -> str:
        return summary.as_html(self._route)

    def _under_trace(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
        """The oracle as a step of another traced function."""
        return call_oracle(self._route.source, self._route.interface, self._value, self._function, args, kwargs)

    def _value(self, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> Any:
        interface = self._route.interface
        takes_lists = not interface.is_plain
        if len(args) == 1 and isinstance(args[0], list | range) and not kwargs and not takes_lists:
            raise TsaiKuoError(
                f"{self.__name__} got {brief(args[0])} as an argument. Write wires={brief(args[0])}; "
                "or, for a function of a list, give tsaikuo_oracle its shape=."
            )
        try:
            row = interface.encode(args, kwargs)
        except TsaiKuoError:
            if self._function is None:
                raise
            # Arrays, other keywords and values outside the table are the function's own business.
            return self._function(*args, **kwargs)
        return self._route.value(row)


def route_of(oracle: Any) -> Route:
    """An oracle's route, for the package's other entry points."""
    if not isinstance(oracle, Oracle):
        raise TsaiKuoError(f"{brief(oracle)} is not an oracle. Pass the result of tsaikuo_oracle itself.")
    return oracle._route


def _pickled(oracle: Oracle) -> tuple[Route, dict[str, Any]]:
    """The route stands in for the function, which may be a lambda, and gives the circuit and the report again."""
    left_out = ("_route", "_function", "__wrapped__", "circuit", "report")
    return oracle._route, {name: value for name, value in vars(oracle).items() if name not in left_out}


def _unpickled(route: Route, attributes: dict[str, Any]) -> Oracle:
    return pickles.with_attributes(Oracle, attributes | {"_route": route, "_function": None})


pickles.register("oracle", Oracle, _pickled, _unpickled)
old_names.install(Oracle)
