"""S-boxes that are spelt as gates."""

import pytest
from ciphers import sliced
from networks import ROWS, grown, results

from pennylane_tsaikuo import tsaikuo_oracle
from pennylane_tsaikuo.compilation.boxes.finding import boxes_in, is_bijection
from pennylane_tsaikuo.compilation.boxes.recipes import is_recipe


def found_in(function, bits):
    network = tsaikuo_oracle(function, bits=bits, method="trace")._route.network
    return boxes_in(network.nodes, network.results, range(len(network.nodes)))


def test_rows_are_found_across_lanes():
    boxes = [box for box in found_in(lambda key: sliced(key, 6), 16) if len(box.inputs) == 5]
    assert len(boxes) >= 16 and sum(is_bijection(box.columns, 5) for box in boxes) >= 16


def chained(x):
    a, b, c, d = (x >> k & 1 for k in range(4))
    a ^= b & c
    b ^= a | d
    c ^= (a ^ d) & b
    return 8 * (d ^ c & a) + 4 * a + 2 * c + b


def test_a_cone_is_cut_where_it_grows_narrow():
    def layers(x):
        for _ in range(3):
            x = sum(chained(x >> k & 15) << k for k in range(0, 32, 4))
            x ^= x >> 5 ^ x >> 18
        return x

    boxes = found_in(layers, 32)
    assert sum(len(box.recipe) for box in boxes) >= 80
    assert all(is_recipe(box.recipe, box.columns, len(box.inputs)) for box in boxes)


def test_ands_that_chain_round_a_word_are_no_box():
    assert not found_in(lambda x: x ^ (x << 1 | x >> 15) & (x << 8 | x >> 8) & 0xFFFF & (x << 3 | x >> 13), 16)


@pytest.mark.parametrize("seed", range(40))
def test_a_box_gives_its_outputs(seed):
    builder, known = grown(seed, 60)
    for box in boxes_in(builder.nodes, list(known)[-2:], range(len(builder.nodes))):
        for row in ROWS:
            inputs, outputs = (results(builder.nodes, 5, [2 * k for k in side], row) for side in box[:2])
            index = sum(bit << place for place, bit in enumerate(inputs))
            assert outputs == [column >> index & 1 for column in box.columns]
