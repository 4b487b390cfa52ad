"""Compares the trace of a function of two 20-bit numbers with Python, whatever kind of value it returns."""

import itertools
import pickle
import random
import warnings
from functools import partial
from unittest.mock import patch

import pytest

from pennylane_tsaikuo import TsaiKuoError, tsaikuo_oracle
from pennylane_tsaikuo.checking import python_to_network
from pennylane_tsaikuo.tracing.state.manner import Manner

ERRORS = (ValueError, TypeError, IndexError, KeyError, ArithmeticError, StopIteration, RuntimeError, Exception)
_rng = random.Random(0)
ROWS = [
    *itertools.product((0, 1, 9, 2**20 - 1), repeat=2),
    *((_rng.getrandbits(20), _rng.getrandbits(20)) for _ in range(40)),
]
ROWS += [(a, a) for a, _ in ROWS[-4:]]


def numbers(a, count=5):
    """Four bits each."""
    return [a >> 4 * place & 15 for place in range(count)]


def some(a):
    """A list whose length depends on the input."""
    return [number for number in numbers(a) if number % 4]


def repeats(a, b):
    """Wide numbers that are often equal."""
    return [a, b, a if b & 1 else 7, b if a & 2 else a ^ 1]


def word(a, letters="ab c-B1_", count=6):
    return "".join([letters[a >> 3 * place & 7] for place in range(count)])


def data(a, b):
    return (a << 20 | b).to_bytes(5, "big")


def folded(value):
    """One number for a value, in which its order and its length count."""
    if value is None or isinstance(value, int):
        return 7 if value is None else int(value)
    if isinstance(value, str):
        value = [ord(character) for character in value]
    elif isinstance(value, set | frozenset):
        value = sorted(value)
    elif isinstance(value, dict):
        value = value.items()
    total = 1
    for member in value:
        total = ((total << 5 | total >> 19) ^ folded(member)) & 0xFFFFFF
    return total


def oracle_of(function, catches=False):
    """It has been pickled, so that it answers from its network. No lean trace may make up for a rule."""

    def outcome(a, b):
        return folded(function(a, b))

    def outcome_or_error(a, b):
        try:
            value = function(a, b)
        except Exception as error:
            return -1 - [isinstance(error, kind) for kind in ERRORS].index(True)
        return folded(value)

    plain = outcome_or_error if catches else outcome
    with (
        warnings.catch_warnings(),
        patch.object(python_to_network, "Manner", partial(Manner, had_choice=False)),
    ):
        warnings.filterwarnings("ignore", ".* was traced as a constant")
        oracle = tsaikuo_oracle(plain, bits=20, method="trace", effort=0, returns="signed")
    return pickle.loads(pickle.dumps(oracle)), plain


def assert_traces(function, rows=(), catches=False, step=1):
    """With `catches`, the kind of error that it raises is its result. Every `step`th row is tried."""
    oracle, plain = oracle_of(function, catches)
    for row in (*rows, *ROWS[::-step]):
        assert oracle(*row) == plain(*row), row


def assert_refused(function, message):
    with pytest.raises(TsaiKuoError, match=message):
        oracle_of(function)


def cases(*functions):
    """Parametrises a test by functions, each known by its name or its line."""
    names = [f"line {f.__code__.co_firstlineno}" if f.__name__ == "<lambda>" else f.__name__ for f in functions]
    return pytest.mark.parametrize("function", functions, ids=names)


def same_outcome(model, real, *args, **kwargs):
    """A model, run as ordinary Python, gives the same value and type as the real thing, or the same kind of error."""
    found = []
    for function in (model, real):
        try:
            value = function(*args, **kwargs)
            value = list(value) if hasattr(value, "__next__") else value
            found.append((type(value), value))
        except Exception as error:
            found.append(type(error))
    assert found[0] == found[1], (args, kwargs)
