"""The PennyLane operations. None has a matrix, since wrappers such as `qml.ctrl` would build a dense one.

Work wires are the last of `wires`, since PennyLane remaps no wire that is kept elsewhere.
"""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
import pennylane as qml

from ..circuits.circuit import Circuit, Gate
from ..errors import TsaiKuoError, brief
from ..routes.bodies.body import Body
from ..routes.bodies.from_table import TableCircuit
from .emitting import gates_of
from .gates import Labels, Operation


class _Named(qml.operation.Operation):
    """Shows the function's name. The class name stays, since devices and rules go by it."""

    grad_method = None

    @property
    def resource_params(self) -> dict[str, Any]:
        given = self.hyperparameters | {"num_wires": len(self.wires)}
        return {key: given[key] for key in sorted(self.resource_keys)}

    def label(self, decimals: int | None = None, base_label: str | None = None, cache: dict | None = None) -> str:
        return super().label(decimals, base_label or " ".join(self.hyperparameters["title"].split()), cache)

    def __repr__(self) -> str:
        parameters = "".join(f"{parameter!r}, " for parameter in self.data)
        return f"{self.hyperparameters['title']}({parameters}wires={self.wires.tolist()})"


def _decomposition(body: Body, wires: Labels, zeroed: bool, angle: Any = None) -> list[Operation]:
    labels = list(wires)
    own, work = labels[: body.num_wires], labels[body.num_wires :]
    return _with_every_wire(labels, lambda: gates_of(body, "mcx", own, work * zeroed, work * (not zeroed), angle))


def _with_every_wire(labels: Labels, make: Callable[[], list[Operation]]) -> list[Operation]:
    """A device without wires of its own takes those that gates act on, in the order of their first use.

    So an Identity names each wire first, unless the gates themselves meet them all in order.
    """
    with qml.QueuingManager.stop_recording():
        gates = make()
        own = set(labels)
        if list(dict.fromkeys(wire for gate in gates for wire in gate.wires if wire in own)) != list(labels):
            gates = [qml.Identity([wire]) for wire in labels] + gates
    for gate in gates if qml.QueuingManager.recording() else ():
        gate.queue()
    return gates


class TsaiKuoOracle(_Named):
    """A permutation of the basis states, or a diagonal of 1 and -1."""

    num_params = 0
    resource_keys: ClassVar[set[str]] = {"circuit", "num_wires", "zeroed"}

    def __init__(self, wires: Any, circuit: Body, title: str, zeroed: bool = False) -> None:
        self._hyperparameters = {"circuit": circuit, "title": title, "zeroed": zeroed}
        super().__init__(wires=wires)

    @staticmethod
    def compute_decomposition(wires: Labels, circuit: Body, title: str, zeroed: bool) -> list[Operation]:
        return _decomposition(circuit, wires, zeroed)

    def adjoint(self) -> Operation:
        circuit, title, zeroed = (self.hyperparameters[key] for key in ("circuit", "title", "zeroed"))
        title = title[:-1] if title.endswith("†") else title + "†"
        return type(self)(wires=self.wires, circuit=circuit.raised(-1), title=title, zeroed=zeroed)

    def pow(self, z: Any) -> list[Operation]:
        if z != int(z):
            raise qml.exceptions.PowUndefinedError(
                f"{self!r} has whole powers only. For a fraction of a phase oracle, use oracle.phase(angle, wires)."
            )
        if int(z) in (-1, 0):
            return [self.adjoint() for _ in range(-int(z))]
        given = self.hyperparameters
        return [type(self)(wires=self.wires, **(given | {"circuit": given["circuit"].raised(int(z))}))]


class TsaiKuoPhase(_Named):
    """|x> -> exp(i * angle * f(x)) |x>. It is differentiated through its decomposition."""

    num_params = 1
    ndim_params = (0,)
    resource_keys: ClassVar[set[str]] = {"rotation", "num_wires", "zeroed"}

    def __init__(self, angle: Any, wires: Any, rotation: Body, title: str, zeroed: bool = False) -> None:
        self._hyperparameters = {"rotation": rotation, "title": title, "zeroed": zeroed}
        super().__init__(angle, wires=wires)

    @staticmethod
    def compute_decomposition(angle: Any, wires: Labels, rotation: Body, title: str, zeroed: bool) -> list[Operation]:
        return _decomposition(rotation, wires, zeroed, angle)

    def adjoint(self) -> Operation:
        return self.pow(-1)[0]

    def pow(self, z: Any) -> list[Operation]:
        return [type(self)(self.data[0] * z, wires=self.wires, **self.hyperparameters)]


class TsaiKuoDiffusion(_Named):
    """Grover's reflection on the first `count` wires, as `qml.GroverOperator`, but with work wires of either kind."""

    num_params = 0
    resource_keys: ClassVar[set[str]] = {"count", "num_wires", "zeroed"}

    def __init__(self, wires: Any, count: int, title: str = "GroverOperator", zeroed: bool = False) -> None:
        self._hyperparameters = {"count": count, "title": title, "zeroed": zeroed}
        super().__init__(wires=wires)

    @staticmethod
    def compute_decomposition(wires: Labels, count: int, title: str, zeroed: bool) -> list[Operation]:
        return [
            *(qml.Hadamard([wire]) for wire in wires[:count]),
            TsaiKuoOracle(wires=wires, circuit=all_but_zero(count), title=title, zeroed=zeroed),
            *(qml.Hadamard([wire]) for wire in wires[:count]),
        ]

    def adjoint(self) -> Operation:
        return type(self)(wires=self.wires, **self.hyperparameters)

    def pow(self, z: Any) -> list[Operation]:
        return super().pow(z) if z != int(z) else [self.adjoint() for _ in range(int(z) % 2)]


def all_but_zero(count: int) -> Body:
    """Negates every state but 0: the reflection, between Hadamards."""
    return TableCircuit(Circuit(count, (Gate(0, (1 << count) - 1, 0), Gate(0, 0, 0))))


def checked_angle(angle: Any) -> Any:
    """A real number or a row of them, from any framework. Integers become floats, which can be negated."""
    try:
        value = qml.math.stack(angle) if isinstance(angle, list | tuple) else angle
        dtype = qml.math.get_dtype_name(np.asarray(value) if isinstance(value, int | float) else value)
        if ("float" in dtype or "int" in dtype) and qml.math.ndim(value) <= 1:
            return value if "float" in dtype or isinstance(value, int) else qml.math.cast(value, "float64")
    except (AttributeError, ImportError, KeyError, TypeError, ValueError):
        pass
    raise TsaiKuoError(f"The angle is {brief(angle)}. Give a real number or a row of them, and then wires=.")
