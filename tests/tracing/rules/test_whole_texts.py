"""A function of a narrow text has the circuits of both its traces."""

import itertools
import pickle
from pathlib import Path

import pytest
from wide import gates_of, run_flips

from pennylane_tsaikuo import Oracle, TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.logic.network import values_on
from pennylane_tsaikuo.tracing.rules import text


def repeats(letters):
    word = "".join(letters)
    return word in (word + word)[1:-1]


def turned(letters, by):
    word = "".join(letters)
    return (word[by:] + word[:by]).find("lo") + 1


def comes_after(letters):
    word = "".join(letters)
    return sum(bound <= word for bound in ("ad", "c", "dab"))


def two_words(letters):
    return len("".join(letters).split()) == 2


def traced(function, **options):
    return tsaikuo_oracle(function, method="trace", effort=0, **options)


def lean(function, **options):
    return traced(function, **options)._route.network.lean


# The work wires that were enough in the release ab78fda.
@pytest.mark.parametrize(
    ("function", "alphabet", "more", "released"),
    [(repeats, "ab", {}, 1), (turned, "ehlo", {"by": 2}, 8), (comes_after, "dab", {}, 9), (two_words, " ab", {}, 5)],
)
@pytest.mark.sweep(quick=1)
def test_the_least_supply_is_enough_and_right(function, alphabet, more, released):
    oracle = traced(function, shape={"letters": 4}, domain={"letters": alphabet}, bits=more)
    assert oracle.min_work_wires <= released
    words = itertools.product(alphabet, repeat=4)
    rows = [(list(word), *rest) for word in words for rest in itertools.product(*[range(4)] * len(more))]
    for work in (released, 40):
        ends, _ = run_flips(gates_of(oracle, work), [[*map(int, oracle.encode(*row)), *[0] * work] for row in rows])
        assert [oracle.decode_outputs(end[: oracle.num_wires]) for end in ends] == [function(*row) for row in rows]
        assert not any(any(end[oracle.num_wires :]) for end in ends)


@pytest.mark.parametrize(
    ("function", "released"),
    [
        (lambda a: format(a & 63, "06b") < format(a >> 6 & 15, "06b") or a >> 10 == 3, 6),
        (lambda a: len(str(a & 255).encode()) + (a >> 38), 3),
        (lambda a: str(a & 127) == str(a & 127)[::-1] and a >> 7 == 5, 1),
        pytest.param(lambda a: sorted(str(a & 255))[0] == "1" or a >> 8 == 4, 20, marks=pytest.mark.slow),
    ],
)
@pytest.mark.sweep(quick=1)
def test_a_wide_function_keeps_its_least_supply(function, released):
    assert traced(function, bits=40).min_work_wires <= released


@pytest.mark.parametrize(
    "function",
    [
        lambda a: hex(a & 255)[::-1].startswith("f"),
        lambda a: bin(a & 63).strip("0b").count("0"),
        lambda a: format(a & 15, "04b")[a >> 38 :].count("1"),
        lambda a: sum((a & 255).to_bytes(2, "big")),
    ],
)
def test_a_narrow_step_of_a_wide_function_has_both_traces(function):
    network = traced(function, bits=40)._route.network
    rows = [*range(256), *range(2**40 - 256, 2**40)]
    assert values_on(network, rows) == values_on(network.lean, rows) == [function(row) for row in rows]


@pytest.mark.parametrize(
    "function",
    [
        lambda a: bin(a & 255)[2:].count("1"),
        lambda a: hex(a).count("f"),
        lambda a: a.to_bytes(5, "big")[:2] == b"ab",
        lambda a: (a & 255).to_bytes(1, "big") + a.to_bytes(5, "big") == b"abcdea",
        lambda a: a + 1,
    ],
)
def test_binary_digits_and_wide_texts_have_one(function):
    assert lean(function, bits=40) is None


@pytest.mark.parametrize("returns", ["unsigned", "signed"])
def test_a_result_is_as_wide_as_its_table_says(returns):
    def digits(a):
        return hex(a & 255).count("0") - 1 - (returns == "signed"), a >> 39

    oracle = pickle.loads(pickle.dumps(traced(digits, bits=40, returns=returns)))
    # The rule cannot tell that "0x00" never comes.
    assert oracle.num_wires == 42 + (returns == "signed")
    assert all(oracle(a) == digits(a) for a in [*range(256), 2**40 - 1])


def test_what_only_the_tables_can_trace_is_traced(monkeypatch):
    def refuse(*args):
        raise text.active().refusal_of(text.Unknown("No rule.", ("", 0)))

    monkeypatch.setattr(text, "_matches", refuse)
    assert [traced(lambda a: hex(a & 255).count("f"), bits=40)(a) for a in (255, 15, 1)] == [2, 1, 0]
    with pytest.raises(TsaiKuoError, match="No rule"):
        traced(lambda a: hex(a & 255).count("f") + hex(a).count("f"), bits=40)


def test_both_are_saved(tmp_path):
    oracle = traced(repeats, shape={"letters": 5}, domain="ab")
    assert oracle.min_work_wires <= 1
    oracle.save(tmp_path / "repeats.json")
    for other in (Oracle.load(tmp_path / "repeats.json"), pickle.loads(pickle.dumps(oracle))):
        assert other._route.network.lean == oracle._route.network.lean is not None
        assert (other.min_work_wires, other.costs().cnots) == (oracle.min_work_wires, oracle.costs().cnots)


def test_a_saved_file_with_a_lean_network_opens():
    oracle = Oracle.load(Path(__file__).parents[2] / "data" / "lean-v4.json")
    words = list(map(list, itertools.product("ab", repeat=4)))
    assert [oracle(word) for word in words] == list(map(repeats, words))
    assert oracle._route.network.lean is not None and oracle.min_work_wires == 0
