"""The number of rounds, against the chance of success worked out from its angle."""

import math

import numpy as np
import pennylane as qml
import pytest

from pennylane_tsaikuo import TruthTable, TsaiKuoError, grover, grover_rounds, tsaikuo_oracle

WIDE = tsaikuo_oracle(lambda x: x == 12345, bits=200, effort=0)


def chance(solutions, bits, rounds):
    return math.sin((2 * rounds + 1) * math.asin(math.sqrt(solutions / 2**bits))) ** 2


def marking(solutions, bits):
    return tsaikuo_oracle(TruthTable.from_marked(range(solutions), bits), effort=0)


@pytest.mark.parametrize("solutions", [1, 2, 3, 10, 37, 64, 127])
def test_the_rounds_are_the_first_peak(solutions):
    rounds = grover_rounds(marking(solutions, 8))
    chances = [chance(solutions, 8, count) for count in range(rounds + 2)]
    assert chances[:-1] == sorted(chances[:-1]) and chances[-1] < chances[-2]


@pytest.mark.parametrize(("solutions", "message"), [(0, "has no solution"), (4, "half or more"), (8, "probability 1")])
def test_a_search_that_cannot_help_has_no_rounds(solutions, message):
    with pytest.warns(UserWarning, match=message):
        assert grover_rounds(marking(solutions, 3)) == 0


def test_the_rounds_of_a_search_too_wide_for_floats():
    assert grover_rounds(WIDE, solutions=4) / 2**99 == pytest.approx(math.pi / 4, rel=1e-15)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: grover_rounds(WIDE), "Give solutions="),
        (lambda: grover_rounds(marking(1, 3), 9), "is more than"),
        (lambda: grover_rounds(tsaikuo_oracle([0, 2])), "marking states needs one"),
        (lambda: grover_rounds(lambda x: x), "is not an oracle"),
        (lambda: grover(marking(1, 3), rounds=1.5), "rounds is 1.5"),
        (lambda: grover(marking(1, 3), wires=range(4)), "acts on 3 wires"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(TsaiKuoError, match=message):
        call()


@pytest.mark.parametrize("rounds", [0, 1, 2, 5])
@pytest.mark.parametrize(("solutions", "bits"), [(1, 4), (3, 9)])
def test_the_chance_after_any_number_of_rounds(solutions, bits, rounds):
    @qml.qnode(qml.device("default.qubit"))
    def search():
        grover(marking(solutions, bits), rounds=rounds)
        return qml.probs(range(bits))

    assert np.allclose(search()[:solutions], chance(solutions, bits, rounds) / solutions)
