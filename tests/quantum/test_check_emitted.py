"""The last check, on PennyLane gates that are written out here."""

import numpy as np
import pennylane as qml
import pytest

from pennylane_tsaikuo.circuits.elementary import GLOBAL
from pennylane_tsaikuo.circuits.program import CLEAN, FLIP, SIGN, UNDO, Step
from pennylane_tsaikuo.errors import InternalFault
from pennylane_tsaikuo.quantum.check_emitted import check_flips, check_rotations

LABELS = ["a", "b", "c", 3, 4]
ABC = LABELS[:3]
OPEN = Step(FLIP, 2, (0, 3))


def mcx(values=(1, 0), **options):
    return qml.MultiControlledX(ABC, control_values=list(values), **options)


@pytest.mark.parametrize(
    ("gates", "steps"),
    [
        ([mcx()], [OPEN]),
        ([qml.X("b"), qml.Toffoli(ABC), qml.X("b")], [OPEN]),
        ([qml.X("b"), qml.Toffoli(["b", "a", "c"])], [OPEN, Step(FLIP, 1, ())]),
        ([qml.H("c"), mcx(), qml.H("c")], [Step(FLIP, SIGN, (0, 3, 4))]),
        ([qml.GlobalPhase(np.pi), qml.CNOT([3, "a"])], [Step(FLIP, SIGN, ()), Step(FLIP, 0, (6,))]),
        ([qml.TemporaryAND(ABC, (1, 0))], [OPEN.with_flags(CLEAN)]),
        ([qml.adjoint(qml.TemporaryAND(ABC, (1, 0)))], [OPEN.with_flags(CLEAN | UNDO)]),
        ([mcx()], [OPEN.with_flags(CLEAN)]),
        ([mcx(work_wires=[3], work_wire_type="zeroed")], [OPEN]),
        ([mcx(work_wires=[4], work_wire_type="borrowed")], [OPEN]),
    ],
)
def test_flips_pass_in_any_spelling_and_not_without_their_last_gate(gates, steps):
    check_flips(gates, steps, LABELS, zeroed=[3])
    with pytest.raises(InternalFault):
        check_flips(gates[:-1], steps, LABELS, zeroed=[3])


WRONG_FLIPS = {
    "a control's value": ([mcx((1, 1))], [OPEN]),
    "an X that is left": ([qml.X("b"), qml.Toffoli(ABC)], [OPEN]),
    "the order": ([qml.CNOT(["c", "a"]), mcx()], [OPEN, Step(FLIP, 0, (4,))]),
    "an AND onto any value": ([qml.TemporaryAND(ABC, (1, 0))], [OPEN]),
    "an AND for its mirror": ([qml.TemporaryAND(ABC, (1, 0))], [OPEN.with_flags(CLEAN | UNDO)]),
    "an AND onto 1": ([qml.X("c"), qml.TemporaryAND(ABC, (1, 0))], [OPEN.with_flags(CLEAN), Step(FLIP, 2, ())]),
    "a borrowed wire as zeroed": ([mcx(work_wires=[4], work_wire_type="zeroed")], [OPEN]),
    "a Hadamard on a control": ([qml.H("a"), mcx(), qml.H("a")], [OPEN]),
    "another phase": ([qml.GlobalPhase(np.pi / 2)], [Step(FLIP, SIGN, ())]),
    "another gate": ([qml.Y("a")], [Step(FLIP, 0, ())]),
}


@pytest.mark.parametrize(("gates", "steps"), WRONG_FLIPS.values(), ids=WRONG_FLIPS)
def test_wrong_flips_are_refused(gates, steps):
    with pytest.raises(InternalFault, match="PennyLane's gates failed"):
        check_flips(gates, steps, LABELS, zeroed=[3])


OPS = [("h", 1, 0), ("cx", 1, 0), ("p", 1, 0.25), ("cp", 2, (0, 0.5)), ("x", 0, 0), ("p", GLOBAL, 0.5)]
PLAIN = [qml.H("b"), qml.CNOT(["a", "b"]), qml.T("b"), qml.ControlledPhaseShift(np.pi / 2, ["a", "c"]), qml.X("a")]
PLAIN += [qml.GlobalPhase(-np.pi / 2)]
# H is i RY(pi / 2) RZ(pi), and T is exp(i pi / 8) RZ(pi / 4).
ROTATED = [qml.RZ(np.pi, "b"), qml.RY(np.pi / 2, "b"), PLAIN[1], qml.RZ(np.pi / 4, "b"), *PLAIN[3:5]]
ROTATED += [qml.GlobalPhase(-np.pi * (1 + 1 / 8))]


@pytest.mark.parametrize("gates", [PLAIN, ROTATED], ids=["plain", "rotated"])
def test_rotations_pass_and_not_without_any_one_of_them(gates):
    np.testing.assert_allclose(*(qml.matrix(qml.tape.QuantumScript(g), ABC) for g in (gates, PLAIN)), atol=1e-12)
    check_rotations(gates, OPS, LABELS)
    for index in range(len(gates)):
        with pytest.raises(InternalFault):
            check_rotations(gates[:index] + gates[index + 1 :], OPS, LABELS)


@pytest.mark.parametrize(
    ("index", "gate"),
    [
        (2, qml.CNOT(["b", "a"])),
        (3, qml.RZ(np.pi / 4 + 1e-6, "b")),
        (3, qml.RZ(np.pi / 4 + 2 * np.pi, "b")),
        (5, qml.Y("a")),
    ],
    ids=["a CNOT upside down", "a slightly wrong angle", "a whole turn, which is a sign", "an unknown gate"],
)
def test_a_wrong_rotation_is_refused(index, gate):
    with pytest.raises(InternalFault):
        check_rotations([*ROTATED[:index], gate, *ROTATED[index + 1 :]], OPS, LABELS)


def test_a_trained_gate_is_compared_at_its_angle():
    gates = [qml.RZ(3 * 0.7, "a"), qml.GlobalPhase(-3 * 0.7 / 2)]
    check_rotations(gates, [("t", 0, 3.0)], LABELS, 0.7)
    with pytest.raises(InternalFault):
        check_rotations(gates, [("t", 0, 3.0)], LABELS, 0.6)
