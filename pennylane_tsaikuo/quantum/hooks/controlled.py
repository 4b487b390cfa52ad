"""Makes PennyLane decompose a controlled oracle into one oracle that has the controls built in.

Left to itself it controls each gate. That is dearer, cannot control an allocation, and gives controlled rotations,
whose metric tensor it gets wrong. Its own hook for this takes one control only, so the function that calls the hook
is wrapped. Every other operation goes through as before.
"""

from typing import Any

from pennylane.ops.op_math import controlled

from ..blocks import is_oracle, read_block

_usual = controlled._decompose_custom_ops


def _with_controls_built_in(op: Any) -> Any:
    # PennyLane has already put X gates round the controls that wait for 0.
    if not is_oracle(op) or (block := read_block(op.base, with_helpers=False)) is None:
        return _usual(op)
    return [block.under(op.control_wires, [1] * len(op.control_wires)).as_operation()]


controlled._decompose_custom_ops = _with_controls_built_in
