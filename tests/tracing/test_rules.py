"""Each operation's rule against Python and NumPy, on the values at the edges of every type."""

import itertools
import math
import operator
import random
import warnings

import numpy as np
import pytest

from pennylane_tsaikuo import tsaikuo_oracle


def modular_power(a, b):
    return pow(a, b, 7)


def where(a, b):
    return np.where(a > 1, a, b)[()]


INTEGERS = [int, bool, np.bool_, np.uint8, np.int8, np.uint16, np.int64, np.uint64]
KINDS = [*INTEGERS, float, np.float64, np.float32]
TYPES = [*KINDS, np.int16, np.int32, np.uint32, np.float16, tuple, str, bytes]
BINARY = [getattr(operator, name) for name in ("add", "sub", "mul", "floordiv", "mod", "truediv", "and_", "or_", "xor")]
BINARY += [getattr(operator, name) for name in ("lshift", "rshift", "eq", "ne", "lt", "le", "gt", "ge")]
BINARY += [pow, min, max, divmod, lambda a, b: a and b, modular_power, lambda a, b: a in (b, 2)]
BINARY += [np.add, np.minimum, np.maximum, np.less, np.logical_and, where]
UNARY = [operator.neg, operator.pos, operator.invert, operator.not_, operator.index, abs, round, math.floor, math.ceil]
UNARY += [*KINDS, math.trunc, np.abs, np.square, np.bitwise_count, np.logical_not]
UNARY += [lambda a: a.bit_length(), lambda a: a.bit_count(), lambda a: a.item(), lambda a: a.astype(np.int8)]
UNARY += [lambda a: len(bin(a)), lambda a: len(format(a, "04b")), lambda a: len(str(a)), lambda a: len(range(a % 5))]
UNARY += [lambda a: a.to_bytes(1, "big")[0], lambda a: a.to_bytes(1, "little", signed=True)[0], lambda a: (5, 6)[a]]
UNARY += [lambda a: int.from_bytes([a, 1], "big", signed=True), lambda a: np.array([a, a], np.uint8).sum()]
UNARY += [lambda a: a is True, lambda a: a == math.inf, lambda a: a < math.nan, lambda a: a in range(-1, 200, 2)]


def edges(kind, is_count=False):
    """An exponent or a shift stays small, as Python's own result would not."""
    if kind in (bool, np.bool_):
        return [0, 1]
    wide = [
        -(2**63) - 1,
        -(2**63),
        -129,
        -128,
        -1,
        0,
        1,
        2,
        7,
        8,
        127,
        128,
        255,
        256,
        2**53 + 1,
        2**63 - 1,
        2**63,
        2**64,
    ]
    values = [-1, 0, 1, 2, 7, 8, 9] if is_count else wide
    if kind not in INTEGERS:
        return [value for value in values if abs(value) < 300]
    return [value for value in values if kind is int or np.iinfo(kind).min <= value <= np.iinfo(kind).max]


def typed(kind, value):
    return kind(value) if kind in INTEGERS else kind(value / 4)


def outcome(operation, *values):
    """The result's type and its value in quarters, or which error it is."""
    try:
        result = operation(*values)
    except ZeroDivisionError:
        return -1, 0
    except OverflowError:
        return -2, 0
    except (ValueError, TypeError, AttributeError, IndexError):
        return -3, 0
    kind = sum(index * (type(result) is other) for index, other in enumerate(TYPES))
    if isinstance(result, tuple):
        result = result[0] - 3 * result[1] if isinstance(result[0], int) else result[1]
    if isinstance(result, complex) or result != result or result in (math.inf, -math.inf):
        return kind, 0
    return kind, int(4 * float(result)) if isinstance(result, float | np.floating) else int(result)


def assert_rule(function, domains):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        oracle = tsaikuo_oracle(function, domain=domains, method="trace", returns="signed", effort=0)
        for values in itertools.product(*domains.values()):
            assert oracle(*values) == function(*values), values


def check_binary(operation, first, second):
    is_count = operation in (operator.lshift, operator.rshift, pow, modular_power)
    domains = {"a": edges(first, is_count=operation is pow), "b": edges(second, is_count)}
    if operation is where:
        domains = {name: [value for value in values if -(2**63) <= value < 2**63] for name, values in domains.items()}
    assert_rule(lambda a, b: outcome(operation, typed(first, a), typed(second, b)), domains)


@pytest.mark.parametrize("index", range(len(BINARY)))
@pytest.mark.sweep(quick=2)
def test_binary_operations(index):
    pairs = random.Random(index).sample(list(itertools.product(KINDS, repeat=2)), 2)
    for first, second in [(int, int), (np.uint8, int), *pairs]:
        check_binary(BINARY[index], first, second)


@pytest.mark.parametrize("index", range(len(UNARY)))
@pytest.mark.sweep(quick=4)
def test_unary_operations(index):
    for kind in KINDS:
        assert_rule(lambda a, kind=kind: outcome(UNARY[index], typed(kind, a)), {"a": edges(kind)})


@pytest.mark.parametrize("index", range(len(BINARY)))
@pytest.mark.sweep(quick=8)
def test_a_type_that_depends_on_the_input(index):
    first, second, third = random.Random(index).sample(KINDS, 3)
    for kinds in ((int, bool, bool), (int, np.uint8, int), (first, second, third)):

        def function(a, b, c, kinds=kinds):
            return outcome(BINARY[index], typed(kinds[0], a) if c else typed(kinds[1], b), typed(kinds[2], b))

        assert_rule(function, {"a": edges(kinds[0], True), "b": [0, 1], "c": [0, 1]})
