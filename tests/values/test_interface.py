"""Domains, lists and signs as bits."""

import itertools
import re

import numpy as np
import pytest

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.values.interface import Interface, Parameter
from pennylane_tsaikuo.values.registers import Register

DIE, PAIR = Parameter("die", 3, range(1, 7)), Parameter("pair", 2, ("r", "g", "b"), (2,))
GAME = Interface((DIE, PAIR))


@pytest.mark.parametrize(
    ("domain", "codes"),
    [
        (range(1, 7), [1, 2, 3, 4, 5, 6]),
        (range(-3, 3), [5, 6, 7, 0, 1, 2]),
        (range(14, 19), [6, 7, 0, 1, 2]),
        (range(10, 0, -2), [0, 1, 2, 3, 4]),
        ((2.5, "x", (1, 2), 7, 3), [0, 1, 2, 3, 4]),
    ],
)
def test_a_plain_range_is_stored_by_value_and_any_other_domain_by_index(domain, codes):
    given = Parameter("x", 3, domain)
    assert [given.encode(value) for value in domain] == codes
    assert [given.decode(code) for code in range(8)] == [dict(zip(codes, domain)).get(code) for code in range(8)]


def test_a_range_too_long_for_len():
    given = Parameter("x", 100, range(2**99 + 5))
    assert (given.size, given.encode(2**99), given.decode(2**99 + 5)) == (2**99 + 5, 2**99, None)


def test_a_grid_lies_row_by_row():
    grid = Parameter("grid", 2, None, (2, 3))
    code = grid.encode(np.array([[3, 0, 1], [0, 0, 2]]))
    assert code == 0b11_00_01_00_00_10
    assert (grid.decode(code), grid.decode(code, list)) == (((3, 0, 1), (0, 0, 2)), [[3, 0, 1], [0, 0, 2]])


@pytest.mark.parametrize(
    ("given", "value", "message"),
    [
        (Parameter("x", 3), 8, "Give an int from 0 to 7"),
        (Parameter("x", 3), -1, "does not fit in 3 bits"),
        (Parameter("x", 3), 1.0, "does not fit in 3 bits"),
        (DIE, 0, "outside its domain"),
        (DIE, 2.0, "outside its domain"),
        (PAIR, ["r"], "wrong shape"),
        (PAIR, "rg", "wrong shape"),
        (PAIR, ["r", "y"], "pair='y' is outside its domain"),
    ],
)
def test_what_does_not_fit_is_refused(given, value, message):
    with pytest.raises(TsaiKuoError, match=message):
        given.encode(value)


def test_the_valid_rows_are_those_of_the_arguments():
    valid = {GAME.encode((die, pair), {}) for die in range(1, 7) for pair in itertools.product("rgb", repeat=2)}
    assert GAME.count == len(valid) == 54
    assert set(np.flatnonzero(GAME.is_valid(np.arange(128)))) == valid
    assert {GAME.nearest_valid(row) for row in range(128)} == valid
    assert all(GAME.nearest_valid(row) == row for row in valid)


@pytest.mark.parametrize(
    ("args", "keywords"),
    [((5, ["b", "g"]), {}), ((5,), {"pair": ("b", "g")}), ((), {"pair": ["b", "g"], "die": 5}), ((5, "b", "g"), {})],
)
def test_each_way_to_give_the_arguments(args, keywords):
    assert GAME.encode(args, keywords) == 0b101_10_01


@pytest.mark.parametrize(("args", "keywords"), [((5,), {}), ((5,), {"die": 5}), ((5, ["r", "r"]), {"other": 1})])
def test_arguments_that_do_not_match(args, keywords):
    with pytest.raises(TsaiKuoError, match=re.escape("do not match (die, pair)")):
        GAME.encode(args, keywords)


def test_examples_become_distinct_rows():
    assert GAME.rows_of([(1, ["r", "g"]), [2, ("r", "r")], (1, ("r", "g"))]) == (0b001_00_01, 0b010_00_00)
    assert Interface((DIE,)).rows_of([3, (4,)]) == (3, 4)
    assert Interface((PAIR,)).rows_of([("g", "b"), (["b", "r"],)]) == (0b01_10, 0b10_00)


@pytest.mark.parametrize(
    ("examples", "message"),
    [("12", "is no list"), ([3], "examples[0] is 3. Give each"), ([(1, ["r", "r"])] * 1025, "past the limit")],
)
def test_bad_examples(examples, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        GAME.rows_of(examples)


def test_names_of_rows_and_bits():
    assert GAME.describe(0b101_10_11) == "die=5, pair=['b', None]"
    assert " ".join(GAME.bit_names()) == "die[2] die[1] die[0] pair[0][1] pair[0][0] pair[1][1] pair[1][0]"
    assert Interface((Parameter("x", 16000),)).describe(2**15999).startswith("x=0x8000")


@pytest.mark.parametrize(("returns", "values"), [("unsigned", (6, 1, 1)), ("signed", (-2, 1, -1))])
def test_the_fields_of_a_result(returns, values):
    outputs = Register("f0", 3), Register("f1", 2), Register("f2", 1)
    assert Interface((DIE,), returns).fields(0b110_01_1, outputs) == values
