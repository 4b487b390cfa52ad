"""Local simplification: joins gates that can be brought together, and rebuilds runs of CNOTs."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from ..bits.columns import bits_of
from ..bits.linear import cnot_circuit
from ..circuits.circuit import Gate, commute, touched

_LOOK_BACK = 48


def simplify(gates: Sequence[Gate]) -> list[Gate]:
    """The same permutation with no more gates."""
    best = list(gates)
    while True:
        rebuilt = _joined(_without_nots(_rebuilt_cnots(_without_nots(best))))
        shorter = min(
            _joined(best), rebuilt, key=lambda gates: (len(gates), sum(g.controls.bit_count() for g in gates))
        )
        if len(shorter) >= len(best):
            return shorter
        best = shorter


def _joined(gates: Iterable[Gate]) -> list[Gate]:
    """Two gates on one target cancel if they are equal, and are one if they differ in a single control."""
    kept: list[Gate] = []
    for gate in gates:
        for index in range(len(kept) - 1, max(len(kept) - _LOOK_BACK, 0) - 1, -1):
            other = kept[index]
            differing = gate.S ^ other.S | gate.R ^ other.R
            if gate.I == other.I and differing.bit_count() <= 1:
                ones = gate.S & ~differing | differing & ~(gate.S | other.S)
                zeros = gate.R & ~differing | differing & ~(gate.R | other.R)
                kept[index : index + 1] = [Gate(ones, zeros, gate.I)] if differing else []
                break
            if not commute(gate, other):
                kept.append(gate)
                break
        else:
            kept.append(gate)
    return kept


def _without_nots(gates: Iterable[Gate]) -> list[Gate]:
    """Moves X gates to the end, where the wire's last CNOT takes each one in if there is one."""
    kept: list[Gate] = []
    negated = 0
    for gate in gates:
        if gate.controls:
            kept.append(_seen_through(gate, negated))
        else:
            negated ^= gate.I
    # Going back, a wire is still `negated` until a CNOT onto it is met.
    absorbed = negated & sum({gate.I for gate in kept if gate.controls.bit_count() == 1})
    pending = absorbed
    for index in reversed(range(len(kept))):
        gate = kept[index] = _seen_through(kept[index], pending)
        if gate.I & pending and gate.controls.bit_count() == 1:
            kept[index], pending = Gate(gate.R, gate.S, gate.I), pending ^ gate.I
    return kept + [Gate(0, 0, 1 << wire) for wire in bits_of(negated ^ absorbed)]


def _seen_through(gate: Gate, negated: int) -> Gate:
    swapped = gate.controls & negated
    return Gate(gate.S ^ swapped, gate.R ^ swapped, gate.I)


def _rebuilt_cnots(gates: Iterable[Gate]) -> list[Gate]:
    result = []
    for is_affine, group in groupby(gates, lambda gate: gate.controls.bit_count() <= 1):
        run = list(group)
        if is_affine and len(run) > 2:
            rows, constant = [1 << wire for wire in range(touched(run).bit_length())], 0
            for gate in run:
                if gate.controls:
                    rows[gate.I.bit_length() - 1] ^= rows[gate.controls.bit_length() - 1]
                constant ^= gate.I * (constant & gate.controls == gate.S)
            rebuilt = affine_gates(rows, constant)
            run = min(run, rebuilt, key=lambda gates: sum(gate.controls != 0 for gate in gates))
        result += run
    return result


def affine_gates(rows: Sequence[int], constant: int) -> list[Gate]:
    """CNOTs and Xs after which wire i holds the parity `rows[i]`, negated where `constant` has a 1."""
    cnots = [Gate(1 << control, 0, 1 << target) for control, target in cnot_circuit(rows)]
    return cnots + [Gate(0, 0, 1 << wire) for wire in bits_of(constant)]
