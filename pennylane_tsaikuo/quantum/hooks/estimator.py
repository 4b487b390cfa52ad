"""Lets `qml.estimator` count an oracle that allocates its work wires, and a search without unrolling it.

It takes no allocation of a circuit's, so each becomes one of its own.
"""

from collections import Counter
from collections.abc import Hashable
from typing import Any, ClassVar

import pennylane as qml
from pennylane import estimator
from pennylane.estimator.resource_mapping import _map_to_resource_op

from ..amplification import TsaiKuoRounds
from ..operations import TsaiKuoOracle, TsaiKuoPhase


class _Counted(estimator.ResourceOperator):
    """Gates, each with its count, between an allocation of so many `work` wires and its end."""

    resource_keys: ClassVar[set[str]] = {"gates", "work", "num_wires"}

    def __init__(self, gates: tuple[tuple[Any, int], ...], work: int, wires: Any) -> None:
        self._params, self.num_wires = {"gates": gates, "work": work, "num_wires": len(wires)}, len(wires)
        super().__init__(wires=wires)

    @property
    def resource_params(self) -> dict[str, Any]:
        return self._params

    @classmethod
    def resource_rep(cls, gates: Any, work: int, num_wires: int) -> Any:
        return estimator.CompressedResourceOp(cls, num_wires, {"gates": gates, "work": work, "num_wires": num_wires})

    @classmethod
    def resource_decomp(cls, gates: Any, work: int, num_wires: int) -> list[Any]:
        counts = [estimator.GateCount(gate, count) for gate, count in gates]
        return [estimator.Allocate(work), *counts, estimator.Deallocate(work)] if work else counts


def _of_oracle(op: Any) -> Any:
    """Gates of one shape are looked up once, since an oracle may have a million."""
    counts, samples, work = Counter[Hashable](), {}, 0
    with qml.QueuingManager.stop_recording():
        for gate in op.decomposition():
            if isinstance(gate, qml.allocation.Allocate | qml.allocation.Deallocate):
                work = len(gate.wires)
                continue
            opened = list(gate.hyperparameters.get("control_values", ())).count(False)
            counts[shape := (gate.name, len(gate.wires), opened)] += 1
            samples[shape] = gate
        gates = tuple((_compressed(gate), counts[shape]) for shape, gate in samples.items())
    return _Counted(gates, work, op.wires)


def _of_rounds(op: TsaiKuoRounds) -> Any:
    with qml.QueuingManager.stop_recording():
        gates = tuple((_compressed(part), op.hyperparameters["rounds"]) for part in op.hyperparameters["parts"])
    return _Counted(gates, 0, op.wires)


def _compressed(op: Any) -> Any:
    return _map_to_resource_op(op).resource_rep_from_op()


_map_to_resource_op.register(TsaiKuoRounds)(_of_rounds)
for _kind in (TsaiKuoOracle, TsaiKuoPhase):
    _map_to_resource_op.register(_kind)(_of_oracle)
