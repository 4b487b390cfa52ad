"""Rules for PennyLane's graph decomposition. That interface is still moving, so all use of it is here."""

from collections import Counter
from typing import Any

import pennylane as qml

from ..circuit import Circuit, Rotation, touched
from .gates import mcx_steps, unused_positions
from .operations import TsaiKuoOracle, TsaiKuoPhase


def _oracle_resources(circuit: Circuit, num_wires: int, zeroed: bool) -> dict[Any, int]:
    shapes = Counter((kind, len(values), values.count(0)) for kind, _, values in mcx_steps(circuit))
    unused = unused_positions(touched(circuit.gates), circuit.num_wires, num_wires)
    resources = {qml.resource_rep(qml.Identity): len(unused)} if unused else {}
    for (kind, controls, open_controls), count in shapes.items():
        shape = {
            "num_control_wires": controls,
            "num_zero_control_values": open_controls,
            "num_work_wires": num_wires - circuit.num_wires,
            "work_wire_type": "zeroed" if zeroed else "borrowed",
        }
        resources[qml.resource_rep(kind, **(shape if controls else {}))] = count
    return resources


def _phase_resources(rotation: Rotation, num_wires: int, zeroed: bool) -> dict[Any, int]:
    with qml.QueuingManager.stop_recording():
        gates = TsaiKuoPhase.compute_decomposition(1.0, range(num_wires), rotation, "", zeroed)
    return dict(Counter(qml.resource_rep(type(gate)) for gate in gates))


@qml.register_resources(_oracle_resources)
def _oracle_rule(wires: Any, circuit: Circuit, title: str, zeroed: bool) -> None:
    TsaiKuoOracle.compute_decomposition(wires, circuit, title, zeroed)


@qml.register_resources(_phase_resources)
def _phase_rule(angle: Any, wires: Any, rotation: Rotation, title: str, zeroed: bool) -> None:
    TsaiKuoPhase.compute_decomposition(angle, wires, rotation, title, zeroed)


def _power_resources(base_class: type, base_params: dict[str, Any], z: Any = -1) -> dict[Any, int]:
    if "rotation" in base_params:
        return {qml.resource_rep(base_class, **base_params): 1}
    circuit = base_params["circuit"]
    turned = Circuit(circuit.num_wires, circuit.gates[::-1]) if z < 0 else circuit
    return {qml.resource_rep(base_class, **(base_params | {"circuit": turned})): abs(int(z))}


@qml.register_resources(_power_resources)
def _adjoint_rule(*_: Any, base: Any, **__: Any) -> None:
    base.adjoint()


@qml.register_condition(lambda base_class, base_params, z: "rotation" in base_params or z == int(z))
@qml.register_resources(_power_resources)
def _power_rule(*_: Any, base: Any, z: Any, **__: Any) -> None:
    base.pow(z)


def register(*classes: type) -> None:
    """Rules go by class name and are not inherited, so each class needs its own."""
    for kind in classes:
        qml.add_decomps(kind, _oracle_rule if issubclass(kind, TsaiKuoOracle) else _phase_rule)
        qml.add_decomps(f"Adjoint({kind.__name__})", _adjoint_rule)
        qml.add_decomps(f"Pow({kind.__name__})", _power_rule)


def inherit(kind: type, parent: type) -> None:
    """Gives a class the rules of one of PennyLane's."""
    qml.add_decomps(kind, *qml.list_decomps(parent))


register(TsaiKuoOracle, TsaiKuoPhase)
