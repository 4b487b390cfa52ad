"""Gives the block of a whole operation its wires."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ...logic.calls import Affine, Bilinear, Euclid
from ..blocks.bench import Bench
from ..blocks.calls import write_affine, xor_bilinear
from ..blocks.inverses import garbage_of, run_euclid
from ..parities import ZERO, Parity, on
from ..scheduling.graph import Unit
from ..scheduling.machine import Machine

Outputs = Mapping[int, tuple[int, int]]
"""For each place whose only use is to be XORed onto an output, that wire and whether it is negated."""


def compute_call(machine: Machine, unit: Unit, outputs: Outputs) -> bool:
    """Defines the unit's results. Says whether those in `outputs` were XORed onto their wires instead."""
    action, bits = unit.action, [machine.gathered(machine.take(form)) for form in unit.operands]
    if isinstance(action, Bilinear):
        xor_results(machine, unit, bits, outputs, partial(_xor_bilinear, action=action, bits=bits))
        return True
    assert action is not None
    given = [outputs[place][0] for place in sorted(outputs)]
    if isinstance(action, Affine) and len(given) == action.width and machine.zero.issuperset(given):
        xor_results(machine, unit, bits, outputs, lambda bench, _: write_affine(bench, action, bits, given))
        return True
    # What these count on being 0 must be so on every input, and not only where some conditions hold.
    results = [machine.allocate(-1) for _ in range(action.width)]
    if isinstance(action, Euclid):
        garbage = [machine.allocate(-1) for _ in range(garbage_of(action))]
        machine.add_block(lambda bench: run_euclid(bench, action, bits, results, garbage), bits, results + garbage)
    else:
        machine.add_block(partial(write_affine, action=action, bits=bits, register=results), bits, results)
    machine.release(*bits)
    for place, node in unit.results.items():
        machine.define(node, machine.hold(on(results[place])))
    return False


def xor_results(
    machine: Machine,
    unit: Unit,
    bits: Sequence[Parity],
    outputs: Outputs,
    build: Callable[[Bench, dict[int, int]], None],
) -> None:
    """For a block that XORs each place onto a wire: its output, or else a new one. The bits are released."""
    targets = {place: wire for place, (wire, _) in sorted(outputs.items())}
    wires = {place: machine.allocate() for place in sorted(unit.results) if place not in outputs}
    if targets:
        with machine.at(0):
            machine.add_block(lambda bench: build(bench, targets), bits, targets.values())
            for wire, negated in outputs.values():
                machine.add_into(wire, ZERO.but(negated))
    if wires:
        machine.add_block(lambda bench: build(bench, wires), bits, wires.values())
    machine.release(*bits)
    for place, wire in wires.items():
        machine.define(unit.results[place], machine.hold(on(wire)))


def _xor_bilinear(bench: Bench, targets: dict[int, int], action: Bilinear, bits: Sequence[Parity]) -> None:
    xor_bilinear(bench, action, bits, [targets.get(place) for place in range(action.width)])
