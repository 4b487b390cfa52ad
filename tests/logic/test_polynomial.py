"""Spectra of networks and of tables, summed again row by row."""

import numpy as np
import pytest
from networks import ROWS, grown

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.nodes import TRUE
from pennylane_tsaikuo.logic.polynomial import sparse, spectrum_of, spectrum_of_values


def value_of(spectrum, row):
    return sum(part * (-1) ** (parity & row).bit_count() for parity, part in spectrum.items())


@pytest.mark.parametrize("seed", range(8))
def test_a_spectrum_adds_up_to_its_terms(seed):
    builder, columns = grown(seed)
    terms = [(literal, index - 7) for index, literal in enumerate(columns)]
    spectrum, rest = spectrum_of(builder.nodes, 5, terms)
    for row in ROWS:
        wanted = sum(
            weight * (columns[literal] >> row & 1) for literal, weight in terms if (literal, weight) not in rest
        )
        assert value_of(spectrum, row) == pytest.approx(wanted)


def test_a_long_parity_is_one_term_and_a_long_and_is_left_out():
    builder, parity = Builder(100), 0
    for bit in builder.inputs:
        parity = builder.xor(parity, bit)
    every = builder.all_(builder.inputs)
    assert spectrum_of(builder.nodes, 100, [(parity, 2), (every, 5)]) == ({0: 1, 2**100 - 1: -1}, [(every, 5)])


def test_terms_that_cancel_are_dropped():
    builder = Builder(1)
    [a] = builder.inputs
    assert spectrum_of(builder.nodes, 1, [(a, 0.1), (a, 0.2), (a, -0.3), (TRUE, 1.0)])[0].keys() == {0}


def test_rounding_noise_is_no_term_of_a_table():
    values = np.array([0.1 * (row & 1) + 0.7 * (row >> 3) for row in range(16)])
    spectrum = sparse(spectrum_of_values(values), "f")
    assert spectrum.keys() == {0, 1, 8}
    assert [value_of(spectrum, row) for row in range(16)] == pytest.approx(values)


def test_too_many_terms_are_refused_with_their_number():
    with pytest.raises(TsaiKuoError, match="cost has 16 Pauli terms, and the limit is 15"):
        sparse(spectrum_of_values(np.eye(16)[3]), "cost", 15)
