"""A trace's words are fitted to their wires, and become a network."""

from dataclasses import replace

import pytest
from networks import as_network, number, results

from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.network import sums_on, values_on
from pennylane_tsaikuo.logic.polynomial import spectrum_of
from pennylane_tsaikuo.tracing.assembling import fitted, network_of_trace, summands_of, with_lean
from pennylane_tsaikuo.tracing.trace import Field, trace
from pennylane_tsaikuo.values.interface import Interface, Parameter
from pennylane_tsaikuo.values.registers import Register

TWO = Interface((Parameter("a", 3), Parameter("b", 2)))


@pytest.mark.parametrize("width", [None, 1, 2, 3, 6])
@pytest.mark.parametrize(("is_negative", "signed"), [(False, False), (False, True), (True, False), (True, True)])
def test_a_value_is_on_its_wires_or_said_not_to_fit(width, is_negative, signed):
    builder = Builder(3)
    bits, overflow = fitted(Field(builder.inputs[::-1], -4 * is_negative, False), width, signed, builder)
    assert len(bits) == (width or 3 + signed - is_negative)
    for row in range(8):
        value, least = row - 8 * (is_negative and row > 3), -(2 ** (len(bits) - 1)) * signed
        *found, is_outside = results(builder.nodes, 3, [*bits, overflow], row)
        assert is_outside == (value not in range(least, least + 2 ** len(bits)))
        assert number(found) == value % 2 ** len(bits)


def assembled(function):
    traced = trace(function, TWO, "f", builder := Builder(5))
    summands = summands_of(function, TWO, "f", builder, traced)
    return network_of_trace(builder, TWO, "f", traced, [field.bits for field in traced.fields], summands)


def test_results_lie_first_to_last_each_with_its_top_bit_first():
    network = assembled(lambda a, b: (a > b, a ^ 5, b))
    assert network.outputs == (("f0", 1), ("f1", 3), ("f2", 2)) and network.booleans == (0,) and network.returns_tuple
    assert values_on(network, range(32)) == [(a > b) << 5 | (a ^ 5) << 2 | b for a in range(8) for b in range(4)]
    assert network.summands is None


def test_a_product_is_multiplied_out_for_its_phase():
    network = assembled(lambda a, b: (a + b) * (a + 2))
    assert sums_on(network, range(32)) == [(a + b) * (a + 2) for a in range(8) for b in range(4)]
    assert not spectrum_of(network.nodes, 5, network.summands)[1] and network.outputs[0].name == "f"


@pytest.mark.parametrize(
    ("widths", "signed", "places"),
    [((3, 2), False, [0, 1, 2, 3, 4]), ((2, 1), True, [1, 2, 4]), ((4, 3), True, [0, 0, 1, 2, 3, 3, 4])],
)
def test_the_lean_network_says_how_wide_each_result_is(widths, signed, places):
    builder = Builder(5)
    network = replace(as_network(builder, builder.inputs), outputs=(Register("p", 3), Register("q", 2)))
    lean = replace(network, outputs=tuple(map(Register, "pq", widths)))
    both = with_lean(network, lean, signed)
    assert both.results == tuple(builder.inputs[place] for place in places)
    assert both.lean is lean and both.outputs == lean.outputs and both._digest != network._digest


def test_an_unsigned_result_is_widened_by_zeros():
    network = as_network(builder := Builder(2), builder.inputs)
    assert values_on(with_lean(network, replace(network, outputs=(Register("f", 4),)), False), range(4)) == [0, 1, 2, 3]
