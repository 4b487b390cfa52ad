"""From a function to its compared network, with no oracle round it."""

import pytest

from pennylane_tsaikuo import DONT_CARE, TruthTable, TsaiKuoError
from pennylane_tsaikuo.checking.established import EVERY_INPUT, SAMPLED
from pennylane_tsaikuo.checking.python_to_network import check_against_table, network_beside, traced_network
from pennylane_tsaikuo.logic.network import values_on
from pennylane_tsaikuo.values.interface import Interface, Parameter

SMALL, WIDE = Interface((Parameter("x", 4),)), Interface((Parameter("x", 64),))
SECRET = 0x5EC2E7A1_00C0FFEE


def traced(function, interface=WIDE, out_bits=None, examples=()):
    return traced_network(function, interface, "f", out_bits, False, examples, False)


def test_few_inputs_are_all_run():
    network, check, doubts = traced(lambda x: x * x % 7, SMALL)
    assert values_on(network, range(16)) == [x * x % 7 for x in range(16)]
    assert (check.how, check.rows, doubts) == (EVERY_INPUT, 16, [])


def test_the_solver_finds_the_one_input_in_2_to_the_64_and_it_is_kept():
    network, check, doubts = traced(lambda x: x ^ x >> 1 == SECRET ^ SECRET >> 1)
    assert network.rare_rows[0] == SECRET and check.how == SAMPLED and "found by a SAT solver" in check.note
    assert not doubts


def test_examples_come_first_among_the_kept_rows():
    network, check, _ = traced(lambda x: x & 1, examples=[77, 5])
    assert network.rare_rows[:2] == (77, 5) and "2 of the inputs are examples" in check.note


def test_a_constant_is_a_doubt_and_no_error():
    _, _, [doubt] = traced(lambda x: (x | 1 == SECRET, 3))
    assert "traced as a constant: it gives (0, 3) on every input" in doubt


def test_an_error_on_one_input_is_found_and_located():
    with pytest.raises(TsaiKuoError, match=rf"(?s)x={SECRET}.*ZeroDivisionError.*The trace met this, at line \d+"):
        traced(lambda x: 1 // int(x != SECRET))


def test_a_result_that_does_not_fit_on_one_input():
    with pytest.raises(TsaiKuoError, match=rf"x={SECRET}\) returned 4"):
        traced(lambda x: 4 if x == SECRET else x & 3, out_bits=2)


def test_a_large_value_is_not_taken_for_a_negative_one_that_fits():
    signed = Interface(WIDE.parameters, "signed")
    with pytest.raises(TsaiKuoError, match=rf"x={SECRET}\) returned 7"):
        traced(lambda x: 7 if x == SECRET else x & 1, signed, out_bits=2)


def test_a_width_below_the_bounds_is_taken_with_a_proof():
    network, _, _ = traced(lambda x: (x & 3) + (~x & 3) + (x >> 63), out_bits=3)
    assert network.num_outputs == 3 and values_on(network, [1, 2**63]) == [3, 4]


def table_of(values):
    return TruthTable.from_values(values, out_bits=2)


def test_beside_a_table_every_row_is_compared():
    values = [x % 3 for x in range(16)]
    assert values_on(network_beside(table_of(values), lambda x: x % 3, SMALL), range(16)) == values
    with pytest.raises(TsaiKuoError, match="differs from the table on x=11"):
        network_beside(table_of([*values[:11], 0, *values[12:]]), lambda x: x % 3, SMALL)
    with pytest.raises(TsaiKuoError, match="in the number of results"):
        network_beside(table_of(values), lambda x: (x & 1, 1), SMALL)


def test_a_dont_care_must_read_0_and_the_sizes_must_agree():
    network, _, _ = traced(lambda x: x % 3, SMALL)
    check_against_table(network, table_of([x % 3 or DONT_CARE for x in range(16)]), SMALL)
    with pytest.raises(TsaiKuoError, match="on x=1"):
        check_against_table(network, table_of([x % 3 if x != 1 else DONT_CARE for x in range(16)]), SMALL)
    with pytest.raises(TsaiKuoError, match="in its size"):
        check_against_table(network, table_of([0, 1, 2, 0]), SMALL)
