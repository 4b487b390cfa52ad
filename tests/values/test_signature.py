"""Which parameters are inputs, and how the function is then called."""

import functools
import itertools
import re

import numpy as np
import pytest

from pennylane_tsaikuo import TsaiKuoError
from pennylane_tsaikuo.values.interface import Parameter
from pennylane_tsaikuo.values.signature import function_name, parameters_of


def everything(a, scale=10, /, b=20, *rest, c, d=40, **others):
    return a, scale, b, rest, c, d, others


def described(function, bits=1, domain=None, shape=None):
    return parameters_of(function, bits, domain, shape)


def test_a_default_is_kept_unless_an_option_names_it():
    parameters, call = described(everything, {"b": 3})
    assert parameters == (Parameter("a", 1), Parameter("b", 3), Parameter("c", 1))
    assert call(1, 2, 3) == (1, 10, 2, (), 3, 40, {})


def test_starred_arguments_are_spread():
    parameters, call = described(everything, 2, shape={"rest": 2, "d": (1, 2)})
    assert [(given.name, given.shape) for given in parameters] == [("a", ()), ("rest", (2,)), ("c", ()), ("d", (1, 2))]
    assert call(1, [2, 3], 4, [[5, 6]]) == (1, 10, 20, (2, 3), 4, [[5, 6]], {})


def test_a_plain_function_is_not_wrapped():
    def plain(a, b, c=1):
        return a + b + c

    assert described(plain)[1] is plain


@pytest.mark.parametrize(
    ("domain", "width", "stored"),
    [([7], 1, (7,)), ("abcde", 3, tuple("abcde")), (range(-8, 8), 4, range(-8, 8)), (np.arange(3), 2, (0, 1, 2))],
)
def test_a_domain_takes_the_fewest_bits(domain, width, stored):
    assert described(lambda x: x, domain=domain)[0] == (Parameter("x", width, stored),)


def test_bits_for_one_parameter_and_a_domain_for_the_rest():
    assert described(lambda a, b: a, {"a": 4}, range(3))[0] == (Parameter("a", 4), Parameter("b", 2, range(3)))


def test_names():
    class Checker:
        def __call__(self, x):
            return x

    given = functools.partial(everything, 1), lambda x: x, Checker(), Checker().__call__
    assert list(map(function_name, given)) == ["everything", "lambda", "Checker", "__call__"]


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (max, {}, "no readable signature"),
        (lambda *xs: 0, {}, "give *args a length"),
        (lambda x=1: 0, {}, "only if named in bits"),
        (lambda x: 0, {"bits": {"y": 2}}, "bits names ['y']"),
        (lambda x: 0, {"bits": 0}, "bits for x is 0"),
        (lambda x: 0, {"bits": 20_000}, "20000 input bits"),
        (lambda x: 0, {"shape": 3}, "names no parameter"),
        (lambda x: 0, {"shape": {"x": (2, 0)}}, "A length in the shape of x is 0"),
        (lambda x: 0, {"bits": 2, "domain": [1, 2]}, "both describe every parameter"),
        (lambda x: 0, {"bits": {"x": 2}, "domain": {"x": [1]}}, "both describe ['x']"),
        (lambda x: 0, {"domain": {1, 2}}, "has no order"),
        (lambda x: 0, {"domain": [1, True]}, "lists a value twice"),
        (lambda x: 0, {"domain": [[1], [2]]}, "Use tuples for lists"),
        (lambda x: 0, {"domain": range(0)}, "is empty"),
        (lambda x: 0, {"domain": itertools.count()}, "more than the limit"),
    ],
)
def test_refusals(function, options, message):
    with pytest.raises(TsaiKuoError, match=re.escape(message)):
        described(function, **options)
