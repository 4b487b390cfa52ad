"""Products of polynomials over GF(2)."""

import random

import pytest
from wide import assert_computes

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.compilation.rewriting.polynomials import parities_for, with_polynomial_products
from pennylane_tsaikuo.logic.builder import Builder
from pennylane_tsaikuo.logic.nodes import CALL


def carryless(a, b):
    product = 0
    for place in range(12):
        product ^= (b >> place & 1) * a << place
    return product


def in_field(a, b):
    product = carryless(a, b)
    for place in reversed(range(12)):
        product ^= (product >> place + 12 & 1) * 0x1009 << place
    return product


@pytest.mark.parametrize("terms", [*range(1, 14), 24])
def test_the_ands_span_every_term_of_the_product(terms):
    span = []
    for mask in parities_for(terms):
        vector = sum(mask << terms * place for place in range(terms) if mask >> place & 1)
        for old in span:
            vector = min(vector, vector ^ old)
        span.append(vector)
    for total in range(2 * terms - 1):
        vector = sum(1 << terms * place + total - place for place in range(terms) if 0 <= total - place < terms)
        for old in span:
            vector = min(vector, vector ^ old)
        assert not vector
    assert len(span) <= 3 ** (terms - 1).bit_length()


@pytest.mark.parametrize("function", [carryless, in_field, lambda a, b: in_field(a, b) ^ 77])
def test_a_product_needs_no_work_wire(function):
    oracle = tsaikuo_oracle(function, bits=12, method="trace", effort=0)
    assert oracle.costs(0).measured_toffolis <= len(parities_for(12)) < 12 * 12 // 2
    assert_computes(oracle, function, 12, 0, to="temporary_and")


def test_another_bilinear_map_is_left_as_it_is():
    rng, builder = random.Random(0), Builder(12)
    results = [0] * 4
    for a in builder.inputs[:6]:
        for b in builder.inputs[6:]:
            place = rng.randrange(4)
            results[place] = builder.xor(results[place], builder.and_(a, b))
    nodes, _ = with_polynomial_products(builder.nodes, 12, results)
    assert all(node.kind != CALL for node in nodes)
