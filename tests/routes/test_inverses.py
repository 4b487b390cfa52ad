"""The option `inverse`."""

import pickle
import random

import pytest
from wide import assert_replaces, some_arguments

from pennylane_tsaikuo import Oracle, TsaiKuoError, tsaikuo_oracle


def shifted(x):
    return x ^ x >> 7 ^ (x >> 3 & x >> 11)


def unshifted(y):
    x = y
    for _ in range(14):
        x = y ^ x >> 7 ^ (x >> 3 & x >> 11)
    return x


def mixed(key, a, b):
    return (b, a) if a + b > key else (a, b)


@pytest.mark.parametrize("to", ["temporary_and", "mcx", "clifford_t"])
@pytest.mark.sweep(quick=1)
def test_a_bijection_of_words(to):
    oracle = tsaikuo_oracle(shifted, bits=40, preserve=0, inverse=unshifted, effort=0)
    assert oracle.num_wires == 40 and "inverse" in oracle.report.checked.network.note
    assert_replaces(oracle, shifted, [40], some_arguments([40], 3 if to == "clifford_t" else 40), to=to)


def test_a_swap_whose_condition_reads_both_words():
    with pytest.raises(TsaiKuoError, match="inverse="):
        tsaikuo_oracle(mixed, bits=10, preserve=["key"])
    oracle = tsaikuo_oracle(mixed, bits=10, preserve=["key"], inverse=mixed, effort=0)
    assert_replaces(oracle, mixed, [10] * 3, some_arguments([10] * 3, 60))


@pytest.mark.slow
def test_a_power_on_its_domain():
    p, rng = 251, random.Random(0)
    oracle = tsaikuo_oracle(
        lambda x: pow(x, 3, p),
        domain=range(p),
        preserve=0,
        inverse=lambda y: pow(y, pow(3, -1, p - 1), p),
        method="trace",
    )
    assert_replaces(oracle, lambda x: x**3 % p, [8], [[0], [p - 1], *([rng.randrange(p)] for _ in range(40))])


@pytest.mark.parametrize("method", ["auto", "trace"])
def test_a_small_one_on_every_input(method):
    def back(y):
        return [3 * x % 7 for x in range(7)].index(y)

    oracle = tsaikuo_oracle(lambda x: 3 * x % 7, domain=range(7), preserve=0, inverse=back, method=method)
    assert_replaces(oracle, lambda x: 3 * x % 7, [3], [[x] for x in range(7)])


@pytest.mark.parametrize("bits", [4, 14, 64])
def test_a_wrong_inverse_is_refused_with_an_input(bits):
    with pytest.raises(TsaiKuoError, match=r"does not undo .*\(x=\d+\) becomes"):
        tsaikuo_oracle(lambda x: x ^ x >> 1, bits=bits, preserve=0, inverse=lambda y: y ^ y >> 1)


@pytest.mark.parametrize("is_forward", [False, True])
def test_one_wrong_input_in_2_to_the_64_is_found(is_forward):
    def nearly(x):
        return x ^ 5 ^ (x * 0x9E3779B97F4A7C15 % 2**64 == 0x0123456789ABCDEF)

    functions = [nearly, lambda x: x ^ 5][:: 1 if is_forward else -1]
    with pytest.raises(TsaiKuoError, match="does not undo"):
        tsaikuo_oracle(functions[0], bits=64, preserve=0, inverse=functions[1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bits": 8, "inverse": unshifted}, "in place"),
        ({"bits": 8, "preserve": 3, "inverse": unshifted}, "whole parameters"),
        ({"bits": 8, "preserve": 0, "inverse": 3}, "Give a function"),
        ({"bits": 8, "preserve": 0, "inverse": mixed}, "same parameters"),
        ({"bits": 8, "preserve": 0, "inverse": unshifted, "out_bits": 9}, "Drop out_bits"),
        ({"domain": [1, 5, 9], "preserve": 0, "inverse": unshifted}, "range of step 1"),
        ({"domain": range(129), "preserve": 0, "inverse": unshifted}, "outside the domain"),
    ],
)
def test_bad_options_name_their_remedy(options, message):
    with pytest.raises(TsaiKuoError, match=message):
        tsaikuo_oracle(shifted, **options)


def test_it_is_saved_and_pickled(tmp_path):
    oracle = tsaikuo_oracle(shifted, bits=16, preserve=0, inverse=unshifted, effort=0)
    oracle.save(tmp_path / "saved.json")
    for other in (Oracle.load(tmp_path / "saved.json"), pickle.loads(pickle.dumps(oracle))):
        assert other.min_work_wires == oracle.min_work_wires
        assert_replaces(other, shifted, [16], some_arguments([16], 20))
