"""Another oracle as a step of a traced function."""

import pickle

from tracing import assert_refused, assert_traces, cases

from pennylane_tsaikuo import Network, tsaikuo_oracle


def without_function(oracle):
    return pickle.loads(pickle.dumps(oracle))


def spread(x):
    return (x * 5 ^ x >> 3) & 0xFFFFF, x > 9


TABLE = tsaikuo_oracle([3, 1, 0, 2], effort=0)
FORMULA = tsaikuo_oracle(Network.from_expression("p & ~q | r"), effort=0)
SIGNED = tsaikuo_oracle(lambda x: x - 40, bits=8, returns="signed", effort=0)
WIDE = without_function(tsaikuo_oracle(spread, bits=20, method="trace", effort=0))
LISTED = without_function(tsaikuo_oracle(lambda xs: max(xs), bits=10, shape={"xs": 3}, effort=0))


@cases(
    lambda a, b: TABLE(a & 3) + TABLE(x=b & 3) + TABLE(2),
    lambda a, b: FORMULA(a > b, a & 1, b >> 19),
    lambda a, b: (SIGNED(a & 255), SIGNED(b)),
    lambda a, b: (WIDE(WIDE(a)[0] ^ b), type(WIDE(b)[1]) is bool),
)
def test_against_python(function):
    assert_traces(function, step=3)


def test_an_argument_that_does_not_fit_is_refused():
    assert_refused(lambda a, b: WIDE(a + b), "does not fit in 20 bits")


def test_a_wide_oracle_on_lists_needs_its_function():
    assert_refused(lambda a, b: LISTED([a & 1023, a >> 10, b & 1023]), "is wide and has no function")
