"""Lets `qml.estimator` count an oracle that allocates its work wires, as it takes no allocation of a circuit's."""

from typing import Any, ClassVar

from pennylane import estimator
from pennylane.estimator.resource_mapping import _map_to_resource_op

from ..blocks import read_block
from ..emitting import missing_wires
from ..operations import TsaiKuoOracle, TsaiKuoPhase

_usual = _map_to_resource_op.dispatch(object)


class _Allocating(estimator.ResourceOperator):
    """Gates between the estimator's own allocation of `count` wires and its end."""

    resource_keys: ClassVar[set[str]] = {"gates", "count"}

    def __init__(self, gates: Any, count: int, wires: Any) -> None:
        self._params, self.num_wires = {"gates": gates, "count": count}, len(wires)
        super().__init__(wires=wires)

    @property
    def resource_params(self) -> dict[str, Any]:
        return self._params

    @classmethod
    def resource_rep(cls, gates: Any, count: int) -> Any:
        return estimator.CompressedResourceOp(cls, gates.num_wires - count, {"gates": gates, "count": count})

    @classmethod
    def resource_decomp(cls, gates: Any, count: int) -> list[Any]:
        return [estimator.Allocate(count), estimator.GateCount(gates), estimator.Deallocate(count)]


def _with_allocation(op: Any) -> Any:
    block = read_block(op)
    assert block is not None
    if not (count := missing_wires(block.body, len(block.zeroed))):
        return _usual(op)
    wires = [*block.wires, *(("work", k) for k in range(count))]
    named = type(op)(*op.data, wires=wires, **op.hyperparameters | {"zeroed": True})
    return _Allocating(_usual(named).resource_rep_from_op(), count, op.wires)


for _kind in (TsaiKuoOracle, TsaiKuoPhase):
    _map_to_resource_op.register(_kind)(_with_allocation)
