"""The gates of a search's rounds, and a spectrum as an observable."""

import numpy as np
import pennylane as qml
import pytest
from reference import apply

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.limits import MAX_ROUNDS
from pennylane_tsaikuo.quantum.amplification import TsaiKuoRounds, amplify
from pennylane_tsaikuo.quantum.observable import diagonal_observable
from pennylane_tsaikuo.quantum.operations import TsaiKuoDiffusion


def queued(wires, rounds, zeroed=()):
    def mark():
        return qml.ctrl(qml.Z(wires[-1]), wires[:-1]) if len(wires) > 1 else qml.Z(wires[0])

    return qml.tape.make_qscript(amplify)(mark, wires, zeroed, rounds).operations


@pytest.mark.parametrize("rounds", [0, 1, 3, 8, 9, 12])
def test_the_amplitude_turns_by_the_textbooks_angle(rounds):
    state = apply(queued(list("wxyz"), rounds), np.eye(16)[0], "wxyz")
    assert state[-1] == pytest.approx(np.sin((2 * rounds + 1) * np.arcsin(1 / 4)))


def test_a_few_rounds_are_shown_one_by_one_and_more_as_one_operation():
    assert [op.name for op in queued([0, 1], 8)] == ["Hadamard"] * 2 + ["CZ", "GroverOperator"] * 8
    *_, whole = ops = queued([0, 1], 9)
    assert len(ops) == 3 and isinstance(whole, TsaiKuoRounds) and whole.label().endswith("^9")
    assert [op.name for op in whole.decomposition()] == ["CZ", "GroverOperator"] * 9


@pytest.mark.parametrize(
    ("count", "zeroed", "kind"),
    [(1, (), qml.X), (8, (), qml.GroverOperator), (9, (), TsaiKuoDiffusion), (3, ("w",), TsaiKuoDiffusion)],
)
def test_the_reflection_is_pennylanes_own_where_that_serves(count, zeroed, kind):
    reflection = queued(list(range(count)), 1, zeroed)[-1]
    assert type(reflection) is kind and reflection.wires.tolist() == [*range(count), *zeroed]


def test_rounds_move_to_other_wires_with_their_parts():
    moved = queued([0, 1], 20)[-1].map_wires({0: "a", 1: "b"})
    assert {wire for op in moved.decomposition() for wire in op.wires} == set(moved.wires) == {"a", "b"}
    assert "wires=['a', 'b']" in repr(moved)


def test_any_number_of_rounds_is_counted_and_not_unrolled():
    whole = queued([0, 1], 2**70)[-1]
    assert whole.resource_params["rounds"] == 2**70
    with pytest.raises(TsaiKuoError, match=f"limit is {MAX_ROUNDS:,}.*estimate"):
        whole.decomposition()


def test_an_observable_has_its_spectrum_with_the_first_wire_on_top():
    observable = diagonal_observable({0: 1.5, 0b100: 2.0, 0b011: -0.25}, ["x", 7, "z"])
    wanted = [1.5 + 2 * (-1) ** (row >> 2) - 0.25 * (-1) ** (row & 3).bit_count() for row in range(8)]
    np.testing.assert_allclose(qml.matrix(observable, ["x", 7, "z"]), np.diag(wanted))


def test_an_observable_names_the_wires_that_it_ignores_and_queues_nothing():
    with qml.queuing.AnnotatedQueue() as queue:
        observable = diagonal_observable({0b01: 1.0}, [3, 4])
    assert observable.wires.tolist() == [3, 4] and not len(queue)
