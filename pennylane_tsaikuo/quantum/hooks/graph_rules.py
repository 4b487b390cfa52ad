"""Rules for PennyLane's graph decomposition. That interface is still moving, so all use of it is here."""

from collections import Counter
from functools import lru_cache
from typing import Any

import pennylane as qml

from ..amplification import TsaiKuoRounds
from ..blocks import read_block, with_controls
from ..operations import TsaiKuoDiffusion, TsaiKuoOracle, TsaiKuoPhase

_BOOKKEEPING = qml.allocation.Allocate | qml.allocation.Deallocate


def _rule(kind: Any) -> Any:
    """The operation's own decomposition, with its gates counted on stand-in wires."""

    @lru_cache(maxsize=16)
    def resources(num_wires: int, **given: Any) -> dict[Any, int]:
        with qml.QueuingManager.stop_recording():
            gates = kind.compute_decomposition(*[1.0] * kind.num_params, wires=range(num_wires), title="", **given)
        return dict(
            Counter(qml.resource_rep(type(g), **g.resource_params) for g in gates if not isinstance(g, _BOOKKEEPING))
        )

    @qml.register_resources(lambda **given: dict(resources(**given)))
    def own_decomposition(*data: Any, **given: Any) -> None:
        kind.compute_decomposition(*data, **given)

    return own_decomposition


def _power_resources(base_class: type, base_params: dict[str, Any], z: Any = -1) -> dict[Any, int]:
    if "circuit" in base_params:
        base_params = base_params | {"circuit": base_params["circuit"].raised(int(z))}
    is_nothing = (base_class is TsaiKuoOracle and not z) or (base_class is TsaiKuoDiffusion and not z % 2)
    return {} if is_nothing else {qml.resource_rep(base_class, **base_params): 1}


@qml.register_resources(_power_resources)
def _adjoint_rule(*_: Any, base: Any, **__: Any) -> None:
    base.adjoint()


@qml.register_condition(lambda base_class, base_params, z: "rotation" in base_params or z == int(z))
@qml.register_resources(_power_resources)
def _power_rule(*_: Any, base: Any, z: Any, **__: Any) -> None:
    base.pow(z)


def _controlled_resources(
    base_class: type, base_params: dict[str, Any], num_control_wires: int, num_zero_control_values: int, **_: Any
) -> dict[Any, int]:
    key = "circuit" if "circuit" in base_params else "rotation"
    body = with_controls(base_params[key], [1] * num_control_wires)
    wider = base_params | {key: body, "num_wires": base_params["num_wires"] + num_control_wires}
    return {qml.resource_rep(base_class, **wider): 1, qml.resource_rep(qml.X): 2 * num_zero_control_values}


@qml.register_resources(_controlled_resources)
def _controlled_rule(*_: Any, base: Any, control_wires: Any, control_values: Any, **__: Any) -> None:
    block = read_block(base)
    assert block is not None
    opened = [wire for wire, value in zip(control_wires, control_values) if not value]
    for wire in opened:
        qml.X(wire)
    block.under(control_wires, [1] * len(control_wires)).as_operation()
    for wire in opened:
        qml.X(wire)


# Rules go by class name and are not inherited, so each class needs its own.
for _kind in (TsaiKuoOracle, TsaiKuoPhase, TsaiKuoDiffusion):
    qml.add_decomps(_kind, _rule(_kind))
    qml.add_decomps(f"Adjoint({_kind.__name__})", _adjoint_rule)
    qml.add_decomps(f"Pow({_kind.__name__})", _power_rule)


@qml.register_resources(lambda parts, rounds: dict.fromkeys(parts, rounds))
def _unrolled(wires: Any, **given: Any) -> None:
    TsaiKuoRounds.compute_decomposition(wires, **given)


qml.add_decomps(TsaiKuoRounds, _unrolled)


def _alone(getter: str, rules: list[Any]) -> None:
    """Keeps PennyLane's general rules, which wrap each gate, from competing with ours.

    They cannot invert an allocation, and `controlled.py` says why they must not control.
    """
    usual = getattr(qml.decomposition.DecompositionGraph, getter)

    def rules_for(graph: Any, op: Any, *args: Any, **kwargs: Any) -> list[Any]:
        is_ours = op.params["base_class"] in (TsaiKuoOracle, TsaiKuoPhase)
        return list(rules) if is_ours else usual(graph, op, *args, **kwargs)

    setattr(qml.decomposition.DecompositionGraph, getter, rules_for)


_alone("_get_controlled_decompositions", [_controlled_rule])
_alone("_get_adjoint_decompositions", [])
