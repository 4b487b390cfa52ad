"""The options, before any work is done."""

import re

import numpy as np
import pytest

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.options import check_flag, checked_options
from pennylane_tsaikuo.values.registers import Register

INPUTS = Register("a", 2), Register("all", 1), Register("b", 2)


def options(**given):
    usual = {"preserve": "all", "xor": None, "method": "auto", "objective": "cnots", "effort": 1, "seed": 0}
    return checked_options(INPUTS, **usual | given)


@pytest.mark.parametrize(
    ("preserve", "positions"),
    [
        ("all", (0, 1, 2, 3, 4)),
        (0, ()),
        (np.int64(3), (0, 1, 2)),
        ("b", (3, 4)),
        (["all"], (2,)),
        (["b", "a", "b"], (0, 1, 3, 4)),
        ([], ()),
    ],
)
def test_what_is_preserved(preserve, positions):
    assert options(preserve=preserve).preserved == positions


def test_xor_is_the_default_just_where_every_input_is_kept():
    assert [options(preserve=count).xor for count in (4, 5)] == [False, True]
    assert not options(xor=False).xor


def test_flags():
    assert [check_flag(value, "xor") for value in (None, 0, 1, np.True_)] == [None, False, True, True]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"preserve": 6}, "more than the 5 input bits"),
        ({"preserve": True}, "Give a whole number"),
        ({"preserve": ["a", "c"]}, "preserve names ['c']"),
        ({"preserve": [0, [1]]}, "preserve names [0, [1]]"),
        ({"preserve": "a", "xor": True}, "xor=True needs every input"),
        ({"xor": "no"}, "is not a flag"),
        ({"xor": 2}, "is not a flag"),
        ({"method": "best"}, "'tsai-kuo'"),
        ({"objective": "t"}, "'toffolis'"),
        ({"effort": -1}, "effort is -1"),
        ({"seed": 0.5}, "seed is 0.5"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        options(**given)
